// The V-representation of a polyhedron, in the .ext format of cdd and lrs.
#pragma once

#include <ostream>

#include "recone/geometry/polyhedron.hpp"
#include "recone/io/text/output.hpp"

namespace recone::detail {

/// Points come first, as rows (1, y). Then come rays and lines, as rows (0, y), and `linearity`
/// lists the lines. The empty set has no row, and so only `dimension` tells its space.
template <Number Scalar>
void write_ext(std::ostream& stream, const Polyhedron<Scalar>& set, Index dimension) {
  const Index first_line = set.points().cols() + set.rays().cols();
  const Index count = first_line + set.lines().cols();
  Output out(stream);
  out << "V-representation\n";
  if (count > first_line) {
    out << "linearity " << count - first_line;
    for (Index k = first_line; k < count; ++k) out << ' ' << k + 1;
    out << '\n';
  }
  out << "begin\n " << count << ' ' << dimension + 1 << (Exact<Scalar> ? " rational\n" : " real\n");
  const auto write_rows = [&](char kind, const Matrix<Scalar>& vectors) {
    for (Index j = 0; j < vectors.cols(); ++j) {
      out << ' ' << kind;
      for (Index i = 0; i < dimension; ++i) {
        if constexpr (Exact<Scalar>) {
          out << ' ' << ScalarTraits<Scalar>::to_string(vectors(i, j));
        } else {
          out << ' ' << vectors(i, j);
        }
      }
      out << '\n';
    }
  };
  write_rows('1', set.points());
  write_rows('0', set.rays());
  write_rows('0', set.lines());
  out << "end\n";
  out.flush();
}

}  // namespace recone::detail
