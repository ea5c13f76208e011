// A solution in the layout of Bensolve's _img_p.sol and _pre_img_p.sol.
#pragma once

#include <ostream>

#include "recone/io/text/output.hpp"
#include "recone/problems/results.hpp"

namespace recone {

namespace detail {

/// Columns of `vectors`, each divided by the largest magnitude in the same column of `directions`.
template <Number Scalar>
Matrix<Scalar> scaled_like(Matrix<Scalar> vectors, const Matrix<Scalar>& directions, int sign = 1) {
  for (Index j = 0; j < vectors.cols(); ++j) {
    const Scalar divisor = sign * max_norm<Scalar>(directions.col(j));
    for (Index i = 0; i < vectors.rows(); ++i) vectors(i, j) /= divisor;
  }
  return vectors;
}

template <HasColumns Vectors>
void write_sol_lines(Output& out, std::string_view start, const Vectors& vectors) {
  for (Index j = 0; j < vectors.cols(); ++j) {
    out << start;
    out.column(vectors, j, ' ');
    out << '\n';
  }
}

}  // namespace detail

/// The upper image: "1 y…" for each point, then "0 y…" for each direction, whose largest entry is
/// ±1. A line gives two opposite directions.
template <Number Scalar>
void write_sol_image(std::ostream& stream, const Solution<Scalar>& solution) {
  const Polyhedron<Scalar>& image = solution.upper_image;
  detail::Output out(stream);
  detail::write_sol_lines(out, "1 ", image.points());
  detail::write_sol_lines(out, "0 ", detail::scaled_like(image.rays(), image.rays()));
  for (const int sign : {1, -1}) {
    detail::write_sol_lines(out, "0 ", detail::scaled_like(image.lines(), image.lines(), sign));
  }
  out.flush();
}

/// An x for each line of `write_sol_image`. It is 0 for a direction of the ordering cone, and nan
/// where the solution has no direction in x.
template <Number Scalar>
void write_sol_preimage(std::ostream& stream, const Solution<Scalar>& solution) {
  const Polyhedron<Scalar>& image = solution.upper_image;
  if (solution.directions.cols() > 0) {
    detail::require_size("solution", "directions", solution.directions.cols(), image.rays().cols());
  }
  detail::Output out(stream);
  const detail::MinimizersOf minimizers(solution);
  detail::write_sol_lines(out, "", minimizers);
  detail::write_sol_lines(out, "", detail::scaled_like(solution.directions, image.rays()));
  const Index directions = image.rays().cols() + (2 * image.lines().cols());
  for (Index k = solution.directions.cols(); k < directions; ++k) {
    for (Index j = 0; j < minimizers.rows(); ++j) {
      out << (j == 0 ? "" : " ") << (solution.bounded == true ? "0" : "nan");
    }
    out << '\n';
  }
  out.flush();
}

}  // namespace recone
