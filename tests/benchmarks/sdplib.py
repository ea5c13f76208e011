#!/usr/bin/env python3
"""Times `recone solve` beside CSDP on SDPLIB files, as whole processes on one thread.

The folder holds NAME.dat-s files and optimal.tsv, whose lines give a name, a tab, and the optimum,
"primal infeasible" or "dual infeasible". Exits with 1 if an answer of recone is wrong.
"""
import argparse
import json
import sys
from pathlib import Path

from harness import Run, figure, geometric_mean, hardware, measure, print_header, print_row

ACCURACY = 1e-5


def answer(run: Run) -> float | str:
    """The optimum that recone found, or what it said instead, in the words of optimal.tsv."""
    try:
        result = json.loads(run.output)
    except json.JSONDecodeError:
        return f"exit {run.code}"
    if result["status"] == "infeasible":
        return "primal infeasible"
    if result["status"] != "solved":
        return result["status"]
    if result["bounded"] is False:
        return "dual infeasible"
    return float(result["upper_image"]["points"][0][0])


def is_right(found: float | str, published: str) -> bool:
    if isinstance(found, str) or published.endswith("infeasible"):
        return found == published
    return abs(found - float(published)) <= ACCURACY * abs(float(published))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("recone", "csdp", "folder"):
        parser.add_argument(name, type=lambda word: Path(word).resolve())
    args = parser.parse_args()

    print(hardware(), end="\n\n")
    print_header("Problem", "Answer", "recone, ms", "CSDP, ms", "Speed-up", "recone, MB", "CSDP, MB")
    speed_ups: list[float] = []
    wrong = 0
    for line in (args.folder / "optimal.tsv").read_text().splitlines():
        name, published = line.split("\t")
        path = args.folder / f"{name}.dat-s"
        ours = measure([args.recone, "solve", path, "--epsilon", ACCURACY, "--json", "--threads", 1])
        theirs = measure([args.csdp, path])
        found = answer(ours)
        shown = found if isinstance(found, str) else f"{found:.7g}"
        if not is_right(found, published):
            wrong += 1
            shown += f" (wrong: {published})"
        speed_ups.append(theirs.seconds / ours.seconds)
        print_row(name, shown, 1000 * ours.seconds, 1000 * theirs.seconds, speed_ups[-1],
                  ours.megabytes, theirs.megabytes)
    print(f"\nGeometric mean of the speed-ups: {figure(geometric_mean(speed_ups))}. Wrong answers: {wrong}.")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
