// The answer to one weighted sum: minimize wᵀf(x) over the feasible set.
#pragma once

#include <optional>

#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"

namespace recone {

template <Number Scalar>
struct WeightedSum {
  Outcome outcome = Outcome::failed;
  /// If `optimal`: a feasible point that minimizes wᵀf, or nearly so, and f(x).
  Vector<Scalar> x{}, value{};
  /// If `optimal`: a proved lower bound on inf wᵀf. Left unset, x counts as an exact minimizer.
  std::optional<Scalar> lower_bound{};
};

}  // namespace recone
