// A cursor over the lines and words of a file.
#pragma once

#include <concepts>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "recone/io/text/numbers.hpp"
#include "recone/io/text/source.hpp"

namespace recone::detail {

/// In each member, `what` names the field for a message: "row", "value", ….
class Lines {
 public:
  explicit Lines(const Source& source) : source_(&source), at_(source.text().c_str()) {}

  /// Moves to the next line that is not blank. False at the end of the file.
  bool next() {
    if (line_ > 0) skip_line();
    for (line_ += line_ == 0 ? 1 : 0;; ++at_, ++line_) {
      start_ = at_;
      skip_blanks();
      if (*at_ != '\n') return *at_ != 0;
    }
  }

  /// A cursor at the start of `text`, which stands for this line and must outlive the cursor.
  [[nodiscard]] Lines respelled(const std::string& text) const {
    Lines other = *this;
    other.start_ = other.at_ = text.c_str();
    other.skip_blanks();
    return other;
  }

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] std::string_view whole_line() const { return {start_, std::strcspn(start_, "\n")}; }
  /// The first character of the next word.
  [[nodiscard]] char peek() const { return *at_; }
  [[nodiscard]] bool at_end_of_line() const { return *at_ == '\n' || *at_ == 0; }

  /// The next word of this line; empty if there is none.
  std::string_view word() {
    const char* end = at_;
    while (!ends_word(*end)) ++end;
    const std::string_view found(std::exchange(at_, end), end);
    skip_blanks();
    return found;
  }

  std::string_view word(std::string_view what) {
    if (at_end_of_line()) fail("the line ends before its " + std::string(what));
    return word();
  }

  template <Number Scalar>
  Scalar number(std::string_view what) {
    if constexpr (std::same_as<Scalar, double>) {
      const char* end = at_;
      if (double value = 0; take_short_decimal(end, value) && finish_word(end)) return value;
    }
    return to_number<Scalar>(word(what), what);
  }

  template <Number Scalar>
  [[nodiscard]] Scalar to_number(std::string_view text, std::string_view what) const {
    std::optional<Scalar> value = parse_number<Scalar>(text);
    if (!value) fail("the " + std::string(what) + " " + number_fault(text));
    return std::move(*value);
  }

  [[nodiscard]] Index to_integer(std::string_view text, std::string_view what) const {
    const std::optional<Index> value = parse_integer(text);
    if (!value) fail("the " + std::string(what) + " " + in_quotes(text) + " is not a whole number");
    return *value;
  }

  /// A whole number from `first` to `last`. Most of a large file is read by the loop here.
  Index index(std::string_view what, Index first, Index last) {
    constexpr int most_digits = 18;
    Index value = 0;
    const char* end = at_;
    for (; is_digit(*end) && end - at_ < most_digits; ++end) value = (10 * value) + (*end - '0');
    if (end == at_ || !finish_word(end)) value = to_integer(word(what), what);
    if (value < first || value > last) fail_range(what, value, first, last);
    return value;
  }

  void require_end_of_line() {
    if (!at_end_of_line()) fail("unexpected " + in_quotes(word()) + " at the end of the line");
  }

  /// Refuses a declared size beyond its limit.
  void require_within(Index count, std::string_view what, Index limit) const {
    if (const std::string cause = source_->excess(count, what, limit); !cause.empty()) fail(cause);
  }

  /// Whether the file ends within this line, as one that is cut short nearly always does.
  [[nodiscard]] bool lacks_line_end() const {
    return *start_ != 0 && *at_ != '\n' && std::strchr(at_, '\n') == nullptr;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    source_->fail_at(
        line_,
        std::string(cause) + (lacks_line_end()
                                  ? "; the file ends within this line, and may have been cut short"
                                  : ""));
  }

 private:
  static bool ends_word(char letter) { return static_cast<unsigned char>(letter) <= ' '; }

  /// Control characters, such as a tab or a form feed, count as blanks.
  void skip_blanks() {
    const char* at = at_;
    while (ends_word(*at) && *at != '\n' && *at != 0) ++at;
    at_ = at;
  }

  /// Moves on to the next word, if this one ends at `end`.
  bool finish_word(const char* end) {
    if (!ends_word(*end)) return false;
    at_ = end;
    skip_blanks();
    return true;
  }

  void skip_line() {
    if (!at_end_of_line()) at_ += std::strcspn(at_, "\n");
  }

  [[noreturn]] void fail_range(std::string_view what, Index value, Index first, Index last) const {
    fail("the " + std::string(what) + " " + std::to_string(value) + " is out of range: " +
         (value < first ? "the least is " + std::to_string(first)
                        : "the greatest is " + std::to_string(last)));
  }

  const Source* source_;
  const char* at_;
  const char* start_ = at_;
  int line_ = 0;
};

}  // namespace recone::detail
