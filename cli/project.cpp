#include "project.hpp"

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "input.hpp"
#include "progress.hpp"
#include "recone/io/ext.hpp"
#include "recone/io/formats/ine.hpp"
#include "system.hpp"

namespace recone::cli {
namespace {

/// A list such as "1,3", as coordinates from 0.
std::vector<Index> parse_coordinates(std::string_view list, Index dimension) {
  std::vector<Index> coordinates;
  std::vector<bool> is_listed(dimension);
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    std::string_view word = list.substr(start, end - start);
    while (word.starts_with(' ')) word.remove_prefix(1);
    const Index number = detail::parse_integer(word).value_or(0);
    if (number < 1 || number > dimension) {
      throw Failure("--keep: expected coordinates from 1 to " + std::to_string(dimension) +
                    " with commas between them, not " + detail::in_quotes(word));
    }
    if (is_listed[number - 1]) {
      throw Failure("--keep: the coordinate " + std::to_string(number) + " is listed twice");
    }
    is_listed[number - 1] = true;
    coordinates.push_back(number - 1);
    start = end + 1;
  }
  return coordinates;
}

template <Number Scalar>
PolyhedronProjection<Scalar> project_file(detail::IneFile<Scalar> file, Options options) {
  const Index q = std::ssize(file.kept);
  detail::Entries<Scalar> selection;
  for (Index i = 0; i < q; ++i) selection.add(i, file.kept[i], 1);
  const LinearImage<Scalar> image{selection.summed(q, file.constraints.variable_count()),
                                  std::move(file.constraints)};
  options.cancel = catch_interrupt();
  ProgressLine line;
  if (errors_go_to_terminal()) options.progress = [&](const Progress& now) { line.show(now); };
  return project(image, options);
}

template <Number Scalar>
ExitCode run_in(const Arguments& arguments, const std::optional<std::string>& keep) {
  auto file = detail::read_ine<Scalar>(open_input(arguments.file, arguments.file_is_piped));
  for (const std::string& warning : file.warnings) complain("warning: " + warning);
  if (keep) file.kept = parse_coordinates(*keep, file.constraints.variable_count());
  const Index q = std::ssize(file.kept);
  if (q > detail::input_limit::objectives) {
    throw Failure(arguments.file + ": " + std::to_string(q) + " coordinates are more than the " +
                  "limit of " + std::to_string(detail::input_limit::objectives) +
                  "; choose fewer with --keep");
  }

  const PolyhedronProjection<Scalar> result = project_file(std::move(file), arguments.options);
  if (result.status == Status::limit) {
    complain(arguments.file + ": stopped by the time limit or by Ctrl-C");
    return ExitCode::limit;
  }
  if (result.status == Status::inaccurate) {
    complain(arguments.file + ": " + result.message + "; --exact computes with fractions");
    return ExitCode::inaccurate;
  }
  write_standard_output([&](std::ostream& out) { detail::write_ext(out, result.image, q); });
  if (result.status == Status::solved) return ExitCode::success;
  complain(arguments.file + ": the polyhedron is empty");
  return ExitCode::infeasible;
}

}  // namespace

ExitCode run_project(const Arguments& arguments, const std::optional<std::string>& keep) {
  if (!arguments.exact) return run_in<double>(arguments, keep);
#ifdef RECONE_HAS_GMP
  report_gmp_failures(arguments.file);
  return run_in<Rational>(arguments, keep);
#else
  throw Failure("--exact needs GMP, and this recone was built without it");
#endif
}

}  // namespace recone::cli
