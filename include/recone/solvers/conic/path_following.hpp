// Mehrotra's predictor–corrector method on the homogeneous self-dual embedding.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/assessment.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/conic/newton/newton_system.hpp"

namespace recone::detail {

/// Works on an equilibrated program.
template <Floating Scalar>
class PathFollowing {
 public:
  PathFollowing(const ConicProgram<Scalar>& program, bool sparse)
      : state_{Embedding<Scalar>(program), ProductCone<Scalar>(program.cones),
               KktSolver<Scalar>(program, sparse)} {}

  /// Where the caller puts c, h and b.
  [[nodiscard]] Embedding<Scalar>& data() { return state_.embedding; }
  [[nodiscard]] const Iterate<Scalar>& answer() const { return best_; }
  [[nodiscard]] const Assessment<Scalar>& quality() const { return best_quality_; }
  [[nodiscard]] int iterations() const { return iterations_; }

  Outcome run(const ConicSettings& settings) {
    iterations_ = 0;
    least_size_ = std::min(smallest_entry(data().h), smallest_entry(data().b));
    if (const Outcome outcome = examine_dependencies(settings.tolerance);
        outcome != Outcome::failed)
      return outcome;
    start();
    for (; iterations_ < most_iterations; ++iterations_) {
      const Outcome outcome = examine_point(settings.tolerance);
      if (settings.interrupted && settings.interrupted()) return Outcome::stopped;
      if (outcome != Outcome::failed) return outcome;
      if (stalled() || !find_direction(settings.tolerance) || !take_step()) break;
    }
    return best_quality_.error() <= settings.tolerance ? Outcome::optimal : Outcome::failed;
  }

 private:
  static constexpr int most_iterations = 150;
  static constexpr int patience = 8;

  void clear_point() { state_.point.set_zero(data().c.size(), data().b.size(), data().h.size()); }

  /// Dependent equalities that disagree, or an objective that falls where no constraint looks.
  Outcome examine_dependencies(double tolerance) {
    clear_point();
    state_.point.y = state_.kkt.contradiction(data().b);
    state_.point.x = state_.kkt.free_descent(data().c);
    return examine_point(tolerance);
  }

  void start() {
    clear_point();
    Iterate<Scalar>& point = state_.point;
    state_.cone.add_identity(1, point.s);
    state_.cone.add_identity(1, point.z);
    point.tau = point.kappa = 1;
    static_cast<void>(state_.cone.update_scaling(point.s, point.z));
    state_.kkt.relax();
    best_ = point;
    best_quality_ = records_ = {};
    last_progress_ = 0;
  }

  Outcome examine_point(double tolerance) {
    data().evaluate(state_.point, state_.residuals);
    const Assessment<Scalar> quality = assess(data(), state_.point, state_.residuals, least_size_);
    const Outcome outcome = quality.outcome(tolerance);
    if (outcome != Outcome::failed || quality.error() < best_quality_.error()) {
      best_ = state_.point;
      best_quality_ = quality;
    }
    for (const auto measure : {&Assessment<Scalar>::optimality, &Assessment<Scalar>::infeasibility,
                               &Assessment<Scalar>::unboundedness}) {
      if (!(quality.*measure < Scalar(0.9) * records_.*measure)) continue;
      records_.*measure = quality.*measure;
      last_progress_ = iterations_;
    }
    return outcome;
  }

  [[nodiscard]] bool stalled() const { return iterations_ - last_progress_ > patience; }

  bool find_direction(double tolerance) {
    const Scalar floor = Scalar(tolerance) * state_.point.tau;
    do {
      if (!newton_.factor(state_)) return false;
      newton_.predict(state_);
      const Scalar shortfall = 1 - newton_.distance_to_boundary(state_, 1);
      newton_.correct(state_, std::pow(shortfall, 3));
    } while (!newton_.refine(state_, floor) && state_.kkt.sharpen());
    return true;
  }

  bool take_step() {
    const Scalar distance = newton_.distance_to_boundary(state_, 2);
    const Scalar lo = .9, hi = .99;
    Scalar length =
        std::min<Scalar>(1, (lo + (hi - lo) * std::min<Scalar>(distance, 1)) * distance);
    // The distance is an estimate, and rounding blurs the boundary: step back if need be.
    for (previous_ = state_.point; length >= conic_tolerance::shortest_step;
         length *= Scalar(0.7)) {
      Iterate<Scalar>& point = state_.point;
      point.advance(length, newton_.step());
      if (state_.cone.update_scaling(point.s, point.z)) return true;
      point = previous_;
    }
    return false;
  }

  IterationState<Scalar> state_;
  NewtonSystem<Scalar> newton_;
  Iterate<Scalar> previous_, best_;
  Assessment<Scalar> best_quality_, records_;
  Scalar least_size_ = 1;
  int iterations_ = 0, last_progress_ = 0;
};

}  // namespace recone::detail
