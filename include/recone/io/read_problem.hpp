// Reading a problem in any of the formats of docs/formats.md. This needs nlohmann/json.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

#include "recone/core/scalar.hpp"
#include "recone/io/formats/format.hpp"
#include "recone/io/formats/json_problem.hpp"
#include "recone/io/formats/lp.hpp"
#include "recone/io/formats/mof.hpp"
#include "recone/io/formats/mps.hpp"
#include "recone/io/formats/sdpa.hpp"
#include "recone/io/formats/vlp.hpp"

namespace recone {

namespace detail {

template <Number Scalar>
ProblemFile<Scalar> read_format(Source& source, const ReadOptions& options, Format format) {
  if (format == Format::vlp) return VlpReader<Scalar>(source, options.limits).read();
  if (format == Format::mop || format == Format::mps) {
    return read_mps<Scalar>(source, options, format);
  }
  if (format == Format::lp) return LpReader<Scalar>(source, options).read();
  if (format == Format::json) {
    const JsonTape tape(source);
    if (is_mof(JsonValue(tape))) return MofReader<Scalar>(source, tape, options).read();
    return JsonProblemReader<Scalar>(source, tape, options.limits).read();
  }
  if constexpr (Floating<Scalar>) {
    return SdpaReader<Scalar>(source, options).read();
  } else {
    source.fail(needs_floating_point);
  }
}

/// Refuses sizes that cost little to read, and much to solve.
inline void require_affordable(const Source& source, Index objectives, Index variables,
                               bool semidefinite) {
  if (semidefinite && variables > input_limit::semidefinite_variables) {
    source.fail("a semidefinite problem may have at most " +
                std::to_string(input_limit::semidefinite_variables) + " variables");
  }
  const Index undescribed = semidefinite ? input_limit::undescribed_semidefinite
                                         : input_limit::undescribed_product / objectives;
  const std::string cause = source.excess(variables, "variables", variables, undescribed);
  if (!cause.empty()) source.fail(cause);
}

/// Without a `format`, the name of the file or else its text gives one.
template <Number Scalar>
ProblemFile<Scalar> read_source(Source source, const ReadOptions& options,
                                std::optional<Format> format = std::nullopt) {
  if (!format) format = format_of(source);
  ProblemFile<Scalar> file =
      source.blame([&] { return read_format<Scalar>(source, options, *format); });
  const auto finish = [&](auto& problem) {
    require_affordable(
        source, problem.objective_count(), problem.variable_count(), requires { problem.lmis(); });
    problem.set_names(file.names);
  };
  std::visit(finish, file.problem);
  return file;
}

}  // namespace detail

/// Reads a .vlp, .json, .mof.json, .mop, .mps, .lp or .dat-s file, which may be packed with gzip if
/// RECONE_HAS_ZLIB is defined. Throws `ReadError`.
///
///     const auto file = recone::read_problem("portfolio.json");
///     std::visit([](const auto& problem) { use(recone::solve(problem)); }, file.problem);
template <Number Scalar = double>
ProblemFile<Scalar> read_problem(const std::filesystem::path& path,
                                 const ReadOptions& options = {}) {
  return detail::read_source<Scalar>(detail::Source(path), options);
}

/// The same for the contents of a file. `file_name` gives the format and appears in messages.
template <Number Scalar = double>
ProblemFile<Scalar> parse_problem(std::string contents, std::string file_name,
                                  const ReadOptions& options = {}) {
  return detail::read_source<Scalar>({std::move(file_name), std::move(contents)}, options);
}

}  // namespace recone

#ifdef RECONE_COMPILED_READERS
#include "recone/compiled/readers.hpp"
#endif
