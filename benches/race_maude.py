#!/usr/bin/env python3
"""Races linkless against Maude on benchmarks of the Rewrite Engines Competition.

    apt-get install maude
    python3 benches/race_maude.py FILE.rec...

Each file is translated to a Maude module before the clock starts. Times are of the whole process, with reading and
printing, and the normal forms are compared.
"""

import argparse
import hashlib
import re
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from race import Run, deepen_stack, timed

SECTIONS = {"SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC"}
# Maude gives `_` and `"` a meaning. A leading `%` keeps a name apart from Maude's own.
TO_MAUDE = str.maketrans('_";', "-^,")
FROM_MAUDE = bytes.maketrans(b"-^", b'_"')


def entries(path: Path) -> Iterator[tuple[str, str]]:
    """Each line with the section that it stands in."""
    section = ""
    for line in path.read_text("utf-8").splitlines():
        text = line.partition("#")[0].strip()
        if text in SECTIONS:
            section = text
        elif text:
            yield section, text


def term(text: str, variables: set[str]) -> str:
    def name(found: re.Match[str]) -> str:
        return f"V{found[0]}:T" if found[0] in variables else f"%{found[0]}"

    return re.sub(r"""[\w'"]+""", name, "".join(text.split())).translate(TO_MAUDE).replace(",", ", ")


def equation(rule: str, variables: set[str]) -> str:
    sides, *conditions = re.split(r"\s(?:and-)?if\s", rule)
    tests = []
    for condition in conditions:
        left, sign, right = re.split("(=|<>)", condition)
        tests.append(f"{term(left, variables)} {'=' if sign == '=' else '=/='} {term(right, variables)}")
    body = " = ".join(term(side, variables) for side in sides.split("->"))
    return f"ceq {body} if " + " /\\ ".join(tests) + " ." if tests else f"eq {body} ."


def translate(path: Path, script: Path) -> None:
    imports = next(entries(path))[1].partition(":")[2].split()
    module, commands = [], []
    for file in [*(path.with_name(f"{name.lower()}.rec") for name in imports), path]:
        variables = set[str]()
        for section, text in entries(file):
            names, _, sorts = text.partition(":")
            if section in ("CONS", "OPNS"):
                module.append(f"op {term(names, set())} : {'T ' * len(sorts.partition('->')[0].split())}-> T .")
            elif section == "VARS":
                variables.update(names.split())
            elif section == "RULES":
                module.append(equation(text, variables))
            elif section == "EVAL" and file == path:
                commands.append(f"reduce {term(text, set())} .")
    quiet = [f"set show {what} off ." for what in ("command", "stats", "timing", "advisories")]
    script.write_text("\n".join([*quiet, "fmod REC is sort T .", *module, "endfm", *commands, "quit", ""]))


def digest(output: Path, is_maude: bool) -> str:
    lines = output.read_bytes().splitlines()
    if is_maude:
        results = (line.partition(b": ")[2] for line in lines if line.startswith(b"result "))
        lines = [result.translate(FROM_MAUDE, b"% ") for result in results]
    return hashlib.sha256(b"\n".join(lines)).hexdigest()


def race(path: Path, program: str, limit: float) -> list[Run | None]:
    """Maude's run, ours, and ours with no memo."""
    # Large texts are handled in another process, so that this one stays small.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        script, output = Path(folder, "in.maude"), Path(folder, "out")
        pool.submit(translate, path, script).result()
        ours = [program, "rewrite", str(path), "--to", "prefix"]
        runs, answers = [], set()
        for command in (["maude", "-no-banner", "-no-wrap", "-batch", str(script)], ours, [*ours, "--no-memo"]):
            runs.append(run := timed(command, limit, output))
            if run:
                answers.add(pool.submit(digest, output, command[0] == "maude").result())
        if len(answers) > 1:
            sys.exit(f"{path}: the normal forms differ")
        return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--timeout", type=float, default=30, help="seconds for each run")
    parser.add_argument("--program", default="target/release/linkless")
    arguments = parser.parse_args()
    for program in ("maude", arguments.program):
        if not shutil.which(program):
            parser.error(f"cannot find {program}")
    deepen_stack()
    rows = []
    print("| benchmark | Maude, s | time | time with `--no-memo` | memory |\n|---|---|---|---|---|")
    for path in arguments.files:
        peer, memo, plain = race(path, arguments.program, arguments.timeout)
        if peer and memo and plain:
            rows.append([memo.seconds / peer.seconds, plain.seconds / peer.seconds, memo.megabytes / peer.megabytes])
            print(f"| {path.stem} | {peer.seconds:.1f} |", *(f"{ratio:.2g} |" for ratio in rows[-1]), flush=True)
        else:
            print(f"| {path.stem} |", *("solved |" if run else "unsolved |" for run in (peer, memo, plain)), "|")
    print("| geometric mean | |", *(f"{statistics.geometric_mean(column):.2g} |" for column in zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
