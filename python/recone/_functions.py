"""solve, recession_cone, choose, project and verify."""

import json
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays as check
from . import _native
from ._custom import CustomProblem
from ._executor import Dispatcher, Model
from ._problems import Problem
from ._results import (
    Choice,
    Cone,
    ConeResult,
    Enclosure,
    Projection,
    Report,
    Solution,
    Verification,
)
from ._run import Fields, Options, Run

Bounds = Mapping[str, float] | Mapping[int, float] | None
Result = TypeVar("Result", bound=Report)


def solve(
    problem: Problem | CustomProblem,
    *,
    at_least: Bounds = None,
    at_most: Bounds = None,
    executor: Executor | None = None,
    workers: int | None = None,
    batch: int | None = None,
    **options: Unpack[Options],
) -> Solution:
    """The frontier and the recession cone: a finite (ε, δ)-solution. See `Options` for the rest.

    It releases the GIL. Ctrl-C raises `Interrupted`, which holds the partial result.

    Args:
        at_least, at_most: Bounds on objectives, by their names or their numbers from 0.
        executor: Runs the weighted sums of the frontier, as Dask's `client.get_executor()` does.
        workers: How many tasks to keep on the executor. By default, as many as it has threads.
        batch: The most weighted sums in one task: by default 16, or 1 for a `CustomProblem`.
    """
    run = Run(options)
    make = partial(_result, Solution, problem)
    if executor is None and (workers is not None or batch is not None):
        raise ValueError("executor: is needed for workers and batch")
    if isinstance(problem, CustomProblem):
        if at_least or at_most:
            raise ValueError("at_least, at_most: cannot be imposed on a CustomProblem")
        custom = _native.build_custom(problem._source)
        if executor is None:
            oracle = problem._answer
            return run(_native.Run.custom, custom, oracle, True, make=make, in_background=False)
        with Dispatcher(run, Model(problem), executor, workers, batch) as remote:
            return run(_native.Run.custom, custom, remote.answer, True, make=make)
    native = _native_of(problem)
    if bounds := _bounds(problem, at_least, at_most):
        native = native.within(bounds)
    if executor is None:
        return run(_native.Run.solve, native, make=make)
    model = Model(problem, bounds, epsilon=run.options["epsilon"])
    with Dispatcher(run, model, executor, workers, batch) as remote:
        return run(_native.Run.solve_through, native, remote.prepare, remote.answer, make=make)


def recession_cone(problem: Problem | CustomProblem, **options: Unpack[Options]) -> ConeResult:
    """The recession cone of the upper image, and the weights whose weighted sum is bounded."""
    run = Run(options)
    make = partial(_result, ConeResult, problem)
    if isinstance(problem, CustomProblem):
        custom, oracle = _native.build_custom(problem._source), problem._answer
        return run(_native.Run.custom, custom, oracle, False, make=make, in_background=False)
    return run(_native.Run.recession_cone, _native_of(problem), make=make)


def choose(
    problem: Problem,
    *,
    order: Sequence[str | int] | None = None,
    weights: ArrayLike | None = None,
    target: ArrayLike | None = None,
    at_least: Bounds = None,
    at_most: Bounds = None,
    **options: Unpack[Options],
) -> Choice:
    """One efficient point, without the frontier. Give one of `order`, `weights` and `target`.

    Args:
        order: Objectives, each of which is optimized without worsening those before it.
        weights: Of a weighted sum. A positive weight favours its objective, whichever its sense.
        target: Minimizes the largest miss of these values, relative to each objective's range.
        at_least, at_most: Bounds on objectives, by their names or their numbers from 0.
    """
    native, q = _native_of(problem), problem.objective_count
    return Run(options)(
        _native.Run.choose,
        native,
        [_objective("order", key, problem) for key in check.items("order", order)],
        np.empty(0) if weights is None else check.vector("weights", weights, q),
        np.empty(0) if target is None else check.vector("target", target, q),
        _bounds(problem, at_least, at_most),
        make=partial(_result, Choice, problem),
    )


