// Polyhedral projection of cones: the rays, lines and facets of a lifted cone.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "recone/geometry/distance_to_cone.hpp"
#include "recone/geometry/norms.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/projection/cone_growth.hpp"
#include "recone/projection/cone_projection.hpp"
#include "recone/projection/lifted_cone.hpp"
#include "recone/projection/partial_cone.hpp"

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
    return finished([&] {
      if (monitor_->options().strategy == Strategy::cut_from_outside) {
        return cut_from_outside(box_section(as_image(balanced_.cone)));
      }
      Growth dual(box_section(dual_as_image(balanced_.cone)), {}, *monitor_);
      if (const Outcome outcome = dual.find_any_span(); outcome != Outcome::optimal) {
        append(normals_, dual.points());
        return outcome;
      }
      lines_ = dual.equations();
      return grow_from_inside(section_along(as_image(balanced_.cone), dual.interior_point()));
    });
  }

  /// For a cone inside C⁺. The answer does not depend on the c of its section, so the centre of C
  /// in equilibrated coordinates is used, where the section is best conditioned.
  ConeProjection<Scalar> project_within_dual_of(const Cone<Scalar>& C) {
    order_ = &C;
    Vector<Scalar> c = filled<Scalar>(units_.size(), 0);
    for (const Vector<Scalar>& ray : columns_of(C.rays())) {
      normals_.push_back(normalized(times_each(ray, units_)));
      add_multiple(c, 1, normals_.back());
    }
    return finished([&] {
      const LinearImage<Scalar> cone = as_image(balanced_.cone);
      if (c.size() == 2)
        return confirmed(from_interval(section_along(cone, c, Section::lambda), c));
      const LinearImage<Scalar> section = section_along(cone, c, monitor_->options().section);
      const bool cut = monitor_->options().strategy == Strategy::cut_from_outside;
      return confirmed(cut ? cut_from_outside(section) : grow_from_inside(section));
    });
  }

 private:
  static void append(VectorList<Scalar>& list, const VectorList<Scalar>& more) {
    list.insert(list.end(), more.begin(), more.end());
  }

  /// A `search` sets `cone_` if it ends `optimal`. Otherwise it notes what it found.
  template <std::invocable Search>
  ConeProjection<Scalar> finished(Search search) {
    const Outcome outcome = unless_stopped(search);
    if (outcome == Outcome::optimal) return exact_projection(cone_);
    if (outcome == Outcome::stopped) return enclosure();
    return {.status = Status::inaccurate,
            .message = "the polyhedral projection is too ill-conditioned for this precision",
            .inner = conic_hull<Scalar>({}, {}, units_, Checkpoint::never()),
            .outer = widest(),
            .delta = 1};
  }

  /// A section can look empty because its multipliers are enormous. So the answer {0} is accepted
  /// only if the dual cone meets the interior of −C, which makes the dual the whole space.
  [[nodiscard]] Outcome confirmed(Outcome found) const {
    if (Exact<Scalar> || found != Outcome::optimal || cone_.dimension() > 0) return found;
    VectorList<Scalar> weights = columns_of(order_->normals());
    for (Vector<Scalar>& w : weights) w = normalized(times_each(w, balanced_.dual_units()));
    const auto below =
        sliced<Scalar>(dual_as_image(balanced_.cone), weights, {std::nullopt, Scalar(-1)});
    LpOracle<Scalar, Solver> lp(below, *monitor_, AlreadyScaled{});
    return lp.minimize(filled<Scalar>(units_.size(), 0));
  }

  Outcome from_interval(const LinearImage<Scalar>& base, const Vector<Scalar>& c) {
    Growth growth(base, {}, *monitor_);
    const Outcome outcome = growth.find_ends(c);
    points_ = growth.points();
    if (outcome == Outcome::optimal) cone_ = growth.cone(units_);
    return outcome;
  }

  Outcome grow_from_inside(const LinearImage<Scalar>& section) {
    Growth growth(section, lines_, *monitor_);
    Outcome outcome = growth.find_span();
    if (outcome == Outcome::optimal) {
      equations_ = growth.equations();
      outcome = growth.complete();
    }
    points_ = growth.points();
    append(normals_, growth.valid_normals());
    if (outcome == Outcome::optimal) cone_ = growth.cone(units_);
    return outcome;
  }

  Outcome cut_from_outside(const LinearImage<Scalar>& section) {
    Growth span(section, {}, *monitor_);
    Outcome outcome = span.find_any_span();
    points_ = span.points();
    if (outcome != Outcome::optimal) return outcome;
    if (points_.empty()) {
      cone_ = span.cone(units_);
      return outcome;
    }
    equations_ = span.equations();

    const auto dual_section = section_along(dual_as_image(balanced_.cone), span.interior_point());
    Growth dual(dual_section, equations_, *monitor_);
    outcome = dual.find_span();
    if (outcome == Outcome::optimal) {
      lines_ = dual.equations();
      outcome = dual.complete();
    }
    append(points_, dual.valid_normals());
    append(normals_, dual.points());
    if (outcome == Outcome::optimal) cone_ = dual.cone(balanced_.dual_units()).dual();
    return outcome;
  }

  /// A cone that is known to contain the answer before anything is found.
  [[nodiscard]] Cone<Scalar> widest() const {
    if (order_ != nullptr) return order_->dual();
    return intersect_halfspaces<Scalar>({}, {}, units_, Checkpoint::never());
  }

  /// The cones of the points and normals found, as far as there is time to convert them.
  [[nodiscard]] ConeProjection<Scalar> enclosure() const {
    ConeProjection<Scalar> found{.status = Status::limit, .outer = widest()};
    const auto in = [](VectorList<Scalar> list, const Vector<Scalar>& units) {
      for (Vector<Scalar>& vector : list) vector = times_each(vector, units);
      return list;
    };
    found.inner =
        hull_in_time(in(points_, units_), in(lines_, units_), units_, *monitor_, Deadline::first)
            .cone;
    if (const std::size_t known = found.outer.normals().cols();
        normals_.size() + equations_.size() > known) {
      const Vector<Scalar> dual_units = reciprocals(units_);
      auto outer = intersect_in_time(in(normals_, dual_units), in(equations_, dual_units), units_,
                                     *monitor_, Deadline::second);
      if (outer.used >= known) found.outer = std::move(outer.cone);
    }
    const double width =
        enclosure_width(found.inner, found.outer, monitor_->checkpoint(Deadline::last));
    found.delta = ConeNorm(monitor_->options().norm, units_.size()).from_euclidean(width);
    return found;
  }

  BalancedCone<Scalar> balanced_;
  Vector<Scalar> units_;
  Monitor* monitor_;
  const Cone<Scalar>* order_ = nullptr;
  /// In the cone, and in its dual. All are in balanced coordinates.
  VectorList<Scalar> points_, lines_, normals_, equations_;
  Cone<Scalar> cone_;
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
