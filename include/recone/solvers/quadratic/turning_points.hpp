// Where the active set changes along a Newton step.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kkt_residuals.hpp"

namespace recone::detail {

/// At this share of the step, the constraint has to be held at `side`, or let go.
template <Floating Scalar>
struct TurningPoint {
  Scalar length;
  Index constraint;
  Side side;
};

/// A point with its values and gradients.
template <Floating Scalar>
struct EvaluatedPoint {
  KktPoint<Scalar> point{};
  KktResiduals<Scalar> at{};
};

/// The share t of the step at which constraint i has used up its `room`. The whole step exceeds
/// that by `excess`. A quadratic constraint rises by rate · t + bend · t².
template <Floating Scalar>
Scalar share_to_end(const QcqpData<Scalar>& data, const EvaluatedPoint<Scalar>& from,
                    const Vector<Scalar>& target, Index i, Scalar room, Scalar excess) {
  const Index k = i - data.set().first_quadratic();
  if (k < 0 || from.at.values[i] >= 0) return room / (room + excess);
  Scalar rate = 0;
  for (Index at = 0; const int j : data.supports[k]) {
    rate += from.at.normals[k][at++] * (target[j] - from.point.x[j]);
  }
  const Scalar bend = std::max<Scalar>(room + excess - rate, 0);
  const Scalar root = std::sqrt((rate * rate) + (4 * bend * room));
  return rate > 0 ? 2 * room / (rate + root) : (root - rate) / (2 * bend);
}

/// The constraints that become violated between two points, and the multipliers that change their
/// sign, nearest first. Whatever stays within the share `blur` of the step is left out.
template <Floating Scalar>
std::vector<TurningPoint<Scalar>> turning_points(const QcqpData<Scalar>& data,
                                                 const EvaluatedPoint<Scalar>& from,
                                                 const EvaluatedPoint<Scalar>& to, Scalar blur) {
  using common_tolerance::converged;
  const KktPoint<Scalar>& point = from.point;
  const Scalar primal_blur = blur * largest_of(to.point.x - point.x);
  const Scalar dual_blur = blur * largest_of(to.point.y - point.y);
  std::vector<TurningPoint<Scalar>> turns;
  for (Index i = 0; i < point.y.size(); ++i) {
    if (point.sides[i] == Side::none) {
      const Scalar value = to.at.values[i];
      const Side side = value > data.upper[i] ? Side::upper : Side::lower;
      const Scalar excess = sign_of(side) * (value - data.end(i, side));
      if (excess <= primal_blur + (converged * to.at.sizes[i])) continue;
      const Scalar room = std::max<Scalar>(data.room(i, side, from.at.values[i]), 0);
      turns.push_back({share_to_end(data, from, to.point.x, i, room, excess), i, side});
    } else if (!data.is_equation(i)) {
      const Scalar excess = -sign_of(point.sides[i]) * to.point.y[i];
      const Scalar size = i < point.x.size() ? to.at.gradient_sizes[i] : to.at.dual_floor;
      if (excess <= dual_blur + (converged * size)) continue;
      const Scalar room = std::max<Scalar>(sign_of(point.sides[i]) * point.y[i], 0);
      turns.push_back({room / (room + excess), i, Side::none});
    }
  }
  std::ranges::sort(turns, {}, [](const TurningPoint<Scalar>& turn) {
    return std::pair(turn.length, turn.constraint);
  });
  return turns;
}

}  // namespace recone::detail
