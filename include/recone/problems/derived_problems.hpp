// New problems over the feasible set of a given one: with more constraints, or another objective.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/model/widening.hpp"
#include "recone/problems/cvp.hpp"
#include "recone/problems/lvp.hpp"
#include "recone/problems/model_of.hpp"
#include "recone/problems/qvp.hpp"
#include "recone/problems/sdvp.hpp"
#include "recone/solvers/quadratic/quadratic_form.hpp"

namespace recone::detail {

/// wᵀf, with its constant term.
template <Number Scalar>
Quadratic<Scalar> weighted_objective(const Model<Scalar>& model, const Vector<Scalar>& w) {
  Quadratic<Scalar> sum = affine(filled<Scalar>(model.variable_count(), 0));
  std::vector<QuadraticForm<Scalar>> forms;
  Vector<Scalar> factors;
  for (Index i = 0; i < w.size(); ++i) {
    const Quadratic<Scalar>& f = model.objectives[i];
    add_multiple(sum.c, w[i], f.c);
    sum.r += w[i] * f.r;
    if (w[i] == 0 || f.is_linear()) continue;
    forms.push_back(form_of(f.Q));
    factors = extended(factors, w[i]);
  }
  if (!forms.empty()) sum.Q = combine(forms, factors).matrix;
  return sum;
}

/// The size of the terms of f(x), which its rounding and the solvers' errors are relative to.
template <Floating Scalar>
Scalar size_of_terms(const Quadratic<Scalar>& f, const Vector<Scalar>& x) {
  return dot<Scalar>(f.c.cwiseAbs() + absolute_product(f.Q, x), x.cwiseAbs());
}

/// Where a constraint stands among the rows, or else among the quadratic constraints.
struct ConstraintPlace {
  bool is_row;
  Index number;
};

/// Adds h(x) ≤ 0.
template <BuiltInProblem Problem, Number Scalar>
ConstraintPlace add_constraint(Problem& problem, const Quadratic<Scalar>& h) {
  if constexpr (HasQuadratics<Problem>) {
    if (!h.is_linear()) {
      problem.add_quadratic_constraint(h.Q, h.c, h.r);
      return {false, std::ssize(problem.quadratic_constraints()) - 1};
    }
  }
  problem.add_inequalities(sparse_rows(VectorList<Scalar>{h.c}, h.c.size()),
                           filled<Scalar>(1, -h.r));
  return {true, problem.constraints().row_count() - 1};
}

/// Gives `problem` the constraints of `set`. The variables that only `problem` has stay free.
template <BuiltInProblem Problem, Number Scalar>
Problem constrained_to(const Constraints<Scalar>& set, Problem problem) {
  Constraints<Scalar> wide = widened(set, problem.variable_count());
  problem.set_constraints(std::move(wide.linear));
  if constexpr (HasQuadratics<Problem>) {
    for (const Quadratic<Scalar>& h : wide.quadratic)
      problem.add_quadratic_constraint(h.Q, h.c, h.r);
  }
  if constexpr (HasLmis<Problem>) {
    for (Lmi<Scalar>& lmi : wide.lmis) problem.add_lmi(std::move(lmi));
  }
  if constexpr (HasCones<Problem>)
    problem.add_conic_constraints({wide.conic.F, wide.conic.g}, wide.conic.cones);
  return problem;
}

// `scalar_problem(like, f)` is a problem of the class of `like` that minimizes f, without its
// constant term and with no constraints yet. Each problem class has an overload.

template <Number Scalar, Order<Scalar> Ordering>
LVP<Scalar> scalar_problem(const LVP<Scalar, Ordering>& /*like*/, const Quadratic<Scalar>& f) {
  return LVP<Scalar>(as_columns<Scalar>({f.c}, f.c.size()));
}

template <Number Scalar>
QVP<Scalar> scalar_problem(const QVP<Scalar>& /*like*/, const Quadratic<Scalar>& f) {
  return QVP<Scalar>({QuadraticObjective<Scalar>(f.Q, f.c)});
}

template <Floating Scalar, Order<Scalar> Ordering>
SDVP<Scalar> scalar_problem(const SDVP<Scalar, Ordering>& /*like*/, const Quadratic<Scalar>& f) {
  return SDVP<Scalar>(as_columns<Scalar>({f.c}, f.c.size()));
}

template <Floating Scalar, Order<Scalar> Ordering>
CVP<Scalar> scalar_problem(const CVP<Scalar, Ordering>& /*like*/, const Quadratic<Scalar>& f) {
  return CVP<Scalar>({QuadraticObjective<Scalar>(f.Q, f.c)});
}

}  // namespace recone::detail
