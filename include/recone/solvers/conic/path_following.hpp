// Mehrotra's predictor–corrector method on the homogeneous self-dual embedding.
#pragma once

#include <algorithm>

#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/assessment.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/conic/history.hpp"
#include "recone/solvers/conic/newton/newton_system.hpp"

namespace recone::detail::conic {

/// Works on an equilibrated program.
template <Floating Scalar>
class PathFollowing {
 public:
  PathFollowing(const ConicProgram<Scalar>& program, bool sparse, Checkpoint checkpoint)
      : state_{Embedding<Scalar>(program), ProductCone<Scalar>(program.cones, checkpoint),
               KktSolver<Scalar>(program, sparse, checkpoint)} {}

  /// Where the caller puts c, h and b.
  [[nodiscard]] Embedding<Scalar>& data() { return state_.embedding; }
  [[nodiscard]] const History<Scalar>& history() const { return history_; }

  /// Starts near `warm_start`, if there is one. A stop within a large factorization throws.
  Outcome run(const ConicSettings& settings, const Goal<Scalar>& goal,
              const Iterate<Scalar>* warm_start) {
    state_.cone.watch(Checkpoint(settings.interrupted));
    floors_ = floors_of(data());
    goal_ = goal;
    is_homogeneous_ = max_norm(data().h) + max_norm(data().b) == 0 && data().P.nonZeros() == 0;
    Outcome outcome = examine_dependencies(settings.tolerance);
    if (outcome == Outcome::failed && warm_start != nullptr && start_warm(*warm_start)) {
      outcome = follow(settings);
    }
    if (outcome != Outcome::failed) return outcome;
    start_cold();
    return follow(settings);
  }

 private:
  Outcome follow(const ConicSettings& settings) {
    history_.restart(settings.tolerance);
    state_.kkt.use_fast_factorization();
    do {
      const Outcome outcome = examine_point();
      if (settings.interrupted && settings.interrupted()) return Outcome::stopped;
      if (outcome != Outcome::failed) return outcome;
    } while (!history_.stalled() && find_direction(settings.tolerance) &&
             take_step(settings.tolerance));
    return history_.acceptable() ? Outcome::optimal : Outcome::failed;
  }

  /// If rounding spoils the direction, tries once more with the precise factorization.
  bool find_direction(double tolerance) {
    if (!newton_.factor(state_))
      return state_.kkt.use_precise_factorization() && find_direction(tolerance);
    newton_.predict(state_);
    // The sooner the predictor is blocked, the more the corrector centres.
    const Scalar shortfall = 1 - newton_.distance_to_boundary(state_, 1);
    newton_.correct(state_, shortfall * shortfall);
    const bool accurate = newton_.refine(state_, harmless_error(tolerance));
    return accurate || !state_.kkt.use_precise_factorization() || find_direction(tolerance);
  }

  /// The error that a step may have in its dual equations. Once only the gap is above the
  /// tolerance, the product of that error with x counts too. While τ falls, x is running off to
  /// infinity, and no accuracy would be enough for that.
  [[nodiscard]] Scalar harmless_error(double tolerance) const {
    const Assessment<Scalar>& quality = history_.best_quality();
    const Scalar tau = state_.point.tau;
    const bool has_settled = history_.iterations() > 0 && tau > Scalar(0.9) * previous_.tau;
    const bool does_x_count =
        has_settled && quality.dual <= tolerance && quality.drift > quality.dual;
    return Scalar(tolerance) * tau * (does_x_count ? quality.dual / quality.drift : 1);
  }

  /// Goes 80% of the way to the boundary after a short step, and up to 99% after a full one.
  bool take_step(double tolerance) {
    const Scalar distance = newton_.distance_to_boundary(state_, 2);
    const Scalar share = Scalar(0.8) + Scalar(0.19) * std::min<Scalar>(distance, 1);
    Iterate<Scalar>& point = state_.point;
    previous_ = point;
    if (is_homogeneous_ && jump_to_end(tolerance)) return true;
    // The distance is an estimate, and rounding blurs the boundary: step back if need be.
    for (Scalar length = std::min<Scalar>(1, share * distance);
         length >= conic_tolerance::shortest_step; length *= Scalar(0.7)) {
      point.advance(length, newton_.step());
      if (state_.cone.update_scaling(point.s, point.z) && is_near_path()) return true;
      point = previous_;
    }
    return false;
  }

