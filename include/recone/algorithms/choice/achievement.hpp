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
  using Caps = std::vector<Cap<Scalar>>;

  Achievement(CappedSums<Solver, Problem>& sums, EfficientPoints<Solver, Problem>& points)
      : sums_(&sums), points_(&points) {}

  /// `target` has the signs of the objectives as they are minimized.
  EfficientPoint<Scalar> nearest(const Vector<Scalar>& target,
                                 const VectorList<Scalar>& generators) {
    if (EfficientPoint<Scalar> last = find_payoffs(generators); last.outcome != Outcome::optimal)
      return last;
    for (const Vector<Scalar>& v : generators) {
      const Scalar range = range_of(v);
      misses_.push_back({times(v, 1 / range), dot(v, target) / range});
    }
    EfficientPoint<Scalar> point = by_constraints();
    if constexpr (Floating<Scalar>) {
      if (point.outcome == Outcome::failed) point = by_weighted_sums(std::move(point));
    }
    if (point.outcome != Outcome::optimal) return point;
    Caps ties = raised_to(point.value);
    for (Index k = 0; k < shares_.size(); ++k) {
      ties[k].is_minimum = shares_[k] > choice_tolerance::faint_weight;
    }
    if (std::ranges::all_of(ties, &Cap<Scalar>::is_minimum) || points_->is_decisive(point.weight))
      return point;
    return points_->break_ties(std::move(point), ties, Prices::all);
  }

  /// The range of vᵀf over the payoff table. If vᵀf is constant there, its unit is the range.
  [[nodiscard]] Scalar range_of(const Vector<Scalar>& v) const {
    const auto [least, most] = std::ranges::minmax_element(
        payoffs_, {}, [&](const CappedOptimum<Scalar>& point) { return dot(v, point.value); });
    const Scalar range = dot(v, most->value) - dot(v, least->value);
    const bool is_noise = range <= sums_->accuracy(v, most->x, common_tolerance::accepted);
    return is_noise ? max_norm(times_each(v, sums_->units())) : range;
  }

 private:
  /// With weighted sums, each objective takes about fifteen rounds.
  static constexpr Index most_rounds_per_objective = 100;

  [[nodiscard]] Vector<Scalar> misses_at(const Vector<Scalar>& y) const {
    Vector<Scalar> misses(std::ssize(misses_));
    for (Index k = 0; k < misses.size(); ++k)
      misses[k] = dot(misses_[k].weight, y) - misses_[k].level;
    return misses;
  }

  /// The caps of the points that miss the target by no more than y does.
  [[nodiscard]] Caps raised_to(const Vector<Scalar>& y) const {
    const Vector<Scalar> misses = misses_at(y);
    const Scalar largest = *std::max_element(misses.data(), misses.data() + misses.size());
    Caps caps = misses_;
    for (Cap<Scalar>& cap : caps) cap.level += largest;
    return caps;
  }

  /// One problem, in which a new variable bounds each miss.
  EfficientPoint<Scalar> by_constraints() {
    const Caps& window = points_->window();
    Caps caps = misses_;
    caps.insert(caps.end(), window.begin(), window.end());
    EfficientPoint<Scalar> point{sums_->least_raise(caps, misses_.size())};
    if (point.outcome == Outcome::stopped) return point;
    if (point.prices) {
      std::ranges::copy(raised_to(point.value), caps.begin());
      shares_ = first_entries(*point.prices, std::ssize(misses_));
      point.weight = points_->priced(filled<Scalar>(point.value.size(), 0), caps, point);
    }
    // The payoff table has shown that a minimum exists, so a missing weight is a numerical failure.
    if (max_norm(point.weight) == 0) {
      point.outcome = Outcome::failed;
      point.message = "the problem is too ill-conditioned to find the point nearest to the target";
    }
    return point;
  }

  /// Dantzig and Wolfe's method, which adds no constraint to the problem. A linear program mixes
  /// the points that are known, and its multipliers give the weight for the next one.
  EfficientPoint<Scalar> by_weighted_sums(EfficientPoint<Scalar> failure) {
    std::vector<CappedOptimum<Scalar>> known = payoffs_;
    const Index count = std::ssize(misses_);
    for (Index round = 0; round < most_rounds_per_objective * count; ++round) {
      const Solution<Scalar> mix = sums_->solve_master(master_of(known));
      if (!mix.certificate) break;
      shares_ = first_entries(mix.certificate->facets.front().rows, count);
      EfficientPoint<Scalar> point{{Outcome::optimal}, filled<Scalar>(known[0].value.size(), 0)};
      for (Index k = 0; k < count; ++k) add_multiple(point.weight, shares_[k], misses_[k].weight);
      CappedOptimum<Scalar> next = sums_->minimize(point.weight, points_->window(), false);
      if (next.outcome != Outcome::optimal) break;
      const Scalar miss = mix.upper_image.points()(0, 0);
      if (miss - dot(shares_, misses_at(next.value)) <=
          common_tolerance::degenerate * (1 + std::abs(miss))) {
        point.x = filled<Scalar>(next.x.size(), 0);
        for (Index j = 0; j < std::ssize(known); ++j)
          add_multiple(point.x, mix.minimizers(j, 0), known[j].x);
        point.x = clamped(std::move(point.x), sums_->model().constraints.linear.bounds());
        point.value = sums_->value_at(point.x);
        return point;
      }
      known.push_back(std::move(next));
    }
    if (sums_->is_spent()) failure.outcome = Outcome::stopped;
    return failure;
  }

  /// The master problem. Its variables are the share of each point, and the largest miss of their
  /// mix.
  [[nodiscard]] LVP<Scalar> master_of(const std::vector<CappedOptimum<Scalar>>& known) const {
    const Index n = std::ssize(known), count = std::ssize(misses_);
    VectorList<Scalar> columns;
    for (const CappedOptimum<Scalar>& point : known)
      columns.push_back(extended(misses_at(point.value), 1));
    columns.push_back(extended(filled<Scalar>(count, -1), 0));
    std::vector<Interval<Scalar>> rows(count, {.upper = 0}), bounds(n, {.lower = 0});
    rows.push_back({1, 1});
    bounds.emplace_back();
    LVP<Scalar> master(as_columns<Scalar>({unit_vector<Scalar>(n + 1, n)}, n + 1));
    master.set_constraints({as_columns(columns, count + 1), std::move(rows), std::move(bounds)});
    return master;
  }

  /// An efficient point for each generator of W, or the bend if the frontier runs off to infinity.
  /// `ends` are the generators of C⁺. Returns the last point that it sought.
  EfficientPoint<Scalar> find_payoffs(VectorList<Scalar> ends) {
    EfficientPoint<Scalar> last = collect(ends);
    if (last.outcome == Outcome::infeasible) return last;
    if (last.outcome == Outcome::unbounded) {
      const ConeResult<Scalar>& cone = points_->cone();
      if (cone.status != Status::solved) return points_->failure_of_cone();
      ends = columns_of(cone.weights.inner.rays());
      if (ends.empty()) return {{Outcome::unbounded}};
      if (cone.exact && cone.self_bounded != false) last = collect(ends);
    }
    if constexpr (Floating<Scalar>) {
      if (last.outcome == Outcome::stopped) return last;
      if (last.outcome != Outcome::optimal || has_open_end(ends)) {
        last = collect(tilted_inward(ends, frontier_tolerance::bend_tilt, sums_->units()));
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

  /// Whether the infimum at one of the `ends` is not attained, by the test of `is_unattained`. That
  /// can happen only in an SDVP or a CVP.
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
  /// Each miss is the excess over one of these caps. At the optimum it has the multiplier in
  /// `shares_`.
  Caps misses_;
  Vector<Scalar> shares_;
};

}  // namespace recone::detail
