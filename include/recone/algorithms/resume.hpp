// Going on from an earlier result: after a stop, or to a smaller ε.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "recone/algorithms/solve.hpp"
#include "recone/problems/derived_problems.hpp"

namespace recone {

namespace detail {

[[noreturn]] inline void throw_foreign(const std::string& cause) {
  throw InvalidArgument("result", "does not belong to this problem: " + cause);
}

/// Throws unless the sizes, the senses and c are those of the problem.
template <BuiltInProblem Problem, Floating Scalar>
void require_same_terms(const Problem& problem, const Solution<Scalar>& earlier) {
  const Index q = problem.objective_count();
  const Matrix<Scalar>& points = earlier.upper_image.points();
  const MinimizersOf minimizers(earlier);
  if (earlier.c.size() == 0 && points.cols() == 0) return;  // it stopped before it had an order
  if (earlier.c.size() != q) {
    throw_foreign("it has " + std::to_string(earlier.c.size()) + " objectives, not " +
                  std::to_string(q));
  }
  if (senses_in(earlier) != problem.senses()) throw_foreign("its objectives have other senses");
  if (!((unit_length(earlier.c) - problem.order().c()).norm() <= common_tolerance::degenerate)) {
    throw_foreign("it has another ordering cone, or another c");
  }
  if (points.cols() == 0) return;
  if (points.rows() != q || minimizers.cols() != points.cols() ||
      earlier.minimizer_weights.cols() != points.cols() || earlier.minimizer_weights.rows() != q) {
    throw InvalidArgument("result", "needs a minimizer and a weight for each point");
  }
  if (minimizers.rows() != problem.variable_count()) {
    throw_foreign("it has " + std::to_string(minimizers.rows()) + " variables, not " +
                  std::to_string(problem.variable_count()));
  }
}

template <Floating Scalar>
bool is_within(const std::vector<ObjectiveBound<Scalar>>& bounds, const Vector<Scalar>& y) {
  return std::ranges::all_of(bounds, [&](const ObjectiveBound<Scalar>& bound) {
    const Scalar value = y[bound.objective];
    return bound.at_least.value_or(value) <= value && value <= bound.at_most.value_or(value);
  });
}

/// Appends the points of `earlier` to `known`, with the values that their minimizers really have,
/// as they are minimized. Throws unless each minimizer gives its point and is feasible. Points
/// outside the bounds on the objectives are left out.
template <BuiltInProblem Problem, Floating Scalar>
void check_points(const Problem& problem, const Solution<Scalar>& earlier, Anchors<Scalar>& known,
                  const Monitor& monitor) {
  using namespace common_tolerance;
  if (earlier.upper_image.empty()) return;
  const auto program =
      evidence::describe<Scalar>(problem, nullptr, monitor.checkpoint(Deadline::first));
  const MinimizersOf minimizers(earlier);
  Packer<Scalar> pack;
  for (Index k = 0; k < minimizers.cols(); ++k) {
    program.checkpoint();
    const std::string name = "minimizer " + std::to_string(k);
    const Vector<Scalar> given = minimizers.col(k), point = earlier.upper_image.points().col(k);
    const Scalar residual = program.acceptance.residual(given, program.checkpoint);
    if (!(residual <= accepted)) {
      if (is_within(problem.objective_bounds(), point)) throw_foreign(name + " is not feasible");
      continue;
    }
    Vector<Scalar> x = clamped(given, program.given->constraints.linear.bounds());
    Vector<Scalar> value = times_each(point, program.signs);
    for (Index i = 0; const Quadratic<Scalar>& f : program.given->objectives) {
      const Scalar own = f(x), terms = size_of_terms(f, x), error = std::abs(own - value[i]);
      const Scalar lost = rounding * (terms + std::abs(f.r));
      if (!(error <= lost + (accepted * (terms + program.scales.units[i])))) {
        throw_foreign(name + " does not give its point");
      }
      // Where the terms cancel, the solver's value has more digits than this sum.
      if (error > lost) value[i] = own;
      ++i;
    }
    // An exact frontier must not take in a point that is feasible only to the acceptance tolerance.
    if (!program.is_curved && residual > degenerate) continue;
    Vector<Scalar> w = earlier.minimizer_weights.col(k);
    if (!std::isfinite(w.sum())) throw InvalidArgument("result", "has a weight that is no number");
    known.push_back({Outcome::optimal, std::move(w), pack(std::move(x)), std::move(value),
                     -std::numeric_limits<Scalar>::infinity()});
  }
}

/// Keeps the weight of a point only if it supports the new image there. It is then a combination of
/// the normals of the point's facets, and so is within ε as they are. Any other weight is replaced
/// by the mean of those normals.
template <Floating Scalar>
void settle_weights(Solution<Scalar>& solution) {
  const Polyhedron<Scalar>& image = solution.upper_image;
  const Vector<Scalar> signs = signs_in(solution);
  const VectorList<Scalar> points = columns_of(image.points());
  const VectorList<Scalar> directions = spanning_directions(image.rays(), image.lines());
  std::vector<std::vector<const Facet<Scalar>*>> facets_at(points.size());
  for (const Facet<Scalar>& facet : image.facets()) {
    for (const Index k : facet.points) facets_at[k].push_back(&facet);
  }
  for (Index k = 0; k < std::ssize(points); ++k) {
    const Vector<Scalar> w = solution.minimizer_weights.col(k), normal = times_each(w, signs);
    const auto rises_along = [&](const Vector<Scalar>& d) {
      return dot(normal, d) >= -geometry_tolerance::incidence * max_norm(times_each(normal, d));
    };
    bool holds = std::abs(dot(solution.c, w) - 1) <= common_tolerance::degenerate &&
                 std::ranges::all_of(directions, rises_along);
    Vector<Scalar> mean = filled<Scalar>(w.size(), 0);
    for (const Facet<Scalar>* facet : facets_at[k]) {
      const Vector<Scalar> own = times_each(facet->normal, signs);
      mean += own / (dot(solution.c, own) * Scalar(facets_at[k].size()));
      for (const Index j : facet->points) holds = holds && rises_along(points[j] - points[k]);
    }
    if (!holds) solution.minimizer_weights.col(k) = mean;
  }
}

}  // namespace detail

/// As `solve`, but the frontier starts from the points of `earlier`, a result for this problem that
/// was stopped or has a larger ε. Each point is checked against the problem, and nothing else is
/// taken from it. Throws if it does not belong to the problem.
template <class Solver = DefaultSolver, detail::BuiltInProblem Problem>
  requires Floating<typename Problem::Scalar>
Solution<typename Problem::Scalar> resume(const Problem& problem,
                                          const Solution<typename Problem::Scalar>& earlier,
                                          const Options& options = {}) {
  using Scalar = typename Problem::Scalar;
  detail::Monitor monitor(detail::for_projection(options));
  detail::require_same_terms(problem, earlier);
  detail::Anchors<Scalar> known;
  monitor.enter("earlier points");
  detail::completes([&] { detail::check_points(problem, earlier, known, monitor); });
  Solution<Scalar> solution =
      detail::solve_phases<Solver>(problem, nullptr, options, monitor, known);
  if (solution.status == Status::limit && solution.upper_image.facets().empty() &&
      solution.upper_image.points().cols() < std::ssize(known)) {
    // The run stopped before its hull had all earlier points. They are kept for the next run.
    detail::write_points(solution, known, detail::filled<Scalar>(solution.c.size(), 0));
    solution.bend.clear();
    if (!options.delivery.is_packed) detail::unpack_minimizers(solution);
  } else if (!known.empty() && !solution.upper_image.facets().empty()) {
    detail::settle_weights(solution);
  }
  if (!earlier.objective_bounds.empty() && problem.objective_bounds().empty()) {
    solution.warnings.emplace_back(
        "the earlier result had bounds on its objectives, and this run has none");
  }
  return detail::certified<Solver>(problem, std::move(solution), monitor);
}

}  // namespace recone
