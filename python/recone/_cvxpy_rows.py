"""The coefficients of some affine CVXPY expressions, and of constraints in conic form."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
import scipy.sparse
from cvxpy.atoms.affine.add_expr import AddExpression
from cvxpy.atoms.affine.binary_operators import DivExpression, MulExpression
from cvxpy.atoms.affine.hstack import Hstack
from cvxpy.atoms.affine.index import index, special_index
from cvxpy.atoms.affine.promote import Promote
from cvxpy.atoms.affine.sum import Sum
from cvxpy.atoms.affine.transpose import transpose
from cvxpy.atoms.affine.unary_operators import NegExpression
from cvxpy.atoms.affine.vstack import Vstack
from cvxpy.atoms.affine.wraps import nonneg_wrap, nonpos_wrap
from cvxpy.reductions.eliminate_pwl.canonicalizers import CANON_METHODS as PIECEWISE_LINEAR

from ._arrays import Array

# Up to so many rows and columns, dense arithmetic is faster than setting up sparse matrices.
MOST_DENSE = 200
# Up to so many columns, evaluating each atom on each column is faster than CVXPY's reductions.
MOST_EVALUATED = 100

# Linear in all arguments together, and linear in the one argument that is not constant.
LINEAR = {AddExpression, NegExpression, Sum, Promote, index, special_index, Hstack, Vstack}
LINEAR |= {cp.reshape, transpose, nonneg_wrap, nonpos_wrap}
PRODUCTS = {MulExpression, cp.multiply, DivExpression}


class Cones(NamedTuple):
    """The rows of a conic form come in this order. The names are CVXPY's."""

    zero: int
    nonneg: int
    soc: Sequence[int] = ()
    psd: Sequence[int] = ()
    exp: int = 0
    p3d: Sequence[float] = ()


class Rows(NamedTuple):
    """The entries of the expressions are `linear @ x + constants`, and b − Ax lies in `cones`.

    The matrices are both arrays, or both sparse by rows.
    """

    linear: Any
    constants: Array
    A: Any
    b: Array
    cones: Cones


def rows_of(expressions: list[Any], constraints: list[Any]) -> Rows:
    try:
        return _Evaluation().rows(expressions, constraints)
    except _NeedsReductions:
        return _reduced(expressions, constraints)


def entries_of(matrix: Any) -> tuple[Any, Any, Array]:
    """The rows, columns and values of the nonzero entries, row by row."""
    if isinstance(matrix, np.ndarray):
        i, j = np.nonzero(matrix)
        return i, j, matrix[i, j]
    listed = matrix.tocsr().tocoo()
    is_nonzero = listed.data != 0
    return listed.row[is_nonzero], listed.col[is_nonzero], listed.data[is_nonzero]


def _reduced(expressions: list[Any], constraints: list[Any]) -> Rows:
    """CVXPY's reductions replace variables and add others. To follow an expression through them,
    its entries are set equal to those of a marker variable t. The objective Σ k·tₖ then shows the
    column of each entry, and the only row with that column is the entry in the new variables.
    """
    t = cp.Variable(sum(expression.size for expression in expressions))
    marker = t == cp.hstack([cp.vec(e, order="F") if e.ndim > 1 else e for e in expressions])
    scalar = cp.Problem(cp.Minimize(np.arange(1.0, t.size + 1) @ t), [marker, *constraints])
    data = scalar.get_problem_data(cp.SCS, ignore_dpp=True)[0]

    A, b, c, dims = data["A"], data["b"], data["c"], data["dims"]
    is_small = max(A.shape) <= MOST_DENSE
    A = A.toarray() if is_small else scipy.sparse.csr_array(A)
    marked = np.flatnonzero(c)
    _, marker_rows, signs = entries_of(A[:, marked[np.argsort(c[marked])]].T)
    A = A[:, np.flatnonzero(c == 0)]
    linear = A[marker_rows] * (-1 / signs[:, None])
    others = np.setdiff1d(np.arange(len(b)), marker_rows)
    cones = Cones(dims.zero - t.size, dims.nonneg, dims.soc, dims.psd, dims.exp, dims.p3d)
    constants = b[marker_rows] / signs
    return Rows(linear if is_small else linear.tocsr(), constants, A[others], b[others], cones)


