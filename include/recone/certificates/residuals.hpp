// How far a point or a direction is from proving what it should.
//
// Violations are absolute in the program's units, for a weight or direction whose largest entry is
// 1. They are never divided by the size of the evidence: that size counts against it.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "recone/certificates/program.hpp"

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

/// How far `values` lie outside `intervals`, relative to the size of the ends. For a direction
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

/// Of rows, bounds, LMIs and cones, at a point (`constant` = 1) or along a direction (0).
template <Floating Real>
Real affine_violation(const Program<Real>& program, const Vector<Real>& x, Real constant) {
  Real worst = std::max(outside(program.rows, product(program.A, x), constant),
                        outside(program.bounds, x, constant));
  for (const LmiBlock<Real>& lmi : program.lmis) {
    const Matrix<Real> S = lmi.slack(x, constant);
    worst = std::max(worst, square_root(lmi.on_face(S), lmi.checkpoint).remainder);
    for (const Vector<Real>& u : lmi.vanishing) {
      worst = std::max(worst, max_norm(combination(columns_of(S), u, u.size())));
    }
  }
  const Vector<Real> s = program.conic_slack(x, constant);
  for (const ConeFace<Real>& face : program.cones) {
    worst = std::max(worst, face.violation(ConicSide::primal, face.part_of(s)));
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

/// A point has to pass in the user's own data too, where no scale can hide a violation.
template <Floating Real>
Real feasibility_residual(const Program<Real>& program, const Vector<Real>& x) {
  const Real given = program.acceptance.residual(program.given_point(x), program.checkpoint);
  return program.has_curved_set || !program.convex ? std::max(given, point_residual(program, x))
                                                   : given;
}

/// Along a direction of recession no constraint rises, and no quadratic term bends.
template <Floating Real>
Real recession_violation(const Program<Real>& program, const Vector<Real>& d) {
  Real worst = affine_violation<Real>(program, d, 0);
  const Real flat = program.flatness * max_norm(d);
  for (const Quadratic<Real>& h : program.quadratic) {
    worst = std::max({worst, dot(h.c, d), max_norm(product(h.Q, d)) - flat});
  }
  for (const Vector<Real>& w : program.weights) {
    if (!program.P.empty()) worst = std::max(worst, max_norm(program.curvature(w, {}, d)) - flat);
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

}  // namespace recone::detail::evidence
