// The frontier loop: from the recession cone to a finite (ε, δ)-solution (Definition 3.3).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/algorithms/anchors.hpp"
#include "recone/algorithms/facet_tester.hpp"
#include "recone/algorithms/image_hull.hpp"
#include "recone/algorithms/retreat.hpp"
#include "recone/algorithms/tangents.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail {

/// With C replaced by the outer recession cone Y the problem is bounded. The hull of f(X̄) and Y
/// starts from one minimizer for each generator of W, and grows until no weighted sum reaches more
/// than ε beyond the facet of its weight.
template <Scalarization Scalarized>
class Frontier {
 public:
  using Scalar = typename Scalarized::Scalar;

  /// `solution` holds a solved recession cone, and receives the rest.
  template <Order<Scalar> Ordering>
  Frontier(Scalarized problem, const Ordering& order, Solution<Scalar>& solution,
           const Options& options, Monitor& monitor)
      : setting_{.c = solution.c,
                 .sign = sign_of(solution.sense),
                 .epsilon = options.epsilon.value_or(0)},
        tester_(std::move(problem), setting_),
        solution_(&solution),
        options_(&options),
        monitor_(&monitor) {
    if constexpr (requires { order.cone(); }) setting_.order_rays = columns_of(order.cone().rays());
  }
  Frontier(const Frontier&) = delete;
  Frontier(Frontier&&) = delete;
  Frontier& operator=(const Frontier&) = delete;
  Frontier& operator=(Frontier&&) = delete;
  ~Frontier() = default;

  void run(Vector<Scalar> offset) {
    monitor_->enter(Phase::frontier);
    if constexpr (requires { tester_.problem().constants(); }) {
      tester_.problem().prepare_frontier(columns_of(solution_->weights.inner.rays()));
      offset = times(tester_.problem().constants(), setting_.sign);
    }
    Outcome outcome = set_anchors();
    if (!anchors_.empty()) outcome = find_image(outcome, offset);
    judge(outcome);
  }

 private:
  static constexpr bool linear = LinearScalarization<Scalarized>;
  static constexpr bool has_tangents = !linear && Floating<Scalar>;
  static constexpr int most_frames = 4;

  /// The generators of the inner cone of weights; only 0 if it is {0}.
  [[nodiscard]] VectorList<Scalar> generators() const {
    VectorList<Scalar> weights = columns_of(solution_->weights.inner.rays());
    if (weights.empty()) weights.push_back(filled<Scalar>(setting_.c.size(), 0));
    return weights;
  }

  /// Keeps the anchors that were found. An exact cone stays exact if they all are.
  Outcome set_anchors() {
    const auto missing = [](const Support<Scalar>& anchor) {
      return anchor.outcome != Outcome::optimal;
    };
    if constexpr (!linear) retreat(*solution_, unusable_generators(), *options_);
    solve_generators();
    if (!linear && solution_->exact && anchors_.back().outcome != Outcome::stopped &&
        std::ranges::any_of(anchors_, missing)) {
      std::vector<bool> chosen;
      for (const Support<Scalar>& anchor : anchors_) chosen.push_back(missing(anchor));
      retreat(*solution_, chosen, *options_);
      solve_generators();
    }
    const auto failure = std::find_if(anchors_.rbegin(), anchors_.rend(), missing);
    const Outcome outcome = failure == anchors_.rend() ? Outcome::optimal : failure->outcome;
    std::erase_if(anchors_, missing);
    return outcome;
  }

  /// Those outside W; and all of an approximation, whose generators lie on the boundary of W.
  std::vector<bool> unusable_generators() {
    std::vector<bool> unusable;
    for (const Vector<Scalar>& w : generators()) {
      unusable.push_back(!solution_->exact || (solution_->self_bounded != true && max_norm(w) > 0 &&
                                               tester_.problem().is_bounded(w) != true));
    }
    return unusable;
  }

  void solve_generators() {
    VectorList<Scalar> weights = generators();
    const Vector<Scalar> shares = generic_vector<Scalar>(std::ssize(weights));
    const Vector<Scalar>& units = solution_->weights.inner.units();
    setting_.centre = filled<Scalar>(setting_.c.size(), 0);
    shares_.clear();
    for (Index i = 0; i < shares.size(); ++i) {
      Vector<Scalar> balanced = times_each(weights[i], reciprocals(units));
      const Scalar share = shares[i] / normalize(balanced);
      add_multiple(setting_.centre, share, weights[i]);
      shares_.push_back(share * dot(setting_.c, weights[i]));
    }
    if (const Scalar height = dot(setting_.c, setting_.centre); height > 0) {
      setting_.centre = times(setting_.centre, 1 / height);
      for (Scalar& share : shares_) share /= height;
    }
    ask_for_accuracy(weights.size() == 1 ? frontier_tolerance::concession_share
                                         : frontier_tolerance::accuracy_share);
    anchors_ = find_anchors(tester_, std::move(weights), *monitor_);
  }

  void ask_for_accuracy(double share) {
    if constexpr (requires { tester_.problem().set_accuracy(share); }) {
      if (setting_.epsilon > 0) tester_.problem().set_accuracy(share * setting_.epsilon);
    }
  }

