// UTF-8: reading it, writing it, and making foreign text safe to show.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace recone::detail {

inline constexpr char32_t replacement_character = 0xFFFD;

constexpr bool is_code_point(char32_t code) {
  return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

inline void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int trailing = 1 + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  text.push_back(static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing))));
  for (int k = trailing - 1; k >= 0; --k) {
    text.push_back(static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU)));
  }
}

/// Removes the first character of `text` and returns it. A byte that starts no valid UTF-8
/// sequence comes from a legacy code page, and is read as Latin-1.
inline char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0xC2 || lead > 0xF4) return lead;
  const std::size_t trailing = 1U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (text.size() < trailing) return lead;
  char32_t code = lead & (0x3FU >> trailing);
  for (const char byte : text.substr(0, trailing)) {
    if ((byte & 0xC0) != 0x80) return lead;
    code = (code << 6) | (byte & 0x3FU);
  }
  const bool overlong = (trailing == 2 && code < 0x800) || (trailing == 3 && code < 0x10000);
  if (overlong || !is_code_point(code)) return lead;
  text.remove_prefix(trailing);
  return code;
}

/// Valid UTF-8 without control characters, cut off with "..." after `length` characters.
inline std::string printable(std::string_view text, std::size_t length = std::string::npos) {
  std::string shown;
  for (; !text.empty() && length > 0; --length) {
    const char32_t code = take_character(text);
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0) || (code | 1U) == 0xFFFF;
    append_utf8(shown, control ? replacement_character : code);
  }
  return text.empty() ? shown : shown + "...";
}

inline std::size_t character_count(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) take_character(text);
  return count;
}

/// A piece of a file, as a message shows it.
inline std::string in_quotes(std::string_view text) { return '\'' + printable(text, 60) + '\''; }

constexpr char lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

inline std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) letter = lower_case(letter);
  return lowered;
}

}  // namespace recone::detail
