#!/usr/bin/env python3
"""Measures what more cores or more machines gain for `linkless count`, and prints a table in Markdown.

    python3 benches/parallel.py cubes FILE... --jobs 16 256
    python3 benches/parallel.py threads FILE... --threads 2 4

`cubes` runs the jobs one after another and takes their CPU time, so one core tells what a cluster would gain: with a
core for each job, a count takes the time to list them and the longest job. `threads` takes the wall clock, and so needs
as many free cores as threads. Either fails if a result differs from that of one thread.
"""

import argparse
import math
import resource
import shlex
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    out: str
    cpu: float
    wall: float


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(words: list[str], stdin: str = "") -> Run:
    cpu, wall = cpu_of_children(), time.perf_counter()
    process = subprocess.run(words, input=stdin, capture_output=True, text=True, check=False)
    if process.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed: {process.stderr}")
    return Run(process.stdout, cpu_of_children() - cpu, time.perf_counter() - wall)


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_heading(cells: list[str]) -> None:
    print_row(cells)
    print("|" + "---|" * len(cells))


def name_of(file: Path) -> str:
    return file.name.split(".cnf")[0]


def measure_cubes(program: str, files: list[Path], sizes: list[int]) -> None:
    print_heading(["file", "whole", "cubes", "listing", "all jobs", "longest job"])
    for file in files:
        count = [program, "count", str(file), "--threads=1"]
        whole = run(count)
        for size in sizes:
            listing = run([*count, f"--list-jobs={size}"])
            jobs = [run(shlex.split(line)) for line in listing.out.splitlines()]
            if run([program, "count", "--merge", "-"], "".join(job.out for job in jobs)).out != whole.out:
                sys.exit(f"{file}: {size} cubes give another result")
            seconds = [listing.cpu, sum(job.cpu for job in jobs), max(job.cpu for job in jobs)]
            print_row([name_of(file), f"{whole.cpu:.2f}", str(len(jobs)), *(f"{it:.2f}" for it in seconds)])


def measure_threads(program: str, files: list[Path], counts: list[int], least_seconds: float) -> None:
    print_heading(["file", "1 thread", *(f"{count} threads | speed" for count in counts)])
    gains: dict[int, list[float]] = {count: [] for count in counts}
    for file in files:
        alone = run([program, "count", str(file), "--threads=1"])
        if alone.wall < least_seconds:
            continue
        cells = [name_of(file), f"{alone.wall:.2f}"]
        for count in counts:
            shared = run([program, "count", str(file), f"--threads={count}"])
            if shared.out != alone.out:
                sys.exit(f"{file}: {count} threads give another result")
            gains[count].append(alone.wall / shared.wall)
            cells += [f"{shared.wall:.2f}", f"{gains[count][-1]:.2f}"]
        print_row(cells)
    means = [statistics.geometric_mean(gains[count] or [math.nan]) for count in counts]
    print_row(["geometric mean", "", *(f" | {mean:.2f}" for mean in means)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["cubes", "threads"])
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--linkless", default="target/release/linkless", help="the program")
    parser.add_argument("--jobs", nargs="+", type=int, default=[16, 256], help="the numbers of cubes")
    parser.add_argument("--threads", nargs="+", type=int, default=[2], help="the numbers of threads")
    parser.add_argument("--least-seconds", type=float, default=2, help="`threads` leaves out files that take less")
    arguments = parser.parse_args()
    if arguments.what == "cubes":
        measure_cubes(arguments.linkless, arguments.files, arguments.jobs)
    else:
        measure_threads(arguments.linkless, arguments.files, arguments.threads, arguments.least_seconds)


if __name__ == "__main__":
    main()
