// SDPA's sparse format, .dat-s: minimize cᵀx subject to Σ xᵢFᵢ − F₀ ⪰ 0.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/io/formats/integrality.hpp"
#include "recone/io/formats/lmi_entries.hpp"
#include "recone/io/text/lines.hpp"

namespace recone::detail {

/// Each block becomes the LMI F₀ − Σ xᵢFᵢ ⪯ 0, and a diagonal block becomes linear rows.
template <Floating Scalar>
class SdpaReader {
 public:
  SdpaReader(Source& source, const ReadOptions& options)
      : source_(&source), lines_(source), integrality_(source, options) {}

  ProblemFile<Scalar> read() {
    n_ = read_count("variables", input_limit::variables);
    read_blocks(read_count("blocks", input_limit::rows));
    Matrix<Scalar> c(n_, 1);
    read_list("objective coefficients", n_, [&](Index j, std::string_view text) {
      c(j, 0) = lines_.to_number<Scalar>(text, "objective coefficient");
    });
    bool ends_in_entry = false;
    while (next_line()) {
      if (is_punctuated()) {
        const std::string plain = without_punctuation(lines_.whole_line());
        Lines words = lines_.respelled(plain);
        read_entry(words);
      } else {
        read_entry(lines_);
      }
      ends_in_entry = lines_.lacks_line_end();
    }
    require_complete(ends_in_entry);

    ProblemFile<Scalar> file{SDVP<Scalar>(c)};
    auto& problem = std::get<SDVP<Scalar>>(file.problem);
    problem.set_constraints(linear_rows());
    MatrixBudget budget(*source_);
    for (auto& [number, block] : blocks_) budget.spend(n_ + 1, block.trimmed_size());
    for (auto& [number, block] : blocks_) {
      block.add_to(problem, [&](const Entries<Scalar>& entries, Index size) {
        return entries.agreed_symmetric(size, *source_);
      });
    }
    file.warnings = std::move(source_->warnings());
    return file;
  }

 private:
  struct Block {
    Index size;
    Index first_row;  ///< Among the linear rows; −1 for an LMI.
  };

  static constexpr std::string_view punctuation = " \t,(){}";
  static constexpr std::string_view remark_signs = "*\"#%=";

