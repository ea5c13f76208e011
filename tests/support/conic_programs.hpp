// Random conic programs whose answers are known by construction, and plain checks of answers.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/svec.hpp"

namespace conic_testing {

using recone::ConeShape;
using recone::Index;
using recone::detail::smat;
using recone::detail::svec;
using recone::detail::svec_size;
using Vec = recone::Vector<double>;
using Mat = recone::Matrix<double>;

struct Instance {
  ConeShape cones{};
  Mat G{}, A{};
  Vec c{}, h{}, b{};
  double optimum = 0;

  [[nodiscard]] recone::ConicProgram<double> program() const {
    return {recone::detail::to_sparse<double>(G), recone::detail::to_sparse<double>(A), cones};
  }
};

/// The smallest eigenvalue of v over all blocks: nonnegative exactly when v ∈ K.
inline double depth(const ConeShape& cones, const Vec& v) {
  double least = std::numeric_limits<double>::infinity();
  Index at = 0;
  for (; at < cones.nonnegative; ++at) least = std::min(least, v[at]);
  for (const Index k : cones.second_order) {
    least = std::min(least, v[at] - v.segment(at + 1, k - 1).norm());
    at += k;
  }
  for (const Index k : cones.semidefinite) {
    const Mat block = smat(v.segment(at, svec_size(k)), k);
    least = std::min(least, Eigen::SelfAdjointEigenSolver<Mat>(block).eigenvalues()[0]);
    at += svec_size(k);
  }
  return least;
}

/// The largest violation of feasibility and optimality.
inline double optimality_error(const Instance& p, const recone::ConicSolution<double>& a) {
  using recone::detail::max_norm;
  const double scale = 1 + std::abs(p.optimum);
  return std::max(
      {max_norm<double>(p.G * a.x + a.s - p.h) / (1 + max_norm(p.h)),
       max_norm<double>(p.A * a.x - p.b) / (1 + max_norm(p.b)),
       max_norm<double>(p.G.transpose() * a.z + p.A.transpose() * a.y + p.c) / (1 + max_norm(p.c)),
       -depth(p.cones, a.s), -depth(p.cones, a.z), std::abs(p.c.dot(a.x) - p.optimum) / scale,
       std::abs(p.h.dot(a.z) + p.b.dot(a.y) + p.optimum) / scale});
}

inline double infeasibility_error(const Instance& p, const recone::ConicSolution<double>& a) {
  return std::max({recone::detail::max_norm<double>(p.G.transpose() * a.z + p.A.transpose() * a.y),
                   -depth(p.cones, a.z), std::abs(p.h.dot(a.z) + p.b.dot(a.y) + 1)});
}

inline double unboundedness_error(const Instance& p, const recone::ConicSolution<double>& a) {
  using recone::detail::max_norm;
  return std::max({max_norm<double>(p.G * a.x + a.s), max_norm<double>(p.A * a.x),
                   -depth(p.cones, a.s), std::abs(p.c.dot(a.x) + 1)});
}

class Generator {
 public:
  struct Pair {
    Vec s, z;
  };

  explicit Generator(unsigned seed) : engine_(seed) {}

  Index integer(Index low, Index high) { return low + Index(engine_() % (high - low + 1)); }
  double uniform(double low, double high) {
    return low + (high - low) * double(engine_()) / 4294967296.0;
  }

  Mat matrix(Index rows, Index columns, double density = 1) {
    Mat result(rows, columns);
    for (Index i = 0; i < result.size(); ++i)
      result(i) = uniform(0, 1) < density ? uniform(-1, 1) : 0;
    return result;
  }

  Vec vector(Index size) { return matrix(size, 1); }

  ConeShape shape() {
    ConeShape cones{.nonnegative = integer(0, 1) * integer(1, 8)};
    for (Index i = integer(0, 2); i > 0; --i) cones.second_order.push_back(integer(1, 7));
    for (Index i = integer(0, 2); i > 0; --i) cones.semidefinite.push_back(integer(1, 7));
    if (cones.size() == 0) cones.nonnegative = 3;
    return cones;
  }

  /// s, z ∈ K with sᵀz = 0 and s + z in the interior.
  Pair complementary(const ConeShape& cones) {
    Pair pair{Vec::Zero(cones.size()), Vec::Zero(cones.size())};
    const auto add_to_either = [&](Index at, const Vec& ray) {
      (integer(0, 1) == 0 ? pair.s : pair.z).segment(at, ray.size()) += uniform(0.5, 2) * ray;
    };
    Index at = 0;
    for (; at < cones.nonnegative; ++at) add_to_either(at, Vec::Ones(1));
    for (const Index k : cones.second_order) {
      Vec ray = Vec::Ones(k);
      ray.tail(k - 1) = vector(k - 1).normalized();
      add_to_either(at, ray);
      ray.tail(k - 1) *= -1;
      if (k > 1) add_to_either(at, ray);
      at += k;
    }
    for (const Index k : cones.semidefinite) {
      const Mat basis = Eigen::SelfAdjointEigenSolver<Mat>(matrix(k, k)).eigenvectors();
      for (Index j = 0; j < k; ++j)
        add_to_either(at, svec(basis.col(j) * basis.col(j).transpose()));
      at += svec_size(k);
    }
    return pair;
  }

