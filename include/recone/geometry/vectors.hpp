// Small operations on vectors and lists of vectors that also work in exact arithmetic.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"

namespace recone::detail {

template <Number Scalar>
using VectorList = std::vector<Vector<Scalar>>;

template <Number Scalar>
VectorList<Scalar> columns_of(const Matrix<Scalar>& matrix) {
  VectorList<Scalar> columns;
  columns.reserve(matrix.cols());
  for (Index j = 0; j < matrix.cols(); ++j) columns.emplace_back(matrix.col(j));
  return columns;
}

template <Number Scalar>
Matrix<Scalar> as_columns(const VectorList<Scalar>& columns, Index rows) {
  Matrix<Scalar> matrix(rows, std::ssize(columns));
  for (Index j = 0; j < matrix.cols(); ++j) {
    std::copy_n(columns[j].data(), rows, matrix.data() + (j * rows));
  }
  return matrix;
}

template <Number Scalar>
Scalar dot(const Scalar* a, const Scalar* b, Index size) {
  Scalar sum = 0;
  if constexpr (Floating<Scalar>) {
    // Most vectors are short. A compiler would add their products one by one, after a long
    // prologue.
    using Four = Eigen::Array<Scalar, 4, 1>;
    Four sums = Four::Zero();
    for (; size >= 4; size -= 4, a += 4, b += 4) sums += Four::Map(a) * Four::Map(b);
    if (size > 0) sum = a[0] * b[0];
    if (size > 1) sum += a[1] * b[1];
    if (size > 2) sum += a[2] * b[2];
    return sum + sums.sum();
  } else {
    for (Index i = 0; i < size; ++i) {
      if (a[i] != 0 && b[i] != 0) sum += a[i] * b[i];
    }
    return sum;
  }
}

/// aᵀb over the entries of `a`; `b` may be longer.
template <Number Scalar>
Scalar dot(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  return dot(a.data(), b.data(), a.size());
}

/// target += factor · source
template <Number Scalar>
void add_multiple(Vector<Scalar>& target, const std::type_identity_t<Scalar>& factor,
                  const Vector<Scalar>& source) {
  if (factor == 0) return;
  for (Index i = 0; i < target.size(); ++i) target[i] += factor * source[i];
}

template <Number Scalar>
Vector<Scalar> times(Vector<Scalar> vector, const std::type_identity_t<Scalar>& factor) {
  for (Scalar& entry : vector) entry *= factor;
  return vector;
}

/// Σ |aᵢbᵢ|
template <Floating Scalar>
Scalar absolute_dot(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  return a.cwiseProduct(b).cwiseAbs().sum();
}

template <Number Scalar>
Vector<Scalar> times_each(Vector<Scalar> vector, const Vector<Scalar>& factors) {
  for (Index i = 0; i < vector.size(); ++i) vector[i] *= factors[i];
  return vector;
}

template <Number Scalar>
Vector<Scalar> reciprocals(Vector<Scalar> vector) {
  for (Scalar& entry : vector) entry = 1 / entry;
  return vector;
}

template <Number Scalar>
Vector<Scalar> filled(Index size, const std::type_identity_t<Scalar>& value) {
  return Vector<Scalar>::Constant(size, value);
}

template <Number Scalar>
Vector<Scalar> unit_vector(Index size, Index i) {
  Vector<Scalar> unit = filled<Scalar>(size, 0);
  unit[i] = 1;
  return unit;
}

/// Positive numbers without simple relations between them, for breaking ties.
template <Number Scalar>
Vector<Scalar> generic_vector(Index size) {
  constexpr std::uint64_t range = 1U << 20U;
  Vector<Scalar> g(size);
  std::uint64_t state = 1;
  for (Scalar& entry : g) {
    state = (state * 6364136223846793005U) + 1442695040888963407U;
    entry = static_cast<double>(range + (state >> 44U)) / range;
  }
  return g;
}

/// (vector, last)
template <Number Scalar>
Vector<Scalar> extended(const Vector<Scalar>& vector, const std::type_identity_t<Scalar>& last) {
  Vector<Scalar> longer(vector.size() + 1);
  std::copy_n(vector.data(), vector.size(), longer.data());
  longer[vector.size()] = last;
  return longer;
}

template <Number Scalar>
Vector<Scalar> first_entries(const Vector<Scalar>& vector, Index count) {
  Vector<Scalar> shorter(count);
  std::copy_n(vector.data(), count, shorter.data());
  return shorter;
}

/// Scales a nonzero vector so that its largest entry is ±1, and returns the divisor.
template <Number Scalar>
Scalar normalize(Vector<Scalar>& vector) {
  Scalar largest = max_norm(vector);
  if (largest == 0) return 1;
  for (Scalar& entry : vector) entry /= largest;
  return largest;
}

template <Number Scalar>
Vector<Scalar> normalized(Vector<Scalar> vector) {
  normalize(vector);
  return vector;
}

/// The form in which directions are shown: Euclidean length 1, or largest entry ±1 where square
/// roots do not exist.
template <Number Scalar>
Vector<Scalar> unit_length(Vector<Scalar> vector) {
  normalize(vector);
  if constexpr (Floating<Scalar>) {
    const Scalar length = std::sqrt(dot(vector, vector));
    for (Scalar& entry : vector) entry = entry == 0 ? 0 : entry / length;
  }
  return vector;
}

template <Number Scalar>
Vector<double> rounded(const Vector<Scalar>& vector) {
  Vector<double> result(vector.size());
  for (Index i = 0; i < vector.size(); ++i) result[i] = to_double(vector[i]);
  return result;
}

/// The Euclidean length, rounded.
template <Number Scalar>
double length_of(const Vector<Scalar>& vector) {
  return std::sqrt(to_double(dot(vector, vector)));
}

/// Zeroes the entries that are rounding noise relative to the largest.
template <Number Scalar>
Vector<Scalar> without_noise(Vector<Scalar> vector) {
  const Scalar floor = max_norm(vector) * unless_exact<Scalar>(common_tolerance::rounding);
  for (Scalar& entry : vector) {
    if (magnitude(entry) <= floor) entry = 0;
  }
  return vector;
}

/// The positions of `vectors` in lexicographic order, which rounding does not disturb.
template <Number Scalar>
std::vector<Index> canonical_order(const VectorList<Scalar>& vectors) {
  const Index size = vectors.empty() ? 0 : vectors.front().size();
  std::vector<double> keys;
  keys.reserve(vectors.size() * size);
  for (const Vector<Scalar>& vector : vectors) {
    for (const Scalar& entry : vector) {
      keys.push_back(std::rint(to_double(entry) / geometry_tolerance::sorting_grid));
    }
  }
  // The first key settles most comparisons, so it is kept at hand.
  std::vector<std::pair<double, Index>> items;
  items.reserve(vectors.size());
  for (Index k = 0; k < std::ssize(vectors); ++k)
    items.emplace_back(size > 0 ? keys[k * size] : 0, k);
  std::sort(items.begin(), items.end(), [&](const auto& left, const auto& right) {
    if (left.first != right.first) return left.first < right.first;
    const Index a = left.second, b = right.second;
    for (Index i = 1; i < size; ++i) {
      const double difference = keys[(a * size) + i] - keys[(b * size) + i];
      if (difference != 0) return difference < 0;
    }
    return std::lexicographical_compare(vectors[a].data(), vectors[a].data() + size,
                                        vectors[b].data(), vectors[b].data() + size);
  });
  std::vector<Index> order;
  order.reserve(items.size());
  for (const auto& item : items) order.push_back(item.second);
  return order;
}

}  // namespace recone::detail
