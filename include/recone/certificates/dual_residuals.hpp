// How far a set of multipliers is from proving a weight, a bound or infeasibility.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "recone/certificates/claims.hpp"
#include "recone/certificates/residuals.hpp"
#include "recone/model/certificate.hpp"

namespace recone::detail::evidence {

/// The infimum of a Lagrangian, which bounds the weighted sum from below.
template <Floating Real>
class DualValue {
 public:
  /// `curved` supplies the quadratic terms: it is `m` itself, unless that is a limit.
  DualValue(const Program<Real>& program, const Multipliers<Real>& m,
            const Multipliers<Real>& curved)
      : gradient_(adjoint_product(program.D, m.weight)),
        violation_(program.outside_dual_order(m.weight)),
        size_(std::max({max_norm(m.rows), max_norm(m.quadratic), size_of_point(program, m)})) {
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
    if (m.is_limit) {  // its slopes are those at the user's origin
      const Vector<Real> origin = program.origin.cwiseQuotient(program.scales.columns);
      add_multiple(gradient_, -2, program.curvature(m.weight, m.quadratic, origin));
    }
    if (m.face.size() > 0) add_flats(program, m.face);
    for (std::size_t k = 0; k < m.lmis.size(); ++k) add_lmi(program.lmis[k], m.lmis[k]);
    if (m.conic.size() > 0) add_cones(program, m.conic);
    add_bounds(program);
  }

  DualValue(const Program<Real>& program, const Multipliers<Real>& m) : DualValue(program, m, m) {}

  /// Less the rounding of its terms.
  [[nodiscard]] Real value() const { return value_; }
  /// The same with the origin at x. A slope that no bound takes up is followed to x, and the worst
  /// of them from there over the size of its variable. Rounding in the terms counts in its favour.
  [[nodiscard]] Real value_around(const Program<Real>& program, const Vector<Real>& x,
                                  const Vector<Real>& sizes) const {
    Real worst = 0;
    for (Index j = 0; j < x.size(); ++j) {
      const auto& end = rest_[j] > 0 ? program.bounds[j].lower : program.bounds[j].upper;
      const Real room = end ? std::min(std::abs(x[j] - *end), sizes[j]) : sizes[j];
      worst = std::max(worst, std::abs(rest_[j]) * room);
    }
    return value_ + dot(rest_, x) - worst + (common_tolerance::rounding * terms_);
  }
  /// Of the signs of the multipliers, and of the gradient where no bound takes it up.
  [[nodiscard]] Real violation() const { return violation_; }
  /// The largest multiplier.
  [[nodiscard]] Real size() const { return size_; }
  [[nodiscard]] const Vector<Real>& gradient() const { return gradient_; }

 private:
  /// A fixed variable counts from its value or from 0, whichever is nearer.
  static Real size_of_point(const Program<Real>& program, const Multipliers<Real>& m) {
    Real size = 0;
    for (Index j = 0; j < m.point.size(); ++j) {
      const Real origin = program.pinned[j] / program.scales.columns[j];
      size = std::max(size, std::min(std::abs(m.point[j]), std::abs(m.point[j] + origin)));
    }
    return size;
  }

  void add(Real term) {
    value_ += term - (roundoff<Real> * std::abs(term));
    terms_ += std::abs(term);
  }

  /// A multiplier for an end that its row does not have is ignored.
  void add_rows(const Program<Real>& program, Vector<Real> y) {
    if (y.size() == 0) return;
    for (Index i = 0; i < y.size(); ++i) {
      const auto& end = y[i] > 0 ? program.rows[i].upper : program.rows[i].lower;
      if (end) add(-y[i] * *end);
      if (!end) y[i] = 0;
    }
    add_multiple(gradient_, 1, adjoint_product(program.A, y));
  }

  void add_flats(const Program<Real>& program, const Vector<Real>& u) {
    for (const auto& [nu, point] : program.flats) {
      const Vector<Real> Mu = program.curvature({}, nu, u);
      size_ = std::max(size_, max_norm(nu) * max_norm(u));
      add_multiple(gradient_, 1, Mu);
      add(-dot(point, Mu));
    }
  }

