// The scalar problems of a choice: weighted sums and achievement functions under caps.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/algorithms/solve.hpp"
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

/// Each is a problem with one objective, which `solve` takes. Its certificate has the multipliers.
/// All share the limits of one run.
template <class Solver, BuiltInProblem Problem>
class CappedSums {
 public:
  using Scalar = typename Problem::Scalar;
  using Caps = std::vector<Cap<Scalar>>;

  CappedSums(const Problem& problem, const Options& options)
      : problem_(&problem), monitor_(options), model_(model_of(problem)) {}

  [[nodiscard]] const Model<Scalar>& model() const { return model_; }
  [[nodiscard]] const Monitor& monitor() const { return monitor_; }
  [[nodiscard]] std::size_t scalar_problems() const { return scalar_problems_; }

  /// Minimizes wᵀf.
  CappedOptimum<Scalar> minimize(const Vector<Scalar>& w, const Caps& caps, bool with_prices) {
    std::vector<Quadratic<Scalar>> constraints;
    for (const Cap<Scalar>& cap : caps) constraints.push_back(constraint_of(model_, cap));
    return optimum(weighted_objective(model_, w), constraints, with_prices);
  }

  /// Minimizes the t for which the caps hold, once each is raised by t times its entry of `rates`.
  CappedOptimum<Scalar> least_raise(const Caps& caps, const Vector<Scalar>& rates) {
    const Index n = model_.variable_count();
    std::vector<Quadratic<Scalar>> constraints;
    for (Index k = 0; k < rates.size(); ++k) {
      constraints.push_back(widened(constraint_of(model_, caps[k]), n + 1));
      constraints.back().c[n] = -rates[k];
    }
    return optimum(affine(unit_vector<Scalar>(n + 1, n)), constraints, true);
  }

  /// `window` is the problem within its bounds.
  ConeResult<Scalar> cone_of(const Problem& window) {
    ConeResult<Scalar> cone = recession_cone<Solver>(window, remaining(false));
    scalar_problems_ += cone.scalar_problems;
    return cone;
  }

 private:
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

  CappedOptimum<Scalar> optimum(const Quadratic<Scalar>& f,
                                const std::vector<Quadratic<Scalar>>& constraints,
                                bool with_prices) {
    auto scalar = scalar_problem(*problem_, f);
    std::vector<ConstraintPlace> places;
    for (const Quadratic<Scalar>& h : constraints) places.push_back(add_constraint(scalar, h));
    const Options options = remaining(with_prices);
    const Solution<Scalar> solution = solve<Solver>(scalar, options);
    scalar_problems_ += solution.scalar_problems;
    if (solution.status == Status::infeasible) return {Outcome::infeasible};
    if (solution.status == Status::limit) return {Outcome::stopped, solution.message};
    if (solution.status == Status::inaccurate) return {Outcome::failed, solution.message};
    if (solution.upper_image.lines().cols() > 0) return {Outcome::unbounded};

    const Vector<Scalar> x =
        first_entries<Scalar>(solution.minimizers.col(0), model_.variable_count());
    CappedOptimum<Scalar> found{Outcome::optimal, solution.message, x, model_(x)};
    if (solution.certificate) {
      found.prices = prices_in(solution.certificate->facets.front(), places);
    } else if (with_prices && (monitor_.interrupted() ||
                               solution.scalar_problems >= options.scalar_problem_limit)) {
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
  Model<Scalar> model_;
  std::size_t scalar_problems_ = 0;
};

}  // namespace recone::detail
