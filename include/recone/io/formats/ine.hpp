// The H-representation of a polyhedron, in the .ine format of cdd and lrs.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/linear_constraints.hpp"
#include "recone/io/formats/entries.hpp"
#include "recone/io/text/lines.hpp"

namespace recone::detail {

template <Number Scalar>
struct IneFile {
  LinearConstraints<Scalar> constraints;
  /// The coordinates, from 0, that the option `project` or `eliminate` leaves; or else all.
  std::vector<Index> kept;
  std::vector<std::string> warnings;
  /// The file says that its numbers are exact, and some have digits below the geometry's tolerance.
  bool needs_exact_arithmetic;
};

/// A row (b, a) stands for b + aᵀx ≥ 0, or for an equation if `linearity` lists it.
template <Number Scalar>
class IneReader {
 public:
  explicit IneReader(Source& source) : source_(&source), lines_(source) {}

  IneFile<Scalar> read() {
    read_options(true);
    read_matrix();
    read_options(false);
    for (const Index i : checked(equations_, std::ssize(rows_), "row")) {
      rows_[i].upper = rows_[i].lower;
    }
    std::vector<Interval<Scalar>> bounds(dimension_);
    if (is_nonnegative_) std::ranges::fill(bounds, Interval<Scalar>{.lower = Scalar(0)});
    const SparseMatrix<Scalar> A = entries_.summed(std::ssize(rows_), dimension_);
    return {{A, std::move(rows_), std::move(bounds)},
            kept(),
            std::move(source_->warnings()),
            is_exact_ && has_long_numbers_};
  }

 private:
  /// The numbers of an option, from 1. They may precede the matrix, so they are checked last.
  struct List {
    std::vector<Index> numbers{};
    int line = 0;
  };

  /// Moves to the next line that is not a comment.
  bool next_line() {
    while (lines_.next()) {
      if (!at_comment()) return true;
    }
    return false;
  }

  [[nodiscard]] bool at_comment() const {
    return lines_.peek() == '*' || lines_.peek() == '%' || lines_.peek() == '#';
  }

  /// Line ends mean nothing within the matrix or a list.
  std::string_view next_word() {
    if ((lines_.at_end_of_line() || at_comment()) && !next_line()) {
      source_->fail_at(lines_.line(), "the file ends too early; it may have been cut short");
    }
    return lines_.word();
  }

  /// Up to `begin`, where any other text is a title; or else up to the end of the file.
  void read_options(bool is_header) {
    while (next_line()) {
      const std::string word = lower_case(lines_.word());
      const bool has_list = is_digit(lines_.peek()) || lines_.at_end_of_line();
      if (word == "begin") {
        if (is_header) return;
        lines_.fail("a second matrix begins here; a file may hold only one");
      }
      if (word == "v-representation" || (word == "hull" && !is_header)) {
        lines_.fail("this is a V-representation; expected inequalities, an H-representation");
      }
      if (word == "linearity" || (has_list && (word == "equality" || word == "partial_enum"))) {
        read_list(equations_);
      } else if ((word == "project" || word == "eliminate") && (!is_header || is_list())) {
        eliminates_ = word == "eliminate";
        read_list(coordinates_);
      } else if (word == "nonnegative" && lines_.at_end_of_line()) {
        is_nonnegative_ = true;
      } else if (!is_header && lower_case(word.front()) >= 'a') {
        constexpr const char* ignored = " is ignored, like all options that leave the set as it is";
        if (!source_->has_warned(ignored))
          source_->warn_at(lines_.line(), in_quotes(word) + ignored);
      }
    }
    if (is_header) source_->fail("has no line 'begin'; it is no .ine file, or was cut short");
  }

  /// Tells the option "project 2 1 3" from a title such as "project 2 of the course".
  [[nodiscard]] bool is_list() const {
    Lines rest = lines_;
    while (!rest.at_end_of_line()) {
      if (!parse_integer(rest.word())) return false;
    }
    return !lines_.at_end_of_line();
  }

  /// A count, and that many numbers.
  void read_list(List& list) {
    if (list.line != 0)
      lines_.fail("this option repeats that of line " + std::to_string(list.line));
    list.line = lines_.line();
    const Index count = lines_.to_integer(next_word(), "count");
    while (std::ssize(list.numbers) < count) {
      const std::string_view word = next_word();
      if (!parse_integer(word)) {
        source_->fail_at(list.line, "the list announces " + std::to_string(count) +
                                        " numbers, but has " + in_quotes(word) + " after " +
                                        std::to_string(list.numbers.size()));
      }
      list.numbers.push_back(*parse_integer(word));
    }
    if (count < 0 || (!lines_.at_end_of_line() && !at_comment())) {
      lines_.fail("the list has more than the " + std::to_string(count) +
                  " numbers that it announces");
    }
  }

  /// The same numbers, from 0.
  [[nodiscard]] std::vector<Index> checked(const List& list, Index count,
                                           const std::string& what) const {
    std::vector<bool> seen(count);
    std::vector<Index> indices;
    for (const Index number : list.numbers) {
      const std::string name = "the " + what + " " + std::to_string(number);
      if (number < 1 || number > count) {
        source_->fail_at(list.line, name + " is not one of 1 to " + std::to_string(count));
      }
      if (seen[number - 1]) source_->fail_at(list.line, name + " is listed twice");
      seen[number - 1] = true;
      indices.push_back(number - 1);
    }
    return indices;
  }

