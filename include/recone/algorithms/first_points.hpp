// What comes before the frontier loop: its first points, the weight that breaks ties, and its goal.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "recone/algorithms/anchors.hpp"
#include "recone/algorithms/image_hull.hpp"
#include "recone/algorithms/ranges.hpp"
#include "recone/algorithms/retreat.hpp"
#include "recone/geometry/box_shift.hpp"

namespace recone::detail {

/// Finds an *anchor*, a minimizer, for each generator of W. It fills in the tester's setting, and
/// may move the cone of `solution` by what is left of δ.
template <Scalarization Scalarized>
class FirstPoints {
 public:
  using Scalar = typename Scalarized::Scalar;

  FirstPoints(FacetTester<Scalarized>& tester, FrontierSetting<Scalar>& setting,
              Solution<Scalar>& solution, const Options& options, const Monitor& monitor)
      : tester_(&tester),
        setting_(&setting),
        solution_(&solution),
        options_(&options),
        monitor_(&monitor) {}

  /// `optimal` if every generator has its anchor. Otherwise those that were found are kept.
  Outcome find() {
    const Outcome outcome = unless_stopped([this] {
      const Outcome found = solve_usable_generators();
      if constexpr (!linear && Floating<Scalar>) {
        if (found == Outcome::optimal) prepare_approximation();
      }
      return found;
    });
    std::erase_if(anchors_, is_missing);
    return outcome;
  }

  /// The anchors. If the frontier runs off to infinity, points of its bend come before them.
  [[nodiscard]] const Anchors<Scalar>& points() const { return anchors_; }

  /// The frame of the hull. It has to separate the points of the bend from each other, and the far
  /// ends from directions. So each unit is the geometric mean of the two ranges.
  [[nodiscard]] Frame<Scalar> frame() const {
    constexpr double most_bits = 40;  // a double has 53, and the goal needs 10 of them
    Frame<Scalar> frame{times_each(anchors_.front().value, setting_->signs),
                        frame_units(tester_->problem(), anchors_)};
    for (Index i = 0; i < bend_ranges_.size(); ++i) {
      const double whole = std::log2(to_double(frame.units[i]));
      const double bend = std::log2(to_double(bend_ranges_[i]));
      frame.is_vast = frame.is_vast || whole - bend > most_bits;
      frame.units[i] = Equilibration::power_of_two(std::min(whole, (whole + bend) / 2));
    }
    return frame;
  }

  /// Powers of two in which the objectives are of like size. Empty if they are unknown.
  [[nodiscard]] Vector<Scalar> units() const {
    if constexpr (requires { tester_->problem().units(); }) {
      return tester_->problem().units();
    } else {
      return {};
    }
  }

  /// `units()`, or 1 for each objective if they are unknown.
  [[nodiscard]] Vector<Scalar> model_units() const {
    return units().size() > 0 ? units() : filled<Scalar>(setting_->c.size(), 1);
  }

  /// Whether the frontier is known to run off to infinity along a curve.
  [[nodiscard]] bool has_tail() const {
    return bend_ranges_.size() > 0 || !(solution_->exact || solution_->bounded == true);
  }

  /// The error at weight w that the duality gaps of the anchors make unavoidable.
  [[nodiscard]] double unavoidable(const Vector<Scalar>& w) const {
    return gaps_.size() > 0 ? rounded(w).cwiseAbs().dot(gaps_) : 0;
  }

 private:
  static constexpr bool linear = LinearScalarization<Scalarized>;

  static bool is_missing(const Support<Scalar>& anchor) {
    return anchor.outcome != Outcome::optimal;
  }

  /// The generators of the inner cone of weights; only 0 if it is {0}.
  [[nodiscard]] VectorList<Scalar> generators() const {
    VectorList<Scalar> weights = columns_of(solution_->weights.inner.rays());
    if (weights.empty()) weights.push_back(filled<Scalar>(setting_->c.size(), 0));
    return weights;
  }

  /// An exact cone stays exact if all its generators have a minimizer.
  Outcome solve_usable_generators() {
    if constexpr (!linear) move_inward(unusable_generators());
    solve_generators();
    if (!linear && solution_->exact && anchors_.back().outcome != Outcome::stopped &&
        std::ranges::any_of(anchors_, is_missing)) {
      std::vector<bool> chosen;
      for (const Support<Scalar>& anchor : anchors_) chosen.push_back(is_missing(anchor));
      move_inward(chosen);
      solve_generators();
    }
    const auto failure = std::find_if(anchors_.rbegin(), anchors_.rend(), is_missing);
    return failure == anchors_.rend() ? Outcome::optimal : failure->outcome;
  }

  /// Marks the generators that lie outside W. If the cone is approximate it marks all, since they
  /// lie on the boundary of W.
  std::vector<bool> unusable_generators() {
    std::vector<bool> unusable;
    for (const Vector<Scalar>& w : generators()) {
      monitor_->checkpoint()();
      unusable.push_back(!solution_->exact || (solution_->self_bounded != true && max_norm(w) > 0 &&
                                               tester_->problem().is_bounded(w) != true));
    }
    return unusable;
  }

