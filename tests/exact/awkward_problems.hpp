// Small degenerate, flat, nearly parallel and badly scaled problems, with decimal data. A double
// gets the nearest value to each decimal, as it would from a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "recone/problems/lvp.hpp"
#include "recone/rational.hpp"
#include "support/random_qvp.hpp"

namespace recone::testing {

inline Rational power_of_ten(int exponent) {
  return Rational::parse("1e" + std::to_string(exponent));
}

template <Number Scalar>
Scalar convert(const Rational& value) {
  if constexpr (Exact<Scalar>) {
    return value;
  } else {
    return value.to_double();
  }
}

/// Built from a seed as an integer problem, which is then made awkward. Its answer is judged with
/// objective i divided by `units()[i]`.
class AwkwardProblem {
 public:
  AwkwardProblem(int seed, bool quadratic) : dice_(seed), data_(random_qvp(dice_)) {
    if (!quadratic) make_linear();
    A_ = exactly(data_.A);
    d_ = exactly(data_.d.transpose());
    choose_intervals();
    for (double& r : data_.r) r = dice_.one_in(6) ? dice_.between(0, 1) : r;
    sense_ = dice_.one_in(4) ? Sense::maximize : Sense::minimize;
    nearly_parallel_ = dice_.one_in(3);
    repeat_rows(A_);
    if (dice_.one_in(3)) repeat_rows(d_);
    const int range = dice_.one_in(2) ? 6 : 0;
    row_units_ = powers(A_.rows() + data_.c.cols(), range);
    variable_units_ = powers(A_.cols(), range);
    units_ = powers(d_.rows(), range);
  }

  [[nodiscard]] const Vector<Rational>& units() const { return units_; }
  /// If so, vertices and rays may be too close together to count in floating point.
  [[nodiscard]] bool nearly_parallel() const { return nearly_parallel_; }

  template <Number Scalar>
  [[nodiscard]] LVP<Scalar> lvp() const {
    LVP<Scalar> problem(scaled<Scalar>(d_, signed_units(), variable_units_).transpose(),
                        order<Scalar>());
    complete(problem);
    return problem;
  }

  template <Number Scalar>
  [[nodiscard]] QVP<Scalar> qvp() const {
    const Matrix<Scalar> d = scaled<Scalar>(d_, signed_units(), variable_units_);
    typename QVP<Scalar>::Objectives objectives;
    for (Index i = 0; i < d.rows(); ++i) {
      objectives.emplace_back(form<Scalar>(data_.P[i], signed_units()[i]), d.row(i));
    }
    QVP<Scalar> problem(objectives, order<Scalar>());
    const Vector<Rational> units = row_units_.tail(data_.c.cols());
    const Matrix<Scalar> c = scaled<Scalar>(exactly(data_.c.transpose()), units, variable_units_);
    for (Index j = 0; j < c.rows(); ++j) {
      problem.add_quadratic_constraint(form<Scalar>(data_.Q[j], units[j]), c.row(j),
                                       convert<Scalar>(units[j] * data_.r[j]));
    }
    complete(problem);
    return problem;
  }

 private:
  static Matrix<Rational> exactly(const Matrix<double>& matrix) { return matrix.cast<Rational>(); }

  template <Number Scalar>
  static Matrix<Scalar> scaled(const Matrix<Rational>& matrix, const Vector<Rational>& rows,
                               const Vector<Rational>& columns) {
    Matrix<Scalar> result(matrix.rows(), matrix.cols());
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (Index i = 0; i < matrix.rows(); ++i)
        result(i, j) = convert<Scalar>(rows[i] * matrix(i, j) * columns[j]);
    }
    return result;
  }

  template <Number Scalar>
  static Interval<Scalar> scaled(const Interval<Rational>& interval, const Rational& factor) {
    Interval<Scalar> result;
    if (interval.lower) result.lower = convert<Scalar>(*interval.lower * factor);
    if (interval.upper) result.upper = convert<Scalar>(*interval.upper * factor);
    return result;
  }

  template <Number Scalar>
  [[nodiscard]] Matrix<Scalar> form(const Matrix<double>& M, const Rational& unit) const {
    return scaled<Scalar>(exactly(M), detail::times(variable_units_, unit), variable_units_);
  }

  [[nodiscard]] Vector<Rational> signed_units() const {
    return detail::times(units_, detail::sign_of(sense_));
  }

  template <Number Scalar>
  [[nodiscard]] OrderingCone<Scalar> order() const {
    return OrderingCone<Scalar>::from_dual_generators(
        scaled<Scalar>(exactly(data_.dual_generators), detail::reciprocals(units_),
                       detail::filled<Rational>(units_.size(), 1)));
  }

  template <Number Scalar>
  void complete(detail::ProblemBase<Scalar>& problem) const {
    std::vector<Interval<Scalar>> rows;
    std::vector<Interval<Scalar>> bounds;
    for (Index i = 0; i < A_.rows(); ++i) rows.push_back(scaled<Scalar>(rows_[i], row_units_[i]));
    for (Index j = 0; j < A_.cols(); ++j)
      bounds.push_back(scaled<Scalar>(bounds_[j], 1 / variable_units_[j]));
    problem.set_constraints({scaled<Scalar>(A_, row_units_, variable_units_), rows, bounds});
    problem.set_sense(sense_);
  }

  /// More rows make up for the quadratic constraints.
  void make_linear() {
    data_.A = dice_.matrix(dice_.between(0, 9), data_.d.rows());
    data_.c.resize(data_.d.rows(), 0);
  }

  /// Ends of 0 make the origin a degenerate vertex, and equations make the set flat.
  void choose_intervals() {
    const int widest = dice_.one_in(3) ? 1 : 4;
    for (Index i = 0; i < A_.rows(); ++i) {
      const Rational end = dice_.between(dice_.one_in(12) ? -2 : 0, widest);
      rows_.push_back({dice_.one_in(10) ? std::optional(end) : std::nullopt, end});
    }
    const int bounded = dice_.between(1, 6);
    for (Index j = 0; j < A_.cols(); ++j) {
      Interval<Rational>& bound = bounds_.emplace_back();
      if (dice_.one_in(bounded)) bound.lower = -dice_.between(0, 2);
      if (dice_.one_in(2 * bounded)) bound.upper = dice_.between(0, 3);
    }
  }

  /// Makes some rows multiples of others, or that but for 1e-3 to 1e-6.
  void repeat_rows(Matrix<Rational>& matrix) {
    for (int i = 1; i < matrix.rows(); ++i) {
      if (!dice_.one_in(4)) continue;
      const int other = dice_.between(0, i - 1);
      const int factor = dice_.one_in(3) ? -1 : dice_.between(1, 2);
      const Rational share = nearly_parallel_ ? power_of_ten(-dice_.between(3, 6)) : 0;
      for (Index j = 0; j < matrix.cols(); ++j)
        matrix(i, j) = (factor * matrix(other, j)) + (share * matrix(i, j));
    }
  }

  Vector<Rational> powers(Index count, int range) {
    Vector<Rational> result(count);
    for (Rational& entry : result) entry = power_of_ten(dice_.between(-range, range));
    return result;
  }

  Dice dice_;
  DenseQvp data_;
  Matrix<Rational> A_, d_;  // one row of d_ for each objective
  std::vector<Interval<Rational>> rows_, bounds_;
  Vector<Rational> row_units_, variable_units_, units_;
  Sense sense_ = Sense::minimize;
  bool nearly_parallel_ = false;
};

}  // namespace recone::testing
