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
    if (++iterations_ == 0 || outcome != Outcome::failed || quality.error < best_quality_.error) {
      best_ = point;
      best_quality_ = quality;
    }
    relapsed_ = best_quality_.error <= 10 * tolerance_ &&
                quality.error >
                    conic_tolerance::relapse * std::max<Scalar>(best_quality_.error, tolerance_);
    if (warm_start_.tau == 0 && quality.error <= conic_tolerance::warm_start_error) warm_start_ = point;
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
  Iterate<Scalar> best_, warm_start_;
  Quality best_quality_, records_;
  double tolerance_ = 0;
  int iterations_ = 0, last_progress_ = 0;
  bool relapsed_ = false;
};

}  // namespace recone::detail::conic
