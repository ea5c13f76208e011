// The linear programs of an LVP with a polyhedral order.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "recone/core/team.hpp"
#include "recone/model/fixed_variables.hpp"
#include "recone/model/running_acceptance.hpp"
#include "recone/problems/lvp.hpp"
#include "recone/problems/lvp_directions.hpp"
#include "recone/problems/lvp_ends.hpp"
#include "recone/problems/lvp_generators.hpp"
#include "recone/problems/lvp_walk.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/projection/polyhedral_projection.hpp"

namespace recone::detail {

template <Number Value, LpChoice<Value> Solver>
class LvpScalarization {
 public:
  using Scalar = Value;
  static constexpr bool closed_weights = true;
  /// Whether the solver is the library's own simplex method in floating point.
  static constexpr bool can_walk =
      Floating<Scalar> &&
      std::same_as<typename LpOracle<Scalar, Solver>::Solver, WarmSimplex<Scalar>>;

  LvpScalarization(const LVP<Scalar>& problem, Monitor& monitor)
      : problem_(&problem),
        monitor_(&monitor),
        model_(std::make_shared<const Model<Scalar>>(model_of(problem))),
        fixed_(fixed_values(model_->constraints.linear)),
        lp_(oracle()) {}

  /// The library's simplex method finds a feasible point on its way to an optimum, which the next
  /// weighted sum is going to need.
  Verdict feasibility() {
    Outcome outcome = Outcome::failed;
    if constexpr (can_walk) outcome = starts_from_ends() ? solve_ends() : solve_centre();
    if (outcome == Outcome::unbounded) outcome = Outcome::optimal;
    if (outcome == Outcome::failed)
      outcome = lp_.minimize(filled<Scalar>(problem_->objective_count(), 0));
    feasible_ = lp_.start();
    return feasibility_from(outcome, "the constraints are too close to infeasible to decide");
  }

  ConeProjection<Scalar> project_weights() {
    if (weights_) return *std::exchange(weights_, std::nullopt);
    return project_weight_cone<Solver>(problem_->weight_set(), problem_->order(), *monitor_);
  }

  std::optional<bool> is_bounded(const Vector<Scalar>& w) { return bounded_from(lp_.minimize(w)); }

  void expect_frontier() { expects_frontier_ = true; }

  /// Tests the generators of C⁺. It keeps the optimal bases, because the frontier starts with the
  /// same weights.
  std::optional<bool> all_bounded(const Matrix<Scalar>& weights) {
    if (at_ends_) return bounded_from(*at_ends_);
    if (const Outcome outcome = solve_centre(); outcome != Outcome::optimal)
      return bounded_from(outcome);
    GeneratorSums<Scalar, Solver> sums(columns_of(weights), centre(), at_centre_->second, units());
    Team(lp_, *monitor_).run(sums);
    solved_ = std::move(sums.solved);
    return bounded_from(sums.outcome);
  }

  /// Leaves x out until `best_tie` asks for it: most weighted sums only confirm a facet.
  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    const Outcome outcome = lp_.minimize(w);
    return {.outcome = outcome, .value = lp_.value()};
  }

  WeightedSum<Scalar> best_tie(const Vector<Scalar>& g) {
    const Outcome outcome = lp_.break_tie(g);
    if (outcome != Outcome::optimal) return {outcome};
    std::optional<Vector<Scalar>> x = lp_.point();
    if constexpr (Floating<Scalar>) {
      x = accept_(*x);
    } else {
      add_multiple(*x, 1, fixed_);
    }
    if (!x) return {Outcome::failed};
    return {outcome, std::move(*x), lp_.value()};
  }

  /// With two objectives: all weighted sums between two that are solved, for weights with cᵀw = 1.
  /// A wide program that needs only a few of them is better left to sifting.
  auto walk(const std::array<std::pair<Vector<Scalar>, Start>, 2>& ends, double epsilon,
            const std::function<const PackedVector<Scalar>*(const Vector<Scalar>&)>& recall) const
    requires can_walk
  {
    using Walk = LvpWalk<Scalar>;
    const Sifting<Scalar>& method = lp_.solver().method();
    if (epsilon > 0 && method.is_wide()) return std::optional<Walk>();
    const auto end = [&](const Vector<Scalar>& w, const Start& start) {
      Vector<Scalar> scaled = times_each(w, units());
      const double allowed = epsilon / normalize(scaled);
      return typename Walk::End{method.whole(*static_cast<const Basis*>(start.get())), scaled,
                                allowed};
    };
    return std::make_optional<Walk>(
        std::apply(end, ends[0]), std::apply(end, ends[1]),
        [this, accept = accept_](Vector<Scalar> x) mutable {
          return accept(lp_.unscaled(std::move(x)));
        },
        recall, *monitor_);
  }

  /// The one of two starts that seems nearer to the minimum for `w`.
  [[nodiscard]] Start nearer(const Vector<Scalar>& w, const Start& first, const Start& second)
    requires can_walk
  {
    const Scalar distance = lp_.distance(first, w);
    return distance <= lp_.distance(second, w) ? first : second;
  }

  [[nodiscard]] std::int64_t pivots() const
    requires can_walk
  {
    return lp_.solver().method().pivots();
  }

  [[nodiscard]] bool has_broken_tie() const { return lp_.has_broken_tie(); }
  [[nodiscard]] Start start() const { return lp_.start(); }
  void restart(const Start& start) { lp_.restart(start); }
  void watch(const std::atomic<bool>* needless) { lp_.watch(needless); }

