// `recone project`: the V-representation of a projection of the polyhedron in an .ine file.
#pragma once

#include <optional>
#include <string>

#include "arguments.hpp"

namespace recone::cli {

/// `keep` is the value of --keep. Throws `Failure` and `ReadError`.
ExitCode run_project(const Arguments& arguments, const std::optional<std::string>& keep);

}  // namespace recone::cli
