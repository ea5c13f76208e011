// Reductions of a linear program that hold for every objective.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "recone/solvers/lp/linear_image.hpp"
#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

/// Takes a point of a presolved program back to the given one.
template <Floating Scalar>
struct Postsolve {
  /// The values of the fixed columns, and the constant terms of the substituted ones.
  Vector<Scalar> constants{};
  std::vector<int> kept{}, substituted{};
  /// Column `substituted[k]` is its constant plus list k times the other columns.
  SparseLists<Scalar> formulas{};

  [[nodiscard]] Vector<Scalar> operator()(const Vector<Scalar>& reduced) const {
    Vector<Scalar> x = constants;
    for (std::size_t k = 0; k < kept.size(); ++k) x[kept[k]] = reduced[static_cast<Index>(k)];
    for (int k = formulas.size() - 1; k >= 0; --k) x[substituted[k]] += formulas.dot(k, x.data());
    return x;
  }
};

/// Removes fixed and empty columns and the rows that bounds imply or that only give bounds, and
/// uses equations to substitute columns (after Andersen and Andersen). The image stays the same
/// set. A row that seems infeasible is left to the simplex method. The data has to be equilibrated.
template <Floating Scalar>
class Presolve {
 public:
  explicit Presolve(const LinearImage<Scalar>& image)
      : costs_(image.map),
        offset_(filled<Scalar>(image.map.rows(), 0)),
        rows_(image.constraints.row_count()),
        columns_(image.map.cols()),
        work_left_(work_per_entry * image.constraints.matrix().nonZeros()) {
    postsolve_.constants = filled<Scalar>(image.map.cols(), 0);
    for (std::size_t i = 0; i < rows_.size(); ++i)
      rows_[i].sides = Range(image.constraints.rows()[i]);
    for (std::size_t j = 0; j < columns_.size(); ++j)
      columns_[j].bounds = Range(image.constraints.bounds()[j]);
    for_each_entry(image.constraints.matrix(), [this](Index i, Index j, Scalar value) {
      link(static_cast<int>(i), static_cast<int>(j), value);
    });
    const bool has_points = std::ranges::none_of(image.constraints.bounds(), is_empty<Scalar>);
    for (bool changed = has_points; changed && work_left_ > 0;) {
      changed = false;
      for (int i = 0; i < std::ssize(rows_); ++i) {
        while (!rows_[i].is_gone && work_left_ > 0 && reduce(i)) changed = true;
      }
    }
  }

  /// The program that is left. Its last column is fixed at 1, and has the constant terms.
  std::pair<LinearImage<Scalar>, Postsolve<Scalar>> result() && {
    std::vector<int> place(columns_.size());
    std::vector<Interval<Scalar>> bounds, sides;
    for (int j = 0; j < std::ssize(columns_); ++j) {
      const Column& column = columns_[j];
      if (column.is_gone) continue;
      const auto [lower, upper] = column.bounds;
      if (column.count == 0 && (lower == upper || (lower < upper && costs_.col(j).isZero(0)))) {
        postsolve_.constants[j] = std::clamp<Scalar>(0, lower, upper);
        offset_ += postsolve_.constants[j] * costs_.col(j);
        continue;
      }
      place[j] = static_cast<int>(bounds.size());
      postsolve_.kept.push_back(j);
      bounds.push_back(column.bounds.interval());
    }
    std::erase_if(rows_, [](const Row& row) { return row.is_gone; });
    const Index n = std::ssize(bounds);
    SparseBuilder<Scalar> matrix(std::ssize(rows_), n + 1), map(costs_.rows(), n + 1);
    for (const Row& row : rows_) {
      for (const auto& [j, value] : row.terms) matrix.add(std::ssize(sides), place[j], value);
      sides.push_back(row.sides.interval());
    }
    for (Index k = 0; k <= n; ++k) {
      for (Index i = 0; i < costs_.rows(); ++i)
        map.add(i, k, k < n ? costs_(i, postsolve_.kept[k]) : offset_[i]);
    }
    bounds.push_back({1, 1});
    return {{map.build(), {matrix.build(), std::move(sides), std::move(bounds)}},
            std::move(postsolve_)};
  }

 private:
  static constexpr Scalar infinity = std::numeric_limits<Scalar>::infinity();
  /// It stops after about this many passes over the matrix.
  static constexpr Index work_per_entry = 20;

  /// a + b, or 0 if that is only their rounding.
  static Scalar sum(Scalar a, Scalar b) {
    return std::abs(a + b) < common_tolerance::rounding * std::abs(a) ? 0 : a + b;
  }

  /// An interval whose missing ends are infinite.
  struct Range {
    Scalar lower = 0, upper = 0;

    Range() = default;
    Range(Scalar from, Scalar to) : lower(from), upper(to) {}
    explicit Range(const Interval<Scalar>& given)
        : Range(given.lower.value_or(-infinity), given.upper.value_or(infinity)) {}

    [[nodiscard]] Interval<Scalar> interval() const {
      Interval<Scalar> ends;
      if (lower > -infinity) ends.lower = lower;
      if (upper < infinity) ends.upper = upper;
      return ends;
    }
    [[nodiscard]] bool is_point() const { return lower == upper; }
    [[nodiscard]] bool holds(const Range& other) const {
      return lower <= other.lower && other.upper <= upper;
    }
    Range operator*(Scalar a) const {
      return a > 0 ? Range(a * lower, a * upper) : Range(a * upper, a * lower);
    }
    Range operator+(const Range& other) const {
      return {sum(lower, other.lower), sum(upper, other.upper)};
    }
    Range operator-(Scalar a) const { return *this + Range(-a, -a); }
  };

