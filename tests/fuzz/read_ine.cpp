// A libFuzzer target for .ine files. Any input must give a polyhedron or a `ReadError`.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "recone/io/formats/ine.hpp"
#ifdef RECONE_HAS_GMP
#include "recone/rational.hpp"
#endif

namespace {

template <recone::Number Scalar>
void read(const std::string& text) {
  try {
    const auto file = recone::detail::read_ine<Scalar>({"input.ine", text});
    if (file.kept.empty()) std::abort();
    for (const recone::Index j : file.kept) {
      if (j < 0 || j >= file.constraints.variable_count()) std::abort();
    }
  } catch (const recone::ReadError& error) {
    // A message names the file, and is safe to print.
    const std::string message = error.what();
    if (!message.starts_with("input.ine") || recone::detail::printable(message) != message) {
      std::abort();
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  read<double>(text);
#ifdef RECONE_HAS_GMP
  read<recone::Rational>(text);
#endif
  return 0;
}
