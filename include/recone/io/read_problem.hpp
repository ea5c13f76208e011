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
AnyProblemFile<Scalar> read_format(Source& source, const ReadOptions& options, Format format) {
  if (format == Format::vlp) return as_any(VlpReader<Scalar>(source, options.limits).read());
  if (format == Format::mop || format == Format::mps) {
    return as_any(read_mps<Scalar>(source, options, format));
  }
  if (format == Format::lp) return as_any(LpReader<Scalar>(source, options).read());
  if (format == Format::json) {
    const JsonTape tape(source);
    if (is_mof(JsonValue(tape))) return MofReader<Scalar>(source, tape, options).read();
    return JsonProblemReader<Scalar>(source, tape, options.limits).read();
  }
  if constexpr (Floating<Scalar>) {
    return as_any(SdpaReader<Scalar>(source, options).read());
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
AnyProblemFile<Scalar> read_source(Source source, const ReadOptions& options,
                                   std::optional<Format> format = std::nullopt) {
  if (!format) format = format_of(source);
  AnyProblemFile<Scalar> file =
      source.blame([&] { return read_format<Scalar>(source, options, *format); });
  const auto finish = [&]<BuiltInProblem Problem>(Problem& problem) {
    bool semidefinite = HasLmis<Problem>;
    if constexpr (HasCones<Problem>) semidefinite = !problem.lmis().empty();
    require_affordable(source, problem.objective_count(), problem.variable_count(), semidefinite);
    problem.set_names(file.names);
  };
  std::visit(finish, file.problem);
  return file;
}

/// Narrows the variant to that of `ProblemFile`, whose visitors need not handle a CVP.
template <Number Scalar>
ProblemFile<Scalar> without_cvp(AnyProblemFile<Scalar> file, const std::string& name) {
  const auto narrow = [&]<BuiltInProblem Problem>(Problem& problem) -> ProblemFile<Scalar> {
    if constexpr (HasCones<Problem>) {
      throw ReadError(name, "holds a CVP, which read_any_problem and parse_any_problem read");
    } else {
      return {std::move(problem), std::move(file.names), std::move(file.warnings)};
    }
  };
  return std::visit(narrow, file.problem);
}

}  // namespace detail

/// Reads a .vlp, .json, .mof.json, .mop, .mps, .lp or .dat-s file, which may be packed with gzip if
/// RECONE_HAS_ZLIB is defined. Throws `ReadError`.
///
///     const auto file = recone::read_any_problem("portfolio.json");
///     std::visit([](const auto& problem) { use(recone::solve(problem)); }, file.problem);
template <Number Scalar = double>
AnyProblemFile<Scalar> read_any_problem(const std::filesystem::path& path,
                                        const ReadOptions& options = {}) {
  return detail::read_source<Scalar>(detail::Source(path), options);
}

/// The same for the contents of a file. `file_name` gives the format and appears in messages.
template <Number Scalar = double>
AnyProblemFile<Scalar> parse_any_problem(std::string contents, std::string file_name,
                                         const ReadOptions& options = {}) {
  return detail::read_source<Scalar>({std::move(file_name), std::move(contents)}, options);
}

/// As `read_any_problem`, for an LVP, a QVP or an SDVP. A CVP is refused.
template <Number Scalar = double>
ProblemFile<Scalar> read_problem(const std::filesystem::path& path,
                                 const ReadOptions& options = {}) {
  return detail::without_cvp(read_any_problem<Scalar>(path, options), path.string());
}

template <Number Scalar = double>
ProblemFile<Scalar> parse_problem(std::string contents, std::string file_name,
                                  const ReadOptions& options = {}) {
  AnyProblemFile<Scalar> file = parse_any_problem<Scalar>(std::move(contents), file_name, options);
  return detail::without_cvp(std::move(file), file_name);
}

}  // namespace recone

#ifdef RECONE_COMPILED_READERS
#include "recone/compiled/readers.hpp"
#endif
