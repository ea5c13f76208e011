// `recone cone`, `recone solve` and `recone choose`: read, compute, deliver.
#pragma once

#include <algorithm>
#include <concepts>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "choice_report.hpp"
#include "input.hpp"
#include "instances.hpp"
#include "progress.hpp"
#include "recone/io/bensolve_sol.hpp"
#include "recone/io/choice_json.hpp"
#include "recone/io/csv.hpp"
#include "recone/io/off.hpp"
#include "recone/io/result_json.hpp"
#include "recone/io/svg.hpp"
#include "report.hpp"
#include "system.hpp"
#include "terms.hpp"

namespace recone::cli {

constexpr ExitCode exit_code_of(Status status) {
  if (status == Status::infeasible) return ExitCode::infeasible;
  if (status == Status::limit) return ExitCode::limit;
  return status == Status::solved ? ExitCode::success : ExitCode::inaccurate;
}

constexpr ExitCode exit_code_of(ChoiceStatus status) {
  if (status == ChoiceStatus::unbounded) return ExitCode::unbounded;
  return exit_code_of(static_cast<Status>(status));
}

/// Calls `step(options)` with progress and Ctrl-C in place, and with what `clock` has left of the
/// time limit.
template <std::invocable<const Options&> Step>
auto limited(const Arguments& arguments, const detail::Monitor& clock, Step step) {
  Options options = arguments.options;
  options.time_limit = std::max(0.0, options.time_limit - clock.seconds());
  options.cancel = catch_interrupt();
  options.delivery.is_packed = true;
  ProgressLine line;
  if (errors_go_to_terminal()) options.progress = [&](const Progress& now) { line.show(now); };
  return step(options);
}

/// An error from `algorithm`, such as a non-convex objective, is reported against the problem file,
/// unless it is about the result that is resumed.
template <Number Scalar, std::invocable<const LVP<Scalar>&, const Options&> Algorithm>
auto compute(const Arguments& arguments, const detail::Monitor& clock,
             const AnyProblemFile<Scalar>& file, Algorithm algorithm) {
  try {
    return limited(arguments, clock, [&](const Options& options) {
      return std::visit([&](const auto& problem) { return algorithm(problem, options); },
                        file.problem);
    });
  } catch (const InvalidArgument& error) {
    const std::string cause = detail::printable(error.what());
    constexpr std::string_view earlier = "result: ";
    if (cause.starts_with(earlier)) throw ReadError(arguments.result, cause.substr(earlier.size()));
    throw ReadError(arguments.file, cause);
  }
}

/// Without an ordering cone there is no problem yet, and so nothing to draw or list.
inline ExitCode deliver_nothing(const Arguments& arguments, const detail::Monitor& clock) {
  const Solution<double> result{{.status = Status::limit,
                                 .message = "stopped while building the ordering cone",
                                 .delta = 1,
                                 .norm = arguments.options.norm,
                                 .seconds = clock.seconds()}};
  const ConeResult<double>& cone = result;
  write_standard_output([&](std::ostream& out) {
    if (!arguments.json) {
      out << "problem:  " + arguments.file + '\n' + describe_run(cone);
    } else if (arguments.command == Command::choose) {
      write_json(out, Choice<double>{.status = ChoiceStatus::limit,
                                     .message = result.message,
                                     .seconds = result.seconds});
    } else if (arguments.command == Command::cone) {
      write_json(out, cone);
    } else {
      write_json(out, result);
    }
  });
  return ExitCode::limit;
}

/// Prints the warnings of the run, and puts those about the file before them.
template <Number Scalar>
void pass_on_warnings(const Arguments& arguments, const AnyProblemFile<Scalar>& file,
                      std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    complain("warning: " + arguments.file + ": " + warning);
  }
  warnings.insert(warnings.begin(), file.warnings.begin(), file.warnings.end());
}

template <Number Scalar>
ExitCode deliver(const Arguments& arguments, const AnyProblemFile<Scalar>& file,
                 Choice<Scalar> choice) {
  pass_on_warnings(arguments, file, choice.warnings);
  write_standard_output([&](std::ostream& out) {
    if (arguments.json) return write_json(out, choice);
    out << describe_problem(arguments.file, file) + describe_result(choice, file.names);
  });
  return exit_code_of(choice.status);
}

/// If one output fails, the others are still written.
template <Number Scalar, std::derived_from<ConeResult<Scalar>> Result>
ExitCode deliver(const Arguments& arguments, const AnyProblemFile<Scalar>& file, Result result) {
  ExitCode code = exit_code_of(result.status);
  pass_on_warnings(arguments, file, result.warnings);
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

/// What --resume names. The result of `recone cone` is one without points.
inline std::optional<Solution<double>> solution_to_resume(const Arguments& arguments) {
  if (arguments.result.empty()) return std::nullopt;
  return std::visit(
      [](auto&& result) { return Solution<double>{std::forward<decltype(result)>(result)}; },
      read_earlier_result(arguments));
}

template <Number Scalar>
ExitCode run(const Arguments& arguments) {
  // Until the input has arrived, Ctrl-C ends the program and the time limit does not run.
  detail::Source source = open_input(arguments.file, arguments.file_is_piped);
  const std::optional<Solution<double>> earlier = solution_to_resume(arguments);
  const detail::Monitor clock;
  std::optional<AnyProblemFile<Scalar>> read;
  detail::completes([&] {
    read = limited(arguments, clock, [&](const Options& limits) {
      return read_input<Scalar>(arguments, std::move(source), limits);
    });
  });
  if (!read) return deliver_nothing(arguments, clock);
  AnyProblemFile<Scalar>& file = *read;
  const ObjectiveNames objectives(file);
  if (const Index q = objectives.count(); !arguments.off.empty() && q != 3) {
    throw Failure("--off needs three objectives, but " + arguments.file + " has " +
                  std::to_string(q));
  }
  if (arguments.command == Command::choose) {
    const Preference<Scalar> preference = preference_of<Scalar>(arguments, objectives);
    return deliver(
        arguments, file,
        compute(arguments, clock, file, [&](const auto& problem, const Options& options) {
          return choose(problem, preference, options);
        }));
  }
  restrict_to(bounds_of<Scalar>(arguments, objectives), file, arguments.file);
  if (arguments.command == Command::cone) {
    return deliver(arguments, file,
                   compute(arguments, clock, file, [](const auto& problem, const Options& options) {
                     return recession_cone(problem, options);
                   }));
  }
  return deliver(arguments, file,
                 compute(arguments, clock, file, [&](const auto& problem, const Options& options) {
                   if constexpr (Floating<Scalar>) {
                     if (earlier) return resume(problem, *earlier, options);
                   }
                   return solve(problem, options);
                 }));
}

}  // namespace recone::cli
