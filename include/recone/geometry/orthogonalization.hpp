// The range and kernel of a dense matrix, by Gram–Schmidt with column pivoting, and its products.
#pragma once

#include <algorithm>
#include <utility>

#include "recone/core/checkpoint.hpp"
#include "recone/core/scalar.hpp"

namespace recone::detail {

template <Floating Scalar>
struct Orthogonalization {
  Matrix<Scalar> range{};     ///< Orthonormal.
  Matrix<Scalar> preimage{};  ///< matrix · preimage = range
  Matrix<Scalar> kernel{};    ///< Orthonormal.
  Scalar neglected = 0;       ///< The distance of the farthest column from `range`.
};

/// A column within `tolerance` of the span of the others counts as dependent.
template <Floating Scalar>
Orthogonalization<Scalar> orthogonalize(Matrix<Scalar> matrix, double tolerance,
                                        Checkpoint checkpoint) {
  const Index count = matrix.cols();
  Matrix<Scalar> recipe = Matrix<Scalar>::Identity(count, count);
  Vector<Scalar> lengths(count);
  for (Index j = 0; j < count; ++j) lengths[j] = matrix.col(j).norm();
  const auto remove = [&](Index direction, Index j) {
    const Scalar share = matrix.col(direction).dot(matrix.col(j));
    if (share == 0) return false;
    matrix.col(j) -= share * matrix.col(direction);
    recipe.col(j) -= share * recipe.col(direction);
    return true;
  };

  Orthogonalization<Scalar> result;
  Index rank = 0;
  for (; rank < std::min(count, matrix.rows()); ++rank) {
    checkpoint(matrix.size());
    const Index pivot = std::max_element(lengths.begin() + rank, lengths.end()) - lengths.begin();
    if (!(lengths[pivot] > tolerance)) {
      result.neglected = lengths[pivot];
      break;
    }
    matrix.col(rank).swap(matrix.col(pivot));
    recipe.col(rank).swap(recipe.col(pivot));
    lengths[pivot] = lengths[rank];
    for (Index earlier = 0; earlier < rank; ++earlier) remove(earlier, rank);  // twice is enough
    const Scalar length = matrix.col(rank).norm();
    if (length == 0) break;
    matrix.col(rank) /= length;
    recipe.col(rank) /= length;
    for (Index j = rank + 1; j < count; ++j) {
      if (remove(rank, j)) lengths[j] = matrix.col(j).norm();
    }
  }
  result.range = matrix.leftCols(rank);
  result.preimage = recipe.leftCols(rank);
  result.kernel = recipe.rightCols(count - rank);
  if (rank > 0 && rank < count)
    result.kernel = orthogonalize(std::move(result.kernel), 0, checkpoint).range;
  return result;
}

/// An orthonormal basis of the vectors orthogonal to the independent `columns`.
template <Floating Scalar>
Matrix<Scalar> orthogonal_complement(const Matrix<Scalar>& columns, Checkpoint checkpoint) {
  return orthogonalize<Scalar>(columns.transpose(), 0, checkpoint).kernel;
}

/// left · right, a slab of columns at a time.
template <Floating Scalar>
Matrix<Scalar> dense_product(const Matrix<Scalar>& left, const Matrix<Scalar>& right,
                             Checkpoint checkpoint) {
  constexpr Index slab = 64;
  Matrix<Scalar> result(left.rows(), right.cols());
  for (Index j = 0; j < right.cols(); j += slab) {
    const Index width = std::min(slab, right.cols() - j);
    checkpoint(left.size() * width);
    result.middleCols(j, width).noalias() = left * right.middleCols(j, width);
  }
  return result;
}

/// argmin ‖matrix · x − target‖² + damping² ‖x‖²
template <Floating Scalar>
Vector<Scalar> least_squares(const Matrix<Scalar>& matrix, const Vector<Scalar>& target,
                             Scalar damping, Checkpoint checkpoint) {
  Matrix<Scalar> stacked = Matrix<Scalar>::Zero(matrix.rows() + matrix.cols(), matrix.cols());
  stacked.topRows(matrix.rows()) = matrix;
  for (Index j = 0; j < matrix.cols(); ++j) stacked(matrix.rows() + j, j) = damping;
  const Orthogonalization<Scalar> split = orthogonalize(std::move(stacked), 0, checkpoint);
  Vector<Scalar> x = Vector<Scalar>::Zero(matrix.cols());
  for (Index j = 0; j < split.range.cols(); ++j) {
    x += split.range.col(j).head(matrix.rows()).dot(target) * split.preimage.col(j);
  }
  return x;
}

}  // namespace recone::detail
