// The weighted sums of the frontier loop: is the upper image within ε of this facet?
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "recone/algorithms/goal.hpp"
#include "recone/geometry/hull.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/projection/refinement.hpp"

namespace recone::detail {

/// A scalarization by linear programs, whose minimizers are exact and whose ties can be broken.
template <class T>
concept LinearScalarization =
    Restartable<T> && requires(T problem, const Vector<typename T::Scalar>& w) {
      { problem.best_tie(w) } -> std::same_as<WeightedSum<typename T::Scalar>>;
    };

template <class T>
concept RoundedLinearScalarization = LinearScalarization<T> && Floating<typename T::Scalar>;

/// What all threads know about the frontier. They only read it.
template <Number Scalar>
struct FrontierSetting {
  Vector<Scalar> c{};
  /// −1 for each objective that is maximized. The hull is built in the user's signs.
  Vector<Scalar> signs{};
  Goal<Scalar> goal{};
  /// The share of the goal that one weighted sum may be off.
  double accuracy_share = frontier_tolerance::accuracy_share;
  /// A generic weight in the relative interior of W, and a lower bound on its weighted sum.
  Vector<Scalar> centre{};
  double centre_bound = 0;
  /// The rays of a polyhedral C. A weight orthogonal to one may have merely weak minimizers.
  VectorList<Scalar> order_rays{};
  /// Whether a test that confirms its facet also returns its warm start.
  bool keeps_starts = false;
  /// Only its frame is read.
  const Hull<Scalar>* hull = nullptr;
};

template <Scalarization Scalarized>
class FacetTester {
 public:
  using Scalar = typename Scalarized::Scalar;
  using Finding = Support<Scalar>;

  FacetTester(Scalarized problem, const FrontierSetting<Scalar>& setting)
      : problem_(std::move(problem)), setting_(&setting) {}

  [[nodiscard]] Scalarized& problem() { return problem_; }

  void watch([[maybe_unused]] const std::atomic<bool>* needless) {
    if constexpr (LinearScalarization<Scalarized>) problem_.watch(needless);
  }

  /// The best start that is known before the frontier.
  Start start_for([[maybe_unused]] const Vector<Scalar>& w) {
    if constexpr (Restartable<Scalarized>) {
      return problem_.start_for(w);
    } else {
      return nullptr;
    }
  }

  Support<Scalar> support(Vector<Scalar> w, const Start& start) {
    if constexpr (Restartable<Scalarized>) problem_.restart(start);
    if (const Scalar height = dot(setting_->c, w); height > 0) w = times(std::move(w), 1 / height);
    if constexpr (requires { problem_.set_accuracy(0.0); }) {
      const double allowed = setting_->goal.at(w);
      if (allowed > 0) problem_.set_accuracy(setting_->accuracy_share * allowed);
    }
    WeightedSum<Scalar> sum = problem_.minimize(w);
    if (sum.outcome != Outcome::optimal) return {sum.outcome};
    const Scalar bound = sum.lower_bound.value_or(dot(w, sum.value));
    Support<Scalar> found{sum.outcome, std::move(w), std::move(sum.x), std::move(sum.value), bound};
    if constexpr (Restartable<Scalarized> && !LinearScalarization<Scalarized>)
      found.start = problem_.start();
    return found;
  }

  /// Straight after `support`: of the optimal points, takes a vertex of the upper image.
  void take_vertex(Support<Scalar>& found) {
    if constexpr (LinearScalarization<Scalarized>) {
      WeightedSum<Scalar> vertex = problem_.best_tie(setting_->centre);
      found = {vertex.outcome,      std::move(found.weight),
               std::move(vertex.x), std::move(vertex.value),
               found.bound,         problem_.start()};
    }
  }