  void add_lmi(const LmiBlock<Real>& lmi, const Matrix<Real>& Z) {
    for (Index i = 0; i < Z.size(); ++i) size_ = std::max(size_, std::abs(Z.data()[i]));
    violation_ = std::max(violation_, square_root(lmi.on_face(Z), lmi.checkpoint).remainder);
    for (Index v = 0; v < gradient_.size(); ++v) gradient_[v] += trace_product(lmi.F[v], Z);
    add(trace_product(lmi.G, Z));
  }

  void add_cones(const Program<Real>& program, const Vector<Real>& z) {
    size_ = std::max(size_, max_norm(z));
    for (const ConeFace<Real>& face : program.cones) {
      violation_ = std::max(violation_, face.violation(ConicSide::dual, face.part_of(z)));
    }
    add_multiple(gradient_, -1, adjoint_product(program.conic.F, z));
    for (Index i = 0; i < z.size(); ++i) add(-z[i] * program.conic.g[i]);
  }

  /// A negligible slope is not followed to a far bound, where it would ruin the value.
  void add_bounds(const Program<Real>& program) {
    rest_ = gradient_;
    for (Index j = 0; j < gradient_.size(); ++j) {
      const Real slope = gradient_[j];
      const auto& end = slope > 0 ? program.bounds[j].lower : program.bounds[j].upper;
      if (end && (std::abs(slope) > common_tolerance::degenerate || slope * *end >= 0)) {
        add(slope * *end);
        rest_[j] = 0;
      }
    }
    violation_ = std::max(violation_, max_norm(rest_));
  }

  Vector<Real> gradient_, rest_;
  Real violation_, size_, value_ = 0, terms_ = 0;
};

template <Floating Real>
struct WeightResidual {
  /// For the claim that w ∈ cl W, and for the stronger one that w ∈ W.
  Real in_closure, inside;
};

/// `m` may be the evidence for a weight next to w, or a limit that `centre` goes with.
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

/// The bound may fall short neither relative to its own size, nor around the facet and relative to
/// the extent of the frontier.
template <Floating Real>
Real bound_residual(const Program<Real>& program, const Claims<Real>& claims,
                    const BoundClaim<Real>& claim, Multipliers<Real> m) {
  Vector<Real> w = claim.normal;
  const Real length = normalize(w);
  m = multiplied(std::move(m), 1 / length);
  m.weight = w;
  const DualValue<Real> bound(program, m);
  const Vector<Real> shares = w.cwiseAbs();
  const Real level = (claim.level / length) - dot(shares, claims.errors[claim.point]);
  const Real nearby = bound.value_around(program, claims.minimizers[claim.point].unpacked(),
                                         claims.extent.variables);
  const Real shortfall = std::max((level - bound.value()) / (1 + std::abs(level)),
                                  (level - nearby) / dot(shares, claims.extent.objectives));
  if (program.has_curved_set || m.point.size() == 0) {
    return std::max(shortfall, charged(program, bound.violation(), bound.size()));
  }
  // Over a polyhedron the conditions for one weight are linear, so large evidence gains nothing.
  // They are relative to the gradient of the objective, which grows with x.
  const Real slope = std::max<Real>(1, max_norm(program.curvature(w, {}, m.point)));
  return std::max(shortfall, (bound.violation() + (roundoff<Real> * bound.size())) / slope);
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
  if (program.convex && m.point.size() > 0) {  // mending must not have caused the violation
    const Vector<Real> nu = times_each(m.quadratic, program.scales.quadratic);
    if (value <= program.convex->excess(nu, program.given_point(m.point))) {
      return std::numeric_limits<Real>::infinity();
    }
  }
  const DualValue<Real> bound(program, multiplied(std::move(m), 1 / value));
  return std::max(charged(program, bound.violation(), bound.size()), 1 - bound.value());
}

}  // namespace recone::detail::evidence
