// Lexicographic minima, with the ties that they leave broken so that the point is efficient.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/algorithms/choice/capped_sums.hpp"
#include "recone/algorithms/is_bounded.hpp"

namespace recone::detail {

/// Whose multipliers go into the supporting weight: those of the bounds, and those of the ties too.
enum class Prices : std::uint8_t { none, of_bounds, all };

template <Number Scalar>
struct EfficientPoint : CappedOptimum<Scalar> {
  /// It supports the image at the point.
  Vector<Scalar> weight{};
  /// How many of the weighted sums were minimized.
  std::size_t stages = 0;
};

template <class Solver, BuiltInProblem Problem>
class EfficientPoints {
 public:
  using Scalar = typename Problem::Scalar;
  using Caps = std::vector<Cap<Scalar>>;

  /// Throws unless the problem and its bounds are convex.
  EfficientPoints(const Problem& problem, CappedSums<Solver, Problem>& sums,
                  const std::vector<ObjectiveBound<Scalar>>& bounds)
      : problem_(&problem),
        sums_(&sums),
        bounds_(&bounds),
        window_(caps_of(problem, sums.model(), bounds)) {
    if constexpr (HasQuadratics<Problem>) {
      convex_ = convex_model(problem, sums.monitor().checkpoint());
    }
  }

  [[nodiscard]] const Caps& window() const { return window_; }

  [[nodiscard]] std::vector<std::string> warnings() const {
    return convex_ ? convex_->warnings() : sums_->model().warnings;
  }

  /// The cones of the problem within its bounds.
  const ConeResult<Scalar>& cone() {
    if (!cone_) cone_ = sums_->cone_of(within(*problem_, *bounds_));
    return *cone_;
  }

  /// Minimizes each weighted sum among the minimizers of those before it. The weight is the first
  /// one, or with `prices` one that the multipliers give, which says more about the trade-offs.
  EfficientPoint<Scalar> lexicographic(const VectorList<Scalar>& weights, Prices prices) {
    if (auto point = by_simplex(weights, prices)) return std::move(*point);
    const bool with_prices = prices != Prices::none && !window_.empty();
    EfficientPoint<Scalar> point{sums_->minimize(weights.front(), window_, with_prices)};
    if (point.outcome != Outcome::optimal) return point;
    point.weight = priced(weights.front(), window_, point);
    point.stages = 1;
    Vector<Scalar> minimized = point.weight;
    Caps ties;
    for (std::size_t k = 0; !is_decisive(minimized); ++k) {
      ties.push_back({weights[k], dot(weights[k], point.value), true});
      if (k + 1 == weights.size()) return break_ties(std::move(point), ties, prices);
      if (!advance(point, weights[k + 1], ties, prices)) break;
      add_multiple(minimized, size_of(minimized) / size_of(weights[k + 1]), weights[k + 1]);
    }
    return point;
  }

  /// Among the points that satisfy `ties`, as `point` does, one that minimizes a sum whose weight
  /// is in the interior of C⁺.
  EfficientPoint<Scalar> break_ties(EfficientPoint<Scalar> point, const Caps& ties, Prices prices) {
    const EfficientPoint<Scalar> weak = point;
    if (advance(point, centre(), ties, prices) || point.outcome != Outcome::unbounded) return point;
    // One objective can gain without end at the cost of another, but the sums in W are bounded.
    if (cone().status != Status::solved) return failure_of_cone();
    if (const Vector<Scalar> w = centre_of(cone().weights.inner); is_inside(w, 0)) {
      point = weak;
      advance(point, w, ties, prices);
    }
    return point;
  }

  /// Whether each minimizer of wᵀf is efficient, and all have the same value if w is on the
  /// boundary of C⁺.
  [[nodiscard]] bool is_decisive(const Vector<Scalar>& w) const {
    return is_inside(w, choice_tolerance::faint_weight) ||
           (convex_ && convex_->is_definite(without_faint_entries(w)));
  }

  /// The weight of the Lagrangian: w, plus each cap's weight times its multiplier. A cap whose
  /// weight is outside C⁺, such as a lower bound on a cost, is left out.
  [[nodiscard]] Vector<Scalar> priced(Vector<Scalar> w, const Caps& caps,
                                      const CappedOptimum<Scalar>& optimum) const {
    for (Index k = 0; optimum.prices && k < std::ssize(caps); ++k) {
      const auto& [weight, level, is_minimum] = caps[k];
      const bool is_slack = level - dot(weight, optimum.value) >
                            sums_->accuracy(weight, optimum.x, choice_tolerance::faint_weight);
      if (!is_slack && dual_contains(problem_->order(), weight)) {
        add_multiple(w, (*optimum.prices)[k], weight);
      }
    }
    return w;
  }

