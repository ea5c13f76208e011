// The scalar problems of an SDVP, and of an LVP with a circular order.
#pragma once

#include "recone/problems/conic/scalarization.hpp"
#include "recone/problems/lvp.hpp"
#include "recone/problems/sdvp.hpp"

namespace recone::detail {

/// Only this constructor depends on the problem class, its order and the solver.
template <BuiltInProblem Problem, ConicSolverOrDefault<typename Problem::Scalar> Solver>
struct ConicScalarizationOf : ConicScalarization<typename Problem::Scalar> {
  using Scalar = typename Problem::Scalar;

  /// An LMI is dense to the solver anyway, so its facial reduction comes first.
  ConicScalarizationOf(const Problem& problem, Monitor& monitor)
      : ConicScalarization<Scalar>(std::make_shared<const Model<Scalar>>(model_of(problem)),
                                   conic_order(problem.order()), false,
                                   ConicSolvers<Scalar>::template of<Solver>(monitor)) {}
};

template <Floating Scalar, Order<Scalar> Ordering, ConicSolverOrDefault<Scalar> Solver>
struct ScalarizationFor<SDVP<Scalar, Ordering>, Solver> {
  using type = ConicScalarizationOf<SDVP<Scalar, Ordering>, Solver>;
};

template <Floating Scalar, Order<Scalar> Ordering, ConicSolverOrDefault<Scalar> Solver>
  requires(!std::same_as<Ordering, OrderingCone<Scalar>>)
struct ScalarizationFor<LVP<Scalar, Ordering>, Solver> {
  using type = ConicScalarizationOf<LVP<Scalar, Ordering>, Solver>;
};

}  // namespace recone::detail