class _NeedsReductions(Exception):
    """The model is not one for `_Evaluation`."""


# An affine expression: its coefficient for each column that occurs, and its constant.
Affine = dict[int, Array]
CONSTANT = -1


class _Evaluation:
    """CVXPY's reductions take several times as long as the whole frontier of a small model. If that
    is polyhedral and real, each atom is applied to the coefficients of its arguments instead."""

    def __init__(self) -> None:
        self._columns = 0
        self._variables: dict[int, Affine] = {}
        self._constraints: list[Any] = []

    def rows(self, expressions: list[Any], constraints: list[Any]) -> Rows:
        self._constraints += constraints
        followed = [self._affine(expression) for expression in expressions]
        equations: list[Affine] = []
        inequalities: list[Affine] = []
        for constraint in self._constraints:  # the list grows meanwhile
            kind = type(constraint)
            if kind not in (cp.constraints.Equality, cp.constraints.Inequality):
                raise _NeedsReductions
            listed = equations if kind is cp.constraints.Equality else inequalities
            listed.append(self._affine(constraint.expr))
        linear, constants = self._stacked(followed)
        A, offsets = self._stacked(equations + inequalities)
        zero = sum(equation[CONSTANT].size for equation in equations)
        return Rows(linear, constants, A, -offsets, Cones(zero, len(A) - zero))

    def _stacked(self, parts: list[Affine]) -> tuple[Array, Array]:
        matrix = np.zeros((sum(part[CONSTANT].size for part in parts), self._columns + 1))
        stop = 0
        for part in parts:
            start, stop = stop, stop + part[CONSTANT].size
            for column, values in part.items():
                matrix[start:stop, column] = values.ravel(order="F")
        return matrix[:, :CONSTANT], matrix[:, CONSTANT]

    def _affine(self, expression: Any) -> Affine:
        kind = type(expression)
        if not 0 < expression.size <= MOST_DENSE**2:
            raise _NeedsReductions
        if isinstance(expression, cp.Variable):
            return self._variables.get(expression.id) or self._add(expression)
        if expression.is_constant():
            return {CONSTANT: _value_of(expression)}
        if kind in PIECEWISE_LINEAR and all(argument.is_affine() for argument in expression.args):
            epigraph, constraints = PIECEWISE_LINEAR[kind](expression, expression.args)
            self._constraints += constraints
            return self._affine(epigraph)
        if kind not in LINEAR and kind not in PRODUCTS:
            raise _NeedsReductions
        arguments = [self._affine(argument) for argument in expression.args]
        # What an argument has in a column that it lacks: a factor stays, and a summand is zero.
        defaults = [
            affine[CONSTANT] if kind in PRODUCTS else np.zeros(argument.shape)
            for affine, argument in zip(arguments, expression.args, strict=True)
        ]
        pairs = list(zip(arguments, defaults, strict=True))
        return {
            column: np.reshape(
                expression.numeric([affine.get(column, default) for affine, default in pairs]),
                expression.shape,
            )
            for column in set().union(*arguments)
        }

    def _add(self, variable: Any) -> Affine:
        first, self._columns = self._columns, self._columns + variable.size
        attributes = {k for k, v in variable.attributes.items() if v is not None and v is not False}
        if self._columns > MOST_EVALUATED or attributes - {"nonneg"}:
            raise _NeedsReductions
        affine = {CONSTANT: np.zeros(variable.shape)}
        for column, unit in enumerate(np.eye(variable.size), first):
            affine[column] = unit.reshape(variable.shape, order="F")
        self._variables[variable.id] = affine
        if attributes:
            self._constraints.append(variable >= 0)
        return affine


def _value_of(constant: Any) -> Array:
    value = constant.value
    if scipy.sparse.issparse(value) or np.iscomplexobj(value) or not np.isfinite(value).all():
        raise _NeedsReductions
    return np.asarray(value, dtype=float).reshape(constant.shape)
