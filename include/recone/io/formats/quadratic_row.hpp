// A linear or quadratic function as a list of terms, and the problems that are made of such rows.
#pragma once

#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/io/formats/entries.hpp"
#include "recone/io/formats/lmi_entries.hpp"
#include "recone/problems/qvp.hpp"

namespace recone::detail {

/// xᵀ quadratic x + Σ linear + constant. Repeated terms add up.
template <Number Scalar>
struct QuadraticRow {
  Scalar constant = 0;
  std::vector<std::pair<Index, Scalar>> linear{};
  Entries<Scalar> quadratic{};

  [[nodiscard]] Vector<Scalar> gradient(Index variables) const {
    Vector<Scalar> dense = Vector<Scalar>::Constant(variables, 0);
    for (const auto& [j, value] : linear) dense[j] += value;
    return dense;
  }
};

/// sign · row ≤ sign · limit
template <Number Scalar>
struct QuadraticLimit {
  QuadraticRow<Scalar> row;
  int sign;
  Scalar limit;
};

/// One column for each row.
template <Number Scalar>
SparseMatrix<Scalar> linear_parts(const std::vector<QuadraticRow<Scalar>>& rows, Index variables) {
  Entries<Scalar> P;
  for (Index i = 0; i < std::ssize(rows); ++i) {
    for (const auto& [j, value] : rows[i].linear) P.add(j, i, value);
  }
  return P.summed(variables, std::ssize(rows));
}

template <Number Scalar>
Vector<Scalar> constant_parts(const std::vector<QuadraticRow<Scalar>>& rows) {
  Vector<Scalar> constants(std::ssize(rows));
  for (Index i = 0; i < constants.size(); ++i) constants[i] = rows[i].constant;
  return constants;
}

template <Number Scalar>
QVP<Scalar> qvp_of(const std::vector<QuadraticRow<Scalar>>& rows,
                   const std::vector<QuadraticLimit<Scalar>>& limits, Index n,
                   MatrixBudget& budget) {
  constexpr Index columns_per_variable = 3;  // each form comes with a dense vector
  budget.spend(std::ssize(rows) + std::ssize(limits), columns_per_variable * n);
  typename QVP<Scalar>::Objectives objectives;
  objectives.reserve(rows.size());
  for (const QuadraticRow<Scalar>& row : rows) {
    objectives.emplace_back(row.quadratic.summed(n, n), row.gradient(n));
  }
  QVP<Scalar> problem(std::move(objectives));
  for (const auto& [row, sign, limit] : limits) {
    problem.add_quadratic_constraint(transposed(row.quadratic.summed(n, n), sign),
                                     times(row.gradient(n), sign),
                                     Scalar(sign * (row.constant - limit)));
  }
  return problem;
}

}  // namespace recone::detail
