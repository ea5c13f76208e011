// Feasible directions of an LVP that produce the extreme rays of its recession cone.
#pragma once

#include <algorithm>
#include <utility>

#include "recone/problems/lvp.hpp"
#include "recone/projection/cone_section.hpp"

namespace recone::detail {

/// P∞ = {f(d) + y : d is a feasible direction, y ∈ C}. In a base of it, an extreme ray minimizes
/// the sum of the extreme weights that are orthogonal to it. If the ray is not one of C, y drops
/// out. All of this is modulo the lines of P∞.
template <Number Scalar, LpChoice<Scalar> Solver>
class DirectionFinder {
 public:
  DirectionFinder(const LVP<Scalar>& problem, const Cone<Scalar>& W, Monitor& monitor)
      : problem_(&problem),
        balanced_(problem.weight_set()),
        scales_(reciprocals(balanced_.dual_units())),
        weights_(columns_of(W.rays())),
        centre_(balance_weights()),
        cone_(dual_as_image(balanced_.cone)),
        lp_(section_along(cone_, centre_, Section::lambda), monitor, AlreadyScaled{}) {}

  /// A d with f(d) = `ray`; zero if the ray is one of C.
  std::pair<Outcome, Vector<Scalar>> find(const Vector<Scalar>& ray) {
    const Index n = problem_->variable_count();
    const Vector<Scalar> target = times_each(ray, scales_);
    for (const Vector<Scalar>& generator : columns_of(problem_->order().cone().rays())) {
      if (same_ray(times_each(generator, scales_), target))
        return {Outcome::optimal, filled<Scalar>(n, 0)};
    }
    const Outcome outcome = lp_.minimize(exposing_weight(normalized(target)));
    if (outcome != Outcome::optimal) return {outcome, {}};
    Vector<Scalar> d = lp_.point();
    std::fill(d.data() + n, d.data() + d.size(), Scalar(0));
    const Vector<Scalar> y = product(cone_.map, d);
    if (!same_ray(y, target)) return {Outcome::failed, {}};
    d = first_entries(times_each(d, balanced_.scales.columns), n);
    return {outcome, times(d, dot(centre_, target) / dot(centre_, y))};
  }

 private:
  /// Returns their centre.
  Vector<Scalar> balance_weights() {
    Vector<Scalar> centre = filled<Scalar>(scales_.size(), 0);
    for (Vector<Scalar>& w : weights_) {
      w = normalized(times_each(w, balanced_.dual_units()));
      add_multiple(centre, 1, w);
    }
    return normalized(centre);
  }

  [[nodiscard]] Vector<Scalar> exposing_weight(const Vector<Scalar>& ray) const {
    Vector<Scalar> sum = filled<Scalar>(ray.size(), 0);
    for (const Vector<Scalar>& w : weights_) {
      if (dot(w, ray) <= unless_exact<Scalar>(geometry_tolerance::incidence))
        add_multiple(sum, 1, w);
    }
    return sum;
  }

  /// Two rays agree modulo the lines when no weight tells them apart.
  [[nodiscard]] bool same_ray(const Vector<Scalar>& a, const Vector<Scalar>& b) const {
    const Scalar height = dot(centre_, a);
    if (height <= max_norm(a) * unless_exact<Scalar>(geometry_tolerance::incidence)) return false;
    Vector<Scalar> difference = times(a, dot(centre_, b) / height);
    add_multiple(difference, -1, b);
    const Scalar slack = max_norm(b) * unless_exact<Scalar>(frontier_tolerance::direction_match);
    return std::ranges::all_of(
        weights_, [&](const Vector<Scalar>& w) { return magnitude(dot(w, difference)) <= slack; });
  }

  const LVP<Scalar>* problem_;
  BalancedCone<Scalar> balanced_;
  Vector<Scalar> scales_;
  VectorList<Scalar> weights_;
  Vector<Scalar> centre_;
  LinearImage<Scalar> cone_;
  LpOracle<Scalar, Solver> lp_;
};

}  // namespace recone::detail
