// The same functions and constraints with more variables, which come last and occur nowhere.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/model/model.hpp"

namespace recone::detail {

/// The matrix, padded with zeros.
template <Number Scalar>
SparseMatrix<Scalar> enlarged(const SparseMatrix<Scalar>& matrix, Index rows, Index columns) {
  SparseBuilder<Scalar> larger(rows, columns);
  larger.add_block(0, 0, matrix);
  return larger.build();
}

template <Number Scalar>
Quadratic<Scalar> widened(const Quadratic<Scalar>& f, Index n) {
  Quadratic<Scalar> wider{enlarged(f.Q, n, n), filled<Scalar>(n, 0), f.r};
  std::copy_n(f.c.data(), f.c.size(), wider.c.data());
  return wider;
}

template <Number Scalar>
Constraints<Scalar> widened(Constraints<Scalar> set, Index n) {
  std::vector<Interval<Scalar>> bounds = set.linear.bounds();
  bounds.resize(n);
  set.linear = {enlarged(set.linear.matrix(), set.linear.row_count(), n), set.linear.rows(),
                std::move(bounds)};
  for (Quadratic<Scalar>& h : set.quadratic) h = widened(h, n);
  for (Lmi<Scalar>& lmi : set.lmis)
    lmi.F.resize(n, SparseMatrix<Scalar>(lmi.G.rows(), lmi.G.rows()));
  set.conic.F = enlarged(set.conic.F, set.conic.F.rows(), n);
  return set;
}

}  // namespace recone::detail
