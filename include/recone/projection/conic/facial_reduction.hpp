// Facial reduction: the smallest face of K that holds L ∩ K, or L⊥ ∩ K*.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/vectors.hpp"
#include "recone/projection/conic/alignment.hpp"
#include "recone/projection/conic/exposing.hpp"
#include "recone/projection/conic/subspace.hpp"
#include "recone/solvers/conic/counted_solver.hpp"

namespace recone::detail {

template <Floating Scalar>
struct FacialReduction {
  /// `optimal`: `interior` was found. `infeasible`: the functionals vanish on the face.
  Outcome outcome = Outcome::failed;
  /// The same intersection, in the coordinates of the last face.
  ConicSubspace<Scalar> subspace{};
  /// Linear functions, one a column, in those coordinates.
  Matrix<Scalar> functionals{};
  /// A vector of the intersection in the interior of the last face.
  Vector<Scalar> interior{};
  /// Each is in the coordinates of the face before it.
  std::vector<ReductionSteps<Scalar>> steps{};

  /// Columns in the first coordinates, projected onto the span of the last face.
  [[nodiscard]] Matrix<Scalar> restricted(Matrix<Scalar> columns) const {
    for (const ReductionSteps<Scalar>& chain : steps) columns = chain.faces.restricted(columns);
    return columns;
  }
};

/// A vector of L and one of L⊥.
template <Floating Scalar>
struct SidePair {
  Outcome outcome = Outcome::optimal;
  Vector<Scalar> primal{}, dual{};
  /// How far they may be from their sides.
  Scalar residual = 0;

