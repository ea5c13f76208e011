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
    while (next_line()) read_entry();
    if (last_matrix_ < n_) {
      source_->warn("no entry belongs to the last matrix; the file may have been cut short");
    }

    ProblemFile<Scalar> file{SDVP<Scalar>(c)};
    auto& problem = std::get<SDVP<Scalar>>(file.problem);
    problem.set_constraints(linear_rows());
    MatrixBudget budget(*source_);
    for (auto& [number, block] : blocks_) budget.spend(n_ + 1, block.trimmed_size());
    for (auto& [number, block] : blocks_) {
      block.add_to(problem, [&](const Entries<Scalar>& entries, Index size) {
        return entries.agreed(size, size, *source_);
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

  /// Skips comments. SCIP-SDP lists integer variables in comments after "*INTEGER".
  bool next_line() {
    bool integers = false;
    while (lines_.next()) {
      if (lines_.peek() != '"' && lines_.peek() != '*') return true;
      const std::string_view word = lines_.word().substr(1);
      if (integers && parse_integer(word)) {
        integrality_.declare(lines_, 'x' + std::string(word), "integer");
      }
      integers = integers || word.starts_with("INTEGER");
    }
    return false;
  }

  /// Calls `take(k, text)` for `count` numbers, which may be spread over lines and set in ,(){}.
  /// A remark such as "= mDIM" may follow them.
  template <std::invocable<Index, std::string_view> Take>
  void read_list(const std::string& what, Index count, Take take) {
    constexpr std::string_view punctuation = " \t,(){}";
    for (Index k = 0; k < count;) {
      if (!next_line()) lines_.fail("the file ends before its " + what + " are complete");
      std::string_view rest = lines_.whole_line();
      while (rest.find_first_not_of(punctuation) != std::string_view::npos) {
        rest.remove_prefix(rest.find_first_not_of(punctuation));
        const std::string_view text = rest.substr(0, rest.find_first_of(" \t,(){}=", 1));
        if (k == count && !parse_number<double>(text)) break;
        if (k == count) {
          lines_.fail("expected " + std::to_string(count) + " " + what + ", but there are more" +
                      (lines_.whole_line().find(',') == std::string_view::npos
                           ? ""
                           : "; a comma separates numbers, and is no decimal point"));
        }
        take(k++, text);
        rest.remove_prefix(text.size());
      }
    }
  }

  Index read_count(const std::string& what, Index limit) {
    Index count = 0;
    read_list("count of " + what, 1, [&](Index, std::string_view text) {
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

  /// MATRIX BLOCK ROW COLUMN VALUE, for either triangle.
  void read_entry() {
    const Index matrix = lines_.index("matrix", 0, n_);
    const Index number = lines_.index("block", 1, std::ssize(shapes_)) - 1;
    const Block& shape = shapes_[number];
    const Index i = lines_.index("row", 1, shape.size) - 1;
    const Index j = lines_.index("column", 1, shape.size) - 1;
    const auto value = lines_.number<Scalar>("value");
    if (lines_.peek() != '*' && lines_.peek() != '"') lines_.require_end_of_line();
    last_matrix_ = std::max(last_matrix_, matrix);
    if (shape.first_row < 0) {
      blocks_.try_emplace(number, n_, shape.size)
          .first->second.add_symmetric(matrix, i, j, matrix == 0 ? value : -value, lines_.line());
    } else if (i != j) {
      lines_.fail("this entry is off the diagonal of a diagonal block");
    } else if (matrix == 0) {
      sides_.add(shape.first_row + i, 0, value, lines_.line());
    } else {
      rows_.add(shape.first_row + i, matrix - 1, value, lines_.line());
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
