// A solution as a table, with one row for each point.
#pragma once

#include <ostream>
#include <string>
#include <string_view>

#include "recone/io/names.hpp"
#include "recone/io/text/output.hpp"
#include "recone/io/text/unicode.hpp"
#include "recone/problems/results.hpp"

namespace recone {

namespace detail {

/// A cell that spreadsheets show as text: an apostrophe disarms what would start a formula.
inline std::string csv_text(std::string_view name) {
  std::string text = printable(name);
  if (const auto first = text.find_first_not_of(" \"");
      first != std::string::npos && first == text.find_first_of("=+-@")) {
    text.insert(text.begin(), '\'');
  }
  if (text.find_first_of(",;\" ") == std::string::npos) return text;
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

}  // namespace detail

/// Writes a header, and for each point its objective values, its weight and its minimizer.
template <Number Scalar>
void write_csv(std::ostream& stream, const Solution<Scalar>& solution, const Names& given = {}) {
  const Names& names = detail::names_to_write(given, solution.names);
  const Matrix<Scalar>& points = solution.upper_image.points();
  const Index q = solution.c.size();
  const detail::MinimizersOf minimizers(solution);
  detail::require_size("solution", "minimizers", minimizers.cols(), points.cols());
  detail::require_size("solution", "weights", solution.minimizer_weights.cols(), points.cols());
  detail::Output out(stream);
  for (Index i = 0; i < q; ++i) {
    out << (i == 0 ? "" : ",") << detail::csv_text(detail::objective_name(names, i));
  }
  for (Index i = 0; i < q; ++i) out << ',' << detail::csv_text(detail::weight_name(names, i));
  for (Index j = 0; j < minimizers.rows(); ++j) {
    out << ',' << detail::csv_text(detail::variable_name(names, j));
  }
  out << '\n';
  for (Index k = 0; k < points.cols(); ++k) {
    out.column(points, k, ',');
    out << ',';
    out.column(solution.minimizer_weights, k, ',');
    out << ',';
    out.column(minimizers, k, ',');
    out << '\n';
  }
  out.flush();
}

}  // namespace recone
