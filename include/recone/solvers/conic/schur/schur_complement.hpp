// The Schur complement H = GᵀDᵀDG of the Newton equations, as a dense matrix.
#pragma once

#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/schur/row_gram.hpp"
#include "recone/solvers/conic/schur/semidefinite_gram.hpp"
#include "recone/solvers/conic/schur/small_gram.hpp"

namespace recone::detail::conic {

/// Hands out the rows of G block by block, as the columns of a matrix.
template <Floating Scalar>
class RowReader {
 public:
  explicit RowReader(const SparseMatrix<Scalar>& g) : rows_(g.transpose()) {}

  SparseMatrix<Scalar> next(Index count) {
    return rows_.middleCols(std::exchange(at_, at_ + count), count);
  }

  SmallGram<Scalar> next_three() { return {rows_, std::exchange(at_, at_ + 3)}; }
  [[nodiscard]] bool is_at_end() const { return at_ == rows_.cols(); }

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
    for (std::size_t k = 0; k < nonsymmetric_.size(); ++k) {
      nonsymmetric_[k].scale_by(cone.nonsymmetric(k));
      nonsymmetric_[k].for_each_product([&](Index i, Index j, Scalar a) { schur(i, j) += a; });
    }
  }

 private:
  SchurComplement(RowReader<Scalar> rows, const ConeShape& shape, Checkpoint checkpoint)
      : linear_(rows.next(shape.nonnegative)) {
    for (const Index k : shape.second_order) second_order_.emplace_back(rows.next(k), checkpoint);
    for (const Index k : shape.semidefinite) semidefinite_.emplace_back(rows.next(svec_size(k)), k);
    while (!rows.is_at_end()) nonsymmetric_.push_back(rows.next_three());
  }

  RowGram<Scalar> linear_;
  std::vector<SecondOrderGram<Scalar>> second_order_;
  std::vector<SemidefiniteGram<Scalar>> semidefinite_;
  std::vector<SmallGram<Scalar>> nonsymmetric_;
};

}  // namespace recone::detail::conic
