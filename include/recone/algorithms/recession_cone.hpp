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

/// Build W, project it, dualize.
template <Scalarization Scalarized, Order<typename Scalarized::Scalar> Ordering>
ConeResult<typename Scalarized::Scalar> find_recession_cone(Scalarized& problem,
                                                            const Ordering& order, Sense sense) {
  using Scalar = typename Scalarized::Scalar;
  ConeResult<Scalar> result{.sense = sense, .c = order.c()};
  if constexpr (requires { problem.warnings(); }) result.warnings = problem.warnings();

  // Assumption 4.2: W is the set of weights with a feasible dual.
  if (const Verdict verdict = problem.feasibility(); verdict.status != Status::solved) {
    result.status = verdict.status;
    result.message = verdict.message;
    result.delta = verdict.status == Status::infeasible ? 0 : 1;
    return result;
  }

  const std::optional<bool> bounded = bounded_on_dual_rays(problem, order);
  const ConeProjection<Scalar> W = weight_cone(problem, order, bounded);
  result.status = W.status;
  result.message = W.message;
  result.exact = W.exact;
  result.delta = W.delta;
  result.weights = {W.inner, W.outer};

  // Proposition 4.4: the dual of a δ-inner approximation of cl W is a δ-outer one of P∞.
  result.recession_cone = {.inner = W.outer.dual(), .outer = W.inner.dual()};
  if (sense == Sense::maximize) {
    result.recession_cone = {-result.recession_cone.inner, -result.recession_cone.outer};
  }

  const Boundedness kind = classify(problem, W, bounded);
  result.bounded = kind.bounded;
  result.self_bounded = kind.self_bounded;
  return result;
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
  detail::ScalarizationOf<Problem, Solver> scalarized(problem, monitor);
  auto result = detail::find_recession_cone(scalarized, problem.order(), detail::sense_of(problem));
  detail::record_effort(result, monitor);
  detail::evidence::attach_certificate<Solver>(problem, result, nullptr, monitor);
  return result;
}

}  // namespace recone
