// Writing down, drawing and comparing cones and linear problems.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <limits>

#include "recone/geometry/cone.hpp"
#include "recone/problems/lvp.hpp"
#include "support/dice.hpp"

namespace recone::testing {

inline Vector<double> entries(std::initializer_list<double> values) {
  Vector<double> vector(values.size());
  std::copy(values.begin(), values.end(), vector.data());
  return vector;
}

/// One column for each inner list.
inline Matrix<double> vectors(std::initializer_list<std::initializer_list<double>> list) {
  return Matrix<double>(list).transpose();
}

inline bool same_points(const Matrix<double>& a, const Matrix<double>& b, double tolerance = 1e-9) {
  const auto within = [&](const Matrix<double>& some, const Matrix<double>& all) {
    return std::ranges::all_of(detail::columns_of(some), [&](const Vector<double>& y) {
      return std::ranges::any_of(detail::columns_of(all), [&](const Vector<double>& z) {
        return (y - z).norm() <= tolerance * (1 + y.norm());
      });
    });
  };
  return a.cols() == b.cols() && within(a, b) && within(b, a);
}

inline bool same_rays(const Matrix<double>& a, const Matrix<double>& b) {
  return same_points(a.colwise().normalized(), b.colwise().normalized());
}

inline bool includes(const Cone<double>& large, const Cone<double>& small) {
  const auto all = [&](const Matrix<double>& generators) {
    return std::ranges::all_of(detail::columns_of(generators),
                               [&](const Vector<double>& y) { return large.contains(y); });
  };
  return all(small.rays()) && all(small.lines()) && all(-small.lines());
}

/// Equal as sets, with descriptions of equal length.
inline bool same_cone(const Cone<double>& a, const Cone<double>& b) {
  return a.rays().cols() == b.rays().cols() && a.lines().cols() == b.lines().cols() &&
         a.normals().cols() == b.normals().cols() && a.dimension() == b.dimension() &&
         includes(a, b) && includes(b, a);
}

inline Matrix<double> side_by_side(const Matrix<double>& a, const Matrix<double>& b) {
  Matrix<double> both(a.rows(), a.cols() + b.cols());
  both.leftCols(a.cols()) = a;
  both.rightCols(b.cols()) = b;
  return both;
}

/// minimize Pᵀx subject to Ax ≤ b with respect to cone(Y). The origin is feasible.
struct DenseLvp {
  explicit DenseLvp(Dice& dice) {
    const int q = dice.between(1, 4);
    const int n = dice.between(1, 5);
    P = dice.matrix(n, q);
    A = dice.matrix(dice.between(0, 3 * n), n, 3);
    b = dice.vector(A.rows(), 4).cwiseAbs();
    Y = dice.one_in(2) ? Matrix<double>::Identity(q, q).eval() : dice.unimodular(q);
  }

  [[nodiscard]] LVP<double> problem() const {
    return {P, A, b, OrderingCone<double>::from_generators(Y)};
  }

  Matrix<double> P, A, Y;
  Vector<double> b;
};

/// Two to four objectives over a polytope around the origin with many generic faces.
inline LVP<double> round_lvp(Dice& dice, int objectives, int variables, int rows) {
  const Matrix<double> A = dice.matrix(rows, variables, 1000);
  LVP<double> problem(dice.matrix(variables, objectives, 1000), A, A.rowwise().norm());
  problem.set_bounds(Vector<double>::Constant(variables, -5),
                     Vector<double>::Constant(variables, 5));
  return problem;
}

inline LVP<double> example_6_1() {
  const Matrix<double> A{{-4, -1}, {-2, -1}, {-1, -1}, {-1, -2}, {-1, -4}};
  return {Matrix<double>::Identity(2, 2), A, entries({-5, -5, -4, -5, -5})};
}

inline LVP<double> example_6_2() {
  const Matrix<double> A{{-1, -1, -1}, {-4, -1, -1}, {-1, -4, -1}, {-1, -1, -4},
                         {-1, -1, 0},  {-1, 0, -1},  {0, -1, -1}};
  const Matrix<double> Y =
      vectors({{4, 2, 2}, {2, 4, 2}, {4, 0, 2}, {1, 0, 2}, {0, 1, 2}, {0, 4, 2}});
  return {Matrix<double>::Identity(3, 3), A, entries({-16, -16, -16, -16, -10, -10, -10}),
          OrderingCone<double>::from_generators(Y, entries({1, 1, 1}))};
}

}  // namespace recone::testing
