// The short report for people.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "recone/io/problem_file.hpp"
#include "recone/io/text/output.hpp"
#include "recone/io/text/unicode.hpp"
#include "recone/problems/results.hpp"

namespace recone::cli {

/// "1 ray", "2 rays"
inline std::string counted(Index count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

template <Number Scalar>
std::string shown(const Scalar& value) {
  if constexpr (Exact<Scalar>) {
    return detail::ScalarTraits<Scalar>::to_string(value);
  } else {
    return detail::with_digits(static_cast<double>(value), 7);
  }
}

/// Columns of text: the first is set left, and the others right.
class Table {
 public:
  Table(const Names& names, Index q, std::string (*name)(const Names&, Index)) : rows_{{""}} {
    for (Index i = 0; i < q; ++i) rows_[0].push_back(detail::printable(name(names, i), 24));
  }

  /// A row for each of the first columns of `vectors`.
  template <Number Scalar>
  void add(const std::string& label, const Matrix<Scalar>& vectors) {
    constexpr Index most_rows = 12;
    for (Index j = 0; j < std::min(vectors.cols(), most_rows); ++j) {
      std::vector<std::string>& row = rows_.emplace_back(1, label);
      for (Index i = 0; i < vectors.rows(); ++i) row.push_back(shown(vectors(i, j)));
    }
    if (vectors.cols() <= most_rows) return;
    rows_.push_back(
        {"... and " + counted(vectors.cols() - most_rows, "more " + label) + "; --json lists all"});
  }

  [[nodiscard]] std::string text() const {
    if (rows_.size() == 1) return {};
    std::vector<std::size_t> widths(rows_[0].size());
    for (const auto& row : rows_) {
      for (std::size_t k = 0; k < row.size() && row.size() > 1; ++k) {
        widths[k] = std::max(widths[k], detail::character_count(row[k]));
      }
    }
    std::string lines;
    for (const auto& row : rows_) {
      for (std::size_t k = 0; k < row.size(); ++k) {
        const std::string gap(row.size() > 1 ? widths[k] - detail::character_count(row[k]) : 0,
                              ' ');
        lines += "  " + (k == 0 ? row[k] + gap : gap + row[k]);
      }
      lines += '\n';
    }
    return lines;
  }

 private:
  std::vector<std::vector<std::string>> rows_;
};

template <Number Scalar>
std::string_view kind_of(const LVP<Scalar>& /*problem*/) {
  return "linear";
}

template <Number Scalar>
std::string_view kind_of(const QVP<Scalar>& /*problem*/) {
  return "quadratic";
}

template <Floating Scalar, Order<Scalar> Ordering>
std::string_view kind_of(const SDVP<Scalar, Ordering>& problem) {
  return problem.lmis().empty() ? "linear" : "semidefinite";
}

template <Floating Scalar, Order<Scalar> Ordering>
std::string_view kind_of(const CVP<Scalar, Ordering>& /*problem*/) {
  return "conic";
}

inline std::string shown_name(const Names& names, Index i) {
  return detail::printable(detail::objective_name(names, i), 40);
}

/// "minimize risk, maximize return"
inline std::string describe_senses(const std::vector<Sense>& senses, const Names& names) {
  std::string text;
  for (Index i = 0; i < std::ssize(senses); ++i) {
    text += std::string(i == 0 ? "" : ", ") +
            (senses[i] == Sense::maximize ? "maximize " : "minimize ") + shown_name(names, i);
  }
  return text;
}

template <Number Scalar>
std::string describe_problem(const std::string& path, const AnyProblemFile<Scalar>& file) {
  const std::string& name = file.names.problem;
  return std::visit(
      [&](const auto& problem) {
        const bool is_mixed = detail::are_mixed(problem.senses());
        const char* const verb = problem.sense() == Sense::maximize ? ", maximize " : ", minimize ";
        return "problem:  " + path +
               (name.empty() ? "" : " (" + detail::printable(name, 60) + ')') + "\n          " +
               std::string(kind_of(problem)) + (is_mixed ? ", " : verb) +
               counted(problem.objective_count(), "objective") + " of " +
               counted(problem.variable_count(), "variable") + ", " +
               counted(problem.constraints().row_count(), "linear row") + '\n' +
               (is_mixed ? "          " + describe_senses(problem.senses(), file.names) + '\n'
                         : "");
      },
      file.problem);
}

inline std::string verdict(std::optional<bool> truth) {
  if (!truth) return "undecided";
  return *truth ? "yes" : "no";
}

template <Number Scalar>
std::string describe_bounds(const std::vector<ObjectiveBound<Scalar>>& bounds, const Names& names) {
  std::string text;
  for (const auto& [objective, at_least, at_most] : bounds) {
    text += (text.empty() ? "within:   " : ", ") + shown_name(names, objective);
    if (at_least) text += " at least " + shown(*at_least) + (at_most ? " and" : "");
    if (at_most) text += " at most " + shown(*at_most);
  }
  return text.empty() ? text : text + '\n';
}

inline std::string describe_status(std::string_view status, const std::string& message,
                                   std::size_t scalar_problems, double seconds) {
  return "status:   " + std::string(status) +
         (message.empty() ? "" : " (" + detail::printable(message) + ')') +
         "\neffort:   " + counted(static_cast<Index>(scalar_problems), "scalar problem") + " in " +
         detail::with_digits(seconds, 2) + " s\n";
}

template <Number Scalar>
std::string describe_run(const ConeResult<Scalar>& result) {
  std::string text = describe_bounds(result.objective_bounds, result.names) +
                     describe_status(to_string(result.status), result.message,
                                     result.scalar_problems, result.seconds);
  if (result.recession_cone.outer.ambient_dimension() == 0) return text;
  return text + "bounded:  " + verdict(result.bounded) +
         "; self-bounded: " + verdict(result.self_bounded) + "\ncone:     " +
         (result.exact ? "exact" : "within delta = " + detail::with_digits(result.delta, 3)) + '\n';
}

template <Number Scalar>
std::string describe_cone(const std::string& title, const Cone<Scalar>& cone, Table table) {
  const Index lines = cone.lines().cols();
  if (cone.dimension() == 0) return '\n' + title + ": only the origin\n";
  if (lines == cone.ambient_dimension()) return '\n' + title + ": the whole space\n";
  table.add("ray", cone.rays());
  table.add("line", cone.lines());
  return '\n' + title + ": " + counted(cone.rays().cols(), "ray") +
         (lines > 0 ? ", " + counted(lines, "line") : "") + '\n' + table.text();
}

template <Number Scalar>
std::string describe_weights(const ConeResult<Scalar>& result, const Names& names) {
  return describe_cone(result.exact ? "Weights with a bounded sum (closure)"
                                    : "Weights with a bounded sum (closure), from inside",
                       result.weights.inner, {names, result.c.size(), detail::weight_name});
}

template <Number Scalar>
std::string describe_result(const ConeResult<Scalar>& result, const Names& names) {
  const Index q = result.recession_cone.outer.ambient_dimension();
  if (q == 0) return describe_run(result);
  return describe_run(result) +
         describe_cone(result.exact ? "Recession cone" : "Recession cone, from outside",
                       result.recession_cone.outer, {names, q, detail::objective_name}) +
         describe_weights(result, names);
}

template <Number Scalar>
std::string describe_result(const Solution<Scalar>& solution, const Names& names) {
  const Polyhedron<Scalar>& image = solution.upper_image;
  if (image.empty()) return describe_run(solution);
  std::string accuracy = "within epsilon = " + detail::with_digits(solution.epsilon, 3);
  if (solution.epsilon == 0) accuracy = "exact";
  if (!std::isfinite(solution.epsilon)) accuracy = "incomplete, with no bound on epsilon yet";
  for (Index i = 0; i < solution.objective_errors.size(); ++i) {
    accuracy += (i == 0 ? ", and within " : ", ") +
                detail::with_digits(solution.objective_errors[i], 2) + " in " +
                detail::printable(detail::objective_name(names, i), 24);
  }
  const char* title = solution.sense == Sense::maximize ? "Lower image" : "Upper image";
  if (!solution.senses.empty()) title = "Image";
  const std::string heading =
      describe_run(solution) + "frontier: " + accuracy + "\n\n" + title + ": ";
  if (image.lines().cols() == image.ambient_dimension()) {
    return heading + "the whole space, so no point is optimal\n";
  }
  Table table(names, image.ambient_dimension(), detail::objective_name);
  table.add("point", image.points());
  table.add("ray", image.rays());
  table.add("line", image.lines());
  return heading + counted(image.points().cols(), "point") + ", " +
         counted(image.rays().cols(), "ray") + ", " +
         (image.lines().cols() > 0 ? counted(image.lines().cols(), "line") + ", " : "") +
         counted(std::ssize(image.facets()), "facet") + '\n' + table.text();
}

}  // namespace recone::cli
