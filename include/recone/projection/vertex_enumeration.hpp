// The points, rays and lines of a polyhedron in some of its coordinates, without its facets.
#pragma once

#include <utility>
#include <vector>

#include "recone/projection/polyhedron_projection.hpp"

namespace recone::detail {

/// For a `map` that only permutes the coordinates. Nothing is eliminated then, so the double
/// description of the constraints is the answer, and no linear program is needed.
template <Number Scalar>
PolyhedronGenerators<Scalar> intersect_constraints(const LinearImage<Scalar>& image,
                                                   Checkpoint checkpoint) {
  const Index q = image.map.rows();
  const LiftedCone<Scalar> cone = homogenized(image);
  std::vector<Index> place(q);
  for_each_entry(image.map, [&](Index i, Index j, const Scalar& /*one*/) { place[j] = i; });
  VectorList<Scalar> rows(cone.rows.size(), filled<Scalar>(q + 1, 0));
  for_each_entry(cone.E, [&](Index i, Index j, const Scalar& value) { rows[i][j] = value; });
  for_each_entry(cone.F,
                 [&](Index i, Index j, const Scalar& value) { rows[i][place[j]] += value; });

  const Vector<Scalar> scales = natural_units(rows, q + 1);
  const Vector<Scalar> units = reciprocals(scales);
  DoubleDescription<Scalar> description(q + 1, checkpoint);
  VectorList<Scalar> normals;
  for (std::size_t i = q; i < rows.size(); ++i) {  // the first q rows only say that y = Mx
    Vector<Scalar> a = times_each(std::move(rows[i]), units);
    if (cone.rows[i] == Sign::zero) {
      description.add_equation(a);
    } else {
      normals.push_back(times(std::move(a), Scalar(cone.rows[i] == Sign::nonnegative ? 1 : -1)));
    }
  }
  add_halfspaces(description, normals);
  if (Floating<Scalar> && !description.consistent()) {
    return {Status::inaccurate, "the polyhedron is too ill-conditioned for this precision"};
  }
  return dehomogenized(cone_of(description, units, checkpoint));
}

/// The projection to the coordinates `kept`, which are distinct. Points are in lexicographic order.
template <Number Scalar>
PolyhedronGenerators<Scalar> enumerate_vertices(LinearConstraints<Scalar> constraints,
                                                const std::vector<Index>& kept,
                                                const Options& options) {
  const Index q = std::ssize(kept);
  const Index n = constraints.variable_count();
  SparseBuilder<Scalar> selection(q, n);
  for (Index i = 0; i < q; ++i) selection.add(i, kept[i], 1);
  const LinearImage<Scalar> image{selection.build(), std::move(constraints)};

  Monitor monitor(options);
  PolyhedronGenerators<Scalar> found{Status::limit};
  completes([&] {
    found = q == n ? intersect_constraints(image, monitor.checkpoint())
                   : project_generators<DefaultSolver>(image, monitor);
  });
  VectorList<Scalar> sorted;
  for (const Index k : canonical_order(found.points)) sorted.push_back(std::move(found.points[k]));
  found.points = std::move(sorted);
  return found;
}

}  // namespace recone::detail
