#!/usr/bin/env python3
"""Measures what `recone choose --weights` and `recone solve --resume` cost, on one thread.

`choose` takes VLP files with NAME.expected beside them, which lists weighted sums from another
solver. `resume` takes any problems, each as FILE or FILE:EPSILON. Exits with 1 on a wrong answer.
"""

import argparse
import json
import math
import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from harness import geometric_mean, hardware, print_header, print_row, run_once

Result = dict[str, Any]
TURNS = 3
ATTEMPTS = 12


def result_of(*command: object) -> Result:
    result: Result = json.loads(run_once([*command, "--threads", 1, "--json"]).output)
    return result


def weighted_sum(path: Path, weight: list[float]) -> str:
    """The VLP file with one objective, the weighted sum of its own."""
    costs: dict[str, float] = defaultdict(float)
    header: list[str] = []
    lines = []
    for line in path.read_text().splitlines():
        words = line.split()
        if words[0] == "p":
            header = words[:6]
        elif words[0] == "o":
            costs[words[2]] += weight[int(words[1]) - 1] * float(words[3])
        elif words[0] != "e":
            lines.append(line)
    lines += [f"o 1 {column} {cost!r}" for column, cost in costs.items()]
    return "\n".join([" ".join([*header, "1", str(len(costs))]), *lines, "e\n"])


def choice_cost(recone: Path, path: Path, known: Result, folder: Path) -> tuple[float, float]:
    """The seconds of the weighted sum and of the choice, which take turns."""
    weight, scalar = known["weight"], folder / "sum.vlp"
    scalar.write_text(weighted_sum(path, weight))
    sums, choices = [], []
    for _ in range(TURNS):
        sums.append(result_of(recone, "solve", scalar)["seconds"])
        choice = result_of(recone, "choose", path, "--weights", ",".join(map(repr, weight)))
        choices.append(choice["seconds"])
        terms = [w * y for w, y in zip(weight, choice["point"] or [], strict=False)]
        error = abs(sum(terms) - known["value"])
        if choice["status"] != "solved" or error > 1e-6 * (1 + sum(map(abs, terms))):
            sys.exit(f"{path.stem}: {choice['status']}, and {error} from the sum for {weight}")
    return statistics.median(sums), statistics.median(choices)


def measure_choices(recone: Path, paths: list[Path], folder: Path) -> None:
    print_header("Problem", "Sum, s", "Ratio", "Sum for (1, 0), s", "Ratio")
    inner_ratios, end_ratios = [], []
    for path in paths:
        sums = json.loads(path.with_suffix(".expected").read_text())["sums"]
        if any(not isinstance(known.get("value"), float | int) for known in sums):
            continue
        inner = next(known for known in sums if min(known["weight"]) > 0)
        end = next(known for known in sums if known["weight"] == [1, 0])
        inner_sum, inner_choice = choice_cost(recone, path, inner, folder)
        end_sum, end_choice = choice_cost(recone, path, end, folder)
        inner_ratios.append(inner_choice / inner_sum)
        end_ratios.append(end_choice / end_sum)
        print_row(path.stem, inner_sum, inner_ratios[-1], end_sum, end_ratios[-1])
    title = f"Geometric mean of {len(end_ratios)}"
    print_row(title, "", geometric_mean(inner_ratios), "", geometric_mean(end_ratios))


def stopped_halfway(command: list[object], whole: Result) -> Result:
    """Of several runs with a time limit, the one that came nearest to half the scalar problems."""
    half, limit = whole["scalar_problems"] / 2, whole["seconds"] / 2
    runs: list[Result] = []
    for attempt in range(ATTEMPTS):
        runs.append(result_of(*command, "--time-limit", limit))
        excess = runs[-1]["scalar_problems"] / half - 1
        if abs(excess) < 0.1:
            break
        limit *= 1 - math.copysign(0.5 / (1 + attempt), excess)
    return min(runs, key=lambda run: abs(run["scalar_problems"] - half))


def have_same_image(first: Result, second: Result) -> bool:
    """Along the normals of a sample of facets, within the larger ε."""
    facets = first["upper_image"]["facets"]
    for facet in facets[:: 1 + len(facets) // 50]:
        normal = facet["normal"]
        terms = min(
            (
                [a * b for a, b in zip(normal, y, strict=True)]
                for y in second["upper_image"]["points"]
            ),
            key=sum,
        )
        height = abs(sum(a * b for a, b in zip(normal, first["c"], strict=True)))
        allowed = height * max(first["epsilon"], second["epsilon"]) + 1e-8 * (
            1 + sum(map(abs, terms))
        )
        if abs(sum(terms) - facet["offset"]) > allowed:
            return False
    return True


def measure_resumption(recone: Path, cases: list[str], folder: Path) -> None:
    print_header("Problem", "ε", "One run", "Stopped", "Resumed", "Ratio", "Ratio of times")
    ratios = []
    for case in cases:
        name, _, epsilon = case.partition(":")
        command: list[object] = [recone, "solve", Path(name).resolve()]
        command += ["--epsilon", epsilon] if epsilon else []
        whole = result_of(*command)
        first = stopped_halfway(command, whole)
        (folder / "stopped.json").write_text(json.dumps(first))
        second = result_of(*command, "--resume", folder / "stopped.json")
        if second["status"] != "solved" or not have_same_image(whole, second):
            sys.exit(f"{name}: the resumed run is {second['status']}, and its image may differ")
        counts = [run["scalar_problems"] for run in (whole, first, second)]
        ratios.append((counts[1] + counts[2]) / counts[0])
        times = (first["seconds"] + second["seconds"]) / whole["seconds"]
        print_row(Path(name).stem, epsilon or "default", *counts, ratios[-1], times)
    print_row("Geometric mean", "", "", "", "", geometric_mean(ratios), "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recone", type=Path)
    parser.add_argument("task", choices=["choose", "resume"])
    parser.add_argument("files", nargs="+")
    arguments = parser.parse_args()
    print(hardware())
    recone = arguments.recone.resolve()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.task == "choose":
            paths = [Path(name).resolve() for name in arguments.files]
            measure_choices(recone, paths, Path(folder))
        else:
            measure_resumption(recone, arguments.files, Path(folder))


if __name__ == "__main__":
    main()
