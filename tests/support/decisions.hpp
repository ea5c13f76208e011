// Small problems whose frontiers are known in closed form.
#pragma once

#include <cmath>
#include <vector>

#include "recone/recone.hpp"
#include "support/polyhedra.hpp"

namespace recone::testing {

/// Minimizes x over the unit ball, as a quadratic constraint.
inline QVP<double> quadratic_ball(Index q) {
  QVP<double>::Objectives objectives;
  for (Index i = 0; i < q; ++i) objectives.emplace_back(Vector<double>::Unit(q, i));
  QVP<double> problem(objectives);
  problem.add_quadratic_constraint(Matrix<double>::Identity(q, q), Vector<double>::Zero(q), -1);
  return problem;
}

/// The same, as an LMI.
inline SDVP<double> semidefinite_ball(Index q) {
  std::vector<Matrix<double>> F(q, Matrix<double>::Zero(q + 1, q + 1));
  for (Index i = 0; i < q; ++i) F[i](i, q) = F[i](q, i) = 1;
  const Matrix<double> G = -Matrix<double>::Identity(q + 1, q + 1);
  return {Matrix<double>::Identity(q, q), F, G};
}

/// Minimizes the risk x₁² + x₂² and maximizes the return x₁ + 3x₂ + 1, with x₁ + x₂ = 1 and short
/// sales. The frontier starts at (0.5, 3).
inline QVP<double> short_sales() {
  QVP<double> problem({{Matrix<double>::Identity(2, 2), entries({0, 0})},
                       QuadraticObjective<double>(entries({1, 3}))});
  problem.add_equalities(Matrix<double>{{1, 1}}, entries({1}));
  problem.set_offset(entries({0, 1}));
  problem.set_senses({Sense::minimize, Sense::maximize});
  problem.set_names({.objectives = {"risk", "return"}, .variables = {"bonds", "stocks"}});
  return problem;
}

inline double least_risk(double gain) { return 0.5 + (std::pow(gain - 3, 2) / 2); }

inline bool is_near(const Vector<double>& y, const Vector<double>& expected, double tolerance) {
  return y.size() == expected.size() && (y - expected).cwiseAbs().maxCoeff() <= tolerance;
}

}  // namespace recone::testing
