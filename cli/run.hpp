// `recone cone` and `recone solve`: read, compute, deliver.
#pragma once

#include <concepts>
#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "input.hpp"
#include "instances/instances.hpp"
#include "progress.hpp"
#include "recone/io/bensolve_sol.hpp"
#include "recone/io/csv.hpp"
#include "recone/io/off.hpp"
#include "recone/io/result_json.hpp"
#include "recone/io/svg.hpp"
#include "report.hpp"
#include "system.hpp"

namespace recone::cli {

constexpr ExitCode exit_code_of(Status status) {
  if (status == Status::infeasible) return ExitCode::infeasible;
  if (status == Status::limit) return ExitCode::limit;
  return status == Status::solved ? ExitCode::success : ExitCode::inaccurate;
}

/// Calls `algorithm(problem, options)` with progress and Ctrl-C in place. What it refuses, such as
/// a non-convex objective, is a fault of the file.
template <Number Scalar, std::invocable<const LVP<Scalar>&, const Options&> Algorithm>
auto compute(const Arguments& arguments, const ProblemFile<Scalar>& file, Algorithm algorithm) {
  Options options = arguments.options;
  options.cancel = catch_interrupt();
  ProgressLine line;
  if (errors_go_to_terminal()) options.progress = [&](const Progress& now) { line.show(now); };
  try {
    return std::visit([&](const auto& problem) { return algorithm(problem, options); },
                      file.problem);
  } catch (const InvalidArgument& error) {
    throw ReadError(arguments.file, error.what());
  }
}

/// One output that fails does not cost the user the others.
template <Number Scalar, std::derived_from<ConeResult<Scalar>> Result>
ExitCode deliver(const Arguments& arguments, const ProblemFile<Scalar>& file, Result result) {
  ExitCode code = exit_code_of(result.status);
  for (const std::string& warning : result.warnings) {
    complain("warning: " + arguments.file + ": " + warning);
  }
  result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());
  if (arguments.options.certificates && arguments.json && !result.certificate) {
    complain("warning: " + result.message);
  }
  const auto save = [&](const std::string& path, const Writer& write) {
    try {
      if (!path.empty()) write_file(path, write);
    } catch (const Failure& failure) {
      complain(failure.what());
      code = ExitCode::bad_input;
    }
  };
  save(arguments.plot, [&](std::ostream& out) {
    Names names = file.names;
    if (names.problem.empty()) names.problem = std::filesystem::path(arguments.file).filename();
    write_svg(out, result, names);
  });
  save(arguments.off, [&](std::ostream& out) { write_off(out, result); });
  if constexpr (std::same_as<Result, Solution<Scalar>>) {
    save(arguments.csv, [&](std::ostream& out) { write_csv(out, result, file.names); });
    save(arguments.sol_image, [&](std::ostream& out) { write_sol_image(out, result); });
    save(arguments.sol_preimage, [&](std::ostream& out) { write_sol_preimage(out, result); });
  }
  write_standard_output([&](std::ostream& out) {
    if (arguments.json) return write_json(out, result, file.names);
    out << describe_problem(arguments.file, file) + describe_result(result, file.names);
  });
  return code;
}

template <Number Scalar>
ExitCode run(const Arguments& arguments) {
  const auto file = read_input<Scalar>(arguments);
  const Index q =
      std::visit([](const auto& problem) { return problem.objective_count(); }, file.problem);
  if (!arguments.off.empty() && q != 3) {
    throw Failure("--off needs three objectives, but " + arguments.file + " has " +
                  std::to_string(q));
  }
  if (arguments.command == Command::cone) {
    return deliver(arguments, file,
                   compute(arguments, file, [](const auto& problem, const Options& options) {
                     return recession_cone(problem, options);
                   }));
  }
  return deliver(arguments, file,
                 compute(arguments, file, [](const auto& problem, const Options& options) {
                   return solve(problem, options);
                 }));
}

}  // namespace recone::cli
