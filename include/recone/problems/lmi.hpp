// A linear matrix inequality, and the checks on its matrices.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/core/tolerances.hpp"

namespace recone {

/// The linear matrix inequality Σ xᵢF[i] + G ⪯ 0. Both triangles are stored.
template <Floating Scalar>
struct Lmi {
  std::vector<SparseMatrix<Scalar>> F{};
  SparseMatrix<Scalar> G{};
};

namespace detail {

/// Throws unless `matrix` is a finite symmetric matrix of the given order.
template <Floating Scalar>
void require_lmi_matrix(const std::string& name, const SparseMatrix<Scalar>& matrix, Index order) {
  require_size(name, "rows", matrix.rows(), order);
  require_size(name, "columns", matrix.cols(), order);
  require_finite(name, matrix);
  Scalar largest = 0;
  for_each_entry(matrix, [&](Index, Index, Scalar v) { largest = std::max(largest, std::abs(v)); });
  for_each_entry(matrix, [&](Index i, Index j, Scalar value) {
    if (std::abs(value - matrix.coeff(j, i)) <= convex_tolerance::symmetry * largest) return;
    const std::string row = std::to_string(i);
    const std::string column = std::to_string(j);
    throw InvalidArgument(name, "is not symmetric: entries (" + row + ", " + column + ") and (" +
                                    column + ", " + row + ") differ");
  });
}

}  // namespace detail
}  // namespace recone
