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

/// `on_pair` gets the place of each entry in the compressed `matrix`, and that of its mirror image
/// or else −1, once the two have been compared.
template <Number Scalar, std::invocable<int, int> OnPair>
Asymmetry<Scalar> asymmetry_of(const SparseMatrix<Scalar>& matrix, OnPair on_pair) {
  Asymmetry<Scalar> worst;
  if (matrix.nonZeros() == 0) return worst;
  // The rows of each column are asked for in increasing order, so one pass finds all mirror images.
  const int *const starts = matrix.outerIndexPtr(), *const rows = matrix.innerIndexPtr();
  const Scalar* const values = matrix.valuePtr();
  std::vector<int> next(starts, starts + matrix.cols());
  Scalar largest = 0;
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int own = starts[j]; own < starts[j + 1]; ++own) {
      const int i = rows[own];
      int& at = next[i];
      while (at < starts[i + 1] && rows[at] < j) ++at;
      const bool is_stored = at < starts[i + 1] && rows[at] == j;
      const Scalar difference =
          magnitude<Scalar>(is_stored ? values[own] - values[at] : values[own]);
      if (difference > worst.size) worst = {difference, i, j};
      largest = std::max(largest, magnitude(values[own]));
      on_pair(own, is_stored ? at : -1);
    }
  }
  if (largest > 0) worst.size /= largest;
  return worst;
}

template <Number Scalar>
Asymmetry<Scalar> asymmetry_of(const SparseMatrix<Scalar>& matrix) {
  return asymmetry_of(matrix, [](int /*own*/, int /*mirror*/) {});
}

/// Whether an asymmetry is more than a product in double precision could have caused.
template <Floating Scalar>
bool is_beyond_arithmetic(Scalar asymmetry) {
  return asymmetry > 100 * common_tolerance::rounding;
}

/// Whether one side of the diagonal holds no entry, and the other does.
template <Number Scalar>
bool is_one_triangle(const SparseMatrix<Scalar>& matrix) {
  bool above = false;
  bool below = false;
  for_each_entry(matrix, [&](Index i, Index j, const Scalar& value) {
    if (value != 0 && i != j) (i < j ? above : below) = true;
  });
  return above != below;
}

/// The largest entry off the diagonal, relative to the geometric mean of the diagonal entries in
/// its row and column. Unlike `asymmetry_of`, this does not depend on the units of the variables.
template <Floating Scalar>
Asymmetry<Scalar> largest_coupling(const SparseMatrix<Scalar>& matrix) {
  Asymmetry<Scalar> largest;
  const auto root = [&](Index k) { return std::sqrt(std::abs(matrix.coeff(k, k))); };
  for_each_entry(matrix, [&](Index i, Index j, const Scalar& value) {
    const Scalar unit = i == j ? 0 : root(i) * root(j);
    if (unit > 0 && std::abs(value) > largest.size * unit) largest = {std::abs(value) / unit, i, j};
  });
  return largest;
}

/// Throws unless the square, compressed `matrix` equals its transpose up to rounding. A missing
/// triangle does not pass for rounding just because another variable has much larger entries.
template <Number Scalar>
void require_symmetric(std::string_view argument, const SparseMatrix<Scalar>& matrix) {
  const Scalar tolerance = unless_exact<Scalar>(model_tolerance::asymmetry);
  Asymmetry<Scalar> asymmetry = asymmetry_of(matrix);
  if (asymmetry.size == 0) return;
  const bool one_triangle = is_one_triangle(matrix);
  if constexpr (Floating<Scalar>) {
    if (one_triangle && asymmetry.size <= tolerance && is_beyond_arithmetic(asymmetry.size)) {
      asymmetry = largest_coupling(matrix);
    }
  }
  if (asymmetry.size <= tolerance) return;
  const std::string row = std::to_string(asymmetry.row);
  const std::string column = std::to_string(asymmetry.column);
  throw InvalidArgument(
      argument, "is not symmetric: entry (" + row + ", " + column + ") differs from entry (" +
                    column + ", " + row + ")" +
                    (one_triangle ? ", and only one triangle seems to be given" : "") +
                    "; give both triangles, or the mean of the matrix and its transpose");
}

/// Takes the mean with the transpose, and warns if the asymmetry is more than double precision
/// explains.
template <Number Scalar>
void symmetrize(const std::string& name, SparseMatrix<Scalar>& matrix,
                std::vector<std::string>& warnings) {
  if constexpr (Floating<Scalar>) {
    bool keeps_pattern = true;
    const auto average = [&, values = matrix.valuePtr()](int own, int mirror) {
      if (mirror >= 0 && values[own] != values[mirror])
        values[own] = values[mirror] = (values[own] + values[mirror]) / 2;
      keeps_pattern = keeps_pattern && mirror >= 0 && values[own] != 0;
    };
    const Scalar size = asymmetry_of(matrix, average).size;
    if (size == 0) return;
    if (!keeps_pattern) matrix = to_sparse<Scalar>((matrix + transposed(matrix)) / 2);
    const std::string warning =
        name + " is symmetric only up to rounding; the mean of it and its transpose is used";
    const bool is_new = warnings.empty() || warnings.back() != warning;
    if (is_beyond_arithmetic(size) && is_new) warnings.push_back(warning);
  }
}

}  // namespace recone::detail
