// Reading Bensolve's .vlp files, with no need for nlohmann/json.
#pragma once

#include <filesystem>

#include "recone/io/formats/vlp.hpp"

namespace recone {

/// The problem is always an `LVP<Scalar>`. Throws `ReadError`.
template <Number Scalar = double>
ProblemFile<Scalar> read_vlp(const std::filesystem::path& path) {
  detail::Source source(path);
  const Options no_limits;
  return source.blame([&] { return detail::VlpReader<Scalar>(source, no_limits).read(); });
}

}  // namespace recone
