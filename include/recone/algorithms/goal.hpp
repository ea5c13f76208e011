// How close a frontier has to come to the upper image.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/algorithms/support.hpp"

namespace recone::detail {

/// The default error, as a share of each range. A tail costs about as many points as one more
/// objective.
inline double default_share(Index objectives, bool has_tail) {
  return objectives + int{has_tail} <= 4 ? frontier_tolerance::default_share
                                         : frontier_tolerance::default_share_beyond_four;
}

/// The user's ε, or else a tolerance for each objective. With neither, the frontier is exact.
///
/// ε allows an error of ε · cᵀw in the weighted sum for w, and the tolerances allow wᵀ`shift`. Only
/// the latter is the same in all units.
template <Number Scalar>
struct Goal {
  double epsilon = 0;
  Vector<double> tolerances{};
  Vector<double> shift{};  ///< From `shift_within` the tolerances.
  /// A point in the bend of a frontier that runs off to infinity.
  Vector<Scalar> bend{};

  [[nodiscard]] bool is_exact() const { return epsilon == 0 && tolerances.size() == 0; }

  /// For a weight with cᵀw = 1.
  [[nodiscard]] double at(const Vector<Scalar>& w) const {
    double sum = 0;
    for (Index i = 0; i < shift.size(); ++i) sum += to_double(w[i]) * shift[i];
    return epsilon + std::abs(sum);
  }

  /// The factor by which the allowed error grows at a facet that lies `depth` tolerances below the
  /// bend. Without it, an infinite tail would need ever more points and digits. The growth starts
  /// ten ranges from the bend with two objectives, and one range from it with more.
  [[nodiscard]] double growth(double depth) const {
    const double ranges = depth * default_share(bend.size(), true);
    const bool is_curve = bend.size() <= 2;
    const double most = is_curve ? ranges : depth * frontier_tolerance::tail_share;
    return std::max(1.0, std::min(most, ranges * ranges / (is_curve ? 100 : 1)));
  }
};

}  // namespace recone::detail
