// Bensolve's .vlp format.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/io/formats/entries.hpp"
#include "recone/io/formats/sense.hpp"
#include "recone/io/problem_file.hpp"
#include "recone/io/text/lines.hpp"

namespace recone::detail {

/// p vlp min|max ROWS COLS NZ OBJ OBJNZ [cone|dualcone GEN GENNZ]
struct VlpHeader {
  int line = 0;
  Sense sense = Sense::minimize;
  Index rows = 0, columns = 0, objectives = 0, generators = 0;
  std::string cone{};
  /// Often wrong in real files, so they only serve for a warning.
  Index a_lines = 0, o_lines = 0, k_lines = 0;
};

/// Moves to the next line that is not a comment.
inline bool next_vlp_line(Lines& lines) {
  while (lines.next()) {
    if (lower_case(lines.peek()) != 'c' && lines.peek() != '#') return true;
  }
  return false;
}

inline VlpHeader read_vlp_header(const Source& source, Lines& lines) {
  if (!next_vlp_line(lines)) source.fail("has no 'p vlp' line");
  if (lower_case(lines.word()) != "p" || lower_case(lines.word()) != "vlp") {
    lines.fail("expected the header 'p vlp min|max ROWS COLS NZ OBJ OBJNZ', not " +
               in_quotes(lines.whole_line()));
  }
  const auto count = [&](std::string_view what, Index least = 0) {
    return lines.index("number of " + std::string(what), least, std::numeric_limits<Index>::max());
  };
  const auto size = [&](std::string_view what, Index least, Index limit) {
    const Index value = count(what, least);
    lines.require_within(value, what, limit);
    return value;
  };
  VlpHeader header{.line = lines.line()};
  header.sense = sense_named(lines, lines.word("direction, min or max"));
  header.rows = size("rows", 0, input_limit::rows);
  header.columns = size("variables", 1, input_limit::variables);
  header.a_lines = count("nonzeros");
  header.objectives = size("objectives", 1, input_limit::objectives);
  header.o_lines = count("objective nonzeros");
  if (lines.at_end_of_line()) return header;
  header.cone = lower_case(lines.word());
  if (header.cone != "cone" && header.cone != "dualcone") {
    lines.fail("expected cone or dualcone, not " + in_quotes(header.cone));
  }
  header.generators = size("generators", 0, input_limit::cone_generators);
  header.k_lines = count("generator nonzeros");
  lines.require_end_of_line();
  return header;
}

/// The `i` or the `j` lines.
template <Number Scalar>
class VlpBounds {
 public:
  VlpBounds(std::string_view what, Index count, const Interval<Scalar>& unlisted)
      : what_(what), intervals_(count, unlisted), lines_(count) {}

  void read(Lines& lines) {
    const Index k = lines.index(what_, 1, std::ssize(intervals_)) - 1;
    Interval<Scalar> interval = read_interval(lines);
    if (lines_[k] != 0 &&
        (interval.lower != intervals_[k].lower || interval.upper != intervals_[k].upper)) {
      lines.fail("this duplicate bound conflicts with line " + std::to_string(lines_[k]));
    }
    intervals_[k] = std::move(interval);
    lines_[k] = lines.line();
  }

  [[nodiscard]] std::vector<Interval<Scalar>>& intervals() { return intervals_; }
  [[nodiscard]] bool is_listed(Index k) const { return lines_[k] != 0; }

 private:
  static Interval<Scalar> read_interval(Lines& lines) {
    const auto end = [&](int side) -> std::optional<Scalar> {
      const std::string_view what = side < 0 ? "lower bound" : "upper bound";
      const std::string_view text = lines.word(what);
      if (infinite_sign(text) == side) return std::nullopt;
      return lines.to_number<Scalar>(text, what);
    };
    const std::string_view type = lines.word("bound type");
    switch (type.size() == 1 ? lower_case(type.front()) : '?') {
      case 'f':
        return {};
      case 'l':
        return {.lower = end(-1)};
      case 'u':
        return {.upper = end(1)};
      case 'd':
        return {.lower = end(-1), .upper = end(1)};
      case 's': {
        const auto value = lines.number<Scalar>("value");
        return {value, value};
      }
      default:
        lines.fail("unknown bound type " + in_quotes(type) + "; expected f, l, u, d or s");
    }
  }

  std::string_view what_;
  std::vector<Interval<Scalar>> intervals_;
  std::vector<int> lines_;
};

template <Number Scalar>
class VlpReader {
 public:
  VlpReader(Source& source, const Options& limits)
      : source_(&source),
        limits_(&limits),
        lines_(source),
        header_(read_vlp_header(source, lines_)),
        rows_("row", header_.rows, {}),
        bounds_("column", header_.columns, {Scalar(0), Scalar(0)}) {}

  ProblemFile<Scalar> read() {
    constexpr Index shortest_line = 8;
    a_.reserve(std::min(header_.a_lines, std::ssize(source_->text()) / shortest_line));
    bool ended = false;
    while (!ended && next_vlp_line(lines_)) ended = read_line();
    if (!ended) refuse_if_cut();
    warn_of_oddities(ended);

    ProblemFile<Scalar> file{
        LVP<Scalar>(transposed(o_.agreed(header_.objectives, header_.columns, *source_)), order())};
    auto& problem = std::get<LVP<Scalar>>(file.problem);
    problem.set_sense(header_.sense);
    problem.set_constraints({a_.agreed(header_.rows, header_.columns, *source_),
                             std::move(rows_.intervals()), std::move(bounds_.intervals())});
    file.warnings = std::move(source_->warnings());
    return file;
  }

