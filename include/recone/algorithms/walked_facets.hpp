// The facets of a linear frontier with two objectives, from the parametric simplex method.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "recone/algorithms/known_points.hpp"

namespace recone::detail {

/// Walks the frontier between the two `anchors`, and tests the facets of the hull against the table
/// that this gives. Those that the table cannot settle stay open for `refinement`.
template <LinearScalarization Scalarized, Floating Scalar>
void settle_by_walk(FacetTester<Scalarized>& tester, const FrontierSetting<Scalar>& setting,
                    const Anchors<Scalar>& anchors, const Anchors<Scalar>& earlier,
                    Refinement<FacetTester<Scalarized>>& refinement) {
  if (anchors[0].value == anchors[1].value) return;
  const Vector<Scalar>& units = tester.problem().units();
  const auto walk = tester.problem().walk(
      {{{anchors[0].weight, anchors[0].start}, {anchors[1].weight, anchors[1].start}}},
      setting.goal.epsilon, KnownMinimizers<Scalar>(earlier, units));
  if (!walk) return;
  const auto on_base = [&](const Vector<Scalar>& w) { return times(w, 1 / dot(setting.c, w)); };
  const DoubleDescription<Scalar>& description = setting.hull->description();

  // Breadth first, so that a hull that is stopped covers the whole frontier.
  std::vector<int> open = description.incidence().rays();
  for (std::size_t next = 0; next < open.size(); ++next) {
    const int ray = open[next];
    if (!description.incidence().alive(ray) || refinement.tested(ray)) continue;
    const Vector<Scalar> a = description.ray(ray), w = on_base(tester.weight_of(a));
    const auto [vertex, gap] = walk->minimize(times_each(w, units));
    if (vertex == nullptr) return;
    Support<Scalar> found{Outcome::optimal, w, vertex->x,
                          times_each(without_noise(vertex->value), units)};
    found.bound = dot(w, found.value) - gap;
    const Knowledge known{tester.shortfall(a, found), vertex->start};
    const bool is_close =
        setting.goal.epsilon > 0 && tester.error(a, known.shortfall) <= setting.goal.epsilon;
    if (is_close || !tester.cuts(a, found)) {
      if (std::isfinite(gap)) refinement.tell(ray, known, is_close || gap == 0);
      continue;
    }
    refinement.tell(ray, known, false);
    if (gap > 0) found.tilted = on_base(walk->weight(vertex->to).cwiseQuotient(units));
    for (const auto& birth : refinement.add(std::move(found), vertex->start, ray).births) {
      open.push_back(birth.ray);
    }
  }
}

}  // namespace recone::detail
