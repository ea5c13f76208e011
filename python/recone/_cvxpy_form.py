"""A CVXPY model as the data of a problem: quadratic functions, linear rows, LMIs and cones."""

from typing import Any

import numpy as np
import scipy.sparse

from ._arrays import Array
from ._cvxpy_rows import MOST_DENSE, entries_of, rows_of
from ._cvxpy_terms import Square


class ConicForm:
    """`rows[k]` is the slice of `linear`, `constants` and the squares for expression k."""

    def __init__(self, expressions: list[Any], squares: list[Square], constraints: list[Any]):
        followed = expressions + [s.placeholder for s in squares] + [s.argument for s in squares]
        ends = np.cumsum([0] + [expression.size for expression in followed]).tolist()
        self.rows = [slice(a, b) for a, b in zip(ends, ends[1:], strict=False)]
        linear, self.constants, A, self._b, self._dims = rows_of(followed, constraints)

        # The placeholders follow the expressions, and each of their entries is one column.
        first, count = len(expressions), len(squares)
        _, held, _ = entries_of(linear[ends[first] : ends[first + count]])
        kept = np.delete(np.arange(linear.shape[1]), held)
        self.n = len(kept)
        self.linear, self._held, self._A = linear[:, kept], linear[:, held], A[:, kept]
        self._set_squares(squares, self.rows[first + count :])

    def _set_squares(self, squares: list[Square], arguments: list[slice]) -> None:
        """Entry k of `_middle`, in the rows of `linear`, belongs to placeholder `_owners[k]`."""
        i, j, values, owners = [], [], [], []
        owner = 0
        for square, rows in zip(squares, arguments, strict=True):
            diagonal = np.arange(rows.stop - rows.start)
            if square.matrix is None:
                parts = diagonal, diagonal, np.ones(len(diagonal)), diagonal
            elif np.isscalar(square.matrix):
                parts = diagonal, diagonal, np.full(len(diagonal), square.matrix), 0 * diagonal
            else:
                listed = entries_of(square.matrix)
                parts = *listed, np.zeros(len(listed[0]), dtype=int)
            i.append(rows.start + parts[0])
            j.append(rows.start + parts[1])
            values.append(parts[2])
            owners.append(owner + parts[3])
            owner += square.placeholder.size
        if squares:
            self._middle = np.concatenate(i), np.concatenate(j), np.concatenate(values)
            self._owners = np.concatenate(owners)

    def quadratic(self, row: int) -> tuple[Any, Array, float]:
        """Entry `row` of the expressions as xᵀPx + dᵀx + r. P is None if it has no squares."""
        d, r = _dense_row(self.linear, row), float(self.constants[row])
        factors = _dense_row(self._held, row)
        if not factors.any():
            return None, d, r
        i, j, values = self._middle
        values = values * factors[self._owners]
        used = np.flatnonzero(values)
        size = len(self.constants)
        M: Any
        if isinstance(self.linear, np.ndarray) and size <= MOST_DENSE:
            M = np.zeros((size, size))
            M[i, j] = values
        else:
            M = scipy.sparse.csr_array((values[used], (i[used], j[used])), shape=(size, size))
        a, transposed = self.constants, self.linear.T
        P = transposed @ (M @ self.linear)
        return (P + P.T) / 2, d + transposed @ (M @ a + a @ M), r + float(a @ (M @ a))

    def linear_constraints(self) -> dict[str, Any]:
        """An inequality with one variable becomes a bound."""
        start, stop = self._dims.zero, self._dims.zero + self._dims.nonneg
        A, b = self._A[start:stop], self._b[start:stop]
        i, j, values = entries_of(A)
        is_bound = np.bincount(i, minlength=len(b)) == 1
        columns, factors = j[is_bound[i]], values[is_bound[i]]
        ends = b[is_bound] / factors
        lower, upper = np.full(self.n, -np.inf), np.full(self.n, np.inf)
        np.maximum.at(lower, columns[factors < 0], ends[factors < 0])
        np.minimum.at(upper, columns[factors > 0], ends[factors > 0])
        data = {"lower": lower, "upper": upper}
        if not is_bound.all():
            data.update(A=A[np.flatnonzero(~is_bound)], b=b[~is_bound])
        if start > 0:
            data.update(Aeq=self._A[:start], beq=self._b[:start])
        return data

    def _lmi_rows(self) -> range:
        start = self._dims.zero + self._dims.nonneg + sum(self._dims.soc)
        return range(start, start + sum(k * (k + 1) // 2 for k in self._dims.psd))

    def lmis(self) -> list[dict[str, Any]]:
        """The form has each lower triangle by columns, times √2 off the diagonal."""
        lmis, start = [], self._lmi_rows().start
        for order in self._dims.psd:
            i, j = np.triu_indices(order)
            position = np.empty((order, order), dtype=int)
            position[i, j] = position[j, i] = start + np.arange(len(i))
            scale = np.where(np.eye(order, dtype=bool), 1, np.sqrt(0.5))
            F = scipy.sparse.coo_array(self._A[position.ravel()] * scale.reshape(-1, 1))
            lmis.append({"F": F.T, "G": -self._b[position] * scale})
            start += len(i)
        return lmis

    def conic_constraints(self) -> dict[str, Any] | None:
        dims, lmis = self._dims, self._lmi_rows()
        cones: list[dict[str, Any]] = [{"kind": "second_order", "size": k} for k in dims.soc]
        cones += [{"kind": "exponential"}] * dims.exp
        cones += [{"kind": "power", "alpha": alpha} for alpha in dims.p3d]
        if not cones:
            return None
        rows = np.r_[dims.zero + dims.nonneg : lmis.start, lmis.stop : len(self._b)]
        return {"F": -self._A[rows], "g": self._b[rows], "cones": cones}


def _dense_row(matrix: Any, row: int) -> Any:
    return matrix[row] if isinstance(matrix, np.ndarray) else matrix[[row]].toarray()[0]