  /// Removes the next word from `rest` and returns it; empty if there is none. A remark may follow
  /// a number without a blank, as in "2=mDIM".
  static std::string_view take_word(std::string_view& rest) {
    rest.remove_prefix(std::min(rest.find_first_not_of(punctuation), rest.size()));
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t,(){}=*\"#%;:", 1));
    rest.remove_prefix(word.size());
    return word;
  }

  /// Skips comments. SCIP-SDP lists integer variables in comments after "*INTEGER", and the blocks
  /// that must have rank 1 after "*RANK1".
  bool next_line() {
    std::string_view list;
    while (lines_.next()) {
      if (lines_.peek() != '"' && lines_.peek() != '*') return true;
      const std::string_view word = lines_.word().substr(1);
      if (word.starts_with("INTEGER") || word.starts_with("RANK1")) list = word;
      if (list.empty() || !parse_integer(word)) continue;
      if (list.starts_with("RANK1")) {
        integrality_.declare_rank(lines_);
      } else {
        integrality_.declare(lines_, 'x' + std::string(word), "integer");
      }
    }
    return false;
  }

  /// Calls `take(k, text)` for `count` numbers, which may be spread over lines and set in ,(){}.
  /// Returns the rest of the last line.
  template <std::invocable<Index, std::string_view> Take>
  std::string_view read_numbers(const std::string& what, Index count, Take take) {
    std::string_view rest;
    for (Index k = 0; k < count;) {
      if (const std::string_view word = take_word(rest); !word.empty()) {
        take(k++, word);
      } else if (next_line()) {
        rest = lines_.whole_line();
      } else {
        lines_.fail("the file ends within its " + what + "; it may have been cut short");
      }
    }
    return rest;
  }

  /// The same for a list that a remark may follow. More numbers, and no words, are not a remark.
  template <std::invocable<Index, std::string_view> Take>
  void read_list(const std::string& what, Index count, Take take) {
    const std::string_view remark = read_numbers(what, count, take);
    std::string_view rest = remark;
    const std::string_view first = take_word(rest);
    if (!parse_number<double>(first)) return;
    std::string_view word = first;
    while (parse_number<double>(word)) word = take_word(rest);
    const std::string cause = "expected " + std::to_string(count) + " " + what;
    if (word.empty() || word.front() == '=') {
      lines_.fail(cause + ", but there are more" +
                  (lines_.whole_line().find(',') == std::string_view::npos
                       ? ""
                       : "; a comma separates numbers, and is no decimal point"));
    }
    if (remark.find('(') < remark.find(first)) return;  // as in "2 (1 block)"
    source_->warn_at(lines_.line(),
                     cause + ", so a remark is taken to start at " + in_quotes(first));
  }

  /// All that follows the number on its line is a remark.
  Index read_count(const std::string& what, Index limit) {
    Index count = 0;
    read_numbers("header", 1, [&](Index, std::string_view text) {
      count = lines_.to_integer(text, "number of " + what);
    });
    if (count < 1) lines_.fail("the number of " + what + " must be at least 1");
    lines_.require_within(count, what, limit);
    return count;
  }

  /// A negative size marks a diagonal block.
  void read_blocks(Index count) {
    read_list("block sizes", count, [&](Index, std::string_view text) {
      const Index size = lines_.to_integer(text, "block size");
      if (size == 0) lines_.fail("a block size must not be 0");
      if (size > 1) lines_.require_within(size, "rows in a block", input_limit::block_size);
      shapes_.push_back({std::abs(size), size > 1 ? -1 : row_count_});
      row_count_ += size > 1 ? 0 : std::abs(size);
      lines_.require_within(row_count_, "diagonal rows", input_limit::rows);
    });
  }

  /// Whether this entry starts with a bracket, or has a comma after its first number. A comma that
  /// comes only later is a decimal comma.
  [[nodiscard]] bool is_punctuated() const {
    Lines ahead = lines_;
    return ahead.word().find_first_of(",({") != std::string_view::npos || ahead.peek() == ',';
  }

  static std::string without_punctuation(std::string_view line) {
    std::string plain(line);
    std::ranges::replace_if(
        plain, [](char letter) { return punctuation.find(letter) != std::string_view::npos; }, ' ');
    return plain + '\n';
  }

  /// The format has no end mark. An empty last matrix and a last line without a line end are each
  /// suspicious, and together they show a cut.
  void require_complete(bool ends_in_entry) const {
    const std::string cut = "; the file may have been cut short";
    const std::string empty = "no entry belongs to the last matrix";
    const std::string open = "the last entry has no line end";
    if (last_matrix_ == 0) source_->fail("no entry belongs to any variable" + cut);
    if (last_matrix_ < n_ && ends_in_entry) source_->fail(empty + ", and " + open + cut);
    if (last_matrix_ < n_) source_->warn(empty + cut);
    if (ends_in_entry) source_->warn(open + cut);
  }

  /// MATRIX BLOCK ROW COLUMN VALUE, for either triangle.
  void read_entry(Lines& line) {
    const Index matrix = line.index("matrix", 0, n_);
    const Index number = line.index("block", 1, std::ssize(shapes_)) - 1;
    const Block& shape = shapes_[number];
    const Index i = line.index("row", 1, shape.size) - 1;
    const Index j = line.index("column", 1, shape.size) - 1;
    const auto value = line.number<Scalar>("value");
    if (remark_signs.find(line.peek()) == std::string_view::npos) line.require_end_of_line();
    last_matrix_ = std::max(last_matrix_, matrix);
    if (shape.first_row < 0) {
      blocks_.try_emplace(number, n_, shape.size)
          .first->second.add_symmetric(matrix, i, j, matrix == 0 ? value : -value, line.line());
    } else if (i != j) {
      line.fail("this entry is off the diagonal of a diagonal block");
    } else if (matrix == 0) {
      sides_.add(shape.first_row + i, 0, value, line.line());
    } else {
      rows_.add(shape.first_row + i, matrix - 1, value, line.line());
    }
  }

  [[nodiscard]] LinearConstraints<Scalar> linear_rows() const {
    std::vector<Interval<Scalar>> rows(row_count_, {.lower = 0});
    for_each_entry(sides_.agreed(row_count_, 1, *source_),
                   [&](Index i, Index, Scalar side) { rows[i].lower = side; });
    return {rows_.agreed(row_count_, n_, *source_), std::move(rows),
            std::vector<Interval<Scalar>>(n_)};
  }

  Source* source_;
  Lines lines_;
  Integrality integrality_;
  Index n_ = 0, row_count_ = 0, last_matrix_ = 0;
  std::vector<Block> shapes_;
  std::map<Index, LmiEntries<Scalar>> blocks_;
  Entries<Scalar> rows_, sides_;
};

}  // namespace recone::detail
