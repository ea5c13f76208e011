#!/usr/bin/env python3
"""Measures the time and memory of quadratic problems, on one thread.

The exit code is 1 if a run does not end with the status `solved`.
"""

import argparse
import json
import math
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from harness import ONE_THREAD, geometric_mean, hardware, print_header, print_row, run_once

T = TypeVar("T")

# The banded problem's objectives are sums of n terms, so its epsilon grows with n.
EPSILON_FOR_EACH_VARIABLE = 1e-3


@dataclass(frozen=True)
class Measurement:
    status: str
    megabytes: float
    process_seconds: float
    solve_seconds: float = 0.0
    scalar_problems: int = 0
    points: int = 0


def in_own_process(function: Callable[..., T], *arguments: object) -> T:
    """Keeps this process small, since the peak memory of a command includes its parent's."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def run_recone(recone: Path, file: Path, epsilon: float | None, limit: float) -> Measurement:
    command: list[object] = [recone.resolve(), "solve", file.resolve(), "--json", "--threads", 1]
    if epsilon is not None:
        command += ["--epsilon", epsilon]
    run = run_once(command, limit)
    if run.stopped:
        return Measurement("stopped", run.megabytes, run.seconds)
    try:
        result = json.loads(run.output)
    except json.JSONDecodeError:
        return Measurement(f"exit code {run.code}", run.megabytes, run.seconds)
    return Measurement(
        result["status"],
        run.megabytes,
        run.seconds,
        float(result["seconds"]),
        result["scalar_problems"],
        len(result["minimizers"]),
    )


def measure(arguments: argparse.Namespace, file: Path, epsilon: float | None) -> Measurement:
    return in_own_process(run_recone, arguments.recone, file, epsilon, arguments.limit)


def problems_in(folder: Path) -> list[tuple[Path, float | None]]:
    """Returns each NAME.json with the epsilon in NAME.expected, or None for the default."""
    problems = []
    for file in sorted(folder.glob("*.json")):
        expected = file.with_suffix(".expected")
        epsilon = json.loads(expected.read_text()).get("epsilon") if expected.exists() else None
        problems.append((file, epsilon))
    if not problems:
        sys.exit(f"{folder} holds no JSON files")
    return problems


def dense_rows(matrix: Any) -> list[list[float]]:
    """Returns the rows of a matrix in either of recone's JSON forms."""
    if isinstance(matrix, list):
        return matrix
    rows = [[0.0] * matrix["cols"] for _ in range(matrix["rows"])]
    for i, j, value in matrix["entries"]:
        rows[i][j] = value
    return rows


def time_critical_line(file: Path, runs: int) -> tuple[int, int, float]:
    """Returns the numbers of assets and of turning points, and cvxcla's median time."""
    # The BLAS reads its number of threads when it is loaded, and only this table needs it.
    os.environ.update(ONE_THREAD)
    import numpy as np
    from cvxcla import CLA

    problem = json.loads(file.read_text())
    variance, loss = problem["objectives"]
    n = len(loss["d"])
    # A long-only holding is at most the budget, so that bound stands in for an absent one.
    budget = float(problem["beq"][0])
    upper = [budget if bound is None else bound for bound in problem.get("upper") or [None] * n]
    data = {
        "mean": -np.array(loss["d"], dtype=float),
        "covariance": np.array(dense_rows(variance["P"]), dtype=float),
        "lower_bounds": np.array(problem["lower"], dtype=float),
        "upper_bounds": np.array(upper, dtype=float),
        "a": np.array(dense_rows(problem["Aeq"]), dtype=float),
        "b": np.array(problem["beq"], dtype=float),
    }
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        frontier = CLA(**data)
        seconds.append(time.perf_counter() - start)
    return n, len(frontier.turning_points), statistics.median(seconds)


