// Multi-objective MPS, .mop: an MPS file in which each N row is an objective.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "recone/core/tolerances.hpp"
#include "recone/io/formats/mps_fields.hpp"
#include "recone/io/formats/mps_model.hpp"

namespace recone::detail {

template <Number Scalar>
class MpsReader {
 public:
  MpsReader(Source& source, const ReadOptions& options, Format format, MpsLayout layout)
      : source_(&source),
        lines_(source),
        integrality_(source, options),
        directions_(source, format),
        layout_(layout) {}

  ProblemFile<Scalar> read() {
    while (section_ != MpsSection::endata) {
      if (!lines_.next()) lines_.fail("the file ends without ENDATA; it may have been cut short");
      if (lines_.peek() == '*') {
        if (section_ < MpsSection::rows) directions_.read_comment(lines_);
        continue;
      }
      split();
      if (const auto section = section_opened(lines_, fields_, section_)) {
        open(*section);
        continue;
      }
      if (layout_ == MpsLayout::fixed && section_ >= MpsSection::rows) split_fixed(lines_, fields_);
      read_record();
    }
    if (sense_is_due_ && !directions_.has_sense())
      source_->warn("OBJSENSE is empty, so MIN is taken");
    read_past_end();
    return model_.build(*source_, directions_);
  }

  [[nodiscard]] int line() const { return lines_.line(); }

 private:
  /// Other solvers write this for infinity. Bounds and sides between `no_bound` and this are kept
  /// for `verify`, since the evidence in a result may rest on them; the solvers drop them.
  static constexpr double infinity = 1e30;

  void split() {
    split_free(lines_, fields_, [&](std::string_view word) {
      return (section_ == MpsSection::bounds ? columns_ : rows_).contains(word);
    });
  }

  void open(MpsSection section) {
    section_ = section;
    sense_is_due_ = sense_is_due_ || section == MpsSection::objsense;
    if (section == MpsSection::objname) warn("OBJNAME is ignored: each N row is an objective");
    if (section == MpsSection::usercuts) warn("the rows of USERCUTS are read as constraints");
    if (fields_.size() == 1) return;
    if (section == MpsSection::objsense) directions_.read_sense(lines_, fields_[1]);
    if (section == MpsSection::name) {
      model_.names.problem.assign(fields_[1].data(), std::to_address(fields_.back().end()));
    }
  }

  void warn(const std::string& cause) const { source_->warn_at(line(), cause); }

  /// Old files keep their quadratic terms in a second part, after the first ENDATA.
  void read_past_end() {
    constexpr const char* ignored = "text after ENDATA is ignored";
    std::string_view previous;
    while (lines_.next()) {
      if (lines_.peek() == '*') continue;
      if (is_nonlinear_section(previous)) {
        lines_.fail("the section " + in_quotes(previous) + " after ENDATA is not supported");
      }
      if (!source_->has_warned(ignored)) warn(ignored);
      split();
      previous = fields_.size() <= 2 ? fields_.front() : "";
    }
  }

  void read_record() {
    switch (section_) {
      case MpsSection::objsense:
        require_fields(fields_.size() == 1, "MIN or MAX");
        return directions_.read_sense(lines_, fields_[0]);
      case MpsSection::objname:
        return require_fields(fields_.size() == 1, "the name of a row");
      case MpsSection::rows:
      case MpsSection::lazycons:
      case MpsSection::usercuts:
        return read_row();
      case MpsSection::columns:
        return read_column();
      case MpsSection::rhs:
      case MpsSection::ranges:
        return read_sides();
      case MpsSection::bounds:
        return read_bound();
      default:
        lines_.fail("expected a section such as NAME or ROWS, not " + in_quotes(fields_[0]));
    }
  }

  void require_fields(bool present, std::string_view form) const {
    if (!present)
      lines_.fail("expected " + std::string(form) + ", not " +
                  in_quotes(trimmed(lines_.whole_line())));
  }

