// Units for the variables and the functions of a model, fitted to the sizes of its coefficients.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/equilibrate.hpp"

namespace recone::detail {

/// Gives function i the factor 2^ρᵢ and variable j the unit 2^σⱼ. A coefficient a of xⱼᵏ in
/// function i then has the *level* log₂|a| + ρᵢ + k·σⱼ, which should be near 0.
///
/// Ruiz's method comes first. It looks only at the largest coefficients, so whatever is tiny
/// afterwards is rounding noise and takes no further part. Least squares on the other levels then
/// undoes a change of units, which Ruiz's method alone does only in part.
class ScaleFit {
 public:
  /// What a constant says about the other terms of its function: that they are about as large, at
  /// most as large, or at least as large. `room` is a size that they may stay far below, as a
  /// negative diagonal entry of an LMI is.
  enum class Hint : std::uint8_t { size, limit, demand, room };

  explicit ScaleFit(Index variables) : variables_(variables + 1) {}

  /// Returns the number of the first new function. Its terms count with this `weight`.
  Index add_functions(Index count, float weight = 1) {
    functions_.resize(functions_.size() + count);
    weights_.resize(functions_.size(), weight);
    return std::ssize(functions_) - count;
  }

  /// A coefficient of xⱼ or xⱼ². Entry (i, k) of an LMI belongs half to function i and half to its
  /// `partner` k, and the last row of a power cone to the other two by the `share` α and 1 − α. Any
  /// other coefficient has its own function as the partner.
  void add(Index function, Index partner, Index variable, int power, double coefficient,
           double share = 0.5) {
    if (coefficient == 0) return;
    terms_.push_back({int(function), int(partner), int(variable), float(power),
                      float(std::log2(std::abs(coefficient))), weights_[function], float(share)});
  }

  void add_constant(Index function, Index partner, double constant, Hint hint = Hint::size,
                    double share = 0.5) {
    add(function, partner, std::ssize(variables_) - 1, 0, constant, share);
    if (constant != 0) terms_.back().hint = hint;
  }

  void solve() {
    for (int pass = 0; pass < most_ruiz_passes && level_peaks() > settled; ++pass) continue;
    const std::vector<Term> loose = find_loose_rooms();
    drop_outliers();
    const Index sweeps = std::clamp<Index>(work_limit / (std::ssize(terms_) + 1), 3, 60);
    for (const bool robust : {false, true}) {
      for (Index sweep = 0; sweep < sweeps; ++sweep) {
        if (robust) discount_outliers();
        float change = fit_functions();
        change += fit_variables();
        if (change + shift_all() < settled) break;
      }
    }
    for (const Term& room : loose) functions_[room.function] -= std::max(level(room), 0.0F);
  }

  [[nodiscard]] double variable(Index j) const {
    return Equilibration::power_of_two(variables_[j]);
  }

  [[nodiscard]] double function(Index i) const {
    return Equilibration::power_of_two(functions_[i]);
  }

  /// The factor for row and column i of an LMI.
  [[nodiscard]] double congruence(Index i) const {
    return Equilibration::power_of_two(functions_[i] / 2);
  }

 private:
  struct Term {
    int function, partner, variable;
    float power, size, weight, share;
    Hint hint = Hint::size;

    [[nodiscard]] float mean_of(const std::vector<float>& values) const {
      if (function == partner) return values[function];
      return (share * values[function]) + ((1 - share) * values[partner]);
    }
    /// Calls `visit` with each function that the term belongs to, and its weight there.
    template <std::invocable<int, float> Visit>
    void for_each_owner(Visit visit) const {
      if (function == partner) return visit(function, 2 * weight);
      visit(function, 2 * share * weight);
      visit(partner, 2 * (1 - share) * weight);
    }
  };

  /// For each function or variable, Σ weight · lever · level and Σ weight · lever².
  struct Sums {
    float pull = 0, stiffness = 0;
  };

  static constexpr int most_ruiz_passes = 8;
  /// Large models get few sweeps, so that the fit costs no more than a few factorizations.
  static constexpr Index work_limit = 20'000;
  /// These three are levels, that is, binary digits.
  static constexpr float settled = 0.2F, ordinary = 4;
  static constexpr float none = -std::numeric_limits<float>::infinity();

  [[nodiscard]] float level(const Term& term) const {
    return term.size + term.mean_of(functions_) + (term.power * variables_[term.variable]);
  }

  /// One step of Ruiz's method, without the constants. Returns the largest change.
  float level_peaks() {
    std::vector<float> of_function(functions_.size(), none);
    std::vector<float> of_variable(variables_.size(), none);
    for (const Term& term : terms_) {
      if (term.power == 0) continue;
      const float half = level(term) / 2;
      of_function[term.function] = std::max(of_function[term.function], half);
      of_function[term.partner] = std::max(of_function[term.partner], half);
      of_variable[term.variable] = std::max(of_variable[term.variable], half / term.power);
    }
    float change = 0;
    const auto lower = [&](std::vector<float>& own, const std::vector<float>& peaks) {
      for (std::size_t i = 0; i < own.size(); ++i) {
        if (peaks[i] == none) continue;
        own[i] -= peaks[i];
        change = std::max(change, std::abs(peaks[i]));
      }
    };
    lower(functions_, of_function);
    lower(variables_, of_variable);
    return change;
  }

