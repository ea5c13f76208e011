// The names of a problem, its objectives and its variables.
#pragma once

#include <string>
#include <vector>

#include "recone/core/scalar.hpp"

namespace recone {

/// In UTF-8. Where a name is missing, output uses y1, y2, … and x1, x2, ….
struct Names {
  std::string problem{};
  std::vector<std::string> objectives{}, variables{};
};

namespace detail {

/// The names that a writer is `given`, or else those of the result.
inline const Names& names_to_write(const Names& given, const Names& own) {
  return given.problem.empty() && given.objectives.empty() && given.variables.empty() ? own : given;
}

inline std::string name_or_numbered(const std::vector<std::string>& names, char letter, Index i) {
  if (i < std::ssize(names) && !names[i].empty()) return names[i];
  return letter + std::to_string(i + 1);
}

inline std::string objective_name(const Names& names, Index i) {
  return name_or_numbered(names.objectives, 'y', i);
}

inline std::string weight_name(const Names& names, Index i) {
  const std::string name = name_or_numbered(names.objectives, 'w', i);
  return i < std::ssize(names.objectives) && !names.objectives[i].empty() ? "w_" + name : name;
}

inline std::string variable_name(const Names& names, Index j) {
  return name_or_numbered(names.variables, 'x', j);
}

}  // namespace detail
}  // namespace recone
