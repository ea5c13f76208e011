// The frontier loop: from the recession cone to a finite (ε, δ)-solution (Definition 3.3).
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/algorithms/first_points.hpp"
#include "recone/algorithms/known_points.hpp"
#include "recone/algorithms/tangents.hpp"
#include "recone/algorithms/walked_facets.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/geometry/vector_index.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail {

/// With C replaced by the outer recession cone Y the problem is bounded. The hull of f(X̄) and Y
/// starts from one minimizer for each generator of W, and grows until no weighted sum reaches more
/// than the goal beyond the facet of its weight.
template <Scalarization Scalarized>
class Frontier {
 public:
  using Scalar = typename Scalarized::Scalar;

  /// `solution` holds a solved recession cone, and receives the rest.
  template <Order<Scalar> Ordering>
  Frontier(Scalarized problem, const Ordering& order, Solution<Scalar>& solution,
           const Options& options, Monitor& monitor)
      : setting_{.c = solution.c,
                 .signs = signs_in(solution),
                 .goal = {options.epsilon.value_or(0)}},
        tester_(std::move(problem), setting_),
        first_(tester_, setting_, solution, options, monitor),
        solution_(&solution),
        monitor_(&monitor) {
    if constexpr (requires { order.cone(); }) setting_.order_rays = columns_of(order.cone().rays());
  }
  Frontier(const Frontier&) = delete;
  Frontier(Frontier&&) = delete;
  Frontier& operator=(const Frontier&) = delete;
  Frontier& operator=(Frontier&&) = delete;
  ~Frontier() = default;

  /// `known` are feasible points to start from. Their values still hold the constant terms.
  void run(Vector<Scalar> offset, Anchors<Scalar> known) {
    monitor_->enter(Phase::frontier, "frontier");
    if constexpr (requires { tester_.problem().prepare_frontier({}); })
      tester_.problem().prepare_frontier(columns_of(solution_->weights.inner.rays()));
    if constexpr (requires { tester_.problem().constants(); }) {
      offset = times_each(tester_.problem().constants(), setting_.signs);
    }
    known_ = std::move(known);
    for (Support<Scalar>& point : known_) {
      add_multiple(point.value, -1, times_each(offset, setting_.signs));
    }
    Outcome outcome = first_.find();
    if (!first_.points().empty()) outcome = find_image(outcome, offset);
    if constexpr (has_tangents) {
      if (first_.has_tail() && !solution_->upper_image.empty())
        solution_->bend = bend_of(*solution_, first_.model_units());
    }
    judge(outcome);
  }

 private:
  using Loop = Refinement<FacetTester<Scalarized>>;

  static constexpr bool linear = LinearScalarization<Scalarized>;
  static constexpr bool has_tangents = !linear && Floating<Scalar>;
  static constexpr bool has_rounded_vertices = RoundedLinearScalarization<Scalarized>;

  /// `anchored` says whether the anchors are complete.
  ///
  /// A precise hull splits each degenerate facet into simplices. Up to three dimensions there are
  /// at most twice as many as points. In more dimensions there can be far too many, so a hull with
  /// a tolerance is tried first. It is also tried first on a curved frontier, where close calls are
  /// rare.
  Outcome find_image(Outcome anchored, const Vector<Scalar>& offset) {
    std::optional<Outcome> outcome;
    if (!has_rounded_vertices || setting_.c.size() > 3)
      outcome = find_image_in(first_.frame(), anchored, offset);
    if (!outcome && Floating<Scalar> && !too_wide_ && !first_.frame().is_vast) {
      const Vector<Scalar> zero = filled<Scalar>(setting_.c.size(), 0);
      outcome = find_image_in({.origin = zero, .units = first_.frame().units, .is_precise = true},
                              anchored, offset);
    }
    return outcome.value_or(Outcome::failed);
  }

  /// Returns nothing if the hull is not sound.
  std::optional<Outcome> find_image_in(const Frame<Scalar>& frame, Outcome anchored,
                                       const Vector<Scalar>& offset) {
    ImageHull<Scalar> image(
        frame, linear ? geometry_tolerance::incidence : geometry_tolerance::generic_incidence,
        setting_.signs, has_rounded_vertices ? first_.units() : Vector<Scalar>(), *monitor_);
    Outcome outcome = anchored;
    forget_accuracy();
    if (!completes([&] { outcome = refine(image, anchored); })) {
      write_points(*solution_, first_.points(), offset);
      return Outcome::stopped;
    }
    if (!image.finish(*solution_, offset)) outcome = Outcome::stopped;
    if (setting_.goal.epsilon > 0) allow_for_merges(image);
    // The errors of the facets say nothing if some facets may be missing.
    if (outcome == Outcome::stopped && !image.is_sound()) forget_accuracy();
    too_wide_ = image.is_too_wide();
    const bool is_hull_at_fault = outcome == Outcome::optimal
                                      ? !image.is_sound()
                                      : outcome != Outcome::stopped && !image.is_consistent();
    return is_hull_at_fault ? std::nullopt : std::optional(outcome);
  }

