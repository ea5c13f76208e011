// Reduction steps. Each is checked against the program, and then leaves a smaller one.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/certificates/dual_residuals.hpp"

namespace recone::detail::evidence {

template <Floating Real>
struct StepResult {
  Real residual = 0;
  bool reduced = false;
};

/// Multipliers with the weight 0 and a value of at least 0 make each of their terms vanish on the
/// feasible set. So a row with a clear multiplier is an equality, a quadratic constraint with one
/// has a constant Qx, S(x) is zero on the range of Z, and a cone shrinks to a face. From then on,
/// multipliers may have any sign there.
template <Floating Real>
StepResult<Real> take_face_step(Program<Real>& program, Multipliers<Real> m) {
  m.weight = filled<Real>(program.objective_count(), 0);
  const Real size = DualValue<Real>(program, m).size();
  if (size == 0) return {};
  Flat<Real> flat{m.quadratic, m.point};
  for (Real& nu : flat.nu) nu = nu < verify_tolerance::clearly_positive * size ? 0 : nu;
  if (m.is_limit) return {std::numeric_limits<Real>::infinity()};
  m = multiplied(std::move(m), 1 / size);
  const DualValue<Real> dual(program, m);
  StepResult<Real> step{Real(verify_tolerance::step_weight) *
                        std::max(dual.violation(), -dual.value())};

  const auto hold = [&](std::vector<Interval<Real>>& intervals, const Vector<Real>& multipliers) {
    for (Index i = 0; i < multipliers.size(); ++i) {
      auto& [lower, upper] = intervals[i];
      const std::optional<Real> end = multipliers[i] > 0 ? upper : lower;
      if (!end || lower == upper || std::abs(multipliers[i]) < verify_tolerance::clearly_positive)
        continue;
      lower = upper = end;
      step.reduced = true;
    }
  };
  for (Index j = 0; j < flat.nu.size(); ++j) {
    const auto is_known = [j](const Flat<Real>& earlier) { return earlier.nu[j] > 0; };
    if (flat.nu[j] > 0 && std::ranges::none_of(program.flats, is_known)) step.reduced = true;
  }
  if (max_norm(flat.nu) > 0) program.flats.push_back(std::move(flat));
  hold(program.rows, m.rows);
  hold(program.bounds, times(dual.gradient(), -1));
  for (std::size_t k = 0; k < m.lmis.size(); ++k) {
    LmiBlock<Real>& lmi = program.lmis[k];
    for (const Vector<Real>& u : lmi.expose(m.lmis[k])) {
      lmi.vanishing.push_back(u);
      step.reduced = true;
    }
    lmi.span = lmi.face;
  }
  for (ConeFace<Real>& face : program.cones) {
    if (m.conic.size() == 0) break;
    for (const Vector<Real>& u :
         face.expose(ConicSide::dual, face.part_of(m.conic), program.checkpoint)) {
      face.vanishing.push_back(u);
      step.reduced = true;
    }
  }
  return step;
}

/// Keeps the face of C⁺ that is orthogonal to the direction y ∈ C. True if that is smaller.
template <Floating Real>
bool narrow_weights(Program<Real>& program, const Vector<Real>& y) {
  constexpr double clear = verify_tolerance::clearly_positive;
  if (!program.is_round) {
    return std::erase_if(program.weights, [&](const auto& w) { return dot(w, y) > clear; }) > 0;
  }
  Vector<Real> shares = times(program.heights(y), -1);
  const Real height = -shares[0];
  shares[0] = program.radius(shares);
  const Real depth = height - shares[0];
  const bool on_boundary = depth * verify_tolerance::step_weight <= common_tolerance::accepted;
  if (height <= clear || (!on_boundary && depth <= clear)) return false;
  program.weights = {normalized(combination(program.weights, shares, y.size()))};
  if (!on_boundary) program.weights.clear();
  program.is_round = false;
  return true;
}

/// Let d be a direction of recession along which no weighted sum rises. Whatever falls along it
/// has the multiplier 0 in each dual feasible point. It is dropped, and W stays the same.
template <Floating Real>
StepResult<Real> take_weight_step(Program<Real>& program, Vector<Real> d) {
  constexpr double clear = verify_tolerance::clearly_positive;
  normalize(d);
  const Vector<Real> descent = times(product(program.D, d), -1);
  StepResult<Real> step{Real(verify_tolerance::step_weight) *
                        std::max(recession_violation(program, d), program.outside_order(descent))};
  step.reduced = narrow_weights(program, descent);

  const auto drop = [&](std::vector<Interval<Real>>& intervals, const Vector<Real>& slopes) {
    for (Index i = 0; i < slopes.size(); ++i) {
      if (std::abs(slopes[i]) <= clear || !(intervals[i].lower || intervals[i].upper)) continue;
      intervals[i] = {};
      step.reduced = true;
    }
  };
  drop(program.rows, product(program.A, d));
  drop(program.bounds, d);
  for (Quadratic<Real>& h : program.quadratic) {
    if (dot(h.c, d) >= -clear) continue;
    h = {SparseMatrix<Real>(d.size(), d.size()), filled<Real>(d.size(), 0)};
    step.reduced = true;
  }
  for (LmiBlock<Real>& lmi : program.lmis) {
    if (!lmi.expose(lmi.slack(d, 0)).empty()) step.reduced = true;
  }
  const Vector<Real> rates = program.conic_slack(d, 0);
  for (ConeFace<Real>& face : program.cones) {
    if (!face.expose(ConicSide::primal, face.part_of(rates), program.checkpoint).empty())
      step.reduced = true;
  }
  return step;
}

/// Weight steps need strong duality, which holds if x is inside each whole cone, and S(x) is
/// definite on the faces of the LMIs.
template <Floating Real>
bool is_slater_point(const Program<Real>& program, const Vector<Real>& x) {
  const double margin = verify_tolerance::step_weight * to_double(point_residual(program, x));
  const Vector<Real> s = program.conic_slack(x, 1);
  const auto is_inside = [&](const ConeFace<Real>& face) {
    return face.generators || face.depth(ConicSide::primal, face.part_of(s)) > margin;
  };
  return std::ranges::all_of(program.cones, is_inside) &&
         std::ranges::all_of(program.lmis, [&](const LmiBlock<Real>& lmi) {
           return square_root(lmi.on_face(lmi.slack(x, 1)), lmi.checkpoint, margin)
                      .columns.size() == lmi.face.size();
         });
}

}  // namespace recone::detail::evidence
