"""Problems from CVXPY models. CVXPY is imported only when one is converted."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays as check
from . import _native
from ._problems import CVP, LVP, QVP, SDVP, Problem
from ._variables import VariableMap, key_of


def from_cvxpy(
    objectives: Sequence[Any],
    constraints: Sequence[Any] = (),
    cone: Mapping[str, Any] | None = None,
    *,
    c: ArrayLike | None = None,
    objective_names: Sequence[str] | None = None,
) -> Problem:
    """The narrowest of `LVP`, `QVP`, `SDVP` and `CVP` that holds a CVXPY model.

    Quadratic terms stay quadratic, and parameters are taken at their present values. The result of
    `solve` gives the model's variables by `values`.

    Args:
        objectives: A list of `cvxpy.Minimize` and `cvxpy.Maximize`.
        constraints: A list of CVXPY constraints.
        cone, c, objective_names: As for a `Problem`. The cone must contain the axis of each
            objective that is neither affine nor quadratic.
    """
    import cvxpy as cp

    from ._cvxpy_form import ConicForm
    from ._cvxpy_terms import Terms, has_square

    objectives = check.items("objectives", objectives)
    constraints = check.items("constraints", constraints)
    variables = _checked_variables(objectives, constraints)
    q = len(objectives)

    terms, functions, epigraphs = Terms(), [], set()
    for i, objective in enumerate(objectives):
        before = terms.epigraph_count
        functions.append(terms.affine(objective.expr))
        if terms.epigraph_count > before:
            epigraphs.add(i)
    order = check.ordering(cone, c, q)
    _require_axes(epigraphs, order)
    conic = []
    for constraint in constraints:
        if isinstance(constraint, cp.constraints.Inequality) and has_square(constraint.expr):
            functions.append(terms.affine(constraint.expr))
        else:
            conic.append(constraint)

    parts = [[cp.real(v), cp.imag(v)] if v.is_complex() else [v] for v in variables]
    followed = [part for pair in parts for part in pair]
    form = ConicForm(followed + functions, terms.squares, conic + terms.constraints)
    first, last = form.rows[len(followed)].start, form.rows[len(followed + functions) - 1].stop
    found = [form.quadratic(row) for row in range(first, last)]

    problem = _narrowest(
        [{"P": P, "d": d} for P, d, _ in found[:q]],
        [
            {
                "Q": {"rows": form.n, "cols": form.n, "entries": []} if Q is None else Q,
                "c": d,
                "r": r,
            }
            for Q, d, r in found[q:]
        ],
        form.lmis(),
        form.conic_constraints(),
        is_circular="axis" in order,
        offset=[r for _, _, r in found[:q]],
        sense=["max" if isinstance(f, cp.Maximize) else "min" for f in objectives],
        cone=cone,
        c=c,
        objective_names=objective_names,
        **form.linear_constraints(),
    )
    slices = iter(form.rows)
    rows = {
        key_of(v): [next(slices) for _ in pair] for v, pair in zip(variables, parts, strict=True)
    }
    problem._variables = VariableMap(form.linear[:first], form.constants[:first], rows)
    problem._epigraphs = frozenset(epigraphs)
    return problem


def _checked_variables(objectives: list[Any], constraints: list[Any]) -> list[Any]:
    """The model's variables. Raises an error that names what cannot be converted."""
    import cvxpy as cp

    variables = {}
    for argument, parts, kinds, noun in (
        ("objectives", objectives, (cp.Minimize, cp.Maximize), "cvxpy.Minimize or cvxpy.Maximize"),
        ("constraints", constraints, (cp.Constraint,), "CVXPY constraint"),
    ):
        for k, part in enumerate(parts):
            name = f"{argument}[{k}]"
            if not isinstance(part, kinds):
                raise ValueError(f"{name}: must be a {noun}, not {type(part).__name__}")
            if isinstance(part, cp.FiniteSet):
                raise ValueError(f"{name}: a FiniteSet is not convex")
            for parameter in part.parameters():
                if parameter.value is None:
                    raise ValueError(f"{name}: the parameter {parameter.name()} has no value")
            if not part.is_dcp():
                raise ValueError(f"{name}: does not follow the rules of DCP: {part!s:.200}")
            for variable in part.variables():
                for kind in "integer", "boolean":
                    if variable.attributes[kind] is not False:
                        raise ValueError(
                            f"{name}: the variable {variable.name()} is {kind}, and recone "
                            "solves only continuous problems"
                        )
                variables[variable.id] = variable
    if not objectives or not variables:
        raise ValueError("objectives: there must be at least one objective and one variable")
    return list(variables.values())


def _require_axes(epigraphs: set[int], order: dict[str, Any]) -> None:
    """An epigraph variable adds its objective's axis to the image, so the order must hold that."""
    for i in sorted(epigraphs):
        if not _native.order_contains(order, np.eye(order["objective_count"])[i]):
            raise ValueError(
                f"cone: does not contain the axis of objectives[{i}], which is neither affine nor "
                "quadratic; an epigraph variable for it would change the frontier"
            )


def _narrowest(
    objectives: list[dict[str, Any]],
    quadratic: list[dict[str, Any]],
    lmis: list[dict[str, Any]],
    conic: dict[str, Any] | None,
    is_circular: bool,
    **common: Any,
) -> Problem:
    if conic is None and not quadratic and all(f["P"] is None for f in objectives):
        slopes = np.array([f["d"] for f in objectives])
        return SDVP(slopes, lmis=lmis, **common) if lmis else LVP(slopes, **common)
    if conic is None and not lmis and not is_circular:
        return QVP(objectives, quadratic_constraints=quadratic, **common)
    return CVP(
        objectives, quadratic_constraints=quadratic, lmis=lmis, conic_constraints=conic, **common
    )
