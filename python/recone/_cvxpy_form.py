"""CVXPY's conic form of some constraints, with affine expressions in terms of its variables."""

from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from ._arrays import Array
from ._cvxpy_terms import Square

# Up to so many rows and columns, dense arithmetic is faster than setting up sparse matrices.
MOST_DENSE = 200


class ConicForm:
    """CVXPY's reductions replace variables and add others. To follow an expression through them,
    its entries are set equal to those of a marker variable t. The objective Σ k·tₖ then shows the
    column of each entry, and the only row with that column is the entry in the new variables.

    `rows[k]` is the slice of `linear`, `constants` and the squares for expression k.
    """

    def __init__(self, expressions: list[Any], squares: list[Square], constraints: list[Any]):
        followed = expressions + [s.placeholder for s in squares] + [s.argument for s in squares]
        ends = np.cumsum([0] + [expression.size for expression in followed]).tolist()
        self.rows = [slice(a, b) for a, b in zip(ends, ends[1:], strict=False)]
        t = cp.Variable(ends[-1])
        marker = t == cp.hstack([cp.vec(e, order="F") if e.ndim > 1 else e for e in followed])
        scalar = cp.Problem(cp.Minimize(np.arange(1.0, t.size + 1) @ t), [marker, *constraints])
        data = scalar.get_problem_data(cp.SCS, ignore_dpp=True)[0]

        # The form is b − Ax ∈ K.
        A, b, c = data["A"], data["b"], data["c"]
        self._is_small = max(A.shape) <= MOST_DENSE
        A = A.toarray() if self._is_small else scipy.sparse.csr_array(A)
        marked = np.flatnonzero(c)
        marked = marked[np.argsort(c[marked])]
        _, marker_rows, signs = _entries(A[:, marked].T)
        entries = A[marker_rows] * (-1 / signs[:, None])
        entries = entries if self._is_small else entries.tocsr()
        self.constants: Array = b[marker_rows] / signs

        # The placeholders follow the expressions, and each of their entries is one column.
        first, count = len(expressions), len(squares)
        is_kept = np.ones(len(c), dtype=bool)
        is_kept[marked] = False
        _, held, _ = _entries(entries[ends[first] : ends[first + count]])
        held = held[is_kept[held]]
        is_kept[held] = False
        kept = np.flatnonzero(is_kept)
        self.n = len(kept)
        self.linear = entries[:, kept]
        self._held = entries[:, held]
        self._set_squares(squares, self.rows[first + count :])

        others = np.ones(len(b), dtype=bool)
        others[marker_rows] = False
        self._A, self._b = A[np.flatnonzero(others)][:, kept], b[others]
        self._dims = data["dims"]
        self._equations = self._dims.zero - t.size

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
                listed = _entries(square.matrix)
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
        if self._is_small:
            M = np.zeros((size, size))
            M[i, j] = values
        else:
            M = scipy.sparse.csr_array((values[used], (i[used], j[used])), shape=(size, size))
        a, transposed = self.constants, self.linear.T
        P = transposed @ (M @ self.linear)
        return (P + P.T) / 2, d + transposed @ (M @ a + a @ M), r + float(a @ (M @ a))

    def linear_constraints(self) -> dict[str, Any]:
        """An inequality with one variable becomes a bound."""
        start, stop = self._equations, self._equations + self._dims.nonneg
        A, b = self._A[start:stop], self._b[start:stop]
        i, j, values = _entries(A)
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
        start = self._equations + self._dims.nonneg + sum(self._dims.soc)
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
        rows = np.r_[self._equations + dims.nonneg : lmis.start, lmis.stop : len(self._b)]
        return {"F": -self._A[rows], "g": self._b[rows], "cones": cones}


def _entries(matrix: Any) -> tuple[Any, Any, Array]:
    """The rows, columns and values of the nonzero entries, row by row."""
    if isinstance(matrix, np.ndarray):
        i, j = np.nonzero(matrix)
        return i, j, matrix[i, j]
    listed = matrix.tocsr().tocoo()
    is_nonzero = listed.data != 0
    return listed.row[is_nonzero], listed.col[is_nonzero], listed.data[is_nonzero]


def _dense_row(matrix: Any, row: int) -> Any:
    return matrix[row] if isinstance(matrix, np.ndarray) else matrix[[row]].toarray()[0]