  Vec interior(const ConeShape& cones) {
    const Pair pair = complementary(cones);
    return pair.s + pair.z;
  }

  /// Random matrices. They often have more columns than rows, or empty columns.
  Instance matrices() {
    const ConeShape cones = shape();
    const Index n = integer(1, 12);
    const double density = integer(0, 1) == 0 ? 1 : 0.3;
    return {cones, matrix(cones.size(), n, density),
            matrix(integer(0, 1) * integer(0, n), n, density)};
  }

  /// Chooses c, h and b so that `pair` is optimal.
  Instance solvable(Instance p, const Pair& pair) {
    const Vec x = vector(p.G.cols());
    p.h = p.G * x + pair.s;
    p.b = p.A * x;
    p.c = -(p.G.transpose() * pair.z + p.A.transpose() * vector(p.A.rows()));
    p.optimum = p.c.dot(x);
    return p;
  }

  Instance solvable(const Instance& p) { return solvable(p, complementary(p.cones)); }

  /// Its dual is feasible, so there is only one right answer.
  Instance infeasible(Instance p) {
    const Vec z = interior(p.cones).normalized();
    p.G -= z * (z.transpose() * p.G);
    drop_noise(p.G);
    p = solvable(p);
    p.h -= (1 + p.h.dot(z)) * z;
    return p;
  }

  Instance unbounded(Instance p) {
    const Vec x = vector(p.G.cols()).normalized();
    p.G -= (p.G * x + interior(p.cones)) * x.transpose();
    p.A -= (p.A * x) * x.transpose();
    drop_noise(p.A);
    p = solvable(p);
    p.c -= (1 + p.c.dot(x)) * x;
    return p;
  }

  /// Factors of up to 10^±digits for the rows of G that leave K as it is.
  Vec row_scales(const ConeShape& cones, double digits) {
    Vec result(cones.size());
    Index at = cones.nonnegative;
    result.head(at) = scales(at, digits);
    for (const Index k : cones.second_order) {
      result.segment(at, k).setConstant(scales(1, digits)[0]);
      at += k;
    }
    for (const Index k : cones.semidefinite) {
      const Vec d = scales(k, digits / 2);
      for (Index j = 0; j < k; ++j) {
        for (Index i = j; i < k; ++i) result[at++] = d[i] * d[j];
      }
    }
    return result;
  }

  Vec scales(Index size, double digits) {
    Vec result(size);
    for (double& entry : result) entry = std::pow(10.0, uniform(-digits, digits));
    return result;
  }

 private:
  static void drop_noise(Mat& matrix) {
    for (Index i = 0; i < matrix.size(); ++i)
      matrix(i) = std::abs(matrix(i)) < 1e-14 ? 0 : matrix(i);
  }

  std::mt19937 engine_;
};

/// The same program in other units, and the way back for its solutions.
struct Rescaling {
  Vec rows, equalities, columns;
  double objective;

  Rescaling(Generator& random, const Instance& p, double digits)
      : rows(random.row_scales(p.cones, digits)),
        equalities(random.scales(p.A.rows(), digits)),
        columns(random.scales(p.G.cols(), digits)),
        objective(random.scales(1, digits)[0]) {}

  [[nodiscard]] Instance apply(const Instance& p) const {
    return {p.cones,
            rows.asDiagonal() * p.G * columns.asDiagonal(),
            equalities.asDiagonal() * p.A * columns.asDiagonal(),
            objective * columns.cwiseProduct(p.c),
            rows.cwiseProduct(p.h),
            equalities.cwiseProduct(p.b),
            objective * p.optimum};
  }

  [[nodiscard]] recone::ConicSolution<double> undo(recone::ConicSolution<double> a) const {
    const double primal = a.outcome == recone::Outcome::unbounded ? objective : 1;
    const double dual = a.outcome == recone::Outcome::infeasible ? 1 : 1 / objective;
    a.x = primal * a.x.cwiseProduct(columns);
    a.s = primal * a.s.cwiseQuotient(rows);
    a.z = dual * a.z.cwiseProduct(rows);
    a.y = dual * a.y.cwiseProduct(equalities);
    return a;
  }
};

}  // namespace conic_testing
