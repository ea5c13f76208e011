// Points and solutions of one weighted sum of a quadratic model.
#pragma once

#include <cstdint>
#include <vector>

#include "recone/core/status.hpp"
#include "recone/model/model.hpp"

namespace recone::detail {

/// The end of its interval at which a constraint is held.
enum class Side : std::int8_t { lower = -1, none = 0, upper = 1 };

constexpr int sign_of(Side side) { return static_cast<int>(side); }

/// At a solution ∇f + Σ yᵢ∇gᵢ = 0, where yᵢ ≥ 0 at an upper end and yᵢ ≤ 0 at a lower end.
template <Floating Scalar>
struct KktPoint {
  Vector<Scalar> x{}, y{};
  std::vector<Side> sides{};
  /// Whether the sides are known. Otherwise this is an iterate of the interior-point method.
  bool is_polished = false;
};

template <Floating Scalar>
struct QcqpSolution {
  Outcome outcome = Outcome::failed;
  /// After a failure, the best point that was found, if any.
  KktPoint<Scalar> point{};
  /// The value of the Lagrangian dual, less what the residuals could hide.
  Scalar lower_bound = 0;
};

/// `x`, held at the bounds that it lies on, and without multipliers.
template <Floating Scalar>
KktPoint<Scalar> cold_start(const Constraints<Scalar>& set, const Vector<Scalar>& x) {
  KktPoint<Scalar> point{x, filled<Scalar>(set.count(), 0), std::vector(set.count(), Side::none)};
  for (Index j = 0; j < x.size(); ++j) {
    if (set.interval(j).lower == x[j]) point.sides[j] = Side::lower;
    if (set.interval(j).upper == x[j]) point.sides[j] = Side::upper;
  }
  return point;
}

}  // namespace recone::detail
