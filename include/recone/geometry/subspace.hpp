// Linear subspaces by Gram–Schmidt without square roots.
#pragma once

#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

template <Number Scalar>
class Subspace {
 public:
  Subspace() = default;

  /// The span of `vectors`. Each step takes the one farthest from the span so far, until none is
  /// farther than `tolerance` (relative to its size) or the dimension is `most`.
  Subspace(VectorList<Scalar> vectors, const Scalar& tolerance, Index most = -1) {
    for (Vector<Scalar>& vector : vectors) normalize(vector);
    while (dimension() != most) {
      const Vector<Scalar>* farthest = nullptr;
      Scalar distance = tolerance;
      for (const Vector<Scalar>& vector : vectors) {
        if (Scalar size = max_norm(vector); size > distance) {
          farthest = &vector;
          distance = std::move(size);
        }
      }
      if (farthest == nullptr) break;
      basis_.push_back(normalized(residual(*farthest)));
      if (dimension() == basis_.back().size()) break;
      for (Vector<Scalar>& vector : vectors) remove(vector, basis_.back());
    }
  }

  [[nodiscard]] Index dimension() const { return std::ssize(basis_); }

  /// The part of `vector` orthogonal to the subspace.
  [[nodiscard]] Vector<Scalar> residual(Vector<Scalar> vector) const {
    for (const Vector<Scalar>& direction : basis_) remove(vector, direction);
    return vector;
  }

  /// The basis in reduced echelon form, which depends only on the subspace.
  [[nodiscard]] VectorList<Scalar> echelon_basis() const {
    VectorList<Scalar> rows = basis_;
    for (Index done = 0; done < dimension(); ++done) {
      const auto [row, column] = next_pivot(rows, done);
      std::swap(rows[done], rows[row]);
      rows[done] = times(rows[done], 1 / rows[done][column]);
      for (Index other = 0; other < dimension(); ++other) {
        if (other != done) add_multiple(rows[other], -rows[other][column], rows[done]);
      }
    }
    return rows;
  }

 private:
  static void remove(Vector<Scalar>& vector, const Vector<Scalar>& direction) {
    add_multiple(vector, -dot(vector, direction) / dot(direction, direction), direction);
  }

  /// The largest entry in the first column that has a sizeable one, among rows `from` and later.
  static std::pair<Index, Index> next_pivot(const VectorList<Scalar>& rows, Index from) {
    Scalar floor = 0;
    for (Index i = from; i < std::ssize(rows); ++i) floor = std::max(floor, max_norm(rows[i]));
    floor *= unless_exact<Scalar>(geometry_tolerance::echelon_pivot);
    for (Index column = 0;; ++column) {
      Index best = from;
      for (Index i = from; i < std::ssize(rows); ++i) {
        if (magnitude(rows[i][column]) > magnitude(rows[best][column])) best = i;
      }
      if (magnitude(rows[best][column]) > floor || column + 1 == rows[best].size()) {
        return {best, column};
      }
    }
  }

  VectorList<Scalar> basis_;  // pairwise orthogonal
};

}  // namespace recone::detail
