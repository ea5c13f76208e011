// Facial reduction: the smallest face of K that holds L ∩ K, or L⊥ ∩ K.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/vectors.hpp"
#include "recone/projection/conic/exposing.hpp"
#include "recone/projection/conic/solvers.hpp"
#include "recone/projection/conic/subspace.hpp"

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
  std::vector<ReductionStep<Scalar>> steps{};

  /// Columns in the first coordinates, projected onto the span of the last face.
  [[nodiscard]] Matrix<Scalar> restricted(Matrix<Scalar> columns) const {
    for (const ReductionStep<Scalar>& step : steps) columns = step.face.restricted(columns);
    return columns;
  }
};

/// A vector of L and one of L⊥.
template <Floating Scalar>
struct SidePair {
  Outcome outcome = Outcome::optimal;
  Vector<Scalar> primal{}, dual{};

  [[nodiscard]] const Vector<Scalar>& on(ConicSide side) const {
    return side == ConicSide::primal ? primal : dual;
  }
};

/// Whether the eigenvalues of `v` exceed `margin` times its largest entry.
template <Floating Scalar>
bool has_margin(const ConeShape& cones, const Vector<Scalar>& v, double margin) {
  return is_interior<Scalar>(cones, v - Scalar(margin) * max_norm(v) * identity_of<Scalar>(cones));
}

/// Solves max {t : s − te ∈ K, s ∈ L, eᵀs = 1}, which is strictly feasible, as is its dual. If the
/// optimum is positive, L meets int K. If it is negative, L⊥ does. If it is zero, each side holds a
/// vector that exposes a face for the other. The parts of e often answer without a solve.
template <Floating Scalar>
SidePair<Scalar> deepest_vectors(const ConicSubspace<Scalar>& L,
                                 const ConicSolvers<Scalar>& solvers) {
  const Vector<Scalar> e = identity_of<Scalar>(L.cones());
  const SidePair<Scalar> parts{.primal = L.project(ConicSide::primal, e),
                               .dual = L.project(ConicSide::dual, e)};
  for (const ConicSide side : {ConicSide::primal, ConicSide::dual}) {
    if (!is_interior<Scalar>(L.cones(), parts.on(side) - Scalar(convex_tolerance::deep) * e)) {
      continue;
    }
    const Vector<Scalar> zero = Vector<Scalar>::Zero(e.size());
    return {.primal = side == ConicSide::primal ? parts.primal : zero,
            .dual = side == ConicSide::dual ? parts.dual : zero};
  }

  const Index n = L.program.G.cols();
  ConicProgram<Scalar> program = with_variables<Scalar>(L.program, e);
  const Vector<Scalar> trace = extended<Scalar>(-adjoint_product(L.program.G, e), 0);
  program.A = with_rows_at<Scalar>(program.A, 0, trace.transpose());
  const ConicSolution<Scalar> solution = solvers.for_program(program)(
      -unit_vector<Scalar>(n + 1, n), Vector<Scalar>::Zero(e.size()),
      unit_vector<Scalar>(program.A.rows(), 0), {.tolerance = convex_tolerance::finest_solve});
  if (solution.outcome == Outcome::stopped) return {Outcome::stopped};
  if (!has_iterate(solution)) return {Outcome::failed};
  return {.primal = L.project(ConicSide::primal, solution.s + solution.x[n] * e),
          .dual = L.project(ConicSide::dual, solution.z - solution.y[0] * e)};
}

/// A step for `side`, from a vector of the opposite side that is nearly in K.
template <Floating Scalar>
std::optional<ReductionStep<Scalar>> step_from(const ConicSubspace<Scalar>& L, ConicSide side,
                                               const Vector<Scalar>& guess,
                                               const Monitor& monitor) {
  if (has_margin(L.cones(), guess, convex_tolerance::degenerate)) {
    std::vector<Index> full;
    for (const ConeBlock& block : blocks_of(L.cones())) full.push_back(block.order);
    return ReductionStep<Scalar>{guess, {L.cones(), guess, std::move(full)}};
  }
  for (std::vector<Index>& ranks : likely_ranks(L.cones(), guess)) {
    const ExposingSearch<Scalar> search(L, opposite(side), std::move(ranks), monitor);
    if (auto step = search.near(guess)) return step;
  }
  return std::nullopt;
}

/// On the primal side the vectors of L that lie in the span of the face remain. On the dual side
/// those of L⊥ do, so L is projected onto that span.
template <Floating Scalar>
ConicSubspace<Scalar> inside_face(const ConicSubspace<Scalar>& L, ConicSide side,
                                  const ConeFace<Scalar>& face) {
  const Matrix<Scalar> B = face.to_frame(Matrix<Scalar>(L.basis));
  Matrix<Scalar> kept = rows_of(B, face.kept());
  if (side == ConicSide::primal) {
    RowList others = face.exposed();
    others.insert(others.end(), face.cross().begin(), face.cross().end());
    kept = kept * orthogonalize(rows_of(B, others), convex_tolerance::near_kernel.back()).kernel;
  }
  return spanned_by(orthogonalize(std::move(kept), convex_tolerance::near_kernel.back()).range,
                    face.cones());
}

/// Shrinks K until the given side of L meets its interior, or `functionals` vanish on it.
template <Floating Scalar>
FacialReduction<Scalar> reduce_faces(ConicSubspace<Scalar> subspace, ConicSide side,
                                     Matrix<Scalar> functionals,
                                     const ConicSolvers<Scalar>& solvers) {
  const Scalar negligible = convex_tolerance::degenerate * functionals.norm();
  FacialReduction<Scalar> result{Outcome::infeasible, std::move(subspace), std::move(functionals)};
  ConicSubspace<Scalar>& L = result.subspace;
  while (result.functionals.norm() > negligible) {
    const SidePair<Scalar> deepest = deepest_vectors(L, solvers);
    result.outcome = deepest.outcome;
    if (result.outcome != Outcome::optimal) break;
    if (has_margin(L.cones(), deepest.on(side), convex_tolerance::degenerate)) {
      result.interior = deepest.on(side);
      break;
    }
    auto step = step_from(L, side, deepest.on(opposite(side)), solvers.monitor());
    if (!step) {
      result.outcome = solvers.monitor().interrupted() ? Outcome::stopped : Outcome::failed;
      break;
    }
    result.outcome = Outcome::infeasible;
    result.functionals = step->face.restricted(result.functionals);
    if (result.functionals.norm() > negligible) L = inside_face(L, side, step->face);
    result.steps.push_back(std::move(*step));
  }
  return result;
}

}  // namespace recone::detail