  /// `anchored` says whether the anchors are complete. A hull that loses a vertex is built again.
  Outcome find_image(Outcome anchored, const Vector<Scalar>& offset) {
    if (!linear && anchored == Outcome::optimal) prepare_approximation();
    std::optional<Frame<Scalar>> frame(
        {times(anchors_.front().value, setting_.sign), frame_units(tester_.problem(), anchors_)});
    for (int attempt = 0; frame && attempt < most_frames; ++attempt) {
      ImageHull<Scalar> image(
          *frame, linear ? geometry_tolerance::incidence : geometry_tolerance::generic_incidence,
          setting_.sign, lp_units());
      const Outcome outcome = refine(image, anchored);
      image.finish(*solution_, offset, options_->threads);
      too_wide_ = image.is_too_wide();
      if (outcome != Outcome::optimal || image.is_sound()) return outcome;
      frame = image.finer_frame();
    }
    return Outcome::failed;
  }

  [[nodiscard]] Vector<Scalar> lp_units() {
    if constexpr (RoundedLinearScalarization<Scalarized>) {
      return tester_.problem().units();
    } else {
      return {};
    }
  }

  /// Builds the hull of the anchors and, if `outcome` says that they are complete, refines it.
  Outcome refine(ImageHull<Scalar>& image, Outcome outcome) {
    Hull<Scalar>& hull = image.hull();
    setting_.hull = &hull;
    hull.description().allow_threads(options_->threads);
    const Cone<Scalar>& Y = solution_->recession_cone.outer;
    hull.add_all({}, columns_of(Y.rays()), columns_of(Y.lines()));
    image.add(Support<Scalar>(anchors_.front()), std::nullopt);

    Tangents<Scalar> tangents(setting_.c);
    Vector<Scalar> newest;
    const auto add = [&](Support<Scalar>&& found, std::optional<int> beyond) -> const auto& {
      if constexpr (has_tangents) {
        tangents.add(found);
        newest = found.value;
      }
      return image.add(std::move(found), beyond);
    };
    Refinement refinement(hull.description(), tester_, add, setting_.epsilon, *monitor_);
    if constexpr (has_tangents) {
      tangents.add(anchors_.front());
      refinement.also_bound_by([&](const Vector<Scalar>& a) {
        const Scalar bound = tangents.bound(tester_.weight_of(a));
        return std::isfinite(bound) ? tester_.shortfall(a, newest, bound) : -to_double(bound);
      });
    }
    for (const int ray : hull.description().incidence().rays()) introduce(ray, refinement);
    for (std::size_t i = 1; i < anchors_.size(); ++i)
      refinement.add(anchors_[i], anchors_[i].start);
    if (outcome == Outcome::optimal) outcome = refinement.run();

    solution_->epsilon =
        outcome == Outcome::optimal && setting_.epsilon == 0 ? 0 : refinement.error();
    return outcome;
  }

  void prepare_approximation() {
    Vector<Scalar> units;
    if constexpr (requires { tester_.problem().units(); }) units = tester_.problem().units();
    if (setting_.epsilon == 0) setting_.epsilon = default_epsilon(anchors_, units);
    ask_for_accuracy(frontier_tolerance::accuracy_share);
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
      setting_.centre_bound += to_double<Scalar>(shares_[i] * anchors_[i].bound);
    }
    if (anchors_.size() == 1) return;
    for (Support<Scalar>& anchor : anchors_) tester_.take_minimizer(anchor);
    if (options_->epsilon) return;
    // Where an infimum is not attained, the first anchors lay much farther out than these.
    setting_.epsilon = std::min(setting_.epsilon, default_epsilon(anchors_, units));
    ask_for_accuracy(frontier_tolerance::accuracy_share);
  }

  /// The hull of one point has the facet at infinity, and one facet for each generator of W.
  void introduce(int ray, Refinement<FacetTester<Scalarized>>& refinement) {
    const Hull<Scalar>& hull = *setting_.hull;
    if (hull.point_on(ray) == nullptr) {
      refinement.tell(ray, {-1}, true);  // it reads 1 ≥ 0 at every point
      return;
    }
    const Vector<Scalar>& a = hull.description().ray(ray);
    const Vector<Scalar> weight = normalized(times_each(tester_.weight_of(a), hull.units()));
    Knowledge known{.start = anchors_.front().start};
    bool tested = false;
    for (const Support<Scalar>& anchor : anchors_) {
      Vector<Scalar> difference = normalized(times_each(anchor.weight, hull.units()));
      add_multiple(difference, -1, weight);
      if (max_norm(difference) > unless_exact<Scalar>(frontier_tolerance::same_weight)) continue;
      known = {tester_.shortfall(a, anchor), anchor.start};
      tested = &anchor == &anchors_.front();
      break;
    }
    refinement.tell(ray, std::move(known), tested);
  }

  void judge(Outcome outcome) {
    if constexpr (linear) {
      if (outcome == Outcome::optimal) outcome = write_directions();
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
    } else if (outcome == Outcome::optimal && solution_->epsilon > setting_.epsilon) {
      solution_->status = Status::inaccurate;
      solution_->message = "the weighted sums cannot be solved as accurately as this epsilon needs";
    }
  }

  Outcome write_directions() {
    VectorList<Scalar> rays = columns_of(solution_->upper_image.rays());
    for (Vector<Scalar>& ray : rays) ray = times(ray, setting_.sign);
    return tester_.problem().find_directions(rays, solution_->weights.inner, solution_->directions);
  }

  FrontierSetting<Scalar> setting_;
  FacetTester<Scalarized> tester_;
  Solution<Scalar>* solution_;
  const Options* options_;
  Monitor* monitor_;
  Anchors<Scalar> anchors_;
  std::vector<Scalar> shares_;  // centre = Σ shares[i] · anchors[i].weight
  bool too_wide_ = false;
};

}  // namespace recone::detail