 private:
  /// True for the `e` line.
  bool read_line() {
    const std::string_view type = lines_.word();
    last_type_ = type.size() == 1 || lower_case(type) == "end" ? lower_case(type.front()) : '?';
    has_type_[static_cast<unsigned char>(last_type_)] = true;
    switch (last_type_) {
      case 'a':
        read_entry(a_, "row", header_.rows);
        break;
      case 'o':
        read_entry(o_, "objective", header_.objectives);
        break;
      case 'i':
        rows_.read(lines_);
        break;
      case 'j':
        bounds_.read(lines_);
        break;
      case 'k':
        read_cone_entry();
        break;
      case 'e':
        return true;
      case 'p':
        lines_.fail("a second header; the first is on line " + std::to_string(header_.line));
      default:
        lines_.fail("unknown line type " + in_quotes(type) + "; expected a, o, i, j, k, c or e");
    }
    if (lines_.peek() != '#') lines_.require_end_of_line();
    return false;
  }

  void read_entry(Entries<Scalar>& entries, std::string_view what, Index rows) {
    const Index row = lines_.index(what, 1, rows);
    const Index column = lines_.index("column", 1, header_.columns);
    entries.add(row - 1, column - 1, lines_.number<Scalar>("value"), lines_.line());
  }

  /// Generator 0 is c.
  void read_cone_entry() {
    const Index row = lines_.index("coordinate", 1, header_.objectives);
    const Index generator = lines_.index("generator", 0, header_.generators);
    (generator == 0 ? c_ : k_)
        .add(row - 1, std::max<Index>(generator - 1, 0), lines_.number<Scalar>("value"),
             lines_.line());
  }

  /// C and c mean the same for min and max. The format lets an invalid c be replaced.
  [[nodiscard]] OrderingCone<Scalar> order() const {
    const Index q = header_.objectives;
    const Matrix<Scalar> generators = nonzero_columns(k_.agreed(q, header_.generators, *source_));
    if (c_.size() == 0) return order_with(generators, std::nullopt);
    const Vector<Scalar> c = product(c_.agreed(q, 1, *source_), filled<Scalar>(1, 1));
    try {
      return order_with(generators, c);
    } catch (const ReadError&) {
      source_->warn_at(c_.begin()->place,
                       "c is not in the interior of the ordering cone, so the default c is used");
      return order_with(generators, std::nullopt);
    }
  }

  [[nodiscard]] OrderingCone<Scalar> order_with(const Matrix<Scalar>& generators,
                                                const std::optional<Vector<Scalar>>& c) const {
    try {
      if (header_.cone.empty()) return OrderingCone<Scalar>::orthant(header_.objectives, c);
      if (header_.cone == "cone")
        return OrderingCone<Scalar>::from_generators(generators, c, *limits_);
      return OrderingCone<Scalar>::from_dual_generators(generators, c, *limits_);
    } catch (const InvalidArgument& error) {
      source_->fail_at(k_.size() > 0 ? k_.begin()->place : header_.line, error.what());
    }
  }

  /// People leave out the `e` line, so its absence alone proves nothing. The file is taken to be
  /// cut if it also lacks lines of the type that it ends in, or all lines of a type that it needs.
  void refuse_if_cut() const {
    const auto refuse = [&](char type, bool lacks, const std::string& what) {
      if (!lacks || (type != last_type_ && has_type_[static_cast<unsigned char>(type)])) return;
      source_->fail("the file seems to have been cut short: it has no final 'e' line, and lacks " +
                    what + "; if it is complete, add the 'e' line");
    };
    refuse('a', a_.size() < header_.a_lines, "'a' lines that its header announces");
    refuse('o', o_.size() < header_.o_lines, "'o' lines that its header announces");
    refuse('k', k_.size() < header_.k_lines, "'k' lines that its header announces");
    int row = -1;
    int column = -1;
    for (const Entry<Scalar>& entry : a_) row = std::max(row, entry.row);
    for (const Entries<Scalar>* entries : {&a_, &o_}) {
      for (const Entry<Scalar>& entry : *entries) column = std::max(column, entry.column);
    }
    refuse('i', row >= 0 && !rows_.is_listed(row),
           "the 'i' line of row " + std::to_string(row + 1));
    refuse('j', column >= 0 && !bounds_.is_listed(column),
           "the 'j' line of column " + std::to_string(column + 1));
    refuse('o', last_type_ == 'p', "everything after its header");
  }

  void warn_of_oddities(bool ended) {
    const auto compare = [&](Index found, Index declared, const std::string& type) {
      if (found >= declared) return;
      source_->warn("the header announces " + std::to_string(declared) + " '" + type +
                    "' lines, but there are " + std::to_string(found) +
                    "; the file may have been cut short");
    };
    compare(a_.size(), header_.a_lines, "a");
    compare(o_.size(), header_.o_lines, "o");
    compare(k_.size(), header_.k_lines, "k");
    if (!ended) source_->warn("there is no final 'e' line; the file may have been cut short");
    if (ended && next_vlp_line(lines_)) {
      source_->warn_at(lines_.line(), "text after 'e' is ignored");
    }
    const auto fixed = [](const Interval<Scalar>& b) { return b.lower && b.lower == b.upper; };
    if (std::ranges::all_of(bounds_.intervals(), fixed)) {
      source_->warn("no 'j' line frees any variable; a variable without one is fixed at 0");
    }
  }

  Source* source_;
  const Options* limits_;
  Lines lines_;
  VlpHeader header_;
  Entries<Scalar> a_, o_, k_, c_;
  VlpBounds<Scalar> rows_, bounds_;
  char last_type_ = 'p';
  std::array<bool, 256> has_type_{};
};

}  // namespace recone::detail