  /// A weight on the boundary of C⁺ may give a point that is only weakly minimal. One tilted toward
  /// the centre by τ gives a minimizer, and loses at most τ · (centreᵀy − min centreᵀf).
  void take_minimizer(Support<Scalar>& found) {
    if constexpr (!LinearScalarization<Scalarized>) {
      if (!on_boundary(found.weight) || on_boundary(setting_->centre)) return;
      if constexpr (requires { problem_.has_one_minimizer(found.weight); }) {
        if (problem_.has_one_minimizer(found.weight)) return;
      }
      const double allowed = frontier_tolerance::concession_share * setting_->goal.at(found.weight);
      const double least =
          frontier_tolerance::concession_share * setting_->goal.at(setting_->centre);
      const double range = to_double(dot(setting_->centre, found.value)) - setting_->centre_bound;
      Vector<Scalar> tilted = found.weight;
      add_multiple(tilted, allowed / std::max(range, least), setting_->centre);
      Support<Scalar> better = support(std::move(tilted), found.start);
      if (better.outcome == Outcome::stopped) throw Stopped();
      if (better.outcome != Outcome::optimal) return;
      if (dot(found.weight, better.value) - found.bound > allowed + found.gap()) return;
      found.x = std::move(better.x);
      found.value = std::move(better.value);
      // The default goal may still tighten, and then no longer cover this loss. So the tilted
      // weight, which the point does solve, is kept.
      if (setting_->goal.tolerances.size() > 0) found.tilted = std::move(better.weight);
    }
  }

  /// Gives a point of an earlier run a bound, if it passes the conditions of optimality for its
  /// weight. Only the tangents of two objectives make use of one.
  void prove_bound(Support<Scalar>& known) {
    if constexpr (requires { problem_.bound_at(known.weight, known.value); }) {
      if (known.weight.size() != 2) return;
      if (const auto bound = problem_.bound_at(known.weight, known.x.unpacked())) {
        known.bound = *bound;
        known.start = problem_.start();
      }
    }
  }

  /// Tests the inequality a = (w, t) of the hull, which is Definition 3.3 for one facet.
  TestResult<Finding> test(const Vector<Scalar>& a, const Start& start) {
    const std::int64_t before = pivots();
    TestResult<Finding> result = look_beyond(a, start);
    result.pivots = pivots() - before;
    if constexpr (Restartable<Scalarized>) {
      const bool is_wanted =
          setting_->keeps_starts || result.pivots >= RecentStarts<Scalar>::long_test;
      if (is_wanted && result.outcome == Outcome::optimal && !result.finding)
        result.knowledge.start = problem_.start();
    }
    return result;
  }

  /// The better of two starts for the test of `a`.
  Start nearer(const Vector<Scalar>& a, const Start& first, const Start& second)
    requires requires(Scalarized problem) { problem.pivots(); }
  {
    return problem_.nearer(weight_of(a), first, second);
  }

  /// Whether `found` lies beyond `a` by more than the hull's tolerance.
  [[nodiscard]] bool cuts(const Vector<Scalar>& a, const Support<Scalar>& found) const {
    return setting_->hull->cuts(a, in_frame(found.value));
  }

  [[nodiscard]] Vector<Scalar> constraint_of(const Finding& found) const {
    return in_frame(found.value);
  }

  /// The weight that the inequality `a` of the hull belongs to.
  [[nodiscard]] Vector<Scalar> weight_of(const Vector<Scalar>& a) const {
    return times_each(setting_->hull->normal(without_noise(a)), setting_->signs);
  }

  /// How far the upper image reaches beyond `a`, given the weighted sum for its weight.
  [[nodiscard]] double shortfall(const Vector<Scalar>& a, const Support<Scalar>& found) const {
    return (found.gap() * height(a)) - to_double(dot(a, in_frame(found.value)));
  }

  /// The same, given only a lower bound on the weighted sum for `weight_of(a)`.
  [[nodiscard]] double shortfall(const Vector<Scalar>& a, const Vector<Scalar>& y,
                                 Scalar bound) const {
    Vector<Scalar> w = weight_of(a);
    const Scalar level = dot(setting_->c, w);
    return shortfall(a, {.weight = times(w, 1 / level), .value = y, .bound = bound / level});
  }

