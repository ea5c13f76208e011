// The scalar problems of a choice: weighted sums and achievement functions under *caps*, which are
// upper bounds on weighted sums of the objectives.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/algorithms/solve.hpp"
#include "recone/model/normalization.hpp"
#include "recone/problems/cvp_scalarization.hpp"
#include "recone/problems/lvp_scalarization.hpp"
#include "recone/problems/qvp_scalarization.hpp"
#include "recone/problems/sdvp_scalarization.hpp"
#include "recone/problems/window.hpp"

namespace recone::detail {

template <Number Scalar>
struct CappedOptimum {
  Outcome outcome = Outcome::failed;
  std::string message{};
  /// x, and the objectives there as they are minimized.
  Vector<Scalar> x{}, value{};
  /// The multiplier of each cap, if they were asked for and could be proved.
  std::optional<Vector<Scalar>> prices{};
};

/// Passes each scalar problem to `solve` as a problem with one objective, and reads the multipliers
/// from its certificate. All of them share the limits of one run.
template <class Solver, BuiltInProblem Problem>
class CappedSums {
 public:
  using Scalar = typename Problem::Scalar;
  using Caps = std::vector<Cap<Scalar>>;

  static constexpr bool is_linear = requires(const Problem& problem, const Quadratic<Scalar>& f) {
    { scalar_problem(problem, f) } -> std::same_as<LVP<Scalar>>;
  };

  CappedSums(const Problem& problem, const Options& options)
      : problem_(&problem),
        monitor_(options),
        given_(std::make_shared<const Model<Scalar>>(model_of(problem))),
        model_(given_),
        origin_(filled<Scalar>(problem.variable_count(), 0)),
        normalization_(std::make_shared<const Model<Real>>(evidence::as_real<Real>(*given_))) {
    adopt_units();
  }

  [[nodiscard]] const Model<Scalar>& model() const { return *given_; }
  [[nodiscard]] const Monitor& monitor() const { return monitor_; }
  [[nodiscard]] std::size_t scalar_problems() const { return scalar_problems_; }
  /// Powers of two in which the objectives are of like size.
  [[nodiscard]] const Vector<Scalar>& units() const { return units_; }

  /// `share` of the terms of wᵀf(x), as the solvers see them.
  [[nodiscard]] Scalar accuracy(const Vector<Scalar>& w, const Vector<Scalar>& x,
                                double share) const {
    Scalar size = 0;
    if constexpr (Floating<Scalar>) {
      for (Index i = 0; i < w.size(); ++i) {
        const Scalar terms = size_of_terms<Scalar>(model_->objectives[i], x - origin_);
        size += std::abs(w[i]) * (terms + (least_term * units_[i]));
      }
    }
    return size * share;
  }

  /// Minimizes wᵀf.
  CappedOptimum<Scalar> minimize(const Vector<Scalar>& w, const Caps& caps, bool with_prices) {
    return near_its_origin([&] {
      std::vector<Quadratic<Scalar>> constraints;
      for (const Cap<Scalar>& cap : caps) constraints.push_back(constraint_of(*model_, cap));
      return optimum(weighted_objective(*model_, w), model_->constraints, constraints, with_prices);
    });
  }

  /// The same, under `ties` too, which x meets. Each is loosened by `share` of its terms.
  ///
  /// A convex quadratic has the same Qx at all its minimizers. So linear rows describe them, and
  /// the solvers need no interior point of a set that has none.
  CappedOptimum<Scalar> minimize_among(const Vector<Scalar>& w, const Caps& caps, const Caps& ties,
                                       const Vector<Scalar>& x, double share, bool with_prices) {
    Constraints<Scalar> set = model_->constraints;
    std::vector<Quadratic<Scalar>> constraints;
    for (const Cap<Scalar>& cap : caps) constraints.push_back(constraint_of(*model_, cap));
    for (const Cap<Scalar>& tie : ties) {
      Quadratic<Scalar>& h = constraints.emplace_back(constraint_of(*model_, tie));
      if constexpr (Floating<Scalar>) {
        if (tie.is_minimum && !h.is_linear()) {
          const Vector<Scalar> u = x - origin_, Qu = product(h.Q, u);
          const Vector<Scalar> slack = Scalar(share) * absolute_product(h.Q, u);
          if (share == 0) {
            set.linear.add_equalities(h.Q, Qu);
          } else {
            set.linear.add_inequalities(h.Q, Qu + slack);
            set.linear.add_inequalities(transposed(h.Q, -1), slack - Qu);
          }
          h = affine(h.c, -dot(h.c, u));
        }
        h.r -= accuracy(tie.weight, x, share);
      }
    }
    return optimum(weighted_objective(*model_, w), set, constraints, with_prices);
  }

