// Bounds on the objectives, which restrict a problem to the part of its frontier that matters.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "recone/problems/derived_problems.hpp"

namespace recone {

namespace detail {

/// The constraint weightᵀf ≤ level, on the objectives as they are minimized.
template <Number Scalar>
struct Cap {
  Vector<Scalar> weight{};
  Scalar level = 0;
  /// Whether the level is the least that the other constraints allow.
  bool is_minimum = false;
};

template <Number Scalar>
Quadratic<Scalar> constraint_of(const Model<Scalar>& model, const Cap<Scalar>& cap) {
  Quadratic<Scalar> h = weighted_objective(model, cap.weight);
  h.r -= cap.level;
  return h;
}

/// Whether wᵀf is convex, up to the rounding that a QVP or a CVP allows.
template <Number Scalar>
bool is_convex_sum(Model<Scalar> model, const Vector<Scalar>& w) {
  model.objectives = {weighted_objective(model, w)};
  if (model.objectives.front().is_linear()) return true;
  model.constraints.quadratic.clear();
  try {
    static_cast<void>(ConvexModel<Scalar>(std::move(model), OrderingCone<Scalar>::orthant(1).cone(),
                                          {Sense::minimize}, Checkpoint::never()));
  } catch (const InvalidArgument&) {
    return false;
  }
  return true;
}

/// Throws unless the bounds are valid and convex.
template <BuiltInProblem Problem, Number Scalar>
std::vector<Cap<Scalar>> caps_of(const Problem& problem, const Model<Scalar>& model,
                                 const std::vector<ObjectiveBound<Scalar>>& bounds) {
  const Index q = problem.objective_count();
  std::vector<Cap<Scalar>> caps;
  const auto add = [&](Index i, int side, const Scalar& value) {
    const std::string subject = (side > 0 ? "an upper bound on " : "a lower bound on ") +
                                objective_name(problem.names(), i);
    if (!is_finite(value)) throw InvalidArgument("bounds", subject + " is not a finite number");
    const Vector<Scalar> w = times(unit_vector<Scalar>(q, i), side * sign_of(problem.senses()[i]));
    if constexpr (HasQuadratics<Problem>) {
      // The run itself checks the sums for the weights in C⁺.
      if (!polyhedral_part(problem.order()).dual().contains(w) && !is_convex_sum(model, w)) {
        throw InvalidArgument("bounds", subject + " is not convex: a quadratic objective can be " +
                                            (side > 0 ? "bounded above only if it is convex"
                                                      : "bounded below only if it is concave"));
      }
    }
    caps.push_back({w, side * value});
  };
  for (const auto& [objective, at_least, at_most] : bounds) {
    if (objective < 0 || objective >= q) {
      throw InvalidArgument("bounds", "there is no objective number " + std::to_string(objective) +
                                          ", counted from 0");
    }
    if (at_least) add(objective, -1, *at_least);
    if (at_most) add(objective, 1, *at_most);
  }
  return caps;
}

}  // namespace detail

/// The problem with a constraint for each bound, after its own. Throws if one is not convex.
///
///     const auto window = recone::within(portfolio, {{.objective = 0, .at_most = 0.04}});
///     const auto solution = recone::solve(window);
template <detail::BuiltInProblem Problem>
Problem within(Problem problem,
               const std::vector<ObjectiveBound<typename Problem::Scalar>>& bounds) {
  if (bounds.empty()) return problem;
  const auto model = detail::model_of(problem);
  for (const auto& cap : detail::caps_of(problem, model, bounds)) {
    detail::add_constraint(problem, detail::constraint_of(model, cap));
  }
  record_bounds(problem, bounds);
  return problem;
}

}  // namespace recone
