// From the bytes that an editor saved to plain UTF-8 with '\n' at the ends of lines.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "recone/io/read_error.hpp"
#include "recone/io/text/unicode.hpp"

namespace recone::detail {

/// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t width;
  bool big_endian;

  [[nodiscard]] char32_t unit(std::string_view bytes, std::size_t at) const {
    char32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code = (code << 8) | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
    }
    return code;
  }
};

/// Every format starts with an ASCII character, so zero bytes tell as much as a byte-order mark.
inline std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  for (const std::size_t width : {4U, 2U}) {
    for (const bool big_endian : {false, true}) {
      const WideEncoding encoding{width, big_endian};
      const char32_t first = bytes.size() < width ? 0 : encoding.unit(bytes, 0);
      if (first == 0xFEFF || (first > 0 && first < 0x80)) return encoding;
    }
  }
  return std::nullopt;
}

inline std::string narrowed(std::string_view file, std::string_view bytes, WideEncoding encoding) {
  if (bytes.size() % encoding.width != 0) {
    throw ReadError(file, "is UTF-16 or UTF-32 text that ends in the middle of a character");
  }
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  for (std::size_t at = 0; at < bytes.size(); at += encoding.width) {
    char32_t code = encoding.unit(bytes, at);
    const std::size_t next = at + encoding.width;
    if (code >> 10 == 0x36 && next < bytes.size() && encoding.unit(bytes, next) >> 10 == 0x37) {
      code = 0x10000 + ((code & 0x3FFU) << 10) + (encoding.unit(bytes, next) & 0x3FFU);
      at = next;
    }
    append_utf8(text, is_code_point(code) ? code : replacement_character);
  }
  return text;
}

inline void refuse_archives(std::string_view file, std::string_view bytes) {
  constexpr std::array<std::string_view, 5> signatures{"\x1F\x8B", "PK\x03\x04", "BZh",
                                                       "\xFD\x37zXZ", "\x28\xB5\x2F\xFD"};
  for (const std::string_view signature : signatures) {
    if (bytes.starts_with(signature)) throw ReadError(file, "is compressed; unpack it first");
  }
}

/// Whether there is nothing to repair. The loop has no exit, so that it is vectorized.
inline bool is_plain_ascii(std::string_view text) {
  constexpr std::size_t chunk = 64;
  unsigned char odd = 0;
  const auto look_at = [&odd](char byte) {
    odd |= static_cast<unsigned char>(static_cast<signed char>(byte) <= 0) |
           static_cast<unsigned char>(byte == '\r') | static_cast<unsigned char>(byte == '\x1A');
  };
  for (; text.size() >= chunk; text.remove_prefix(chunk)) {
    for (std::size_t k = 0; k < chunk; ++k) look_at(text[k]);
  }
  std::ranges::for_each(text, look_at);
  return odd == 0;
}

/// Undoes what editors and word processors do to plain text.
inline std::string repaired(std::string_view file, std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const char32_t code = take_character(bytes);
    switch (code) {
      case 0:
        throw ReadError(file, "line " + std::to_string(1 + std::ranges::count(text, '\n')) +
                                  ": holds a zero byte, so this is damaged or not a text file");
      case '\r':
        if (!bytes.starts_with('\n') && !bytes.starts_with("\r\n")) text.push_back('\n');
        break;
      case 0x1A:    // the end-of-file mark of DOS
      case 0x200B:  // zero-width space
      case 0xFEFF:  // byte-order mark
        break;
      case 0xA0:  // no-break space
        text.push_back(' ');
        break;
      case 0x2212:  // minus sign
        text.push_back('-');
        break;
      default:
        append_utf8(text, code);
    }
  }
  return text;
}

inline std::string decoded(std::string_view file, std::string bytes) {
  refuse_archives(file, bytes);
  if (const auto encoding = wide_encoding(bytes)) bytes = narrowed(file, bytes, *encoding);
  if (!is_plain_ascii(bytes)) bytes = repaired(file, bytes);
  if (bytes.find_first_not_of(" \t\n") == std::string::npos) throw ReadError(file, "is empty");
  return bytes;
}

}  // namespace recone::detail
