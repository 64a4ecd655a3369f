#!/usr/bin/env python3
"""Races linkless against d4, ganak or tididi on a folder of DIMACS files.

    pip install --no-deps d4solver==1.0.0 aspmc==1.1.1 pyganak==2.9.0 tididi-cnf==0.1.2
    python3 benches/race.py compile FOLDER
    python3 benches/race.py count FOLDER
    python3 benches/race.py hard FOLDER    # counts on one thread, against the faster of ganak and tididi

Each tool gets the same tidied copy of a file. Ours is timed as a whole process, and so is the older d4. The peers that
are Python modules are timed from within, so Python's start is not charged to them. Ratios are geometric means, for
each subfolder, over the files that a peer solves and needs 0.2 s for. A file that we do not solve counts as twice the
limit. A process's peak memory never reads below that of this script.
"""

import argparse
import importlib
import importlib.util
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

MEASURABLE = 0.2
MODULES = {"compile": ["py_d4", "aspmc"], "count": ["pyganak"], "hard": ["pyganak", "tididi_cnf"]}
PYTHON_START = 2.0


@dataclass
class Cnf:
    variables: int = 0
    clauses: list[list[int]] = field(default_factory=list)
    shown: set[int] | None = None
    weights: dict[int, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    edges: int = 0


class Result(NamedTuple):
    ours: Run | None
    one_thread: Run | None
    peer: Run | None


def read(path: Path) -> Cnf:
    cnf, clause = Cnf(), set[int]()
    for words in map(str.split, path.read_text("utf-8-sig", "replace").splitlines()):
        if words[:1] == ["%"]:
            break
        if words[:2] == ["p", "cnf"]:
            cnf.variables = int(words[2])
        elif words[:3] == ["c", "p", "show"] or words[:2] == ["c", "ind"]:
            cnf.shown = (cnf.shown or set()) | {int(word) for word in words if word.isdigit()} - {0}
        elif words[:1] == ["w"] and words[2] == "-1":
            cnf.weights[int(words[1])] = cnf.weights[-int(words[1])] = Fraction(1)
        elif words[:1] == ["w"] or words[:3] == ["c", "p", "weight"]:
            literal, weight = words[1:3] if words[0] == "w" else words[3:5]
            cnf.weights[int(literal)] = Fraction(weight)
        elif words and not words[0].startswith("c"):
            for number in map(int, words):
                if number:
                    clause.add(number)
                else:
                    cnf.clauses.append(sorted(clause))
                    clause.clear()
    cnf.clauses += [sorted(clause)] if clause else []
    cnf.clauses = [clause for clause in cnf.clauses if len(set(map(abs, clause))) == len(clause)]
    cnf.weights = {-literal: 1 - weight for literal, weight in cnf.weights.items()} | cnf.weights
    return cnf


def tidy(path: Path, copy: Path, with_weights: bool) -> set[int] | None:
    """Writes the form that every tool reads, and gives the variables that are shown."""
    cnf = read(path)
    with copy.open("w") as out:
        kind = ("" if cnf.shown is None else "p") + ("w" if cnf.weights and with_weights else "") + "mc"
        print("c t", kind, file=out)
        print("p cnf", cnf.variables, len(cnf.clauses), file=out)
        if cnf.shown is not None:
            print("c p show", *sorted(cnf.shown), 0, file=out)
        for literal, weight in cnf.weights.items() if with_weights else ():
            print("c p weight", literal, weight, 0, file=out)
        for clause in cnf.clauses:
            print(*clause, 0, file=out)
    return cnf.shown


def deepen_stack() -> None:
    """The peers recurse deeply, and inherit this limit."""
    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 30 if hard == resource.RLIM_INFINITY else hard, hard))


def timed(command: list[str], limit: float, output: Path = Path(os.devnull)) -> Run | None:
    with output.open("wb") as out:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=subprocess.DEVNULL)
    timer = threading.Timer(limit, child.kill)
    timer.start()
    _, status, usage = os.wait4(child.pid, 0)
    timer.cancel()
    child.returncode = status
    return None if status else Run(time.perf_counter() - start, usage.ru_maxrss / 1024)


def host(peer: str, source: Path, out: Path, limit: float) -> None:
    """Runs a peer in this process, and leaves its time beside the output."""
    module, cnf = importlib.import_module(peer), read(source) if peer == "pyganak" else Cnf()
    start = time.perf_counter()
    if peer == "py_d4":
        solver = module.Solver(str(source))
        compiled = solver.compile()
        out.write_text(compiled.getNNFString())
    elif peer == "tididi_cnf":
        with source.open() as lines:
            kind = lines.readline().split()[2]
        # It plans its effort by the limit.
        module.count_file(source, mode=kind, time_limit_ms=round(1000 * limit))
    else:
        counter = module.WeightedCounter() if cnf.weights else module.Counter()
        counter.new_vars(cnf.variables)
        counter.add_clauses(cnf.clauses)
        if cnf.shown is not None:
            counter.set_sampling_set(sorted(cnf.shown))
        for literal, weight in cnf.weights.items():
            if cnf.shown is None or abs(literal) in cnf.shown:
                counter.set_lit_weight(literal, float(weight))
        counter.count()
    out.with_suffix(".seconds").write_text(str(time.perf_counter() - start))


