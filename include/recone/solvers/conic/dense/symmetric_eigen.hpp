// Eigenvalues and eigenvectors of symmetric matrices, in place and without allocation: Householder
// reduction to tridiagonal form, then implicit QL steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// For padded matrices of one order, with entries far from overflow and underflow.
template <Floating Scalar>
class SymmetricEigen {
 public:
  explicit SymmetricEigen(Index order)
      : order_(order),
        diagonal_(order),
        below_(order),
        reflector_(padded(order)),
        image_(padded(order)) {}

  /// With `matrix` = V diag(values) Vᵀ, replaces `basis` by `basis`·V. Destroys `matrix`, of which
  /// both triangles are read. Returns false if the iteration does not converge.
  bool compute(Matrix<Scalar>& matrix, Matrix<Scalar>& basis, Checkpoint checkpoint) {
    for (Index j = 0; j < order_; ++j) {
      checkpoint(matrix.size());
      diagonal_[j] = matrix(j, j);
      below_[j] = j + 1 < order_ ? matrix(j + 1, j) : 0;
      if (j + 2 < order_) reflect(j, matrix, basis);
    }
    return diagonalize(basis, checkpoint);
  }

  [[nodiscard]] const Vector<Scalar>& values() const { return diagonal_; }

 private:
  /// Clears column j below the subdiagonal with the reflection I − vvᵀ, where ‖v‖² = 2.
  [[gnu::flatten]] void reflect(Index j, Matrix<Scalar>& matrix, Matrix<Scalar>& basis) {
    const Index first = j + 1;
    const Scalar* column = &matrix(first, j);
    const Scalar tail = dot(column + 1, column + 1, order_ - first - 1);
    if (tail <= std::numeric_limits<Scalar>::min()) return;
    const Scalar length = std::copysign(std::sqrt(tail + column[0] * column[0]), column[0]);
    const Scalar scale = 1 / std::sqrt(length * (length + column[0]));
    below_[j] = -length;
    reflector_.setZero();
    for (Index i = first; i < order_; ++i) reflector_[i] = scale * matrix(i, j);
    reflector_[first] += scale * length;

    // M ← M − vwᵀ − wvᵀ, where w = Mv − (vᵀMv / 2) v.
    const Index top = first - first % tile_order;
    combine_columns(matrix, top, reflector_, first, order_, image_);
    const Index count = matrix.rows() - top;
    add_multiple(-dot(&reflector_[top], &image_[top], count) / 2, &reflector_[top], &image_[top],
                 count);
    const Scalar *v = reflector_.data(), *w = image_.data();
    const Index rows = matrix.rows();
    for (Index l = first; l < order_; ++l) {
      Scalar* target = &matrix(0, l);
      const Scalar vl = v[l], wl = w[l];
      for_each_strip<Scalar>(top, rows, [=]<class Strip>(const Strip&, Index i) {
        Strip::Map(target + i) -= Strip::Map(v + i) * wl + Strip::Map(w + i) * vl;
      });
    }
    combine_columns(basis, 0, reflector_, first, order_, image_);
    for (Index l = first; l < order_; ++l) add_multiple(-v[l], w, &basis(0, l), rows);
  }

  bool diagonalize(Matrix<Scalar>& basis, Checkpoint checkpoint) {
    Index sweeps_left = 30 * order_;
    for (Index first = 0; first < order_;) {
      Index last = first;
      while (last + 1 < order_ && !splits_after(last)) ++last;
      if (last == first) {
        ++first;
      } else {
        if (sweeps_left-- == 0) return false;
        checkpoint(basis.size());
        sweep(first, last, basis);
      }
    }
    return true;
  }

  [[nodiscard]] bool splits_after(Index i) const {
    const Scalar size = std::abs(diagonal_[i]) + std::abs(diagonal_[i + 1]);
    return std::abs(below_[i]) <= std::numeric_limits<Scalar>::epsilon() * size;
  }

  /// One QL step with Wilkinson's shift on rows `first` to `last`.
  [[gnu::flatten]] void sweep(Index first, Index last, Matrix<Scalar>& basis) {
    Scalar *d = diagonal_.data(), *e = below_.data();
    const Scalar half = (d[first + 1] - d[first]) / 2;
    const Scalar root = std::copysign(std::sqrt(half * half + e[first] * e[first]), half);
    Scalar pivot = d[last] - d[first] + e[first] * e[first] / (half + root);
    Scalar sine = 1, cosine = 1, moved = 0;
    for (Index i = last - 1; i >= first; --i) {
      const Scalar bulge = sine * e[i], kept = cosine * e[i];
      e[i + 1] = std::sqrt(bulge * bulge + pivot * pivot);
      sine = bulge / e[i + 1];
      cosine = pivot / e[i + 1];
      const Scalar lower = d[i + 1] - moved;
      const Scalar mixed = (d[i] - lower) * sine + 2 * cosine * kept;
      moved = sine * mixed;
      d[i + 1] = lower + moved;
      pivot = cosine * mixed - kept;
      rotate(&basis(0, i), &basis(0, i + 1), cosine, sine, basis.rows());
    }
    d[first] -= moved;
    e[first] = pivot;
    e[last] = 0;
  }

  static void rotate(Scalar* left, Scalar* right, Scalar cosine, Scalar sine, Index rows) {
    for_each_strip<Scalar>(0, rows, [=]<class Strip>(const Strip&, Index i) {
      const Strip a = Strip::Map(left + i), b = Strip::Map(right + i);
      Strip::Map(left + i) = cosine * a - sine * b;
      Strip::Map(right + i) = sine * a + cosine * b;
    });
  }

  Index order_;
  Vector<Scalar> diagonal_, below_, reflector_, image_;
};

}  // namespace recone::detail::conic
