"""recone against MOCVXPY on the peer's own examples. docs/python.md describes the method.

python mocvxpy_examples.py PEER_CHECKOUT [--peer-python PYTHON] [--only NAME...]

Without the peer's Python, it only checks recone's frontiers against CVXPY's weighted sums.
"""

import argparse
import contextlib
import importlib
import json
import runpy
import subprocess
import sys
import time
import types
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import cvxpy as cp
import numpy as np
from scipy.spatial import ConvexHull

ALGORITHMS = ("MONMO", "MOVS", "ADENA")
PEER_SECONDS = 120
# These repeat another model, have no answer from the peer, or need MOSEK there.
NOT_TIMED = ("_parallel", "unbounded", "acopf_ieee9")


class Model(NamedTuple):
    objectives: list[Any]
    constraints: list[Any]
    rays: Any = None


class Captured(Exception):
    pass


def load(example: Path, variable: Any = cp.Variable) -> Model:
    """Runs an example up to where it makes its problem. Nothing is drawn or solved."""

    def capture(*arguments: Any) -> None:
        raise Captured(Model(*arguments))

    peer = types.SimpleNamespace(
        Variable=variable, Problem=capture, compute_order_cone_from_its_rays=np.array
    )
    unused = ("mosek", "matplotlib", "matplotlib.pyplot", "dask", "dask.distributed")
    stand_ins: dict[str, Any] = {name: mock.MagicMock() for name in unused}
    stand_ins["mocvxpy"] = peer
    saved = {name: sys.modules.get(name) for name in stand_ins}
    sys.modules.update(stand_ins)
    try:
        with contextlib.chdir(example.parent), contextlib.redirect_stdout(None):
            runpy.run_path(example.name, run_name="__main__")
    except Captured as captured:
        model: Model = captured.args[0]
        return model
    finally:
        for name, module in saved.items():
            del sys.modules[name]
            if module is not None:
                sys.modules[name] = module
    raise RuntimeError(f"{example} makes no problem")


def serve_peer(example: Path, algorithm: str) -> None:
    """In the peer's Python. Short runs are repeated, so that no first-call cost is counted."""
    mocvxpy = importlib.import_module("mocvxpy")

    times: list[float] = []
    while len(times) < 2 and sum(times) < 1:
        objectives, constraints, rays = load(example, mocvxpy.Variable)
        start = time.process_time()
        cone = None if rays is None else mocvxpy.compute_order_cone_from_its_rays(rays)
        problem = mocvxpy.Problem(objectives, constraints, cone)
        points = problem.solve(solver=algorithm, verbose=False)
        times.append(time.process_time() - start)
    print(json.dumps({"points": np.asarray(points).tolist(), "seconds": min(times)}))


def run_peer(python: str, example: Path, algorithm: str) -> dict[str, Any] | None:
    command = [python, __file__, str(example), "--serve", algorithm]
    try:
        run = subprocess.run(command, capture_output=True, timeout=PEER_SECONDS, check=True)
    except subprocess.SubprocessError:
        return None
    answer: dict[str, Any] = json.loads(run.stdout.splitlines()[-1])
    return answer if np.ndim(answer["points"]) == 2 else None


def run_recone(example: Path, epsilon: float | None) -> tuple[Any, float]:
    """Each run gets a new model, on which CVXPY has cached nothing."""
    import recone

    times: list[float] = []
    while len(times) < 3 and sum(times) < 1:
        objectives, constraints, rays = load(example)
        start = time.process_time()
        cone = None if rays is None else {"generators": rays}
        result = recone.solve(recone.from_cvxpy(objectives, constraints, cone), epsilon=epsilon)
        times.append(time.process_time() - start)
    return result, min(times)


