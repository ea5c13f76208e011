// Problem classes of the user's own.
#pragma once

#include <concepts>
#include <optional>

#include "recone/algorithms/vector_problem.hpp"
#include "recone/projection/convex_cone_projection.hpp"
#include "recone/projection/polyhedral_projection.hpp"

namespace recone {

namespace detail {

/// A set of weights that is known, or that `Solver` can project.
template <class Set, class Scalar, class Solver = DefaultSolver>
concept WeightSet = std::derived_from<std::remove_cvref_t<Set>, Cone<Scalar>> ||
                    requires(const Set& W, const OrderingCone<Scalar>& order, Monitor& monitor) {
                      project_weight_cone<Solver>(W, order, monitor);
                    };

}  // namespace detail

/// A convex vector problem to minimize, described by three members:
///
/// - `order()`: its `OrderingCone`.
/// - `weight_set()`: cl W, as a `Cone` if it is known, or as a lifted set to project.
/// - `weighted_sum(w)`: minimizes wᵀf for w ∈ C⁺, or says `unbounded` or `infeasible`. With w = 0
///   any feasible point will do. Where the infimum is not attained, it gives a point close to it
///   and a `lower_bound`. With several threads it is called from several at once.
template <class Problem>
concept CustomProblem =
    requires(const Problem& problem, const Vector<typename Problem::Scalar>& w) {
      { problem.order() } -> std::same_as<const OrderingCone<typename Problem::Scalar>&>;
      { problem.weight_set() } -> detail::WeightSet<typename Problem::Scalar>;
      { problem.weighted_sum(w) } -> std::same_as<WeightedSum<typename Problem::Scalar>>;
    };

namespace detail {

template <CustomProblem Problem, class Solver>
class CustomScalarization {
 public:
  using Scalar = typename Problem::Scalar;

  CustomScalarization(const Problem& problem, Monitor& monitor)
      : problem_(&problem), monitor_(&monitor) {}

  Verdict feasibility() {
    const WeightedSum<Scalar> any = minimize(filled<Scalar>(problem_->order().dimension(), 0));
    variable_count_ = any.x.size();
    return feasibility_from(any.outcome, "weighted_sum found no feasible point for w = 0");
  }

  ConeProjection<Scalar> project_weights() {
    const auto& W = problem_->weight_set();
    if constexpr (std::derived_from<std::remove_cvref_t<decltype(W)>, Cone<Scalar>>) {
      require_size("weight_set()", "coordinates", W.ambient_dimension(),
                   problem_->order().dimension());
      return exact_projection(W);
    } else {
      return project_weight_cone<Solver>(W, problem_->order(), *monitor_);
    }
  }

  std::optional<bool> is_bounded(const Vector<Scalar>& w) {
    return bounded_from(minimize(w).outcome);
  }

  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    if (!monitor_->admit()) return {Outcome::stopped};
    WeightedSum<Scalar> sum = problem_->weighted_sum(w);
    if (sum.outcome != Outcome::optimal) return sum;
    require_size("weighted_sum(w).value", "entries", sum.value.size(), w.size());
    require_finite("weighted_sum(w).value", sum.value);
    require_size("weighted_sum(w).x", "entries", sum.x.size(),
                 variable_count_.value_or(sum.x.size()));
    return sum;
  }

 private:
  const Problem* problem_;
  Monitor* monitor_;
  std::optional<Index> variable_count_;
};

template <CustomProblem Problem, class Solver>
  requires WeightSet<decltype(std::declval<const Problem&>().weight_set()),
                     typename Problem::Scalar, Solver>
struct ScalarizationFor<Problem, Solver> {
  using type = CustomScalarization<Problem, Solver>;
};

}  // namespace detail
}  // namespace recone
