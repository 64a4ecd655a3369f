#!/usr/bin/env python3
"""Races `linkless search` against Maude's `search` on spaces of about a million states.

    apt-get install maude
    python3 benches/race_search.py

Each tool visits all states and lists the normal forms. The numbers of states are compared. Times are the CPU time of
the whole process, and memory is its peak resident size.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Space(NamedTuple):
    name: str
    rules: str
    start: str
    module: str


class Run(NamedTuple):
    states: int
    seconds: float
    megabytes: float


def counters(count: int) -> Space:
    """Free terms with a rule at each of several places, and a condition on integers."""
    start = f"row({', '.join(['c(0)'] * count)})"
    return Space(
        f"{count} counters from 0 to 9",
        f"use int  op row/{count}, c/1  rule up: c(N) => c(N + 1) if N < 9",
        start,
        f"pr NAT . op row : {'T ' * count}-> T . op c : Nat -> T . var N : Nat . crl c(N) => c(N + 1) if N < 9 .",
    )


def hanoi(discs: int) -> Space:
    """Deeper terms, with all rules at the top. The base of a peg is a disc that is never moved."""
    rules, module = [], []
    for source, target in [(a, b) for a in range(3) for b in range(3) if a != b]:
        left, right = ["P", "Q", "R"], ["P", "Q", "R"]
        left[source], left[target] = "on(D, on(E, S))", "on(F, U)"
        right[source], right[target] = "on(E, S)", "on(D, on(F, U))"
        step = f"pegs({', '.join(left)}) => pegs({', '.join(right)}) if D < F"
        rules.append(f"rule move-{source}-{target}: {step}")
        module.append(f"crl {step} .")
    base = f"on({discs + 1}, floor)"
    tower = "".join(f"on({disc}, " for disc in range(1, discs + 1)) + base + ")" * discs
    start = f"pegs({tower}, {base}, {base})"
    signature = "pr NAT . op pegs : T T T -> T . op on : Nat T -> T . op floor : -> T ."
    return Space(
        f"the towers of Hanoi, {discs} discs",
        "use int  op pegs/3, on/2, floor/0  " + "  ".join(rules),
        start,
        " ".join([signature, "vars D E F : Nat . vars P Q R S U : T .", *module]),
    )


def philosophers(count: int) -> Space:
    """One associative and commutative soup, with variables that its members share."""
    steps = [
        "all(thinks(I, J), fork(I)) => waits(I, J)",
        "all(waits(I, J), fork(J)) => eats(I, J)",
        "eats(I, J) => all(thinks(I, J), fork(I), fork(J))",
    ]
    start = f"all({', '.join(f'thinks({it}, {(it + 1) % count}), fork({it})' for it in range(count))})"
    signature = "pr NAT . op all : T T -> T [assoc comm] . ops thinks waits eats : Nat Nat -> T . op fork : Nat -> T ."
    return Space(
        f"{count} dining philosophers",
        "op all/2 assoc comm, thinks/2, waits/2, eats/2, fork/1  "
        + "  ".join(f"rule step-{number}: {step}" for number, step in enumerate(steps)),
        start,
        " ".join([signature, "vars I J : Nat .", *(f"rl {step} ." for step in steps)]),
    )


def measure(command: list[str], states: str) -> Run:
    with tempfile.TemporaryFile() as out:
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=out)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        out.seek(0)
        text = out.read().decode()
    found = re.findall(states, text)
    if child.returncode or not found:
        sys.exit(f"{command[0]} has failed:\n{text}")
    return Run(int(found[-1]), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def race(space: Space, program: str) -> tuple[Run, Run]:
    """Maude's run, and ours."""
    with tempfile.TemporaryDirectory() as folder:
        script, rules = Path(folder, "space.maude"), Path(folder, "space.rules")
        script.write_text(f"mod SPACE is sort T . {space.module} endm\nsearch {space.start} =>! X:T .\nquit\n")
        rules.write_text(space.rules)
        peer = measure(["maude", "-no-banner", "-no-wrap", "-batch", str(script)], r"states: (\d+)")
        ours = measure([program, "search", str(rules), "-e", space.start, "--normal-forms"], r"(\d+) states")
    if peer.states != ours.states:
        sys.exit(f"{space.name}: Maude has {peer.states} states, and we have {ours.states}")
    return peer, ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", default="target/release/linkless")
    arguments = parser.parse_args()
    for program in ("maude", arguments.program):
        if not shutil.which(program):
            parser.error(f"cannot find {program}")
    print("| space | states | Maude, s | we, s | time | Maude, MB | we, MB | memory |\n" + "|---" * 8 + "|")
    for space in (counters(6), hanoi(13), philosophers(16)):
        peer, ours = race(space, arguments.program)
        times = f"{peer.seconds:.1f} | {ours.seconds:.2f} | {ours.seconds / peer.seconds:.2g}"
        sizes = f"{peer.megabytes:.0f} | {ours.megabytes:.0f} | {ours.megabytes / peer.megabytes:.2g}"
        print(f"| {space.name} | {ours.states:,} | {times} | {sizes} |", flush=True)


if __name__ == "__main__":
    main()
