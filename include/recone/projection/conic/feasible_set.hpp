// A conic feasible set, rewritten so that it has a Slater point (Assumption 4.2).
#pragma once

#include <utility>
#include <vector>

#include "recone/projection/conic/facial_reduction.hpp"
#include "recone/projection/lifted_conic.hpp"

namespace recone::detail {

/// {x : h − Gx ∈ K, Ax = b} = {origin + directions · ξ : ξ is feasible for `program`, `h`, `b`}
template <Floating Scalar>
struct FeasibleSet {
  /// `optimal` if it is not empty.
  Outcome outcome = Outcome::failed;
  ConicProgram<Scalar> program{};
  Vector<Scalar> h{}, b{};
  /// A feasible ξ. After `with_slater_point`, h − Gξ ∈ int K.
  Vector<Scalar> point{};
  /// Both are empty when x = ξ.
  Vector<Scalar> origin{};
  Matrix<Scalar> directions{};
  /// The constraints do not involve this many last entries of ξ.
  Index unconstrained = 0;
  /// They act on (τ, hτ − Gx).
  std::vector<ReductionSteps<Scalar>> steps{};

  [[nodiscard]] bool is_rewritten() const { return origin.size() > 0; }

  /// The relative error that `directions` may have.
  [[nodiscard]] Scalar noise() const {
    Scalar error = common_tolerance::degenerate;
    for (const auto& chain : steps) error += convex_tolerance::error_growth * chain.error;
    return error;
  }

  [[nodiscard]] Vector<Scalar> x(const Vector<Scalar>& xi) const {
    if (!is_rewritten()) return xi;
    return origin + Vector<Scalar>(directions * xi);
  }
};

/// The slice τ = 1 of a reduced subspace, in orthonormal coordinates. `variables` maps the
/// coordinates of its basis to (x, τ). The slack τ stays as a first row, so that K is never empty.
template <Floating Scalar>
FeasibleSet<Scalar> slice_of(const FacialReduction<Scalar>& reduction,
                             const Matrix<Scalar>& variables, const Matrix<Scalar>& lineality,
                             Checkpoint checkpoint) {
  const Index n = variables.rows() - 1;
  const Matrix<Scalar> B = reduction.subspace.basis;
  const Vector<Scalar> tau = B.row(0).transpose();
  const Vector<Scalar> foot = tau / tau.squaredNorm();
  const Matrix<Scalar> along = orthogonal_complement<Scalar>(tau, checkpoint);
  FeasibleSet<Scalar> set{.outcome = Outcome::optimal, .unconstrained = lineality.cols()};
  set.program =
      spanned_by<Scalar>(-dense_product(B, along, checkpoint), reduction.subspace.cones()).program;
  set.program =
      with_variables<Scalar>(set.program, Matrix<Scalar>::Zero(B.rows(), lineality.cols()));
  set.h = B * foot;
  set.origin = Vector<Scalar>(variables * foot).head(n);
  set.directions.resize(n, along.cols() + lineality.cols());
  set.directions.leftCols(along.cols()) = dense_product(variables, along, checkpoint).topRows(n);
  set.directions.rightCols(lineality.cols()) = lineality.topRows(n);
  set.point =
      adjoint_product<Scalar>(set.program.G, set.h - reduction.interior / reduction.interior[0]);
  return set;
}

/// Reduces the cone {(τ, hτ − Gx) ∈ R₊ × K : Ax = bτ}. The set is empty, even if only weakly so,
/// exactly when τ vanishes there. A set that needs no change keeps its sparse description.
template <Floating Scalar>
FeasibleSet<Scalar> with_slater_point(const ConicProgram<Scalar>& program, const Vector<Scalar>& h,
                                      const Vector<Scalar>& b,
                                      const ConicSolvers<Scalar>& solvers) {
  const Index n = program.G.cols();
  const Checkpoint checkpoint = solvers.checkpoint();
  const ConicImage<Scalar> image =
      image_of(with_orthant_rows<Scalar>(with_variables<Scalar>(program, -h, -b),
                                         -unit_vector<Scalar>(n + 1, n).transpose()),
               checkpoint);
  FacialReduction<Scalar> reduction = reduce_faces<Scalar>(
      image.subspace, ConicSide::primal, unit_vector<Scalar>(h.size() + 1, 0), solvers);
  FeasibleSet<Scalar> set{reduction.outcome, program, h, b};
  if (reduction.outcome == Outcome::optimal) {
    if (reduction.steps.empty() && image.lineality.cols() == 0 && h.size() > 0) {
      const Vector<Scalar> x =
          image.preimage * adjoint_product(image.subspace.basis, reduction.interior);
      set.point = x.head(n) / x[n];
    } else {
      const Matrix<Scalar> old_basis = reduction.restricted(image.subspace.basis);
      const Matrix<Scalar> change =
          dense_product<Scalar>(old_basis.transpose(), reduction.subspace.basis, checkpoint);
      set = slice_of<Scalar>(reduction, dense_product(image.preimage, change, checkpoint),
                             image.lineality, checkpoint);
    }
  }
  set.steps = std::move(reduction.steps);
  return set;
}

/// Why a feasible set comes out `failed`.
inline constexpr const char* unsettled_constraints =
    "the constraints have no Slater point, and facial reduction could not settle their face";

}  // namespace recone::detail