  /// Minimizes wᵀf and then gᵀf in one run of the simplex method, which knows its ties exactly.
  /// Returns nothing unless the problem is an LVP and both have a minimum. The price is the
  /// multiplier of the constraint that wᵀf stays minimal.
  std::optional<CappedOptimum<Scalar>> minimize_both(const Vector<Scalar>& w,
                                                     const Vector<Scalar>& g, bool with_prices) {
    std::optional<CappedOptimum<Scalar>> found;
    if constexpr (LinearScalarization<ScalarizationOf<Problem, Solver>>) {
      Monitor monitor(remaining(false));
      completes([&] {
        ScalarizationOf<Problem, Solver> lp(*problem_, monitor);
        if (lp.minimize(w).outcome != Outcome::optimal) return;
        const WeightedSum<Scalar> best = lp.best_tie(g);
        if (best.outcome != Outcome::optimal || !lp.has_broken_tie()) return;
        found = {Outcome::optimal, {}, best.x, value_at(best.x)};
        if (with_prices) found->prices = price_of_tie(lp, w, g, best.value);
      });
      scalar_problems_ += monitor.scalar_problems();
    }
    return found;
  }

  /// Minimizes the t for which the caps hold, once the first `count` are raised by t.
  CappedOptimum<Scalar> least_raise(const Caps& caps, std::size_t count) {
    return near_its_origin([&] {
      const Index n = origin_.size();
      std::vector<Quadratic<Scalar>> constraints;
      for (std::size_t k = 0; k < caps.size(); ++k) {
        constraints.push_back(widened(constraint_of(*model_, caps[k]), n + 1));
        constraints.back().c[n] = k < count ? -1 : 0;
      }
      return optimum(affine(unit_vector<Scalar>(n + 1, n)), model_->constraints, constraints, true);
    });
  }

  /// A linear program of the caller's, with its certificate. It counts like the others.
  Solution<Scalar> solve_master(const LVP<Scalar>& master) {
    Solution<Scalar> solution = solve(master, remaining(true));
    scalar_problems_ += solution.scalar_problems;
    return solution;
  }

  /// The objectives at x, as they are minimized.
  [[nodiscard]] Vector<Scalar> value_at(Vector<Scalar> x) const {
    add_multiple(x, -1, origin_);
    return (*model_)(x);
  }

  [[nodiscard]] bool is_spent() const {
    return monitor_.interrupted() || scalar_problems_ >= monitor_.options().scalar_problem_limit;
  }

  /// `window` is the problem within its bounds.
  ConeResult<Scalar> cone_of(const Problem& window) {
    ConeResult<Scalar> cone = recession_cone<Solver>(window, remaining(false));
    scalar_problems_ += cone.scalar_problems;
    return cone;
  }

 private:
  using Real = RealOf<Scalar>;

  /// The least p for which y minimizes g + pw, by Newton's method: each better point raises p until
  /// it only ties with y.
  template <LinearScalarization Scalarized>
  static std::optional<Vector<Scalar>> price_of_tie(Scalarized& lp, const Vector<Scalar>& w,
                                                    Vector<Scalar> g, const Vector<Scalar>& y) {
    for (Scalar price = 0; true;) {
      WeightedSum<Scalar> other = lp.minimize(g);
      if (other.outcome != Outcome::optimal) return std::nullopt;
      add_multiple(other.value, -1, y);
      const Scalar gain = -dot(g, other.value), loss = dot(w, other.value);
      if (gain <= unless_exact<Scalar>(common_tolerance::rank) * max_norm(times_each(g, y))) {
        return filled<Scalar>(1, price);
      }
      if (!(loss > 0) || price + (gain / loss) == price) return std::nullopt;
      price += gain / loss;
      add_multiple<Scalar>(g, gain / loss, w);
    }
  }

