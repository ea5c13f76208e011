// Polytopes inside and around a compact convex set, given by a support oracle or as a lifted set.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>

#include "recone/geometry/hull.hpp"
#include "recone/geometry/norms.hpp"
#include "recone/projection/conic/minimizer.hpp"
#include "recone/projection/convex_refinement.hpp"

namespace recone {

/// A support oracle's answer to the unit direction u.
template <Floating Scalar>
struct SupportPoint {
  /// A point of the set that maximizes uᵀy, or nearly so.
  Vector<Scalar> point{};
  /// An upper bound on that maximum. Left unset, the point counts as an exact maximizer.
  std::optional<Scalar> bound{};
};

template <class Oracle, class Scalar>
concept SupportOracle = Floating<Scalar> && requires(Oracle oracle, const Vector<Scalar>& u) {
  { oracle(u) } -> std::convertible_to<SupportPoint<Scalar>>;
};

/// inner ⊆ the closure of the set ⊆ outer. Both are empty if the run ended before it was enclosed.
template <Floating Scalar>
struct ConvexProjection {
  Status status = Status::solved;
  std::string message{};
  Polyhedron<Scalar> inner{}, outer{};
  /// Bounds the Hausdorff distance between the two polytopes.
  double distance = std::numeric_limits<double>::infinity();
  std::size_t scalar_problems = 0;
};

namespace detail {

inline void require_tolerance(double tolerance) {
  if (!(tolerance > 0 && std::isfinite(tolerance))) {
    throw InvalidArgument("tolerance", "must be a positive number");
  }
}

template <Floating Scalar>
ConvexProjection<Scalar> project_convex(Index dimension, Prober<Scalar> probe, double tolerance,
                                        const Monitor& monitor) {
  const ConvexRefinement<Scalar> refinement(
      {.dimension = dimension,
       .probe = std::move(probe),
       .target = tolerance,
       .gauge = {.stretch = norm_ratio(monitor.options().norm, dimension)},
       .shown = std::identity()},
      monitor);
  ConvexProjection<Scalar> result{.status = refinement.status(),
                                  .message = refinement.message(),
                                  .distance = to_double(refinement.error()),
                                  .scalar_problems = monitor.scalar_problems()};
  if (const auto& sandwich = refinement.sandwich()) {
    const auto convert = [&](const VectorList<Scalar>& points, Deadline deadline) {
      Polyhedron<Scalar> hull;
      const Checkpoint checkpoint = monitor.checkpoint(deadline);
      if (points.empty() ||
          completes([&] { hull = hull_of(points, {}, {}, units_of_spread(points), checkpoint); })) {
        return hull;
      }
      result.status = Status::limit;
      result.message = no_time_for_facets;
      const Matrix<Scalar> none(dimension, 0);
      return Polyhedron<Scalar>({as_columns(points, dimension), none, none});
    };
    result.inner = convert(sandwich->points(), Deadline::second);
    result.outer = convert(sandwich->vertices(), Deadline::last);
  }
  return result;
}

}  // namespace detail

/// Polytopes within `tolerance` of each other, in `options.norm`, around the compact convex set in
/// R^dimension that `oracle` describes. Each call counts as a scalar problem, and is made on the
/// calling thread.
///
///     auto disc = convex_projection<double>(2, [](const Vector<double>& u) {
///       return SupportPoint<double>{.point = u};
///     }, 1e-3);
template <Floating Scalar, SupportOracle<Scalar> Oracle>
ConvexProjection<Scalar> convex_projection(Index dimension, Oracle oracle, double tolerance,
                                           const Options& options = {}) {
  if (dimension < 1) throw InvalidArgument("dimension", "must be at least 1");
  detail::require_tolerance(tolerance);
  Options serial = options;
  serial.threads = std::min(options.threads, 1);
  detail::Monitor monitor(serial);
  const auto probe = [&](const Vector<Scalar>& u, const detail::Start&) -> detail::Probe<Scalar> {
    if (!monitor.admit()) return {Outcome::stopped};
    const SupportPoint<Scalar> support = oracle(u);
    detail::require_size("oracle", "entries in its point", support.point.size(), dimension);
    detail::require_finite("oracle", support.point);
    const Scalar bound = support.bound.value_or(u.dot(support.point));
    if (!std::isfinite(bound)) throw InvalidArgument("oracle", "its bound is not a finite number");
    return {Outcome::optimal, support.point, u, bound};
  };
  return detail::project_convex<Scalar>(dimension, probe, tolerance, monitor);
}

/// The same for a lifted conic set. If it is not bounded, the status is `inaccurate`.
template <class Solver = DefaultSolver, Floating Scalar>
  requires detail::ConicSolverOrDefault<Solver, Scalar>
ConvexProjection<Scalar> convex_projection(const LiftedConicSet<Scalar>& set, double tolerance,
                                           const Options& options = {}) {
  detail::validate(set);
  detail::require_tolerance(tolerance);
  detail::Monitor monitor(options);
  detail::ConicMinimizer<Scalar> minimizer(
      set, detail::ConicScaling<Scalar>(set),
      detail::ConicSolvers<Scalar>::template of<Solver>(monitor));
  const Outcome outcome = detail::unless_stopped([&] { return minimizer.feasibility(); });
  if (outcome != Outcome::optimal) {
    return {.status =
                outcome == Outcome::infeasible ? Status::infeasible : detail::status_after(outcome),
            .message = outcome == Outcome::failed ? detail::unsettled_constraints : "",
            .scalar_problems = monitor.scalar_problems()};
  }
  const auto probe = [minimizer, tolerance](const Vector<Scalar>& u,
                                            const detail::Start& start) mutable {
    auto minimum = minimizer.minimize(-u, detail::convex_tolerance::gap_share * tolerance, start);
    return detail::Probe<Scalar>{minimum.outcome, std::move(minimum.image), u, -minimum.lower_bound,
                                 minimum.start};
  };
  return detail::project_convex<Scalar>(set.map.rows(), probe, tolerance, monitor);
}

}  // namespace recone
