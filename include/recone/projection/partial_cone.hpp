// The cones of a projection that may have to stop while they are converted.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "recone/core/monitor.hpp"
#include "recone/geometry/cone.hpp"

namespace recone::detail {

template <Number Scalar>
struct PartialCone {
  Cone<Scalar> cone{};
  /// The cone accounts for at least the first `used` vectors.
  std::size_t used = 0;
};

/// `intersect_halfspaces` for as many of `normals` as there is time for before `deadline`.
template <Number Scalar>
PartialCone<Scalar> intersect_in_time(VectorList<Scalar> normals,
                                      const VectorList<Scalar>& equations,
                                      const Vector<Scalar>& units, const Monitor& monitor,
                                      Deadline deadline,
                                      double tolerance = geometry_tolerance::incidence) {
  for (Vector<Scalar>& a : normals) a = times_each(a, units);
  DoubleDescription<Scalar> description(units.size(), monitor.checkpoint(deadline), tolerance);
  std::vector<int> constraints;
  completes([&] {
    for (const Vector<Scalar>& a : equations) description.add_equation(times_each(a, units));
    add_halfspaces(description, normals, constraints);
  });
  PartialCone<Scalar> part{
      .used = std::size_t(std::ranges::find(constraints, -1) - constraints.begin())};
  const Checkpoint last = monitor.checkpoint(Deadline::last);
  if (completes([&] { part.cone = cone_of(description, units, last); })) return part;
  return {intersect_halfspaces<Scalar>({}, {}, units, Checkpoint::never())};
}

/// `conic_hull` in the same way.
template <Number Scalar>
PartialCone<Scalar> hull_in_time(VectorList<Scalar> rays, const VectorList<Scalar>& lines,
                                 const Vector<Scalar>& units, const Monitor& monitor,
                                 Deadline deadline,
                                 double tolerance = geometry_tolerance::incidence) {
  const auto dual =
      intersect_in_time(std::move(rays), lines, reciprocals(units), monitor, deadline, tolerance);
  return {dual.cone.dual(), dual.used};
}

}  // namespace recone::detail