def portfolio(arguments: argparse.Namespace) -> list[Measurement]:
    """Compares with cvxcla on long-only portfolios of variance against return."""
    print_header(
        "Problem",
        "Assets",
        "Points",
        "Turning points",
        "recone, ms",
        "cvxcla, ms",
        "recone / cvxcla",
    )
    measurements, ratios = [], []
    for file, epsilon in problems_in(arguments.folder):
        runs = [measure(arguments, file, epsilon) for _ in range(arguments.runs)]
        measurements += runs
        assets, turning_points, theirs = in_own_process(time_critical_line, file, arguments.runs)
        if failures := [run.status for run in runs if run.status != "solved"]:
            print_row(file.stem, assets, "", turning_points, failures[0], 1000 * theirs, "")
            continue
        ours = statistics.median(run.solve_seconds for run in runs)
        ratios.append(ours / theirs)
        counts = (assets, runs[0].points, turning_points)
        print_row(file.stem, *counts, 1000 * ours, 1000 * theirs, ratios[-1])
    if ratios:
        print_row("Geometric mean", "", "", "", "", "", geometric_mean(ratios))
    return measurements


def memory(arguments: argparse.Namespace) -> list[Measurement]:
    """Gives the peak memory and the time of the whole command, for each problem in a folder."""
    print_header("Problem", "Status", "Points", "Peak MB", "Seconds")
    measurements = []
    for file, epsilon in problems_in(arguments.folder):
        run = measure(arguments, file, epsilon)
        measurements.append(run)
        print_row(file.stem, run.status, run.points, run.megabytes, run.process_seconds)
    return measurements


def banded_matrix(rows: int, columns: int, band: dict[int, float]) -> dict[str, Any]:
    """Returns the matrix that has band[k] on the diagonal k places right of the main one."""
    entries = [
        [i, i + k, value] for i in range(rows) for k, value in band.items() if 0 <= i + k < columns
    ]
    return {"rows": rows, "cols": columns, "entries": entries}


def write_banded_problem(file: Path, n: int) -> None:
    """Writes the roughness of a signal against its distance from noisy data.

    The signal and its steps are bounded, and many of those constraints are active.
    """
    rng = random.Random(0)
    data = [math.sin(i / 10) + rng.uniform(-1, 1) for i in range(n)]
    roughness = banded_matrix(n, n, {-2: 1, -1: -4, 0: 6.1, 1: -4, 2: 1})
    distance = banded_matrix(n, n, {0: 1})
    problem = {
        "version": 1,
        "type": "qvp",
        "objectives": [
            {"P": roughness, "d": [0] * n},
            {"P": distance, "d": [-2 * t for t in data]},
        ],
        "A": banded_matrix(n - 1, n, {0: -1, 1: 1}),
        "b": [0.5] * (n - 1),
        "lower": [-1] * n,
        "upper": [1] * n,
    }
    file.write_text(json.dumps(problem))


def banded(arguments: argparse.Namespace) -> list[Measurement]:
    """Shows how time and memory grow with the size of a sparse banded problem."""
    print_header("Variables", "Status", "Scalar problems", "ms for each", "Peak MB")
    measurements, milliseconds = [], []
    with tempfile.TemporaryDirectory() as folder:
        for n in arguments.sizes:
            file = Path(folder, "banded.json")
            in_own_process(write_banded_problem, file, n)
            run = measure(arguments, file, EPSILON_FOR_EACH_VARIABLE * n)
            measurements.append(run)
            milliseconds.append(1000 * run.solve_seconds / max(run.scalar_problems, 1))
            print_row(f"{n:,}", run.status, run.scalar_problems, milliseconds[-1], run.megabytes)
    small, large = measurements
    if small.status == large.status == "solved":
        ratios = (milliseconds[1] / milliseconds[0], large.megabytes / small.megabytes)
        print_row("Ratio", "", "", *ratios)
    return measurements


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    tables = parser.add_subparsers(dest="name", required=True)
    for table in (portfolio, memory, banded):
        options = tables.add_parser(table.__name__, help=table.__doc__)
        options.set_defaults(table=table)
        options.add_argument("recone", type=Path, help="the recone command")
        options.add_argument("--limit", type=float, default=300, help="seconds for each run")
        if table is banded:
            options.add_argument("--sizes", type=int, nargs=2, default=[10_000, 100_000])
        else:
            options.add_argument("folder", type=Path, help="holds NAME.json and NAME.expected")
        if table is portfolio:
            options.add_argument("--runs", type=int, default=5, help="runs for each median")
    arguments = parser.parse_args()
    print(hardware(), end="\n\n", flush=True)
    return int(any(run.status != "solved" for run in arguments.table(arguments)))


if __name__ == "__main__":
    sys.exit(main())