  void adopt_units() {
    units_.resize(given_->objective_count());
    std::ranges::copy(normalization_.scaling().units, units_.data());
  }

  /// Far from the origin the terms of a curved function cancel, and a cap would lose its
  /// significant digits. So the origin is moved to a distant optimum, and the problem is solved
  /// again.
  template <std::invocable Find>
  CappedOptimum<Scalar> near_its_origin(Find find) {
    CappedOptimum<Scalar> found = find();
    if constexpr (Floating<Scalar> && !is_linear) {
      while (found.outcome == Outcome::optimal &&
             normalization_.recentre(normalization_.normalized(found.x), false)) {
        // The origin is rounded to a grid, so that no constraint misses it by a mere rounding
        // error.
        const auto grid = normalization_.scaling().columns.array();
        origin_ = (normalization_.origin().array() / grid).round() * grid;
        Model<Scalar> moved = *given_;
        move_origin(moved, origin_);
        model_ = std::make_shared<const Model<Scalar>>(std::move(moved));
        adopt_units();
        found = find();
      }
    }
    return found;
  }

  /// The options for the next scalar problem.
  [[nodiscard]] Options remaining(bool certificates) const {
    Options options = monitor_.options();
    const double begun = monitor_.seconds();
    options.epsilon.reset();
    options.delivery = {};
    options.certificates = certificates;
    options.time_limit = std::max(0.0, options.time_limit - begun);
    options.scalar_problem_limit -= scalar_problems_;
    if (options.progress) {
      options.progress = [this, begun](const Progress& part) {
        monitor_.options().progress({.phase = Phase::frontier,
                                     .scalar_problems = scalar_problems_ + part.scalar_problems,
                                     .seconds = begun + part.seconds,
                                     .step = "choice"});
      };
    }
    return options;
  }

  CappedOptimum<Scalar> optimum(const Quadratic<Scalar>& f, const Constraints<Scalar>& set,
                                const std::vector<Quadratic<Scalar>>& constraints,
                                bool with_prices) {
    auto scalar = constrained_to(set, scalar_problem(*problem_, f));
    std::vector<ConstraintPlace> places;
    for (const Quadratic<Scalar>& h : constraints) places.push_back(add_constraint(scalar, h));
    const Solution<Scalar> solution = solve<Solver>(scalar, remaining(with_prices));
    scalar_problems_ += solution.scalar_problems;
    if (solution.status == Status::infeasible) return {Outcome::infeasible};
    if (solution.status == Status::limit) return {Outcome::stopped, solution.message};
    if (solution.status == Status::inaccurate) return {Outcome::failed, solution.message};
    if (solution.upper_image.lines().cols() > 0) return {Outcome::unbounded};

    Vector<Scalar> x = first_entries<Scalar>(solution.minimizers.col(0), origin_.size());
    CappedOptimum<Scalar> found{Outcome::optimal, solution.message, {}, (*model_)(x)};
    add_multiple(x, 1, origin_);
    found.x = clamped(std::move(x), given_->constraints.linear.bounds());
    if (solution.certificate) {
      found.prices = prices_in(solution.certificate->facets.front(), places);
    } else if (with_prices && is_spent()) {
      found.outcome = Outcome::stopped;
    }
    return found;
  }

  static Vector<Scalar> prices_in(const Multipliers<RealOf<Scalar>>& multipliers,
                                  const std::vector<ConstraintPlace>& places) {
    Vector<Scalar> prices = filled<Scalar>(std::ssize(places), 0);
    for (Index k = 0; k < prices.size(); ++k) {
      const auto& all = places[k].is_row ? multipliers.rows : multipliers.quadratic;
      if (all.size() > 0 && all[places[k].number] > 0) prices[k] = all[places[k].number];
    }
    return prices;
  }

  const Problem* problem_;
  Monitor monitor_;
  /// `model_` is `given_` in the variables x − origin.
  std::shared_ptr<const Model<Scalar>> given_, model_;
  Vector<Scalar> origin_, units_;
  Normalization<Real> normalization_;
  std::size_t scalar_problems_ = 0;
};

}  // namespace recone::detail
