// Small seeded problems with integer data, which both double and exact arithmetic hold exactly.
#pragma once

#include <utility>
#include <vector>

#include "recone/problems/qvp.hpp"
#include "support/dice.hpp"

namespace recone::testing {

/// A QVP as dense matrices. Its order has the columns of `dual_generators` as the rays of C⁺.
struct DenseQvp {
  std::vector<Matrix<double>> P, Q;
  Matrix<double> d, c, A, dual_generators;  // one column of d and c for each function
  Vector<double> r, b;

  /// The problem in the variables y of x = Ty.
  [[nodiscard]] DenseQvp substituted(const Matrix<double>& T) const {
    DenseQvp other = *this;
    for (auto* forms : {&other.P, &other.Q}) {
      for (Matrix<double>& M : *forms)
        M = T.transpose().lazyProduct(M.lazyProduct(T).eval()).eval();
    }
    other.d = T.transpose().lazyProduct(d);
    other.c = T.transpose().lazyProduct(c);
    other.A = A.lazyProduct(T);
    return other;
  }

  [[nodiscard]] QVP<double> problem(Sense sense = Sense::minimize) const {
    const double sign = sense == Sense::minimize ? 1 : -1;
    QVP<double>::Objectives objectives;
    for (Index i = 0; i < d.cols(); ++i) objectives.emplace_back(sign * P[i], sign * d.col(i));
    QVP<double> result(std::move(objectives),
                       OrderingCone<double>::from_dual_generators(dual_generators));
    for (Index j = 0; j < c.cols(); ++j) result.add_quadratic_constraint(Q[j], c.col(j), r[j]);
    result.add_inequalities(A, b);
    result.set_sense(sense);
    return result;
  }
};

/// The origin is strictly feasible. Under a skewed order, single objectives are indefinite.
inline DenseQvp random_qvp(Dice& dice) {
  const Index n = dice.between(1, 6);
  const Index q = dice.between(1, 4);
  const Index m = dice.between(0, 4);
  const Index p = dice.between(0, 2);
  DenseQvp data{{},
                {},
                dice.matrix(n, q),
                dice.matrix(n, p),
                dice.matrix(m, n),
                Matrix<double>::Identity(q, q),
                Vector<double>(p),
                Vector<double>(m)};
  for (Index i = 0; i < q; ++i) data.P.push_back(dice.gram(n));
  for (Index j = 0; j < p; ++j) data.Q.push_back(dice.gram(n));
  for (double& r : data.r) r = -dice.between(1, 4);
  for (double& b : data.b) b = dice.between(1, 4);

  // fᵢ += k·fⱼ, while the weights that give the convex functions follow.
  for (int step = dice.one_in(2) && q > 1 ? 3 : 0; step > 0; --step) {
    const int last = static_cast<int>(q) - 1;
    const int i = dice.between(0, last);
    const Index j = (i + dice.between(1, last)) % q;
    const int k = dice.between(-2, 2);
    data.P[i] += k * data.P[j];
    data.d.col(i) += k * data.d.col(j);
    data.dual_generators.row(j) -= k * data.dual_generators.row(i);
  }
  return data;
}

}  // namespace recone::testing
