// What an MPS file says about the direction of each of its objectives.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "recone/io/formats/format.hpp"
#include "recone/io/formats/mps_fields.hpp"
#include "recone/io/formats/sense.hpp"

namespace recone::detail {

class MpsObjectives {
 public:
  MpsObjectives(Source& source, Format format) : source_(&source), format_(format) {}

  /// PuLP gives the sense in a comment, as "*SENSE:Maximize".
  void read_comment(const Lines& lines) {
    constexpr std::string_view tag = "*sense:";
    const std::string comment = lower_case(trimmed(lines.whole_line()));
    if (comment.starts_with(tag)) commented_ = sense_of(trimmed(&comment[tag.size()]));
  }

  /// The value of the section OBJSENSE.
  void read_sense(const Lines& lines, std::string_view word) {
    const Sense sense = sense_named(lines, word);
    if (const auto earlier = declared_ ? declared_ : commented_; earlier && sense != earlier) {
      source_->warn_at(lines.line(), "this second sense replaces the first, for all objectives");
    }
    declared_ = sense;
  }

  /// N NAME, which Gurobi and CPLEX follow with a priority, a weight and two tolerances.
  void read_row(const Lines& lines, const MpsFields& fields) {
    constexpr const char* ranked =
        "the whole frontier is computed, so priorities, tolerances and the sizes of weights are "
        "ignored; a negative weight reverses its objective";
    constexpr const char* plain =
        "became an objective; most solvers drop the N rows of an .mps file after the first, so "
        "delete them if they are free rows, or name the file .mop if they are objectives";
    const auto warn = [&](const std::string& subject, const char* cause) {
      if (!source_->has_warned(cause)) source_->warn_at(lines.line(), subject + cause);
    };
    const std::string row = "the N row " + in_quotes(fields[1]) + ' ';
    const bool is_plain = fields.size() == 2;
    const double weight = is_plain ? 1 : lines.to_number<double>(fields[3], "weight");
    if (!is_plain) warn("", ranked);
    if (weight == 0) warn(row, "has the weight 0, but is an objective like the others");
    if (is_plain && format_ == Format::mps && !reversed_.empty()) warn(row, plain);
    reversed_.push_back(weight < 0);
  }

  [[nodiscard]] bool has_sense() const { return declared_ || commented_; }

  /// That of the file, or its opposite for an objective that is reversed.
  [[nodiscard]] std::vector<Sense> senses() const {
    const bool maximize =
        declared_.value_or(commented_.value_or(Sense::minimize)) == Sense::maximize;
    std::vector<Sense> all;
    for (const bool is_reversed : reversed_) {
      all.push_back(maximize != is_reversed ? Sense::maximize : Sense::minimize);
    }
    return all;
  }

 private:
  Source* source_;
  Format format_;
  std::optional<Sense> declared_, commented_;
  std::vector<bool> reversed_;
};

}  // namespace recone::detail