def project(problem: Problem, **options: Unpack[Options]) -> Projection:
    """The polyhedron {objectives @ x + offset : x is feasible} of an `LVP`, without any order."""

    def make(fields: Fields) -> Projection:
        offset = fields.pop("offset")
        fields["points"] += offset
        for rows in fields["facets"], fields["equations"]:
            rows[:, -1] += rows[:, :-1] @ offset
        return Projection(**fields)

    native = _native_of(problem)
    if problem._epigraphs:
        raise ValueError("problem: must have affine objectives")
    return Run(options)(_native.Run.project, native, make=make)


def verify(problem: Problem, result: ConeResult) -> Verification:
    """Checks a result that was computed with `certificates=True`, without solving anything."""
    native = _native_of(problem)
    if not isinstance(result, ConeResult):
        raise ValueError("result: must come from solve or recession_cone")
    if result._record is None:
        raise ValueError(f"result: has no certificate ({result.message or 'none was asked for'})")
    # What is checked are the fields as the user sees them now.
    record = json.loads(result._record)
    for key in "status", "bounded", "self_bounded", "exact", "delta":
        record[key] = getattr(result, key)
    record["c"] = result.c.tolist()
    for key in "recession_cone", "weights":
        for side, cone in getattr(result, key)._asdict().items():
            record[key][side] = {"rays": cone.rays.tolist(), "lines": cone.lines.tolist()}
    if isinstance(result, Solution):
        image = record["upper_image"]
        for key in "points", "rays", "lines":
            image[key] = getattr(result, key).tolist()
        check.require_size("result.facets", "rows", len(result.facets), len(image["facets"]))
        for facet, row in zip(image["facets"], result.facets.tolist(), strict=True):
            facet.update(normal=row[:-1], offset=row[-1])
        for key in "minimizers", "minimizer_weights", "directions":
            record[key] = getattr(result, key).tolist()
        record["epsilon"] = result.epsilon if np.isfinite(result.epsilon) else None
    return Verification(**native.verify(json.dumps(record)))


def _native_of(problem: object) -> _native.Problem:
    if not isinstance(problem, Problem):
        raise ValueError(f"problem: must be an LVP, QVP, SDVP or CVP, not {type(problem).__name__}")
    return problem._native


def _objective(name: str, key: Any, problem: Problem) -> int:
    if not isinstance(key, str):
        return check.integer(name, key, 0, problem.objective_count - 1)
    if key not in problem.objective_names:
        raise ValueError(f"{name}: {key!r} is none of {', '.join(problem.objective_names)}")
    return problem.objective_names.index(key)


def _bounds(problem: Problem, at_least: Bounds, at_most: Bounds) -> "_native._Bounds":
    bounds = []
    for name, given, better in ("at_least", at_least, "min"), ("at_most", at_most, "max"):
        if given is not None and not isinstance(given, Mapping):
            raise ValueError(f"{name}: must be a dict from objectives to numbers")
        for key, value in (given or {}).items():
            i, end = _objective(name, key, problem), check.number(name, value)
            if i in problem._epigraphs and problem.senses[i] == better:
                raise ValueError(
                    f"{name}: this bound on {problem.objective_names[i]} is not convex"
                )
            bounds.append((i, end, None) if name == "at_least" else (i, None, end))
    return bounds


def _result(kind: type[Result], problem: Problem | CustomProblem, fields: Fields) -> Result:
    for key in "recession_cone", "weights":
        if fields.get(key) is not None:
            fields[key] = Enclosure(*(Cone(*cone) for cone in fields[key]))
    if isinstance(problem, Problem):
        fields.update(variable_names=problem.variable_names, senses=problem.senses)
        fields["_variables"] = problem._variables
    else:
        n = fields["minimizers"].shape[1] if "minimizers" in fields else 0
        fields.update(variable_names=check.names("", None, "x", n), _variables=None)
        fields["senses"] = ("min",) * problem.objective_count
    return kind(objective_names=problem.objective_names, **fields)
