// The senses and names that JSON problems and JSON results both hold.
#pragma once

#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "recone/io/formats/sense.hpp"
#include "recone/io/text/json_value.hpp"

namespace recone::detail {

/// One word for all objectives, or a list with one for each.
inline std::vector<Sense> read_senses(const JsonValue& value, Index objectives) {
  std::vector<Sense> senses;
  if (value.is(JsonKind::array)) {
    value.require_size(objectives);
    for (const JsonValue& word : value) senses.push_back(sense_named(word, word.string()));
  } else {
    senses.assign(objectives, sense_named(value, value.string()));
  }
  return senses;
}

inline std::vector<std::string> read_names(const std::optional<JsonValue>& list) {
  std::vector<std::string> names;
  if (!list) return names;
  for (const JsonValue& name : *list) names.emplace_back(name.string());
  return names;
}

/// An empty name stands for `letter` and its number, which no other name may repeat.
inline std::vector<std::string> read_distinct_names(const std::optional<JsonValue>& list,
                                                    char letter, Index count) {
  if (!list) return {};
  list->require_size(count);
  std::vector<std::string> names = read_names(list);
  std::unordered_set<std::string> seen;
  for (Index i = 0; i < count; ++i) {
    const std::string name = name_or_numbered(names, letter, i);
    if (!seen.insert(name).second) list->fail("the name " + in_quotes(name) + " is a duplicate");
  }
  return names;
}

}  // namespace recone::detail
