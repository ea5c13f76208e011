// The constraints of MathOptFormat, "function in set", sorted into the kinds that recone has.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/io/formats/integrality.hpp"
#include "recone/io/formats/lmi_entries.hpp"
#include "recone/io/formats/mof_cones.hpp"
#include "recone/problems/model_of.hpp"

namespace recone::detail {

/// The interval for each of `size` rows, if the set is a product of intervals. An infinite
/// end is null, as Julia writes it, or Infinity.
template <Number Scalar>
std::optional<std::vector<Interval<Scalar>>> mof_intervals(const JsonValue& set, Index size) {
  const std::string_view type = set["type"].string();
  const auto number = [&](std::string_view key) { return set[key].number<Scalar>(); };
  const auto end = [&](std::string_view key) {
    return set[key].bound<Scalar>(key == "lower" ? -1 : 1);
  };
  const auto each = [&](Index dimension, const Interval<Scalar>& interval) {
    if (dimension != size) {
      set.fail("has dimension " + std::to_string(dimension) + ", but its function has " +
               std::to_string(size));
    }
    return std::vector(size, interval);
  };
  const Scalar zero = 0;
  if (type == "LessThan") return each(1, {.upper = end("upper")});
  if (type == "GreaterThan") return each(1, {.lower = end("lower")});
  if (type == "EqualTo" || type == "Parameter") return each(1, {number("value"), number("value")});
  if (type == "Interval") return each(1, {end("lower"), end("upper")});
  if (type == "Integer") return each(1, {});
  if (type == "ZeroOne") return each(1, {zero, Scalar(1)});
  if (type == "Semicontinuous" || type == "Semiinteger") {
    return each(1, with_zero<Scalar>({end("lower"), end("upper")}));
  }
  if (type == "Reals") return each(set["dimension"].integer(), {});
  if (type == "Zeros") return each(set["dimension"].integer(), {zero, zero});
  if (type == "Nonnegatives") return each(set["dimension"].integer(), {.lower = zero});
  if (type == "Nonpositives") return each(set["dimension"].integer(), {.upper = zero});
  if (type != "HyperRectangle") return std::nullopt;
  for (const char* key : {"lower", "upper"}) set[key].require_size(size);
  std::vector<Interval<Scalar>> intervals;
  JsonValue upper = set["upper"].begin();
  for (const JsonValue& lower : set["lower"]) {
    intervals.push_back({lower.bound<Scalar>(-1), upper.bound<Scalar>(1)});
    ++upper;
  }
  return intervals;
}

template <Number Scalar>
class MofConstraints {
 public:
  using Quadratic = QuadraticLimit<Scalar>;

  /// A matrix of affine functions that must be positive semidefinite.
  struct Semidefinite {
    MofFunction<Scalar> function;
    Index side;
    bool square;  ///< All entries are listed, not just the upper triangle.
    bool scaled;  ///< Those off the diagonal carry a factor √2.
  };

  MofConstraints(Source& source, const ReadOptions& options, const MofVariables& variables)
      : source_(&source),
        variables_(&variables),
        integrality_(source, options),
        bounds_(variables.size()) {}

  void add(const JsonValue& constraint) {
    const JsonValue set = constraint["set"];
    MofFunction<Scalar> function(constraint["function"], *variables_);
    const auto intervals = mof_intervals<Scalar>(set, function.size());
    if (!intervals && cones_.add(set, function)) return;
    if (!intervals) return add_semidefinite(set, std::move(function));
    note_integrality(set, function);
    for (Index i = 0; i < function.size(); ++i) {
      const MofRow<Scalar>& row = function.rows()[i];
      if (function.plain()) {
        narrow(bounds_[row.linear.front().first], (*intervals)[i]);
      } else if (row.quadratic.size() == 0) {
        add_row(row, (*intervals)[i]);
      } else {
        add_quadratic(set, row, without_huge_ends((*intervals)[i]));
      }
    }
    constraint.within(std::ssize(rows_), "rows", input_limit::rows);
  }

  [[nodiscard]] LinearConstraints<Scalar> linear() const {
    return {matrix_.summed(std::ssize(rows_), variables_->size()), rows_, bounds_};
  }
  [[nodiscard]] const std::vector<Quadratic>& quadratic() const { return quadratic_; }
  [[nodiscard]] const std::vector<Semidefinite>& semidefinite() const { return semidefinite_; }
  [[nodiscard]] const MofCones<Scalar>& conic() const { return cones_; }

 private:
  static void narrow(Interval<Scalar>& bound, const Interval<Scalar>& by) {
    if (by.lower && (!bound.lower || *by.lower > *bound.lower)) bound.lower = by.lower;
    if (by.upper && (!bound.upper || *by.upper < *bound.upper)) bound.upper = by.upper;
  }

