// How a Euclidean bound on a distance carries over to the ℓp norm.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// The least κ with ‖y‖_p ≤ κ‖y‖₂ on R^q.
inline double norm_ratio(double p, Index q) {
  return std::pow(static_cast<double>(q), std::max(0.0, (1 / p) - 0.5));
}

/// Let two cones in R^q be d apart in ℓ2, and hence their duals too (Proposition 4.4). In ℓp and in
/// its dual norm, the distance d^W of Remark 4.6 is then at most κd with κ = q^|1/p − 1/2|, and
/// that of Definition 3.2 is at most 2κd / (1 + κd) (Remarks 4.5 and 4.8).
class ConeNorm {
 public:
  ConeNorm(double p, Index q)
      : euclidean_(p == 2), kappa_(std::pow(static_cast<double>(q), std::abs((1 / p) - 0.5))) {}

  /// The δ in ℓp that the Euclidean distance `d` guarantees. No two cones are more than 1 apart.
  [[nodiscard]] double from_euclidean(double d) const {
    const double stretched = std::min(kappa_ * d, 1.0);
    return euclidean_ ? stretched : 2 * stretched / (1 + stretched);
  }

  /// The Euclidean distance that guarantees `delta` in ℓp.
  [[nodiscard]] double to_euclidean(double delta) const {
    return euclidean_ ? delta : delta / (2 - delta) / kappa_;
  }

 private:
  bool euclidean_;
  double kappa_;
};

}  // namespace recone::detail
