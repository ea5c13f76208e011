// A point of a polyhedron.
#pragma once

#include "recone/problems/scalarization.hpp"
#include "recone/solvers/lp/lp_oracle.hpp"

namespace recone::detail {

template <Number Scalar>
struct FeasiblePoint {
  Verdict verdict{};
  Vector<Scalar> x{};
};

/// A point of `linear` that minimizes `cost`, which is bounded below there.
template <Number Scalar>
FeasiblePoint<Scalar> best_point(const LinearConstraints<Scalar>& linear,
                                 const SparseMatrix<Scalar>& cost, Monitor& monitor) {
  LpOracle<Scalar> lp(LinearImage<Scalar>{cost, linear}, monitor);
  const Outcome outcome = lp.minimize(filled<Scalar>(1, 1));
  if (outcome == Outcome::optimal) return {{}, lp.point()};
  return {
      feasibility_from(outcome, "the linear constraints are too close to infeasible to decide")};
}

template <Number Scalar>
FeasiblePoint<Scalar> any_point(const LinearConstraints<Scalar>& linear, Monitor& monitor) {
  return best_point(linear, SparseMatrix<Scalar>(1, linear.variable_count()), monitor);
}

}  // namespace recone::detail
