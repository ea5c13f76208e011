// Evidence from linear programs: all of it for an LVP, and the directions of a QVP.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/certificates/dual_residuals.hpp"
#include "recone/core/monitor.hpp"
#include "recone/solvers/lp/warm_simplex.hpp"

namespace recone::detail::evidence {

template <Floating Real>
Outcome run_lp(WarmSimplex<Real>& lp, const Vector<Real>& w, Monitor& monitor) {
  if (!monitor.admit()) return Outcome::stopped;
  return lp.minimize(w, [&monitor] { return monitor.interrupted(); });
}

/// The directions of recession of the program's rows and bounds.
template <Floating Real>
LinearConstraints<Real> linear_recession(const Program<Real>& program) {
  std::vector<Interval<Real>> rows = program.rows;
  std::vector<Interval<Real>> bounds = program.bounds;
  for (auto* intervals : {&rows, &bounds}) {
    for (Interval<Real>& interval : *intervals) interval = times<Real>(interval, 0);
  }
  return {program.A, std::move(rows), std::move(bounds)};
}

/// Row k is the slope of the weighted sum for generator k of C⁺.
template <Floating Real>
VectorList<Real> weighted_slopes(const Program<Real>& program) {
  VectorList<Real> slopes;
  for (const Vector<Real>& w : program.weights) slopes.push_back(adjoint_product(program.D, w));
  return slopes;
}

/// w, moved by `shift` toward `centre`.
template <Floating Real>
Vector<Real> moved_toward(Vector<Real> centre, Vector<Real> w, double shift) {
  add_multiple(centre, -1, w);
  add_multiple(w, shift / std::max(max_norm(centre), Real(shift) + roundoff<Real>), centre);
  return w;
}

/// Finds a d in a polyhedral cone with y − Dd ∈ C, for one y after another.
template <Floating Real>
class DirectionSearch {
 public:
  DirectionSearch(const Program<Real>& program, const LinearConstraints<Real>& cone)
      : program_(&program), cone_(cone) {
    cone_.add_inequalities(sparse_rows(weighted_slopes(program), program.variable_count()),
                           filled<Real>(std::ssize(program.weights), 0));
  }

  /// Empty if there is none. The second attempt leaves room for the rounding of y.
  Vector<Real> operator()(const Vector<Real>& y, Monitor& monitor) {
    const Vector<Real> heights = program_->heights(y);
    std::vector<Interval<Real>> rows = cone_.rows();
    for (const double room : {0.0, verify_tolerance::shift}) {
      for (Index k = 0; k < heights.size(); ++k) {
        rows[std::ssize(rows) - heights.size() + k].upper = heights[k] + room;
      }
      WarmSimplex<Real> lp({program_->D, {cone_.matrix(), rows, cone_.bounds()}});
      lp.restore(basis_);
      if (run_lp(lp, filled<Real>(y.size(), 0), monitor) != Outcome::optimal) continue;
      basis_ = lp.basis();
      return lp.point();
    }
    return {};
  }

 private:
  const Program<Real>* program_;
  LinearConstraints<Real> cone_;
  Basis basis_;
};

/// Like the other sources of evidence, it returns something empty where it fails, which the check
/// then refuses. Weights and directions have the largest entry 1.
template <Floating Real>
class LinearEvidence {
 public:
  static constexpr bool curved = false;

  /// `centre` is a weight in the relative interior of W, or zero.
  LinearEvidence(const Program<Real>& program, Monitor& monitor, Vector<Real> centre = {})
      : program_(&program),
        centre_(std::move(centre)),
        lp_({program.D, {program.A, program.rows, program.bounds}}),
        search_(program, linear_recession(program)),
        zero_(filled<Real>(program.objective_count(), 0)),
        monitor_(&monitor) {}

  /// Sets the point, or the Farkas certificate.
  void start(Certificate<Real>& certificate) {
    if (run_lp(lp_, zero_, *monitor_) == Outcome::infeasible) {
      certificate.infeasibility = {.rows = lp_.multipliers()};
    } else {
      certificate.point = lp_.point();
    }
  }

  Multipliers<Real> facet(const BoundClaim<Real>& claim) { return multipliers(claim.normal); }

  /// Rounding may have put w just outside W, where a long edge descends.
  Multipliers<Real> weight(const Vector<Real>& w, Certificate<Real>& /*certificate*/) {
    Multipliers<Real> m = multipliers(w);
    if (weight_residual(*program_, w, m).inside <= verify_tolerance::shift) return m;
    const Vector<Real> near = moved_toward(centre_, w, verify_tolerance::shift);
    m = multipliers(near);
    m.weight = near;
    return m;
  }

  Vector<Real> direction(const Vector<Real>& y, Certificate<Real>& /*certificate*/) {
    return search_(y, *monitor_);
  }

 private:
  Multipliers<Real> multipliers(const Vector<Real>& w) {
    if (run_lp(lp_, w, *monitor_) != Outcome::optimal) return {};
    return {.rows = lp_.multipliers()};
  }

  const Program<Real>* program_;
  Vector<Real> centre_;
  WarmSimplex<Real> lp_;
  DirectionSearch<Real> search_;
  Vector<Real> zero_;
  Monitor* monitor_;
};

}  // namespace recone::detail::evidence
