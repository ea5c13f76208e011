// Assembling and multiplying sparse matrices.
#pragma once

#include <type_traits>
#include <vector>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// Collects entries. Within a column they must come with increasing rows.
template <Number Scalar>
class SparseBuilder {
 public:
  SparseBuilder(Index rows, Index columns) : rows_(rows), columns_(columns) {}

  void add(Index row, Index column, const Scalar& value) {
    if (value != 0) entries_.push_back({static_cast<int>(row), static_cast<int>(column), value});
  }

  void add_block(Index row, Index column, const SparseMatrix<Scalar>& block) {
    entries_.reserve(entries_.size() + block.nonZeros());
    for_each_entry(block, [&](Index i, Index j, const Scalar& v) { add(row + i, column + j, v); });
  }

  [[nodiscard]] SparseMatrix<Scalar> build() const {
    SparseMatrix<Scalar> matrix(rows_, columns_);
    matrix.resizeNonZeros(std::ssize(entries_));
    int* const start = matrix.outerIndexPtr();
    for (const Entry& entry : entries_) ++start[entry.column + 1];
    for (Index j = 0; j < columns_; ++j) start[j + 1] += start[j];
    std::vector<int> next(start, start + columns_);
    for (const Entry& entry : entries_) {
      const int at = next[entry.column]++;
      matrix.innerIndexPtr()[at] = entry.row;
      matrix.valuePtr()[at] = entry.value;
    }
    return matrix;
  }

 private:
  struct Entry {
    int row;
    int column;
    Scalar value;
  };

  Index rows_, columns_;
  std::vector<Entry> entries_;
};

/// factor · matrixᵀ
template <Number Scalar>
SparseMatrix<Scalar> transposed(const SparseMatrix<Scalar>& matrix, int factor = 1) {
  SparseBuilder<Scalar> result(matrix.cols(), matrix.rows());
  for_each_entry(matrix, [&](Index i, Index j, const Scalar& v) { result.add(j, i, factor * v); });
  return result.build();
}

/// Replaces the matrix by diag(rows) · matrix · diag(columns).
template <Number Scalar>
void scale_in_place(SparseMatrix<Scalar>& matrix, const Vector<Scalar>& rows,
                    const Vector<Scalar>& columns) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
      entry.valueRef() *= rows[entry.row()] * columns[j];
    }
  }
}

template <Number Scalar>
SparseMatrix<Scalar> scaled(SparseMatrix<Scalar> matrix, const Vector<Scalar>& rows,
                            const Vector<Scalar>& columns) {
  scale_in_place(matrix, rows, columns);
  return matrix;
}

template <Number Scalar>
SparseMatrix<Scalar> sparse_rows(const std::vector<Vector<Scalar>>& rows, Index columns) {
  SparseBuilder<Scalar> matrix(std::ssize(rows), columns);
  for (Index i = 0; i < std::ssize(rows); ++i) {
    for (Index j = 0; j < columns; ++j) matrix.add(i, j, rows[i][j]);
  }
  return matrix.build();
}

/// matrixᵀ · y
template <Number Scalar>
Vector<Scalar> adjoint_product(const SparseMatrix<Scalar>& matrix, const Vector<Scalar>& y) {
  Vector<Scalar> x = Vector<Scalar>::Constant(matrix.cols(), 0);
  for_each_entry(matrix, [&](Index i, Index j, const Scalar& value) { x[j] += value * y[i]; });
  return x;
}

/// |matrix| · |x|: the size of the terms of each entry of the product.
template <Number Scalar>
Vector<Scalar> absolute_product(const SparseMatrix<Scalar>& matrix, const Vector<Scalar>& x) {
  Vector<Scalar> y = Vector<Scalar>::Constant(matrix.rows(), 0);
  for (Index j = 0; j < matrix.cols(); ++j) {
    if (x[j] == 0) continue;
    for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
      y[entry.row()] += magnitude<Scalar>(entry.value() * x[j]);
    }
  }
  return y;
}

/// matrix · x
template <Number Scalar>
Vector<Scalar> product(const SparseMatrix<Scalar>& matrix, const Vector<Scalar>& x) {
  Vector<Scalar> y = Vector<Scalar>::Constant(matrix.rows(), 0);
  for (Index j = 0; j < matrix.cols(); ++j) {
    if (x[j] == 0) continue;
    for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
      y[entry.row()] += entry.value() * x[j];
    }
  }
  return y;
}

}  // namespace recone::detail
