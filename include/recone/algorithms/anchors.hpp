// The first points of a frontier, one for each generator of W, and what they say about its size.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "recone/algorithms/facet_tester.hpp"
#include "recone/core/team.hpp"

namespace recone::detail {

template <Number Scalar>
using Anchors = std::vector<Support<Scalar>>;

template <Scalarization Scalarized>
struct AnchorJobs {
  using Scalar = typename Scalarized::Scalar;

  [[nodiscard]] std::size_t size() const { return weights.size(); }
  [[nodiscard]] bool wanted(std::size_t /*i*/) const { return true; }

  Support<Scalar> work(FacetTester<Scalarized>& tester, std::size_t i) const {
    Support<Scalar> anchor = tester.support(weights[i], starts[i]);
    if (anchor.outcome == Outcome::optimal) tester.take_vertex(anchor);
    return anchor;
  }

  bool use(std::size_t i, Support<Scalar>&& anchor) {
    anchors.push_back(std::move(anchor));
    monitor->report(anchors.size(), size() - i - 1);
    return anchors.back().outcome != Outcome::stopped;
  }

  const Monitor* monitor;
  VectorList<Scalar> weights;
  std::vector<Start> starts{};
  Anchors<Scalar> anchors{};
};

/// Solves the weighted sum of each of `weights`, until a limit stops it.
template <Scalarization Scalarized, Number Scalar>
Anchors<Scalar> find_anchors(FacetTester<Scalarized>& tester, VectorList<Scalar> weights,
                             const Monitor& monitor) {
  AnchorJobs<Scalarized> jobs{&monitor, std::move(weights)};
  jobs.starts.resize(jobs.size());
  if constexpr (Restartable<Scalarized>) {
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      jobs.starts[i] = tester.problem().start_for(jobs.weights[i]);
    }
  }
  Team(tester, monitor).run(jobs);
  return std::move(jobs.anchors);
}

/// The default ε is a share of the frontier's size along c. The weighted sum of each generator
/// varies over the anchors, and the least of these ranges counts, so that a large objective does
/// not drown a small one. Solvers err relative to the objectives' `units`, which are empty if
/// unknown.
template <Number Scalar>
double default_epsilon(const Anchors<Scalar>& anchors, const Vector<Scalar>& units) {
  const double infinity = std::numeric_limits<double>::infinity();
  double size = infinity;
  double floor = 0;
  for (const Support<Scalar>& own : anchors) {
    const double terms = to_double(max_norm(times_each(own.weight, own.value)));
    const double unit = to_double(max_norm(times_each(units, own.weight)));
    const double unresolved =
        std::max({frontier_tolerance::least_default * terms, common_tolerance::rank * unit,
                  own.gap() / frontier_tolerance::concession_share});
    double range = 0;
    for (const Support<Scalar>& other : anchors) {
      range = std::max(range, to_double<Scalar>(dot(own.weight, other.value) - own.bound));
    }
    if (range > unresolved) size = std::min(size, range);
    floor = std::max(floor, unresolved);
  }
  const double share = anchors.front().weight.size() <= 3
                           ? frontier_tolerance::default_share
                           : frontier_tolerance::default_share_beyond_three;
  const double epsilon = size == infinity ? floor : std::max(floor, share * size);
  return epsilon > 0 ? epsilon : frontier_tolerance::least_default;
}

/// The units of the hull's frame, in which the anchors spread by about 1. Linear programs keep the
/// ratios of their units, because their accuracy is even in them. On a curved frontier one
/// objective may grow like the square of another, so each has its own.
template <Scalarization Scalarized, Number Scalar>
Vector<Scalar> frame_units(Scalarized& problem, const Anchors<Scalar>& anchors) {
  VectorList<Scalar> points;
  for (const Support<Scalar>& anchor : anchors) points.push_back(anchor.value);
  if constexpr (LinearScalarization<Scalarized>) {
    return units_of_spread<Scalar>(points, problem.units());
  } else if constexpr (requires { problem.units(); }) {
    const std::vector<double> spread = spread_of(points);
    Vector<Scalar> units = problem.units();
    for (Index i = 0; i < units.size(); ++i) {
      const double least = geometry_tolerance::least_spread * to_double(units[i]);
      units[i] = Equilibration::power_of_two(std::log2(std::max(spread[i], least)));
    }
    return units;
  } else {
    return units_of_spread(points);
  }
}

}  // namespace recone::detail
