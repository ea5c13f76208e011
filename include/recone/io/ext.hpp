// The V-representation of a polyhedron, in the .ext format of cdd and lrs.
#pragma once

#include <ostream>

#include "recone/io/text/output.hpp"
#include "recone/projection/polyhedron_projection.hpp"

namespace recone::detail {

/// Points come first, as rows (1, y). Then come rays and lines, as rows (0, y), and `linearity`
/// lists the lines. The empty set has no row, and so only `dimension` tells its space.
/// Only exact numbers can be written `in_fractions`.
template <Number Scalar>
void write_ext(std::ostream& stream, const PolyhedronGenerators<Scalar>& set, Index dimension,
               bool in_fractions) {
  const Index first_line = std::ssize(set.points) + std::ssize(set.rays);
  const Index count = first_line + std::ssize(set.lines);
  Output out(stream);
  out << "V-representation\n";
  if (count > first_line) {
    out << "linearity " << count - first_line;
    for (Index k = first_line; k < count; ++k) out << ' ' << k + 1;
    out << '\n';
  }
  out << "begin\n " << count << ' ' << dimension + 1 << (in_fractions ? " rational\n" : " real\n");
  const auto write_rows = [&](char kind, const VectorList<Scalar>& vectors) {
    for (const Vector<Scalar>& y : vectors) {
      out << ' ' << kind;
      for (const Scalar& entry : y) {
        out << ' ';
        if constexpr (Exact<Scalar>) {
          if (in_fractions) out << ScalarTraits<Scalar>::to_string(entry);
        }
        if (!in_fractions) out << entry;
      }
      out << '\n';
    }
  };
  write_rows('1', set.points);
  write_rows('0', set.rays);
  write_rows('0', set.lines);
  out << "end\n";
  out.flush();
}

}  // namespace recone::detail
