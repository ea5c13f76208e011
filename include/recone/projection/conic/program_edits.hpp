// Conic programs with other variables, or more rows.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/solvers/conic/conic_program.hpp"

namespace recone::detail {

/// (left, 0, right), with `columns` columns in all.
template <Floating Scalar>
SparseMatrix<Scalar> beside(const SparseMatrix<Scalar>& left, const Matrix<Scalar>& right,
                            Index columns) {
  SparseBuilder<Scalar> both(left.rows(), columns);
  both.add_block(0, 0, left);
  both.add_block(0, columns - right.cols(), to_sparse<Scalar>(right));
  return both.build();
}

/// `matrix` with `rows` put in before its row `at`.
template <Floating Scalar>
SparseMatrix<Scalar> with_rows_at(const SparseMatrix<Scalar>& matrix, Index at,
                                  const Matrix<Scalar>& rows) {
  SparseBuilder<Scalar> both(matrix.rows() + rows.rows(), rows.cols());
  for_each_entry(matrix, [&](Index i, Index j, Scalar value) {
    if (i < at) both.add(i, j, value);
  });
  both.add_block(at, 0, to_sparse<Scalar>(rows));
  for_each_entry(matrix, [&](Index i, Index j, Scalar value) {
    if (i >= at) both.add(i + rows.rows(), j, value);
  });
  return both.build();
}

/// The columns in which one of `matrices` has an entry, and always the first.
template <Floating Scalar>
std::vector<Index> used_columns(std::initializer_list<const SparseMatrix<Scalar>*> matrices) {
  std::vector<Index> used;
  for (Index j = 0; j < (*matrices.begin())->cols(); ++j) {
    const auto has_entry = [j](const SparseMatrix<Scalar>* matrix) {
      return static_cast<bool>(typename SparseMatrix<Scalar>::InnerIterator(*matrix, j));
    };
    if (j == 0 || std::ranges::any_of(matrices, has_entry)) used.push_back(j);
  }
  return used;
}

template <Floating Scalar>
SparseMatrix<Scalar> with_columns(const SparseMatrix<Scalar>& matrix,
                                  const std::vector<Index>& columns) {
  SparseBuilder<Scalar> chosen(matrix.rows(), std::ssize(columns));
  for (Index k = 0; k < std::ssize(columns); ++k) {
    for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, columns[k]); entry; ++entry) {
      chosen.add(entry.row(), k, entry.value());
    }
  }
  return chosen.build();
}

/// New last variables, with the given columns of G and of A. Those of A are zero by default.
template <Floating Scalar>
ConicProgram<Scalar> with_variables(const ConicProgram<Scalar>& program, const Matrix<Scalar>& in_G,
                                    const Matrix<Scalar>& in_A = {}) {
  const Index n = program.G.cols() + in_G.cols();
  return {beside(program.G, in_G, n), beside(program.A, in_A, n), program.cones};
}

/// A new last variable in each of these rows of G, and nowhere else.
template <Floating Scalar>
ConicProgram<Scalar> with_free_rows(ConicProgram<Scalar> program, const std::vector<Index>& rows) {
  const Index n = program.G.cols();
  SparseBuilder<Scalar> G(program.G.rows(), n + std::ssize(rows));
  G.add_block(0, 0, program.G);
  for (Index k = 0; k < std::ssize(rows); ++k) G.add(rows[k], n + k, 1);
  program.G = G.build();
  program.A.conservativeResize(program.A.rows(), program.G.cols());
  return program;
}

/// New first rows of G, in the orthant.
template <Floating Scalar>
ConicProgram<Scalar> with_orthant_rows(ConicProgram<Scalar> program, const Matrix<Scalar>& rows) {
  program.G = with_rows_at(program.G, 0, rows);
  program.cones.nonnegative += rows.rows();
  return program;
}

/// A new first second-order block.
template <Floating Scalar>
ConicProgram<Scalar> with_second_order_rows(ConicProgram<Scalar> program,
                                            const Matrix<Scalar>& rows) {
  program.G = with_rows_at(program.G, program.cones.nonnegative, rows);
  program.cones.second_order.insert(program.cones.second_order.begin(), rows.rows());
  return program;
}

}  // namespace recone::detail
