#!/usr/bin/env python3
"""Measures what a certificate costs, on the DIMACS files of a folder, and prints a table in Markdown.

    python3 benches/certificates.py FOLDER

Times are CPU times on one thread, and ratios are over `compile` with no certificate. A file takes part if that needs at
most 2 s. The floor is the least that logging during the search could cost: the compile with the techniques off that a
certificate cannot justify, plus writing the certificate's bytes, ready made, to a file.
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

QUICK_SECONDS = 2.0
LIMIT_SECONDS = 60.0
# A shorter run is the best of three, since its time is mostly noise.
NOISY_SECONDS = 0.2
FORGETTING = ["Equivalences", "Blocked-Clauses", "Elimination"]


@dataclass(frozen=True)
class Run:
    seconds: float
    messages: str


def run_once(words: list[str | Path], limit: float) -> Run | None:
    """`None` at the limit."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    process = subprocess.run([*words, "--timeout", str(limit)], capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if process.returncode == 0:
        return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, process.stderr)
    if "stopped:" not in process.stderr:
        sys.exit(f"{words} failed: {process.stdout}{process.stderr}")
    return None


def run(words: list[str | Path], limit: float) -> Run | None:
    first = run_once(words, limit)
    if first is None or first.seconds >= NOISY_SECONDS:
        return first
    return min([first, *(run_once(words, limit) or first for _ in range(2))], key=lambda each: each.seconds)


def seconds_to_copy(source: Path, target: Path) -> float:
    """Of the writing alone."""
    content = source.read_bytes()
    target.unlink(missing_ok=True)
    start = time.process_time()
    target.write_bytes(content)
    return time.process_time() - start


def measure(program: str, file: Path, scratch: Path) -> tuple[str, dict[str, float]] | None:
    """The kind of a file that takes part, and its ratios. There are none if it gets no certificate in time."""
    circuit, proof = scratch / "circuit", scratch / "proof"
    compiling: list[str | Path] = [program, "compile", file, "--threads", "1", "-o", circuit]
    alone = run(compiling, 2 * QUICK_SECONDS)
    if alone is None or alone.seconds > QUICK_SECONDS:
        return None
    circuit_bytes = circuit.stat().st_size
    kind = "projected" if "projecting onto" in alone.messages else "plain"

    certified = run([*compiling, "--proof", proof], LIMIT_SECONDS)
    checked = certified and run([program, "verify", circuit, file, "--proof", proof], LIMIT_SECONDS)
    disabling = [word for rule in FORGETTING for word in ("--disable", rule)]
    search = checked and (alone if kind == "plain" else run([*compiling, *disabling], LIMIT_SECONDS))
    if not (certified and checked and search):
        return kind, {}
    return kind, {
        "time with `--proof`": certified.seconds / alone.seconds,
        "floor for logging": (search.seconds + seconds_to_copy(proof, scratch / "copy")) / alone.seconds,
        "time of `verify --proof`": checked.seconds / alone.seconds,
        "bytes of the certificate, over those of the circuit": proof.stat().st_size / circuit_bytes,
    }


def summary(ratios: list[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.2f} ({max(ratios):.1f})" if ratios else "-"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--linkless", default="target/release/linkless", help="the program")
    arguments = parser.parse_args()

    found: dict[str, list[dict[str, float]]] = {"plain": [], "projected": []}
    with tempfile.TemporaryDirectory() as scratch:
        for file in sorted(arguments.folder.rglob("*.cnf")):
            if result := measure(arguments.linkless, file, Path(scratch)):
                kind, ratios = result
                found[kind].append(ratios)
                print(file.name, kind, *(f"{ratio:.2f}" for ratio in ratios.values()), file=sys.stderr)

    rows = {"files certified": [f"{sum(map(bool, files))} of {len(files)}" for files in found.values()]}
    for name in dict.fromkeys(name for files in found.values() for ratios in files for name in ratios):
        rows[name] = [summary([ratios[name] for ratios in files if ratios]) for files in found.values()]
    print("| geometric mean (worst) | plain | projected |\n|---|---|---|")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
