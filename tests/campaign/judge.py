"""Judges a result in the original units, against Clarabel's weighted sums of the original."""

from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
from numpy.random import Generator
from scipy import sparse

from problems import Array, Cone, Problem
from transforms import Disguised

# This is the error allowed in a constraint or an objective, relative to 1 plus its size.
TOLERANCE = 1e-6
# An objective with a smaller range over the frontier hardly conflicts with the others.
SMALLEST_RANGE = 0.1


def clarabel_cone(cone: Cone) -> object:
    if cone.kind == "second_order":
        return clarabel.SecondOrderConeT(len(cone.rows))
    return clarabel.PowerConeT(cone.alpha) if cone.kind == "power" else clarabel.ExponentialConeT()


def holds_nearly(cone: Cone, x: Array) -> bool:
    """Returns whether the cone holds after each row has moved by the tolerance."""
    s = np.array([row.at(x) for row in cone.rows])
    step = TOLERANCE * (1 + abs(s).max())
    if cone.kind == "second_order":
        return bool(s[0] + step >= np.linalg.norm(s[1:]))
    if cone.kind == "exponential":
        a, b, c = s + step * np.array([-2, 1, 1])
        return bool(b > 0 and c > 0 and a <= b * np.log(c / b) + step * abs(np.log(c / b)))
    a, b = s[:2] + step
    return bool(min(a, b) >= 0 and a**cone.alpha * b ** (1 - cone.alpha) >= abs(s[2]) - step)


