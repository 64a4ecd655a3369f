"""Times `linkless query --batch` against ddnnife, on counts under assumptions and on pairwise covers.

Needs `pip install ddnnife==0.10.0`, and `cargo build --release`. Both sides read the circuit that we compile. Times are
CPU seconds and include loading it, but not the start of Python. The counts of both sides must agree.
"""

import argparse
import importlib
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RELEASE = Path(__file__).parent.parent / "target/release/linkless"
MOST_ASSUMPTIONS = 5


def run(command: list[object], given: str = "") -> tuple[list[str], float]:
    """The lines of the output, and the CPU time."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    result = subprocess.run([str(word) for word in command], input=given, capture_output=True, text=True, check=True)
    return result.stdout.splitlines(), spent() - before


def draw_queries(models: list[str]) -> list[list[int]]:
    """A few literals of each model, as a configurator would choose them."""
    rng = random.Random(0)
    return [
        [int(word) for word in rng.sample(model.split()[:-1], rng.randint(1, MOST_ASSUMPTIONS))] for model in models
    ]


def race(program: Path, file: Path, circuit: Path, count: int, with_cover: bool) -> list[str]:
    ddnnife = importlib.import_module("ddnnife")
    variables = next(int(line.split()[2]) for line in file.read_text().splitlines() if line.startswith("p cnf"))
    run([program, "compile", file, "--to", "d4", "-o", circuit])
    query: list[object] = [program, "query", circuit, "--vars", variables]
    queries = draw_queries(run([*query, "sample", count])[0])

    lines = "".join(f"count --assume={','.join(map(str, literals))}\n" for literals in queries)
    counts, ours = run([*query, "--batch"], lines)
    start = time.process_time()
    peer = ddnnife.Ddnnf.from_file(str(circuit), variables).as_mut()
    peer_counts = [peer.count(literals) for literals in queries]
    theirs = time.process_time() - start
    if [int(line) for line in counts] != peer_counts:
        sys.exit(f"the counts of {file} differ")
    cells = [file.stem, str(variables), f"{ours:.3f}", f"{theirs:.3f}"]

    if with_cover:
        models, ours = run([program, "query", file, "cover", 2])
        start = time.process_time()
        sample = ddnnife.Ddnnf.from_file(str(circuit), variables).sample_t_wise(2)
        theirs = time.process_time() - start
        cells += [
            f"{len(models)} in {ours:.2f}",
            f"{len(sample[0].complete_configs) + len(sample[0].partial_configs)} in {theirs:.2f}",
        ]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="satisfiable DIMACS files")
    parser.add_argument("--queries", type=int, default=1000)
    parser.add_argument("--cover", action="store_true", help="also give the size and time of a pairwise cover")
    parser.add_argument("--program", type=Path, default=RELEASE)
    arguments = parser.parse_args()

    sys.set_int_max_str_digits(0)
    headings = ["file", "variables", "counts: we", "ddnnife"] + ["cover: we", "ddnnife"] * arguments.cover
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    with tempfile.TemporaryDirectory() as folder:
        for file in arguments.files:
            cells = race(arguments.program, file, Path(folder) / "circuit.nnf", arguments.queries, arguments.cover)
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
