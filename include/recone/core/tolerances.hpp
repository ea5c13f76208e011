// Every tolerance of the library, with its reason. They apply to equilibrated data, whose entries
// are near 1. docs/guarantees.md says what they mean for an answer.
#pragma once

#include <limits>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// `value` in floating point, and zero in exact arithmetic.
template <Number Scalar>
Scalar unless_exact(double value) {
  return Exact<Scalar> ? Scalar(0) : Scalar(value);
}

/// Polyhedral geometry.
namespace geometry_tolerance {
/// A ray this close to a hyperplane, both of unit size, lies on it. Rounding in an LP vertex and
/// in a chain of cuts stays well below this.
inline constexpr double incidence = 1e-10;
/// A product between `incidence` and this is too close to call: the answer is `inaccurate`.
inline constexpr double doubt = 1e-9;
/// The same for points that a convex solver found: they are in general position, so only the
/// rounding of the cuts themselves has to be absorbed.
inline constexpr double generic_incidence = 1e-13;
/// An entry this small beside the largest of its vector is rounding noise, and is shown as 0.
inline constexpr double noise = 1e-14;
/// The default slack of a membership test, relative to the size of the point.
inline constexpr double membership = 1e-9;
}  // namespace geometry_tolerance

/// The simplex method.
namespace lp_tolerance {}

/// The interior-point method.
namespace conic_tolerance {}

/// Convex projection and facial reduction.
namespace convex_tolerance {}

/// Rank and convexity decisions on quadratic forms.
namespace quadratic_tolerance {}

}  // namespace recone::detail
