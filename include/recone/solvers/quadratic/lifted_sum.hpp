// A weighted sum of a quadratic model, for a `ConicSolver` that knows only linear objectives.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/solvers/conic/conic_form.hpp"
#include "recone/solvers/conic/counted_solver.hpp"
#include "recone/solvers/quadratic/form_factors.hpp"
#include "recone/solvers/quadratic/kkt_residuals.hpp"

namespace recone::detail {

/// With Σ wᵢQᵢ = RᵀR, minimizes cᵀx + Σ tₖ subject to ‖(tₖ − 1, 2(Rx)ₖ)‖ ≤ tₖ + 1.
template <Floating Scalar>
ConicSolution<Scalar> solve_lifted(const Model<Scalar>& model, const ConicForm<Scalar>& form,
                                   const Vector<Scalar>& w, const ConicSolvers<Scalar>& solvers) {
  std::vector<QuadraticForm<Scalar>> forms;
  for (const Quadratic<Scalar>& f : model.objectives) forms.push_back(form_of(f.Q));
  const SparseMatrix<Scalar> root =
      FormFactors<Scalar>(combine(forms, w), solvers.checkpoint()).root();
  ConicProgram<Scalar> program = form.program();
  const Index n = model.variable_count(), rank = root.rows(), first = program.G.rows();
  SparseBuilder<Scalar> G(first + (3 * rank), n + rank);
  G.add_block(0, 0, program.G);
  for_each_entry(root, [&](Index k, Index j, Scalar r) { G.add(first + (3 * k) + 2, j, -2 * r); });
  Vector<Scalar> h = filled<Scalar>(first + (3 * rank), 0);
  Vector<Scalar> c = filled<Scalar>(n + rank, 1);
  h.head(first) = form.h();
  c.head(n) = adjoint_product(model.slopes(), w);
  for (Index k = 0; k < rank; ++k) {
    for (const Index i : {0, 1}) {
      G.add(first + (3 * k) + i, n + k, -1);
      h[first + (3 * k) + i] = i == 0 ? 1 : -1;
    }
    program.cones.second_order.push_back(3);
  }
  program.G = G.build();
  program.A.conservativeResize(program.A.rows(), n + rank);
  return solvers.for_program(program)(c, h, form.b(),
                                      {.tolerance = 10 * common_tolerance::converged});
}

/// The solver's last iterate, held at each end whose multiplier exceeds its slack. Empty if there
/// is none.
template <Floating Scalar>
KktPoint<Scalar> lifted_iterate(const QcqpData<Scalar>& data, const Vector<Scalar>& w,
                                const ConicSolvers<Scalar>& solvers) {
  const Constraints<Scalar>& set = data.set();
  const ConicForm<Scalar> form(set, roots_of(set, solvers.checkpoint()));
  const ConicSolution<Scalar> found = solve_lifted(data.model, form, w, solvers);
  if (!has_iterate(found)) return {};

  const Vector<Scalar> y = form.multipliers(found.z, found.y);
  KktPoint<Scalar> point{found.x.head(set.variable_count()), y, std::vector(y.size(), Side::none)};
  KktResiduals<Scalar> at;
  at.evaluate(data, w, point);
  for (Index i = 0; i < y.size(); ++i) {
    const Side side = y[i] < 0 ? Side::lower : Side::upper;
    if (std::abs(y[i]) > at.curvature() * data.room(i, side, at.values[i])) point.sides[i] = side;
  }
  return point;
}

}  // namespace recone::detail
