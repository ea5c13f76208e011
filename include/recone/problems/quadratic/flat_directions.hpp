// The linear programs over the directions of a kernel.
#pragma once

#include <utility>
#include <vector>

#include "recone/problems/quadratic/convex_terms.hpp"
#include "recone/projection/lifted_cone.hpp"
#include "recone/solvers/lp/linear_image.hpp"

namespace recone::detail {

/// The cone of all u such that the linear constraints allow the direction Nu and none of `terms`
/// rises along it. Its first rows are the slopes of the terms.
template <Number Scalar>
LinearConstraints<Scalar> flat_directions(const LinearConstraints<Scalar>& linear,
                                          const std::vector<ConvexTerm<Scalar>>& terms,
                                          const Kernel<Scalar>& kernel) {
  std::vector<Sign> rows(terms.size(), Sign::nonpositive);
  for (const Interval<Scalar>& row : linear.rows()) rows.push_back(recession_sign(row));
  std::vector<Sign> variables;
  std::vector<Sign> coordinates;
  for (const Interval<Scalar>& bound : linear.bounds()) variables.push_back(recession_sign(bound));
  for (const Index j : kernel.owned_variables()) {
    coordinates.push_back(std::exchange(variables[j], Sign::free));
  }
  const Index count =
      std::ssize(rows) + std::ssize(variables) - std::ranges::count(variables, Sign::free);

  const auto stack = [&](Vector<Scalar> ConvexTerm<Scalar>::* part) {
    SparseBuilder<Scalar> B(count, linear.variable_count());
    Index row = 0;
    for (const ConvexTerm<Scalar>& term : terms) {
      for (Index j = 0; j < linear.variable_count(); ++j) B.add(row, j, (term.*part)[j]);
      ++row;
    }
    B.add_block(row, 0, linear.matrix());
    row += linear.row_count();
    for (Index j = 0; j < linear.variable_count(); ++j) {
      if (variables[j] != Sign::free) B.add(row++, j, 1);
    }
    return B.build();
  };
  const SparseMatrix<Scalar> matrix =
      kernel.restrict(stack(&ConvexTerm<Scalar>::slope), stack(&ConvexTerm<Scalar>::sizes));
  std::ranges::copy_if(variables, std::back_inserter(rows),
                       [](Sign sign) { return sign != Sign::free; });
  return {matrix, as_intervals<Scalar>(rows), as_intervals<Scalar>(coordinates)};
}

/// Adds a variable tₖ ∈ [0, 1] to each of the first `count` rows of `cone`, and maps to t. As the
/// cone holds sums and multiples, the maximum of Σ tₖ has tₖ = 1 for each of those rows that can be
/// negative, and tₖ = 0 for the others.
template <Number Scalar>
LinearImage<Scalar> with_slacks(const LinearConstraints<Scalar>& cone, Index count) {
  const Index n = cone.variable_count();
  SparseBuilder<Scalar> rows(cone.row_count(), n + count);
  SparseBuilder<Scalar> map(count, n + count);
  rows.add_block(0, 0, cone.matrix());
  std::vector<Interval<Scalar>> bounds = cone.bounds();
  for (Index k = 0; k < count; ++k) {
    rows.add(k, n + k, 1);
    map.add(k, n + k, 1);
    bounds.push_back({Scalar(0), Scalar(1)});
  }
  return {map.build(), {rows.build(), cone.rows(), std::move(bounds)}};
}

}  // namespace recone::detail