  void read_row() {
    const char type = fields_[0].size() == 1 ? lower_case(fields_[0][0]) : '?';
    const bool ranked = type == 'n' && fields_.size() == 6;
    require_fields((fields_.size() == 2 || ranked) &&
                       std::string_view("nlge").find(type) != std::string_view::npos,
                   "N, L, G or E and the name of a row");
    require_fields(type != 'n' || section_ == MpsSection::rows, "L, G or E in this section");
    if (!rows_.emplace(fields_[1], model_.rows.size()).second) {
      lines_.fail("the row name " + in_quotes(fields_[1]) + " is a duplicate");
    }
    auto& objectives = model_.names.objectives;
    if (type == 'n') directions_.read_row(lines_, fields_);
    model_.rows.push_back({type, type == 'n' ? std::ssize(objectives) : model_.constraint_count++});
    if (type == 'n') objectives.emplace_back(fields_[1]);
    lines_.require_within(std::ssize(objectives), "objectives", input_limit::objectives);
    lines_.require_within(model_.constraint_count, "rows", input_limit::rows);
  }

  void read_column() {
    if (fields_.size() == 3 && lower_case(fields_[1]) == "'marker'") {
      integer_ = lower_case(fields_[2]) == "'intorg'";
      return require_fields(integer_ || lower_case(fields_[2]) == "'intend'",
                            "'INTORG' or 'INTEND'");
    }
    require_fields(fields_.size() == 3 || fields_.size() == 5, "COLUMN ROW VALUE [ROW VALUE]");
    const auto [column, is_new] = columns_.try_emplace(fields_[0], model_.columns.size());
    if (is_new) {
      lines_.require_within(column->second + 1, "variables", input_limit::variables);
      model_.columns.emplace_back();
      model_.names.variables.emplace_back(fields_[0]);
    }
    if (integer_) {
      integrality_.declare(lines_, fields_[0], "integer");
      model_.columns[column->second].marked = true;
    }
    for (std::size_t k = 1; k < fields_.size(); k += 2) {
      const MpsRow<Scalar>& row = model_.rows[look_up(rows_, fields_[k], "row")];
      (row.type == 'n' ? model_.objectives : model_.constraints)
          .add(row.index, column->second, lines_.to_number<Scalar>(fields_[k + 1], "value"),
               line());
    }
  }

  /// RHS and RANGES. The right-hand side of an objective is minus its constant.
  void read_sides() {
    require_fields(fields_.size() >= 2 && fields_.size() <= 5, "[SET] ROW VALUE [ROW VALUE]");
    const std::size_t first = fields_.size() % 2;
    if (!rows_.contains(fields_[first]) && rows_.contains(fields_[1 - first])) {
      lines_.fail("the line ends before its value");
    }
    for (std::size_t k = first; k < fields_.size(); k += 2) {
      MpsRow<Scalar>& row = model_.rows[look_up(rows_, fields_[k], "row")];
      if (first == 1 && !in_first_set(fields_[0])) continue;
      if (section_ == MpsSection::ranges) {
        read_range(fields_[k + 1], row);
      } else {
        const int open_side = static_cast<int>(row.type == 'l') - static_cast<int>(row.type == 'g');
        set(row.side, limit(fields_[k + 1], open_side));
      }
    }
  }

  void read_range(std::string_view text, MpsRow<Scalar>& row) const {
    if (row.type == 'n') lines_.fail("an objective cannot have a range");
    row.range_is_negative = text.starts_with('-');
    set(row.range, limit(text, row.range_is_negative ? -1 : 1, model_tolerance::no_bound));
  }

  void read_bound() {
    const std::string type = lower_case(fields_[0]);
    const bool valued = type != "fr" && type != "mi" && type != "pl" && type != "bv";
    const std::size_t size = fields_.size();
    require_fields(size >= (valued ? 3U : 2U) && size <= 4, "TYPE [SET] COLUMN [VALUE]");
    const bool has_set = size == 4 || (size == 3 && columns_.contains(fields_[2]) &&
                                       !(valued && columns_.contains(fields_[1])));
    if (valued && size == 3 && has_set) lines_.fail("the line ends before its value");
    const std::string_view name = fields_[has_set ? 2 : 1];
    MpsColumn<Scalar>& column = model_.columns[look_up(columns_, name, "column")];
    if (has_set && !in_first_set(fields_[1])) return;
    if (type == "bv" || type == "li" || type == "ui" || type == "si") {
      integrality_.declare(lines_, name, "integer");
    }
    if (type == "sc") integrality_.declare(lines_, name, "semi-continuous");
    apply_bound(type, fields_.back(), column);
  }

