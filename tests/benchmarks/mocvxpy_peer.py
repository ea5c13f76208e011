"""The part of mocvxpy.py that runs in the peer's Python. Reads one JSON request, prints one answer.

    {"problem": …, "algorithm": …, "tolerance": …}  ->  {"points": …, "seconds": …, "status": …}
    {"problem": …, "points": …}                     ->  {"epsilon": …}
"""
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

sys.path.remove(str(Path(__file__).resolve().parent))  # mocvxpy.py here would hide the package

import cvxpy as cp
import mocvxpy
import numpy as np
from scipy.spatial import ConvexHull


def form(matrix: list | None, linear: list, x: cp.Variable) -> cp.Expression:
    slope = np.array(linear, float) @ x
    return slope if matrix is None else slope + cp.quad_form(x, cp.psd_wrap(np.array(matrix, float)))


def model(problem: dict, x: cp.Variable) -> tuple[list, list]:
    constraints = [form(h["Q"], h["c"], x) + h["r"] <= 0 for h in problem.get("quadratic_constraints", [])]
    if "Aeq" in problem:
        constraints.append(np.array(problem["Aeq"], float) @ x == problem["beq"])
    if "lower" in problem:
        constraints.append(x >= np.array(problem["lower"], float))
    return [form(f.get("P"), f["d"], x) for f in problem["objectives"]], constraints


def run(problem: dict, algorithm: str, tolerance: float) -> dict:
    """The best of three runs if they are short, so that no first-call cost is counted."""
    limits = {"max_iter": 10**4} | ({} if algorithm == "MOVS" else {"max_pb_solved": 10**4})
    times: list[float] = []
    while len(times) < 3 and sum(times) < 1.5:
        start = time.perf_counter()
        objectives, constraints = model(problem, mocvxpy.Variable(len(problem["objectives"][0]["d"])))
        peer = mocvxpy.Problem([cp.Minimize(f) for f in objectives], constraints)
        points = peer.solve(solver=algorithm, stopping_tol=tolerance, verbose=False, **limits)
        times.append(time.perf_counter() - start)
    return {"points": np.asarray(points).tolist(), "seconds": min(times), "status": peer.status}


def infimum_of(problem: dict) -> Callable[[np.ndarray], float]:
    """Of a weighted sum: in closed form for the unit ball around (1, …, 1), and otherwise by Clarabel."""
    if "quadratic_constraints" in problem:
        return lambda w: w.sum() - float(np.linalg.norm(w))
    objectives, constraints = model(problem, cp.Variable(len(problem["objectives"][0]["d"])))
    weight = cp.Parameter(len(objectives), nonneg=True)
    scalar = cp.Problem(cp.Minimize(sum(weight[i] * f for i, f in enumerate(objectives))), constraints)

    def infimum(w: np.ndarray) -> float:
        weight.value = w
        return scalar.solve(solver=cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11, tol_feas=1e-11)
    return infimum


def epsilon_of(problem: dict, points: np.ndarray) -> float:
    """The least ε with P ⊆ conv(points) + orthant − εc, which a facet of that set attains."""
    q = points.shape[1]
    # Those facets are the ones of this polytope whose inner normal is nonnegative.
    hull = ConvexHull(np.vstack([points] + [points + step for step in np.eye(q)]), qhull_options="Qt Q12")
    normals = -hull.equations[:, :q]
    weights = np.unique(normals[normals.min(axis=1) > -1e-9].clip(0).round(12), axis=0)
    infimum = infimum_of(problem)
    return max(((points @ w).min() - infimum(w)) * np.sqrt(q) / w.sum() for w in weights)


if __name__ == "__main__":
    request = json.load(sys.stdin)
    if "points" in request:
        print(json.dumps({"epsilon": epsilon_of(request["problem"], np.array(request["points"], float))}))
    else:
        print(json.dumps(run(request["problem"], request["algorithm"], request["tolerance"])))