  /// A row of an LMI or a cone with very small coefficients has a constant that dwarfs another.
  /// That makes it a limit, which says nothing about the units. It sets the scale of its own row
  /// afterwards.
  std::vector<Term> find_loose_rooms() {
    float least = -none;
    for (const Term& term : terms_) {
      if (term.power == 0) least = std::min(least, std::max(level(term), 0.0F));
    }
    const float vast =
        std::max(least + (2 * ordinary), -float(std::log2(model_tolerance::tiny_coefficient)));
    std::vector<Term> loose;
    std::vector<bool> is_loose(functions_.size());
    for (const Term& term : terms_) {
      if (term.hint != Hint::room || level(term) <= vast) continue;
      loose.push_back(term);
      is_loose[term.function] = true;
    }
    for (Term& term : terms_) {
      if (term.power == 0 && (is_loose[term.function] || is_loose[term.partner]))
        term.hint = Hint::limit;
    }
    return loose;
  }

  /// Drops the coefficients that are tiny both before and after scaling. Those that are tiny only
  /// after it may or may not be noise, and get a small weight. Tiny constants are dropped too, and
  /// so are huge limits if an ordinary constant remains.
  void drop_outliers() {
    const auto tiny = float(std::log2(model_tolerance::tiny_coefficient));
    std::vector<float> largest(functions_.size(), none);
    for (const Term& term : terms_) {
      if (term.power > 0) largest[term.function] = std::max(largest[term.function], term.size);
    }
    const auto is_outlier = [&](const Term& term) {
      if (term.power > 0) {
        return level(term) < (term.size - largest[term.function] < tiny ? tiny : 1.5F * tiny);
      }
      return level(term) < 1.5F * tiny || (term.hint == Hint::limit && level(term) > -0.75F * tiny);
    };
    const bool has_ordinary_constant = std::ranges::any_of(
        terms_, [&](const Term& term) { return term.power == 0 && !is_outlier(term); });
    std::erase_if(terms_, [&](const Term& term) {
      return is_outlier(term) &&
             (term.power > 0 || has_ordinary_constant || term.hint != Hint::limit);
    });
    for (Term& term : terms_) term.weight /= term.power > 0 && level(term) < tiny ? 64 : 1;
  }

  /// Gives small terms less weight in the fit. A coefficient is measured against the largest of its
  /// function, since that one has to balance the constant. A limit or a demand counts only if the
  /// units violate it.
  void discount_outliers() {
    std::vector<float> peaks(functions_.size(), none);
    for (const Term& term : terms_) {
      if (term.power > 0) peaks[term.function] = std::max(peaks[term.function], level(term));
    }
    for (Term& term : terms_) {
      const bool is_relative = term.power > 0 && term.function == term.partner;
      const float reference = is_relative ? std::min(peaks[term.function], 0.0F) : 0;
      const float excess = (level(term) - reference) / ordinary;
      const bool is_met = term.hint == (excess < 0 ? Hint::demand : Hint::limit);
      term.weight = is_met ? 0 : weights_[term.function] / (excess < 0 ? 1 + (excess * excess) : 1);
    }
  }

  /// Moves each entry of `own` to its least-squares optimum. Returns the largest change.
  static float relax(std::vector<float>& own, const std::vector<Sums>& sums) {
    float change = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (sums[i].stiffness == 0) continue;
      own[i] -= sums[i].pull / sums[i].stiffness;
      change = std::max(change, std::abs(sums[i].pull / sums[i].stiffness));
    }
    return change;
  }

  /// The same pass finds the mean power of each function, for `shift_all`.
  float fit_functions() {
    std::vector<Sums> sums(functions_.size());
    mean_powers_.assign(functions_.size(), 0);
    for (const Term& term : terms_) {
      const float own = level(term);
      term.for_each_owner([&](int i, float weight) {
        sums[i].pull += weight * own;
        sums[i].stiffness += weight;
        mean_powers_[i] += weight * term.power;
      });
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
      if (sums[i].stiffness != 0) mean_powers_[i] /= sums[i].stiffness;
    }
    return relax(functions_, sums);
  }

  float fit_variables() {
    std::vector<Sums> sums(variables_.size());
    for (const Term& term : terms_) {
      sums[term.variable].pull += term.weight * term.power * level(term);
      sums[term.variable].stiffness += term.weight * term.power * term.power;
    }
    return relax(variables_, sums);
  }

  /// Shifts all σ by one amount, and each ρ by minus that times the mean power of its function.
  /// Coordinate sweeps alone would converge slowly where there are many coefficients and few
  /// constants.
  float shift_all() {
    Sums all{0, settled / ordinary};
    for (const Term& term : terms_) {
      const float lever = term.power - term.mean_of(mean_powers_);
      all.pull += term.weight * lever * level(term);
      all.stiffness += term.weight * lever * lever;
    }
    const float shift = -all.pull / all.stiffness;
    for (float& variable : variables_) variable += shift;
    for (std::size_t i = 0; i < functions_.size(); ++i) functions_[i] -= mean_powers_[i] * shift;
    return std::abs(shift);
  }

  std::vector<Term> terms_;
  std::vector<float> weights_, mean_powers_;  // of each function
  std::vector<float> functions_, variables_;  // ρ and σ; the last σ is a dummy for the constants
};

}  // namespace recone::detail