  [[nodiscard]] const Vector<Scalar>& on(ConicSide side) const {
    return side == ConicSide::primal ? primal : dual;
  }
};

/// Whether the eigenvalues of `v` exceed `margin` times its largest entry.
template <Floating Scalar>
bool has_margin(const ConeShape& cones, ConicSide side, const Vector<Scalar>& v, double margin,
                Checkpoint checkpoint) {
  return is_interior<Scalar>(
      cones, side, v - Scalar(margin) * max_norm(v) * identity_of<Scalar>(cones), checkpoint);
}

/// Solves max {t : s − te ∈ K, s ∈ L, eᵀs = 1}, which is strictly feasible, as is its dual. If the
/// optimum is positive, L meets int K. If it is negative, L⊥ meets int K*. If it is zero, each side
/// holds a vector that exposes a face for the other.
template <Floating Scalar>
SidePair<Scalar> solve_for_depth(const ConicProgram<Scalar>& of_L,
                                 const ConicSolvers<Scalar>& solvers) {
  const Vector<Scalar> e = identity_of<Scalar>(of_L.cones);
  const Index n = of_L.G.cols();
  ConicProgram<Scalar> program = with_variables<Scalar>(of_L, e);
  const Vector<Scalar> trace = extended<Scalar>(-adjoint_product(of_L.G, e), 0);
  program.A = with_rows_at<Scalar>(program.A, 0, trace.transpose());
  const ConicSolution<Scalar> solution = solvers.for_program(program)(
      -unit_vector<Scalar>(n + 1, n), Vector<Scalar>::Zero(e.size()),
      unit_vector<Scalar>(program.A.rows(), 0), {.tolerance = common_tolerance::converged});
  if (solution.outcome == Outcome::stopped) return {Outcome::stopped};
  if (!has_iterate(solution)) return {Outcome::failed};
  return {.primal = solution.s + solution.x[n] * e,
          .dual = solution.z - solution.y[0] * e,
          .residual = std::max(solution.primal_residual, solution.dual_residual)};
}

/// The same, with each vector exactly on its side. The parts of e often answer without a solve.
template <Floating Scalar>
SidePair<Scalar> deepest_vectors(const ConicSubspace<Scalar>& L,
                                 const ConicSolvers<Scalar>& solvers) {
  const Vector<Scalar> e = identity_of<Scalar>(L.cones());
  const SidePair<Scalar> parts{.primal = L.project(ConicSide::primal, e),
                               .dual = L.project(ConicSide::dual, e)};
  for (const ConicSide side : {ConicSide::primal, ConicSide::dual}) {
    if (!is_interior<Scalar>(L.cones(), side, parts.on(side) - Scalar(convex_tolerance::deep) * e,
                             solvers.checkpoint())) {
      continue;
    }
    const Vector<Scalar> zero = Vector<Scalar>::Zero(e.size());
    return {.primal = side == ConicSide::primal ? parts.primal : zero,
            .dual = side == ConicSide::dual ? parts.dual : zero};
  }

  SidePair<Scalar> found = solve_for_depth(L.program, solvers);
  if (found.outcome != Outcome::optimal) return found;
  return {.primal = L.project(ConicSide::primal, found.primal),
          .dual = L.project(ConicSide::dual, found.dual)};
}

/// On the primal side the vectors of L that lie in the span of the face remain. On the dual side
/// those of L⊥ do, so L is projected onto that span.
template <Floating Scalar>
ConicSubspace<Scalar> inside_face(const ConicSubspace<Scalar>& L, ConicSide side,
                                  const FaceChain<Scalar>& faces, Checkpoint checkpoint) {
  const double threshold = convex_tolerance::near_kernel.back();
  const Matrix<Scalar> B = faces.to_frame(Matrix<Scalar>(L.basis));
  Matrix<Scalar> kept = rows_of(B, faces.kept());
  if (side == ConicSide::primal) {
    const Matrix<Scalar> removed = rows_of(B, faces.layers(0, (2 * faces.depth()) - 1));
    kept = dense_product(kept, orthogonalize(removed, threshold, checkpoint).kernel, checkpoint);
  }
  return spanned_by(orthogonalize(std::move(kept), threshold, checkpoint).range, faces.cones());
}

/// `chain` with one step more, from a `guess` of the opposite side that is nearly in its last face.
/// `inside` is L in that face. Prefers a step that leaves the last face certain.
template <Floating Scalar>
std::optional<ReductionSteps<Scalar>> one_step_more(const ConicSubspace<Scalar>& L, ConicSide side,
                                                    const ReductionSteps<Scalar>& chain,
                                                    const ConicSubspace<Scalar>& inside,
                                                    const Vector<Scalar>& guess,
                                                    Checkpoint checkpoint) {
  const ConeShape& cones = inside.cones();
  if (chain.is_certain() &&
      has_margin(cones, opposite(side), guess, common_tolerance::degenerate, checkpoint)) {
    std::vector<Index> full;
    for (const ConeBlock& block : blocks_of(cones)) full.push_back(block.order);
    return chain.extended(guess, full);
  }
  const FaceAlignment<Scalar> alignment(L, side, checkpoint);
  if (chain.is_certain()) {
    Vector<Scalar> diagonal = times_each(guess, identity_of<Scalar>(cones));
    const Index nonsymmetric = 3 * (cones.exponential + std::ssize(cones.power));
    diagonal.tail(nonsymmetric) = guess.tail(nonsymmetric);
    for (const std::vector<Index>& ranks :
         likely_ranks(cones, opposite(side), diagonal, checkpoint)) {
      ReductionSteps<Scalar> steps = chain.extended(diagonal, ranks);
      if (steps.faces.has_curved_face()) continue;
      if (auto right = alignment.as_they_are(std::move(steps))) return right;
    }
  }
  std::optional<ReductionSteps<Scalar>> uncertain;
  for (const std::vector<Index>& ranks : likely_ranks(cones, opposite(side), guess, checkpoint)) {
    const auto exposing = with_ranks(inside, opposite(side), guess, ranks, checkpoint);
    if (!exposing) continue;
    auto steps = alignment.aligned(chain.extended(*exposing, ranks));
    if (steps && steps->is_certain()) return steps;
    if (!uncertain) uncertain = std::move(steps);
  }
  return uncertain;
}

/// Takes steps until their last face is certain, and returns none if `side` has an interior point.
/// A step alone may fix its face only to a root of rounding, and the next ones then pin it down.
template <Floating Scalar>
std::optional<ReductionSteps<Scalar>> next_steps(FacialReduction<Scalar>& state, ConicSide side,
                                                 const ConicSolvers<Scalar>& solvers) {
  const ConicSubspace<Scalar>& L = state.subspace;
  const Checkpoint checkpoint = solvers.checkpoint();
  std::optional chain = ReductionSteps<Scalar>{FaceChain<Scalar>(L.cones(), side, checkpoint)};
  ConicSubspace<Scalar> inside = L;
  while (true) {
    const SidePair<Scalar> deepest = deepest_vectors(inside, solvers);
    state.outcome = deepest.outcome;
    if (state.outcome != Outcome::optimal) return std::nullopt;
    if (chain->is_certain() &&
        has_margin(L.cones(), side, deepest.on(side), common_tolerance::degenerate, checkpoint)) {
      state.interior = deepest.on(side);
      return std::nullopt;
    }
    chain = one_step_more(L, side, *chain, inside, deepest.on(opposite(side)), checkpoint);
    if (!chain) state.outcome = Outcome::failed;
    if (!chain || chain->is_certain() || chain->faces.restricted(state.functionals).norm() == 0)
      return chain;
    inside = inside_face(L, side, chain->faces, checkpoint);
  }
}

/// Shrinks K until the given side of L meets its interior, or `functionals` vanish on it.
template <Floating Scalar>
FacialReduction<Scalar> reduce_faces(ConicSubspace<Scalar> subspace, ConicSide side,
                                     Matrix<Scalar> functionals,
                                     const ConicSolvers<Scalar>& solvers) {
  const Scalar negligible = common_tolerance::degenerate * functionals.norm();
  FacialReduction<Scalar> state{Outcome::infeasible, std::move(subspace), std::move(functionals)};
  while (state.functionals.norm() > negligible) {
    auto steps = next_steps(state, side, solvers);
    if (!steps) break;
    state.outcome = Outcome::infeasible;
    state.functionals = steps->faces.restricted(state.functionals);
    if (state.functionals.norm() > negligible)
      state.subspace = inside_face(state.subspace, side, steps->faces, solvers.checkpoint());
    state.steps.push_back(std::move(*steps));
  }
  // A curved face that is off by e can seem to have an interior as deep as √e.
  Scalar error = 0;
  for (const ReductionSteps<Scalar>& steps : state.steps) error = std::max(error, steps.error);
  if (state.outcome == Outcome::optimal && error > 0 &&
      !has_margin(state.subspace.cones(), side, state.interior, to_double(std::sqrt(error)),
                  solvers.checkpoint())) {
    state.outcome = Outcome::failed;
  }
  return state;
}

}  // namespace recone::detail
