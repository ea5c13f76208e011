#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <functional>
#include <limits>
#include <sstream>
#include <string>
#include <utility>

#include "recone/io/text/numbers.hpp"
#include "system.hpp"

namespace recone::cli {
namespace {

constexpr const char* summary =
    "recone solves linear, quadratic and conic vector optimization problems, bounded or "
    "not.\n";

constexpr const char* examples = R"(Examples:
  recone solve problem.vlp                          the exact frontier of a linear problem
  recone solve portfolio.json --epsilon 1e-4 --csv points.csv --plot frontier.svg
  recone solve portfolio.json --at-most risk=0.04   only that part of the frontier
  recone choose portfolio.json --weights 3,1        one efficient point, and its trade-offs
  recone solve problem.vlp --resume stopped.json    go on from an earlier result
  recone solve knapsack.mop --relax --json          the continuous relaxation, as JSON
  recone cone design.json --delta 0.001             the recession cone, and the bounded weights
  recone solve problem.vlp --certificates --json > result.json
  recone verify problem.vlp result.json             check that result without solving again
  recone project cube.ine --keep 1,2 --exact        the vertices of a polyhedron's projection

Formats: .vlp (Bensolve), .json, .mof.json (MathOptFormat), .mop and .mps, .lp, .dat-s (SDPA).
Each may be packed with gzip, and may come from standard input as -.
Exit codes: 0 solved, 1 inaccurate or rejected, 2 bad usage or input, 3 infeasible, 4 limit,
5 an unbounded choice.)";

constexpr Index most_threads = 1024;

using Reader = std::function<void(const std::string&)>;

void add_value(CLI::App& app, const std::string& flag, const std::string& kind,
               const std::string& help, const Reader& read) {
  app.add_option_function<std::string>(flag, read, help)->type_name(kind);
}

/// Read like the numbers in files, whatever the locale.
void add_number(CLI::App& app, const std::string& flag, const std::string& kind,
                const std::string& help, const std::function<void(double)>& store) {
  add_value(app, flag, kind, help, [flag, store](const std::string& text) {
    if (detail::infinite_sign(text) > 0) return store(std::numeric_limits<double>::infinity());
    const std::optional<double> value = detail::parse_number<double>(text);
    if (!value) throw Failure(flag + ": " + detail::number_fault(text));
    store(*value);
  });
}

/// A flag that takes one of two words. `store` learns whether it was the second.
void add_choice(CLI::App& app, const std::string& flag, const std::string& first,
                const std::string& second, const std::string& help,
                const std::function<void(bool)>& store) {
  add_value(app, flag, first + '|' + second, help, [=](const std::string& text) {
    const std::string word = detail::lower_case(text);
    if (word != first && word != second) {
      throw Failure(flag + ": expected " + first + " or " + second + ", not " +
                    detail::in_quotes(text));
    }
    store(word == second);
  });
}

void add_path(CLI::App& app, const std::string& flag, const std::string& kind,
              const std::string& help, std::string& path) {
  add_value(app, flag, kind, help, [flag, &path](const std::string& text) {
    if (text.empty() || text.starts_with('-')) {
      throw Failure(flag + ": expected the name of a file, not " + detail::in_quotes(text));
    }
    path = text;
  });
}

void add_run_flags(CLI::App& app, Options& options) {
  add_choice(app, "--strategy", "outside", "inside",
             "Cut a projected polyhedron from outside (default) or grow it inside",
             [&](bool inside) {
               options.strategy = inside ? Strategy::grow_from_inside : Strategy::cut_from_outside;
             });
  add_value(app, "--threads", "N", "Threads to use (default: all cores)",
            [&](const std::string& text) {
              const Index threads = detail::parse_integer(text).value_or(0);
              if (threads < 1 || threads > most_threads) {
                throw Failure("--threads: expected a whole number from 1 to " +
                              std::to_string(most_threads));
              }
              options.threads = static_cast<int>(threads);
            });
  add_number(app, "--time-limit", "SECONDS", "Stop then, like Ctrl-C, and give what was found",
             [&](double value) { options.time_limit = value; });
}

void add_solver_flags(CLI::App& app, Options& options) {
  add_number(app, "--delta", "D", "Accuracy of a cone that is not polyhedral (default 0.01)",
             [&](double value) { options.delta = value; });
  add_number(app, "--norm", "1|2|inf|P", "The norm that measures delta (default 2)",
             [&](double value) { options.norm = value; });
  add_choice(app, "--section", "wc", "lambda", "The section of W to project (default wc)",
             [&](bool lambda) { options.section = lambda ? Section::lambda : Section::wc; });
  add_run_flags(app, options);
}

/// The problem, and how to read it.
void add_input(CLI::App& app, Arguments& arguments) {
  app.add_option("FILE", arguments.file, "The problem; - for standard input")
      ->required()
      ->type_name("");
  add_value(app, "--format", "FORMAT",
            "vlp, json, mof, mop, mps, lp or sdpa (default: by the extension, or else by the text)",
            [&](const std::string& text) {
              const std::string word = detail::lower_case(text);
              arguments.format = detail::format_by_name(
                  word == "mof" ? ".mof.json" : (word == "sdpa" ? ".dat-s" : '.' + word));
              if (arguments.format) return;
              throw Failure("--format: expected vlp, json, mof, mop, mps, lp or sdpa, not " +
                            detail::in_quotes(text));
            });
  app.add_flag("--relax", arguments.relax, "Read integer variables as continuous ones");
}

void add_bounds(CLI::App& app, Arguments& arguments) {
  app.add_option("--at-most", arguments.at_most, "An upper bound on an objective; may be repeated")
      ->type_name("NAME=V")
      ->allow_extra_args(false);
  app.add_option("--at-least", arguments.at_least, "A lower bound on an objective; may be repeated")
      ->type_name("NAME=V")
      ->allow_extra_args(false);
}

/// Whether `name` is "-" for standard input. It is then replaced by the name that messages use.
bool resolve_dash(std::string& name) {
  if (name != "-") return false;
  name = "standard input";
  return true;
}

void add_command(CLI::App& app, Command command, Arguments& arguments) {
  const bool solve = command == Command::solve;
  CLI::App& sub = solve ? *app.add_subcommand("solve", "Find the frontier and its minimizers")
                        : *app.add_subcommand(
                              "cone", "Find the recession cone and the weights with a bounded sum");
  sub.callback([&arguments, command] { arguments.command = command; });
  add_input(sub, arguments);
  if (solve) {
    add_number(sub, "--epsilon", "E",
               "Accuracy of the frontier (default: exact, or else 0.1% of each objective's range)",
               [&](double value) { arguments.options.epsilon = value; });
    add_value(sub, "--resume", "RESULT.json", "Start from the points of an earlier result",
              [&](const std::string& text) {
                if (text.empty()) throw Failure("--resume: expected the name of a file");
                arguments.result = text;
              });
  }
  add_bounds(sub, arguments);
  add_solver_flags(sub, arguments.options);
  sub.add_flag("--exact", arguments.exact,
               "Compute with fractions; for linear problems and quadratic cones");
  sub.add_flag("--certificates", arguments.options.certificates,
               "Add the evidence that recone verify checks to the JSON");
  sub.add_flag("--json", arguments.json, "Print one JSON object in place of the report");
  add_path(sub, "--plot", "OUT.svg", "Draw the result", arguments.plot);
  add_path(sub, "--off", "OUT.off", "Write a mesh, for three objectives", arguments.off);
  if (solve) {
    add_path(sub, "--csv", "OUT", "Write each point with its weight and minimizer", arguments.csv);
    add_path(sub, "--sol", "PREFIX", "Write PREFIX_img_p.sol and PREFIX_pre_img_p.sol",
             arguments.sol_image);
  }
}

void add_choose(CLI::App& app, Arguments& arguments) {
  CLI::App& sub = *app.add_subcommand("choose", "Find one efficient point, without the frontier");
  sub.callback([&arguments] {
    arguments.command = Command::choose;
    if (int{arguments.order.has_value()} + int{arguments.weights.has_value()} +
            int{arguments.target.has_value()} !=
        1) {
      throw Failure("choose needs exactly one of --order, --weights and --target");
    }
  });
  add_input(sub, arguments);
  add_value(sub, "--order", "NAME,NAME,...", "Optimize each without worsening those before it",
            [&](const std::string& text) { arguments.order = text; });
  add_value(sub, "--weights", "W,W,...",
            "A positive weight favours its objective, whichever its sense",
            [&](const std::string& text) { arguments.weights = text; });
  add_value(sub, "--target", "Y,Y,...", "Come nearest to these values, relative to the ranges",
            [&](const std::string& text) { arguments.target = text; });
  add_bounds(sub, arguments);
  add_solver_flags(sub, arguments.options);
  sub.add_flag("--exact", arguments.exact, "Compute with fractions; for linear problems");
  sub.add_flag("--json", arguments.json, "Print one JSON object in place of the report");
}

void add_verify(CLI::App& app, Arguments& arguments) {
  CLI::App& sub = *app.add_subcommand("verify", "Check a result against its problem");
  sub.callback([&arguments] { arguments.command = Command::verify; });
  add_input(sub, arguments);
  sub.add_option("RESULT.json", arguments.result,
                 "What cone or solve printed with --certificates --json; - for standard input")
      ->required()
      ->type_name("");
  sub.add_flag("--json", arguments.json, "Print one JSON object in place of the report");
}

void add_project(CLI::App& app, Arguments& arguments) {
  CLI::App& sub = *app.add_subcommand("project", "Find the vertices and rays of a projection");
  sub.callback([&arguments] { arguments.command = Command::project; });
  sub.add_option("FILE.ine", arguments.file, "Inequalities in cdd's format; - for standard input")
      ->required()
      ->type_name("");
  add_value(sub, "--keep", "1,2,...", "The coordinates to keep (default: the file's, or all)",
            [&](const std::string& text) { arguments.keep = text; });
  add_run_flags(sub, arguments.options);
  sub.add_flag("--exact", arguments.exact, "Compute and write fractions");
}

/// Validates the options, with messages that name the flags instead of the members.
void validate_as_flags(const Options& options) {
  try {
    detail::validate(options);
  } catch (const InvalidArgument& error) {
    std::string message = error.what();
    std::ranges::replace(message, '_', '-');
    throw Failure("--" + message);
  }
}

}  // namespace

