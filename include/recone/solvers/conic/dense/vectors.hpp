// Vector kernels on raw storage, without the set-up cost that dominates short vectors.
#pragma once

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// Four entries that the processor handles at once.
template <Floating Scalar>
using Lanes = Eigen::Array<Scalar, 4, 1>;

template <Floating Scalar>
[[gnu::flatten]] inline Scalar dot(const Scalar* a, const Scalar* b, Index count) {
  Scalar sum = 0;
  Index i = 0;
  if (count >= 4) {
    Lanes<Scalar> sums = Lanes<Scalar>::Zero();
    for (; i + 4 <= count; i += 4) sums += Lanes<Scalar>::Map(a + i) * Lanes<Scalar>::Map(b + i);
    sum = sums.sum();
  }
  for (; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

/// target += factor · source.
template <Floating Scalar>
[[gnu::flatten]] inline void add_multiple(Scalar factor, const Scalar* source, Scalar* target,
                                          Index count) {
  Index i = 0;
  for (; i + 4 <= count; i += 4) {
    Lanes<Scalar>::Map(target + i) += factor * Lanes<Scalar>::Map(source + i);
  }
  for (; i < count; ++i) target[i] += factor * source[i];
}

template <Floating Scalar>
Scalar dot(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  return dot(a.data(), b.data(), a.size());
}

template <Floating Scalar>
void add_multiple(Scalar factor, const Vector<Scalar>& source, Vector<Scalar>& target) {
  add_multiple(factor, source.data(), target.data(), source.size());
}

template <Floating Scalar>
void copy_column(const SparseMatrix<Scalar>& matrix, Index j, Vector<Scalar>& column) {
  column.setZero(matrix.rows());
  for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
    column[entry.row()] = entry.value();
  }
}

}  // namespace recone::detail
