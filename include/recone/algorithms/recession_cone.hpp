// The recession cone of the upper image, by the method of Kováčová and Ulus.
#pragma once

#include <optional>

#include "recone/algorithms/boundedness.hpp"
#include "recone/algorithms/vector_problem.hpp"
#include "recone/certificates/certify.hpp"
#include "recone/core/monitor.hpp"
#include "recone/problems/results.hpp"

namespace recone {

namespace detail {

/// cl W = P∞⁺ (Proposition 4.1). A bounded problem has W = C⁺ and needs no projection.
template <Scalarization Scalarized, Order<typename Scalarized::Scalar> Ordering>
ConeProjection<typename Scalarized::Scalar> weight_cone(Scalarized& problem, const Ordering& order,
                                                        std::optional<bool> bounded) {
  if constexpr (requires { order.cone(); }) {
    if (bounded == true) return exact_projection(order.cone().dual());
  }
  return problem.project_weights();
}

/// {0} ⊆ W ⊆ C⁺ holds for every feasible problem.
template <Number Scalar, Order<Scalar> Ordering>
ConeProjection<Scalar> unknown_weights(const Ordering& order) {
  const Vector<Scalar> ones = filled<Scalar>(order.dimension(), 1);
  const Cone<Scalar> origin = conic_hull<Scalar>({}, {}, ones, Checkpoint::never());
  ConeProjection<Scalar> W{
      .status = Status::limit, .inner = origin, .outer = origin.dual(), .delta = 1};
  if constexpr (requires { order.cone(); }) W.outer = order.cone().dual();
  return W;
}

/// The result of a run that is stopped before it knows anything.
template <class Problem, Number Scalar = typename Problem::Scalar>
ConeResult<Scalar> nothing_found(const Problem& problem) {
  ConeResult<Scalar> result{.status = Status::limit, .delta = 1, .c = problem.order().c()};
  note_senses(result, senses_of(problem));
  if constexpr (std::derived_from<Problem, ProblemBase<Scalar>>) {
    result.names = problem.names();
    result.objective_bounds = problem.objective_bounds();
  }
  return result;
}

/// Build W, project it, dualize. `result` starts as `nothing_found`, and is valid after a stop.
template <Scalarization Scalarized, Number Scalar, Order<Scalar> Ordering>
void find_recession_cone(Scalarized& problem, const Ordering& order, ConeResult<Scalar>& result,
                         Monitor& monitor) {
  if constexpr (requires { problem.warnings(); }) result.warnings = problem.warnings();

  // Assumption 4.2: W is the set of weights with a feasible dual.
  monitor.enter("feasibility");
  if (const Verdict verdict = problem.feasibility(); verdict.status != Status::solved) {
    result.status = verdict.status;
    result.message = verdict.message;
    result.delta = verdict.status == Status::infeasible ? 0 : 1;
    return;
  }

  monitor.enter("recession cone");
  std::optional<bool> bounded;
  ConeProjection<Scalar> W;
  if (!completes([&] {
        bounded = bounded_on_dual_rays(problem, order);
        W = weight_cone(problem, order, bounded);
      })) {
    W = unknown_weights<Scalar>(order);
  }
  result.status = W.status;
  result.message = W.message;
  result.exact = W.exact;
  result.delta = W.delta;
  result.weights = {W.inner, W.outer};

  // Proposition 4.4: the dual of a δ-inner approximation of cl W is a δ-outer one of P∞.
  result.recession_cone = {.inner = reflected(W.outer.dual(), signs_in(result)),
                           .outer = reflected(W.inner.dual(), signs_in(result))};

  Boundedness kind{bounded};
  completes([&] { kind = classify(problem, W, bounded); });
  result.bounded = kind.bounded;
  result.self_bounded = kind.self_bounded;
}

template <Number Scalar>
void record_effort(ConeResult<Scalar>& result, const Monitor& monitor) {
  result.scalar_problems = monitor.scalar_problems();
  result.seconds = monitor.seconds();
  result.norm = monitor.options().norm;
  if (result.status == Status::limit && result.message.empty()) {
    result.message = "stopped by a limit or cancelled";
  }
}

}  // namespace detail

/// The recession cone P∞ of the upper image and the set W of weights with a bounded weighted sum:
/// exact where they are polyhedral, and otherwise within `options.delta`.
template <class Solver = DefaultSolver, VectorProblem<Solver> Problem>
ConeResult<typename Problem::Scalar> recession_cone(const Problem& problem,
                                                    const Options& options = {}) {
  detail::Monitor monitor(options);
  auto result = detail::nothing_found(problem);
  detail::completes([&] {
    detail::ScalarizationOf<Problem, Solver> scalarized(problem, monitor);
    detail::find_recession_cone(scalarized, problem.order(), result, monitor);
  });
  detail::record_effort(result, monitor);
  detail::evidence::attach_certificate<Solver>(problem, result, nullptr, monitor);
  return result;
}

}  // namespace recone
