// The second-order, exponential and power cones: which vectors they hold, and by what margin.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <numbers>

#include "recone/core/scalar.hpp"

namespace recone {

/// The cone that some consecutive rows s of a conic constraint lie in.
struct ConeType {
  enum class Kind : std::uint8_t { second_order, exponential, power };

  /// s₀ ≥ ‖(s₁, …, sₖ₋₁)‖
  static ConeType second_order(Index k) { return {Kind::second_order, k}; }
  /// The closure of s₁ exp(s₀/s₁) ≤ s₂, s₁ > 0.
  static ConeType exponential() { return {Kind::exponential}; }
  /// s₀^α s₁^(1−α) ≥ |s₂| and s₀, s₁ ≥ 0, for 0 < α < 1.
  static ConeType power(double alpha) { return {Kind::power, 3, alpha}; }

  Kind kind = Kind::second_order;
  Index size = 3;
  double alpha = 0;
};

namespace detail {

/// A cone K, or its dual cone K*. Of a subspace L, the primal side is L ∩ K and the dual L⊥ ∩ K*.
enum class ConicSide : std::uint8_t { primal, dual };

constexpr ConicSide opposite(ConicSide side) {
  return side == ConicSide::primal ? ConicSide::dual : ConicSide::primal;
}

template <Floating Scalar>
using Triple = std::array<Scalar, 3>;

/// The dual of an exponential or power cone is a linear image of it. This takes a vector of the
/// given side to the cone itself.
template <Floating Scalar>
Triple<Scalar> as_primal(const ConeType& cone, ConicSide side, const Scalar* v) {
  if (side == ConicSide::primal) return {v[0], v[1], v[2]};
  if (cone.kind == ConeType::Kind::exponential) return {v[0] - v[1], -v[0], v[2]};
  return {v[0] / Scalar(cone.alpha), v[1] / Scalar(1 - cone.alpha), v[2]};
}

/// a^α b^(1−α), for a, b > 0.
template <Floating Scalar>
Scalar geometric_mean(Scalar a, Scalar b, double alpha) {
  return b * std::exp(Scalar(alpha) * std::log(a / b));
}

/// Whether v lies in the interior of an exponential or power cone, or of its dual.
template <Floating Scalar>
bool is_inside(const ConeType& cone, ConicSide side, const Scalar* v) {
  const auto [a, b, c] = as_primal(cone, side, v);
  if (cone.kind == ConeType::Kind::exponential) return b > 0 && c > 0 && a < b * std::log(c / b);
  return a > 0 && b > 0 && std::abs(c) < geometric_mean(a, b, cone.alpha);
}

/// The vector e of an exponential or power cone that is its own negative gradient of the barrier.
/// It lies deep inside both the cone and its dual, and eᵀe = 3.
template <Floating Scalar>
Triple<Scalar> centre_of(const ConeType& cone) {
  if (cone.kind == ConeType::Kind::exponential) {
    return {Scalar(-0.8278383990656786), Scalar(0.8051020015847954), Scalar(1.290927709856958)};
  }
  return {std::sqrt(Scalar(1 + cone.alpha)), std::sqrt(Scalar(2 - cone.alpha)), 0};
}

/// Bisects between a number for which `holds` is true and one for which it is not. Returns the last
/// one for which it was true.
template <Floating Scalar, std::predicate<Scalar> Holds>
Scalar bisect(Scalar good, Scalar bad, int steps, Holds holds) {
  for (int step = 0; step < steps; ++step) {
    const Scalar middle = (good + bad) / 2;
    (holds(middle) ? good : bad) = middle;
  }
  return good;
}

/// Whether s can be moved into the cone by changing each sᵢ by at most share · sizesᵢ.
template <Floating Scalar>
bool is_within_reach(const ConeType& cone, const Scalar* s, const Scalar* sizes, Scalar share) {
  const auto raised = [&](Index i) { return s[i] + (share * sizes[i]); };
  const auto lowered = [&](Index i) { return s[i] - (share * sizes[i]); };
  const auto shrunk = [&](Index i) { return std::max({Scalar(0), lowered(i), -raised(i)}); };
  if (cone.kind == ConeType::Kind::second_order) {
    Scalar squares = 0;
    for (Index i = 1; i < cone.size; ++i) squares += shrunk(i) * shrunk(i);
    return std::sqrt(squares) <= raised(0);
  }
  if (cone.kind == ConeType::Kind::power) {
    const Scalar least = std::min(raised(0), raised(1));
    return least >= 0 &&
           shrunk(2) <= (least > 0 ? geometric_mean(raised(0), raised(1), cone.alpha) : 0);
  }
  if (!(raised(1) >= 0 && raised(2) >= 0)) return false;
  // s₁ log(s₂/s₁) is greatest at s₁ = s₂/e.
  const Scalar best = std::clamp(raised(2) / std::numbers::e_v<Scalar>, shrunk(1), raised(1));
  return lowered(0) <= (best > 0 ? best * std::log(raised(2) / best) : 0);
}

/// The least share with which s `is_within_reach`, rounded up by at most 1%.
template <Floating Scalar>
Scalar cone_violation(const ConeType& cone, const Scalar* s, const Scalar* sizes) {
  constexpr Scalar widest = 64;  // binary digits, above and below 1
  const auto reaches = [&](Scalar bits) {
    return is_within_reach(cone, s, sizes, std::exp2(bits));
  };
  if (is_within_reach(cone, s, sizes, Scalar(0))) return 0;
  if (!reaches(widest)) return std::numeric_limits<Scalar>::infinity();
  return std::exp2(bisect(widest, -widest, 14, reaches));
}

}  // namespace detail
}  // namespace recone
