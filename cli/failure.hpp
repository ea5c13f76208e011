// How the command ends.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace recone::cli {

enum class ExitCode : std::uint8_t {
  success = 0,
  inaccurate = 1,
  bad_input = 2,
  infeasible = 3,
  limit = 4,
  unbounded = 5,
};

/// Bad usage, or an output that cannot be written. It ends the program with `bad_input`.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace recone::cli
