"""Ways to write a problem differently without changing its frontier."""

from collections.abc import Collection
from copy import deepcopy

import numpy as np
from numpy.random import Generator

from problems import Array, Cone, Function, Problem, integers, linear

DISGUISES = ("fixed", "far", "noise", "repeated", "units", "huge-bound")

# No entry of noise changes the value of a function by more than this, in the original units.
LARGEST_EFFECT_OF_NOISE = 1e-11
# The minimizers of the original problems have entries of about this size, or less.
SIZE_OF_MINIMIZERS = 10.0
# The square of a larger value, times the entries of a form, may not be exact in a double.
LARGEST_VALUE_IN_FORMS = 1e5


def applicable_disguises(problem: Problem) -> list[str]:
    possible = {
        "repeated": bool(problem.inequalities or problem.equalities),
        "huge-bound": bool(np.isinf(problem.lower).any() or np.isinf(problem.upper).any()),
    }
    return [name for name in DISGUISES if possible.get(name, True)]


def substitute(function: Function, matrix: Array, shift: Array) -> None:
    """Replaces f by the function z ↦ f(matrix · z + shift)."""
    function.r = function.at(shift)
    function.d = matrix.T @ (function.d + 2 * function.P @ shift)
    function.P = matrix.T @ function.P @ matrix