  /// Far from the origin, the vertices that merged facets lose can matter beside ε.
  void allow_for_merges(const ImageHull<Scalar>& image) {
    double loss = 0;
    for (const auto& [a, slack] : image.merges()) loss = std::max(loss, tester_.error(a, slack));
    solution_->epsilon += loss;
    meets_goal_ = meets_goal_ && solution_->epsilon <= setting_.goal.epsilon;
  }

  void forget_accuracy() {
    solution_->epsilon = std::numeric_limits<double>::infinity();
    solution_->objective_errors.resize(0);
  }

  /// Builds the hull of the anchors and, if `outcome` says that they are complete, refines it.
  Outcome refine(ImageHull<Scalar>& image, Outcome outcome) {
    Hull<Scalar>& hull = image.hull();
    const Anchors<Scalar>& anchors = first_.points();
    setting_.hull = &hull;
    hull.description().share_with(&monitor_->crew());
    const Cone<Scalar>& Y = solution_->recession_cone.outer;
    hull.add_all({}, columns_of(Y.rays()), columns_of(Y.lines()));
    image.add(Support<Scalar>(anchors.front()), std::nullopt);

    Tangents<Scalar> tangents(setting_.c);
    Vector<Scalar> newest;
    const auto add = [&](Support<Scalar>&& found, std::optional<int> beyond) -> const auto& {
      if constexpr (has_tangents) {
        tangents.add(found);
        newest = found.value;
      }
      return image.add(std::move(found), beyond);
    };
    Loop refinement(hull.description(), tester_, add, *monitor_);
    if (outcome == Outcome::optimal && setting_.goal.is_exact()) refinement.choose_order();
    if (Floating<Scalar> && !setting_.goal.is_exact() && setting_.c.size() > 2 &&
        !first_.frame().is_vast && !are_sums_cheap())
      refinement.keep_outer_bound();
    if constexpr (has_tangents) {
      tangents.add(anchors.front());
      refinement.also_bound_by([&](const Vector<Scalar>& a) {
        const Scalar bound = tangents.bound(tester_.weight_of(a));
        return std::isfinite(bound) ? tester_.shortfall(a, newest, bound) : -to_double(bound);
      });
    }
    if constexpr (has_rounded_vertices) refinement.give_up_if([&] { return image.is_spoiled(); });
    introduce_facets(refinement);
    for (std::size_t i = 1; i < anchors.size(); ++i) refinement.offer(anchors[i], anchors[i].start);
    if constexpr (Floating<Scalar>) {
      if (!known_.empty()) {
        offer_known_points(known_, tester_, hull, refinement);
        refinement.spread_starts(anchors.front().start);
        setting_.keeps_starts = true;
      }
    }
    if constexpr (requires { requires Scalarized::can_walk; }) {
      if (outcome == Outcome::optimal && setting_.c.size() == 2 && anchors.size() == 2)
        completes([&] { settle_by_walk(tester_, setting_, anchors, known_, refinement); });
    }
    if (outcome == Outcome::optimal) outcome = refinement.run();

    if (outcome == Outcome::optimal && setting_.goal.is_exact()) {
      meets_goal_ = true;
      solution_->epsilon = 0;
    } else {
      measure(refinement);
    }
    return outcome;
  }

  /// Whether a restart of the simplex or the active-set method takes only microseconds. Bounding a
  /// weighted sum then costs more than solving it.
  [[nodiscard]] bool are_sums_cheap() {
    constexpr Index most_constraints = 100;
    if constexpr (requires { tester_.problem().constraint_count(); })
      return tester_.problem().constraint_count() <= most_constraints;
    return false;
  }

