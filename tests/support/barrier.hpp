// A reference for the weighted sums of small QVPs, which shares no code with the library's solvers.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "support/catch.hpp"
#include "support/random_qvp.hpp"

namespace recone::testing::barrier {

using Real = long double;
using Reals = std::vector<Real>;

/// xᵀQx + cᵀx + r
struct Quadratic {
  std::vector<Reals> Q;
  Reals c;
  Real r;

  Quadratic(std::size_t n, Real constant) : Q(n, Reals(n)), c(n), r(constant) {}

  void add(Real factor, const Matrix<double>& form, const Vector<double>& slope) {
    for (Index i = 0; i < slope.size(); ++i) {
      c[i] += factor * slope[i];
      for (Index j = 0; j < form.cols(); ++j) Q[i][j] += factor * form(i, j);
    }
  }

  /// The value at x. Also sets the gradient.
  Real operator()(const Reals& x, Reals& gradient) const {
    Real value = r;
    for (std::size_t i = 0; i < x.size(); ++i) {
      Real product = 0;
      for (std::size_t j = 0; j < x.size(); ++j) product += Q[i][j] * x[j];
      gradient[i] = (2 * product) + c[i];
      value += (product + c[i]) * x[i];
    }
    return value;
  }
};

/// Solves Hs = g for a positive definite H by Gaussian elimination.
inline Reals solved(std::vector<Reals> H, Reals g) {
  const std::size_t n = g.size();
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n; ++i) {
      const Real factor = H[i][k] / H[k][k];
      for (std::size_t j = k; j < n; ++j) H[i][j] -= factor * H[k][j];
      g[i] -= factor * g[k];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    for (std::size_t j = k + 1; j < n; ++j) g[k] -= H[k][j] * g[j];
    g[k] /= H[k][k];
  }
  return g;
}

/// A damped Newton step for t·f − Σ log(−gⱼ) + ρ‖x‖²/2. That function is self-concordant, so the
/// step stays feasible. The last term gives it a minimizer along directions in which f is flat.
/// Returns the Newton decrement.
inline Real step(const Quadratic& f, const std::vector<Quadratic>& constraints, Real t, Reals& x) {
  constexpr Real rho = 1e-2;
  constexpr Real rounding = 1e-17;
  const std::size_t n = x.size();
  Reals g(n);
  Reals gradient(n);
  std::vector<Reals> H(n, Reals(n));
  const auto add = [&](const Quadratic& term, Real weight, Real curvature) {
    for (std::size_t i = 0; i < n; ++i) {
      g[i] += weight * gradient[i];
      for (std::size_t j = 0; j < n; ++j) {
        H[i][j] += (2 * weight * term.Q[i][j]) + (curvature * gradient[i] * gradient[j]);
      }
    }
  };
  f(x, gradient);
  add(f, t, 0);
  for (const Quadratic& constraint : constraints) {
    const Real slack = -constraint(x, gradient);
    add(constraint, 1 / slack, 1 / (slack * slack));
  }
  for (std::size_t i = 0; i < n; ++i) {
    g[i] += rho * x[i];
    H[i][i] += rho + (rounding * H[i][i]);
  }
  const Reals s = solved(H, g);
  Real square = 0;
  for (std::size_t i = 0; i < n; ++i) square += g[i] * s[i];
  const Real decrement = std::sqrt(square);
  for (std::size_t i = 0; i < n; ++i) x[i] -= s[i] / (1 + decrement);
  return decrement;
}

/// inf wᵀf by the logarithmic barrier method, from the origin, which must be strictly feasible.
/// The answer is the value at a feasible point. The test fails if the method does not converge.
inline double infimum(const DenseQvp& data, const Vector<double>& w) {
  constexpr int most_steps = 20'000;
  const std::size_t n = data.d.rows();
  Quadratic f(n, 0);
  for (Index i = 0; i < w.size(); ++i) f.add(w[i], data.P[i], data.d.col(i));
  std::vector<Quadratic> constraints;
  for (Index i = 0; i < data.b.size(); ++i) {
    constraints.emplace_back(n, -data.b[i]).add(1, {}, data.A.row(i).transpose());
  }
  for (Index j = 0; j < data.r.size(); ++j) {
    constraints.emplace_back(n, data.r[j]).add(1, data.Q[j], data.c.col(j));
  }
  Reals x(n);
  int steps = 0;
  for (int power = -8; power <= 26; ++power) {
    while (steps < most_steps && step(f, constraints, std::ldexp(Real(1), power), x) > 0.25)
      ++steps;
  }
  REQUIRE(steps < most_steps);
  Reals gradient(n);
  for (const Quadratic& constraint : constraints) REQUIRE(constraint(x, gradient) < 0);
  return static_cast<double>(f(x, gradient));
}

}  // namespace recone::testing::barrier
