// Seeded random numbers and matrices, the same on every platform.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include "recone/core/scalar.hpp"

namespace recone::testing {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool one_in(int count) { return between(1, count) == 1; }

  /// About 40% of the entries are zero.
  Matrix<double> matrix(Index rows, Index columns, int size = 2) {
    Matrix<double> result(rows, columns);
    for (double& entry : result.reshaped()) entry = one_in(4) ? 0 : between(-size, size);
    return result;
  }

  Vector<double> vector(Index size, int largest = 2) { return matrix(size, 1, largest); }

  /// With determinant 1, so that its inverse is integral too.
  Matrix<double> unimodular(Index size) {
    Matrix<double> result = Matrix<double>::Identity(size, size);
    for (Index step = 0; step < 2 * size && size > 1; ++step) {
      const int last = static_cast<int>(size) - 1;
      const int i = between(0, last);
      result.col(i) += between(-1, 1) * result.col((i + between(1, last)) % size).eval();
    }
    return result;
  }

  /// Orthogonal, with no zero entry: a product of reflections.
  Matrix<double> rotation(Index size) {
    Matrix<double> result = Matrix<double>::Identity(size, size);
    for (Index step = 0; step < size; ++step) {
      Vector<double> v(size);
      for (double& entry : v) entry = std::sin(between(1, 10'000));
      v.normalize();
      for (Index j = 0; j < size; ++j) result.col(j) -= 2 * v.dot(result.col(j)) * v;
    }
    return result;
  }

  /// Positive semidefinite, and most often singular or zero.
  Matrix<double> gram(Index size) {
    const Matrix<double> factor = matrix(one_in(6) ? size : between(0, 2), size);
    return factor.transpose().lazyProduct(factor);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace recone::testing
