#!/usr/bin/env python3
"""Times `recone solve` on one thread and on two, in turns, as whole processes.

A problem is FILE or FILE:EPSILON. Exits with 1 if one is not solved, or if the reports, which count
the vertices and list the first ones, differ in anything but the effort.
"""

import argparse
import statistics
import sys
from pathlib import Path

from harness import Run, geometric_mean, hardware, print_header, print_row, run_once


def answer(run: Run) -> str:
    return "\n".join(line for line in run.output.splitlines() if not line.startswith("effort:"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recone", type=lambda word: Path(word).resolve())
    parser.add_argument("problems", nargs="+")
    parser.add_argument("--turns", type=int, default=3)
    given = parser.parse_args()
    print(hardware(), end="\n\n")
    print_header("Problem", "One thread, s", "Two threads, s", "Gain", "Peak MB")
    gains = []
    for problem in given.problems:
        name, _, epsilon = problem.partition(":")
        path = Path(name).resolve()
        command = [given.recone, "solve", path, *(["--epsilon", epsilon] if epsilon else [])]
        runs = [run_once([*command, "--threads", threads]) for threads in (1, 2) * given.turns]
        if any(run.code != 0 or answer(run) != answer(runs[0]) for run in runs):
            sys.exit(f"{path.stem}: not solved, or not with the same answer each time")
        one, two = (statistics.median(run.seconds for run in runs[first::2]) for first in (0, 1))
        gains.append(one / two)
        print_row(path.stem, one, two, gains[-1], max(run.megabytes for run in runs))
    print_row("Geometric mean", "", "", geometric_mean(gains), "")


if __name__ == "__main__":
    main()
