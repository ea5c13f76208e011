// The blocks of a product cone K, and the eigenvalues of a vector in each of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <optional>
#include <vector>

#include "recone/geometry/orthogonalization.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/projection/conic/nonsymmetric_faces.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/dense/cholesky.hpp"
#include "recone/solvers/conic/dense/symmetric_eigen.hpp"
#include "recone/solvers/conic/svec.hpp"

namespace recone::detail {

enum class BlockKind : std::uint8_t { scalar, second_order, semidefinite, nonsymmetric };

struct ConeBlock {
  BlockKind kind;
  Index start, size;
  Index order;      ///< The number of eigenvalues.
  ConeType cone{};  ///< Of a nonsymmetric block.
};

/// Every block with a single entry counts as a scalar.
inline std::vector<ConeBlock> blocks_of(const ConeShape& cones) {
  std::vector<ConeBlock> blocks;
  Index start = 0;
  const auto add = [&](BlockKind kind, Index size, Index order) {
    blocks.push_back(size == 1 ? ConeBlock{BlockKind::scalar, start, 1, 1}
                               : ConeBlock{kind, start, size, order});
    start += size;
  };
  for (Index i = 0; i < cones.nonnegative; ++i) add(BlockKind::scalar, 1, 1);
  for (const Index k : cones.second_order) add(BlockKind::second_order, k, 2);
  for (const Index k : cones.semidefinite) add(BlockKind::semidefinite, svec_size(k), k);
  for (const ConeType& cone : nonsymmetric_cones(cones)) {
    add(BlockKind::nonsymmetric, 3, 2);
    blocks.back().cone = cone;
  }
  return blocks;
}

/// The vector e whose eigenvalues are all 1. It lies deep inside both K and K*.
template <Floating Scalar>
Vector<Scalar> identity_of(const ConeShape& cones) {
  Vector<Scalar> e = Vector<Scalar>::Zero(cones.size());
  for (const ConeBlock& block : blocks_of(cones)) {
    if (block.kind == BlockKind::nonsymmetric) {
      std::ranges::copy(centre_of<Scalar>(block.cone), &e[block.start]);
      continue;
    }
    const Index ones = block.kind == BlockKind::semidefinite ? block.order : 1;
    for (Index i = 0; i < ones; ++i) e[block.start + svec_index(block.order, i, i)] = 1;
  }
  return e;
}

/// Eigenvalues in decreasing order, and an orthogonal matrix that starts with their eigenvectors.
template <Floating Scalar>
struct BlockSpectrum {
  Vector<Scalar> values{};
  Matrix<Scalar> frame{};
};

/// (t, u) has the eigenvalues t ± ‖u‖, with the eigenvectors (1, ±u/‖u‖)/√2.
template <Floating Scalar>
BlockSpectrum<Scalar> second_order_spectrum(const Vector<Scalar>& v, Checkpoint checkpoint) {
  const Index k = v.size() - 1;
  const Scalar length = v.tail(k).norm();
  Matrix<Scalar> axis = Matrix<Scalar>::Identity(k, 1);
  if (length > 0) axis = v.tail(k) / length;
  BlockSpectrum<Scalar> spectrum{Vector<Scalar>(2), Matrix<Scalar>::Zero(k + 1, k + 1)};
  for (const Index j : {0, 1}) {
    const Scalar sign = j == 0 ? 1 : -1;
    spectrum.values[j] = v[0] + (sign * length);
    spectrum.frame(0, j) = 1 / std::numbers::sqrt2_v<Scalar>;
    spectrum.frame.col(j).tail(k) = (sign / std::numbers::sqrt2_v<Scalar>)*axis;
  }
  spectrum.frame.bottomRightCorner(k, k - 1) = orthogonal_complement(axis, checkpoint);
  return spectrum;
}

/// smat(v), padded for the dense kernels.
template <Floating Scalar>
Matrix<Scalar> padded_matrix(const Vector<Scalar>& v, Index order) {
  Matrix<Scalar> matrix = Matrix<Scalar>::Zero(conic::padded(order), conic::padded(order));
  matrix.topLeftCorner(order, order) = smat(v, order);
  return matrix;
}

/// If the iteration does not converge, the frame is still orthogonal. Faces are checked before use.
template <Floating Scalar>
BlockSpectrum<Scalar> semidefinite_spectrum(Vector<Scalar> v, Index order, Checkpoint checkpoint) {
  const Scalar size = normalize(v);
  Matrix<Scalar> matrix = padded_matrix(v, order);
  Matrix<Scalar> basis = Matrix<Scalar>::Identity(matrix.rows(), matrix.cols());
  conic::SymmetricEigen<Scalar> eigen(order);
  eigen.compute(matrix, basis, checkpoint);
  std::vector<Index> ranking(order);
  std::iota(ranking.begin(), ranking.end(), 0);
  std::ranges::sort(ranking, {}, [&](Index k) { return std::pair(-eigen.values()[k], k); });
  BlockSpectrum<Scalar> spectrum{Vector<Scalar>(order), Matrix<Scalar>(order, order)};
  for (Index k = 0; k < order; ++k) {
    spectrum.values[k] = size * eigen.values()[ranking[k]];
    spectrum.frame.col(k) = basis.col(ranking[k]).head(order);
  }
  return spectrum;
}

/// A nonsymmetric block has no eigenvalues. The size of v and its depth in the cone of its `side`
/// play their part: both are positive inside, and only the first is on the boundary.
template <Floating Scalar>
BlockSpectrum<Scalar> spectrum_of(const ConeBlock& block, ConicSide side, const Vector<Scalar>& v,
                                  Checkpoint checkpoint) {
  const Vector<Scalar> part = v.segment(block.start, block.size);
  if (block.kind == BlockKind::scalar) return {part};
  if (block.kind == BlockKind::nonsymmetric) {
    return {Vector<Scalar>{{part.norm(), depth_of(block.cone, side, part)}}};
  }
  if (block.kind == BlockKind::second_order) return second_order_spectrum(part, checkpoint);
  return semidefinite_spectrum(part, block.order, checkpoint);
}

/// Whether this block of v lies in the interior of its cone, or of the dual one.
template <Floating Scalar>
bool is_interior(const ConeBlock& block, ConicSide side, const Vector<Scalar>& v,
                 Checkpoint checkpoint) {
  if (block.kind == BlockKind::nonsymmetric) return is_inside(block.cone, side, &v[block.start]);
  if (block.kind != BlockKind::semidefinite) {
    return v[block.start] > v.segment(block.start + 1, block.size - 1).norm();
  }
  Matrix<Scalar> matrix = padded_matrix<Scalar>(v.segment(block.start, block.size), block.order);
  return conic::factor_cholesky(matrix, block.order, checkpoint);
}

/// Whether v ∈ int K, or on the dual side v ∈ int K*.
template <Floating Scalar>
bool is_interior(const ConeShape& cones, ConicSide side, const Vector<Scalar>& v,
                 Checkpoint checkpoint) {
  return std::ranges::all_of(blocks_of(cones), [&](const ConeBlock& block) {
    return is_interior(block, side, v, checkpoint);
  });
}

/// Nearly the least θ ≥ 0 for which v + θ · centre is interior, as the centre is. The search starts
/// at `first`, and gives up at 1.
template <Floating Scalar>
std::optional<Scalar> share_of_centre(const ConeShape& cones, ConicSide side,
                                      const Vector<Scalar>& v, const Vector<Scalar>& centre,
                                      Scalar first, Checkpoint checkpoint) {
  for (Scalar share = 0; share < 1; share = std::max(first, 3 * share)) {
    if (is_interior<Scalar>(cones, side, v + share * centre, checkpoint)) return share;
  }
  return std::nullopt;
}

}  // namespace recone::detail
