// The size that the variables of a quadratic problem can be expected to have.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "recone/geometry/equilibrate.hpp"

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

  /// A `limit` shows that x is no larger, but not that it is as large: 1e9 often means no limit.
  void add_constant(Index function, double constant, bool limit) {
    add(function, 0, 0, constant);
    if (constant != 0) monomials_.back().limit = limit;
  }

  void solve() {
    for (const Stage stage : {Stage::squares, Stage::without_far_limits, Stage::deviations}) {
      for (int sweep = 0; sweep < max_sweeps; ++sweep) {
        weigh(stage);
        if (relax(functions_, false) + relax(variables_, true) + shift_all() < settled) break;
      }
    }
  }

  /// The unit of xⱼ.
  [[nodiscard]] double variable(Index j) const {
    return Equilibration::power_of_two(variables_[j]);
  }

 private:
  /// The last minimizes deviations instead of squares, so that a stray coefficient moves nothing.
  enum class Stage : std::uint8_t { squares, without_far_limits, deviations };

  struct Monomial {
    Index function, variable;
    int power;
    double size, weight = 1;
    bool limit = false;
  };

  static constexpr int max_sweeps = 100;
  static constexpr double settled = 0.05;  // in binary digits
  static constexpr double ordinary = 3;    // a misfit up to this has its full weight

  [[nodiscard]] double misfit(const Monomial& m) const {
    return m.size + functions_[m.function] + (m.power * variables_[m.variable]);
  }

  void weigh(Stage stage) {
    for (Monomial& m : monomials_) {
      m.weight =
          stage == Stage::deviations ? ordinary / std::max(ordinary, std::abs(misfit(m))) : 1;
      if (stage != Stage::squares && m.limit && misfit(m) > 0) m.weight = 0;
    }
  }

  /// The best ρ for the given σ, or the reverse. Returns the largest change.
  double relax(std::vector<double>& own, bool of_variables) const {
    std::vector<double> pull(own.size());
    std::vector<double> stiffness(own.size());
    for (const Monomial& m : monomials_) {
      const int lever = of_variables ? m.power : 1;
      pull[of_variables ? m.variable : m.function] += m.weight * lever * misfit(m);
      stiffness[of_variables ? m.variable : m.function] += m.weight * lever * lever;
    }
    double change = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (stiffness[i] == 0) continue;
      own[i] -= pull[i] / stiffness[i];
      change = std::max(change, std::abs(pull[i] / stiffness[i]));
    }
    return change;
  }

  /// Moves all σ at once, and each ρ with the mean power of its function. One constant among many
  /// coefficients would take as many sweeps to do that.
  double shift_all() {
    std::vector<double> powers(functions_.size());
    std::vector<double> weights(functions_.size());
    for (const Monomial& m : monomials_) {
      if (m.weight == 0) continue;
      weights[m.function] += m.weight;
      powers[m.function] += (m.power - powers[m.function]) * m.weight / weights[m.function];
    }
    double pull = 0;
    double stiffness = settled;
    for (const Monomial& m : monomials_) {
      const double lever = m.power - powers[m.function];
      pull += m.weight * lever * misfit(m);
      stiffness += m.weight * lever * lever;
    }
    const double shift = -pull / stiffness;
    for (double& variable : variables_) variable += shift;
    for (std::size_t i = 0; i < functions_.size(); ++i) functions_[i] -= powers[i] * shift;
    return std::abs(shift);
  }

  std::vector<Monomial> monomials_;
  std::vector<double> functions_, variables_;  // ρ and σ
};

}  // namespace recone::detail
