// Random linear programs that look like models: short rows, many equations, and many ties.
#pragma once

#include <vector>

#include "recone/problems/lvp.hpp"
#include "support/dice.hpp"

namespace recone::testing {

/// It is feasible, and each column has two bounds.
inline LinearImage<double> sparse_image(Dice& dice, int rows, int columns, int objectives) {
  const Vector<double> x = dice.vector(columns);
  Matrix<double> A = Matrix<double>::Zero(rows, columns);
  std::vector<Interval<double>> sides, bounds;
  for (auto row : A.rowwise()) {
    for (int k = dice.between(1, 6); k > 0; --k)
      row[dice.between(0, columns - 1)] = dice.between(-4, 4);
    const double value = row.dot(x);
    Interval<double>& side = sides.emplace_back(Interval<double>{value, value});
    if (dice.one_in(3)) continue;
    *side.upper += dice.between(0, 6);
    side.lower = dice.one_in(4) ? std::optional(value - 2) : std::nullopt;
  }
  for (const double value : x)
    bounds.push_back({value - dice.between(0, 3), value + dice.between(0, 3)});
  return {detail::to_sparse<double>(dice.matrix(objectives, columns, 9)), {A, sides, bounds}};
}

inline LVP<double> lvp_of(const LinearImage<double>& image) {
  LVP<double> problem(Matrix<double>(image.map.transpose()));
  problem.set_constraints(image.constraints);
  return problem;
}

}  // namespace recone::testing