class Disguised:
    """A disguised problem, and the way back to the original.

    Its variables are z = (x + origin) / variable_units, where x ends with the fixed variable if
    there is one. Its objectives are the original ones times objective_units.
    """

    def __init__(self, rng: Generator, original: Problem, names: Collection[str]) -> None:
        self.rng = rng
        self.problem = deepcopy(original)
        self.original_size = len(original.lower)
        self.fixed_values: Array = np.zeros(0)
        if "fixed" in names:
            self.add_fixed_variable()
        n, q = len(self.problem.lower), len(original.objectives)
        self.origin: Array = np.zeros(n)
        if "far" in names:
            self.move_origin()
        # Rounding the large constants that these disguises bring would change the problem.
        self.needs_exact_units = bool(abs(self.location()).max() > SIZE_OF_MINIMIZERS)
        self.variable_units = self.random_units(n) if "units" in names else np.ones(n)
        self.objective_units = self.random_units(q) if "units" in names else np.ones(q)
        self.has_convex_noise = rng.random() < 0.4
        # Noise comes before the repetition, since two equalities that differ in their noise would
        # have fewer solutions than one.
        if "noise" in names:
            self.add_noise()
        if "repeated" in names:
            self.repeat_row()
        if "units" in names:
            self.change_units()
        if "huge-bound" in names:
            self.write_huge_bounds()

    def original_variables(self, z: Array) -> tuple[Array, Array]:
        """Returns the original variables, and the fixed variable if there is one."""
        x = z * self.variable_units - self.origin
        return x[: self.original_size], x[self.original_size :]

    def location(self) -> Array:
        """Returns where the original origin now lies, before the change of units."""
        return self.origin + np.append(np.zeros(self.original_size), self.fixed_values)

    def rounding(self) -> Array:
        """Returns the error of each disguised objective in doubles, in the original units."""
        z = (abs(self.location()) + SIZE_OF_MINIMIZERS) / self.variable_units
        terms = np.array([f.sum_of_absolute_terms(z) for f in self.problem.objectives])
        rounding: Array = 2 * np.finfo(np.float64).eps * terms / self.objective_units
        return rounding

    def add_fixed_variable(self) -> None:
        """Adds a variable t with the value v. The functions depend on it through t − v."""
        rng, problem, n = self.rng, self.problem, self.original_size
        large = rng.random() < 0.5
        value = float(round(10 ** rng.uniform(3, 8)) if large else rng.integers(4))
        value *= float(rng.choice([-1, 1]))
        in_forms = abs(value) <= LARGEST_VALUE_IN_FORMS and rng.random() < 0.5
        for function in problem.functions():
            column = integers(rng, 1, n) if in_forms else np.zeros(n)
            substitute(function, np.column_stack([np.eye(n), column]), -value * column)
            coefficient = float(integers(rng, 2, 1)[0])
            function.d[n] += coefficient
            function.r -= coefficient * value
        for lmi in problem.lmis:
            matrix = np.diag(integers(rng, 1, len(lmi.G)))
            lmi.F, lmi.G = np.concatenate([lmi.F, [matrix]]), lmi.G - value * matrix
        by_bounds = rng.random() < 0.7
        problem.lower = np.append(problem.lower, value if by_bounds else -np.inf)
        problem.upper = np.append(problem.upper, value if by_bounds else np.inf)
        if not by_bounds:
            problem.equalities.append(linear(np.eye(n + 1)[n], -value))
        self.fixed_values = np.array([value])

    def move_origin(self) -> None:
        """Shifts the variables by integers, so that the new data are exact."""
        problem, n = self.problem, len(self.origin)
        distance = 10 ** self.rng.uniform(3, 5)
        signs = self.rng.choice([-1, 1], n)
        self.origin = np.round(distance * self.rng.uniform(0.5, 1, n)) * signs
        for function in problem.functions():
            substitute(function, np.eye(n), -self.origin)
        for lmi in problem.lmis:
            lmi.G = lmi.at(-self.origin)
        problem.lower, problem.upper = problem.lower + self.origin, problem.upper + self.origin

    def noisy(self, values: Array, size: float, degree: int) -> Array:
        """Returns the coefficients of terms of this degree, with noise in some that were zero.

        The noise is at most 1e-16 of `size`, also after the change of units. It is smaller still
        where large variables would let it change the answer.
        """
        rng = self.rng
        if size == 0 or rng.random() < 0.3:
            return values
        spread = self.variable_units.max() / self.variable_units.min()
        reach = abs(self.location()).max() + SIZE_OF_MINIMIZERS
        largest = min(1e-16 / spread**degree, LARGEST_EFFECT_OF_NOISE / reach**degree / size)
        level = 10 ** rng.uniform(-38, np.log10(largest))
        noise = size * level * rng.uniform(-1, 1, values.shape)
        noise *= rng.random(values.shape) < rng.choice([0.3, 1])
        if values.ndim == 2:
            noise = np.triu(noise) + np.triu(noise, 1).T
            # A positive diagonal keeps a form convex, so the noise passes any test of convexity.
            if self.has_convex_noise:
                noise = np.diag(abs(np.diag(noise)))
        return np.where(values == 0, noise, values)

    def add_noise(self) -> None:
        problem = self.problem
        # A form that is all zero stays so, because a matrix of nothing but noise is indefinite.
        for function in problem.functions():
            function.P = self.noisy(function.P, abs(function.P).max(), 2)
        # Along a direction of recession, any linear term could make a weighted sum unbounded.
        if not problem.has_bounded_feasible_set:
            return
        for function in problem.functions():
            size = max(abs(function.P).max(), abs(function.d).max())
            function.d = self.noisy(function.d, size, 1)
            function.r = float(self.noisy(np.array([function.r]), size, 0)[0])
        for lmi in problem.lmis:
            lmi.F = np.array([self.noisy(matrix, abs(lmi.F).max(), 1) for matrix in lmi.F])
            lmi.G = self.noisy(lmi.G, abs(lmi.G).max(), 0)
        fixed = problem.lower == problem.upper
        problem.lower = np.where(fixed, problem.lower, self.noisy(problem.lower, 1, 0))
        problem.upper = np.where(fixed, problem.upper, self.noisy(problem.upper, 1, 0))

    def repeat_row(self) -> None:
        groups = [rows for rows in (self.problem.inequalities, self.problem.equalities) if rows]
        rows = groups[self.rng.integers(len(groups))]
        rows.append(deepcopy(rows[self.rng.integers(len(rows))]))

    def random_units(self, count: int, decades: float = 4) -> Array:
        units = 10 ** self.rng.uniform(-decades, decades, count)
        return 2 ** np.trunc(np.log2(units)) if self.needs_exact_units else units

    def cone_factors(self, cone: Cone) -> Array:
        """Returns factors for the rows that leave the cone as it is."""
        a, b = self.random_units(2)
        if cone.kind != "power" or self.needs_exact_units:
            return np.full(len(cone.rows), a)
        return np.array([a, b, a**cone.alpha * b ** (1 - cone.alpha)])

    def change_units(self) -> None:
        problem, units = self.problem, self.variable_units
        factors = np.append(self.objective_units, self.random_units(len(problem.constraints())))
        for cone in problem.cones:
            factors = np.append(factors, self.cone_factors(cone))
        for function, factor in zip(problem.functions(), factors, strict=True):
            function.P = factor * np.outer(units, units) * function.P
            function.d = factor * units * function.d
            function.r = float(factor * function.r)
        for lmi in problem.lmis:
            sides = self.random_units(len(lmi.G), decades=2)
            congruence = np.outer(sides, sides)
            lmi.F, lmi.G = units[:, None, None] * congruence * lmi.F, congruence * lmi.G
        problem.lower, problem.upper = problem.lower / units, problem.upper / units

    def write_huge_bounds(self) -> None:
        huge = self.rng.choice([1e20, 1e30])
        self.problem.lower = np.maximum(self.problem.lower, -huge)
        self.problem.upper = np.minimum(self.problem.upper, huge)
