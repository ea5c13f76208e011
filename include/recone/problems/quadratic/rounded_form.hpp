// Matrices that are semidefinite but for the rounding of their entries.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/form_factors.hpp"

namespace recone::detail {

/// M + share · diag(sizes) is positive semidefinite, where `sizes` stands for the norm of M.
template <Floating Scalar>
struct Repair {
  Scalar share;
  Vector<Scalar> sizes;
};

/// The least multiple of the identity in the given units, to a factor of 2, if its share of the
/// matrix is at most `limit`.
template <Floating Scalar>
std::optional<Repair<Scalar>> least_repair(const SparseMatrix<Scalar>& M,
                                           const Vector<Scalar>& units, Scalar limit,
                                           Checkpoint checkpoint) {
  const Vector<Scalar> row_sums = times_each(absolute_product(M, units), units);
  const Scalar norm = max_norm(row_sums);
  std::vector<Index> variables;
  Vector<Scalar> sizes = filled<Scalar>(units.size(), 0);
  for (Index j = 0; j < units.size(); ++j) {
    if (M.col(j).nonZeros() == 0) continue;
    variables.push_back(j);
    sizes[j] = norm / (units[j] * units[j]);
  }
  SparseForm<Scalar> form(M, std::move(variables), times(units, 1 / std::sqrt(norm)), checkpoint);
  if (form.count_below(-limit) > 0) return std::nullopt;
  Scalar enough = limit;
  for (Scalar too_little = common_tolerance::rounding / 10; enough > 2 * too_little;) {
    const Scalar middle = std::sqrt(enough * too_little);
    (form.count_below(-middle) == 0 ? enough : too_little) = middle;
  }
  return Repair<Scalar>{enough, std::move(sizes)};
}

/// Unset if M is truly indefinite. Rounding to decimal places errs evenly in the user's units, and
/// rounding to significant digits errs evenly in the model's `units`. The smaller repair counts.
template <Floating Scalar>
std::optional<Repair<Scalar>> find_repair(const SparseMatrix<Scalar>& M,
                                          const Vector<Scalar>& units, Checkpoint checkpoint) {
  using model_tolerance::indefiniteness;
  const auto as_given =
      least_repair<Scalar>(M, filled<Scalar>(units.size(), 1), indefiniteness, checkpoint);
  if (!as_given) return std::nullopt;
  // A saddle among variables in small units is no rounding, however large the other entries are.
  const auto balanced = least_repair<Scalar>(M, units, std::sqrt(indefiniteness), checkpoint);
  if (!balanced) return std::nullopt;
  const auto trace = [&](const Repair<Scalar>& repair) {
    return repair.share * dot(times_each(units, units), repair.sizes);
  };
  return trace(*as_given) < trace(*balanced) ? as_given : balanced;
}

/// The relative size of the eigenvalues that count as zero. The most negative one shows the size of
/// the rounding only roughly.
template <Floating Scalar>
Scalar noise_of(const Repair<Scalar>& repair) {
  return std::min<Scalar>(common_tolerance::close_call * repair.share,
                          std::max<Scalar>(repair.share, model_tolerance::indefiniteness));
}

}  // namespace recone::detail