  /// With h = 0, b = 0 and P = 0, every dual feasible point is optimal. So this tries the multiple
  /// of the direction that removes the residuals at once. If z ends clearly inside its cone, it is
  /// paired with x = 0. It may end at the boundary only once s has nearly converged too.
  bool jump_to_end(double tolerance) {
    constexpr Scalar clear_room = 1.1;
    const Scalar whole = 1 / newton_.eta(), error = history_.best_quality().optimality;
    const Scalar room = newton_.dual_distance(state_, 2 * whole) / whole;
    const bool is_inside = room > clear_room;
    const bool is_at_boundary =
        room >= 1 - conic_tolerance::step_eigenvalue && error <= conic_tolerance::warm_start_error;
    if (!is_inside && !is_at_boundary) return false;
    Iterate<Scalar>& point = state_.point;
    // Leaving a third of the tolerance keeps the point inside the cones.
    point.advance(whole * (1 - (Scalar(tolerance) / (3 * error))), newton_.step());
    if (is_inside) {
      point.x.setZero();
      point.s.setZero();
      point.kappa = 0;
    }
    if (quality_of_point().outcome(tolerance) == Outcome::optimal &&
        state_.cone.update_scaling(is_inside ? previous_.s : point.s, point.z))
      return true;
    point = previous_;
    return false;
  }

  [[nodiscard]] bool is_near_path() const {
    const Iterate<Scalar>& point = state_.point;
    return state_.cone.is_near_path((dot(point.s, point.z) + (point.tau * point.kappa)) /
                                    Scalar(state_.cone.degree() + 1));
  }

  Assessment<Scalar> quality_of_point() {
    data().evaluate(state_.point, state_.residuals);
    return assess(data(), state_.point, state_.residuals, floors_, goal_);
  }

  Outcome examine_point() { return history_.record(state_.point, quality_of_point()); }

  /// Detects dependent equalities that disagree, and an objective that falls along a direction that
  /// no constraint involves.
  Outcome examine_dependencies(double tolerance) {
    clear_point();
    if (!state_.kkt.find_rays(data(), state_.point)) return Outcome::failed;
    history_.restart(tolerance);
    return examine_point();
  }

  void clear_point() { state_.point.set_zero(data().c.size(), data().b.size(), data().h.size()); }

  void start_cold() {
    clear_point();
    start_inside(1, 1);
  }

  /// Moves an earlier iterate off the boundary, by a share of its own size. The more the data has
  /// changed since, the more room the next steps need.
  bool start_warm(const Iterate<Scalar>& warm_start) {
    Iterate<Scalar>& point = state_.point;
    Residuals<Scalar>& r = state_.residuals;
    clear_point();
    point.advance(1 / warm_start.tau, warm_start);
    data().evaluate(point, r);
    const Scalar terms = std::max({max_norm(r.g_z), max_norm(r.p_x), max_norm(data().c)});
    const Scalar change =
        std::max({terms > 0 ? max_norm(r.x) / terms : 0, max_norm(r.y), max_norm(r.z)});
    const Scalar share = conic_tolerance::warm_margin *
                         std::clamp<Scalar>(change, conic_tolerance::warm_start_error, 1);
    Vector<Scalar> mean = Vector<Scalar>::Zero(point.s.size());
    state_.cone.add_identity(1 / Scalar(std::max<Index>(state_.cone.degree(), 1)), mean);
    return start_inside(share * dot(mean, point.s), share * dot(mean, point.z));
  }

  /// Adds multiples of e to s and z, and centres τ = 1 and κ.
  bool start_inside(Scalar primal, Scalar dual) {
    Iterate<Scalar>& point = state_.point;
    state_.cone.add_identity(primal, point.s);
    state_.cone.add_identity(dual, point.z);
    point.tau = 1;
    point.kappa = (dot(point.s, point.z) + (primal * dual)) / Scalar(state_.cone.degree() + 1);
    return state_.cone.update_scaling(point.s, point.z) && point.kappa > 0;
  }

  IterationState<Scalar> state_;
  NewtonSystem<Scalar> newton_;
  History<Scalar> history_;
  Iterate<Scalar> previous_;
  Floors<Scalar> floors_;
  Goal<Scalar> goal_;
  bool is_homogeneous_ = false;
};

}  // namespace recone::detail::conic
