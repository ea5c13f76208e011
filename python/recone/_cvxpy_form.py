"""CVXPY's conic form of some constraints, with affine expressions in terms of its variables."""

from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from ._arrays import Array
from ._cvxpy_terms import Square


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
        A, b, c = scipy.sparse.csc_array(data["A"]), data["b"], data["c"]
        A.eliminate_zeros()
        marked = np.flatnonzero(c)
        marked = marked[np.argsort(c[marked])]
        marker_rows, signs = A.indices[A.indptr[marked]], A.data[A.indptr[marked]]
        A = A.tocsr()
        entries = A[marker_rows]
        entries.data /= -np.repeat(signs, np.diff(entries.indptr))
        self.constants: Array = b[marker_rows] / signs

        # The placeholders follow the expressions, and each of their entries is one column.
        first, count = len(expressions), len(squares)
        is_kept = np.ones(len(c), dtype=bool)
        is_kept[marked] = False
        held = entries.indices[entries.indptr[ends[first]] : entries.indptr[ends[first + count]]]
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
            if square.matrix is None:
                diagonal = np.arange(rows.stop - rows.start)
                parts = diagonal, diagonal, np.ones(len(diagonal)), diagonal
            else:
                M = square.matrix.tocoo()
                parts = M.row, M.col, M.data, np.zeros(M.nnz, dtype=int)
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
        M = scipy.sparse.csr_array((values[used], (i[used], j[used])), shape=(size, size))
        a, transposed = self.constants, self.linear.T
        P = transposed @ (M @ self.linear)
        return (P + P.T) / 2, d + transposed @ (M @ a + a @ M), r + float(a @ (M @ a))

    def linear_constraints(self) -> dict[str, Any]:
        """An inequality with one variable becomes a bound."""
        start, stop = self._equations, self._equations + self._dims.nonneg
        A, b = self._A[start:stop], self._b[start:stop]
        is_bound = np.diff(A.indptr) == 1
        places = A.indptr[:-1][is_bound]
        columns, factors = A.indices[places], A.data[places]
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
            F = self._A[position.ravel()].multiply(scale.reshape(-1, 1))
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


def _dense_row(matrix: Any, row: int) -> Array:
    """Of a CSR matrix, without the cost of SciPy's indexing."""
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    dense = np.zeros(matrix.shape[1])
    dense[matrix.indices[entries]] = matrix.data[entries]
    return dense
