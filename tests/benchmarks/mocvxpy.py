#!/usr/bin/env python3
"""Times `recone solve` beside each algorithm of MOCVXPY, at the accuracy that the algorithm reaches.

MOCVXPY runs first. The ε of its points is measured, recone is asked for that ε, and the ε of
recone's points is measured in the same way. recone's time is that of the whole process. MOCVXPY's
leaves out Python's start-up and imports. The least ratio of a problem is against its best algorithm.
"""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import harness

# The algorithms read their tolerances differently. These take each a few seconds at most.
TOLERANCES = {
    "ball-q3": {"ADENA": 0.07, "MONMO": 0.015, "MOVS": 0.015},
    "ball-q4": {"ADENA": 0.25, "MONMO": 0.08, "MOVS": 0.08},
    "portfolio": {"ADENA": 2e-4, "MONMO": 4e-6, "MOVS": 1e-4},
}


def ask_peer(python: Path, request: dict) -> dict:
    done = subprocess.run([python, "-W", "ignore", Path(__file__).with_name("mocvxpy_peer.py")],
                          input=json.dumps(request), capture_output=True, text=True,
                          env=os.environ | harness.ONE_THREAD, timeout=300)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return json.loads(done.stdout.splitlines()[-1])


def load(folder: Path, name: str) -> dict:
    problem = json.loads((folder / f"{name}.json").read_text())
    if name == "portfolio":
        problem["lower"] = [0] * len(problem["objectives"][0]["d"])
    return problem


def compare(recone: Path, python: Path, name: str, problem: dict, algorithm: str) -> float:
    peer = ask_peer(python, {"problem": problem, "algorithm": algorithm, "tolerance": TOLERANCES[name][algorithm]})
    epsilon = ask_peer(python, {"problem": problem, "points": peer["points"]})["epsilon"]
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(problem, file)
        file.flush()
        run = harness.measure([recone, "solve", file.name, "--epsilon", epsilon, "--threads", 1, "--json"])
    if run.code != 0:
        sys.exit(f"recone ended with {run.code} on {name}")
    points = json.loads(run.output)["upper_image"]["points"]
    reached = ask_peer(python, {"problem": problem, "points": points})["epsilon"]
    if reached > 1.001 * epsilon:
        sys.exit(f"recone reached {reached} on {name}, not {epsilon}")
    note = "" if peer["status"] == "optimal" else f" ({peer['status']})"
    harness.print_row(name, algorithm + note, f"{epsilon:.1e}", len(peer["points"]), 1000 * peer["seconds"],
                      f"{reached:.1e}", len(points), 1000 * run.seconds, peer["seconds"] / run.seconds)
    return peer["seconds"] / run.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recone", type=Path)
    parser.add_argument("python", type=Path, help="a Python that has MOCVXPY installed")
    parser.add_argument("cases", type=Path, help="the folder of ball-q3.json, ball-q4.json and portfolio.json")
    arguments = parser.parse_args()
    harness.print_header("Problem", "Algorithm", "ε", "Points", "MOCVXPY, ms", "recone's ε", "Points",
                         "recone, ms", "Ratio")
    least = {name: min(compare(arguments.recone.resolve(), arguments.python, name, load(arguments.cases, name), algorithm)
                       for algorithm in algorithms) for name, algorithms in TOLERANCES.items()}
    ratios = ", ".join(f"{name} {harness.figure(ratio)}" for name, ratio in least.items())
    print(f"\nAgainst the best algorithm: {ratios}. {harness.hardware()}.")


if __name__ == "__main__":
    main()
