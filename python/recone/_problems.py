"""The four problem classes, whose arguments are the keys of the JSON format."""

import gzip
import io
import os
import re
import warnings
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypedDict, Unpack

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays as check
from . import _native
from ._arrays import Entries, MatrixLike
from ._variables import VariableMap

Dicts = Sequence[Mapping[str, Any]]

# The limits of the library's readers.
MOST_OBJECTIVES = 256
MOST_VARIABLES = 10_000_000
LARGEST_FILE = 512 << 20


class Common(TypedDict, total=False):
    """The arguments of every problem class. See `Problem`."""

    A: MatrixLike
    b: ArrayLike | None
    Aeq: MatrixLike
    beq: ArrayLike | None
    lower: ArrayLike | Sequence[float | None] | None
    upper: ArrayLike | Sequence[float | None] | None
    offset: ArrayLike | None
    sense: str | Sequence[str]
    cone: Mapping[str, Any] | None
    c: ArrayLike | None
    objective_names: Sequence[str] | None
    variable_names: Sequence[str] | None


class Problem:
    """What `LVP`, `QVP`, `SDVP` and `CVP` share. A problem copies its data and does not change.

    A matrix is an array, a SciPy sparse matrix or a list of rows. One number can stand for a
    vector of equal entries. Every class takes these keywords:

        A, b, Aeq, beq: Ax ≤ b and Aeq x = beq.
        lower, upper: Bounds, with None or ∓inf for none. Variables are free by default.
        offset: A constant that is added to the objective vector.
        sense: "min" (the default), "max", or a list with one for each objective.
        cone: The ordering cone, by default the orthant: {"generators": rows},
            {"dual_generators": rows} or {"second_order": {"axis": a, "half_angle": radians}}.
        c: A point inside that cone. It is the direction in which ε is measured.
        objective_names, variable_names: Distinct strings, by default y1… and x1….
    """

    _kind: ClassVar[str]
    objective_names: tuple[str, ...]
    variable_names: tuple[str, ...]
    senses: tuple[str, ...]
    _native: _native.Problem
    # The checked arguments, or the contents, name and `relax` of a file. A pickle holds these.
    _source: dict[str, Any] | tuple[bytes, str, bool]
    # From CVXPY: the model's variables, and the objectives that an epigraph variable stands for.
    _variables: VariableMap | None = None
    _epigraphs: frozenset[int] = frozenset()

    @property
    def objective_count(self) -> int:
        """The number of objectives."""
        return len(self.objective_names)

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return len(self.variable_names)

    def __repr__(self) -> str:
        sizes = f"objectives {self.objective_count}, variables {self.variable_count}"
        return f"<recone.{type(self).__name__}: {sizes}>"

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(self._source, dict):
            self._native = _native.build_problem(self._kind, self._source)
        else:
            self._native = _parse(*self._source)[0]

    def _build(self, objectives: Any, common: Common, **constraints: Any) -> None:
        for key in common.keys() - Common.__annotations__.keys():
            raise ValueError(f"{key}: is not an argument of {type(self).__name__}")
        f, q, n = _objectives(objectives, is_linear=self._kind in ("lvp", "sdvp"))
        sense = common.get("sense", "min")
        senses = [sense] * q if isinstance(sense, str) else check.items("sense", sense)
        check.require_size("sense", "entries", len(senses), q)
        if not all(isinstance(word, str) and word in ("min", "max") for word in senses):
            raise ValueError('sense: must be "min", "max" or a list of those')
        offset = common.get("offset")
        self._source = {
            "objectives": f,
            "senses": senses,
            "offset": check.vector("offset", 0 if offset is None else offset, q),
            "lower": check.bound("lower", common.get("lower"), n, -np.inf),
            "upper": check.bound("upper", common.get("upper"), n, np.inf),
            **check.ordering(common.get("cone"), common.get("c"), q),
            **_rows(common, "A", "b", n),
            **_rows(common, "Aeq", "beq", n),
        }
        for key, value in constraints.items():
            self._source[key] = _CONSTRAINT_READERS[key](value, n)
        self.senses = tuple(senses)
        self.objective_names = check.names("objective_names", common.get("objective_names"), "y", q)
        self.variable_names = check.names("variable_names", common.get("variable_names"), "x", n)
        self._native = _native.build_problem(self._kind, self._source)


