// The tokens of an .lp file, and the keywords that open its sections.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "recone/io/text/numbers.hpp"
#include "recone/io/text/source.hpp"

namespace recone::detail {

enum class LpToken : std::uint8_t { name, number, less, greater, equal, symbol, end_of_file };

/// A cursor, of which a copy serves to look ahead.
class LpTokens {
 public:
  explicit LpTokens(const Source& source) : source_(&source), end_(source.text().c_str()) {
    advance();
    starts_line_ = true;
  }

  [[nodiscard]] std::string_view text() const { return {start_, end_}; }
  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool starts_line() const { return starts_line_ || is(LpToken::end_of_file); }
  [[nodiscard]] bool is(LpToken kind) const { return kind_ == kind; }
  [[nodiscard]] bool is(char symbol) const { return is(LpToken::symbol) && *start_ == symbol; }
  [[nodiscard]] bool is_sign() const { return is('+') || is('-'); }
  [[nodiscard]] bool is_comparison() const {
    return is(LpToken::less) || is(LpToken::greater) || is(LpToken::equal);
  }

  [[nodiscard]] LpTokens next() const {
    LpTokens ahead = *this;
    ahead.advance();
    return ahead;
  }

  LpToken take_kind() {
    const LpToken kind = kind_;
    advance();
    return kind;
  }

  std::string_view take_text() {
    const std::string_view taken = text();
    advance();
    return taken;
  }

  bool take(char symbol) {
    if (!is(symbol)) return false;
    advance();
    return true;
  }

  /// The product of any signs that stand here.
  int take_signs() {
    int sign = 1;
    for (; is_sign(); advance()) sign = is('-') ? -sign : sign;
    return sign;
  }

  template <Number Scalar>
  Scalar take_number() {
    if (!is(LpToken::number)) expected("a number");
    std::optional<Scalar> value = parse_number<Scalar>(text());
    if (!value) fail("the value " + number_fault(text()));
    advance();
    return std::move(*value);
  }

  /// Moves past `phrase` if it stands here, in any letter case and with any blanks for its spaces.
  bool take_phrase(std::string_view phrase) {
    const char* at = start_;
    for (const char letter : phrase) {
      if (letter == ' ' ? !is_blank(*at) : lower_case(*at) != letter) return false;
      ++at;
      while (letter == ' ' && is_blank(*at)) ++at;
    }
    if (!ends_name(*at)) return false;
    end_ = at;
    advance();
    return true;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    const bool is_cut = std::strchr(start_, '\n') == nullptr && !is(LpToken::end_of_file);
    source_->fail_at(
        line_, std::string(cause) +
                   (is_cut ? "; the file ends within this line, and may have been cut short" : ""));
  }

  [[noreturn]] void expected(std::string_view what) const {
    if (is(LpToken::end_of_file)) fail("the file ends without End; it may have been cut short");
    fail("expected " + std::string(what) + ", not " + in_quotes(text()));
  }

 private:
  static bool is_blank(char letter) {
    return static_cast<unsigned char>(letter) <= ' ' && letter != '\n' && letter != 0;
  }

  static bool ends_name(char letter) {
    return static_cast<unsigned char>(letter) <= ' ' ||
           std::string_view("+-*^<>=:\\]").find(letter) != std::string_view::npos;
  }

  void advance() {
    starts_line_ = false;
    for (start_ = end_; is_blank(*start_) || *start_ == '\n' || *start_ == '\\';) {
      starts_line_ = starts_line_ || *start_ == '\n';
      line_ += *start_ == '\n' && start_[1] != 0 ? 1 : 0;
      start_ += *start_ == '\\' ? std::strcspn(start_, "\n") : 1;
    }
    end_ = start_;
    if (*start_ == 0) {
      kind_ = LpToken::end_of_file;
    } else if (is_digit(*start_) || (*start_ == '.' && is_digit(start_[1]))) {
      scan_number();
    } else if (*start_ == '<' || *start_ == '>' || *start_ == '=') {
      scan_comparison();
    } else if (ends_name(*start_) || *start_ == '[' || *start_ == '/' || *start_ == ',') {
      kind_ = LpToken::symbol;
      ++end_;
    } else {
      scan_name();
    }
  }

