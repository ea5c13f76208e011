// A lifted conic cone, rewritten so that its support problems are strictly feasible on both sides.
#pragma once

#include <utility>

#include "recone/projection/conic/facial_reduction.hpp"
#include "recone/projection/conic/firm.hpp"
#include "recone/projection/lifted_conic.hpp"

namespace recone::detail {

/// The closure of the cone is {units ∘ (span · η) : η = mapᵀz, z ∈ L⊥ ∩ K*}. In the coordinates of
/// η it has an interior, and its dual is {y : map · y ∈ K + L}.
template <Floating Scalar>
struct ReducedCone {
  /// `infeasible` if the cone is {0}.
  Outcome outcome = Outcome::failed;
  Vector<Scalar> units{};
  /// Orthonormal, and complements of each other.
  Matrix<Scalar> span{}, equations{};
  ConicSubspace<Scalar> subspace{};
  Matrix<Scalar> map{};
  /// z ∈ L⊥ ∩ int K*, and s ∈ (map · y + L) ∩ int K.
  Vector<Scalar> z{}, s{}, y{};
  /// Whether z is bounded where η is. If not, the reduction may have added boundary points.
  bool has_bounded_lift = true;
  /// If not, `subspace` has no basis, `s` and `y` are unset, and a solver's vectors count as they
  /// are.
  bool is_reduced = true;
};

/// The parts of the columns that are orthogonal to L.
template <Floating Scalar>
Matrix<Scalar> across(const ConicSubspace<Scalar>& L, Matrix<Scalar> columns) {
  for (Index j = 0; j < columns.cols(); ++j)
    columns.col(j) = L.project(ConicSide::dual, columns.col(j));
  return columns;
}

/// Reduces the description (L + range map) ∩ K of the dual cone. This removes each z ≠ 0 that maps
/// to 0, along which an interior-point method would drift off toward a boundary it cannot reach.
template <Floating Scalar>
void take_closure(ReducedCone<Scalar>& cone, const ConicSolvers<Scalar>& solvers) {
  const ConicSubspace<Scalar>& L = cone.subspace;
  const Checkpoint checkpoint = solvers.checkpoint();
  const Orthogonalization<Scalar> added = orthogonalize(across(L, cone.map), 0, checkpoint);
  ConicSubspace<Scalar> sum{with_variables(L.program, cone.map),
                            beside(L.basis, added.range, L.basis.cols() + added.range.cols())};
  const Matrix<Scalar> y_of_s = added.range * Matrix<Scalar>(added.preimage.transpose());
  FacialReduction<Scalar> dual = reduce_faces(std::move(sum), ConicSide::primal, y_of_s, solvers);
  cone.outcome = dual.outcome == Outcome::infeasible ? Outcome::failed : dual.outcome;
  if (cone.outcome != Outcome::optimal) return;
  cone.s = dual.interior;
  cone.y = dual.functionals.transpose() * cone.s;
  if (dual.steps.empty()) return;

  const Matrix<Scalar> B = dual.subspace.basis;
  const Orthogonalization<Scalar> split = orthogonalize<Scalar>(
      dual.functionals.transpose() * B, common_tolerance::degenerate, checkpoint);
  if (split.range.cols() < cone.map.cols()) cone.outcome = Outcome::failed;
  cone.subspace =
      spanned_by<Scalar>(dense_product(B, split.kernel, checkpoint), dual.subspace.cones());
  cone.map = B * Matrix<Scalar>(split.preimage * Matrix<Scalar>(split.range.transpose()));
  cone.z = cone.subspace.project(ConicSide::dual, dual.restricted(cone.z));
  cone.has_bounded_lift = false;
  if (has_margin(cone.subspace.cones(), ConicSide::dual, cone.z, convex_tolerance::deep,
                 checkpoint))
    return;
  const SidePair<Scalar> deepest = deepest_vectors(cone.subspace, solvers);
  if (deepest.outcome == Outcome::optimal &&
      is_interior(cone.subspace.cones(), ConicSide::dual, deepest.dual, checkpoint))
    cone.z = deepest.dual;
}

/// A cone with its `units`, and with the `map` in those units.
template <Floating Scalar>
ReducedCone<Scalar> with_even_map(const LiftedConicCone<Scalar>& lifted) {
  ReducedCone<Scalar> cone{.units = filled<Scalar>(lifted.map.rows(), 1),
                           .map = transposed(lifted.map)};
  for (Index i = 0; i < cone.map.cols(); ++i) {
    const Scalar size = max_norm<Scalar>(cone.map.col(i));
    if (size > 0) cone.units[i] = std::ldexp(Scalar(1), std::ilogb(size));
    cone.map.col(i) /= cone.units[i];
  }
  return cone;
}

/// Keeps an equilibrated program sparse. That fails unless L⊥ clearly meets int K* and the dual
/// cone is regular, or else a firm direction shows that the cone is {0}.
template <Floating Scalar>
ReducedCone<Scalar> unreduced_cone(const LiftedConicCone<Scalar>& lifted,
                                   const ConicSolvers<Scalar>& solvers) {
  ReducedCone<Scalar> cone = with_even_map(lifted);
  const ConeShape& cones = lifted.program.cones;
  const Index q = cone.map.cols();
  cone.is_reduced = cone.has_bounded_lift = false;
  const SidePair<Scalar> deepest = solve_for_depth(lifted.program, solvers);
  if (deepest.outcome == Outcome::stopped) cone.outcome = Outcome::stopped;
  if (deepest.outcome != Outcome::optimal || deepest.residual > common_tolerance::degenerate)
    return cone;
  if (has_margin(cones, ConicSide::dual, deepest.dual, common_tolerance::accepted,
                 solvers.checkpoint())) {
    const SidePair<Scalar> of_dual =
        solve_for_depth(with_variables(lifted.program, cone.map), solvers);
    if (of_dual.outcome == Outcome::stopped) cone.outcome = Outcome::stopped;
    if (of_dual.outcome != Outcome::optimal ||
        !is_regular(cones, normalized(of_dual.primal), solvers.checkpoint()))
      return cone;
    cone.outcome = Outcome::optimal;
    cone.span = Matrix<Scalar>::Identity(q, q);
    cone.equations.resize(q, 0);
    cone.subspace.program = lifted.program;
    cone.z = deepest.dual;
  } else if (has_margin(cones, ConicSide::primal, deepest.primal, -common_tolerance::degenerate,
                        solvers.checkpoint()) &&
             is_firm(cones, ConicSide::primal, normalized(deepest.primal), solvers.checkpoint())) {
    bool all_vanish = true;
    for_each_entry(lifted.map, [&](Index, Index row, Scalar) {
      all_vanish =
          all_vanish && row < cones.nonnegative &&
          deepest.primal[row] > convex_tolerance::uncertain_exposure * max_norm(deepest.primal);
    });
    if (all_vanish) cone.outcome = Outcome::infeasible;
  }
  return cone;
}

/// For an equilibrated program. Once L⊥ meets int K*, the cone spans the image of L⊥.
template <Floating Scalar>
ReducedCone<Scalar> reduce_cone(const LiftedConicCone<Scalar>& lifted,
                                const ConicSolvers<Scalar>& solvers) {
  ReducedCone<Scalar> cone = with_even_map(lifted);
  FacialReduction<Scalar> own = reduce_faces(
      image_of(lifted.program, solvers.checkpoint()).subspace, ConicSide::dual, cone.map, solvers);
  cone.outcome = own.outcome;
  if (cone.outcome != Outcome::optimal) return cone;

  cone.subspace = std::move(own.subspace);
  cone.z = std::move(own.interior);
  cone.equations = orthogonalize(across(cone.subspace, own.functionals),
                                 common_tolerance::degenerate, solvers.checkpoint())
                       .kernel;
  cone.span = orthogonal_complement(cone.equations, solvers.checkpoint());
  cone.map = own.functionals * cone.span;
  if (cone.span.cols() == 0) cone.outcome = Outcome::infeasible;
  if (cone.span.cols() > 1) take_closure(cone, solvers);
  return cone;
}

}  // namespace recone::detail
