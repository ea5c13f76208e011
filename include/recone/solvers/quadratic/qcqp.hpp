// Convex quadratically constrained quadratic programs, and their solutions.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/core/status.hpp"
#include "recone/geometry/linear_constraints.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// xᵀQx + cᵀx + r
template <Number Scalar>
struct Quadratic {
  SparseMatrix<Scalar> Q{};
  Vector<Scalar> c{};
  Scalar r = 0;

  [[nodiscard]] Scalar operator()(const Vector<Scalar>& x) const {
    Scalar sum = r;
    for (Index j = 0; j < x.size(); ++j) {
      if (x[j] == 0) continue;
      Scalar slope = c[j];
      for (typename SparseMatrix<Scalar>::InnerIterator entry(Q, j); entry; ++entry) {
        slope += entry.value() * x[entry.row()];
      }
      sum += slope * x[j];
    }
    return sum;
  }

  [[nodiscard]] Vector<Scalar> gradient(const Vector<Scalar>& x) const {
    Vector<Scalar> sum = c;
    add_multiple(sum, 2, product(Q, x));
    return sum;
  }
};

/// The x that satisfy `linear` and have h(x) ≤ 0 for each convex h in `quadratic`.
///
/// Its constraints are numbered in one sequence: bounds, then rows, then quadratic constraints.
template <Number Scalar>
struct QuadraticSet {
  LinearConstraints<Scalar> linear{};
  std::vector<Quadratic<Scalar>> quadratic{};

  [[nodiscard]] Index variable_count() const { return linear.variable_count(); }
  [[nodiscard]] Index first_quadratic() const { return variable_count() + linear.row_count(); }
  [[nodiscard]] Index constraint_count() const { return first_quadratic() + std::ssize(quadratic); }

  /// Of a bound or a row.
  [[nodiscard]] const Interval<Scalar>& interval(Index i) const {
    return i < variable_count() ? linear.bounds()[i] : linear.rows()[i - variable_count()];
  }
};

template <Number Scalar>
SparseMatrix<Scalar> sparse_rows(const VectorList<Scalar>& rows, Index columns) {
  SparseBuilder<Scalar> matrix(std::ssize(rows), columns);
  for (Index i = 0; i < std::ssize(rows); ++i) {
    for (Index j = 0; j < columns; ++j) matrix.add(i, j, rows[i][j]);
  }
  return matrix.build();
}

/// The end of its interval at which a constraint is held.
enum class Side : std::int8_t { lower = -1, none = 0, upper = 1 };

/// At a solution ∇f + Σ yᵢ∇gᵢ = 0, where yᵢ ≥ 0 at an upper end and yᵢ ≤ 0 at a lower end.
template <Floating Scalar>
struct KktPoint {
  Vector<Scalar> x{}, y{};
  std::vector<Side> sides{};
};

template <Floating Scalar>
struct QcqpSolution {
  Outcome outcome = Outcome::failed;
  KktPoint<Scalar> point{};
  /// The Lagrangian dual value, less what the residuals could hide.
  Scalar lower_bound = 0;
  /// Whether the KKT conditions hold to the tolerances of the active-set method.
  bool polished = false;
};

/// `x` with no constraint held.
template <Floating Scalar>
KktPoint<Scalar> cold_start(const QuadraticSet<Scalar>& set, const Vector<Scalar>& x) {
  return {x, filled<Scalar>(set.constraint_count(), 0),
          std::vector<Side>(set.constraint_count(), Side::none)};
}

}  // namespace recone::detail
