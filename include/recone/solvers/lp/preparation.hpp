// The scales of a linear program, and the form in which its bounds are given to a solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/geometry/equilibrate.hpp"
#include "recone/solvers/lp/linear_image.hpp"

namespace recone::detail {

/// Ends that cross only by the rounding of a division are taken to meet.
template <Number Scalar>
void intersect(Interval<Scalar>& interval, const Interval<Scalar>& other) {
  auto& [lower, upper] = interval;
  if (other.lower && (!lower || *other.lower > *lower)) lower = other.lower;
  if (other.upper && (!upper || *other.upper < *upper)) upper = other.upper;
  if (!lower || !upper || *lower <= *upper) return;
  const Scalar rounding = magnitude(*lower) * unless_exact<Scalar>(common_tolerance::rounding);
  if (*lower - *upper <= rounding) lower = upper;
}

/// The same set, with rows of one entry turned into bounds and free rows left out.
template <Number Scalar>
LinearConstraints<Scalar> without_trivial_rows(const LinearConstraints<Scalar>& set) {
  std::vector<int> lengths(set.row_count());
  for_each_entry(set.matrix(), [&](Index i, Index, const Scalar&) { ++lengths[i]; });
  std::vector<Index> kept(set.row_count(), -1);
  std::vector<Interval<Scalar>> rows;
  for (Index i = 0; i < set.row_count(); ++i) {
    const Interval<Scalar>& row = set.rows()[i];
    if (lengths[i] == 1 || (!row.lower && !row.upper)) continue;
    kept[i] = std::ssize(rows);
    rows.push_back(row);
  }
  if (std::ssize(rows) == set.row_count()) return set;
  std::vector<Interval<Scalar>> bounds = set.bounds();
  SparseBuilder<Scalar> matrix(std::ssize(rows), set.variable_count());
  for_each_entry(set.matrix(), [&](Index i, Index j, const Scalar& value) {
    if (kept[i] >= 0) {
      matrix.add(kept[i], j, value);
    } else {
      intersect(bounds[j], times<Scalar>(set.rows()[i], 1 / value));
    }
  });
  return {matrix.build(), std::move(rows), std::move(bounds)};
}

/// The same set, with bounds like ±1e12 for "none" turned into rows. The simplex method starts its
/// variables at their bounds, and from so far away it could not resolve the rows.
template <Number Scalar>
LinearConstraints<Scalar> with_far_bounds_as_rows(LinearConstraints<Scalar> set) {
  const auto starts_far = [](const Interval<Scalar>& bound) {
    const Scalar far = lp_tolerance::far_bound;
    return !Exact<Scalar> &&
           (bound.lower ? *bound.lower < -far : bound.upper && *bound.upper > far);
  };
  const Index count = std::ranges::count_if(set.bounds(), starts_far);
  if (count == 0) return set;
  std::vector<Interval<Scalar>> rows = set.rows();
  std::vector<Interval<Scalar>> bounds = set.bounds();
  SparseBuilder<Scalar> matrix(set.row_count() + count, set.variable_count());
  matrix.add_block(0, 0, set.matrix());
  for (Index j = 0; j < set.variable_count(); ++j) {
    if (!starts_far(bounds[j])) continue;
    matrix.add(std::ssize(rows), j, 1);
    rows.push_back(std::exchange(bounds[j], {}));
  }
  return {matrix.build(), std::move(rows), std::move(bounds)};
}

/// Powers of two: x = columns ∘ x′, Mx = units ∘ M′x′, and row i is multiplied by rows[i].
template <Number Scalar>
struct LpScales {
  Vector<Scalar> rows{}, columns{}, units{};
};

/// A nonzero bound in an independent part of a program.
struct BoundSize {
  Index part;
  double size;  ///< After the matrix is scaled.
  bool tiny;    ///< Before.
  bool meant;   ///< Neither tiny, nor so wide that it may stand for "none".
};

/// For each part, the middle one of its bounds, unless that would push its smallest toward the
/// tolerances, as bounds like 1e20 for "none" would. Noise does not count, however much of it there
/// is.
inline std::vector<double> sizes_of_parts(std::vector<BoundSize> bounds, std::size_t parts) {
  std::sort(bounds.begin(), bounds.end(), [](const BoundSize& a, const BoundSize& b) {
    return std::pair(a.part, a.size) < std::pair(b.part, b.size);
  });
  std::vector<double> sizes(parts, 1);
  for (auto begin = bounds.begin(), end = begin; begin != bounds.end(); begin = end) {
    while (end != bounds.end() && end->part == begin->part) ++end;
    const BoundSize& median = begin[(end - begin - 1) / 2];
    std::vector<double> meant;
    for (auto bound = begin; bound != end; ++bound) {
      if (bound->meant) meant.push_back(bound->size);
    }
    const double usual = meant.empty() ? 0 : meant[(meant.size() - 1) / 2];
    const bool is_noise = median.tiny && median.size < usual * common_tolerance::rounding;
    const double middle = is_noise ? usual : median.size;
    const auto least = std::find_if(begin, end, [&](const BoundSize& bound) {
      return !bound.tiny || bound.size >= middle * common_tolerance::rounding;
    });
    const double size = std::min(middle, least->size * lp_tolerance::bound_spread);
    sizes[begin->part] = Equilibration::power_of_two(std::log2(size));
  }
  return sizes;
}

/// The matrix leaves one factor open in each of its independent parts: the size of x there. It is
/// chosen so that the part's bounds are about 1.
template <Number Scalar>
void scale_to_bounds(const LinearImage<Scalar>& image, const VectorList<Scalar>& directions,
                     LpScales<Scalar>& scales) {
  const LinearConstraints<Scalar>& set = image.constraints;
  const Index n = set.variable_count();
  const Index first_unit = n + set.row_count();
  std::vector<Index> parent(first_unit + image.map.rows());
  std::iota(parent.begin(), parent.end(), 0);
  const auto part = [&](Index node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  const auto join = [&](Index a, Index b) { parent[part(a)] = part(b); };
  for_each_entry(set.matrix(), [&](Index i, Index j, const Scalar&) { join(j, n + i); });
  for_each_entry(image.map, [&](Index i, Index j, const Scalar&) { join(j, first_unit + i); });
  for (const Vector<Scalar>& direction : directions) {
    for (Index i = 0, previous = -1; i < direction.size(); ++i) {
      if (direction[i] == 0) continue;
      if (previous >= 0) join(first_unit + previous, first_unit + i);
      previous = i;
    }
  }

  std::vector<BoundSize> sizes;
  const auto note = [&](Index node, const Interval<Scalar>& interval, double scale) {
    const bool excludes_zero = interval.lower.value_or(0) > 0 || interval.upper.value_or(0) < 0;
    for (const auto& end : {interval.lower, interval.upper}) {
      const double given = end ? std::abs(to_double(*end)) : 0;
      const bool tiny = given < lp_tolerance::tiny_bound;
      const bool wide = !excludes_zero && given * lp_tolerance::tiny_bound >= 1;
      if (given > 0) sizes.push_back({part(node), given * scale, tiny, !tiny && !wide});
    }
  };
  for (Index j = 0; j < n; ++j) note(j, set.bounds()[j], 1 / to_double(scales.columns[j]));
  for (Index i = 0; i < set.row_count(); ++i) note(n + i, set.rows()[i], to_double(scales.rows[i]));
  const std::vector<double> factors = sizes_of_parts(std::move(sizes), parent.size());
  for (Index j = 0; j < n; ++j) scales.columns[j] *= factors[part(j)];
  for (Index i = 0; i < set.row_count(); ++i) scales.rows[i] /= factors[part(n + i)];
  for (Index i = 0; i < image.map.rows(); ++i) scales.units[i] *= factors[part(first_unit + i)];
}

/// `image` without the coefficients that are noise in their rows, if x is about `sizes`.
template <Number Scalar>
LinearImage<Scalar> without_noise(const LinearImage<Scalar>& image, const Vector<Scalar>& sizes) {
  const auto pruned = [&](SparseMatrix<Scalar> matrix) {
    const Vector<Scalar> terms = absolute_product(matrix, sizes);
    matrix.prune([&](Index i, Index j, const Scalar& a) {
      return magnitude(a) * sizes[j] > unless_exact<Scalar>(common_tolerance::rounding) * terms[i];
    });
    return matrix;
  };
  const LinearConstraints<Scalar>& set = image.constraints;
  return {pruned(image.map), {pruned(set.matrix()), set.rows(), set.bounds()}};
}

/// Scales for `image`, under which the entries of `directions` in its space are alike as well.
template <Number Scalar>
LpScales<Scalar> find_scales(const LinearImage<Scalar>& image,
                             const VectorList<Scalar>& directions) {
  const Index m = image.constraints.row_count();
  const Index n = image.constraints.variable_count();
  const Index q = image.map.rows();
  Equilibration sizes(m + q, n + std::ssize(directions));
  for_each_entry(image.constraints.matrix(),
                 [&](Index i, Index j, const Scalar& value) { sizes.add(i, j, value); });
  for_each_entry(image.map, [&](Index i, Index j, const Scalar& v) { sizes.add(m + i, j, v); });
  for (Index k = 0; k < std::ssize(directions); ++k) sizes.add_column(m, n + k, directions[k]);
  sizes.solve();
  LpScales<Scalar> scales{Vector<Scalar>(m), Vector<Scalar>(n), Vector<Scalar>(q)};
  for (Index i = 0; i < m; ++i) scales.rows[i] = sizes.row(i);
  for (Index j = 0; j < n; ++j) scales.columns[j] = sizes.column(j);
  for (Index i = 0; i < q; ++i) scales.units[i] = 1 / sizes.row(m + i);
  scale_to_bounds(image, directions, scales);
  return scales;
}

template <Number Scalar>
LinearImage<Scalar> scaled(const LinearImage<Scalar>& image, const LpScales<Scalar>& scales) {
  return {scaled(image.map, reciprocals(scales.units), scales.columns),
          scaled(image.constraints, scales.rows, scales.columns)};
}

}  // namespace recone::detail