Arguments parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  arguments.options.threads = core_count();
  CLI::App app(summary, "recone");
  app.footer(examples);
  app.set_version_flag("--version", "recone " RECONE_VERSION);
  app.require_subcommand(0, 1);
  add_command(app, Command::cone, arguments);
  add_command(app, Command::solve, arguments);
  add_choose(app, arguments);
  add_verify(app, arguments);
  add_project(app, arguments);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    return {.help = text.str()};
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && count > 1 && words[1][0] != '-') {
      throw Failure("expected cone, solve, choose, verify or project, not " +
                    detail::in_quotes(words[1]) + "; see recone --help");
    }
    throw Failure(std::string(error.what()) + "; see recone --help");
  }
  if (arguments.command == Command::help) {
    throw Failure("expected a command, such as: recone solve FILE; see recone --help");
  }
  validate_as_flags(arguments.options);
  if (arguments.exact && !arguments.result.empty()) {
    throw Failure("--resume takes the rounded points of a result, so it cannot go with --exact");
  }
  arguments.file_is_piped = resolve_dash(arguments.file);
  arguments.result_is_piped = resolve_dash(arguments.result);
  if (arguments.file_is_piped && arguments.result_is_piped) {
    throw Failure("only one of the problem and the result can come from standard input");
  }
  if (const std::string prefix = arguments.sol_image; !prefix.empty()) {
    arguments.sol_image = prefix + "_img_p.sol";
    arguments.sol_preimage = prefix + "_pre_img_p.sol";
  }
  return arguments;
}

}  // namespace recone::cli
