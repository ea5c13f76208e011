// The whole problem: the recession cone first, and with it the frontier.
#pragma once

#include <utility>

#include "recone/algorithms/frontier.hpp"
#include "recone/algorithms/recession_cone.hpp"

namespace recone {

namespace detail {

/// Both phases, or only the second if a `known` cone is given. The frontier starts from the
/// feasible `points`.
template <class Solver, VectorProblem<Solver> Problem>
Solution<typename Problem::Scalar> solve_phases(
    const Problem& problem, const ConeResult<typename Problem::Scalar>* known,
    const Options& options, Monitor& monitor,
    const Anchors<typename Problem::Scalar>& points = {}) {
  if constexpr (requires { ScalarizationOf<Problem, Solver>::as_lvp(problem); }) {
    if (const auto linear = ScalarizationOf<Problem, Solver>::as_lvp(problem)) {
      return solve_phases<DefaultSolver>(*linear, known, options, monitor, points);
    }
  }
  Solution<typename Problem::Scalar> solution{nothing_found(problem)};
  ConeResult<typename Problem::Scalar>& cone = solution;
  const bool is_done = completes([&] {
    ScalarizationOf<Problem, Solver> scalarized(problem, monitor);
    if constexpr (requires { scalarized.expect_frontier(); }) scalarized.expect_frontier();
    if (known != nullptr && scalarized.feasibility().status == Status::solved) {
      cone = *known;
      cone.message.clear();
    } else {
      find_recession_cone(scalarized, problem.order(), cone, monitor);
    }
    if (cone.status == Status::solved) {
      Frontier(std::move(scalarized), problem.order(), solution, options, monitor)
          .run(offset_of(problem), points);
    }
  });
  if (!is_done) solution.status = Status::limit;
  if (!options.delivery.is_packed) unpack_minimizers(solution);
  record_effort(solution, monitor);
  return solution;
}

template <class Solver, VectorProblem<Solver> Problem, Number Scalar>
Solution<Scalar> certified(const Problem& problem, Solution<Scalar> solution, Monitor& monitor) {
  evidence::attach_certificate<Solver>(problem, solution, &solution, monitor);
  return solution;
}

/// The options of the first phase, which must leave part of δ for `retreat`.
inline Options for_projection(Options options) {
  validate(options);
  options.delta *= frontier_tolerance::projection_share;
  return options;
}

}  // namespace detail

/// A finite (ε, δ)-solution: minimizers X̄ and a cone Y with P ⊆ conv f(X̄) + cone Y − εc.
/// For an LVP with a polyhedral order it is the exact upper image, unless `options.epsilon` is set.
template <class Solver = DefaultSolver, VectorProblem<Solver> Problem>
Solution<typename Problem::Scalar> solve(const Problem& problem, const Options& options = {}) {
  detail::Monitor monitor(detail::for_projection(options));
  return detail::certified<Solver>(
      problem, detail::solve_phases<Solver>(problem, nullptr, options, monitor), monitor);
}

/// The same, from the result of `recession_cone` for this problem. The cone is computed again if it
/// is not `solved`, or if its δ is in another norm or leaves too little of `options.delta`.
template <class Solver = DefaultSolver, VectorProblem<Solver> Problem,
          std::same_as<typename Problem::Scalar> Scalar>
Solution<Scalar> solve(const Problem& problem, const ConeResult<Scalar>& cone,
                       const Options& options = {}) {
  if (detail::senses_in(cone) != detail::senses_of(problem) || cone.c != problem.order().c()) {
    throw InvalidArgument("cone", "belongs to a problem with another order or sense");
  }
  detail::Monitor monitor(detail::for_projection(options));
  if (cone.status == Status::solved && cone.delta < options.delta &&
      (cone.exact || cone.norm == options.norm)) {
    auto solution = detail::solve_phases<Solver>(problem, &cone, options, monitor);
    if (solution.status != Status::inaccurate || cone.delta <= monitor.options().delta)
      return detail::certified<Solver>(problem, std::move(solution), monitor);
    monitor.enter(Phase::recession_cone, "recession cone");
  }
  return detail::certified<Solver>(
      problem, detail::solve_phases<Solver>(problem, nullptr, options, monitor), monitor);
}

}  // namespace recone
