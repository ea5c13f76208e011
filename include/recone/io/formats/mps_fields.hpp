// Cutting the lines of an MPS file into sections and fields.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/io/text/lines.hpp"

namespace recone::detail {

enum class MpsSection : std::uint8_t {
  name,
  objsense,
  objname,
  rows,
  lazycons,
  usercuts,
  columns,
  rhs,
  ranges,
  bounds,
  endata
};

/// Fields are separated by blanks, or sit in fixed columns, where names may hold spaces.
enum class MpsLayout : std::uint8_t { free, fixed };

using MpsFields = std::vector<std::string_view>;

inline std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// A word that starts with '$' after the second field opens a comment, unless it `is_name`.
template <std::predicate<std::string_view> IsName>
void split_free(Lines& lines, MpsFields& fields, IsName is_name) {
  fields.clear();
  while (!lines.at_end_of_line()) {
    const std::string_view word = lines.word();
    if (word.front() == '$' && fields.size() >= 2 && !is_name(word)) return;
    fields.push_back(word);
  }
}

/// The six fields start in columns 2, 5, 15, 25, 40 and 50. Empty ones are left out.
inline void split_fixed(const Lines& lines, MpsFields& fields) {
  constexpr std::array<std::pair<std::size_t, std::size_t>, 7> spans{
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {std::string::npos, 0}}};
  const std::string_view line = lines.whole_line();
  const auto part = [&](std::size_t from, std::size_t to) {
    return from < line.size() ? trimmed(line.substr(from, to - from)) : std::string_view();
  };
  fields.clear();
  std::size_t previous = 0;
  for (const auto& [from, to] : spans) {
    if (!part(previous, from).empty()) lines.fail("text between the fixed columns");
    if (!part(from, to).empty()) fields.push_back(part(from, to));
    previous = to;
  }
}

/// Whether the name of `section` and then `value` open that section. The two words may also be a
/// row of that name and its right-hand side.
inline bool is_header_with_value(MpsSection section, std::string_view value, MpsSection current) {
  if (section == MpsSection::lazycons) return current < MpsSection::columns;
  if (section >= MpsSection::rows) return false;
  return current < MpsSection::rows || !parse_number<double>(value);
}

/// The section that this line opens, if any. Indentation is not relied on: editors change it.
inline std::optional<MpsSection> section_opened(const Lines& lines, const MpsFields& words,
                                                MpsSection current) {
  constexpr std::array<std::string_view, 11> known{"name",     "objsense", "objname", "rows",
                                                   "lazycons", "usercuts", "columns", "rhs",
                                                   "ranges",   "bounds",   "endata"};
  const bool in_margin = lines.whole_line().starts_with(words.front());
  const bool conic = in_margin && words.size() == 4 && words.front() == "CSECTION";
  if (words.size() > 2 && current >= MpsSection::rows && !conic) return std::nullopt;
  const std::string word = lower_case(words.front());
  if (word == "objsen" && (current < MpsSection::rows || words.size() == 1))
    return MpsSection::objsense;
  if (const auto* found = std::ranges::find(known, word); found != known.end()) {
    const auto section = static_cast<MpsSection>(found - known.begin());
    if (words.size() == 1 || is_header_with_value(section, words[1], current)) return section;
  }
  const bool is_value =
      current == MpsSection::objname || (current == MpsSection::objsense && word.starts_with('m'));
  const bool like_section = words.size() == 1 || word.starts_with('q') || conic;
  if (in_margin && !is_value && word.size() > 2 && like_section) {
    lines.fail("the section " + in_quotes(words.front()) + " is not supported");
  }
  return std::nullopt;
}

/// Sections that change the problem in ways that a linear one cannot follow.
inline bool is_nonlinear_section(std::string_view word) {
  constexpr std::array<std::string_view, 10> sections{
      "QUADOBJ", "QMATRIX", "QSECTION",   "QCMATRIX", "CSECTION",
      "SOS",     "SETS",    "INDICATORS", "GENCONS",  "PWLOBJ"};
  return std::ranges::find(sections, word) != sections.end();
}

}  // namespace recone::detail
