// A shared library that holds recone::compiled, as an extension module for Python does.
#include <recone/io/read_problem.hpp>
#include <recone/recone.hpp>
#include <variant>

/// The number of points on the frontier of a problem file.
extern "C" long frontier_size(const char* path) {
  const auto size = [](const auto& problem) {
    return recone::solve(problem).upper_image.points().cols();
  };
  return std::visit(size, recone::read_problem(path).problem);
}
