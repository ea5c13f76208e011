// A libFuzzer target for the readers. Any input must give a problem or a `ReadError`.
#include "recone/io/read_problem.hpp"

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace {

/// From the name of the program, such as fuzz_vlp, so that one object file serves every format.
std::string file_name = "input.vlp";

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* /*count*/, char*** words) {
  const std::string program = (*words)[0];
  file_name = "input." + program.substr(program.rfind('_') + 1);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    recone::parse_any_problem(std::string(data, data + size), file_name, {.relax = size % 2 == 0});
  } catch (const recone::ReadError& error) {
    // A message names the file, and is safe to print.
    const std::string message = error.what();
    if (!message.starts_with(file_name) || recone::detail::printable(message) != message)
      std::abort();
  }
  return 0;
}
