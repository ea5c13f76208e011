// Reading the files that the command line names.
#pragma once

#include <cstdio>
#include <string>
#include <utility>

#include "arguments.hpp"
#include "instances.hpp"
#include "recone/io/read_result.hpp"
#include "system.hpp"

namespace recone::cli {

inline detail::Source open_input(const std::string& name, bool is_piped) {
  if (is_piped) return {name, detail::read_stream(stdin, name)};
  return detail::Source(name);
}

/// Also prints the warnings about the file.
template <Number Scalar>
AnyProblemFile<Scalar> read_input(const Arguments& arguments, detail::Source source,
                                  const Options& limits = {}) {
  AnyProblemFile<Scalar> file =
      detail::read_source<Scalar>(std::move(source), {arguments.relax, limits}, arguments.format);
  for (const std::string& warning : file.warnings) complain("warning: " + warning);
  return file;
}

/// The result that `verify` checks, or that `solve` resumes.
inline ResultFile read_earlier_result(const Arguments& arguments) {
  return detail::result_json::read_result_source(
      open_input(arguments.result, arguments.result_is_piped), {.is_packed = true});
}

}  // namespace recone::cli