  void apply_bound(const std::string& type, std::string_view text, MpsColumn<Scalar>& column) {
    if (type == "lo" || type == "li") {
      set(column.lower, limit(text, -1));
    } else if (type == "up" || type == "ui" || type == "sc" || type == "si") {
      set(column.upper, limit(text, 1));
      column.semicontinuous = column.semicontinuous || type.starts_with('s');
    } else if (type == "fx" || type == "bv") {
      set(column.lower, type == "bv" ? Scalar(0) : limit(text, 0));
      set(column.upper, type == "bv" ? Scalar(1) : limit(text, 0));
    } else if (type == "fr" || type == "mi" || type == "pl") {
      if (type != "pl") set(column.lower, std::nullopt);
      if (type != "mi") set(column.upper, std::nullopt);
    } else {
      lines_.fail("unknown bound type " + in_quotes(fields_[0]));
    }
  }

  /// A number, or nothing for an infinity with the sign of `open_side`. Sizes from `huge` on are
  /// infinite.
  [[nodiscard]] std::optional<Scalar> limit(std::string_view text, int open_side,
                                            double huge = infinity) const {
    if (open_side != 0 && infinite_sign(text) == open_side) return std::nullopt;
    auto value = lines_.to_number<Scalar>(text, "value");
    if (open_side * lines_.to_number<double>(text, "value") >= huge) return std::nullopt;
    return value;
  }

  /// A finite value may narrow an infinite one, as in FR followed by UP.
  void set(MpsField<Scalar>& field, std::optional<Scalar> value) const {
    if (field.line != 0 && field.value && field.value != value) {
      lines_.fail("this duplicate value conflicts with line " + std::to_string(field.line));
    }
    field = {std::move(value), line()};
  }

  /// A section may hold several named sets, of which the first counts.
  bool in_first_set(std::string_view name) {
    auto& [first, warned] = sets_.try_emplace(section_, name, false).first->second;
    if (name != first && !std::exchange(warned, true)) {
      warn("the set " + in_quotes(name) + " is ignored; only the first, " + in_quotes(first) +
           ", counts");
    }
    return name == first;
  }

  using NameTable = std::unordered_map<std::string_view, Index>;

  [[nodiscard]] Index look_up(const NameTable& table, std::string_view name,
                              std::string_view what) const {
    const auto found = table.find(name);
    if (found == table.end()) lines_.fail("unknown " + std::string(what) + " " + in_quotes(name));
    return found->second;
  }

  Source* source_;
  Lines lines_;
  Integrality integrality_;
  MpsObjectives directions_;
  MpsLayout layout_;
  MpsSection section_ = MpsSection::name;
  bool integer_ = false, sense_is_due_ = false;
  MpsFields fields_;
  NameTable rows_, columns_;
  std::map<MpsSection, std::pair<std::string_view, bool>> sets_;
  MpsModel<Scalar> model_;
};

/// Fixed columns are tried only if the free layout fails. The one that got farther is reported.
template <Number Scalar>
ProblemFile<Scalar> read_mps(Source& source, const ReadOptions& options, Format format) {
  MpsReader<Scalar> free(source, options, format, MpsLayout::free);
  try {
    return free.read();
  } catch (const ReadError&) {
    source.warnings().clear();
    MpsReader<Scalar> fixed(source, options, format, MpsLayout::fixed);
    try {
      return fixed.read();
    } catch (const ReadError&) {
      if (fixed.line() > free.line()) throw;
    }
    throw;
  }
}

}  // namespace recone::detail
