// What a run remembers of its iterates: the best one, one to restart from, and its progress.
#pragma once

#include <algorithm>

#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/assessment.hpp"
#include "recone/solvers/conic/embedding.hpp"

namespace recone::detail::conic {

template <Floating Scalar>
class History {
 public:
  using Quality = Assessment<Scalar>;

  void restart(double tolerance) {
    tolerance_ = tolerance;
    records_ = {};
    warm_start_.tau = 0;
    iterations_ = -1;
    last_progress_ = 0;
  }

  /// Returns the answer that the point gives, or `Outcome::failed` for none.
  Outcome record(const Iterate<Scalar>& point, const Quality& quality) {
    const Outcome outcome = quality.outcome(tolerance_);
    if (++iterations_ == 0 || outcome != Outcome::failed || is_better(quality)) {
      best_ = point;
      best_quality_ = quality;
    }
    relapsed_ = best_quality_.error <= 10 * tolerance_ &&
                quality.error >
                    conic_tolerance::relapse * std::max<Scalar>(best_quality_.error, tolerance_);
    // Each step shrinks the dual residual of the embedding. Where x runs off to infinity, rounding
    // stops that while the error still seems to fall.
    const Scalar dual = quality.dual * point.tau;
    least_dual_ = iterations_ == 0 ? dual : std::min(least_dual_, dual);
    relapsed_ = relapsed_ ||
                (dual > 3 * least_dual_ && quality.dual > quality.primal &&
                 best_quality_.error < 10 * common_tolerance::accepted && point.tau < Scalar(0.01));
    if (warm_start_.tau == 0 && quality.error <= conic_tolerance::warm_start_error)
      warm_start_ = point;
    for (const auto measure : {&Quality::residual, &Quality::optimality, &Quality::infeasibility,
                               &Quality::unboundedness}) {
      if (!(quality.*measure < Scalar(0.9) * records_.*measure)) continue;
      records_.*measure = quality.*measure;
      last_progress_ = iterations_;
    }
    return outcome;
  }

  /// Whether no measure has fallen by a tenth for a while, or the error has risen again.
  [[nodiscard]] bool stalled() const {
    constexpr int most_iterations = 150;
    const int patience = acceptable() ? 2 : 6;
    return relapsed_ || iterations_ - last_progress_ >= patience || iterations_ >= most_iterations;
  }

  [[nodiscard]] bool acceptable() const { return best_quality_.error <= tolerance_; }
  [[nodiscard]] const Iterate<Scalar>& best() const { return best_; }
  [[nodiscard]] const Quality& best_quality() const { return best_quality_; }
  /// The first iterate that was nearly optimal. Its τ is 0 if there was none.
  [[nodiscard]] const Iterate<Scalar>& warm_start_iterate() const { return warm_start_; }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  /// If the tolerance is not reached, the drift counts too, since it widens the bound on the value.
  [[nodiscard]] bool is_better(const Quality& quality) const {
    if (acceptable() || quality.error <= tolerance_) return quality.error < best_quality_.error;
    return std::max(quality.error, quality.drift) <
           std::max(best_quality_.error, best_quality_.drift);
  }

  Iterate<Scalar> best_, warm_start_;
  Quality best_quality_, records_;
  Scalar least_dual_ = 0;
  double tolerance_ = 0;
  int iterations_ = 0, last_progress_ = 0;
  bool relapsed_ = false;
};

}  // namespace recone::detail::conic
