// Symmetric matrices as vectors: the lower triangle by columns, with off-diagonal entries times
// √2, so that svec(A)ᵀsvec(B) = tr(AB).
#pragma once

#include <algorithm>
#include <numbers>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// The length of svec for a matrix of order k.
constexpr Index svec_size(Index k) { return k * (k + 1) / 2; }

/// Where entry (i, j), or equally (j, i), of a matrix of order k lies.
constexpr Index svec_index(Index k, Index i, Index j) {
  const Index column = std::min(i, j);
  return column * k - svec_size(column) + std::max(i, j);
}

/// The factor by which svec multiplies entry (i, j).
template <Floating Scalar>
constexpr Scalar svec_weight(Index i, Index j) {
  return i == j ? Scalar(1) : std::numbers::sqrt2_v<Scalar>;
}

/// Reads the lower triangle only.
template <EigenMatrix Source>
Vector<typename Source::Scalar> svec(const Source& symmetric) {
  using Scalar = typename Source::Scalar;
  const Matrix<Scalar>& matrix = symmetric;
  const Index k = matrix.rows();
  Vector<Scalar> packed(svec_size(k));
  for (Index j = 0, next = 0; j < k; ++j) {
    for (Index i = j; i < k; ++i) packed[next++] = svec_weight<Scalar>(i, j) * matrix(i, j);
  }
  return packed;
}

/// The symmetric matrix of order k whose svec is `packed`, a vector or a segment of one.
template <EigenMatrix Source>
Matrix<typename Source::Scalar> smat(const Source& packed, Index k) {
  using Scalar = typename Source::Scalar;
  Matrix<Scalar> matrix(k, k);
  for (Index j = 0, next = 0; j < k; ++j) {
    for (Index i = j; i < k; ++i) {
      matrix(i, j) = matrix(j, i) = packed[next++] / svec_weight<Scalar>(i, j);
    }
  }
  return matrix;
}

}  // namespace recone::detail
