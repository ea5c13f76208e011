// The points of an earlier run, which a resumed frontier loop starts from.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/algorithms/facet_tester.hpp"

namespace recone::detail {

/// A facet that y, in the frame of the hull, lies beyond. The search descends from `near`.
template <Number Scalar>
std::optional<int> facet_below(Hull<Scalar>& hull, const Vector<Scalar>& y,
                               std::optional<int> near) {
  DoubleDescription<Scalar>& description = hull.description();
  while (near && description.incidence().alive(*near)) {
    if (hull.cuts(description.ray(*near), y)) return near;
    Scalar least = dot(description.ray(*near), y);
    for (const int other : description.neighbours(*std::exchange(near, std::nullopt))) {
      if (const Scalar height = dot(description.ray(other), y); height < least) {
        least = height;
        near = other;
      }
    }
  }
  for (const int ray : description.incidence().rays()) {
    if (hull.cuts(description.ray(ray), y)) return ray;
  }
  return std::nullopt;
}

/// Adds those of the `known` points that lie beyond the hull. They are feasible, and nothing more
/// is taken on trust: their facets are tested like any others. Each pass through the sorted points
/// doubles their density, which keeps both the cuts and the searches short.
template <Scalarization Scalarized, Floating Scalar>
void offer_known_points(const Anchors<Scalar>& known, FacetTester<Scalarized>& tester,
                        Hull<Scalar>& hull, Refinement<FacetTester<Scalarized>>& refinement) {
  std::optional<int> near;
  for (std::size_t step = std::bit_floor(known.size()); step > 0; step /= 2) {
    for (std::size_t k = step - 1; k < known.size(); k += 2 * step) {
      hull.description().checkpoint()();
      const std::optional<int> beyond = facet_below(hull, tester.constraint_of(known[k]), near);
      if (!beyond) continue;
      Support<Scalar> point = known[k];
      tester.prove_bound(point);
      const Start start = point.start;
      near = refinement.offer(std::move(point), start, beyond);
    }
  }
}

/// Finds the minimizer of a known point from its value, for two objectives.
template <Floating Scalar>
class KnownMinimizers {
 public:
  KnownMinimizers(const Anchors<Scalar>& known, Vector<Scalar> units) : units_(std::move(units)) {
    for (const Support<Scalar>& point : known) sorted_.push_back(&point);
    std::ranges::sort(sorted_, {}, first_value);
  }

  /// Null if the point is new. `scaled` is its value in the units.
  const PackedVector<Scalar>* operator()(const Vector<Scalar>& scaled) const {
    if (sorted_.empty()) return nullptr;
    const Vector<Scalar> y = times_each(scaled, units_);
    const auto slack = [&](Index i) {
      return Scalar(geometry_tolerance::incidence * rounding_size(y[i], units_[i]));
    };
    for (auto at = std::ranges::lower_bound(sorted_, y[0] - slack(0), {}, first_value);
         at != sorted_.end() && first_value(*at) <= y[0] + slack(0); ++at) {
      if (std::abs((*at)->value[1] - y[1]) <= slack(1)) return &(*at)->x;
    }
    return nullptr;
  }

 private:
  static Scalar first_value(const Support<Scalar>* point) { return point->value[0]; }

  Vector<Scalar> units_;
  std::vector<const Support<Scalar>*> sorted_;
};

}  // namespace recone::detail