  void move_inward(const std::vector<bool>& chosen) {
    if (std::ranges::count(chosen, true) == 0) return;
    monitor_->checkpoint()();  // after a stop, an undecided generator is no reason to move
    retreat(*solution_, chosen, options_->epsilon ? Vector<Scalar>() : units(), *options_,
            monitor_->checkpoint());
  }

  void solve_generators() {
    VectorList<Scalar> weights = generators();
    set_centre(weights, reciprocals(solution_->weights.inner.units()));
    if (weights.size() == 1) setting_->accuracy_share = frontier_tolerance::concession_share;
    anchors_ = find_anchors(*tester_, std::move(weights), *monitor_);
    setting_->accuracy_share = frontier_tolerance::accuracy_share;
  }

  /// A generic combination of `weights`, each of size 1 in the objectives' `units`. Returns the
  /// share of each, once it is scaled to cᵀw = 1.
  std::vector<Scalar> set_centre(const VectorList<Scalar>& weights, const Vector<Scalar>& units) {
    const Vector<Scalar> generic = generic_vector<Scalar>(std::ssize(weights));
    Vector<Scalar>& centre = setting_->centre = filled<Scalar>(units.size(), 0);
    std::vector<Scalar> shares;
    for (Index i = 0; i < generic.size(); ++i) {
      Vector<Scalar> balanced = times_each(weights[i], units);
      const Scalar share = generic[i] / normalize(balanced);
      add_multiple(centre, share, weights[i]);
      shares.push_back(share * dot(setting_->c, weights[i]));
    }
    if (const Scalar height = dot(setting_->c, centre); height > 0) {
      centre = times(centre, 1 / height);
      for (Scalar& share : shares) share /= height;
    }
    return shares;
  }

  void prepare_approximation() {
    Vector<Scalar> balance = reciprocals(solution_->weights.inner.units());
    if (!options_->epsilon) {
      extremes_ = find_extremes(*tester_, solution_->weights.inner);
      balance = aim_at_whole();
    }
    const std::vector<Scalar> shares = set_centre(generators(), balance);
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
      setting_->centre_bound += to_double<Scalar>(shares[i] * anchors_[i].bound);
    }
    if (anchors_.size() > 1) {
      for (Support<Scalar>& anchor : anchors_) tester_->take_minimizer(anchor);
      if (!options_->epsilon) aim_at_bend();
    }
    if (!options_->epsilon) note_gaps();
  }

  /// Sets the default goal. Returns the ranges, each raised to at least the level of rounding.
  Vector<Scalar> aim_at(const Vector<Scalar>& ranges, const Anchors<Scalar>& points,
                        bool has_tail) {
    const double share = default_share(ranges.size(), has_tail);
    const Vector<double> tolerances = tolerances_for(share, ranges, points, units());
    setting_->goal = {.tolerances = tolerances,
                      .shift = shift_within(tolerances, solution_->weights.inner)};
    return (tolerances / share).template cast<Scalar>();
  }

  Vector<Scalar> aim_at_whole() {
    Anchors<Scalar> points = anchors_;
    points.insert(points.end(), extremes_.begin(), extremes_.end());
    return aim_at(ranges_over(points), points, false);
  }

  /// Computes the ranges again, now that weak minimizers are replaced. If the frontier runs off to
  /// infinity, or an infimum at an end is not attained, they are those of the bend.
  void aim_at_bend() {
    const Vector<Scalar> whole = aim_at_whole();
    const Vector<Scalar> model = model_units();
    const std::set<std::size_t> ends = ends_of(anchors_, model);
    const auto is_open = [&](std::size_t k) {
      if constexpr (requires { requires Scalarized::attains_infima; }) {
        return false;
      } else {
        return is_unattained(*tester_, anchors_[k], setting_->centre, whole);
      }
    };
    if ((solution_->exact || solution_->bounded == true) && std::ranges::none_of(ends, is_open))
      return;

    Anchors<Scalar> bend = find_bend(*tester_, anchors_, ends, model);
    // At a sharp corner all of those points coincide.
    const Vector<Scalar> least = whole.cwiseMin(Scalar(geometry_tolerance::least_spread) * model);
    bend_ranges_ = aim_at(ranges_over(bend).cwiseMax(least), bend, true);
    setting_->goal.bend = bend.front().value;
    anchors_.insert(anchors_.begin(), bend.begin(), bend.end());
  }

  /// Rounded data, or a solver that stalls, leaves a duality gap in each sum. The default goal is
  /// widened to allow for it.
  void note_gaps() {
    const Goal<Scalar>& goal = setting_->goal;
    gaps_ = goal.tolerances;
    for (const Support<Scalar>& anchor : anchors_) {
      const double excess =
          anchor.gap() / frontier_tolerance::concession_share / goal.at(anchor.weight);
      for (Index i = 0; i < anchor.weight.size(); ++i) {
        if (anchor.weight[i] == 0) continue;
        gaps_[i] = std::max(gaps_[i], excess * goal.tolerances[i]);
      }
    }
  }

  FacetTester<Scalarized>* tester_;
  FrontierSetting<Scalar>* setting_;
  Solution<Scalar>* solution_;
  const Options* options_;
  const Monitor* monitor_;
  Anchors<Scalar> anchors_, extremes_;
  Vector<Scalar> bend_ranges_;  // empty unless an end is open
  Vector<double> gaps_;         // in each objective
};

}  // namespace recone::detail
