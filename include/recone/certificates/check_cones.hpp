// The checks of a result against itself: its cones, δ and its kinds of boundedness.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "recone/certificates/claims.hpp"
#include "recone/certificates/cone_gap.hpp"
#include "recone/certificates/verification.hpp"
#include "recone/geometry/norms.hpp"

namespace recone::detail::evidence {

template <Floating Real, Number Scalar>
class ConeCheck {
 public:
  ConeCheck(const Program<Real>& program, const Claims<Real>& claims,
            const ConeResult<Scalar>& result, Verification& report)
      : program_(program),
        claims_(claims),
        result_(result),
        report_(report),
        q_(program.objective_count()),
        outer_weights_(generators(result.weights.outer, program.scales.units)),
        outer_directions_(generators(result.recession_cone.outer, image_factors(program))) {}

  /// With the evidence for the inner cones, this gives inner ⊆ true ⊆ outer for both.
  void check_cones() {
    check_duality(claims_.weights, outer_directions_);
    if (result_.exact) {
      record(report_, "the inner and outer cones are equal",
             std::max(mismatch(claims_.weights, outer_weights_, q_),
                      mismatch(claims_.directions, outer_directions_, q_)));
      return;
    }
    check_duality(outer_weights_, claims_.directions);
    if (!report_.accepted || result_.delta >= 1) return;
    const Real allowed = ConeNorm(result_.norm, q_).to_euclidean(result_.delta);
    const Real gap =
        cone_gap<Real>(claims_.directions, generators(result_.weights.inner, filled<Real>(q_, 1)),
                       program_.scales.units, allowed + verify_tolerance::shift);
    record(report_, "the inner and outer cones are within delta", gap - allowed);
  }

  /// `all_inside` tells whether the inner weights were shown to lie in W itself.
  void check_boundedness(bool all_inside) {
    std::optional<bool> bounded;
    std::optional<bool> self_bounded;
    if (outer_weights_.empty()) {
      self_bounded = false;
    } else if ((result_.exact && all_inside) || (is_homogeneous() && !claims_.weights.empty())) {
      self_bounded = true;
    }
    Real beyond_order = 0;
    for (const Vector<Real>& y : claims_.directions) {
      beyond_order = std::max(beyond_order, program_.outside_order(normalized(y)));
    }
    const double slack =
        result_.bounded == true ? common_tolerance::accepted : common_tolerance::noise;
    if (beyond_order > slack) {
      bounded = false;
    } else if (self_bounded == true && result_.exact && !program_.is_round) {
      bounded = true;
    }
    compare("bounded", result_.bounded, bounded);
    compare("self_bounded", result_.self_bounded, self_bounded);
  }

 private:
  void check_duality(const VectorList<Real>& weights, const VectorList<Real>& directions) {
    const bool from_weights = weights.size() < directions.size();
    record(report_, "the weights and the recession cones are dual",
           dual_pair(from_weights ? weights : directions, from_weights ? directions : weights, q_,
                     result_.exact));
  }

  /// Then the upper image is a cone, and so equal to its recession cone.
  [[nodiscard]] bool is_homogeneous() const {
    const auto ends_at_zero = [](const Interval<Real>& interval) {
      return interval.lower.value_or(0) == 0 && interval.upper.value_or(0) == 0;
    };
    return program_.P.empty() && std::ranges::all_of(program_.rows, ends_at_zero) &&
           std::ranges::all_of(program_.bounds, ends_at_zero) &&
           std::ranges::all_of(program_.lmis,
                               [](const auto& lmi) { return lmi.G.nonZeros() == 0; });
  }

  void compare(const std::string& name, std::optional<bool> claimed, std::optional<bool> proved) {
    if (!claimed) return;
    const std::string claim = name + (*claimed ? " is true" : " is false");
    if (!proved) report_.unchecked.push_back(claim);
    if (proved && proved != claimed) reject(report_, "the evidence contradicts that " + claim);
  }

  const Program<Real>& program_;
  const Claims<Real>& claims_;
  const ConeResult<Scalar>& result_;
  Verification& report_;
  Index q_;
  VectorList<Real> outer_weights_, outer_directions_;
};

}  // namespace recone::detail::evidence
