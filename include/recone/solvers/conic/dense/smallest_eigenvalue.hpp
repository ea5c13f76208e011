// A cheap estimate of the smallest eigenvalue of a symmetric matrix, for step lengths.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// A few Lanczos steps give a tridiagonal matrix T, and Laguerre's method finds its smallest
/// eigenvalue. Up to order `most_steps` that is the matrix's own; beyond, it may be a little high.
template <Floating Scalar>
class SmallestEigenvalue {
 public:
  explicit SmallestEigenvalue(Index order)
      : order_(order),
        start_(Vector<Scalar>::Zero(padded(order))),
        previous_(start_),
        current_(start_),
        image_(start_) {
    // No pattern in a problem is orthogonal to this vector.
    for (Index i = 0; i < order; ++i) start_[i] = std::sin(Scalar((i + 1) * (i + 2)));
    start_ /= std::sqrt(dot(start_, start_));
  }

  /// The smaller of `ceiling` and the smallest eigenvalue of a padded matrix.
  Scalar operator()(const Matrix<Scalar>& matrix, Scalar ceiling) {
    // λ ≥ mean − deviation·√(k − 1), with equality up to order 2.
    const auto k = Scalar(order_);
    const Scalar mean = matrix.trace() / k;
    const Scalar square = dot(matrix.data(), matrix.data(), matrix.size());
    const Scalar floor = mean - std::sqrt(std::max<Scalar>(square / k - mean * mean, 0) * (k - 1));
    if (order_ <= 2 || floor >= ceiling) return std::min(floor, ceiling);
    tridiagonalize(matrix, std::sqrt(square));
    return laguerre_step(ceiling) >= 0 ? ceiling : rise_to_root(floor);
  }

 private:
  static constexpr Index most_steps = 16;

  void tridiagonalize(const Matrix<Scalar>& matrix, Scalar norm) {
    current_ = start_;
    previous_.setZero();
    Scalar length = 0;
    for (steps_ = 0; steps_ < std::min(order_, most_steps);) {
      combine_columns(matrix, 0, current_, 0, order_, image_);
      previous_ = image_ - length * previous_;
      diagonal_[steps_] = dot(previous_, current_);
      coupling_[steps_] = length * length;
      add_multiple(-diagonal_[steps_++], current_, previous_);
      length = std::sqrt(dot(previous_, previous_));
      if (length <= conic_tolerance::lanczos_breakdown * norm) return;
      previous_ *= 1 / length;
      previous_.swap(current_);
    }
  }

  /// Below the spectrum of T, a step that approaches it without passing it. Negative elsewhere.
  [[nodiscard]] Scalar laguerre_step(Scalar x) const {
    // det(T − x) is the product of the pivots p; slope = p′/p and bend = p″/p.
    Scalar inverse = 0, slope = 0, bend = 0, first = 0, second = 0;
    for (Index i = 0; i < steps_; ++i) {
      const Scalar carried = coupling_[i] * inverse;
      const Scalar pivot = diagonal_[i] - x - carried;
      if (!(pivot > 0)) return -1;
      inverse = 1 / pivot;
      bend = carried * (bend - 2 * slope * slope) * inverse;
      slope = (carried * slope - 1) * inverse;
      first -= slope;                  // Σ 1/(λ − x)
      second += slope * slope - bend;  // Σ 1/(λ − x)²
    }
    const auto n = Scalar(steps_);
    return n / (first + std::sqrt(std::max<Scalar>((n - 1) * (n * second - first * first), 0)));
  }

  [[nodiscard]] Scalar rise_to_root(Scalar x) const {
    for (Index round = 0; round < most_steps; ++round) {
      const Scalar step = laguerre_step(x);
      if (step < 0) break;
      x += step;
      if (step <= conic_tolerance::step_eigenvalue * std::abs(x)) break;
    }
    return x;
  }

  Index order_;
  Index steps_ = 0;
  Vector<Scalar> start_, previous_, current_, image_;
  std::array<Scalar, most_steps> diagonal_{};
  std::array<Scalar, most_steps> coupling_{};  ///< The squares of the subdiagonal.
};

}  // namespace recone::detail::conic