class Referee:
    """Measures a frontier by CVXPY's own weighted sums, by Clarabel or, if that fails, SCS."""

    def __init__(self, model: Model, c: Any) -> None:
        self.c, q = c, len(c)
        self.rays = np.eye(q) if model.rays is None else model.rays
        self.w = cp.Parameter(q, nonneg=model.rays is None)
        total = sum(self.w[i] * f.expr for i, f in enumerate(model.objectives))
        self.scalar = cp.Problem(cp.Minimize(total), model.constraints)

    def gap(self, points: Any, w: Any) -> float:
        """How far the upper image reaches beyond the points, along c."""
        self.w.value = w
        with contextlib.suppress(cp.SolverError):
            self.scalar.solve(cp.CLARABEL)
            if self.scalar.status == cp.OPTIMAL:
                return float(((points @ w).min() - self.scalar.value) / (w @ self.c))
        infimum = self.scalar.solve(cp.SCS, eps=1e-8, max_iters=50_000)
        return float(((points @ w).min() - infimum) / (w @ self.c))

    def epsilon(self, points: Any) -> float:
        """The largest gap over the facets of conv(points) + C."""
        steps = np.ptp(points) * self.rays / np.linalg.norm(self.rays, axis=1, keepdims=True)
        cloud = np.vstack([points, *(points + step for step in steps)])
        normals = -ConvexHull(cloud, qhull_options="Qt Q12").equations[:, :-1]
        normals = normals[(normals @ self.rays.T).min(axis=1) > -1e-9].round(12)
        weights = np.unique(normals.clip(0) if self.w.is_nonneg() else normals, axis=0)
        return max(self.gap(points, w) for w in weights)


def check(example: Path) -> Referee:
    """The weighted sums at twenty random weights must lie between 0 and ε below the frontier."""
    result, _ = run_recone(example, None)
    referee = Referee(load(example), result.c)
    generators = result.weights.inner.rays
    weights = np.random.default_rng(0).dirichlet(np.ones(len(generators)), 20) @ generators
    gaps = [referee.gap(result.points, w) for w in weights]
    slack = [1e-6 * max(1, abs((result.points @ w).min())) for w in weights]
    agrees = all(-s <= gap <= result.epsilon + s for gap, s in zip(gaps, slack, strict=True))
    verdict = "agrees" if agrees and result.status == "solved" else "DISAGREES"
    print(f"{example.stem}: {verdict}, gaps {min(gaps):.1e} to {max(gaps):.1e}, {result}")
    return referee


def compare(python: str, example: Path, referee: Referee) -> tuple[float, float] | None:
    """Each of the peer's algorithms gives a ratio of times, at the ε that it reached.

    Returns the least ratio, and the least among those within 10% of the best ε.
    """
    ratios, epsilons = [], []
    for algorithm in ALGORITHMS:
        if (peer := run_peer(python, example, algorithm)) is None:
            print(f"  {algorithm}: no answer")
            continue
        epsilon = referee.epsilon(np.array(peer["points"]))
        epsilons.append(max(epsilon, 1e-6))
        result, seconds = run_recone(example, epsilons[-1])
        ratios.append(peer["seconds"] / seconds)
        print(
            f"  {algorithm}: epsilon {epsilon:.2e} in {peer['seconds']:.2f} s; recone "
            f"{result.status}, {referee.epsilon(result.points):.2e} in {1e3 * seconds:.1f} ms; "
            f"ratio {ratios[-1]:.0f}"
        )
    if not ratios:
        return None
    finest = [r for r, e in zip(ratios, epsilons, strict=True) if e <= 1.1 * min(epsilons)]
    return min(ratios), min(finest)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", type=Path)
    parser.add_argument("--peer-python")
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--serve", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        return serve_peer(arguments.peer, arguments.serve)
    ratios = []
    for example in sorted((arguments.peer / "examples").glob("[a-z]*.py")):
        if arguments.only and example.stem not in arguments.only:
            continue
        referee = check(example)
        is_timed = arguments.peer_python and not example.stem.endswith(NOT_TIMED)
        if is_timed and (ratio := compare(arguments.peer_python, example, referee)):
            ratios.append(ratio)
    if ratios:
        least, finest = np.exp(np.log(ratios).mean(axis=0))
        print(f"geometric means of {len(ratios)}: least ratio {least:.0f}, best ε {finest:.0f}")


if __name__ == "__main__":
    main()
