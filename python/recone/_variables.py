"""The way back from a problem's variables to those of a CVXPY model."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ._arrays import Array


def key_of(variable: Any) -> tuple[int, str, tuple[int, ...]]:
    """What tells a CVXPY variable from others, also after pickling."""
    return variable.id, variable.name(), variable.shape


@dataclass(frozen=True)
class VariableMap:
    """The entries of the model's variables are `matrix @ x + constants`. It holds no CVXPY object.

    A variable has one slice of those rows, or two if it is complex, in column-major order.
    """

    matrix: Any
    constants: Array
    rows: dict[tuple[int, str, tuple[int, ...]], list[slice]]


def values_at(variables: VariableMap | None, variable: Any, minimizers: Array) -> NDArray[Any]:
    """The variable at each row of `minimizers`."""
    if variables is None:
        raise ValueError("variable: the problem did not come from from_cvxpy; use its minimizers")
    is_leaf = all(hasattr(variable, member) for member in ("id", "name", "shape"))
    if not is_leaf or key_of(variable) not in variables.rows:
        raise ValueError("variable: is not a variable of the CVXPY model")
    parts = [
        variables.matrix[rows] @ minimizers.T + variables.constants[rows, None]
        for rows in variables.rows[key_of(variable)]
    ]
    entries: NDArray[Any] = parts[0] if len(parts) == 1 else parts[0] + 1j * parts[1]
    return entries.T.reshape((len(minimizers), *variable.shape), order="F")