class LVP(Problem):
    """A linear vector program. `objectives` has one row for each. See `Problem` for the rest."""

    _kind = "lvp"

    def __init__(self, objectives: MatrixLike, **common: Unpack[Common]) -> None:
        self._build(objectives, common, lmis=None)  # a circular order makes it an SDVP


class QVP(Problem):
    """A convex quadratic vector program. See `Problem` for the common arguments.

    Args:
        objectives: A list of {"P": matrix, "d": vector} for xᵀPx + dᵀx. Either may be left out.
        quadratic_constraints: A list of {"Q": matrix, "c": vector, "r": number} for
            xᵀQx + cᵀx + r ≤ 0.
    """

    _kind = "qvp"

    def __init__(
        self,
        objectives: Dicts,
        *,
        quadratic_constraints: Dicts | None = None,
        **common: Unpack[Common],
    ) -> None:
        self._build(objectives, common, quadratic_constraints=quadratic_constraints)


class SDVP(Problem):
    """A semidefinite vector program. See `Problem` for the common arguments.

    Args:
        objectives: A matrix with one row for each objective.
        lmis: A list of {"F": [F₁, …, Fₙ], "G": G} for Σ xᵢFᵢ + G ⪯ 0. "F" may also be one sparse
            matrix, whose row i holds the entries of Fᵢ.
    """

    _kind = "sdvp"

    def __init__(
        self, objectives: MatrixLike, *, lmis: Dicts | None = None, **common: Unpack[Common]
    ) -> None:
        self._build(objectives, common, lmis=lmis)


class CVP(Problem):
    """A convex vector program with conic constraints. See `Problem` for the common arguments.

    Args:
        objectives, quadratic_constraints: As for a `QVP`.
        lmis: As for an `SDVP`.
        conic_constraints: {"F": matrix, "g": vector, "cones": [...]}. Consecutive pieces of Fx + g
            lie in the cones {"kind": "second_order", "size": k}, {"kind": "exponential"} and
            {"kind": "power", "alpha": α}.
    """

    _kind = "cvp"

    def __init__(
        self,
        objectives: Dicts,
        *,
        quadratic_constraints: Dicts | None = None,
        lmis: Dicts | None = None,
        conic_constraints: Mapping[str, Any] | None = None,
        **common: Unpack[Common],
    ) -> None:
        self._build(
            objectives,
            common,
            quadratic_constraints=quadratic_constraints,
            lmis=lmis,
            conic_constraints=conic_constraints,
        )


