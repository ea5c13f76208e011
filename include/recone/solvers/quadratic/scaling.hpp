// Units for the variables and functions of a quadratic problem.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/geometry/equilibrate.hpp"
#include "recone/solvers/quadratic/qcqp.hpp"

namespace recone::detail {

/// Fits log|a| + ρᵢ + k·σⱼ ≈ 0 over the coefficients a of xⱼᵏ in function i, for k = 0, 1, 2.
/// Unlike in the equilibration of a matrix, the constants and squares fix the size of x itself.
class MonomialFit {
 public:
  explicit MonomialFit(Index variables) : variables_(variables + 1) {}

  /// Returns the number of the first.
  Index add_functions(Index count) {
    functions_.resize(functions_.size() + count);
    return std::ssize(functions_) - count;
  }

  void add(Index function, Index variable, int power, double coefficient) {
    if (coefficient == 0) return;
    monomials_.push_back({function, variable, power, std::log2(std::abs(coefficient))});
  }

  /// Least squares first, and then least deviations, which a stray coefficient does not move.
  void solve() {
    for (const bool robust : {false, true}) {
      for (int sweep = 0; sweep < max_sweeps; ++sweep) {
        if (relax(functions_, false, robust) + relax(variables_, true, robust) < settled) break;
      }
    }
  }

  /// The unit of xⱼ.
  [[nodiscard]] double variable(Index j) const {
    return Equilibration::power_of_two(variables_[j]);
  }

 private:
  struct Monomial {
    Index function, variable;
    int power;
    double size;
  };

  static constexpr int max_sweeps = 200;
  static constexpr double settled = 0.02;  // in binary digits
  static constexpr double ordinary = 3;    // a larger misfit has less and less weight

  double relax(std::vector<double>& own, bool of_variables, bool robust) const {
    std::vector<double> pull(own.size());
    std::vector<double> stiffness(own.size());
    for (const auto& [function, variable, power, size] : monomials_) {
      const double misfit = size + functions_[function] + (power * variables_[variable]);
      const double weight = robust ? 1 / std::max(ordinary, std::abs(misfit)) : 1;
      const int lever = of_variables ? power : 1;
      pull[of_variables ? variable : function] += weight * lever * misfit;
      stiffness[of_variables ? variable : function] += weight * lever * lever;
    }
    double change = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (stiffness[i] == 0) continue;
      own[i] -= pull[i] / stiffness[i];
      change = std::max(change, std::abs(pull[i] / stiffness[i]));
    }
    return change;
  }

  std::vector<Monomial> monomials_;
  std::vector<double> functions_, variables_;  // ρ and σ
};

/// Powers of two in which the variables of these objectives and constraints are of size 1.
template <Floating Scalar>
Vector<Scalar> variable_units(const std::vector<Quadratic<Scalar>>& objectives,
                              const QuadraticSet<Scalar>& set) {
  const Index n = set.variable_count();
  MonomialFit fit(n);
  const Index first = fit.add_functions(set.first_quadratic());
  for (Index i = 0; i < set.first_quadratic(); ++i) {
    const auto& [lower, upper] = set.interval(i);
    const Scalar end = std::max(std::abs(lower.value_or(0)), std::abs(upper.value_or(0)));
    fit.add(first + i, 0, 0, to_double(end));
    if (i < n && end > 0) fit.add(first + i, i, 1, 1);
  }
  for_each_entry(set.linear.matrix(),
                 [&](Index i, Index j, Scalar a) { fit.add(first + n + i, j, 1, to_double(a)); });
  for (const auto* functions : {&objectives, &set.quadratic}) {
    for (const auto& [Q, c, r] : *functions) {
      const Index function = fit.add_functions(1);
      fit.add(function, 0, 0, to_double(r));
      for (Index j = 0; j < n; ++j) {
        fit.add(function, j, 1, to_double(c[j]));
        fit.add(function, j, 2, to_double(Q.coeff(j, j)));
      }
    }
  }
  fit.solve();
  Vector<Scalar> units(n);
  for (Index j = 0; j < n; ++j) units[j] = fit.variable(j);
  return units;
}

/// The power of two nearest to `size`, or 1 for 0.
template <Floating Scalar>
Scalar unit_near(Scalar size) {
  return size > 0 ? Equilibration::power_of_two(to_double(std::log2(size))) : 1;
}

/// Divides `h` by the power of two nearest to its largest coefficient, and returns that.
template <Floating Scalar>
Scalar normalize(Quadratic<Scalar>& h) {
  Scalar largest = max_norm(h.c);
  for (const Scalar entry : h.Q.coeffs()) largest = std::max(largest, std::abs(entry));
  const Scalar unit = unit_near(largest);
  h.Q.coeffs() /= unit;
  h.c /= unit;
  h.r /= unit;
  return unit;
}

/// `h` as a function of x / units.
template <Floating Scalar>
Quadratic<Scalar> in_units(Quadratic<Scalar> h, const Vector<Scalar>& units) {
  Scalar* entry = h.Q.valuePtr();
  for_each_entry(h.Q, [&](Index i, Index j, Scalar) { *entry++ *= units[i] * units[j]; });
  h.c = times_each(h.c, units);
  return h;
}

template <Floating Scalar>
Interval<Scalar> in_units(Interval<Scalar> interval, Scalar unit) {
  if (interval.lower) *interval.lower /= unit;
  if (interval.upper) *interval.upper /= unit;
  return interval;
}

/// The set of all x / units, with the largest coefficient of each constraint near 1.
template <Floating Scalar>
QuadraticSet<Scalar> in_units(const QuadraticSet<Scalar>& set, const Vector<Scalar>& units) {
  SparseMatrix<Scalar> A = set.linear.matrix();
  auto rows = set.linear.rows();
  auto bounds = set.linear.bounds();
  std::vector<Scalar> sizes(rows.size());
  for_each_entry(A, [&](Index i, Index j, Scalar a) {
    sizes[i] = std::max(sizes[i], std::abs(a) * units[j]);
  });
  for (Index i = 0; i < A.rows(); ++i) rows[i] = in_units(rows[i], sizes[i] = unit_near(sizes[i]));
  for (Index j = 0; j < A.cols(); ++j) bounds[j] = in_units(bounds[j], units[j]);
  Scalar* entry = A.valuePtr();
  for_each_entry(A, [&](Index i, Index j, Scalar) { *entry++ *= units[j] / sizes[i]; });

  QuadraticSet<Scalar> scaled{{A, std::move(rows), std::move(bounds)}};
  for (const Quadratic<Scalar>& h : set.quadratic) {
    normalize(scaled.quadratic.emplace_back(in_units(h, units)));
  }
  return scaled;
}

}  // namespace recone::detail