  /// A name may follow without a blank, as in 3x. Commas and points are kept, to be refused.
  void scan_number() {
    kind_ = LpToken::number;
    while (is_digit(*end_) || *end_ == '.' || *end_ == ',') ++end_;
    if (lower_case(*end_) != 'e') return;
    const char* digits = end_[1] == '+' || end_[1] == '-' ? end_ + 2 : end_ + 1;
    for (; is_digit(*digits); ++digits) end_ = digits + 1;
  }

  /// <, <= and =< all mean ≤.
  void scan_comparison() {
    char direction = *end_++;
    if (*end_ == '=' || (direction == '=' && (*end_ == '<' || *end_ == '>'))) {
      direction = direction == '=' ? *end_ : direction;
      ++end_;
    }
    kind_ =
        direction == '=' ? LpToken::equal : (direction == '<' ? LpToken::less : LpToken::greater);
  }

  /// Gurobi's names have indices, as in x[1,-2], which differ from the brackets around squares.
  void scan_name() {
    kind_ = LpToken::name;
    const auto is_index = [&] { return static_cast<unsigned char>(*end_) > ' ' && *end_ != '\\'; };
    for (int depth = 0; depth > 0 ? is_index() : !ends_name(*end_); ++end_) {
      depth += static_cast<int>(*end_ == '[') - static_cast<int>(*end_ == ']');
    }
  }

  const Source* source_;
  const char *start_ = nullptr, *end_;
  LpToken kind_ = LpToken::end_of_file;
  int line_ = 1;
  bool starts_line_ = true;
};

enum class LpSection : std::uint8_t {
  minimize,
  maximize,
  constraints,
  lazy_constraints,
  user_cuts,
  bounds,
  integers,
  binaries,
  semicontinuous,
  unsupported,
  end,
};

/// A phrase comes before any that it starts with.
inline constexpr auto lp_keywords = std::to_array<std::pair<std::string_view, LpSection>>({
    {"minimize", LpSection::minimize},
    {"minimise", LpSection::minimize},
    {"minimum", LpSection::minimize},
    {"min", LpSection::minimize},
    {"maximize", LpSection::maximize},
    {"maximise", LpSection::maximize},
    {"maximum", LpSection::maximize},
    {"max", LpSection::maximize},
    {"subject to", LpSection::constraints},
    {"such that", LpSection::constraints},
    {"s.t.", LpSection::constraints},
    {"st.", LpSection::constraints},
    {"st", LpSection::constraints},
    {"lazy constraints", LpSection::lazy_constraints},
    {"user cuts", LpSection::user_cuts},
    {"bounds", LpSection::bounds},
    {"bound", LpSection::bounds},
    {"general constraints", LpSection::unsupported},
    {"general constraint", LpSection::unsupported},
    {"gencons", LpSection::unsupported},
    {"g.c.", LpSection::unsupported},
    {"sos", LpSection::unsupported},
    {"pwlobj", LpSection::unsupported},
    {"pwl", LpSection::unsupported},
    {"scenario", LpSection::unsupported},
    {"generals", LpSection::integers},
    {"general", LpSection::integers},
    {"gen", LpSection::integers},
    {"integers", LpSection::integers},
    {"integer", LpSection::integers},
    {"int", LpSection::integers},
    {"binaries", LpSection::binaries},
    {"binary", LpSection::binaries},
    {"bin", LpSection::binaries},
    {"semi-continuous", LpSection::semicontinuous},
    {"semis", LpSection::semicontinuous},
    {"semi", LpSection::semicontinuous},
    {"end", LpSection::end},
});

/// Moves past a keyword, if one starts this line.
inline std::optional<LpSection> take_lp_keyword(LpTokens& tokens) {
  if (!tokens.is(LpToken::name) || !tokens.starts_line()) return std::nullopt;
  for (const auto& [phrase, section] : lp_keywords) {
    if (tokens.take_phrase(phrase)) return section;
  }
  return std::nullopt;
}

}  // namespace recone::detail
