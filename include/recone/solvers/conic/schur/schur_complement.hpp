// The Schur complement H = GᵀDᵀDG of the Newton equations, as a dense matrix.
#pragma once

#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/schur/row_gram.hpp"
#include "recone/solvers/conic/schur/semidefinite_gram.hpp"

namespace recone::detail::conic {

/// Hands out the rows of G block by block, as the columns of a matrix.
template <Floating Scalar>
class RowReader {
 public:
  explicit RowReader(const SparseMatrix<Scalar>& g) : rows_(g.transpose()) {}

  SparseMatrix<Scalar> next(Index count) {
    return rows_.middleCols(std::exchange(at_, at_ + count), count);
  }

 private:
  SparseMatrix<Scalar> rows_;
  Index at_ = 0;
};

template <Floating Scalar>
class SchurComplement {
 public:
  SchurComplement(const ConicProgram<Scalar>& program, Checkpoint checkpoint)
      : SchurComplement(RowReader<Scalar>(program.G), program.cones, checkpoint) {}

  /// Writes the lower triangle of a padded matrix.
  void compute(ProductCone<Scalar>& cone, Matrix<Scalar>& schur) {
    schur.setZero();
    linear_.add_to(cone.orthant().factors(), schur, cone.checkpoint());
    for (std::size_t i = 0; i < second_order_.size(); ++i)
      second_order_[i].add_to(cone.second_order(i), schur, cone.checkpoint());
    for (std::size_t i = 0; i < semidefinite_.size(); ++i) {
      semidefinite_[i].add_to(cone.semidefinite(i), semidefinite_[i].variables(), schur);
    }
  }

 private:
  SchurComplement(RowReader<Scalar> rows, const ConeShape& shape, Checkpoint checkpoint)
      : linear_(rows.next(shape.nonnegative)) {
    for (const Index k : shape.second_order) second_order_.emplace_back(rows.next(k), checkpoint);
    for (const Index k : shape.semidefinite) semidefinite_.emplace_back(rows.next(svec_size(k)), k);
  }

  RowGram<Scalar> linear_;
  std::vector<SecondOrderGram<Scalar>> second_order_;
  std::vector<SemidefiniteGram<Scalar>> semidefinite_;
};

}  // namespace recone::detail::conic