def read(path: str | os.PathLike[str], *, relax: bool = False) -> Problem:
    """Reads a .vlp, .json, .mof.json, .mop, .mps, .lp, .dat-s or .ine file, which may be gzipped.

    A .ine file gives an `LVP` for `project`, whose objectives are the coordinates that it keeps.
    `relax` reads integer variables as continuous ones instead of refusing them. A broken file
    raises `ValueError`, and what its author may not have meant gives a `UserWarning`.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path: must be a string or a path, not {type(path).__name__}")
    contents = Path(path).read_bytes()
    if contents.startswith(b"\x1f\x8b"):
        contents = _unpacked(path, contents)
    name = re.sub(r"\.gz\Z", "", os.fspath(path), flags=re.IGNORECASE)
    source = contents, name, bool(relax)
    native, kind, n, senses, objectives, variables, doubts = _parse(*source)
    problem = Problem.__new__(next(cls for cls in (LVP, QVP, SDVP, CVP) if cls._kind == kind))
    problem._native, problem._source, problem.senses = native, source, tuple(senses)
    problem.objective_names = _numbered(objectives, "y", len(senses))
    problem.variable_names = _numbered(variables, "x", n)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return problem


def _unpacked(path: str | os.PathLike[str], packed: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(packed)) as stream:
            contents = stream.read(LARGEST_FILE + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path}: cannot be unpacked: {error}") from None
    if len(contents) > LARGEST_FILE:
        raise ValueError(f"{path}: is larger than {LARGEST_FILE >> 20} MiB when unpacked")
    return contents


def _parse(contents: bytes, name: str, relax: bool) -> "_native._File":
    if name.lower().endswith(".ine"):
        return _native.parse_ine(contents, os.fsencode(name))
    return _native.parse(contents, os.fsencode(name), relax)


def _numbered(given: list[str], letter: str, count: int) -> tuple[str, ...]:
    return tuple(name or f"{letter}{k + 1}" for k, name in enumerate(given or [""] * count))


def _objectives(value: Any, is_linear: bool) -> tuple[Any, int, int]:
    """The objectives, their number and the number of variables."""
    f: Any
    if is_linear:
        f = check.matrix("objectives", value, None, None)
        q, n = f.rows, f.columns
    else:
        f, n = [], None
        for k, given in enumerate(check.items("objectives", value)):
            name = f"objectives[{k}]"
            check.keys(name, given, (), ("P", "d"))
            P, d = given.get("P"), given.get("d")
            if P is not None:
                P = check.matrix(f"{name}.P", P, n, n)
                check.require_size(f"{name}.P", "columns", P.columns, P.rows)
                n, d = P.rows, 0 if d is None else d
            d = check.vector(f"{name}.d", d, n)
            n = len(d)
            f.append((check.no_entries(n, n) if P is None else P, d))
        q = len(f)
    check.integer("objectives: their number", q, 1, MOST_OBJECTIVES)
    return f, q, check.integer("objectives: the number of variables", n, 1, MOST_VARIABLES)


def _rows(common: Mapping[str, Any], left: str, right: str, n: int) -> dict[str, Any]:
    if common.get(left) is None and common.get(right) is None:
        return {left: check.no_entries(0, n), right: np.empty(0)}
    A = check.matrix(left, common.get(left), None, n)
    b = check.vector(right, common.get(right), A.rows, np.inf if right == "b" else None)
    return {left: A, right: b}


def _quadratic_constraints(value: Any, n: int) -> list[tuple[Entries, check.Array, float]]:
    constraints = []
    for k, given in enumerate(check.items("quadratic_constraints", value)):
        name = f"quadratic_constraints[{k}]"
        check.keys(name, given, ("Q", "r"), ("c",))
        Q = check.matrix(f"{name}.Q", given["Q"], n, n)
        c = check.vector(f"{name}.c", given.get("c", 0), n)
        constraints.append((Q, c, check.number(f"{name}.r", given["r"])))
    return constraints


def _lmis(value: Any, n: int) -> list[tuple[Entries, Entries]]:
    lmis = []
    for k, given in enumerate(check.items("lmis", value)):
        name = f"lmis[{k}]"
        check.keys(name, given, ("F", "G"))
        G = check.matrix(f"{name}.G", given["G"], None, None)
        order = check.integer(f"{name}.G: the number of rows", G.rows, 1)
        if scipy.sparse.issparse(given["F"]):
            lmis.append((check.matrix(f"{name}.F", given["F"], n, order**2), G))
            continue
        matrices = check.items(f"{name}.F", given["F"])
        check.require_size(f"{name}.F", "matrices", len(matrices), n)
        F = [check.matrix(f"{name}.F[{i}]", M, order, order) for i, M in enumerate(matrices)]
        variables = np.repeat(np.arange(n, dtype=np.int64), [len(M.values) for M in F])
        places = np.concatenate([M.i * order + M.j for M in F])
        values = np.concatenate([M.values for M in F])
        lmis.append((Entries(n, order**2, variables, places, values), G))
    return lmis


def _conic_constraints(value: Any, n: int) -> list[tuple[Entries, check.Array, list[Any]]]:
    if value is None:
        return []
    check.keys("conic_constraints", value, ("F", "g", "cones"))
    F = check.matrix("conic_constraints.F", value["F"], None, n)
    cones = check.items("conic_constraints.cones", value["cones"])
    cones = [_cone(f"conic_constraints.cones[{k}]", cone) for k, cone in enumerate(cones)]
    return [(F, check.vector("conic_constraints.g", value["g"], F.rows), cones)]


def _cone(name: str, cone: Any) -> tuple[int, int, float]:
    """The members of a ConeType."""
    match cone:
        case {"kind": "second_order", "size": size} if len(cone) == 2:
            return 0, check.integer(f"{name}.size", size, 1), 0.0
        case {"kind": "exponential"} if len(cone) == 1:
            return 1, 3, 0.0
        case {"kind": "power", "alpha": alpha} if len(cone) == 2:
            return 2, 3, check.number(f"{name}.alpha", alpha)
    raise ValueError(
        f"{name}: needs the kind second_order with a size, exponential, or power with an alpha"
    )


_CONSTRAINT_READERS = {
    "quadratic_constraints": _quadratic_constraints,
    "lmis": _lmis,
    "conic_constraints": _conic_constraints,
}
