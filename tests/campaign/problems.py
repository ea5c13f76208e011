"""Small random convex problems with integer data, a strictly feasible point and a bounded image."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class Function:
    """The function xᵀPx + dᵀx + r."""

    P: Array
    d: Array
    r: float = 0.0

    def at(self, x: Array) -> float:
        return float(x @ self.P @ x + self.d @ x + self.r)

    def sum_of_absolute_terms(self, x: Array) -> float:
        return Function(abs(self.P), abs(self.d), abs(self.r)).at(abs(x))


@dataclass
class Lmi:
    """The constraint Σ xᵢFᵢ + G ⪯ 0."""

    F: Array
    G: Array

    def at(self, x: Array) -> Array:
        return np.tensordot(x, self.F, 1) + self.G


@dataclass
class Cone:
    """The constraint that the affine `rows` lie in a second-order, exponential or power cone."""

    kind: str
    rows: list[Function]
    alpha: float = 0.0

    def as_json(self) -> dict[str, Any]:
        members: dict[str, Any] = {
            "second_order": {"size": len(self.rows)},
            "power": {"alpha": self.alpha},
        }
        return {"kind": self.kind, **members.get(self.kind, {})}


@dataclass
class Problem:
    """A minimization under the orthant. Each constraint function is at most, or equal to, zero."""

    type: str
    family: str
    objectives: list[Function]
    lower: Array
    upper: Array
    inequalities: list[Function] = field(default_factory=list)
    equalities: list[Function] = field(default_factory=list)
    quadratic_constraints: list[Function] = field(default_factory=list)
    lmis: list[Lmi] = field(default_factory=list)
    cones: list[Cone] = field(default_factory=list)
    has_bounded_feasible_set: bool = True

    def constraints(self) -> list[Function]:
        return self.inequalities + self.equalities + self.quadratic_constraints

    def conic_rows(self) -> list[Function]:
        return [row for cone in self.cones for row in cone.rows]

    def functions(self) -> list[Function]:
        return self.objectives + self.constraints() + self.conic_rows()

    def image(self, x: Array) -> Array:
        return np.array([f.at(x) for f in self.objectives])

    def as_json(self) -> dict[str, Any]:
        quadratic = self.type in ("qvp", "cvp")
        file: dict[str, Any] = {
            "version": 1,
            "type": self.type,
            "objectives": [
                {"P": f.P.tolist(), "d": f.d.tolist()} if quadratic else f.d.tolist()
                for f in self.objectives
            ],
            "offset": [f.r for f in self.objectives],
            "lower": [None if np.isinf(bound) else bound for bound in self.lower.tolist()],
            "upper": [None if np.isinf(bound) else bound for bound in self.upper.tolist()],
            "A": [g.d.tolist() for g in self.inequalities],
            "b": [-g.r for g in self.inequalities],
            "Aeq": [g.d.tolist() for g in self.equalities],
            "beq": [-g.r for g in self.equalities],
            "quadratic_constraints": [
                {"Q": g.P.tolist(), "c": g.d.tolist(), "r": g.r} for g in self.quadratic_constraints
            ],
            "lmis": [{"F": lmi.F.tolist(), "G": lmi.G.tolist()} for lmi in self.lmis],
        }
        if self.cones:
            file["conic_constraints"] = {
                "F": [row.d.tolist() for row in self.conic_rows()],
                "g": [row.r for row in self.conic_rows()],
                "cones": [cone.as_json() for cone in self.cones],
            }
        return {key: value for key, value in file.items() if value}


def linear(d: Array, r: float = 0.0) -> Function:
    return Function(np.zeros((len(d), len(d))), d, r)


def integers(rng: Generator, largest: int, *shape: int) -> Array:
    """Returns integers of either sign. Many are zero, so that there are entries to put noise in."""
    values = rng.integers(-largest, largest + 1, shape)
    return np.where(rng.random(shape) < 0.25, 0, values).astype(np.float64)


def nonzero_vector(rng: Generator, n: int) -> Array:
    vector = integers(rng, 3, n)
    vector[rng.integers(n)] = rng.choice([-2, -1, 1, 2])
    return vector


def gram_factor(rng: Generator, n: int) -> Array:
    """Returns a matrix B for which BᵀB is usually singular, and often has a zero row."""
    factor = integers(rng, 2, int(rng.integers(1, n + 1)), n)
    factor[:, rng.random(n) < 0.2] = 0
    factor[0, rng.integers(n)] = 1
    return factor


def least_squares(rng: Generator, n: int) -> Function:
    """Returns ‖Bx − t‖², which is bounded below on any set."""
    factor = gram_factor(rng, n)
    target = integers(rng, 6, len(factor))
    return Function(factor.T @ factor, -2 * factor.T @ target, float(target @ target))


def objective_count(rng: Generator) -> int:
    return 2 if rng.random() < 0.65 else 3


def portfolio(rng: Generator) -> Problem:
    """Returns variance against return, with one riskless asset."""
    n = int(rng.integers(3, 11))
    cash = rng.integers(n)
    factor = integers(rng, 2, int(rng.integers(2, n + 3)), n)
    factor[:, cash] = 0
    returns = rng.integers(2, 13, n).astype(np.float64)
    returns[cash] = rng.integers(2)
    objectives = [Function(factor.T @ factor, np.zeros(n)), linear(-returns)]
    if objective_count(rng) == 3:
        concentration = Function(np.diag(1.0 * (np.arange(n) != cash)), np.zeros(n))
        objectives.append(concentration if rng.random() < 0.5 else linear(nonzero_vector(rng, n)))
    budget = float(rng.choice([1, 1, 2, 5]))
    if rng.random() < 0.6:
        family, lower, upper = "long-only", np.zeros(n), np.full(n, np.inf)
    else:
        family, lower, upper = "short-sales", np.full(n, -budget), np.full(n, 2 * budget)
    budget_row = linear(np.ones(n), -budget)
    return Problem("qvp", family, objectives, lower, upper, equalities=[budget_row])


def with_slack(function: Function, interior: Array, slack: float) -> Function:
    """Returns the function with the constant that gives it the value −slack at `interior`."""
    return Function(function.P, function.d, function.r - function.at(interior) - slack)


def add_rows(rng: Generator, problem: Problem, interior: Array) -> None:
    """Adds inequalities that are strict at `interior`, and independent equalities through it."""
    n = len(interior)
    for _ in range(rng.integers(n + 1)):
        row = linear(nonzero_vector(rng, n))
        problem.inequalities.append(with_slack(row, interior, float(rng.integers(1, 6))))
    rows = [nonzero_vector(rng, n) for _ in range(rng.integers(min(3, n - 1)))]
    if rows and np.linalg.matrix_rank(np.array(rows)) == len(rows):
        problem.equalities += [with_slack(linear(row), interior, 0) for row in rows]


def on_polytope(rng: Generator, kind: str, objectives: list[Function], interior: Array) -> Problem:
    """Returns a problem over a box or a simplex, with further rows."""
    n = len(interior)
    lower, upper = interior - rng.integers(1, 4, n), interior + rng.integers(1, 4, n)
    problem = Problem(kind, "polytope", objectives, lower, upper)
    if rng.random() < 0.5:
        problem.upper[rng.random(n) < 0.7] = np.inf
        problem.inequalities.append(with_slack(linear(np.ones(n)), interior, 3))
    add_rows(rng, problem, interior)
    return problem


def quadratic_problem(rng: Generator) -> Problem:
    n = int(rng.integers(2, 11))
    interior = integers(rng, 2, n)
    objectives = [least_squares(rng, n) for _ in range(objective_count(rng))]
    if rng.random() < 0.2:
        lower = np.where(rng.random(n) < 0.5, interior - 1, -np.inf)
        problem = Problem("qvp", "unbounded-set", objectives, lower, np.full(n, np.inf))
        problem.has_bounded_feasible_set = False
        add_rows(rng, problem, interior)
        return problem
    for objective in objectives:
        objective.d += integers(rng, 3, n)
    if rng.random() < 0.4:
        objectives[-1] = linear(nonzero_vector(rng, n))
    problem = on_polytope(rng, "qvp", objectives, interior)
    if rng.random() < 0.35:
        problem.family = "quadratic-constraints"
        for _ in range(rng.integers(1, 3)):
            constraint = with_slack(least_squares(rng, n), interior, float(rng.integers(2, 12)))
            problem.quadratic_constraints.append(constraint)
    return problem


def linear_problem(rng: Generator) -> Problem:
    n = int(rng.integers(2, 11))
    objectives = [linear(nonzero_vector(rng, n)) for _ in range(objective_count(rng))]
    return on_polytope(rng, "lvp", objectives, integers(rng, 2, n))


def semidefinite_problem(rng: Generator) -> Problem:
    """Returns a problem with one LMI, whose independent matrices of trace 0 make it bounded."""
    n, order = int(rng.integers(2, 6)), int(rng.integers(3, 5))
    matrices = np.zeros((n, order, order))
    while np.linalg.matrix_rank(matrices.reshape(n, -1)) < n:
        triangles = np.triu(integers(rng, 2, n, order, order))
        matrices = triangles + np.triu(triangles, 1).transpose(0, 2, 1)
        matrices[:, 0, 0] -= np.trace(matrices, axis1=1, axis2=2)
    interior = integers(rng, 1, n)
    constant = -np.tensordot(interior, matrices, 1) - np.diag(rng.integers(2, 7, order))
    objectives = [linear(nonzero_vector(rng, n)) for _ in range(objective_count(rng))]
    lower = np.where(rng.random(n) < 0.3, interior - 1, -np.inf)
    problem = Problem("sdvp", "spectrahedron", objectives, lower, np.full(n, np.inf))
    problem.lmis.append(Lmi(matrices, constant))
    if rng.random() < 0.5:
        add_rows(rng, problem, interior)
    return problem


def random_problem(rng: Generator) -> Problem:
    makers = [portfolio, quadratic_problem, linear_problem, semidefinite_problem]
    return makers[rng.choice(len(makers), p=[0.28, 0.48, 0.12, 0.12])](rng)
