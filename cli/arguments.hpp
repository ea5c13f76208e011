// What the command line asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "failure.hpp"
#include "recone/core/options.hpp"
#include "recone/io/formats/format.hpp"

namespace recone::cli {

enum class Command : std::uint8_t { help, cone, solve, choose, verify, project };

struct Arguments {
  Command command = Command::help;
  /// What --help or --version prints.
  std::string help{};
  std::string file{};
  /// The result that `verify` checks, or that `solve` resumes.
  std::string result{};
  /// Whether these come from standard input. Their names then serve only for messages.
  bool file_is_piped = false, result_is_piped = false;
  /// Of the problem, if --format gives it.
  std::optional<detail::Format> format{};
  /// As they were typed, since only the problem gives them their meaning.
  std::vector<std::string> at_most{}, at_least{};
  std::optional<std::string> order{}, weights{}, target{};
  Options options{};
  bool json = false;
  bool exact = false;
  /// The coordinates for `project`, as they were typed.
  std::optional<std::string> keep{};
  bool relax = false;
  /// Where outputs go; empty for none.
  std::string plot{}, off{}, csv{}, sol_image{}, sol_preimage{};
};

/// Throws `Failure`.
Arguments parse_arguments(int count, const char* const* words);

}  // namespace recone::cli