  /// The hull of one point has the facet at infinity, and one facet for each generator of W.
  void introduce_facets(Loop& refinement) {
    const Hull<Scalar>& hull = *setting_.hull;
    const Anchors<Scalar>& anchors = first_.points();
    const auto in_frame = [&](const Vector<Scalar>& w) {
      return normalized(times_each(w, hull.units()));
    };
    VectorList<Scalar> weights;
    for (const Support<Scalar>& anchor : anchors) weights.push_back(in_frame(anchor.weight));
    const VectorIndex<Scalar> index(std::move(weights));
    for (const int ray : hull.description().incidence().rays()) {
      monitor_->checkpoint(Deadline::second).now_and_then(ray + 1);
      const Vector<Scalar>& a = hull.description().ray(ray);
      if (hull.point_on(ray) == nullptr) {
        refinement.tell(ray, {-1}, true);  // it reads 1 ≥ 0 at every point
      } else if (const auto k = index.find(in_frame(tester_.weight_of(a)),
                                           unless_exact<Scalar>(frontier_tolerance::same_weight))) {
        // The first anchor has tested its own facet, unless the default goal has tightened since.
        const bool tested =
            *k == 0 && (anchors.size() == 1 || setting_.goal.tolerances.size() == 0);
        refinement.tell(ray, {tester_.shortfall(a, anchors[*k]), anchors[*k].start}, tested);
      } else {
        refinement.tell(ray, {.start = anchors.front().start}, false);
      }
    }
  }

  /// States the accuracy that the facets have, and whether it is the one asked for.
  void measure(const Loop& refinement) {
    const Goal<Scalar>& goal = setting_.goal;
    solution_->epsilon = refinement.error();
    meets_goal_ = goal.tolerances.size() > 0 || solution_->epsilon <= goal.epsilon;
    if (goal.tolerances.size() == 0 || !std::isfinite(solution_->epsilon)) return;
    const Hull<Scalar>& hull = *setting_.hull;
    double share = 0;
    for (const int ray : hull.description().incidence().rays()) {
      const double error = refinement.error(ray);
      if (error == 0) continue;
      const Vector<Scalar>& a = hull.description().ray(ray);
      Vector<Scalar> w = tester_.weight_of(a);
      w = times(w, 1 / dot(setting_.c, w));
      share = std::max(share, error / goal.at(w));
      // The default asks no more than the solvers give: 1e-6 of the terms, or their own gaps.
      const Vector<Scalar>* y = hull.point_on(ray);
      const double terms = y == nullptr ? 0 : to_double(max_norm(times_each(w, *y)));
      meets_goal_ = meets_goal_ && error <= std::max({tester_.goal(a), first_.unavoidable(w),
                                                      common_tolerance::accepted * terms});
    }
    solution_->objective_errors = share * goal.tolerances;
  }

  void judge(Outcome outcome) {
    if constexpr (linear) {
      if (outcome == Outcome::optimal)
        outcome = unless_stopped([this] { return write_directions(); });
    }
    if (outcome != Outcome::optimal) solution_->status = status_after(outcome);
    if (outcome == Outcome::failed && too_wide_) {
      solution_->message =
          "some vertices lie too far out for this precision; leave out huge bounds that stand for "
          "none, or use exact arithmetic";
    } else if (outcome == Outcome::failed || outcome == Outcome::infeasible) {
      solution_->message = "the frontier is too ill-conditioned for this precision";
    } else if (outcome == Outcome::unbounded) {
      solution_->message = "a weighted sum inside the cone of weights was unbounded";
      if constexpr (!linear) {
        solution_->message +=
            ", or its minimum is too far out for this precision; try a larger delta, or bound the "
            "objectives";
      }
    } else if (outcome == Outcome::optimal && !meets_goal_) {
      solution_->status = Status::inaccurate;
      solution_->message = "the weighted sums cannot be solved as accurately as this epsilon needs";
      if (!solution_->warnings.empty()) solution_->message += ", since the data is rounded";
    }
  }

  Outcome write_directions() {
    VectorList<Scalar> rays = columns_of(solution_->upper_image.rays());
    for (Vector<Scalar>& ray : rays) ray = times_each(ray, setting_.signs);
    Matrix<Scalar> found;  // a column that is still zero would stand for a ray of C
    const Outcome outcome =
        tester_.problem().find_directions(rays, solution_->weights.inner, found);
    if (outcome == Outcome::optimal) solution_->directions = std::move(found);
    return outcome;
  }

  FrontierSetting<Scalar> setting_;
  FacetTester<Scalarized> tester_;
  FirstPoints<Scalarized> first_;
  Anchors<Scalar> known_;
  Solution<Scalar>* solution_;
  Monitor* monitor_;
  bool too_wide_ = false, meets_goal_ = true;
};

}  // namespace recone::detail
