// Semidefinite problems whose answers are known, and ways to disguise them.
#pragma once

#include <cmath>
#include <initializer_list>
#include <random>
#include <utility>
#include <vector>

#include "recone/geometry/nearest_point.hpp"
#include "recone/problems/sdvp.hpp"

namespace spectrahedra {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Entries = std::vector<std::pair<Index, Index>>;

inline VectorXd vector(std::initializer_list<double> entries) {
  return VectorXd::Map(entries.begin(), std::ssize(entries));
}

inline MatrixXd gaussian(Index rows, Index columns, std::mt19937& random) {
  std::normal_distribution<double> normal;
  MatrixXd matrix(rows, columns);
  for (Index k = 0; k < matrix.size(); ++k) matrix(k) = normal(random);
  return matrix;
}

/// minimize Pᵀx subject to Σ xᵢF[i] + G ⪯ 0
struct Data {
  MatrixXd P{};
  std::vector<MatrixXd> F{};
  MatrixXd G{};

  [[nodiscard]] recone::SDVP<double> problem() const { return {P, F, G}; }

  /// −(Σ xᵢF[i] + G), which is positive semidefinite at a feasible x.
  [[nodiscard]] MatrixXd slack(const VectorXd& x) const {
    MatrixXd sum = -G;
    for (Index i = 0; i < x.size(); ++i) sum -= x[i] * F[i];
    return sum;
  }
};

/// The matrix of order k with variable i at `places[i]` and 1 at `ones` is positive semidefinite.
/// The objectives are the variables `chosen`.
inline Data pattern(Index k, const std::vector<Entries>& places, const Entries& ones,
                    const std::vector<Index>& chosen) {
  const auto matrix = [k](const Entries& entries) {
    MatrixXd result = MatrixXd::Zero(k, k);
    for (const auto& [i, j] : entries) result(i, j) = result(j, i) = -1;
    return result;
  };
  Data data{.P = MatrixXd::Zero(std::ssize(places), std::ssize(chosen)), .G = matrix(ones)};
  for (const Entries& entries : places) data.F.push_back(matrix(entries));
  for (Index j = 0; j < data.P.cols(); ++j) data.P(chosen[j], j) = 1;
  return data;
}

/// x₀ ≥ x₁², minimize (x₁, x₀)
inline Data parabola() { return pattern(2, {{{1, 1}}, {{0, 1}}}, {{0, 0}}, {1, 0}); }

/// x₀x₁ ≥ 1 and x ≥ 0, minimize x
inline Data hyperbola() { return pattern(2, {{{0, 0}}, {{1, 1}}}, {{0, 1}}, {0, 1}); }

/// Minimize x over a hyperboloid, whose W is the circular cone of `half_angle` around (1, …, 1).
inline Data hyperboloid(Index q, double half_angle) {
  const MatrixXd axis = MatrixXd::Ones(q, 1) / std::sqrt(static_cast<double>(q));
  const MatrixXd across =
      recone::detail::orthogonal_complement(axis, recone::detail::Checkpoint::never());
  Data data{.P = MatrixXd::Identity(q, q), .G = MatrixXd::Zero(q + 1, q + 1)};
  data.G(0, q) = data.G(q, 0) = -1;
  for (Index i = 0; i < q; ++i) {
    MatrixXd F = -axis(i) / std::tan(half_angle) * MatrixXd::Identity(q + 1, q + 1);
    for (Index j = 1; j < q; ++j) F(0, j) = F(j, 0) = across(i, j - 1);
    data.F.push_back(F);
  }
  return data;
}

/// A unit vector at `angle` from (1, …, 1), in a random direction.
inline VectorXd at_angle(Index q, double angle, std::mt19937& random) {
  const VectorXd axis = VectorXd::Ones(q).normalized();
  VectorXd side = gaussian(q, 1, random);
  side -= side.dot(axis) * axis;
  return std::cos(angle) * axis + std::sin(angle) * side.normalized();
}

/// The same image after a change of variables and a congruence, each with a condition number of up
/// to 10, and a shift of the variables that moves the image by `shift`.
struct Disguise {
  Disguise(const Data& plain, unsigned seed) : data(plain) {
    std::mt19937 random(seed);
    const auto mixing = [&](Index n) {
      MatrixXd matrix = recone::detail::orthogonalize(gaussian(n, n, random), 0,
                                                      recone::detail::Checkpoint::never())
                            .range;
      for (Index j = 0; j < n; ++j)
        matrix.col(j) *= std::uniform_real_distribution(0.3, 3.0)(random);
      return MatrixXd(matrix * recone::detail::orthogonalize(gaussian(n, n, random), 0,
                                                             recone::detail::Checkpoint::never())
                                   .range);
    };
    const MatrixXd T = mixing(plain.P.rows());
    const MatrixXd S = mixing(plain.G.rows());
    const VectorXd origin = gaussian(T.rows(), 1, random);
    const auto congruent = [&](const MatrixXd& M) {
      return MatrixXd(S.transpose() * MatrixXd(M * S));
    };
    for (Index j = 0; j < T.cols(); ++j) data.F[j] = congruent(-plain.slack(T.col(j)) - plain.G);
    data.G = congruent(-plain.slack(origin));
    data.P = T.transpose() * plain.P;
    shift = plain.P.transpose() * origin;
  }

  Data data;
  VectorXd shift;
};

inline double distance(const recone::Cone<double>& cone, const VectorXd& y) {
  return (recone::nearest_point(cone, y) - y).norm();
}

}  // namespace spectrahedra
