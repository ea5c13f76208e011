// The bounds and preferences of the command line, in terms of the problem that was read.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "recone/io/problem_file.hpp"
#include "recone/io/read_error.hpp"
#include "recone/io/text/numbers.hpp"
#include "recone/problems/choice.hpp"
#include "recone/problems/window.hpp"

namespace recone::cli {

inline std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

template <Number Scalar>
Scalar number_in(const std::string& flag, std::string_view text) {
  text = without_blanks(text);
  if (std::optional<Scalar> value = detail::parse_number<Scalar>(text)) return std::move(*value);
  throw Failure(flag + ": " + detail::number_fault(text));
}

/// The objectives of a problem, by their names or as y1, y2, ….
class ObjectiveNames {
 public:
  template <Number Scalar>
  explicit ObjectiveNames(const AnyProblemFile<Scalar>& file) {
    const Index q = std::visit([](const auto& any) { return any.objective_count(); }, file.problem);
    for (Index i = 0; i < q; ++i) names_.push_back(detail::objective_name(file.names, i));
  }

  [[nodiscard]] Index count() const { return std::ssize(names_); }

  [[nodiscard]] Index number_of(const std::string& flag, std::string_view name) const {
    if (const std::optional<Index> number = find(name)) return *number;
    std::string list;
    for (const std::string& each : names_) {
      list += (list.empty() ? "" : ", ") + detail::printable(each, 40);
    }
    throw Failure(flag + ": there is no objective " + detail::in_quotes(name) +
                  "; the objectives are " + list);
  }

  /// A name may hold commas itself, so the longest one that fits is taken.
  [[nodiscard]] std::vector<Index> numbers_of(const std::string& flag,
                                              std::string_view list) const {
    std::vector<Index> numbers;
    for (bool is_last = false; !is_last;) {
      std::size_t end = list.size();
      while (end > list.find(',') && !find(list.substr(0, end))) end = list.rfind(',', end - 1);
      numbers.push_back(number_of(flag, list.substr(0, end)));
      is_last = end == list.size();
      list.remove_prefix(std::min(end + 1, list.size()));
    }
    return numbers;
  }

 private:
  [[nodiscard]] std::optional<Index> find(std::string_view name) const {
    for (const std::string_view word : {name, without_blanks(name)}) {
      const auto found = std::ranges::find(names_, word);
      if (found != names_.end()) return found - names_.begin();
    }
    for (Index i = 0; i < count(); ++i) {
      if (without_blanks(name) == detail::objective_name({}, i)) return i;
    }
    return std::nullopt;
  }

  std::vector<std::string> names_;
};

/// The bounds for each objective that has any. Of two bounds on one side, the tighter counts.
template <Number Scalar>
std::vector<ObjectiveBound<Scalar>> bounds_of(const Arguments& arguments,
                                              const ObjectiveNames& names) {
  std::vector<ObjectiveBound<Scalar>> bounds;
  for (Index i = 0; i < names.count(); ++i) bounds.push_back({.objective = i});
  for (const bool is_upper : {false, true}) {
    const std::string flag = is_upper ? "--at-most" : "--at-least";
    for (const std::string_view text : is_upper ? arguments.at_most : arguments.at_least) {
      const std::size_t sign = text.rfind('=');
      if (sign == std::string_view::npos) {
        throw Failure(flag + ": expected NAME=VALUE, not " + detail::in_quotes(text));
      }
      ObjectiveBound<Scalar>& bound = bounds[names.number_of(flag, text.substr(0, sign))];
      std::optional<Scalar>& end = is_upper ? bound.at_most : bound.at_least;
      const auto value = number_in<Scalar>(flag, text.substr(sign + 1));
      if (!end || (is_upper ? value < *end : value > *end)) end = value;
    }
  }
  std::erase_if(bounds, [](const auto& bound) { return !bound.at_least && !bound.at_most; });
  return bounds;
}

/// One number for each objective.
template <Number Scalar>
Vector<Scalar> numbers_in(const std::string& flag, std::string_view list, Index count) {
  if (const Index given = 1 + std::ranges::count(list, ','); given != count) {
    throw Failure(flag + ": expected " + std::to_string(count) +
                  " numbers, one for each objective, not " + std::to_string(given));
  }
  Vector<Scalar> numbers(count);
  for (Index i = 0; i < count; ++i) {
    numbers[i] = number_in<Scalar>(flag, list.substr(0, list.find(',')));
    list.remove_prefix(list.find(',') + 1);
  }
  return numbers;
}

template <Number Scalar>
Preference<Scalar> preference_of(const Arguments& arguments, const ObjectiveNames& names) {
  Preference<Scalar> preference{.bounds = bounds_of<Scalar>(arguments, names)};
  if (arguments.order) preference.order = names.numbers_of("--order", *arguments.order);
  if (arguments.weights) {
    preference.weights = numbers_in<Scalar>("--weights", *arguments.weights, names.count());
  }
  if (arguments.target) {
    preference.target = numbers_in<Scalar>("--target", *arguments.target, names.count());
  }
  return preference;
}

/// `source` is the file that a bound is blamed on.
template <Number Scalar>
void restrict_to(const std::vector<ObjectiveBound<Scalar>>& bounds, AnyProblemFile<Scalar>& file,
                 const std::string& source) {
  if (bounds.empty()) return;
  try {
    std::visit([&](auto& problem) { problem = within(std::move(problem), bounds); }, file.problem);
  } catch (const InvalidArgument& error) {
    throw ReadError(source, detail::printable(error.what()));
  }
}

}  // namespace recone::cli
