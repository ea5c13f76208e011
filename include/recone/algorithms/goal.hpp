// How close a frontier has to come to the upper image.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/algorithms/support.hpp"

namespace recone::detail {

inline double default_share(Index objectives) {
  return objectives <= 4 ? frontier_tolerance::default_share
                         : frontier_tolerance::default_share_beyond_four;
}

/// The user's ε, or else a tolerance for each objective. With neither, the frontier is exact.
///
/// ε allows an error of ε · cᵀw in the weighted sum for w, and the tolerances allow Σ |wᵢ| tᵢ. Only
/// the latter is the same in all units.
template <Number Scalar>
struct Goal {
  double epsilon = 0;
  Vector<double> tolerances{};
  /// A point in the bend of the frontier, if there are tolerances.
  Vector<Scalar> bend{};

  [[nodiscard]] bool is_exact() const { return epsilon == 0 && tolerances.size() == 0; }

  /// For a weight with cᵀw = 1.
  [[nodiscard]] double at(const Vector<Scalar>& w) const {
    double sum = epsilon;
    for (Index i = 0; i < tolerances.size(); ++i) sum += std::abs(to_double(w[i])) * tolerances[i];
    return sum;
  }
};

}  // namespace recone::detail
