// A polyhedron given by sparse rows and bounds: the linear part of every problem.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/core/sparse.hpp"

namespace recone {

/// A closed interval. An absent end is infinite; with `lower > upper` it is empty.
template <Number Scalar>
struct Interval {
  std::optional<Scalar> lower{};
  std::optional<Scalar> upper{};
};

namespace detail {

template <Number Scalar>
bool is_empty(const Interval<Scalar>& interval) {
  return interval.lower && interval.upper && *interval.lower > *interval.upper;
}

/// The nearest point within `bounds`.
template <Number Scalar>
Scalar clamped(Scalar x, const Interval<Scalar>& bound) {
  if (bound.lower && x < *bound.lower) x = *bound.lower;
  return bound.upper && x > *bound.upper ? *bound.upper : x;
}

template <Number Scalar>
Vector<Scalar> clamped(Vector<Scalar> x, const std::vector<Interval<Scalar>>& bounds) {
  for (Index j = 0; j < x.size(); ++j) x[j] = clamped(x[j], bounds[j]);
  return x;
}

/// {factor · t : t ∈ interval}
template <Number Scalar>
Interval<Scalar> times(Interval<Scalar> interval, const Scalar& factor) {
  if (interval.lower) *interval.lower *= factor;
  if (interval.upper) *interval.upper *= factor;
  if (factor < 0) std::swap(interval.lower, interval.upper);
  return interval;
}

}  // namespace detail

/// The set {x : (Ax)ᵢ ∈ rows[i], xⱼ ∈ bounds[j]}.
template <Number Scalar>
class LinearConstraints {
 public:
  /// All of Rⁿ.
  explicit LinearConstraints(Index variables = 0)
      : matrix_(0, require_count(variables)), bounds_(variables) {}

  template <EigenMatrix Source>
  LinearConstraints(const Source& A, std::vector<Interval<Scalar>> rows,
                    std::vector<Interval<Scalar>> bounds)
      : matrix_(detail::to_sparse<Scalar>(A)), rows_(std::move(rows)) {
    detail::require_finite("A", matrix_);
    require_intervals("rows", rows_, matrix_.rows());
    set_bounds(std::move(bounds));
  }

  /// Adds Ax ≤ b.
  template <EigenMatrix Source>
  void add_inequalities(const Source& A, const Vector<Scalar>& b) {
    append(detail::to_sparse<Scalar>(A), b, "A", "b");
    for (const Scalar& value : b) rows_.push_back({std::nullopt, value});
  }

  /// Adds Aeq x = beq.
  template <EigenMatrix Source>
  void add_equalities(const Source& Aeq, const Vector<Scalar>& beq) {
    append(detail::to_sparse<Scalar>(Aeq), beq, "Aeq", "beq");
    for (const Scalar& value : beq) rows_.push_back({value, value});
  }

  void set_bounds(std::vector<Interval<Scalar>> bounds) {
    require_intervals("bounds", bounds, variable_count());
    bounds_ = std::move(bounds);
  }

  /// Sets lower ≤ x ≤ upper, where −∞ in `lower` and +∞ in `upper` mean no bound.
  void set_bounds(const Vector<Scalar>& lower, const Vector<Scalar>& upper) {
    detail::require_size("lower", "entries", lower.size(), variable_count());
    detail::require_size("upper", "entries", upper.size(), variable_count());
    std::vector<Interval<Scalar>> bounds;
    bounds.reserve(lower.size());
    for (Index j = 0; j < lower.size(); ++j) {
      bounds.push_back({end("lower", j, lower[j], true), end("upper", j, upper[j], false)});
    }
    bounds_ = std::move(bounds);
  }

  [[nodiscard]] Index variable_count() const { return matrix_.cols(); }
  [[nodiscard]] Index row_count() const { return matrix_.rows(); }
  [[nodiscard]] const SparseMatrix<Scalar>& matrix() const { return matrix_; }
  [[nodiscard]] const std::vector<Interval<Scalar>>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<Interval<Scalar>>& bounds() const { return bounds_; }

 private:
  static Index require_count(Index variables) {
    if (variables < 0) throw InvalidArgument("variables", "must not be negative");
    return variables;
  }

  static std::optional<Scalar> end(std::string_view argument, Index j, const Scalar& value,
                                   bool is_lower) {
    if (detail::is_finite(value)) return value;
    if (is_lower ? value < 0 : value > 0) return std::nullopt;
    detail::throw_not_finite(argument, std::to_string(j));
  }

  static void require_intervals(std::string_view argument,
                                const std::vector<Interval<Scalar>>& intervals, Index count) {
    detail::require_size(argument, "entries", std::ssize(intervals), count);
    for (Index i = 0; i < count; ++i) {
      const auto& [lower, upper] = intervals[i];
      if ((lower && !detail::is_finite(*lower)) || (upper && !detail::is_finite(*upper))) {
        detail::throw_not_finite(argument, std::to_string(i));
      }
    }
  }

  void append(const SparseMatrix<Scalar>& more, const Vector<Scalar>& sides,
              std::string_view matrix_name, std::string_view side_name);

  SparseMatrix<Scalar> matrix_;
  std::vector<Interval<Scalar>> rows_;
  std::vector<Interval<Scalar>> bounds_;
};

// Defined outside the class, so that it is not inline and `recone::compiled` can supply it.
template <Number Scalar>
void LinearConstraints<Scalar>::append(const SparseMatrix<Scalar>& more,
                                       const Vector<Scalar>& sides, std::string_view matrix_name,
                                       std::string_view side_name) {
  detail::require_size(side_name, "entries", sides.size(), more.rows());
  if (more.rows() == 0) return;
  detail::require_size(matrix_name, "columns", more.cols(), variable_count());
  detail::require_finite(matrix_name, more);
  detail::require_finite(side_name, sides);
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;
  SparseMatrix<Scalar> both(row_count() + more.rows(), variable_count());
  for (Index j = 0; j < variable_count(); ++j) {
    both.startVec(j);
    for (Entry e(matrix_, j); e; ++e) both.insertBack(e.row(), j) = e.value();
    for (Entry e(more, j); e; ++e) both.insertBack(row_count() + e.row(), j) = e.value();
  }
  both.finalize();
  matrix_.swap(both);
}

namespace detail {

/// The set of all x′ with columns ∘ x′ in `set`, with row i multiplied by `factors[i]`.
template <Number Scalar>
LinearConstraints<Scalar> scaled(const LinearConstraints<Scalar>& set,
                                 const Vector<Scalar>& factors, const Vector<Scalar>& columns) {
  std::vector<Interval<Scalar>> rows = set.rows();
  std::vector<Interval<Scalar>> bounds = set.bounds();
  for (Index i = 0; i < std::ssize(rows); ++i) rows[i] = times(rows[i], factors[i]);
  for (Index j = 0; j < std::ssize(bounds); ++j)
    bounds[j] = times<Scalar>(bounds[j], 1 / columns[j]);
  return {scaled(set.matrix(), factors, columns), std::move(rows), std::move(bounds)};
}

}  // namespace detail
}  // namespace recone
