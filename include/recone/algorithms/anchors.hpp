// The first points of a frontier, one for each generator of W, and what they say about its size.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/algorithms/facet_tester.hpp"
#include "recone/core/team.hpp"

namespace recone::detail {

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
  const bool is_done = completes([&] {
    for (const Vector<Scalar>& w : jobs.weights) {
      monitor.checkpoint()();
      jobs.starts.push_back(tester.start_for(w));
    }
    Team(tester, monitor).run(jobs);
  });
  if (!is_done) jobs.anchors.push_back({Outcome::stopped});
  return std::move(jobs.anchors);
}

/// The units of the hull's frame, in which the anchors have a range of about 1. For an LVP they are
/// one multiple of the solver's units, because its accuracy is uniform in those. On a curved
/// frontier one objective may grow like the square of another, so each is scaled by itself.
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
