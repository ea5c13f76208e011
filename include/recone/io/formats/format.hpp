// The formats of problem files, and how to tell them apart.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "recone/io/text/lines.hpp"

namespace recone::detail {

/// `json` includes MathOptFormat. A `mop` file is an `mps` file that means to have several N rows.
enum class Format : std::uint8_t { vlp, json, mop, mps, sdpa, lp };

inline constexpr std::array<std::pair<std::string_view, Format>, 7> format_extensions{
    {{".vlp", Format::vlp},
     {".json", Format::json},
     {".mof.json", Format::json},
     {".mop", Format::mop},
     {".mps", Format::mps},
     {".dat-s", Format::sdpa},
     {".lp", Format::lp}}};

/// The extension may be in any letter case, and be followed by .gz.
inline std::optional<Format> format_by_name(std::string_view file_name) {
  std::string name = lower_case(file_name);
  if (name.ends_with(".gz")) name.resize(name.rfind('.'));
  for (const auto& [extension, format] : format_extensions) {
    if (name.ends_with(extension)) return format;
  }
  return std::nullopt;
}

/// The first line that is a comment in none of the formats decides.
inline std::optional<Format> format_by_text(const Source& source) {
  Lines lines(source);
  while (lines.next()) {
    const std::string word = lower_case(lines.word());
    if (word.find_first_of("c#*\"\\") == 0) continue;
    if (word == "p") return Format::vlp;
    if (word.starts_with("min") || word.starts_with("max")) return Format::lp;
    if (word == "name" || word == "rows" || word == "objname" || word.starts_with("objsen")) {
      return Format::mps;
    }
    const std::size_t start = word.find_first_not_of("({+");
    if (start != std::string::npos && is_digit(word[start])) return Format::sdpa;
    if (word.starts_with('{')) return Format::json;
    break;
  }
  return std::nullopt;
}

inline Format format_of(const Source& source) {
  if (const auto format = format_by_name(source.name())) return *format;
  if (const std::string name = lower_case(source.name());
      name.ends_with(".ine") || name.ends_with(".ine.gz")) {
    source.fail("an .ine file has no objectives; recone project reads it");
  }
  if (const auto format = format_by_text(source)) return *format;
  source.fail(
      "unknown format; name it with --format, or with the extension .vlp, .json, .mof.json, .mop, "
      ".mps, .lp or .dat-s");
}

}  // namespace recone::detail
