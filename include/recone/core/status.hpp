// How a run, or one scalar problem in it, ended.
#pragma once

#include <cstdint>
#include <string_view>

namespace recone {

enum class Status : std::uint8_t {
  solved,      ///< The stated guarantee holds.
  inaccurate,  ///< Numerical trouble; the result's message says which.
  infeasible,
  limit,  ///< Stopped early. What was found is returned with the accuracy it has.
};

constexpr std::string_view to_string(Status status) {
  switch (status) {
    case Status::solved:
      return "solved";
    case Status::infeasible:
      return "infeasible";
    case Status::limit:
      return "limit";
    case Status::inaccurate:
      break;
  }
  return "inaccurate";
}

/// How one scalar problem ended.
enum class Outcome : std::uint8_t {
  optimal,
  unbounded,
  infeasible,
  stopped,  ///< A limit was reached or the run was cancelled.
  failed,   ///< The solver could not decide.
};

namespace detail {

/// The status of a run that cannot go on after a scalar problem ended with `outcome`.
constexpr Status status_after(Outcome outcome) {
  return outcome == Outcome::stopped ? Status::limit : Status::inaccurate;
}

}  // namespace detail
}  // namespace recone