  /// For a problem in which a feasible point has been found.
  [[nodiscard]] EfficientPoint<Scalar> failure_of_cone() const {
    if (cone_->status == Status::infeasible) {
      return {{Outcome::failed, "the constraints are too close to infeasible to decide"}};
    }
    return {{cone_->status == Status::limit ? Outcome::stopped : Outcome::failed, cone_->message}};
  }

 private:
  /// For an LVP without bounds, if breaking one tie is enough.
  std::optional<EfficientPoint<Scalar>> by_simplex(const VectorList<Scalar>& weights,
                                                   Prices prices) {
    const Vector<Scalar>& w = weights.front();
    Vector<Scalar> g = weights.size() == 1 ? centre() : weights[1], both = times(g, 1 / size_of(g));
    add_multiple(both, 1 / size_of(w), w);
    if (!window_.empty() || !is_inside(both, 0)) return std::nullopt;
    const auto found = sums_->minimize_both(w, g, prices == Prices::all);
    if (!found) return std::nullopt;
    if (found->prices) add_multiple(g, (*found->prices)[0], w);
    return EfficientPoint<Scalar>{*found, found->prices ? g : w, weights.size()};
  }

  /// Moves `point` to the minimum of wᵀf under `ties`. Their levels are minima themselves, and
  /// known only to the accuracy of a solver, so they are relaxed by that much if necessary.
  bool advance(EfficientPoint<Scalar>& point, const Vector<Scalar>& w, const Caps& ties,
               Prices prices) {
    // Only linear ties are sure to have multipliers.
    const bool with_prices = prices == Prices::all && sums_->is_linear;
    CappedOptimum<Scalar> next;
    for (const double share : choice_tolerance::tie_slack) {
      next = sums_->minimize_among(w, window_, ties, point.x, share, with_prices);
      if (next.outcome != Outcome::infeasible && next.outcome != Outcome::failed) break;
    }
    if (next.outcome != Outcome::optimal) {
      point.outcome = next.outcome == Outcome::infeasible ? Outcome::failed : next.outcome;
      if (point.outcome == Outcome::failed) {
        point.message = "the ties could not be broken, so the point may be only weakly efficient";
      }
      return false;
    }
    if (next.prices) {
      Caps caps = window_;
      caps.insert(caps.end(), ties.begin(), ties.end());
      point.weight = priced(w, caps, next);
    }
    point.x = std::move(next.x);
    point.value = std::move(next.value);
    ++point.stages;
    return true;
  }

  [[nodiscard]] const Vector<Scalar>& units() const { return sums_->units(); }

  [[nodiscard]] Scalar size_of(const Vector<Scalar>& w) const {
    return max_norm(times_each(w, units()));
  }

  [[nodiscard]] Vector<Scalar> without_faint_entries(Vector<Scalar> w) const {
    const Scalar floor = size_of(w) * unless_exact<Scalar>(choice_tolerance::faint_weight);
    for (Index i = 0; i < w.size(); ++i) {
      if (magnitude<Scalar>(w[i] * units()[i]) <= floor) w[i] = 0;
    }
    return w;
  }

  /// A weight in the interior of C⁺.
  [[nodiscard]] Vector<Scalar> centre() const {
    if constexpr (evidence::HasRoundOrder<Problem>) {
      return problem_->order().axis();
    } else {
      Vector<Scalar> sum = filled<Scalar>(units().size(), 0);
      for (const Vector<Scalar>& w : columns_of(problem_->order().cone().normals())) {
        add_multiple(sum, 1 / size_of(w), w);
      }
      return sum;
    }
  }

  /// Whether w lies in the interior of C⁺, by a relative `margin` and by more than rounding.
  [[nodiscard]] bool is_inside(const Vector<Scalar>& w, double margin) const {
    const auto share = unless_exact<Scalar>(std::max(margin, geometry_tolerance::incidence));
    const auto& order = problem_->order();
    if constexpr (evidence::HasRoundOrder<Problem>) {
      return order.axis().dot(w) > (std::sin(order.half_angle()) + share) * w.norm();
    } else {
      return std::ranges::all_of(columns_of(order.cone().rays()), [&](const Vector<Scalar>& y) {
        return dot(w, y) > share * size_of(w) * max_norm(times_each(y, reciprocals(units())));
      });
    }
  }

  const Problem* problem_;
  CappedSums<Solver, Problem>* sums_;
  const std::vector<ObjectiveBound<Scalar>>* bounds_;
  Caps window_;
  std::shared_ptr<const ConvexModel<Scalar>> convex_;  // null unless there are quadratics
  std::optional<ConeResult<Scalar>> cone_;
};

}  // namespace recone::detail
