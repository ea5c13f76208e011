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
/// The same for points that a convex solver found: they are in general position, so only the
/// rounding of the cuts themselves has to be absorbed.
inline constexpr double generic_incidence = 1e-13;
/// A product within this factor of the incidence tolerance is a close call: the ray is recomputed
/// from its constraints, and the finished description is checked for consistency.
inline constexpr double close_call = 100;
/// An entry this small beside the largest of its vector is rounding noise, and is shown as 0.
inline constexpr double noise = 1e-14;
/// The default slack of a membership test, relative to the size of the point.
inline constexpr double membership = 1e-9;
/// Vectors are sorted on a grid this fine, so that rounding does not decide their order.
inline constexpr double sorting_grid = 1.1e-7;
/// An echelon form skips a column whose best pivot is this much smaller than the largest entry.
inline constexpr double echelon_pivot = 1e-4;
/// Data whose entries all lie within this factor of 1 is not rescaled.
inline constexpr double balanced_range = 64;
/// Points are magnified to fill a frame, but never by more than this beside their distance from
/// the origin: their rounding has to stay below `incidence`.
inline constexpr double least_spread = 1e-3;
}  // namespace geometry_tolerance

/// The simplex method.
namespace lp_tolerance {}

/// The interior-point method.
namespace conic_tolerance {
/// An entry this small beside its row and its column is rounding noise, and must not set a scale.
inline constexpr double noise = 1e-13;
/// A row or column this close to the span of the others depends on them: elimination leaves a few
/// hundred roundings where the true remainder is zero.
inline constexpr double dependence = 1e-11;
/// A Cholesky pivot of GᵀG above this shows independence. Squaring loses half of the digits, so
/// smaller ones are examined on G itself.
inline constexpr double clear_pivot = 1e-7;
/// Data that contradict a dependence by less than this are taken as consistent and rounded.
inline constexpr double inconsistency = 1e-9;
/// The largest residual of a certificate of infeasibility, however loose the caller's tolerance.
/// It proves that there is no solution smaller than its inverse.
inline constexpr double certificate = 1e-8;
/// The first relative shift of the diagonal when a factorization breaks down: a few roundings.
inline constexpr double first_shift = 1e-15;
/// The sparse factorization does not pivot, so its diagonal is kept this far from zero. Refinement
/// removes the effect.
inline constexpr double sparse_shift = 1e-10;
/// A step may miss its equations by this fraction of the residual that it is to leave.
inline constexpr double step_error = 0.05;
/// A step this short makes no progress.
inline constexpr double shortest_step = 1e-4;
/// Steps stop at least 1e-3 short of the boundary, so its distance is needed to about this.
inline constexpr double step_eigenvalue = 1e-3;
/// A Lanczos vector this small beside the matrix is noise: the subspace is invariant.
inline constexpr double lanczos_breakdown = 1e-10;
}  // namespace conic_tolerance

/// Convex projection and facial reduction.
namespace convex_tolerance {
/// Mirrored entries of a symmetric matrix may differ by this share of its largest entry, which
/// allows for the rounding of a product such as TᵀFT.
inline constexpr double symmetry = 1e-12;
}  // namespace convex_tolerance

/// Rank and convexity decisions on quadratic forms.
namespace quadratic_tolerance {
/// Mirrored entries may differ by this much, relatively: a computed product is seldom symmetric.
inline constexpr double symmetry = 1e-12;
}  // namespace quadratic_tolerance

}  // namespace recone::detail
