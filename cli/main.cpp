// The recone command.
#include <exception>
#include <filesystem>
#include <new>
#include <string>
#include <system_error>
#include <vector>

#include "project.hpp"
#include "run.hpp"
#include "verify.hpp"

namespace recone::cli {
namespace {

/// Warns of options that are valid, but probably not what was meant.
void warn_of_oddities(const Arguments& arguments) {
  if (arguments.options.certificates && !arguments.json) {
    complain("warning: the certificate is printed only with --json");
  }
  const std::string ending = std::filesystem::path(arguments.plot).extension();
  if (!ending.empty() && detail::lower_case(ending) != ".svg") {
    complain("warning: " + arguments.plot + ": will hold SVG, whatever its name says");
  }
}

/// The path of an input. Standard input has one only if a file is redirected to it.
std::string path_of(const std::string& name, bool is_piped) {
  std::error_code error;
  if (!is_piped) return name;
  return std::filesystem::is_regular_file("/dev/stdin", error) ? "/dev/stdin" : "";
}

void require_apart_from_standard_output(const std::string& name, bool is_piped) {
  const std::string path = path_of(name, is_piped);
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error) && is_standard_output(path)) {
    throw Failure(name + ": is both an input and the standard output");
  }
}

/// Outputs must be writable, and differ from the input and from each other.
void check_outputs(const Arguments& arguments) {
  std::vector<std::string> taken;
  for (const std::string& path : {arguments.plot, arguments.off, arguments.csv, arguments.sol_image,
                                  arguments.sol_preimage}) {
    if (path.empty()) continue;
    for (const std::string& input : {path_of(arguments.file, arguments.file_is_piped),
                                     path_of(arguments.result, arguments.result_is_piped)}) {
      if (!input.empty() && same_file(path, input)) {
        throw Failure(path + ": is the input file, which is never overwritten");
      }
    }
    for (const std::string& other : taken) {
      if (same_file(path, other)) throw Failure(path + ": is named for two outputs");
    }
    require_writable(path);
    taken.push_back(path);
  }
}

ExitCode dispatch(const Arguments& arguments) {
  if (arguments.command == Command::help) {
    write_standard_output([&](std::ostream& out) { out << arguments.help; });
    return ExitCode::success;
  }
  require_apart_from_standard_output(arguments.file, arguments.file_is_piped);
  require_apart_from_standard_output(arguments.result, arguments.result_is_piped);
  if (arguments.command == Command::verify) return run_verify(arguments);
  if (arguments.command == Command::project) return run_project(arguments, arguments.keep);
  check_outputs(arguments);
  warn_of_oddities(arguments);
  if (!arguments.exact) return run<double>(arguments);
#ifdef RECONE_HAS_GMP
  report_gmp_failures(arguments.file);
  return run<Rational>(arguments);
#else
  throw Failure("--exact needs GMP, and this recone was built without it");
#endif
}

ExitCode guarded(int count, const char* const* words) {
  Arguments arguments;
  try {
    arguments = parse_arguments(count, words);
    return dispatch(arguments);
  } catch (const Failure& failure) {
    complain(failure.what());
  } catch (const InvalidArgument& error) {
    complain(error.what());
  } catch (const std::bad_alloc&) {
    complain(arguments.file + ": out of memory");
  } catch (const std::exception& error) {
    complain(arguments.file + ": the run failed: " + error.what());
    return ExitCode::inaccurate;
  }
  return ExitCode::bad_input;
}

}  // namespace
}  // namespace recone::cli

int main(int argc, char** argv) {
  recone::cli::prepare_process();
  return static_cast<int>(recone::cli::guarded(argc, argv));
}
