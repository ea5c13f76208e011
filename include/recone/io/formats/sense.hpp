// The words for the direction of optimization.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "recone/io/text/source.hpp"
#include "recone/problems/problem_base.hpp"

namespace recone::detail {

inline std::optional<Sense> sense_of(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "min" || word == "minimize" || word == "minimise") return Sense::minimize;
  if (word == "max" || word == "maximize" || word == "maximise") return Sense::maximize;
  return std::nullopt;
}

Sense sense_named(const Place auto& place, std::string_view text) {
  if (const auto sense = sense_of(text)) return *sense;
  place.fail("expected min or max, not " + in_quotes(text));
}

}  // namespace recone::detail
