// The concept through which the algorithms see a problem.
#pragma once

#include <concepts>
#include <vector>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/problem_base.hpp"
#include "recone/problems/scalarization.hpp"

namespace recone {

/// `LVP`, `QVP`, `SDVP`, `CVP`, or a class of your own that models `CustomProblem`.
template <class Problem, class Solver = DefaultSolver>
concept VectorProblem = requires(const Problem& problem) {
  requires Order<std::remove_cvref_t<decltype(problem.order())>, typename Problem::Scalar>;
  requires detail::Scalarization<typename detail::ScalarizationFor<Problem, Solver>::type>;
};

namespace detail {

template <class Problem, class Solver>
using ScalarizationOf = typename ScalarizationFor<Problem, Solver>::type;

template <class Problem>
std::vector<Sense> senses_of(const Problem& problem) {
  if constexpr (std::derived_from<Problem, ProblemBase<typename Problem::Scalar>>) {
    return problem.senses();
  } else if constexpr (requires {
                         { problem.sense() } -> std::convertible_to<Sense>;
                       }) {
    return std::vector<Sense>(problem.order().dimension(), problem.sense());
  } else {
    return std::vector(problem.order().dimension(), Sense::minimize);
  }
}

template <class Problem>
Vector<typename Problem::Scalar> offset_of(const Problem& problem) {
  if constexpr (requires {
                  { problem.offset() } -> std::convertible_to<Vector<typename Problem::Scalar>>;
                }) {
    return problem.offset();
  } else {
    return filled<typename Problem::Scalar>(problem.order().dimension(), 0);
  }
}

}  // namespace detail
}  // namespace recone
