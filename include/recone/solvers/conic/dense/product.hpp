// Products of matrices that fit in the cache. Tiles of the result stay in registers and nothing is
// packed or allocated, which is what makes blocks of order 2 to 200 fast.
#pragma once

#include <algorithm>
#include <cstdint>

#include "recone/core/checkpoint.hpp"
#include "recone/core/scalar.hpp"

namespace recone::detail::conic {

/// The rows and columns of a tile. Operands are padded with zeros to a multiple of this.
inline constexpr Index tile_order = 4;

constexpr Index padded(Index count) { return (count + tile_order - 1) / tile_order * tile_order; }

/// With `lower`, the tiles above the diagonal are left as they are.
enum class Part : std::uint8_t { whole, lower };

enum class Write : std::uint8_t { assign, add, subtract };

/// Entry (l, j) of the right factor of a product is data[l·down + j·across].
template <Floating Scalar>
struct RightFactor {
  const Scalar* data;
  Index down;
  Index across;
};

/// `Rows` × 4 entries of a product.
template <int Rows, Floating Scalar>
struct Tile {
  using Column = Eigen::Matrix<Scalar, Rows, 1>;
  Column c0 = Column::Zero(), c1 = Column::Zero(), c2 = Column::Zero(), c3 = Column::Zero();

  /// `left` points into a matrix whose columns are `stride` apart.
  EIGEN_ALWAYS_INLINE Tile(const Scalar* left, Index stride, RightFactor<Scalar> right,
                           Index depth) {
    if (depth == 0) return;
    // With the load at the top of the loop, g++ repeats it in each of the four products.
    for (Column a = Column::Map(left);; a = Column::Map(left += stride)) {
      c0 += a * right.data[0];
      c1 += a * right.data[right.across];
      c2 += a * right.data[2 * right.across];
      c3 += a * right.data[3 * right.across];
      if (--depth == 0) return;
      right.data += right.down;
    }
  }

  template <Write How>
  EIGEN_ALWAYS_INLINE void write(Scalar* target, Index stride) const {
    write_column<How>(c0, target);
    write_column<How>(c1, target + stride);
    write_column<How>(c2, target + 2 * stride);
    write_column<How>(c3, target + 3 * stride);
  }

  template <Write How>
  EIGEN_ALWAYS_INLINE static void write_column(const Column& column, Scalar* target) {
    if constexpr (How == Write::assign) Column::Map(target) = column;
    if constexpr (How == Write::add) Column::Map(target) += column;
    if constexpr (How == Write::subtract) Column::Map(target) -= column;
  }
};

/// Four columns of a product, `rows` long. `left` and `target` have the same `stride`.
template <Write How, Floating Scalar>
[[gnu::flatten]] void multiply_panel(const Scalar* left, RightFactor<Scalar> right, Index rows,
                                     Index depth, Index stride, Scalar* target) {
  constexpr int lanes = Eigen::internal::packet_traits<Scalar>::size;
  Index i = 0;
  // Twelve sums fill the registers. A rest of four registers is better done as twice two.
  const auto take = [&]<int Rows>(Index but_not = 0) {
    for (; i + Rows <= rows && rows - i != but_not; i += Rows)
      Tile<Rows, Scalar>(left + i, stride, right, depth).template write<How>(target + i, stride);
  };
  if constexpr (lanes >= 2 * tile_order) {
    take.template operator()<6 * tile_order>(8 * tile_order);
    take.template operator()<4 * tile_order>();
  }
  if constexpr (lanes >= tile_order) take.template operator()<3 * tile_order>(4 * tile_order);
  take.template operator()<2 * tile_order>();
  take.template operator()<tile_order>();
}

template <Floating Scalar>
void multiply(const Matrix<Scalar>& left, RightFactor<Scalar> right, Matrix<Scalar>& result,
              Checkpoint checkpoint, Part part) {
  const Index rows = result.rows();
  for (Index j = 0; j < result.cols(); j += tile_order, right.data += tile_order * right.across) {
    checkpoint(left.size());
    const Index top = part == Part::lower ? j : 0;
    multiply_panel<Write::assign>(left.data() + top, right, rows - top, left.cols(), rows,
                                  &result(top, j));
  }
}

/// result = left · right, where `result` already has its padded size.
template <Floating Scalar>
void multiply(const Matrix<Scalar>& left, const Matrix<Scalar>& right, Matrix<Scalar>& result,
              Checkpoint checkpoint, Part part = Part::whole) {
  multiply<Scalar>(left, {right.data(), 1, right.rows()}, result, checkpoint, part);
}

/// result = left · rightᵀ, where `result` already has its padded size.
template <Floating Scalar>
void multiply_by_transpose(const Matrix<Scalar>& left, const Matrix<Scalar>& right,
                           Matrix<Scalar>& result, Checkpoint checkpoint, Part part = Part::whole) {
  multiply<Scalar>(left, {right.data(), right.rows(), 1}, result, checkpoint, part);
}

/// Adds ± MMᵀ to a lower triangle of the given order. M has `depth` columns, and both have
/// `stride`.
template <Write How, Floating Scalar>
void update_lower(const Scalar* m, Index order, Index depth, Index stride, Scalar* target) {
  for (Index j = 0; j < order; j += tile_order) {
    multiply_panel<How, Scalar>(m + j, {m + j, stride, 1}, order - j, depth, stride,
                                target + j * stride + j);
  }
}

/// How many columns of a tall matrix are used at once, so that they stay in the cache.
inline constexpr Index slab_width = 48;

/// Adds MMᵀ to the lower triangle of `result`.
template <Floating Scalar>
void add_gram(const Matrix<Scalar>& m, Matrix<Scalar>& result, Checkpoint checkpoint) {
  for (Index l = 0; l < m.cols(); l += slab_width) {
    checkpoint(result.size() * tile_order);
    update_lower<Write::add>(m.data() + l * m.rows(), m.rows(), std::min(slab_width, m.cols() - l),
                             m.rows(), result.data());
  }
}

/// Copies the lower triangle to the upper one.
template <Floating Scalar>
void mirror_lower(Matrix<Scalar>& matrix) {
  for (Index j = 1; j < matrix.cols(); ++j) {
    for (Index i = 0; i < j; ++i) matrix(i, j) = matrix(j, i);
  }
}

}  // namespace recone::detail::conic