  [[nodiscard]] std::vector<Index> kept() const {
    std::vector<Index> listed = checked(coordinates_, dimension_, "coordinate");
    if (coordinates_.line == 0 || eliminates_) {
      std::vector<Index> rest(dimension_);
      std::iota(rest.begin(), rest.end(), 0);
      for (const Index j : listed) rest[j] = -1;
      std::erase(rest, -1);
      listed = std::move(rest);
    }
    if (listed.empty()) source_->fail_at(coordinates_.line, "no coordinate is left");
    return listed;
  }

  /// ROWS COLUMNS TYPE. lrs writes stars for a number of rows that it does not know yet.
  std::optional<Index> read_sizes() {
    while ((lines_.at_end_of_line() || (at_comment() && !at_stars())) && lines_.next()) {
    }
    std::optional<Index> rows;
    if (at_stars()) {
      lines_.word();
    } else {
      rows = lines_.to_integer(next_word(), "number of rows");
      if (*rows < 0) lines_.fail("the number of rows is negative");
    }
    dimension_ = lines_.to_integer(next_word(), "number of columns") - 1;
    if (dimension_ < 1) lines_.fail("there must be a column for b, and one for each coordinate");
    lines_.require_within(dimension_, "variables", input_limit::variables);
    const std::string type = lower_case(next_word());
    if (type != "integer" && type != "rational" && type != "real") {
      lines_.fail("expected integer, rational or real, not " + in_quotes(type));
    }
    is_exact_ = type != "real";
    return rows;
  }

  [[nodiscard]] bool at_stars() const {
    Lines rest = lines_;
    return rest.word() == "*****" && is_digit(rest.peek());
  }

  void read_matrix() {
    const std::optional<Index> announced = read_sizes();
    Index column = 0;
    for (auto word = next_word(); !is_end(word); word = next_word()) {
      Scalar value = entry(word);
      if (column > 0) {
        if (value != 0) entries_.add(std::ssize(rows_) - 1, column - 1, std::move(value));
      } else if (std::ssize(rows_) == announced) {
        lines_.fail("expected 'end' after the " + std::to_string(*announced) + " rows of " +
                    std::to_string(dimension_ + 1) + " numbers that the header announces");
      } else {
        rows_.push_back({.lower = Scalar(-value)});
      }
      column = column == dimension_ ? 0 : column + 1;
    }
    const Index rows = std::ssize(rows_);
    if (column > 0) {
      lines_.fail("the matrix ends within row " + std::to_string(rows) + ", after " +
                  std::to_string(column) + " of its " + std::to_string(dimension_ + 1) +
                  " numbers");
    }
    if (announced.value_or(rows) != rows) {
      lines_.fail("the matrix has " + std::to_string(rows) + " rows, but the header announces " +
                  std::to_string(*announced));
    }
    lines_.require_within(rows, "rows", input_limit::rows);
    if (entries_.size() > input_limit::nonzeros) {
      lines_.require_within(entries_.size(), "nonzeros", input_limit::nonzeros);
    }
  }

  static bool is_end(std::string_view word) {
    return word.size() == 3 && lower_case(word) == "end";
  }

  /// A decimal, or a fraction such as -2/3.
  [[nodiscard]] Scalar entry(std::string_view word) {
    const std::size_t slash = word.find('/');
    if (slash == std::string_view::npos) return number(word);
    const Scalar denominator = number(word.substr(slash + 1));
    if (denominator == 0) lines_.fail("the entry " + in_quotes(word) + " divides by zero");
    Scalar quotient = number(word.substr(0, slash)) / denominator;
    if (!is_finite(quotient)) {
      lines_.fail("the entry " + in_quotes(word) + " is beyond the range of double");
    }
    return quotient;
  }

  static bool is_long(std::string_view text) {
    constexpr std::string_view nonzero = "123456789";
    text = text.substr(0, text.find_first_of("eEdD"));
    const std::size_t span = text.find_last_of(nonzero) - text.find_first_of(nonzero);
    return static_cast<double>(span) >= -std::log10(geometry_tolerance::incidence);
  }

  /// Exact programs write integers of any length.
  [[nodiscard]] Scalar number(std::string_view text) {
    has_long_numbers_ = has_long_numbers_ || is_long(text);
    if constexpr (Exact<Scalar>) {
      const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
      if (!digits.empty() && std::ranges::all_of(digits, is_digit)) {
        return ScalarTraits<Scalar>::parse(text);
      }
    }
    return lines_.to_number<Scalar>(text, "entry");
  }

  Source* source_;
  Lines lines_;
  Index dimension_ = 0;
  Entries<Scalar> entries_;
  std::vector<Interval<Scalar>> rows_;
  List equations_, coordinates_;
  bool eliminates_ = false, is_nonnegative_ = false;
  bool is_exact_ = false, has_long_numbers_ = false;
};

template <Number Scalar>
IneFile<Scalar> read_ine(Source source) {
  return source.blame([&] { return IneReader<Scalar>(source).read(); });
}

}  // namespace recone::detail
