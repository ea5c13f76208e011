// Polyhedral projection of polyhedra, through their homogenizing cones.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "recone/geometry/hull.hpp"
#include "recone/projection/polyhedral_projection.hpp"

namespace recone {

template <Number Scalar>
struct PolyhedronProjection {
  Status status = Status::solved;
  std::string message{};
  /// Empty unless the status is `solved`.
  Polyhedron<Scalar> image{};
};

namespace detail {

/// {(y, t) : t ≥ 0 and y = Mx for some x within t times each bound}
template <Number Scalar>
LiftedCone<Scalar> homogenized(const LinearImage<Scalar>& image) {
  const LinearConstraints<Scalar>& set = image.constraints;
  const Index q = image.map.rows();
  LiftedCone<Scalar> cone{.lifted = std::vector(set.variable_count(), Sign::free)};
  std::vector<Scalar> ends;
  std::vector<std::pair<Index, Term<Scalar>>> entries;  // of F, by row
  const auto add_row = [&](const SparseMatrix<Scalar>& columns, Index k, const Scalar& end,
                           Sign sign) {
    for (typename SparseMatrix<Scalar>::InnerIterator entry(columns, k); entry; ++entry) {
      entries.push_back({std::ssize(ends), {static_cast<int>(entry.row()), entry.value()}});
    }
    ends.push_back(end);
    cone.rows.push_back(sign);
  };
  const auto add_rows = [&](const SparseMatrix<Scalar>& columns,
                            const std::vector<Interval<Scalar>>& intervals) {
    for (Index k = 0; k < columns.cols(); ++k) {
      const auto& [lower, upper] = intervals[k];
      if (lower) add_row(columns, k, *lower, lower == upper ? Sign::zero : Sign::nonnegative);
      if (upper && lower != upper) add_row(columns, k, *upper, Sign::nonpositive);
    }
  };
  SparseMatrix<Scalar> identity(set.variable_count(), set.variable_count());
  identity.setIdentity();
  add_rows(transposed(image.map), as_intervals<Scalar>(std::vector(q, Sign::zero)));
  add_rows(transposed(set.matrix()), set.rows());
  add_rows(identity, set.bounds());
  ends.push_back(-1);
  cone.rows.push_back(Sign::nonnegative);

  SparseBuilder<Scalar> E(std::ssize(ends), q + 1);
  SparseBuilder<Scalar> F(std::ssize(ends), set.variable_count());
  for (Index i = 0; i < q; ++i) E.add(i, i, -1);
  for (Index i = 0; i < std::ssize(ends); ++i) E.add(i, q, -ends[i]);
  for (const auto& [i, term] : entries) F.add(i, term.index, term.value);
  cone.E = E.build();
  cone.F = F.build();
  return cone;
}

/// conv(points) + cone(rays) + span(lines), and the units in which its coordinates are alike.
template <Number Scalar>
struct PolyhedronGenerators {
  Status status = Status::solved;
  std::string message{};
  VectorList<Scalar> points{}, rays{}, lines{};
  Vector<Scalar> units{};
};

/// {y : (y, 1) ∈ cone}
template <Number Scalar>
PolyhedronGenerators<Scalar> dehomogenized(const Cone<Scalar>& cone) {
  const Index q = cone.ambient_dimension() - 1;
  const auto noise = unless_exact<Scalar>(geometry_tolerance::incidence);
  VectorList<Scalar> points;
  VectorList<Scalar> rays;
  for (const Vector<Scalar>& ray : columns_of(cone.rays())) {
    const bool finite = normalized(times_each(ray, reciprocals(cone.units())))[q] > noise;
    (finite ? points : rays).push_back(times(ray, finite ? 1 / ray[q] : Scalar(1)));
  }
  if (points.empty()) return {Status::infeasible};
  for (Vector<Scalar>& y : points) y = first_entries(y, q);
  for (Vector<Scalar>& y : rays) y = first_entries(y, q);
  VectorList<Scalar> lines = columns_of(cone.lines());
  for (Vector<Scalar>& y : lines) y = first_entries(y, q);
  Vector<Scalar> units = times(first_entries(cone.units(), q), 1 / cone.units()[q]);
  return {Status::solved,  "", std::move(points), std::move(rays), std::move(lines),
          std::move(units)};
}

template <class Solver, Number Scalar>
PolyhedronGenerators<Scalar> project_generators(const LinearImage<Scalar>& image,
                                                Monitor& monitor) {
  const ConeProjection<Scalar> projection =
      PolyhedralProjection<Scalar, Solver>(homogenized(image), monitor).project();
  if (projection.status != Status::solved) return {projection.status, projection.message};
  return dehomogenized(projection.inner);
}

}  // namespace detail

/// The vertices, rays, lines and facets of {Mx : x satisfies the constraints}, exactly.
template <class Solver = DefaultSolver, Number Scalar>
  requires detail::LpChoice<Solver, Scalar>
PolyhedronProjection<Scalar> project(const LinearImage<Scalar>& image,
                                     const Options& options = {}) {
  detail::validate(image);
  if (image.map.rows() < 1) throw InvalidArgument("map", "needs at least one row");
  detail::Monitor monitor(options);
  const auto found = detail::project_generators<Solver>(image, monitor);
  if (found.status != Status::solved) return {found.status, found.message};
  PolyhedronProjection<Scalar> result;
  const bool is_done = detail::completes([&] {
    result.image =
        detail::hull_of(found.points, found.rays, found.lines,
                        detail::units_of_spread(found.points, found.units), monitor.checkpoint());
  });
  if (!is_done) result.status = Status::limit;
  return result;
}

}  // namespace recone
