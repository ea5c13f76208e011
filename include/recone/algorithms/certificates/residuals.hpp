// How far a point, a direction or a set of multipliers is from proving what it should.
//
// Violations are absolute in the program's units, for a weight or direction whose largest entry is
// 1. They are never divided by the size of the evidence: that size counts against it.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "recone/algorithms/certificates/certificate.hpp"
#include "recone/algorithms/certificates/program.hpp"

namespace recone::detail::evidence {

template <Floating Real>
inline constexpr Real roundoff = std::numeric_limits<Real>::epsilon();

/// A violation, with the rounding that evidence of this size can hide. On a curved set a false
/// claim may have evidence of size s that is violated by only 1/s, so there it grows by √s.
template <Floating Real>
Real charged(const Program<Real>& program, Real violation, Real size) {
  const Real seen = violation + (roundoff<Real> * size);
  return program.is_curved ? seen * std::sqrt(std::max(size, Real(1))) : seen;
}

/// How far `values` lie outside `intervals`, beside the size of the ends. For a direction
/// (`constant` = 0) each finite end counts as 0.
template <Floating Real>
Real outside(const std::vector<Interval<Real>>& intervals, const Vector<Real>& values,
             Real constant) {
  Real worst = 0;
  for (Index i = 0; i < values.size(); ++i) {
    const auto note = [&](Real end, Real side) {
      worst = std::max(worst, side * (values[i] - end) / (1 + std::abs(end)));
    };
    if (intervals[i].lower) note(constant * *intervals[i].lower, -1);
    if (intervals[i].upper) note(constant * *intervals[i].upper, 1);
  }
  return worst;
}

/// Of rows, bounds and LMIs, at a point (`constant` = 1) or along a direction (0).
template <Floating Real>
Real affine_violation(const Program<Real>& program, const Vector<Real>& x, Real constant) {
  Real worst = std::max(outside(program.rows, product(program.A, x), constant),
                        outside(program.bounds, x, constant));
  for (const LmiBlock<Real>& lmi : program.lmis) {
    const Matrix<Real> S = lmi.slack(x, constant);
    worst = std::max(worst, square_root(lmi.on_face(S)).remainder);
    for (const Vector<Real>& u : lmi.vanishing) {
      worst = std::max(worst, max_norm(combination(columns_of(S), u, u.size())));
    }
  }
  return worst;
}

template <Floating Real>
Real point_residual(const Program<Real>& program, const Vector<Real>& x) {
  Real worst = affine_violation<Real>(program, x, 1);
  for (const Quadratic<Real>& h : program.quadratic) {
    Real terms = 0;
    for_each_entry(h.Q, [&](Index i, Index j, Real q) { terms += std::abs(x[i] * q * x[j]); });
    worst = std::max(worst, (h(x) + (roundoff<Real> * terms)) / (1 + std::abs(h.r)));
  }
  return charged(program, worst, max_norm(x));
}

/// Along a direction of recession no constraint rises, and no quadratic term bends.
template <Floating Real>
Real recession_violation(const Program<Real>& program, const Vector<Real>& d) {
  Real worst = affine_violation<Real>(program, d, 0);
  for (const Quadratic<Real>& h : program.quadratic) {
    worst = std::max({worst, dot(h.c, d), max_norm(product(h.Q, d))});
  }
  for (const Vector<Real>& w : program.weights) {
    if (!program.P.empty()) worst = std::max(worst, max_norm(program.curvature(w, {}, d)));
  }
  return worst;
}

/// y ∈ P∞ if y − Dd ∈ C for a direction of recession d. An empty d is zero.
template <Floating Real>
Real direction_residual(const Program<Real>& program, Vector<Real> y, Vector<Real> d) {
  const Real length = normalize(y);
  if (d.size() == 0) return program.outside_order(y);
  d = times(d, 1 / length);
  add_multiple(y, -1, product(program.D, d));
  return std::max(program.outside_order(y),
                  charged(program, recession_violation(program, d), max_norm(d)));
}

/// The evidence for the same claim, with its weight multiplied by `factor`.
template <Floating Real>
Multipliers<Real> multiplied(Multipliers<Real> m, Real factor) {
  for (Vector<Real>* part : {&m.weight, &m.rows, &m.quadratic}) *part = times(*part, factor);
  for (Matrix<Real>& Z : m.lmis) {
    for (Index i = 0; i < Z.size(); ++i) Z.data()[i] *= factor;
  }
  if (m.is_limit) m.point = times(m.point, factor);
  return m;
}

/// The infimum of a Lagrangian, which bounds the weighted sum from below.
template <Floating Real>
class DualValue {
 public:
  /// `curved` supplies the quadratic terms: it is `m` itself, unless that is a limit.
  DualValue(const Program<Real>& program, const Multipliers<Real>& m,
            const Multipliers<Real>& curved)
      : gradient_(transposed_product(program.D, m.weight)),
        violation_(program.outside_dual_order(m.weight)),
        size_(std::max({max_norm(m.rows), max_norm(m.quadratic), max_norm(m.point)})) {
    add_rows(program, m.rows);
    for (Index j = 0; j < m.quadratic.size(); ++j) {
      violation_ = std::max(violation_, -m.quadratic[j]);
      add_multiple(gradient_, m.quadratic[j], program.quadratic[j].c);
      add(m.quadratic[j] * program.quadratic[j].r);
    }
    if (m.point.size() > 0) {  // xᵀMx ≥ 2x̄ᵀMx − x̄ᵀMx̄
      const Vector<Real> Mx = program.curvature(curved.weight, curved.quadratic, m.point);
      add_multiple(gradient_, 2, Mx);
      add(-dot(m.point, Mx));
    }
    for (std::size_t k = 0; k < m.lmis.size(); ++k) add_lmi(program.lmis[k], m.lmis[k]);
    add_bounds(program);
  }

