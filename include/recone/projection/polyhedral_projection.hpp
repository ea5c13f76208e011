// Polyhedral projection of cones: the rays, lines and facets of a lifted cone.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/projection/cone_growth.hpp"
#include "recone/projection/cone_projection.hpp"
#include "recone/projection/lifted_cone.hpp"

namespace recone {

namespace detail {

/// Growing a cone K needs a section of it, and so a point in the relative interior of K⁺. That
/// point comes from spanning K⁺. Cutting K from outside is the same with K and K⁺ exchanged.
template <Number Scalar, LpChoice<Scalar> Solver>
class PolyhedralProjection {
 public:
  using Growth = ConeGrowth<Scalar, Solver>;

  PolyhedralProjection(const LiftedCone<Scalar>& cone, Monitor& monitor)
      : balanced_(cone), units_(reciprocals(balanced_.dual_units())), monitor_(&monitor) {}

  /// For a cone of which nothing is known.
  ConeProjection<Scalar> project() {
    if (monitor_->options().strategy == Strategy::cut_from_outside) {
      return cut_from_outside(box_section(as_image(balanced_.cone)));
    }
    Growth dual(box_section(dual_as_image(balanced_.cone)), {}, *monitor_);
    if (const Outcome outcome = dual.find_any_span(); outcome != Outcome::optimal) {
      return unfinished(outcome, {}, dual.points());
    }
    const auto section = section_along(as_image(balanced_.cone), dual.interior_point());
    return grow_from_inside(section, dual.equations());
  }

  /// For a cone inside C⁺. The answer does not depend on the c of its section, so the centre of C
  /// in equilibrated coordinates is used, where the section is best conditioned.
  ConeProjection<Scalar> project_within_dual_of(const Cone<Scalar>& C) {
    Vector<Scalar> c = filled<Scalar>(units_.size(), 0);
    for (const Vector<Scalar>& ray : columns_of(C.rays())) {
      known_normals_.push_back(normalized(times_each(ray, units_)));
      add_multiple(c, 1, known_normals_.back());
    }
    const LinearImage<Scalar> cone = as_image(balanced_.cone);
    if (c.size() == 2)
      return confirmed(from_interval(section_along(cone, c, Section::lambda), c), C);
    const LinearImage<Scalar> section = section_along(cone, c, monitor_->options().section);
    const bool cut = monitor_->options().strategy == Strategy::cut_from_outside;
    return confirmed(cut ? cut_from_outside(section) : grow_from_inside(section, {}), C);
  }

 private:
  /// A section can look empty because its multipliers are enormous. So {0} stands only if the dual
  /// cone is seen to reach into the interior of −C, which makes it the whole space.
  ConeProjection<Scalar> confirmed(ConeProjection<Scalar> found, const Cone<Scalar>& C) const {
    if (Exact<Scalar> || !found.exact || found.inner.dimension() > 0) return found;
    VectorList<Scalar> weights = columns_of(C.normals());
    for (Vector<Scalar>& w : weights) w = normalized(times_each(w, balanced_.dual_units()));
    const auto below =
        sliced<Scalar>(dual_as_image(balanced_.cone), weights, {std::nullopt, Scalar(-1)});
    LpOracle<Scalar, Solver> lp(below, *monitor_, AlreadyScaled{});
    const Outcome outcome = lp.minimize(filled<Scalar>(units_.size(), 0));
    return outcome == Outcome::optimal ? found : unfinished(outcome, {}, {});
  }

  ConeProjection<Scalar> from_interval(const LinearImage<Scalar>& base, const Vector<Scalar>& c) {
    Growth growth(base, {}, *monitor_);
    const Outcome outcome = growth.find_ends(c);
    if (outcome != Outcome::optimal) return unfinished(outcome, growth.points(), {});
    return exact_projection(growth.cone(units_));
  }

  ConeProjection<Scalar> grow_from_inside(const LinearImage<Scalar>& section,
                                          const VectorList<Scalar>& lines) {
    Growth growth(section, lines, *monitor_);
    Outcome outcome = growth.find_span();
    if (outcome == Outcome::optimal) outcome = growth.complete();
    if (outcome == Outcome::optimal) return exact_projection(growth.cone(units_));
    return unfinished(outcome, growth.points(), growth.valid_normals());
  }

  ConeProjection<Scalar> cut_from_outside(const LinearImage<Scalar>& section) {
    Growth span(section, {}, *monitor_);
    Outcome outcome = span.find_any_span();
    if (outcome != Outcome::optimal) return unfinished(outcome, span.points(), {});
    if (span.points().empty()) return exact_projection(span.cone(units_));

    const auto dual_section = section_along(dual_as_image(balanced_.cone), span.interior_point());
    Growth dual(dual_section, span.equations(), *monitor_);
    outcome = dual.find_span();
    if (outcome == Outcome::optimal) outcome = dual.complete();
    if (outcome == Outcome::optimal) {
      return exact_projection(dual.cone(balanced_.dual_units()).dual());
    }
    VectorList<Scalar> points = span.points();
    points.insert(points.end(), dual.valid_normals().begin(), dual.valid_normals().end());
    return unfinished(outcome, std::move(points), dual.points());
  }

  /// The cones of some of the points and normals found: converting them must not take long.
  ConeProjection<Scalar> unfinished(Outcome outcome, VectorList<Scalar> points,
                                    const VectorList<Scalar>& normals) const {
    const auto enclose = [](const VectorList<Scalar>& vectors, const Vector<Scalar>& units) {
      DoubleDescription<Scalar> description(units.size());
      for (const Vector<Scalar>& vector : vectors) {
        if (description.incidence().ray_count() > most_rays_when_stopped) break;
        description.add(vector);
      }
      return cone_of(description, units);
    };
    VectorList<Scalar> all_normals = known_normals_;
    all_normals.insert(all_normals.end(), normals.begin(), normals.end());
    return {.status = status_after(outcome),
            .message = outcome == Outcome::stopped
                           ? ""
                           : "the polyhedral projection is too ill-conditioned for this precision",
            .inner = enclose(points, balanced_.dual_units()).dual(),
            .outer = enclose(all_normals, units_),
            .delta = 1};
  }

  static constexpr int most_rays_when_stopped = 5000;

  BalancedCone<Scalar> balanced_;
  Vector<Scalar> units_;
  Monitor* monitor_;
  VectorList<Scalar> known_normals_;
};

/// Projects a set of weights W ⊆ C⁺.
template <class Solver = DefaultSolver, Number Scalar>
  requires LpChoice<Solver, Scalar>
ConeProjection<Scalar> project_weight_cone(const LiftedCone<Scalar>& W,
                                           const OrderingCone<Scalar>& order, Monitor& monitor) {
  return PolyhedralProjection<Scalar, Solver>(W, monitor).project_within_dual_of(order.cone());
}

}  // namespace detail

/// The cone that `lifted` describes, exactly. It may be flat and may hold lines.
template <class Solver = DefaultSolver, Number Scalar>
  requires detail::LpChoice<Solver, Scalar>
ConeProjection<Scalar> project(const LiftedCone<Scalar>& lifted, const Options& options = {}) {
  detail::validate(lifted);
  detail::Monitor monitor(options);
  return detail::PolyhedralProjection<Scalar, Solver>(lifted, monitor).project();
}

}  // namespace recone
