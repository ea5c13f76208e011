"""Checked copies of what a user passes. Each error starts with the name of the argument."""

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
MatrixLike: TypeAlias = Any  # an array, a SciPy sparse matrix or a list of rows

LARGEST_SIZE = 2**31 - 1  # Eigen's sparse matrices count with an int


class Entries(NamedTuple):
    """A sparse matrix as the extension module takes it. Entries at the same place add up."""

    rows: int
    columns: int
    i: NDArray[np.int64]
    j: NDArray[np.int64]
    values: Array


def no_entries(rows: int, columns: int) -> Entries:
    return Entries(rows, columns, np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


def floats(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value.toarray() if scipy.sparse.issparse(value) else value)
        if array.dtype.kind in "biufO":
            return np.array(array, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name}: must hold real numbers, in rows of equal length")


def require_finite(name: str, array: Array) -> None:
    if not np.isfinite(array).all():
        raise ValueError(f"{name}: has an entry that is not a finite number")


def require_size(name: str, what: str, actual: int, expected: int | None) -> None:
    if expected is not None and actual != expected:
        raise ValueError(f"{name}: has {actual} {what}, expected {expected}")


def number(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) and getattr(value, "shape", None) != ():
        raise ValueError(f"{name}: must be a number, not {type(value).__name__}")
    result = float(floats(name, value))
    if math.isnan(result):
        raise ValueError(f"{name}: must not be NaN")
    return result


def integer(name: str, value: Any, least: int, most: int = LARGEST_SIZE) -> int:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise ValueError(f"{name}: must be an integer from {least} to {most}")
    return int(value)


def vector(name: str, value: Any, size: int | None, infinity: float | None = None) -> Array:
    """One number stands for all `size` entries. Only this `infinity` is allowed."""
    if value is None:
        raise ValueError(f"{name}: is missing")
    array = floats(name, value)
    if array.ndim == 0:
        array = np.full(1 if size is None else size, array)
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim != 1:
        raise ValueError(f"{name}: must be a vector, but has the shape {array.shape}")
    require_size(name, "entries", len(array), size)
    require_finite(name, array if infinity is None else array[array != infinity])
    return array


def bound(name: str, value: Any, size: int, infinity: float) -> Array:
    """None, for the whole or for an entry, means no bound."""
    if isinstance(value, list | tuple):
        value = [infinity if end is None else end for end in value]
    return vector(name, infinity if value is None else value, size, infinity)


def dense(name: str, value: Any, columns: int | None) -> Array:
    if value is None:
        raise ValueError(f"{name}: is missing")
    array = floats(name, value)
    if array.shape == (0,):
        array = array.reshape(0, columns or 0)
    if array.ndim != 2:
        raise ValueError(f"{name}: must be a matrix, but has the shape {array.shape}")
    require_size(name, "columns", array.shape[1], columns)
    require_finite(name, array)
    return array


def matrix(name: str, value: Any, rows: int | None, columns: int | None) -> Entries:
    if isinstance(value, Mapping):
        keys(name, value, ("rows", "cols", "entries"))
        shape = [integer(f"{name}.{key}", value[key], 0) for key in ("rows", "cols")]
        i, j, values = dense(f"{name}.entries", value["entries"], 3).T
        if (i % 1).any() or (j % 1).any():
            raise ValueError(f"{name}.entries: has an index that is not an integer")
        if len(set(zip(i, j, strict=True))) < len(values):
            raise ValueError(f"{name}.entries: lists a position twice")
    elif scipy.sparse.issparse(value) and value.ndim == 2:
        listed = value.tocoo()
        shape, i, j, values = listed.shape, listed.row, listed.col, listed.data
    else:
        array = dense(name, value, columns)
        shape, (i, j) = list(array.shape), np.nonzero(array)
        values = array[i, j]
    require_size(name, "rows", shape[0], rows)
    require_size(name, "columns", shape[1], columns)
    if max(shape) > LARGEST_SIZE:
        raise ValueError(f"{name}: has more than {LARGEST_SIZE} rows or columns")
    values = vector(name, values, None)
    for index, size in zip((i, j), shape, strict=True):
        if len(index) != len(values) or (len(index) and not 0 <= index.min() <= index.max() < size):
            raise ValueError(f"{name}: has an entry outside its shape")
    return Entries(int(shape[0]), int(shape[1]), i.astype(np.int64), j.astype(np.int64), values)


def items(name: str, value: Any) -> list[Any]:
    """None is an empty list."""
    if value is None:
        return []
    if not isinstance(value, str | bytes | Mapping) and isinstance(value, Iterable):
        try:
            return list(value)
        except TypeError:
            pass
    raise ValueError(f"{name}: must be a list, not {type(value).__name__}")


def keys(name: str, value: Any, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> None:
    allowed = required + optional
    if not isinstance(value, Mapping):
        raise ValueError(f"{name}: must be a dict with the keys {', '.join(allowed)}")
    for key in value:
        if key not in allowed:
            raise ValueError(f"{name}: has the key {key!r}, expected {', '.join(allowed)}")
    for key in required:
        if value.get(key) is None:
            raise ValueError(f"{name}.{key}: is missing")


def names(name: str, value: Any, letter: str, count: int) -> tuple[str, ...]:
    """A missing or empty name is the letter with its number."""
    given = items(name, value)
    if not given:
        return tuple(f"{letter}{k + 1}" for k in range(count))
    require_size(name, "entries", len(given), count)
    if not all(isinstance(text, str) for text in given):
        raise ValueError(f"{name}: must hold strings")
    result = tuple(text or f"{letter}{k + 1}" for k, text in enumerate(given))
    if len(set(result)) < count:
        raise ValueError(f"{name}: must be distinct")
    return result


def ordering(cone: Any, c: Any, q: int) -> dict[str, Any]:
    """The keys that describe an ordering cone to the extension module."""
    data = {"objective_count": q, "c": None if c is None else vector("c", c, q)}
    if cone is None:
        return data
    keys("cone", cone, (), ("generators", "dual_generators", "second_order"))
    if len(cone) != 1:
        raise ValueError("cone: needs exactly one of generators, dual_generators and second_order")
    ((kind, value),) = cone.items()
    if kind != "second_order":
        rows = dense(f"cone.{kind}", value, q)
        return data | {kind: rows[rows.any(axis=1)]}
    keys("cone.second_order", value, ("axis", "half_angle"))
    return data | {
        "axis": vector("cone.second_order.axis", value["axis"], q),
        "half_angle": number("cone.second_order.half_angle", value["half_angle"]),
    }
