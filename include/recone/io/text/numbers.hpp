// The one place where text becomes a number, independently of the locale.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "recone/core/scalar.hpp"
#include "recone/io/text/unicode.hpp"

namespace recone::detail {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Reads `[-]digits[.digits]` with at most 15 digits and advances `at`, or leaves both alone. Such
/// a number is the quotient of two exact doubles, so one division rounds it correctly (Clinger).
/// The text must end in a character that is no digit.
inline bool take_short_decimal(const char*& at, double& value) {
  static constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const char* end = *at == '-' ? at + 1 : at;
  std::uint64_t digits = 0;
  const auto take_digits = [&] {
    const char* const start = end;
    for (; is_digit(*end); ++end) digits = (10 * digits) + (*end - '0');
    return end - start;
  };
  const auto whole = take_digits();
  if (*end == '.') ++end;
  const auto decimals = take_digits();
  if (whole == 0 || whole + decimals >= std::ssize(powers)) return false;
  const double size = static_cast<double>(static_cast<std::int64_t>(digits)) / powers[decimals];
  value = *std::exchange(at, end) == '-' ? -size : size;
  return true;
}

/// A finite decimal such as 2, -.5, +1.5E+00 or Fortran's 1.5D0.
///
/// An exact type reads it as written, through `ScalarTraits<Scalar>::parse`. That gets a valid,
/// nonzero `[-]digits[.digits][(e|E)[+|-]digits]` within the range of double, where the digits on
/// one side of the point may be missing.
template <Number Scalar>
std::optional<Scalar> parse_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && (is_digit(text[1]) || text[1] == '.')) {
    text.remove_prefix(1);
  }
  std::conditional_t<Floating<Scalar>, Scalar, double> value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  if (stop != end) {
    const auto at = static_cast<std::size_t>(stop - text.data());
    if (lower_case(*stop) != 'd' || text.find_first_of("eE") != std::string_view::npos) {
      return std::nullopt;
    }
    return parse_number<Scalar>(std::string(text).replace(at, 1, 1, 'e'));
  }
  if constexpr (Exact<Scalar>) {
    return value == 0 ? Scalar(0) : ScalarTraits<Scalar>::parse(text);
  } else {
    return value;
  }
}

/// A whole number, which may be spelled 3, +3, 3.0 or 3e0.
inline std::optional<Index> parse_integer(std::string_view text) {
  constexpr double largest_exact = 0x1p53;
  const std::optional<double> value = parse_number<double>(text);
  if (!value || *value != std::floor(*value)) return std::nullopt;
  return static_cast<Index>(std::clamp(*value, -largest_exact, largest_exact));
}

/// −1 or +1 if `text` spells an infinity, and otherwise 0.
inline int infinite_sign(std::string_view text) {
  const int sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || lower_case(text.front()) != 'i') return 0;
  const std::string word = lower_case(text);
  return word == "inf" || word == "infinity" ? sign : 0;
}

/// Why `parse_number` refused `text`.
inline std::string number_fault(std::string_view text) {
  const std::string shown = in_quotes(text);
  if (text.find(',') != std::string_view::npos) {
    return shown + " has a comma; write a decimal point, and no thousands separator";
  }
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::result_out_of_range) return shown + " is beyond the range of double";
  if (error == std::errc() && !std::isfinite(value)) return shown + " is not a finite number";
  return shown + " is not a number";
}

}  // namespace recone::detail
