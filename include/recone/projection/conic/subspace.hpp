// The subspace L = {−Gx : Ax = 0} of a conic program. The recession cone of its primal feasible set
// is L ∩ K, and that of its dual feasible set is L⊥ ∩ K*.
#pragma once

#include <utility>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/orthogonalization.hpp"
#include "recone/projection/conic/face.hpp"
#include "recone/projection/conic/program_edits.hpp"

namespace recone::detail {

template <Floating Scalar>
struct ConicSubspace {
  /// Describes L to a solver.
  ConicProgram<Scalar> program{};
  /// An orthonormal basis of L.
  SparseMatrix<Scalar> basis{};

  [[nodiscard]] const ConeShape& cones() const { return program.cones; }

  /// The orthogonal projection onto L or L⊥.
  [[nodiscard]] Vector<Scalar> project(ConicSide side, const Vector<Scalar>& v) const {
    Vector<Scalar> along = product(basis, adjoint_product(basis, v));
    if (side == ConicSide::dual) along = v - along;
    return along;
  }
};

/// The subspace with the orthonormal `basis`. Rounding noise is removed, because a solver that
/// scales its rows would take it for data.
template <Floating Scalar>
ConicSubspace<Scalar> spanned_by(Matrix<Scalar> basis, const ConeShape& cones) {
  for (Index i = 0; i < basis.rows(); ++i) {
    if (basis.row(i).norm() <= convex_tolerance::noise_row) basis.row(i).setZero();
  }
  const SparseMatrix<Scalar> sparse = to_sparse<Scalar>(basis);
  return {{sparse, SparseMatrix<Scalar>(0, basis.cols()), cones}, sparse};
}

/// L, and the variables behind it.
template <Floating Scalar>
struct ConicImage {
  ConicSubspace<Scalar> subspace{};
  Matrix<Scalar> preimage{};   ///< −G · preimage = basis, and A · preimage = 0.
  Matrix<Scalar> lineality{};  ///< A basis of {x : Gx = 0, Ax = 0}.
};

/// The rows of `matrix` that hold an entry, and those rows as a dense matrix.
template <Floating Scalar>
std::pair<RowList, Matrix<Scalar>> occupied_rows(const SparseMatrix<Scalar>& matrix) {
  RowList place(matrix.rows(), -1);
  for_each_entry(matrix, [&](Index i, Index, Scalar) { place[i] = 0; });
  RowList rows;
  for (Index i = 0; i < matrix.rows(); ++i) {
    if (place[i] < 0) continue;
    place[i] = std::ssize(rows);
    rows.push_back(i);
  }
  Matrix<Scalar> dense = Matrix<Scalar>::Zero(std::ssize(rows), matrix.cols());
  for_each_entry(matrix, [&](Index i, Index j, Scalar value) { dense(place[i], j) = value; });
  return {std::move(rows), std::move(dense)};
}

/// For an equilibrated program. A solver gets the basis in place of G, which is perfectly
/// conditioned, unless that costs much sparsity.
template <Floating Scalar>
ConicImage<Scalar> image_of(const ConicProgram<Scalar>& program, Checkpoint checkpoint) {
  constexpr Index cheap_entries = 512;
  auto [rows, G] = occupied_rows(program.G);
  Matrix<Scalar> solutions;
  if (program.A.rows() > 0) {
    solutions =
        orthogonalize(Matrix<Scalar>(program.A), common_tolerance::degenerate, checkpoint).kernel;
    G = dense_product(G, solutions, checkpoint);
  }
  Orthogonalization<Scalar> split =
      orthogonalize<Scalar>(-G, common_tolerance::degenerate, checkpoint);
  if (program.A.rows() > 0) {
    split.preimage = dense_product(solutions, split.preimage, checkpoint);
    split.kernel = dense_product(solutions, split.kernel, checkpoint);
  }
  SparseBuilder<Scalar> basis(program.G.rows(), split.range.cols());
  for (Index i = 0; i < std::ssize(rows); ++i) {
    if (split.range.row(i).norm() <= convex_tolerance::noise_row) continue;
    for (Index j = 0; j < split.range.cols(); ++j) basis.add(rows[i], j, split.range(i, j));
  }
  ConicSubspace<Scalar> subspace{program, basis.build()};
  if (subspace.basis.nonZeros() <= program.G.nonZeros() + cheap_entries) {
    subspace.program.G = subspace.basis;
    subspace.program.A.resize(0, subspace.basis.cols());
  }
  return {std::move(subspace), std::move(split.preimage), std::move(split.kernel)};
}

}  // namespace recone::detail