  struct Row {
    std::vector<Term<Scalar>> terms;
    Range sides;
    bool is_gone = false;
  };

  struct Column {
    std::vector<int> rows;  // may list rows that it has left
    Range bounds;
    int count = 0;
    bool is_gone = false;
  };

  void link(int i, int j, Scalar value) {
    append(rows_[i].terms, j, value);
    columns_[j].rows.push_back(i);
    ++columns_[j].count;
  }

  template <std::predicate<const Term<Scalar>&> Leaves>
  void unlink(Row& row, Leaves leaves) {
    std::erase_if(row.terms, [&](const Term<Scalar>& term) {
      const bool is_leaving = leaves(term);
      columns_[term.index].count -= int{is_leaving};
      return is_leaving;
    });
  }

  /// The values that the terms of `row`, but that of column `without`, take within the bounds.
  [[nodiscard]] Range activity(const Row& row, int without = -1) const {
    Range range;
    for (const auto& [j, value] : row.terms) {
      if (j != without) range = range + (columns_[j].bounds * value);
    }
    return range;
  }

  /// True if that may allow further reductions.
  bool reduce(int i) {
    Row& row = rows_[i];
    work_left_ -= std::ssize(row.terms);
    unlink(row, [&](const Term<Scalar>& term) {
      const Range& bounds = columns_[term.index].bounds;
      if (bounds.is_point()) row.sides = row.sides - (term.value * bounds.lower);
      return bounds.is_point();
    });
    const Range range = activity(row);
    const Scalar room_above = sum(row.sides.upper, -range.lower),
                 room_below = sum(range.upper, -row.sides.lower);
    if (!(room_above >= 0 && room_below >= 0 && row.sides.lower <= row.sides.upper)) return false;
    if (room_above == 0 || room_below == 0) {  // the row forces each term to one end
      for (const auto& [j, value] : row.terms) {
        Range& bounds = columns_[j].bounds;
        bounds.lower = bounds.upper =
            (value > 0) == (room_above == 0) ? bounds.lower : bounds.upper;
      }
    } else if (row.terms.size() == 1) {
      const Range given = row.sides * (1 / row.terms.front().value);
      Range& bounds = columns_[row.terms.front().index].bounds;
      bounds.lower = std::min(std::max(bounds.lower, given.lower), bounds.upper);
      bounds.upper = std::max(std::min(bounds.upper, given.upper), bounds.lower);
    } else if (!row.sides.holds(range)) {
      return row.sides.is_point() && substitute_any(i);
    }
    unlink(row, [](const Term<Scalar>& /*term*/) { return true; });
    row.is_gone = true;
    return true;
  }

  /// A column may be substituted if its pivot is safe, and the matrix does not grow: if it is in no
  /// other row, or if the equation disappears and fills in few entries.
  bool substitute_any(int i) {
    constexpr Index longest_tested = 12;
    const Row& row = rows_[i];
    const Index length = std::ssize(row.terms);
    Scalar largest = 0;
    for (const Term<Scalar>& term : row.terms) largest = std::max(largest, std::abs(term.value));
    Term<Scalar> best{-1, 0};
    for (const auto& [j, value] : row.terms) {
      const Column& column = columns_[j];
      if (std::abs(value) < lp_tolerance::factor_pivot_share * largest ||
          (best.index >= 0 && column.count >= columns_[best.index].count) ||
          (length - 1) * (column.count - 1) > length + column.count)
        continue;
      if (column.count == 1 || length == 2 ||
          (length <= longest_tested &&
           column.bounds.holds((activity(row, j) - row.sides.lower) * (-1 / value))))
        best = {j, value};
    }
    if (best.index >= 0) substitute(i, best.index, best.value);
    return best.index >= 0;
  }

  /// Row i becomes the formula for column j, between the bounds of that column.
  void substitute(int i, int j, Scalar pivot) {
    Row& formula = rows_[i];
    Column& column = columns_[j];
    const Scalar constant = formula.sides.lower / pivot;
    unlink(formula, [j](const Term<Scalar>& term) { return term.index == j; });
    for (Term<Scalar>& term : formula.terms) term.value /= -pivot;
    for (const int other : column.rows) {
      if (other != i) replace(other, j, formula.terms, constant);
    }
    for (const auto& [k, value] : formula.terms) {
      for (Index o = 0; o < costs_.rows(); ++o)
        costs_(o, k) = sum(costs_(o, k), value * costs_(o, j));
    }
    offset_ += constant * costs_.col(j);
    formula.sides = column.bounds - constant;
    column.is_gone = true;
    postsolve_.constants[j] = constant;
    postsolve_.substituted.push_back(j);
    postsolve_.formulas.push_list(formula.terms);
  }

  /// In row i, column j gives way to `constant` + `formula`.
  void replace(int i, int j, const std::vector<Term<Scalar>>& formula, Scalar constant) {
    Row& row = rows_[i];
    const auto find = [&](int column) {
      return std::ranges::find(row.terms, column, &Term<Scalar>::index);
    };
    work_left_ -= std::ssize(row.terms);
    if (find(j) == row.terms.end()) return;
    const Scalar factor = std::exchange(find(j)->value, 0);
    for (const auto& [k, value] : formula) {
      if (const auto term = find(k); term != row.terms.end()) {
        term->value = sum(term->value, factor * value);
      } else {
        link(i, k, factor * value);
      }
    }
    unlink(row, [](const Term<Scalar>& term) { return term.value == 0; });
    row.sides = row.sides - (factor * constant);
  }

  Matrix<Scalar> costs_;
  Vector<Scalar> offset_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  Postsolve<Scalar> postsolve_;
  Index work_left_;
};

}  // namespace recone::detail
