// How far a dense symmetric matrix is from being positive semidefinite.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "recone/core/checkpoint.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// matrix = Σ llᵀ + R, by Cholesky's method with diagonal pivoting.
template <Floating Real>
struct SquareRoot {
  /// The l whose pivots are above the threshold.
  VectorList<Real> columns{};
  /// The largest entry of R, at the stage where that is least: a bound on the distance from the
  /// positive semidefinite cone.
  Real remainder = std::numeric_limits<Real>::infinity();
};

template <Floating Real>
SquareRoot<Real> square_root(Matrix<Real> R, Checkpoint checkpoint, double threshold = 0) {
  SquareRoot<Real> root;
  const Index order = R.rows();
  for (Index stage = 0;; ++stage) {
    checkpoint(R.size());
    Real largest = 0;
    Index pivot = 0;
    for (Index j = 0; j < order; ++j) {
      if (R(j, j) > R(pivot, pivot)) pivot = j;
      for (Index i = j; i < order; ++i) largest = std::max(largest, std::abs(R(i, j)));
    }
    root.remainder = std::min(root.remainder, largest);
    if (stage == order || !(R(pivot, pivot) > threshold)) return root;
    const Vector<Real> l = times<Real>(R.col(pivot), 1 / std::sqrt(R(pivot, pivot)));
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order && l[j] != 0; ++i) R(i, j) -= l[i] * l[j];
    }
    for (Index i = 0; i < order; ++i) R(i, pivot) = R(pivot, i) = 0;
    root.columns.push_back(l);
  }
}

}  // namespace recone::detail
