#!/usr/bin/env python3
"""Times one build of the command beside another, such as the last release, on the same problems.

The two take turns, so both meet the same machine. DATA is the folder of the public problems.
Exits with 1 if the new build does not solve a problem.
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from growth import covering, write_vlp, zonotope
from harness import geometric_mean, hardware, print_header, print_row, run_once
from threads import runs

CASES = Path(__file__).resolve().parents[1] / "data"
MOST_TURNS = 41
# The accuracies that the algorithms of MOCVXPY reach.
ACCURACIES = {
    "ball-q3": (0.13, 0.025, 0.0063),
    "ball-q4": (0.28, 0.13, 0.038),
    "portfolio": (6.7e-5, 4.7e-5, 1.3e-6),
}

Row = tuple[str, Path, str]


def option(path: Path, key: str) -> str:
    """The flag for the accuracy that NAME.expected asks for, if it asks for one."""
    value = json.loads(path.with_suffix(".expected").read_text()).get(key)
    return f" --{key} {value}" if value else ""


def linear_rows(data: Path, folder: Path) -> Iterator[Row]:
    for path in [*sorted(data.glob("entropy-cones/*.vlp")), data / "bensolve-large/ex09.vlp"]:
        yield path.stem, path, "cone --threads 1"
    frontiers = [*sorted(data.glob("bensolve-large/*.vlp")), *sorted(data.glob("entropy/*.vlp"))]
    for path in [data / "bensolve/ex10.vlp", *frontiers]:
        yield path.stem, path, "solve" + option(path, "epsilon")
    for n in (36, 115, 365):
        path = write_vlp(folder / f"box-{n}.vlp", zonotope(n))
        yield f"Box, {n} variables", path, "solve --threads 1"
    for n in (1000, 10_000, 100_000):
        path = write_vlp(folder / f"covering-{n}.vlp", covering(n, 200))
        yield f"Covering, 200 × {n:,}", path, "solve --epsilon 0.01 --threads 1"


def curved_rows(data: Path, folder: Path) -> Iterator[Row]:
    for name, accuracies in ACCURACIES.items():
        problem = json.loads((CASES / f"{name}.json").read_text())
        if name == "portfolio":
            problem["lower"] = [0] * len(problem["objectives"][0]["d"])
        path = folder / f"small-{name}.json"
        path.write_text(json.dumps(problem))
        for epsilon in accuracies:
            yield name, path, f"solve --epsilon {epsilon} --threads 1 --json"
    for line in (data / "sdplib/optimal.tsv").read_text().splitlines():
        name = line.split()[0]
        if name not in ("hinf2", "qap6", "qap7"):  # their infima are not attained
            yield name, data / f"sdplib/{name}.dat-s", "solve --epsilon 1e-5 --threads 1 --json"
    for path in sorted(data.glob("sdplib-vector/*.json")):
        yield path.stem, path, f"cone{option(path, 'delta')} --threads 1 --json"


def rows(data: Path, folder: Path) -> Iterator[Row]:
    yield from linear_rows(data, folder)
    yield from curved_rows(data, folder)
    for name, path, words in runs(data, folder):
        yield name, path, f"{words} --threads 2"


def median_seconds(builds: list[Path], path: Path, words: str, budget: float) -> list[float]:
    """For each build. The first one has to solve the problem, or prove it infeasible."""
    command, *flags = words.split()
    turns: list[list[float]] = []
    while not turns or (len(turns) < MOST_TURNS and sum(map(sum, turns)) < budget):
        done = [run_once([build, command, path, *flags]) for build in builds]
        if done[0].code not in (0, 3):
            sys.exit(f"{path.stem}: exit code {done[0].code}")
        turns.append([run.seconds for run in done])
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("new", "old", "data"):
        parser.add_argument(name, type=lambda word: Path(word).resolve())
    parser.add_argument("--only", default="", help="a pattern for the rows' names and commands")
    parser.add_argument("--budget", type=float, default=3, help="seconds for each row")
    given = parser.parse_args()
    print(hardware(), end="\n\n")
    print_header("Problem", "Command", "New, ms", "Old, ms", "Share of the old time")
    shares = []
    with tempfile.TemporaryDirectory() as folder:
        for name, path, words in rows(given.data, Path(folder)):
            if not re.search(given.only, f"{name} {words}"):
                continue
            new, old = median_seconds([given.new, given.old], path, words, given.budget)
            shares.append(new / old)
            print_row(name, f"`{words}`", 1000 * new, 1000 * old, shares[-1])
    print_row("Geometric mean", "", "", "", geometric_mean(shares))


if __name__ == "__main__":
    main()
