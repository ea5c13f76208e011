"""Problems whose weighted sums a Python function solves."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays as check
from . import _native
from ._arrays import Array
from ._problems import MOST_OBJECTIVES

if TYPE_CHECKING:
    from ._native import _Answer

OUTCOMES = ("optimal", "unbounded", "infeasible", "stopped", "failed")  # as in the C++ Outcome


def no_answer(outcome: str) -> "_Answer":
    return OUTCOMES.index(outcome), np.empty(0), np.empty(0), None


class WeightedSum(NamedTuple):
    """A feasible `x` that minimizes w @ f, and its `value` f(x).

    If x is not an exact minimizer, give a `lower_bound` on the infimum. The gap is counted in ε.
    """

    x: ArrayLike
    value: ArrayLike
    lower_bound: float | None = None


class CustomProblem:
    """A convex vector problem to minimize, whose weighted sums your own solver solves.

    Args:
        weighted_sum: Takes a weight w and returns a `WeightedSum`, a pair (x, f(x)), or one of the
            strings "unbounded", "infeasible" and "failed". w = 0 asks for any feasible point.
        objective_count: The number of objectives.
        weight_set: Rows that generate the closure of W, the weights with a bounded sum. It may be
            left out if the problem is bounded.
        cone, c, objective_names: As for a `Problem`. The cone must be polyhedral.
    """

    def __init__(
        self,
        weighted_sum: Callable[[Array], WeightedSum | tuple[ArrayLike, ArrayLike] | str],
        objective_count: int,
        *,
        weight_set: ArrayLike | None = None,
        cone: Mapping[str, Any] | None = None,
        c: ArrayLike | None = None,
        objective_names: Sequence[str] | None = None,
    ) -> None:
        if not callable(weighted_sum):
            raise ValueError("weighted_sum: must be a function")
        q = check.integer("objective_count", objective_count, 1, MOST_OBJECTIVES)
        self.weighted_sum = weighted_sum
        self.objective_count = q
        self.objective_names = check.names("objective_names", objective_names, "y", q)
        self._source = check.ordering(cone, c, q)
        if "axis" in self._source:
            raise ValueError("cone: must be polyhedral for a CustomProblem")
        self._source["weight_set"] = (
            None if weight_set is None else check.dense("weight_set", weight_set, q)
        )
        _native.build_custom(self._source)  # checks the cones

    def __repr__(self) -> str:
        return f"<recone.CustomProblem: objectives {self.objective_count}>"

    def _answer(self, w: Array, _tie: Array) -> "_Answer":
        found: Any = self.weighted_sum(w.copy())
        if isinstance(found, str) and found in ("unbounded", "infeasible", "failed"):
            if found == "unbounded" and self._source["weight_set"] is None:
                raise ValueError(f"weight_set: is needed, since the sum for w = {w} is unbounded")
            return no_answer(found)
        if not isinstance(found, tuple) or len(found) not in (2, 3):
            raise ValueError(
                'weighted_sum: must return (x, value), a WeightedSum, "unbounded", "infeasible" '
                f'or "failed", not {found!r:.60}'
            )
        x, value, bound = WeightedSum(*found)
        name = "weighted_sum(w).value"
        return (
            OUTCOMES.index("optimal"),
            check.floats("weighted_sum(w).x", x).ravel(),
            check.vector(name, check.floats(name, value).ravel(), len(w)),
            None if bound is None else check.number("weighted_sum(w).lower_bound", bound),
        )
