#!/usr/bin/env python3
"""Solves disguised random problems with recone, and judges the answers with Clarabel.

Each seed that is not right gets a line. The exit code is 1 if an answer is wrong, or if more than
0.5% of the problems are not solved, or with --certificates not verified.
This needs NumPy, SciPy and Clarabel.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from conic_problems import conic_problem
from judge import TOLERANCE, Reference, find_fault, reference_for
from problems import Array, Problem, random_problem
from transforms import DISGUISES, Disguised, applicable_disguises

VERDICTS = ("right", "wrong solved", "inaccurate", "refused", "other", "not verified")
LARGEST_SHARE_UNSOLVED = 0.005
TIME_LIMIT = 20
# Epsilon is this share of the ranges, by the number of objectives. That gives some 5 to 40 points.
SHARE_OF_RANGE = {2: 1 / 500, 3: 1 / 50}
# Epsilon is at least this many times the error that the judge allows in a point.
MARGIN_OVER_ROUNDING = 20


@dataclass(frozen=True)
class Case:
    original: Problem
    reference: Reference
    names: list[str]
    disguised: Disguised
    epsilon: float
    text: str


@dataclass(frozen=True)
class Report:
    seed: int
    problem_class: str
    description: str
    verdict: str
    reason: str


def direction_of_epsilon(units: Array) -> Array:
    """Returns the c of the disguised problem.

    Under the default c, an epsilon that suits the objective in the smallest units asks for far too
    many digits of the others. So c follows the units, unless they are alike.
    """
    alike = units.max() / units.min() <= (1000 if len(units) == 2 else 3)
    c = np.ones(len(units)) if alike else units
    return c / float(np.linalg.norm(c))


def make_case(seed: int, allowed: list[str], conic: bool) -> Case:
    rng = np.random.default_rng(seed)
    reference = None
    while reference is None:
        original = conic_problem(rng) if conic else random_problem(rng)
        reference = reference_for(rng, original)

    candidates = [name for name in applicable_disguises(original) if name in allowed]
    names: list[str] = []
    while candidates and not names:
        names = [name for name in candidates if rng.random() < 0.35]
    disguised = Disguised(rng, original, names)

    c = direction_of_epsilon(disguised.objective_units)
    original_c = c / disguised.objective_units
    wanted = SHARE_OF_RANGE[len(c)] * reference.ranges
    least = MARGIN_OVER_ROUNDING * (disguised.rounding() + TOLERANCE * reference.sizes)
    epsilon = float(f"{max((wanted / original_c).min(), (least / original_c).max()):.2g}")
    file = disguised.problem.as_json()
    if np.ptp(c) > 0:
        file["c"] = c.tolist()
    return Case(original, reference, names, disguised, epsilon, json.dumps(file))


def run(*command: object) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    return subprocess.run(
        words, capture_output=True, text=True, timeout=2 * TIME_LIMIT, check=False
    )


def solve_and_judge(case: Case, recone: Path, certificates: bool, folder: Path) -> tuple[str, str]:
    """Returns the verdict and its reason."""
    problem_file, result_file = folder / "problem.json", folder / "result.json"
    problem_file.write_text(case.text)
    options = ["--json", "--threads", 1, "--time-limit", TIME_LIMIT, "--epsilon", case.epsilon]
    if certificates:
        options.append("--certificates")
    solved = run(recone, "solve", problem_file, *options)
    if solved.returncode == 2:
        return "refused", solved.stderr.replace(f"{problem_file}: ", "")
    try:
        result = json.loads(solved.stdout)
    except json.JSONDecodeError:
        return "other", f"exit code {solved.returncode} without a result: {solved.stderr}"
    status, message = result["status"], result["message"]
    if status == "inaccurate":
        return "inaccurate", message
    if status == "infeasible":
        return "wrong solved", "the problem is said to be infeasible"
    if status != "solved" or solved.returncode != 0:
        return "other", f"status {status} with exit code {solved.returncode}: {message}"
    if fault := find_fault(case.original, case.disguised, case.reference, result, case.epsilon):
        return "wrong solved", fault
    if certificates:
        if not result.get("certificate"):
            return "not verified", message
        result_file.write_text(solved.stdout)
        verified = run(recone, "verify", problem_file, result_file)
        if verified.returncode != 0:
            return "not verified", verified.stderr + verified.stdout
    return "right", ""


def try_seed(arguments: argparse.Namespace, seed: int) -> Report:
    case = make_case(seed, arguments.disguises, arguments.conic)
    with tempfile.TemporaryDirectory() as folder:
        try:
            verdict, reason = solve_and_judge(
                case, arguments.recone, arguments.certificates, Path(folder)
            )
        except subprocess.TimeoutExpired:
            verdict, reason = "other", "the command did not stop at its time limit"
    if verdict != "right" and arguments.keep:
        (arguments.keep / f"seed-{seed}.json").write_text(case.text + "\n")
    problem_class = f"{case.original.type} {case.original.family}"
    description = f"{'+'.join(case.names) or 'no disguise'}, epsilon {case.epsilon}"
    return Report(seed, problem_class, description, verdict, " ".join(reason.split()))


def print_counts(counts: dict[str, Counter[str]]) -> None:
    print("\n| Class | " + " | ".join(VERDICTS) + " |")
    print("|---" + "|--:" * len(VERDICTS) + "|")
    for name, count in counts.items():
        print(f"| {name} | " + " | ".join(str(count[verdict]) for verdict in VERDICTS) + " |")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recone", type=Path, help="the recone command")
    parser.add_argument("--count", type=int, default=10_000, help="the number of seeds")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="the number of seeds tried at once")
    parser.add_argument("--certificates", action="store_true", help="also run `recone verify`")
    parser.add_argument("--conic", action="store_true", help="try CVPs in place of the others")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the problems that fail")
    parser.add_argument(
        "--disguises",
        nargs="*",
        choices=DISGUISES,
        default=list(DISGUISES),
        help="choose among these only; an empty list leaves the problems as they are",
    )
    arguments = parser.parse_args()
    if arguments.count < 1 or arguments.jobs < 1 or arguments.first_seed < 0:
        parser.error("--count and --jobs must be positive, and --first-seed must not be negative")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    by_class: defaultdict[str, Counter[str]] = defaultdict(Counter)
    total: Counter[str] = Counter()
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for report in pool.map(partial(try_seed, arguments), seeds):
            by_class[report.problem_class][report.verdict] += 1
            total[report.verdict] += 1
            if report.verdict != "right":
                label = f"seed {report.seed}, {report.problem_class}, {report.description}"
                print(f"{label}: {report.verdict}: {report.reason}", flush=True)
    print_counts(dict(sorted(by_class.items())) | {"all": total})
    unsolved = arguments.count - total["right"]
    return int(total["wrong solved"] > 0 or unsolved > LARGEST_SHARE_UNSOLVED * arguments.count)


if __name__ == "__main__":
    sys.exit(main())
