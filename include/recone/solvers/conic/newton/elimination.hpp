// Solves the equalities Ax = b for some of the variables, and finds those that depend on others.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/dense/rows.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// If Ax = b has solutions, they are x[basic] = inverseᵀb − slopesᵀx[free].
template <Floating Scalar>
struct Elimination {
  std::vector<Index> basic, free;
  Matrix<Scalar> slopes;        ///< A row for each free variable, a column for each basic one.
  Matrix<Scalar> inverse;       ///< A row for each equality, a column for each basic variable.
  Matrix<Scalar> dependencies;  ///< The columns span {y : Aᵀy = 0}.

  /// Fixes at zero all free variables but those at the given increasing positions.
  void keep_free(const std::vector<Index>& positions) {
    std::vector<Index> kept;
    kept.reserve(positions.size());
    for (const Index i : positions) kept.push_back(free[i]);
    free = kept;
    slopes = rows_of(slopes, positions);
  }
};

/// Gauss–Jordan steps with complete pivoting in the first n rows, by column operations. Returns
/// the pivot row of each of the leading columns; in the others, those rows end negligible.
template <Floating Scalar>
std::vector<Index> reduce_to_echelon_form(Matrix<Scalar>& tableau, Index n, Checkpoint checkpoint) {
  std::vector<Index> pivots;
  for (Index done = 0; done < std::min(n, tableau.cols()); ++done) {
    checkpoint(tableau.size());
    Index row = 0, column = 0;
    const Scalar largest =
        tableau.topRightCorner(n, tableau.cols() - done).cwiseAbs().maxCoeff(&row, &column);
    if (largest <= common_tolerance::rank) break;
    tableau.col(done).swap(tableau.col(done + column));
    tableau.col(done) /= Scalar(tableau(row, done));
    for (Index j = 0; j < tableau.cols(); ++j) {
      if (j == done || tableau(row, j) == 0) continue;
      add_multiple(-tableau(row, j), &tableau(0, done), &tableau(0, j), tableau.rows());
    }
    pivots.push_back(row);
  }
  return pivots;
}

template <Floating Scalar>
Elimination<Scalar> eliminate(const SparseMatrix<Scalar>& a, Checkpoint checkpoint) {
  const Index n = a.cols(), p = a.rows();
  Matrix<Scalar> tableau = Matrix<Scalar>::Zero(n + p, p);  // [A, I]ᵀ
  for_each_entry(a, [&](Index i, Index j, const Scalar& value) { tableau(j, i) = value; });
  for (Index i = 0; i < p; ++i) tableau(n + i, i) = 1;

  Elimination<Scalar> result;
  result.basic = reduce_to_echelon_form(tableau, n, checkpoint);
  const Index rank = std::ssize(result.basic);
  result.free.resize(n);
  std::iota(result.free.begin(), result.free.end(), 0);
  for (const Index j : result.basic) std::erase(result.free, j);
  result.slopes = rows_of<Scalar>(tableau.leftCols(rank), result.free);
  if (p == 0) return result;
  result.inverse = tableau.block(n, 0, p, rank);
  result.dependencies = tableau.block(n, rank, p, p - rank);
  return result;
}

/// Adds to `ray` a combination r of the columns of `basis` with rᵀv < 0, or returns false if v is
/// orthogonal to them.
template <Floating Scalar>
bool add_descent(const Matrix<Scalar>& basis, const Vector<Scalar>& v, Vector<Scalar>& ray) {
  bool found = false;
  for (Index j = 0; j < basis.cols(); ++j) {
    const Scalar square = dot(&basis(0, j), &basis(0, j), v.size());
    const Scalar product = dot(&basis(0, j), v.data(), v.size());
    if (std::abs(product) <= common_tolerance::degenerate * std::sqrt(square)) continue;
    add_multiple(-product / square, &basis(0, j), ray.data(), v.size());
    found = true;
  }
  return found;
}

}  // namespace recone::detail::conic
