// Matrices that should be symmetric. Rounding is mended, and anything more is refused.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"

namespace recone::detail {

/// The largest difference between mirrored entries, relative to the largest entry.
template <Number Scalar>
struct Asymmetry {
  Scalar size = 0;
  Index row = 0, column = 0;
};

template <Number Scalar>
Asymmetry<Scalar> asymmetry_of(const SparseMatrix<Scalar>& matrix) {
  Asymmetry<Scalar> worst;
  if (matrix.nonZeros() == 0) return worst;
  // The rows of each column are asked for in increasing order, so one pass finds all mirror images.
  const int* const starts = matrix.outerIndexPtr();
  std::vector<int> next(starts, starts + matrix.cols());
  Scalar largest = 0;
  for_each_entry(matrix, [&](Index i, Index j, const Scalar& value) {
    int& at = next[i];
    while (at < starts[i + 1] && matrix.innerIndexPtr()[at] < j) ++at;
    const bool is_stored = at < starts[i + 1] && matrix.innerIndexPtr()[at] == j;
    const Scalar difference = magnitude<Scalar>(is_stored ? value - matrix.valuePtr()[at] : value);
    if (difference > worst.size) worst = {difference, i, j};
    largest = std::max(largest, magnitude(value));
  });
  if (largest > 0) worst.size /= largest;
  return worst;
}

/// Throws unless the square, compressed `matrix` equals its transpose up to rounding.
template <Number Scalar>
void require_symmetric(std::string_view argument, const SparseMatrix<Scalar>& matrix) {
  const Asymmetry<Scalar> asymmetry = asymmetry_of(matrix);
  if (asymmetry.size <= unless_exact<Scalar>(model_tolerance::asymmetry)) return;
  const std::string row = std::to_string(asymmetry.row);
  const std::string column = std::to_string(asymmetry.column);
  throw InvalidArgument(argument, "is not symmetric: entry (" + row + ", " + column +
                                      ") differs from entry (" + column + ", " + row +
                                      "); give both triangles, or the mean of the matrix and its "
                                      "transpose");
}

/// Warns unless a product in double precision could have caused the asymmetry.
template <Number Scalar>
void symmetrize(const std::string& name, SparseMatrix<Scalar>& matrix,
                std::vector<std::string>& warnings) {
  if constexpr (Floating<Scalar>) {
    const Scalar size = asymmetry_of(matrix).size;
    if (size == 0) return;
    matrix = to_sparse<Scalar>((matrix + transposed(matrix)) / 2);
    const std::string warning =
        name + " is symmetric only up to rounding; the mean of it and its transpose is used";
    const bool is_new = warnings.empty() || warnings.back() != warning;
    if (size > 100 * common_tolerance::rounding && is_new) warnings.push_back(warning);
  }
}

}  // namespace recone::detail
