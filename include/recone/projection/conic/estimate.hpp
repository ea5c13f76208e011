// What a conic solver's answer really shows, from residuals that are computed again.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "recone/core/tolerances.hpp"
#include "recone/projection/conic/program_edits.hpp"
#include "recone/solvers/conic/counted_solver.hpp"

namespace recone::detail {

/// Of min {½xᵀPx + cᵀx : h − Gx ∈ K, Ax = b}.
template <Floating Scalar>
struct ConicEstimate {
  /// `optimal` if x is feasible and the bound holds, however far apart they are.
  Outcome outcome = Outcome::failed;
  /// Empty unless it is feasible.
  Vector<Scalar> x{};
  Scalar value = std::numeric_limits<Scalar>::infinity();
  Scalar lower_bound = -std::numeric_limits<Scalar>::infinity();
  /// The multipliers behind the bound.
  Vector<Scalar> z{}, y{};
  /// The primal residual times the largest entry of the iterate, relative to the value. A pair that
  /// has only nearly feasible points, all of them huge, cannot make this small.
  Scalar doubt = 0;
  /// The most that the gap and the residuals of both sides could change the value by.
  Scalar uncertainty = std::numeric_limits<Scalar>::infinity();
  /// The primal residual, times the root of the size of x as in `verify`.
  Scalar violation = 0;
  Start start{};
  /// Whether the solver stalled short of its tolerance, so that a finer one would not help.
  bool is_stalled = false;

  [[nodiscard]] Scalar gap() const { return value - lower_bound; }
};

/// For equilibrated data and a cost of size 1. A dual residual r changes the bound by rᵀx. Where
/// the dual is weakly infeasible that is as large as the value, however small r is.
template <Floating Scalar>
ConicEstimate<Scalar> estimate_from(const ConicSolution<Scalar>& solution,
                                    const ConicProgram<Scalar>& program, const Vector<Scalar>& c,
                                    const Vector<Scalar>& h, const Vector<Scalar>& b,
                                    const ConicExtras<Scalar>& extras = {}) {
  const SparseMatrix<Scalar>& P = extras.P;
  const auto& [G, A, cones] = program;
  const Vector<Scalar>& x = solution.x;
  if (solution.outcome == Outcome::stopped) return {Outcome::stopped};
  const Vector<Scalar> bend = P.size() > 0 ? product(P, x) : filled<Scalar>(c.size(), 0);
  if (solution.outcome == Outcome::unbounded && x.size() == c.size()) {
    const Scalar violation =
        max_norm<Scalar>(product(G, x) + solution.s) + max_norm(product(A, x)) + max_norm(bend);
    const Scalar descent = -c.dot(x);
    const bool is_clear = violation <= common_tolerance::settled * descent &&
                          descent >= common_tolerance::accepted * max_norm(x);
    return {is_clear ? Outcome::unbounded : Outcome::failed};
  }
  if (!has_iterate(solution)) return {Outcome::failed};

  const Vector<Scalar> in_cone = product(G, x) + solution.s - h;
  const Vector<Scalar> in_equations = product(A, x) - b;
  const Vector<Scalar> in_dual =
      adjoint_product(G, solution.z) + adjoint_product(A, solution.y) + bend + c;
  const Scalar primal = std::max(max_norm(in_cone), max_norm(in_equations));
  const Scalar size = std::max({Scalar(1), max_norm(x), max_norm(solution.s)});
  if (!(primal <= common_tolerance::settled * size)) return {Outcome::failed};

  ConicEstimate<Scalar> estimate{.x = x,
                                 .value = c.dot(x) + (bend.dot(x) / 2),
                                 .is_stalled = solution.outcome == Outcome::failed};
  // What a stalled solver leaves of the residual is rounding, whose terms have random signs.
  const Scalar slack =
      estimate.is_stalled ? in_dual.cwiseProduct(x).norm() : absolute_dot(in_dual, x);
  const Scalar drift = std::abs(in_dual.dot(x));
  const Scalar overshoot =
      absolute_dot(in_cone, solution.z) + absolute_dot(in_equations, solution.y);
  const Scalar dual_value = -h.dot(solution.z) - b.dot(solution.y) - (bend.dot(x) / 2);
  // An infimum that is not attained costs two digits. The bound states the gap that remains.
  const Scalar allowed =
      common_tolerance::accepted * (1 + (100 * std::abs(estimate.value))) + Scalar(extras.gap);
  if (max_norm(in_dual) <= common_tolerance::accepted * std::max<Scalar>(1, max_norm(bend)) &&
      std::max({slack, drift, overshoot, std::abs(estimate.value - dual_value)}) <= allowed) {
    estimate.outcome = Outcome::optimal;
    estimate.lower_bound = std::min(dual_value, estimate.value) -
                           std::max<Scalar>(slack, convex_tolerance::reach * drift);
    estimate.uncertainty = std::max(estimate.gap(), overshoot);
    estimate.violation = primal * std::sqrt(std::max<Scalar>(1, max_norm(x)));
    estimate.z = solution.z;
    estimate.y = solution.y;
    estimate.doubt = primal * std::max(size, max_norm(solution.z)) / (1 + std::abs(estimate.value));
  }
  return estimate;
}

/// Whether the solver's certificate of infeasibility stands when it is computed again.
template <Floating Scalar>
bool proves_infeasibility(const ConicSolution<Scalar>& solution,
                          const ConicProgram<Scalar>& program, const Vector<Scalar>& h,
                          const Vector<Scalar>& b) {
  if (solution.outcome != Outcome::infeasible) return false;
  const Vector<Scalar>&z = solution.z, &y = solution.y;
  const Scalar value = -h.dot(z) - b.dot(y);
  return max_norm<Scalar>(adjoint_product(program.G, z) + adjoint_product(program.A, y)) <=
             common_tolerance::settled * value &&
         value >= common_tolerance::accepted * std::max(max_norm(z), max_norm(y));
}

/// Whether a cost of size 1 has an entry that a solver may take for 0.
template <Floating Scalar>
bool has_faint_entry(const Vector<Scalar>& c) {
  return std::ranges::any_of(c, [](Scalar cost) {
    return std::abs(cost) > common_tolerance::rounding &&
           std::abs(cost) < common_tolerance::accepted;
  });
}

}  // namespace recone::detail