  void note_integrality(const JsonValue& set, const MofFunction<Scalar>& function) {
    const std::string_view type = set["type"].string();
    if (type != "Integer" && type != "ZeroOne" && !type.starts_with("Semi")) return;
    if (!function.plain()) set.fail("the set " + in_quotes(type) + " takes only a variable");
    integrality_.declare(
        set, variables_->names()[function.rows()[0].linear[0].first],
        (type == "Semicontinuous" ? "semi-continuous (" : "integer (") + std::string(type) + ')');
  }

  /// An end of 1e20 or more is not shifted by the constant, which could turn it into a finite
  /// bound.
  void add_row(const MofRow<Scalar>& row, Interval<Scalar> interval) {
    for (const auto& [j, value] : row.linear) matrix_.add(std::ssize(rows_), j, value);
    const auto [lower, upper] = without_huge_ends(interval);
    if (lower) *interval.lower -= row.constant;
    if (upper) *interval.upper -= row.constant;
    rows_.push_back(std::move(interval));
  }

  void add_quadratic(const JsonValue& set, const MofRow<Scalar>& row,
                     const Interval<Scalar>& interval) {
    if (interval.lower && interval.upper) {
      set.fail("a quadratic function in the set " + in_quotes(set["type"].string()) +
               " is not convex; bound it on one side only");
    }
    if (interval.upper) quadratic_.push_back({row, 1, *interval.upper});
    if (interval.lower) quadratic_.push_back({row, -1, *interval.lower});
  }

  void add_semidefinite(const JsonValue& outer, MofFunction<Scalar> function) {
    const JsonValue set = outer["type"].string() == "Scaled" ? outer["set"] : outer;
    const std::string_view type = set["type"].string();
    const bool square = type == "PositiveSemidefiniteConeSquare";
    const bool scaled = type == "ScaledPositiveSemidefiniteConeTriangle";
    if (!square && !scaled && type != "PositiveSemidefiniteConeTriangle") {
      set.fail("the set " + in_quotes(type) + " is not supported");
    }
    if (function.quadratic()) set.fail("a semidefinite constraint needs an affine function");
    const Index side =
        set.within(set["side_dimension"].integer(1), "rows in a block", input_limit::block_size);
    const Index expected = square ? side * side : side * (side + 1) / 2;
    if (function.size() != expected) {
      set.fail("needs a function with " + std::to_string(expected) + " outputs, not " +
               std::to_string(function.size()));
    }
    if (square) {
      warn_of_one_triangle(set, function.rows(), side);
      require_symmetry(function.rows(), side);
    }
    semidefinite_.push_back(
        {std::move(function), side, square, !square && (scaled || set != outer)});
  }

  void warn_of_one_triangle(const JsonValue& set, const std::vector<MofRow<Scalar>>& entries,
                            Index side) const {
    constexpr const char* cause =
        "only one triangle of the matrix seems to be given; this set makes it equal to the other, "
        "which is 0";
    bool above = false;
    bool below = false;
    for (Index k = 0; k < std::ssize(entries); ++k) {
      if (entries[k].constant == 0 && entries[k].linear.empty()) continue;
      above = above || k % side < k / side;
      below = below || k % side > k / side;
    }
    if (above != below && !source_->has_warned(cause)) source_->warn(set.path() + ": " + cause);
  }

  /// Mirrored entries must be equal. A coefficient that differs only by rounding, next to the
  /// largest one of its variable, makes no equation: 1e-17 · x = 0 would fix x.
  void require_symmetry(const std::vector<MofRow<Scalar>>& entries, Index side) {
    static constexpr Index constant = -1;
    using Terms = std::map<Index, Scalar>;
    const auto add = [](Terms& terms, const MofRow<Scalar>& entry, int sign) {
      terms[constant] += sign * entry.constant;
      for (const auto& [k, value] : entry.linear) terms[k] += sign * value;
    };
    Terms largest;
    for (const MofRow<Scalar>& entry : entries) {
      Terms terms;
      add(terms, entry, 1);
      for (const auto& [k, value] : terms) largest[k] = std::max(largest[k], magnitude(value));
    }
    for (Index j = 0; j < side; ++j) {
      for (Index i = 0; i < j; ++i) {
        Terms terms;
        add(terms, entries[(j * side) + i], 1);
        add(terms, entries[(i * side) + j], -1);
        std::erase_if(terms, [&](const auto& term) {
          return magnitude(term.second) <= Scalar(model_tolerance::asymmetry) * largest[term.first];
        });
        if (terms.empty()) continue;
        const Scalar difference = terms[constant];
        terms.erase(constant);
        add_row({difference, {terms.begin(), terms.end()}}, {Scalar(0), Scalar(0)});
      }
    }
  }

  Source* source_;
  const MofVariables* variables_;
  Integrality integrality_;
  Entries<Scalar> matrix_;
  std::vector<Interval<Scalar>> rows_, bounds_;
  std::vector<Quadratic> quadratic_;
  std::vector<Semidefinite> semidefinite_;
  MofCones<Scalar> cones_;
};

}  // namespace recone::detail
