// What the command line asks for.
#pragma once

#include <cstdint>
#include <string>

#include "failure.hpp"
#include "recone/core/options.hpp"

namespace recone::cli {

enum class Command : std::uint8_t { help, cone, solve, verify };

struct Arguments {
  Command command = Command::help;
  /// What --help or --version prints.
  std::string help{};
  std::string file{};
  /// The result that `verify` checks.
  std::string result{};
  Options options{};
  bool json = false;
  bool exact = false;
  bool relax = false;
  /// Where outputs go; empty for none.
  std::string plot{}, off{}, csv{}, sol_image{}, sol_preimage{};
};

/// Throws `Failure`.
Arguments parse_arguments(int count, const char* const* words);

}  // namespace recone::cli
