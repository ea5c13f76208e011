// Polyhedral cones given with extra variables that a projection eliminates.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/solvers/lp/linear_image.hpp"

namespace recone {

/// The closed convex cones in R.
enum class Sign : std::uint8_t { zero, nonnegative, nonpositive, free };

/// The cone {w : (Ew + Fz)ᵢ ∈ rows[i] for some z with zⱼ ∈ lifted[j]}.
template <Number Scalar>
struct LiftedCone {
  SparseMatrix<Scalar> E{}, F{};
  std::vector<Sign> rows{}, lifted{};
};

namespace detail {

/// The dual cone.
constexpr Sign dual(Sign sign) {
  if (sign == Sign::zero) return Sign::free;
  return sign == Sign::free ? Sign::zero : sign;
}

/// The recession cone of an interval.
template <Number Scalar>
Sign recession_sign(const Interval<Scalar>& interval) {
  if (interval.lower) return interval.upper ? Sign::zero : Sign::nonnegative;
  return interval.upper ? Sign::nonpositive : Sign::free;
}

template <Number Scalar>
std::vector<Interval<Scalar>> as_intervals(const std::vector<Sign>& signs, bool dualize = false) {
  std::vector<Interval<Scalar>> intervals(signs.size());
  for (std::size_t i = 0; i < signs.size(); ++i) {
    const Sign sign = dualize ? dual(signs[i]) : signs[i];
    if (sign == Sign::zero || sign == Sign::nonnegative) intervals[i].lower = 0;
    if (sign == Sign::zero || sign == Sign::nonpositive) intervals[i].upper = 0;
  }
  return intervals;
}

template <Number Scalar>
void validate(const LiftedCone<Scalar>& cone) {
  require_size("F", "rows", cone.F.rows(), cone.E.rows());
  require_size("rows", "entries", std::ssize(cone.rows), cone.E.rows());
  require_size("lifted", "entries", std::ssize(cone.lifted), cone.F.cols());
  require_finite("E", cone.E);
  require_finite("F", cone.F);
}

/// The cone itself, as the image of all feasible (w, z).
template <Number Scalar>
LinearImage<Scalar> as_image(const LiftedCone<Scalar>& cone) {
  const Index q = cone.E.cols();
  SparseBuilder<Scalar> both(cone.E.rows(), q + cone.F.cols());
  both.add_block(0, 0, cone.E);
  both.add_block(0, q, cone.F);
  SparseBuilder<Scalar> map(q, q + cone.F.cols());
  for (Index i = 0; i < q; ++i) map.add(i, i, 1);
  std::vector<Interval<Scalar>> bounds = as_intervals<Scalar>(cone.lifted);
  bounds.insert(bounds.begin(), q, Interval<Scalar>{});
  return {map.build(), {both.build(), as_intervals<Scalar>(cone.rows), std::move(bounds)}};
}

/// By Farkas' lemma the dual cone is {Eᵀx : xᵢ ∈ rows[i]⁺, −(Fᵀx)ⱼ ∈ lifted[j]⁺}.
template <Number Scalar>
LinearImage<Scalar> dual_as_image(const LiftedCone<Scalar>& cone) {
  return {transposed(cone.E),
          {transposed(cone.F, -1), as_intervals<Scalar>(cone.lifted, true),
           as_intervals<Scalar>(cone.rows, true)}};
}

/// The dual of (the recession cone of `image`) + cone(`directions`): all w with wᵀd ≥ 0 for each
/// direction and Mᵀw − Aᵀy ∈ (recession cone of the bounds)⁺ for multipliers y of the right signs.
template <Number Scalar>
LiftedCone<Scalar> bounded_weights(const LinearImage<Scalar>& image,
                                   const Matrix<Scalar>& directions) {
  const LinearConstraints<Scalar>& set = image.constraints;
  const Index n = set.variable_count();
  SparseBuilder<Scalar> E(n + directions.cols(), image.map.rows());
  E.add_block(0, 0, transposed(image.map));
  E.add_block(n, 0, transposed(to_sparse<Scalar>(directions)));
  SparseBuilder<Scalar> F(n + directions.cols(), set.row_count());
  F.add_block(0, 0, transposed(set.matrix(), -1));
  LiftedCone<Scalar> cone{E.build(), F.build()};
  for (const auto& bound : set.bounds()) cone.rows.push_back(dual(recession_sign(bound)));
  cone.rows.resize(n + directions.cols(), Sign::nonnegative);
  for (const auto& row : set.rows()) cone.lifted.push_back(dual(recession_sign(row)));
  return cone;
}

}  // namespace detail
}  // namespace recone