class WeightedSums:
    """Minimizes weighted sums with Clarabel, whose constraints are b − Ax ∈ K."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        identity = np.eye(len(problem.lower))
        rows = [np.append(g.d, -g.r) for g in problem.equalities + problem.inequalities]
        for sign, bounds in ((-1, problem.lower), (1, problem.upper)):
            rows += list(sign * np.column_stack([identity, bounds])[np.isfinite(bounds)])
        self.cones = [
            clarabel.ZeroConeT(len(problem.equalities)),
            clarabel.NonnegativeConeT(len(rows) - len(problem.equalities)),
        ]
        # With P = LᵀL and t = dᵀx + r, the constraint xᵀPx + t ≤ 0 is ‖(1 + t, 2Lx)‖ ≤ 1 − t.
        for g in problem.quadratic_constraints:
            values, vectors = np.linalg.eigh(g.P)
            positive = values > 1e-12 * values[-1]
            factor = (vectors[:, positive] * np.sqrt(values[positive])).T
            rows += [np.append(g.d, 1 - g.r), np.append(-g.d, 1 + g.r)]
            rows += [np.append(-2 * row, 0) for row in factor]
            self.cones.append(clarabel.SecondOrderConeT(2 + len(factor)))
        for lmi in problem.lmis:
            for i, j in zip(*np.tril_indices(len(lmi.G)), strict=True):
                rows.append(np.append(lmi.F[:, i, j], -lmi.G[i, j]) * (1 if i == j else np.sqrt(2)))
            self.cones.append(clarabel.PSDTriangleConeT(len(lmi.G)))
        for cone in problem.cones:
            rows += [np.append(-row.d, row.r) for row in cone.rows]
            self.cones.append(clarabel_cone(cone))
        table = np.array(rows).reshape(len(rows), len(identity) + 1)
        self.A, self.b = sparse.csc_matrix(table[:, :-1]), table[:, -1].copy()
        self.settings = clarabel.DefaultSettings()
        self.settings.verbose = False
        self.settings.max_threads = 1

    def images(self, weights: Array) -> Array | None:
        """Returns the image of a minimizer for each weight, or None if Clarabel fails on one."""
        images = []
        for w in weights:
            form = np.tensordot(w, np.array([f.P for f in self.problem.objectives]), 1)
            cost = w @ np.array([f.d for f in self.problem.objectives])
            hessian = sparse.csc_matrix(np.triu(2 * form))
            data = (hessian, cost, self.A, self.b, self.cones, self.settings)
            solution = clarabel.DefaultSolver(*data).solve()
            if solution.status != clarabel.SolverStatus.Solved:
                return None
            images.append(self.problem.image(np.array(solution.x)))
        return np.array(images)


@dataclass(frozen=True)
class Reference:
    """Weights with their least weighted sums, and the range and size of each objective."""

    weights: Array
    values: Array
    ranges: Array
    sizes: Array


def reference_for(rng: Generator, problem: Problem) -> Reference | None:
    """Returns None if Clarabel fails, or if the frontier is too small to test anything."""
    sums = WeightedSums(problem)
    q = len(problem.objectives)
    ends = sums.images(np.eye(q))
    if ends is None or np.ptp(ends, axis=0).min() < SMALLEST_RANGE:
        return None
    # The ends may be only weakly minimal, so the ranges come from slightly tilted weights.
    weights = np.vstack([np.eye(q) + 0.02, rng.dirichlet(np.ones(q), 4)]) / np.ptp(ends, axis=0)
    weights /= weights.sum(axis=1, keepdims=True)
    images = sums.images(weights)
    if images is None or np.ptp(images, axis=0).min() < SMALLEST_RANGE:
        return None
    weights = np.vstack([np.eye(q), weights])
    values = (weights * np.vstack([ends, images])).sum(axis=1)
    return Reference(weights, values, np.ptp(images, axis=0), 1 + abs(images).max(axis=0))


def violation(problem: Problem, x: Array) -> float:
    """Returns the largest violation of a constraint, relative to 1 plus its constant."""
    errors = [g.at(x) / (1 + abs(g.r)) for g in problem.constraints()]
    errors += [-g.at(x) / (1 + abs(g.r)) for g in problem.equalities]
    errors += [np.linalg.eigvalsh(lmi.at(x))[-1] / (1 + abs(lmi.G).max()) for lmi in problem.lmis]
    nearest = np.clip(x, problem.lower, problem.upper)
    return float(max([*errors, (abs(x - nearest) / (1 + abs(nearest))).max()]))


def find_fault(
    original: Problem,
    disguised: Disguised,
    reference: Reference,
    result: dict[str, Any],
    epsilon: float,
) -> str | None:
    """Returns what is wrong with a result whose status is `solved`, or None if it is right."""
    if result["bounded"] is False or result["upper_image"]["lines"]:
        return "the problem is said to be unbounded"
    if result["epsilon"] is None or result["epsilon"] > epsilon:
        return f"the stated epsilon is {result['epsilon']}, but {epsilon} was requested"
    points = np.array(result["upper_image"]["points"], dtype=np.float64)
    minimizers = np.array(result["minimizers"], dtype=np.float64)
    if len(points) == 0 or len(points) != len(minimizers):
        return f"there are {len(points)} points and {len(minimizers)} minimizers"
    if not (np.isfinite(points).all() and np.isfinite(minimizers).all()):
        return "a point or a minimizer is not finite"

    points /= disguised.objective_units
    allowance = TOLERANCE * reference.sizes + disguised.rounding()
    for point, minimizer in zip(points, minimizers, strict=True):
        x, fixed = disguised.original_variables(minimizer)
        if (error := violation(original, x)) > TOLERANCE:
            return f"a minimizer violates a constraint by {error:.2g}"
        if not all(holds_nearly(cone, x) for cone in original.cones):
            return "a minimizer lies outside a cone"
        if not np.allclose(fixed, disguised.fixed_values, rtol=TOLERANCE, atol=TOLERANCE):
            return f"the variable fixed at {disguised.fixed_values[0]} is {fixed[0]}"
        errors = abs(point - original.image(x))
        if (errors > allowance + TOLERANCE * abs(point)).any():
            return f"a point differs from the image of its minimizer by {errors.max():.2g}"

    step = result["epsilon"] * np.array(result["c"]) / disguised.objective_units
    for w, value in zip(reference.weights, reference.values, strict=True):
        excess = (points @ w).min() - value
        if excess < -w @ allowance:
            return f"a weighted sum is {-excess:.2g} below its minimum"
        if excess > w @ (step + allowance):
            return (
                f"a weighted sum is {excess:.3g} above its minimum; epsilon allows {w @ step:.3g}"
            )
    return None
