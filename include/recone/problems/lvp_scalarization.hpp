// The linear programs of an LVP with a polyhedral order.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "recone/problems/lvp.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/projection/polyhedral_projection.hpp"

namespace recone::detail {

template <Number Value, LpChoice<Value> Solver>
class LvpScalarization {
 public:
  using Scalar = Value;
  static constexpr bool closed_weights = true;

  LvpScalarization(const LVP<Scalar>& problem, Monitor& monitor)
      : problem_(&problem),
        monitor_(&monitor),
        lp_({transposed(problem.objectives(), sign_of(problem.sense())), problem.constraints()},
            monitor, columns_of(problem.order().cone().rays())) {}

  Verdict feasibility() {
    const Outcome outcome = lp_.minimize(filled<Scalar>(problem_->objective_count(), 0));
    return feasibility_from(outcome, "the constraints are too close to infeasible to decide");
  }

  ConeProjection<Scalar> project_weights() {
    return project_weight_cone<Solver>(problem_->weight_set(), problem_->order(), *monitor_);
  }

  /// Remembers the optimal basis: the frontier starts with the same weights.
  std::optional<bool> is_bounded(const Vector<Scalar>& w) {
    const Outcome outcome = lp_.minimize(w);
    if (outcome == Outcome::optimal) solved_.emplace_back(w, lp_.start());
    return bounded_from(outcome);
  }

  /// Leaves x out until `best_tie` asks for it: most weighted sums only confirm a facet.
  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    const Outcome outcome = lp_.minimize(w);
    return {.outcome = outcome, .value = lp_.value()};
  }

  WeightedSum<Scalar> best_tie(const Vector<Scalar>& g) {
    const Outcome outcome = lp_.break_tie(g);
    return {outcome, lp_.point(), lp_.value()};
  }

  [[nodiscard]] Start start() const { return lp_.start(); }
  void restart(const Start& start) { lp_.restart(start); }

  [[nodiscard]] Start start_for(const Vector<Scalar>& w) const {
    for (const auto& [weight, start] : solved_) {
      if (weight == w) return start;
    }
    return nullptr;
  }

  [[nodiscard]] const Vector<Scalar>& units() const { return lp_.units(); }

  /// For each ray of P∞ = W⁺ in `rays`, a feasible direction d with f(d) = ray modulo the lines of
  /// P∞; zero for a ray of C. The sum of the weights orthogonal to a ray exposes it in a base of
  /// P∞.
  Outcome find_directions(const VectorList<Scalar>& rays, const Cone<Scalar>& W,
                          Matrix<Scalar>& found) {
    const Index n = problem_->variable_count();
    found.setConstant(n, std::ssize(rays), Scalar(0));
    const auto in_order = [this](const Vector<Scalar>& y) { return problem_->order().contains(y); };
    if (std::all_of(rays.begin(), rays.end(), in_order)) return Outcome::optimal;

    const BalancedCone<Scalar> balanced(problem_->weight_set());
    const Vector<Scalar>& units = balanced.dual_units();
    VectorList<Scalar> weights = columns_of(W.rays());
    Vector<Scalar> centre = filled<Scalar>(units.size(), 0);
    for (Vector<Scalar>& w : weights) {
      w = normalized(times_each(w, units));
      add_multiple(centre, 1, w);
    }
    normalize(centre);
    const LinearImage<Scalar> cone = dual_as_image(balanced.cone);
    LpOracle<Scalar, Solver> lp(section_along(cone, centre, Section::lambda), *monitor_,
                                AlreadyScaled{});
    for (Index k = 0; k < std::ssize(rays); ++k) {
      if (in_order(rays[k])) continue;
      const Vector<Scalar> ray = times_each(rays[k], reciprocals(units));
      const Outcome outcome = lp.minimize(sum_of_orthogonal(weights, normalized(ray)));
      if (outcome != Outcome::optimal) return outcome;
      Vector<Scalar> x = lp.point();
      std::fill(x.begin() + n, x.end(), Scalar(0));  // the shares of the generators of C
      const Scalar share = dot(centre, product(cone.map, x));
      if (share <= unless_exact<Scalar>(geometry_tolerance::membership)) continue;
      found.col(k) =
          times(first_entries(times_each(x, balanced.scales.columns), n), dot(centre, ray) / share);
    }
    return Outcome::optimal;
  }

 private:
  static Vector<Scalar> sum_of_orthogonal(const VectorList<Scalar>& weights,
                                          const Vector<Scalar>& ray) {
    Vector<Scalar> sum = filled<Scalar>(ray.size(), 0);
    for (const Vector<Scalar>& w : weights) {
      if (dot(w, ray) <= unless_exact<Scalar>(geometry_tolerance::incidence))
        add_multiple(sum, 1, w);
    }
    return sum;
  }

  const LVP<Scalar>* problem_;
  Monitor* monitor_;
  LpOracle<Scalar, Solver> lp_;
  std::vector<std::pair<Vector<Scalar>, Start>> solved_;
};

template <Number Scalar, LpChoice<Scalar> Solver>
struct ScalarizationFor<LVP<Scalar>, Solver> {
  using type = LvpScalarization<Scalar, Solver>;
};

}  // namespace recone::detail
