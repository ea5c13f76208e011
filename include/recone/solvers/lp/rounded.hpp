// Conversions between exact and floating-point data.
#pragma once

#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/model/model.hpp"

namespace recone::detail {

template <Exact Scalar>
Vector<Scalar> exactly(const Vector<double>& vector) {
  Vector<Scalar> result(vector.size());
  for (Index i = 0; i < vector.size(); ++i) result[i] = vector[i];
  return result;
}

template <Exact Scalar>
SparseMatrix<double> rounded(const SparseMatrix<Scalar>& matrix) {
  SparseBuilder<double> result(matrix.rows(), matrix.cols());
  for_each_entry(matrix,
                 [&](Index i, Index j, const Scalar& v) { result.add(i, j, to_double(v)); });
  return result.build();
}

template <Exact Scalar>
std::vector<Interval<double>> rounded(const std::vector<Interval<Scalar>>& intervals) {
  std::vector<Interval<double>> result(intervals.size());
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    if (intervals[i].lower) result[i].lower = to_double(*intervals[i].lower);
    if (intervals[i].upper) result[i].upper = to_double(*intervals[i].upper);
  }
  return result;
}

template <Exact Scalar>
LinearConstraints<double> rounded(const LinearConstraints<Scalar>& linear) {
  return {rounded(linear.matrix()), rounded(linear.rows()), rounded(linear.bounds())};
}

/// An exact model has no LMIs.
template <Exact Scalar>
Model<double> rounded(const Model<Scalar>& model) {
  const auto all_rounded = [](const std::vector<Quadratic<Scalar>>& functions) {
    std::vector<Quadratic<double>> all;
    for (const auto& [Q, c, r] : functions) all.push_back({rounded(Q), rounded(c), to_double(r)});
    return all;
  };
  return {all_rounded(model.objectives),
          {rounded(model.constraints.linear), all_rounded(model.constraints.quadratic)}};
}

}  // namespace recone::detail
