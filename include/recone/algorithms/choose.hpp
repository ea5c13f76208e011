// One efficient point, by priorities, weights or a target, without the frontier.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "recone/algorithms/choice/achievement.hpp"
#include "recone/problems/choice.hpp"

namespace recone {

namespace detail {

template <BuiltInProblem Problem, Number Scalar>
void validate(const Preference<Scalar>& preference, const Problem& problem) {
  const auto& [order, weights, target, bounds] = preference;
  const Index q = problem.objective_count();
  if (int{!order.empty()} + int{weights.size() > 0} + int{target.size() > 0} != 1) {
    throw InvalidArgument("preference", "needs exactly one of order, weights and target");
  }
  for (const Index i : order) {
    if (i < 0 || i >= q) {
      throw InvalidArgument(
          "order", "there is no objective number " + std::to_string(i) + ", counted from 0");
    }
    const std::string name = objective_name(problem.names(), i);
    if (std::ranges::count(order, i) > 1) throw InvalidArgument("order", name + " comes twice");
    if (!dual_contains(problem.order(), unit_vector<Scalar>(q, i))) {
      throw InvalidArgument("order", "under this ordering cone, a point that is best in " + name +
                                         " need not be efficient; use weights");
    }
  }
  if (weights.size() > 0) {
    require_direction("weights", weights, q);
    if (!dual_contains(problem.order(), weights)) {
      throw InvalidArgument("weights",
                            "must lie in the dual of the ordering cone; under the usual order none "
                            "is negative, whichever the sense of its objective");
    }
  }
  if (target.size() > 0) {
    require_size("target", "entries", target.size(), q);
    require_finite("target", target);
    if (evidence::HasRoundOrder<Problem>) {
      throw InvalidArgument("target", "needs a polyhedral ordering cone, not a circular one");
    }
  }
}

/// Sets the status, and the point if there is one.
template <Number Scalar>
void record_point(Choice<Scalar>& choice, const EfficientPoint<Scalar>& point) {
  using enum ChoiceStatus;
  if (point.outcome == Outcome::unbounded || point.outcome == Outcome::infeasible) {
    choice.status = point.outcome == Outcome::unbounded ? unbounded : infeasible;
    return;
  }
  if (point.outcome == Outcome::optimal) {
    choice.status = solved;
    choice.message.clear();
  } else if (point.outcome == Outcome::failed) {
    choice.status = inaccurate;
    choice.message = point.message;
  }
  if (point.x.size() == 0) return;
  choice.point = times_each(point.value, signs_of<Scalar>(choice.senses));
  choice.minimizer = point.x;
  Scalar sum = 0;
  for (const Scalar& entry : point.weight) sum += magnitude(entry);
  if (sum > 0) choice.weight = times(point.weight, 1 / sum);
}

/// `stages` weighted sums had a minimum before one was unbounded.
template <Number Scalar>
std::string why_unbounded(const Preference<Scalar>& preference, const Names& names,
                          std::size_t stages) {
  if (stages < preference.order.size()) {
    return objective_name(names, preference.order[stages]) + " can be improved without end" +
           (stages > 0 ? ", at no cost to the objectives before it" : "");
  }
  if (stages == 0 && preference.weights.size() > 0) {
    return "the weighted sum can be improved without end";
  }
  return "no point is efficient: each can be improved at no cost to any objective";
}

template <class Solver, BuiltInProblem Problem, Number Scalar>
void find_choice(const Problem& problem, const Preference<Scalar>& preference,
                 CappedSums<Solver, Problem>& sums, Choice<Scalar>& choice) {
  const Index q = problem.objective_count();
  EfficientPoints<Solver, Problem> points(problem, sums, preference.bounds);
  choice.warnings = points.warnings();
  EfficientPoint<Scalar> point;
  if (preference.weights.size() > 0) {
    point = points.lexicographic({preference.weights}, Prices::of_bounds);
  } else if (!preference.order.empty()) {
    VectorList<Scalar> weights;
    for (const Index i : preference.order) weights.push_back(unit_vector<Scalar>(q, i));
    point = points.lexicographic(weights, Prices::all);
  } else if constexpr (!evidence::HasRoundOrder<Problem>) {
    Achievement<Solver, Problem> achievement(sums, points);
    point = achievement.nearest(times_each(preference.target, signs_of<Scalar>(problem.senses())),
                                columns_of(problem.order().cone().normals()));
    for (Index i = 0; i < q && point.outcome == Outcome::optimal; ++i) {
      choice.ranges = extended(choice.ranges, achievement.range_of(unit_vector<Scalar>(q, i)));
    }
  }
  record_point(choice, point);
  if (choice.status != ChoiceStatus::unbounded) return;
  choice.message = why_unbounded(preference, problem.names(), point.stages);
  choice.cone = points.cone();
}

}  // namespace detail

/// One efficient point of the problem within `preference.bounds`, with its minimizer and a weight
/// that supports it. `options.epsilon` and `options.certificates` play no part.
///
///     recone::choose(portfolio, {.order = {1}, .bounds = {{.objective = 0, .at_most = 0.04}}});
template <class Solver = DefaultSolver, detail::BuiltInProblem Problem>
Choice<typename Problem::Scalar> choose(const Problem& problem,
                                        const Preference<typename Problem::Scalar>& preference,
                                        const Options& options = {}) {
  detail::validate(preference, problem);
  detail::CappedSums<Solver, Problem> sums(problem, options);
  Choice<typename Problem::Scalar> choice{.status = ChoiceStatus::limit,
                                          .message = "stopped by a limit or cancelled",
                                          .senses = problem.senses(),
                                          .names = problem.names(),
                                          .objective_bounds = problem.objective_bounds()};
  for (const auto& bound : preference.bounds) choice.objective_bounds.push_back(bound);
  detail::completes([&] { detail::find_choice(problem, preference, sums, choice); });
  if (choice.status == ChoiceStatus::infeasible) choice.message.clear();
  choice.scalar_problems = sums.scalar_problems();
  choice.seconds = sums.monitor().seconds();
  return choice;
}

}  // namespace recone
