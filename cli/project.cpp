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

/// With the coordinates that are asked for.
template <Number Scalar>
detail::IneFile<Scalar> read_file(const detail::Source& source,
                                  const std::optional<std::string>& keep) {
  auto file = detail::read_ine<Scalar>(source);
  if (keep) file.kept = parse_coordinates(*keep, file.constraints.variable_count());
  if (std::ssize(file.kept) > detail::input_limit::objectives) {
    source.fail(
        source.excess(std::ssize(file.kept), "coordinates", detail::input_limit::objectives) +
        "; choose fewer with --keep");
  }
  return file;
}

class Projection {
 public:
  explicit Projection(const Arguments& arguments) : arguments_(&arguments) {}

  /// Writes nothing if the result is `inaccurate`, or the run is stopped.
  template <Number Scalar>
  Status run(detail::IneFile<Scalar> file) {
    Options options = arguments_->options;
    options.time_limit = std::max(0.0, options.time_limit - clock_.seconds());
    options.cancel = catch_interrupt();
    std::optional<ProgressLine> line(std::in_place);
    if (errors_go_to_terminal()) options.progress = [&](const Progress& now) { line->show(now); };
    const auto found = detail::enumerate_vertices(std::move(file.constraints), file.kept, options);
    line.reset();
    if (found.status == Status::solved || found.status == Status::infeasible) {
      write_standard_output([&](std::ostream& out) {
        detail::write_ext(out, found, std::ssize(file.kept), arguments_->exact);
      });
    }
    return found.status;
  }

 private:
  const Arguments* arguments_;
  detail::Monitor clock_;
};

void show(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) complain("warning: " + warning);
}

/// If floating point is not accurate enough, fractions are used, and only the output is rounded.
Status project_input(const Arguments& arguments, const std::optional<std::string>& keep) {
  const detail::Source source = open_input(arguments.file, arguments.file_is_piped);
  Projection projection(arguments);
  if (!arguments.exact) {
    auto file = read_file<double>(source, keep);
    show(file.warnings);
    const Status status =
        file.needs_exact_arithmetic ? Status::inaccurate : projection.run(std::move(file));
    if (status != Status::inaccurate) return status;
  }
#ifdef RECONE_HAS_GMP
  report_gmp_failures(arguments.file);
  auto file = read_file<Rational>(source, keep);
  if (arguments.exact) show(file.warnings);
  return projection.run(std::move(file));
#else
  if (arguments.exact) throw Failure("--exact needs GMP, and this recone was built without it");
  return Status::inaccurate;
#endif
}

}  // namespace

ExitCode run_project(const Arguments& arguments, const std::optional<std::string>& keep) {
  switch (project_input(arguments, keep)) {
    case Status::solved:
      return ExitCode::success;
    case Status::infeasible:
      complain(arguments.file + ": the polyhedron is empty");
      return ExitCode::infeasible;
    case Status::limit:
      complain(arguments.file + ": stopped by the time limit or by Ctrl-C");
      return ExitCode::limit;
    case Status::inaccurate:
      break;
  }
  complain(arguments.file +
           ": floating point is too coarse for this polyhedron, and fractions need GMP");
  return ExitCode::inaccurate;
}

}  // namespace recone::cli
