// The rows and columns of an MPS file, and the problem that they describe.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/io/formats/entries.hpp"
#include "recone/io/formats/integrality.hpp"
#include "recone/io/formats/mps_objectives.hpp"

namespace recone::detail {

/// A number that the file may give; absent in `value` stands for an infinite one.
template <Number Scalar>
struct MpsField {
  std::optional<Scalar> value{};
  int line = 0;  ///< 0 while the file has not given it.
};

template <Number Scalar>
struct MpsRow {
  char type;    ///< n, l, g or e
  Index index;  ///< Among the objectives, or among the constraints.
  MpsField<Scalar> side{Scalar(0)}, range{};
  bool range_is_negative = false;

  /// With right-hand side b and range R: L is [b − |R|, b], G is [b, b + |R|], and E is the one
  /// or the other by the sign of R.
  [[nodiscard]] Interval<Scalar> interval() const {
    const std::optional<Scalar>& b = side.value;
    if (!b) return {};
    if (type == 'e' && range.line == 0) return {b, b};
    const bool below = type == 'l' || (type == 'e' && range_is_negative);
    if (!range.value) return below ? Interval<Scalar>{.upper = b} : Interval<Scalar>{.lower = b};
    const Scalar width = magnitude(*range.value);
    return below ? Interval<Scalar>{Scalar(*b - width), b}
                 : Interval<Scalar>{b, Scalar(*b + width)};
  }
};

template <Number Scalar>
struct MpsColumn {
  MpsField<Scalar> lower{Scalar(0)}, upper{};
  bool semicontinuous = false;
  bool marked = false;  ///< It stands between the markers for integer variables.
};

template <Number Scalar>
struct MpsModel {
  Names names{};
  Index constraint_count = 0;
  std::vector<MpsRow<Scalar>> rows{};
  std::vector<MpsColumn<Scalar>> columns{};
  Entries<Scalar> objectives{}, constraints{};

  ProblemFile<Scalar> build(Source& source, const MpsObjectives& directions) {
    const Index q = std::ssize(names.objectives);
    const Index n = std::ssize(columns);
    if (q == 0) source.fail("has no N row, and so no objective");
    if (n == 0) source.fail("has no COLUMNS, and so no variable");
    Vector<Scalar> offset(q);
    std::vector<Interval<Scalar>> intervals;
    for (const MpsRow<Scalar>& row : rows) {
      if (row.type == 'n') {
        offset[row.index] = -row.side.value.value_or(0);
      } else {
        intervals.push_back(row.interval());
      }
    }
    ProblemFile<Scalar> file{LVP<Scalar>(transposed(objectives.agreed(q, n, source)))};
    auto& problem = std::get<LVP<Scalar>>(file.problem);
    problem.set_senses(directions.senses());
    problem.set_offset(offset);
    problem.set_constraints(
        {constraints.agreed(constraint_count, n, source), std::move(intervals), bounds(source)});
    file.names = std::move(names);
    file.warnings = std::move(source.warnings());
    return file;
  }

  /// By the conventions of CPLEX and Gurobi, a negative upper bound lifts the default lower bound
  /// of 0, and a marked column for which no bound at all is given lies in [0, 1].
  std::vector<Interval<Scalar>> bounds(Source& source) const {
    constexpr const char* negative =
        "a negative upper bound with no lower bound; the lower is taken as -inf";
    constexpr const char* binary = " is integer and has no bound, so it is taken to lie in [0, 1]";
    std::vector<Interval<Scalar>> intervals;
    for (const auto& [lower, upper, semicontinuous, marked] : columns) {
      Interval<Scalar> bound{lower.value, upper.value};
      if (lower.line == 0 && upper.value && *upper.value < 0) {
        bound.lower.reset();
        if (!source.has_warned(negative)) source.warn_at(upper.line, negative);
      }
      if (marked && lower.line == 0 && upper.line == 0) {
        bound.upper = Scalar(1);
        if (!source.has_warned(binary)) {
          source.warn("the variable " + in_quotes(names.variables[intervals.size()]) + binary);
        }
      }
      intervals.push_back(semicontinuous ? with_zero(bound) : bound);
    }
    return intervals;
  }
};

}  // namespace recone::detail
