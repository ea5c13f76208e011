// What the weight steps leave of a QVP, and the evidence that linear programs find there.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "recone/certificates/linear_evidence.hpp"
#include "recone/certificates/steps.hpp"

namespace recone::detail::evidence {

/// The *terms* of a program are the weighted sums for the generators of C⁺, and then the quadratic
/// constraints. After the steps, none falls along a direction where none rises or bends.
template <Floating Real>
class ReducedProgram {
 public:
  /// `steps` and `kernel` are the record of the `Reduction`, in the user's units.
  ReducedProgram(Program<Real> program, const VectorList<Real>& steps, const Kernel<Real>* kernel,
                 Monitor& monitor)
      : program_(std::move(program)), kernel_(kernel), monitor_(&monitor) {
    for (const Vector<Real>& d : steps) {
      steps_.push_back(normalized(times_each(d, reciprocals(program_.scales.columns))));
      take_weight_step(program_, steps_.back());
    }
  }

  [[nodiscard]] const Program<Real>& program() const { return program_; }
  [[nodiscard]] const VectorList<Real>& steps() const { return steps_; }

  /// The directions of recession.
  [[nodiscard]] LinearConstraints<Real> cone() const {
    LinearConstraints<Real> set = linear_recession(program_);
    if (kernel_ != nullptr) {
      const Vector<Real>& columns = program_.scales.columns;
      set.add_equalities(scaled(kernel_->equations(), reciprocals(columns), columns),
                         filled<Real>(columns.size(), 0));
    }
    return falling(std::move(set));
  }

  /// A dual feasible point in which each remaining term has a multiplier of at least 1.
  [[nodiscard]] Multipliers<Real> centre() const {
    if (program_.weights.empty()) return {};
    Multipliers<Real> m = sum_of(shares());
    const Vector<Real> y = multipliers(flat(m), gradient(m));
    if (y.size() > 0) {
      m.rows = first_entries(y, program_.A.rows());
      m.point = times<Real>(y.tail(program_.variable_count()), Real(0.5));
    }
    return multiplied(m, 1 / max_norm(m.weight));
  }

  /// Multipliers for w whose gradient lies in the range of the quadratic terms of `base`.
  [[nodiscard]] Multipliers<Real> limit(const Vector<Real>& w,
                                        const Multipliers<Real>& base) const {
    if (base.weight.size() == 0) return {};
    const Vector<Real> y =
        multipliers(falling(flat(base)), gradient({.weight = w, .is_limit = true}));
    if (y.size() == 0) return {};
    const Index m = program_.A.rows();
    return {.rows = first_entries(y, m),
            .quadratic = y.tail(std::ssize(program_.quadratic)),
            .point = times<Real>(y.segment(m, program_.variable_count()), Real(0.5)),
            .is_limit = true};
  }

 private:
  /// The least sum of the terms' slopes, none of which may rise, is 0. The multipliers of those
  /// rows show how to weigh the terms.
  [[nodiscard]] Vector<Real> shares() const {
    VectorList<Real> slopes = weighted_slopes(program_);
    for (const Quadratic<Real>& h : program_.quadratic) slopes.push_back(h.c);
    Vector<Real> shares = filled<Real>(std::ssize(slopes), 1);
    const Multipliers<Real> sum = sum_of(shares);
    LinearConstraints<Real> set = flat(sum);
    set.add_inequalities(sparse_rows(slopes, set.variable_count()), times(shares, 0));
    const Vector<Real> y = multipliers(set, gradient(sum));
    if (y.size() > 0) shares += y.tail(shares.size());
    return shares;
  }

  /// The terms with the given shares. A constraint that was dropped is zero, and gets none.
  [[nodiscard]] Multipliers<Real> sum_of(const Vector<Real>& shares) const {
    const Vector<Real> first = first_entries(shares, std::ssize(program_.weights));
    Multipliers<Real> m{.weight = combination(program_.weights, first, program_.objective_count()),
                        .quadratic = shares.tail(std::ssize(program_.quadratic))};
    for (Index j = 0; j < m.quadratic.size(); ++j) {
      const Quadratic<Real>& h = program_.quadratic[j];
      if (h.Q.nonZeros() == 0 && max_norm(h.c) == 0) m.quadratic[j] = 0;
    }
    return m;
  }

  [[nodiscard]] Vector<Real> gradient(const Multipliers<Real>& m) const {
    return DualValue<Real>(program_, m).gradient();
  }

  /// The linear constraints, and then n rows that keep the Lagrangian of `m` from bending.
  [[nodiscard]] LinearConstraints<Real> flat(const Multipliers<Real>& m) const {
    LinearConstraints<Real> set = linear_recession(program_);
    set.add_equalities(curvature_matrix(program_, m.weight, m.quadratic),
                       filled<Real>(set.variable_count(), 0));
    return set;
  }

  /// With rows that keep the quadratic constraints from rising.
  [[nodiscard]] LinearConstraints<Real> falling(LinearConstraints<Real> set) const {
    VectorList<Real> slopes;
    for (const Quadratic<Real>& h : program_.quadratic) slopes.push_back(h.c);
    set.add_inequalities(sparse_rows(slopes, set.variable_count()),
                         filled<Real>(std::ssize(slopes), 0));
    return set;
  }

  static WarmSimplex<Real> over(const LinearConstraints<Real>& set, const Vector<Real>& cost) {
    return WarmSimplex<Real>({sparse_rows<Real>({cost}, cost.size()), set});
  }

  /// Of the rows of `set`, for the given cost. Empty if that is unbounded.
  [[nodiscard]] Vector<Real> multipliers(const LinearConstraints<Real>& set,
                                         const Vector<Real>& cost) const {
    WarmSimplex<Real> lp = over(set, cost);
    if (run_lp(lp, filled<Real>(1, 1), *monitor_) != Outcome::optimal) return {};
    return lp.multipliers();
  }

  Program<Real> program_;
  const Kernel<Real>* kernel_;
  Monitor* monitor_;
  VectorList<Real> steps_;
};

}  // namespace recone::detail::evidence
