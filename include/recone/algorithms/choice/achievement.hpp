// The efficient point that comes nearest to a target, by Wierzbicki's achievement function.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/algorithms/choice/efficient_points.hpp"

namespace recone::detail {

/// Minimizes the largest of vᵀ(f − target) / range(vᵀf) over the generators v of C⁺. Under the
/// orthant those are the single objectives.
template <class Solver, BuiltInProblem Problem>
class Achievement {
 public:
  using Scalar = typename Problem::Scalar;

  Achievement(CappedSums<Solver, Problem>& sums, EfficientPoints<Solver, Problem>& points)
      : sums_(&sums), points_(&points) {}

  /// `target` has the signs of the objectives as they are minimized.
  EfficientPoint<Scalar> nearest(const Vector<Scalar>& target,
                                 const VectorList<Scalar>& generators) {
    if (EfficientPoint<Scalar> last = find_payoffs(); last.outcome != Outcome::optimal) return last;
    std::vector<Cap<Scalar>> caps = points_->window();
    const Index first = std::ssize(caps);
    Vector<Scalar> rates = filled<Scalar>(first, 0);
    for (const Vector<Scalar>& v : generators) {
      caps.push_back({v, dot(v, target)});
      rates = extended(rates, range_of(v));
    }
    EfficientPoint<Scalar> point{sums_->least_raise(caps, rates)};
    if (point.outcome != Outcome::optimal) return point;

    Vector<Scalar> misses(std::ssize(generators));
    for (Index k = first; k < rates.size(); ++k) {
      misses[k - first] = (dot(caps[k].weight, point.value) - caps[k].level) / rates[k];
    }
    const Scalar largest = *std::max_element(misses.data(), misses.data() + misses.size());
    for (Index k = first; k < rates.size(); ++k) caps[k].level += largest * rates[k];
    point.weight = points_->priced(filled<Scalar>(target.size(), 0), caps, point);
    if (max_norm(point.weight) == 0) {
      point.outcome = Outcome::failed;
      point.message = "no supporting weight could be proved for the point";
      return point;
    }
    if (points_->is_decisive(point.weight)) return point;
    return points_->break_ties(std::move(point), {caps.begin() + first, caps.end()}, Prices::all);
  }

  /// That of vᵀf over the payoffs. A function that is the same in all has its unit instead.
  [[nodiscard]] Scalar range_of(const Vector<Scalar>& v) const {
    const auto [least, most] = std::ranges::minmax_element(
        payoffs_, {}, [&](const CappedOptimum<Scalar>& point) { return dot(v, point.value); });
    const Scalar range = dot(v, most->value) - dot(v, least->value);
    const bool is_noise = range <= points_->accuracy(v, most->x, common_tolerance::accepted);
    return is_noise ? max_norm(times_each(v, points_->units())) : range;
  }

 private:
  /// An efficient point for each generator of W, or the bend if the frontier runs off to infinity.
  /// Returns the last one that it sought.
  EfficientPoint<Scalar> find_payoffs() {
    const ConeResult<Scalar>& cone = points_->cone();
    if (cone.status != Status::solved) return points_->failure_of_cone();
    VectorList<Scalar> ends = columns_of(cone.weights.inner.rays());
    if (ends.empty()) return {{Outcome::unbounded}};
    EfficientPoint<Scalar> last;
    if (cone.exact && cone.self_bounded != false) last = collect(ends);
    if constexpr (Floating<Scalar>) {
      if (last.outcome == Outcome::stopped) return last;
      if (last.outcome != Outcome::optimal || has_open_end(ends)) {
        last = collect(tilted_inward(ends, frontier_tolerance::bend_tilt, points_->units()));
      }
    }
    return last;
  }

  EfficientPoint<Scalar> collect(const VectorList<Scalar>& weights) {
    payoffs_.clear();
    EfficientPoint<Scalar> point;
    for (const Vector<Scalar>& w : weights) {
      point = points_->lexicographic({w}, Prices::none);
      if (point.outcome != Outcome::optimal) break;
      payoffs_.push_back(point);
    }
    return point;
  }

  /// As in `is_unattained`. Only on a conic set can an infimum fail to be attained.
  bool has_open_end(const VectorList<Scalar>& ends) {
    if (!HasLmis<Problem> || ends.size() == 1) return false;
    const Index q = ends.front().size();
    Vector<Scalar> ranges(q);
    for (Index i = 0; i < q; ++i) ranges[i] = range_of(unit_vector<Scalar>(q, i));
    const VectorList<Scalar> near = tilted_inward(ends, frontier_tolerance::probe_tilt, ranges);
    for (std::size_t k = 0; k < ends.size(); ++k) {
      const CappedOptimum<Scalar> found = sums_->minimize(near[k], points_->window(), false);
      if (found.outcome == Outcome::optimal &&
          size_in<Scalar>(ranges, found.value - payoffs_[k].value) > 0.5)
        return true;
    }
    return false;
  }

  CappedSums<Solver, Problem>* sums_;
  EfficientPoints<Solver, Problem>* points_;
  std::vector<CappedOptimum<Scalar>> payoffs_;
};

}  // namespace recone::detail
