// Deciding the kinds of boundedness (Definition 3.1) from weighted sums.
#pragma once

#include <optional>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/scalarization.hpp"

namespace recone::detail {

/// Whether every column of `weights` lies in W.
template <Scalarization Scalarized, Number Scalar>
std::optional<bool> all_bounded(Scalarized& problem, const Matrix<Scalar>& weights) {
  if constexpr (requires { problem.all_bounded(weights); }) {
    return problem.all_bounded(weights);
  } else {
    std::optional<bool> all = true;
    for (const Vector<Scalar>& w : columns_of(weights)) {
      const std::optional<bool> bounded = problem.is_bounded(w);
      if (bounded == false) return false;
      if (!bounded) all.reset();
    }
    return all;
  }
}

template <class Scalarized>
concept ClassifiesItself =
    requires(Scalarized problem, const ConeProjection<typename Scalarized::Scalar>& weights) {
      { problem.boundedness(weights) } -> std::same_as<Boundedness>;
    };

/// A problem is bounded when every extreme ray of C⁺ lies in W.
template <Scalarization Scalarized, Order<typename Scalarized::Scalar> Ordering>
std::optional<bool> bounded_on_dual_rays(Scalarized& problem, const Ordering& order) {
  if constexpr (!ClassifiesItself<Scalarized> && requires { order.cone(); }) {
    return all_bounded(problem, order.cone().normals());
  } else {
    return std::nullopt;
  }
}

/// With a polyhedral cl W ≠ {0}, a problem is self-bounded when every generator of cl W lies in W.
template <Scalarization Scalarized, Number Scalar>
Boundedness classify(Scalarized& problem, const ConeProjection<Scalar>& weights,
                     std::optional<bool> bounded) {
  if (bounded == true) return {true, true};
  if (weights.status != Status::solved) return {bounded, std::nullopt};
  if constexpr (ClassifiesItself<Scalarized>) {
    return problem.boundedness(weights);
  } else {
    if (weights.outer.dimension() == 0) return {false, false};
    if (!weights.exact) return {bounded, std::nullopt};
    if constexpr (requires { requires Scalarized::closed_weights; }) {
      return {bounded, true};
    } else {
      return {bounded, all_bounded(problem, weights.inner.rays())};
    }
  }
}

}  // namespace recone::detail
