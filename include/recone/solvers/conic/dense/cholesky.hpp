// Triangular factors L of positive definite matrices, and solves with LLᵀ.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// Factors columns `first` to `end` − 1, from which those before `first` have been removed.
template <Floating Scalar>
bool factor_slab(Matrix<Scalar>& matrix, Index first, Index end, const Scalar* floors) {
  const Index rows = matrix.rows();
  for (Index j = first; j < end; ++j) {
    const Index panel = j - j % tile_order;
    if (j == panel && j > first) {
      const Scalar* done = &matrix(j, first);
      multiply_panel<Write::subtract, Scalar>(done, {done, rows, 1}, rows - j, j - first, rows,
                                              &matrix(j, j));
    }
    for (Index l = panel; l < j; ++l)
      add_multiple(-matrix(j, l), &matrix(panel, l), &matrix(panel, j), rows - panel);
    const bool is_kept = matrix(j, j) > (floors == nullptr ? 0 : floors[j]);
    if (!is_kept && floors == nullptr) return false;
    const Scalar inverse = is_kept ? 1 / std::sqrt(matrix(j, j)) : 0;
    for (Index i = panel; i < j; ++i) matrix(i, j) = 0;
    for (Index i = panel; i < rows; i += tile_order) Lanes<Scalar>::Map(&matrix(i, j)) *= inverse;
  }
  return true;
}

/// Overwrites the lower triangle of a padded matrix of order k with L. Returns false if the matrix
/// is not positive definite. With `floors`, a column whose pivot is not above its floor is left out
/// instead, and is zero in L.
template <Floating Scalar>
bool factor_cholesky(Matrix<Scalar>& matrix, Index k, Checkpoint checkpoint,
                     const Scalar* floors = nullptr) {
  const Index rows = matrix.rows();
  for (Index first = 0; first < k; first += slab_width) {
    checkpoint(matrix.size());
    const Index end = std::min(first + slab_width, k);
    if (!factor_slab(matrix, first, end, floors)) return false;
    if (end < k)
      update_lower<Write::subtract>(&matrix(end, first), rows - end, slab_width, rows,
                                    &matrix(end, end));
  }
  return true;
}

/// Overwrites x with (LLᵀ)⁻¹x.
template <Floating Scalar>
void solve_cholesky(const Matrix<Scalar>& factor, Vector<Scalar>& x) {
  const Index k = x.size();
  for (Index j = 0; j < k; ++j) {
    x[j] /= factor(j, j);
    add_multiple(-x[j], &factor(j, j) + 1, &x[j] + 1, k - j - 1);
  }
  for (Index j = k - 1; j >= 0; --j) {
    x[j] = (x[j] - dot(&factor(j, j) + 1, &x[j] + 1, k - j - 1)) / factor(j, j);
  }
}

/// The L with LLᵀ = MᵀM, by Gram–Schmidt on the columns of M, which is overwritten. This does not
/// square the condition number. A column j that lies within `negligible` of the span of those
/// before it is dependent: it gets L(j, j) = 0.
template <Floating Scalar>
void factor_gram(Matrix<Scalar>& columns, Scalar negligible, Matrix<Scalar>& factor,
                 Checkpoint checkpoint) {
  const Index rows = columns.rows();
  const auto column = [&](Index j) { return columns.data() + j * rows; };
  factor.setZero();
  for (Index i = 0; i < columns.cols(); ++i) {
    checkpoint(i * rows);
    for (Index j = 0; j < i; ++j) {
      if (factor(j, j) == 0) continue;
      factor(i, j) = dot(column(j), column(i), rows) / factor(j, j);
      add_multiple(-factor(i, j) / factor(j, j), column(j), column(i), rows);
    }
    const Scalar length = std::sqrt(dot(column(i), column(i), rows));
    if (length > negligible) factor(i, i) = length;
  }
}

}  // namespace recone::detail::conic