  /// The error allowed at `a`.
  [[nodiscard]] double goal(const Vector<Scalar>& a) const {
    const Goal<Scalar>& goal = setting_->goal;
    if (goal.tolerances.size() == 0) return goal.epsilon;
    const double near = goal.at(times_each(setting_->hull->normal(a), setting_->signs));
    if (goal.bend.size() == 0) return near / height(a);
    return near * goal.growth(to_double(dot(a, in_frame(goal.bend))) / near) / height(a);
  }

  /// A shortfall, measured along c.
  [[nodiscard]] double error(const Vector<Scalar>& a, double shortfall) const {
    return shortfall <= 0 ? 0 : shortfall / height(a);
  }

 private:
  [[nodiscard]] std::int64_t pivots() const {
    if constexpr (requires { problem_.pivots(); }) return problem_.pivots();
    return 0;
  }

  TestResult<Finding> look_beyond(const Vector<Scalar>& a, const Start& start) {
    Support<Scalar> found = support(weight_of(a), start);
    // From very far away, a better vertex can look like a tie.
    const bool far = found.outcome == Outcome::optimal && is_far(found.value);
    if (far) take_vertex(found);
    if (found.outcome != Outcome::optimal) return {found.outcome};
    const double known = shortfall(a, found);
    const double allowed = goal(a);
    if (allowed > 0 && error(a, known) <= allowed) return {found.outcome, {known}};
    // If the duality gap alone exceeds the goal, adding a point within that gap would not help.
    if (const double gap = found.gap();
        !LinearScalarization<Scalarized> && gap > allowed && error(a, known) <= 2 * gap)
      return {found.outcome, {known}};
    const bool doubtful = may_hide(a, found, known);
    if (!doubtful && !cuts(a, found)) return {found.outcome, {known}};
    if (!far) take_vertex(found);
    take_minimizer(found);
    if (found.outcome != Outcome::optimal) return {found.outcome};
    found.unseen = !cuts(a, found);
    if (found.unseen && !doubtful) return {found.outcome, {known}};
    return {found.outcome, {known, found.start}, std::move(found)};
  }

  /// cᵀw, for c of length 1.
  [[nodiscard]] double height(const Vector<Scalar>& a) const {
    double sum = 0;
    for (Index i = 0; i < setting_->c.size(); ++i) {
      sum += to_double(a[i]) * to_double(setting_->signs[i]) * to_double(setting_->c[i]) /
             to_double(setting_->hull->units()[i]);
    }
    return std::abs(sum) / (Exact<Scalar> ? length_of(setting_->c) : 1);
  }

  [[nodiscard]] Vector<Scalar> in_frame(const Vector<Scalar>& value) const {
    return setting_->hull->homogeneous(times_each(value, setting_->signs));
  }

  [[nodiscard]] bool is_far(const Vector<Scalar>& y) const {
    if constexpr (RoundedLinearScalarization<Scalarized>) {
      return size_in(problem_.units(), y) > lp_tolerance::far_bound;
    } else {
      return false;
    }
  }

  /// Whether `found` may lie clearly beyond `a` relative to its own size, though not by the hull's
  /// tolerance.
  [[nodiscard]] bool may_hide(const Vector<Scalar>& a, const Support<Scalar>& found,
                              double shortfall) const {
    if constexpr (RoundedLinearScalarization<Scalarized>) {
      return !setting_->hull->is_precise() &&
             shortfall + common_tolerance::rounding >
                 height(a) * resolution(found.weight, found.value, problem_.units());
    } else {
      return false;
    }
  }

  [[nodiscard]] bool on_boundary(const Vector<Scalar>& w) const {
    return std::ranges::any_of(setting_->order_rays, [&](const Vector<Scalar>& ray) {
      return dot(w, ray) <= max_norm(times_each(w, ray)) * geometry_tolerance::incidence;
    });
  }

  Scalarized problem_;
  const FrontierSetting<Scalar>* setting_;
};

}  // namespace recone::detail