  [[nodiscard]] Start start_for(const Vector<Scalar>& w) const {
    if (at_ends_) {
      const auto scaled = [this](const Vector<Scalar>& v) {
        return normalized(times_each(v, units()));
      };
      const auto distance = [&](const auto& end) {
        return max_norm<Scalar>(scaled(end.first) - scaled(w));
      };
      return std::ranges::min_element(solved_, {}, distance)->second;
    }
    for (const auto& [weight, start] : solved_) {
      if (weight == w) return start;
    }
    return feasible_;
  }

  /// Bounds included.
  [[nodiscard]] Index constraint_count() const { return model_->constraints.count(); }
  [[nodiscard]] const Vector<Scalar>& units() const { return lp_.units(); }
  [[nodiscard]] const Vector<Scalar>& constants() const { return constants_; }

  /// See `Solution::directions`.
  Outcome find_directions(const VectorList<Scalar>& rays, const Cone<Scalar>& W,
                          Matrix<Scalar>& found) {
    found.setConstant(problem_->variable_count(), std::ssize(rays), Scalar(0));
    std::optional<DirectionFinder<Scalar, Solver>> finder;
    for (Index k = 0; k < std::ssize(rays); ++k) {
      if (is_in_order(rays[k])) continue;
      if (!finder) finder.emplace(*problem_, W, *monitor_);
      const auto [outcome, direction] = finder->find(rays[k]);
      if (outcome != Outcome::optimal) return outcome;
      found.col(k) = direction;
    }
    return Outcome::optimal;
  }

 private:
  /// For a large frontier with two objectives, whose walk starts from both ends.
  [[nodiscard]] bool starts_from_ends() const {
    constexpr Index least_size = 2500;  // a smaller one is done before a second thread would pay
    return expects_frontier_ && units().size() == 2 &&
           problem_->order().cone().normals().cols() == 2 &&
           problem_->variable_count() + model_->constraints.linear.row_count() >= least_size;
  }

  Outcome solve_ends() {
    const VectorList<Scalar> weights = columns_of(problem_->order().cone().normals());
    const auto [first, last] =
        solve_both_ends(lp_, weights, monitor_->crew(), [this] { weights_ = project_weights(); });
    if (bounded_from(first.outcome) && bounded_from(last.outcome)) {
      solved_ = {{weights[0], first.start}, {weights[1], last.start}};
      at_ends_ = first.outcome == Outcome::optimal ? last.outcome : first.outcome;
    }
    lp_.restart(first.start);
    return first.outcome;
  }

  /// Of C⁺.
  [[nodiscard]] Vector<Scalar> centre() const {
    Vector<Scalar> sum = filled<Scalar>(units().size(), 0);
    for (const Vector<Scalar>& w : columns_of(problem_->order().cone().normals()))
      add_multiple(sum, 1 / max_norm(times_each(w, units())), w);
    return sum;
  }

  /// Solves the weighted sum for the centre, at most once.
  Outcome solve_centre() {
    if (at_centre_) return at_centre_->first;
    const Outcome outcome = lp_.minimize(centre());
    at_centre_.emplace(outcome, lp_.start());
    return outcome;
  }

  /// Builds the oracle for the model without its fixed variables. Also sets the constants and the
  /// test of feasibility.
  LpOracle<Scalar, Solver> oracle() {
    Model<Scalar> model = *model_;
    remove_fixed_variables(model, fixed_);
    Vector<Scalar> sizes;
    if constexpr (Floating<Scalar>) {
      const Scaling<Scalar> scaling = find_scaling(model);
      accept_ = {model_, scaling, fixed_};
      sizes = scaling.columns;
      model.constraints.linear = without_trivial_rows(model.constraints.linear);
      make_fixed_costs_constant(model);
    }
    constants_ = take_constants(model);
    return {LinearImage<Scalar>{model.slopes(), std::move(model.constraints.linear)}, *monitor_,
            columns_of(problem_->order().cone().rays()), sizes};
  }

  /// The slack is relative to the terms of each product, so the objectives' units do not matter.
  [[nodiscard]] bool is_in_order(const Vector<Scalar>& y) const {
    const auto slack = unless_exact<Scalar>(geometry_tolerance::membership);
    return std::ranges::all_of(columns_of(problem_->order().cone().normals()), [&](const auto& w) {
      return dot(w, y) >= -slack * max_norm(times_each(w, y));
    });
  }

  const LVP<Scalar>* problem_;
  Monitor* monitor_;
  std::shared_ptr<const Model<Scalar>> model_;
  Vector<Scalar> fixed_, constants_;
  RunningAcceptance<RealOf<Scalar>> accept_;
  LpOracle<Scalar, Solver> lp_;
  Start feasible_;
  std::optional<std::pair<Outcome, Start>> at_centre_;
  SolvedWeights<Scalar> solved_;
  std::optional<Outcome> at_ends_;
  std::optional<ConeProjection<Scalar>> weights_;  // if they were found beside the other end
  bool expects_frontier_ = false;
};

template <Number Scalar, LpChoice<Scalar> Solver>
struct ScalarizationFor<LVP<Scalar>, Solver> {
  using type = LvpScalarization<Scalar, Solver>;
};

}  // namespace recone::detail