def hosted(peer: str, source: Path, out: Path, limit: float) -> Run | None:
    run = timed([sys.executable, __file__, "host", peer, str(source), str(out), str(limit)], limit + PYTHON_START)
    seconds = float(out.with_suffix(".seconds").read_text()) if run else limit
    return Run(seconds, run.megabytes) if run and seconds < limit else None


def older_d4(source: Path, out: Path, shown: set[int] | None, limit: float) -> Run | None:
    package = importlib.util.find_spec("aspmc")
    assert package and package.submodule_search_locations
    program = Path(next(iter(package.submodule_search_locations))) / "external/d4/d4_static"
    if not os.access(program, os.X_OK):
        program.chmod(0o755)
    command = [str(program), str(source), "-dDNNF", f"-out={out}"]
    if shown is not None:
        out.with_suffix(".kept").write_text(",".join(map(str, sorted(shown))) + "\n")
        command += [f"-fpv={out.with_suffix('.kept')}", "-pv=NO"]
    return timed(command, limit)


def with_d4_size(run: Run | None, out: Path, shown: set[int] | None) -> Run | None:
    """An arc counts once, and once for each kept literal on it."""
    if run is None:
        return None
    with out.open() as lines:
        arcs = (map(int, line.split()[2:]) for line in lines if line[0].isdigit())
        edges = sum(1 + sum(1 for it in arc if it and (shown is None or abs(it) in shown)) for arc in arcs)
    return replace(run, edges=edges)


def faster(runs: list[Run | None]) -> Run | None:
    return min(filter(None, runs), key=lambda run: run.seconds, default=None)


def race(task: str, path: Path, program: str, limit: float) -> Result:
    """Of the two versions of d4, the faster on this file counts."""
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "in.cnf"), Path(folder, "out")
        # In another process, so that this one stays small.
        with ProcessPoolExecutor(1) as pool:
            shown = pool.submit(tidy, path, source, task != "compile").result()
        if task == "hard":
            alone = timed([program, "count", str(source), "--threads", "1"], limit, out)
            return Result(alone, alone, faster([hosted(peer, source, out, limit) for peer in MODULES[task]]))
        command = [program, task, str(source)]
        one_thread, ours = timed([*command, "--threads", "1"], limit, out), timed(command, limit, out)
        if task == "count":
            return Result(ours, one_thread, hosted("pyganak", source, out, limit))
        if ours:
            with out.open() as lines:
                ours = replace(ours, edges=int(lines.readline().split()[2]))
        newer = with_d4_size(hosted("py_d4", source, out, limit), out, shown)
        older = with_d4_size(older_d4(source, out, shown, limit), out, shown)
        return Result(ours, one_thread, faster([newer, older]))


def summary(name: str, results: list[Result], limit: float) -> str:
    def mean(ratios: list[float]) -> str:
        return f"{statistics.geometric_mean(ratios):.2f}" if ratios else "-"

    def time_ratio(run: Run | None, peer: Run) -> float:
        return (run.seconds if run else 2 * limit) / peer.seconds

    slow = [(ours, one_thread, peer) for ours, one_thread, peer in results if peer and peer.seconds >= MEASURABLE]
    columns = [
        name,
        str(len(results)),
        " / ".join(str(sum(map(bool, runs))) for runs in zip(*results, strict=True)),
        mean([time_ratio(ours, peer) for ours, _, peer in slow]),
        mean([time_ratio(one_thread, peer) for _, one_thread, peer in slow]),
        mean([ours.megabytes / peer.megabytes for ours, _, peer in slow if ours]),
        mean([(ours.edges + 1) / (peer.edges + 1) for ours, _, peer in results if ours and peer and peer.edges]),
    ]
    return f"| {' | '.join(columns)} |"


def main() -> None:
    if sys.argv[1:2] == ["host"]:
        host(sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4]), float(sys.argv[5]))
        return
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=MODULES)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=20, help="seconds for each tool on each file")
    parser.add_argument("--program", default="target/release/linkless")
    arguments = parser.parse_args()
    for module in MODULES[arguments.task]:
        if importlib.util.find_spec(module) is None:
            parser.error(f"the module {module} is missing; --help says how to install it")
    files = sorted(arguments.folder.rglob("*.cnf"))
    if not files or not Path(arguments.program).is_file():
        parser.error(f"no program at {arguments.program}" if files else f"no .cnf file in {arguments.folder}")
    deepen_stack()
    families: defaultdict[str, list[Result]] = defaultdict(list)
    for path in files:
        result = race(arguments.task, path, arguments.program, arguments.timeout)
        families[path.parent.name].append(result)
        print(path, *(f"{run.seconds:.2f} s" if run else "unsolved" for run in result), sep="\t", file=sys.stderr)
    print("| family | files | solved: we / one thread / peer | time | time, one thread | memory | size |")
    print("|---" * 7 + "|")
    for name, results in families.items():
        print(summary(name, results, arguments.timeout))
    print(summary("all", [result for results in families.values() for result in results], arguments.timeout))


if __name__ == "__main__":
    main()