  DualValue(const Program<Real>& program, const Multipliers<Real>& m) : DualValue(program, m, m) {}

  /// Less the rounding of its terms.
  [[nodiscard]] Real value() const { return value_; }
  /// Of the signs of the multipliers, and of the gradient where no bound takes it up.
  [[nodiscard]] Real violation() const { return violation_; }
  /// The largest multiplier.
  [[nodiscard]] Real size() const { return size_; }
  [[nodiscard]] const Vector<Real>& gradient() const { return gradient_; }

 private:
  void add(Real term) { value_ += term - (roundoff<Real> * std::abs(term)); }

  /// A multiplier for an end that its row does not have is ignored.
  void add_rows(const Program<Real>& program, Vector<Real> y) {
    if (y.size() == 0) return;
    for (Index i = 0; i < y.size(); ++i) {
      const auto& end = y[i] > 0 ? program.rows[i].upper : program.rows[i].lower;
      if (end) add(-y[i] * *end);
      if (!end) y[i] = 0;
    }
    add_multiple(gradient_, 1, transposed_product(program.A, y));
  }

  void add_lmi(const LmiBlock<Real>& lmi, const Matrix<Real>& Z) {
    for (Index i = 0; i < Z.size(); ++i) size_ = std::max(size_, std::abs(Z.data()[i]));
    violation_ = std::max(violation_, square_root(lmi.on_face(Z)).remainder);
    for (Index v = 0; v < gradient_.size(); ++v) gradient_[v] += trace_product(lmi.F[v], Z);
    add(trace_product(lmi.G, Z));
  }

  /// A negligible slope is not followed to a far bound, where it would ruin the value.
  void add_bounds(const Program<Real>& program) {
    for (Index j = 0; j < gradient_.size(); ++j) {
      const Real slope = gradient_[j];
      const auto& end = slope > 0 ? program.bounds[j].lower : program.bounds[j].upper;
      if (end && (std::abs(slope) > verify_tolerance::negligible || slope * *end >= 0)) {
        add(slope * *end);
      } else {
        violation_ = std::max(violation_, std::abs(slope));
      }
    }
  }

  Vector<Real> gradient_;
  Real violation_, size_, value_ = 0;
};

template <Floating Real>
struct WeightResidual {
  /// For the claim that w ∈ cl W, and for the stronger one that w ∈ W.
  Real in_closure, inside;
};

/// `m` may be the evidence for a weight beside w, or a limit that `centre` goes with.
template <Floating Real>
WeightResidual<Real> weight_residual(const Program<Real>& program, Vector<Real> w,
                                     Multipliers<Real> m, const Multipliers<Real>& centre = {}) {
  constexpr Real infinity = std::numeric_limits<Real>::infinity();
  if (m.weight.size() == 0) m.weight = w;
  if (max_norm(m.weight) == 0 || (m.is_limit && centre.weight.size() == 0))
    return {infinity, infinity};
  m = multiplied(m, 1 / max_norm(m.weight));
  normalize(w);
  add_multiple(w, -1, m.weight);
  const DualValue<Real> own(program, m, m.is_limit ? centre : m);
  Real residual = charged(program, own.violation(), own.size());
  if (m.is_limit) {
    const DualValue<Real> base(program, centre);
    residual =
        std::max(residual, charged(program, base.violation(), std::max(own.size(), base.size())));
  }
  return {std::max(residual, max_norm(w)),
          m.is_limit ? infinity : std::max(residual, charged(program, max_norm(w), own.size()))};
}

/// For the claim that inf wᵀf ≥ `level`.
template <Floating Real>
Real bound_residual(const Program<Real>& program, Vector<Real> w, Real level, Multipliers<Real> m) {
  const Real length = normalize(w);
  m = multiplied(std::move(m), 1 / length);
  m.weight = w;
  const DualValue<Real> bound(program, m);
  const Real shortfall = ((level / length) - bound.value()) / (1 + std::abs(level / length));
  return std::max(shortfall, charged(program, bound.violation(), bound.size()));
}

/// With the weight 0, a positive value shows that no x is feasible. It is scaled to 1.
template <Floating Real>
Real farkas_residual(const Program<Real>& program, Multipliers<Real> m) {
  for (const auto* intervals : {&program.rows, &program.bounds}) {
    if (std::ranges::any_of(*intervals, is_empty<Real>)) return 0;
  }
  m.weight = filled<Real>(program.objective_count(), 0);
  const Real value = DualValue<Real>(program, m).value();
  if (!(value > 0)) return std::numeric_limits<Real>::infinity();
  const DualValue<Real> bound(program, multiplied(std::move(m), 1 / value));
  return std::max(charged(program, bound.violation(), bound.size()), 1 - bound.value());
}

}  // namespace recone::detail::evidence
