"""Takes the quadratic terms out of CVXPY expressions, before CVXPY would turn them into cones."""

from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
import scipy.sparse
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.atoms.elementwise.power import Power
from cvxpy.atoms.quad_form import QuadForm

# The square of a few long rows, as in a factor model, would be a large dense matrix. From so many
# variables on, and so many for each row, the rows get variables of their own instead.
LIFT_FROM_VARIABLES = 200
LIFT_FROM_RATIO = 4


class Square(NamedTuple):
    """`placeholder` stands for aᵀMa, where a is the affine `argument`.

    M is a matrix, or a number for that multiple of the identity. Without one, each entry of the
    placeholder stands for the square of that entry of a.
    """

    placeholder: Any
    argument: Any
    matrix: Any


class Terms:
    """Makes expressions affine, by putting a new variable in the place of each other term.

    For a quadratic term that is a placeholder in `squares`. For any other it is an epigraph
    variable, with its constraint in `constraints`.
    """

    def __init__(self) -> None:
        self.squares: list[Square] = []
        self.constraints: list[Any] = []
        self.epigraph_count = 0

    def affine(self, expression: Any) -> Any:
        if expression.is_affine():
            return expression
        if _passes_through(expression):
            return expression.copy([self.affine(argument) for argument in expression.args])
        if (matrix := _matrix_of(expression)) is not False:
            return self._square(expression.args[0], matrix, expression.shape)
        if isinstance(expression, cp.huber) and expression.args[0].is_real():
            # huber(a) is the least u² + 2M|a − u|.
            u, a = cp.Variable(expression.shape), expression.args[0]
            rest = self._epigraph(cp.abs((a if a.is_affine() else self._epigraph(a)) - u))
            return self._square(u, None, u.shape) + 2 * expression.M * rest
        return self._epigraph(expression)

    def _epigraph(self, term: Any) -> Any:
        """By the rules of DCP, the whole only gets worse as this variable leaves the term."""
        t = cp.Variable(term.shape)
        self.constraints.append(term <= t if term.is_convex() else term >= t)
        self.epigraph_count += 1
        return t

    def _square(self, argument: Any, matrix: Any, shape: tuple[int, ...]) -> Any:
        width = sum(variable.size for variable in argument.variables())
        if not argument.is_affine():
            argument = self._epigraph(argument)
        elif width >= max(LIFT_FROM_VARIABLES, LIFT_FROM_RATIO * argument.size):
            rows = cp.Variable(argument.shape)
            self.constraints.append(rows == argument)
            argument = rows
        self.squares.append(Square(cp.Variable(shape), argument, matrix))
        return self.squares[-1].placeholder


def has_square(expression: Any) -> bool:
    """Whether `Terms.affine` would find a quadratic term."""
    if expression.is_affine():
        return False
    if _passes_through(expression):
        return any(has_square(argument) for argument in expression.args)
    return isinstance(expression, cp.huber) or _matrix_of(expression) is not False


def _passes_through(expression: Any) -> bool:
    """CVXPY writes cumsum with equations, which a placeholder must not enter."""
    return isinstance(expression, AffAtom) and not isinstance(expression, cp.cumsum)


def _matrix_of(atom: Any) -> Any:
    """The matrix of a `Square`, or False if the atom is none."""
    if not isinstance(atom, cp.atoms.atom.Atom) or any(a.is_complex() for a in atom.args):
        return False
    if isinstance(atom, Power):
        return None if atom.p.value == 2 else False
    if isinstance(atom, QuadForm) and atom.args[0].is_affine():
        matrix = atom.args[1].value
        return matrix if scipy.sparse.issparse(matrix) else np.atleast_2d(matrix)
    if isinstance(atom, cp.quad_over_lin) and atom.size == 1 and atom.args[1].is_constant():
        divisor = np.asarray(atom.args[1].value).item()
        if divisor > 0:
            return 1 / divisor
    return False
