"""Small random CVPs, made of the functions that the manual shows how to model."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from problems import (
    Array,
    Cone,
    Function,
    Lmi,
    Problem,
    integers,
    least_squares,
    linear,
    nonzero_vector,
    objective_count,
    on_polytope,
    with_slack,
)

# Each convex function takes one of these last variables as its epigraph.
MOST_FUNCTIONS = 5
EXPONENTS = (0.25, 1 / 3, 0.5, 2 / 3, 0.9)


class Builder:
    """Adds cones that say f(x) ≤ t, for convex functions f that are finite at `interior`."""

    def __init__(self, rng: Generator, interior: Array, functions: int) -> None:
        self.rng = rng
        self.n = len(interior)
        self.interior = np.append(interior, np.zeros(functions))
        self.cones: list[Cone] = []

    def padded(self, d: Array, r: float = 0.0) -> Function:
        return linear(np.append(d, np.zeros(len(self.interior) - len(d))), r)

    def constant(self, value: float) -> Function:
        return self.padded(np.zeros(0), value)

    def affine(self, least: int = -2) -> Function:
        """Returns a function of x whose value at the interior point lies between `least` and 3."""
        function = self.padded(nonzero_vector(self.rng, self.n) / 2)
        return with_slack(function, self.interior, -float(self.rng.integers(least, 4)))

    def norm(self, t: Function) -> Cone:
        return Cone("second_order", [t, *(self.affine() for _ in range(self.rng.integers(1, 5)))])

    def squares(self, t: Function) -> Cone:
        rest = [self.affine() for _ in range(self.rng.integers(1, 4))]
        return Cone("second_order", [linear(t.d, 1), linear(t.d, -1), *rest])

    def exponential(self, t: Function) -> Cone:
        u = self.affine()
        return Cone("exponential", [linear(u.d / 2, u.r / 2), self.constant(1), t])

    def logarithm(self, t: Function) -> Cone:
        return Cone("exponential", [linear(-t.d), self.constant(1), self.affine(1)])

    def entropy(self, t: Function) -> Cone:
        reference = self.constant(1) if self.rng.random() < 0.5 else self.affine(1)
        return Cone("exponential", [linear(-t.d), self.affine(1), reference])

    def power(self, t: Function) -> Cone:
        return Cone("power", [t, self.constant(1), self.affine()], self.exponent(least=1))

    def mean(self, t: Function) -> Cone:
        return Cone("power", [self.affine(1), self.affine(1), t], self.exponent())

    def reciprocal(self, t: Function) -> Cone:
        return Cone("power", [t, self.affine(1), self.constant(1)], self.exponent())

    def exponent(self, least: int = 0) -> float:
        return float(self.rng.choice(EXPONENTS[least:]))

    def add_function(self) -> Function:
        """Returns the epigraph variable of one more function."""
        t = linear(np.eye(len(self.interior))[self.n + len(self.cones)])
        makers: list[Callable[[Function], Cone]] = [
            *(self.norm, self.squares, self.exponential, self.logarithm),
            *(self.entropy, self.power, self.mean, self.reciprocal),
        ]
        self.cones.append(makers[self.rng.integers(len(makers))](t))
        return t


def widened(function: Function, n: int) -> Function:
    more = n - len(function.d)
    return Function(np.pad(function.P, (0, more)), np.pad(function.d, (0, more)), function.r)


def conic_problem(rng: Generator) -> Problem:
    """Returns sums of such functions over a polytope, with now and then a ball or an LMI."""
    n, count = int(rng.integers(2, 7)), int(rng.integers(1, MOST_FUNCTIONS + 1))
    interior = integers(rng, 2, n)
    objectives = [
        least_squares(rng, n) if rng.random() < 0.25 else linear(integers(rng, 2, n))
        for _ in range(objective_count(rng))
    ]
    problem = on_polytope(rng, "cvp", objectives, interior)
    problem.family = "quadratic" if any(f.P.any() for f in objectives) else "linear"
    if rng.random() < 0.2:
        ball = with_slack(least_squares(rng, n), interior, float(rng.integers(2, 12)))
        problem.quadratic_constraints.append(ball)
    for function in problem.functions():
        wide = widened(function, n + count)
        function.P, function.d = wide.P, wide.d
    if rng.random() < 0.2:
        triangles = np.triu(integers(rng, 2, n + count, 3, 3))
        triangles[n:] = 0
        matrices = triangles + np.triu(triangles, 1).transpose(0, 2, 1)
        constant = -np.tensordot(interior, matrices[:n], 1) - np.diag(rng.integers(2, 7, 3))
        problem.lmis.append(Lmi(matrices, constant))
    problem.lower = np.append(problem.lower, np.full(count, -np.inf))
    problem.upper = np.append(problem.upper, np.full(count, np.inf))
    builder = Builder(rng, interior, count)
    for _ in range(count):
        objectives[rng.integers(len(objectives))].d += rng.integers(1, 4) * builder.add_function().d
    problem.cones = builder.cones
    problem.has_bounded_feasible_set = False
    return problem
