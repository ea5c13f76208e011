// A polyhedral cone, held by generators and by inequalities at once.
#pragma once

#include <string_view>
#include <utility>

#include "recone/core/errors.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/geometry/equilibrate.hpp"
#include "recone/geometry/subspace.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/geometry/waiting_cuts.hpp"

namespace recone {

template <Number Scalar>
class Cone;

namespace detail {

/// {y : normalsᵀy ≥ 0, equationsᵀy = 0}, from a user's matrices with these names.
template <Number Scalar>
Cone<Scalar> checked_intersection(const Matrix<Scalar>& normals, const Matrix<Scalar>& equations,
                                  std::string_view normals_name, std::string_view equations_name,
                                  Checkpoint checkpoint);

/// A minimal description of one cone, and the units in which its coordinates are alike.
template <Number Scalar>
struct Generators {
  Matrix<Scalar> rays{}, lines{};
  Vector<Scalar> units{};
};

/// `scaled`, which is given in `units`, as a direction to show.
template <Number Scalar>
Vector<Scalar> shown_direction(Vector<Scalar> scaled, const Vector<Scalar>& units) {
  return unit_length(times_each(without_noise(std::move(scaled)), units));
}

/// The canonical form of extreme rays and a lineality space that are given in `units`.
template <Number Scalar>
Generators<Scalar> canonical_generators(VectorList<Scalar> rays, const Subspace<Scalar>& lineality,
                                        const Vector<Scalar>& units) {
  for (Vector<Scalar>& ray : rays) ray = shown_direction(lineality.residual(ray), units);
  VectorList<Scalar> sorted;
  for (const Index i : canonical_order(rays)) sorted.push_back(std::move(rays[i]));
  VectorList<Scalar> lines = lineality.echelon_basis();
  for (Vector<Scalar>& line : lines) line = shown_direction(line, units);
  return {as_columns(sorted, units.size()), as_columns(lines, units.size()), units};
}

}  // namespace detail

/// cone(rays) + span(lines) = {y : normalsᵀy ≥ 0, equationsᵀy = 0}.
///
/// Vectors are columns. Both descriptions are minimal and in a canonical order. In floating point
/// each column has length 1.
template <Number Scalar>
class Cone {
 public:
  Cone() = default;

  /// For the library's own use: a cone and its dual, both already minimal.
  Cone(detail::Generators<Scalar> own, detail::Generators<Scalar> dual)
      : own_(std::move(own)), dual_(std::move(dual)) {}

  static Cone from_generators(const Matrix<Scalar>& rays, const Matrix<Scalar>& lines = {}) {
    return detail::checked_intersection(rays, lines, "rays", "lines", detail::Checkpoint::never())
        .dual();
  }

  static Cone from_inequalities(const Matrix<Scalar>& normals,
                                const Matrix<Scalar>& equations = {}) {
    return detail::checked_intersection(normals, equations, "normals", "equations",
                                        detail::Checkpoint::never());
  }

  /// The q of the space R^q that holds the cone.
  [[nodiscard]] Index ambient_dimension() const { return own_.units.size(); }
  [[nodiscard]] Index dimension() const { return ambient_dimension() - equations().cols(); }
  [[nodiscard]] const Matrix<Scalar>& rays() const { return own_.rays; }
  [[nodiscard]] const Matrix<Scalar>& lines() const { return own_.lines; }
  [[nodiscard]] const Matrix<Scalar>& normals() const { return dual_.rays; }
  [[nodiscard]] const Matrix<Scalar>& equations() const { return dual_.lines; }
  /// Powers of two: divided by them, the coordinates are of like size. Tolerances apply there.
  [[nodiscard]] const Vector<Scalar>& units() const { return own_.units; }

  /// K⁺ = {w : wᵀy ≥ 0 for all y in K}
  [[nodiscard]] Cone dual() const { return {dual_, own_}; }

  /// −K
  [[nodiscard]] Cone operator-() const { return {mirrored(own_), mirrored(dual_)}; }

  /// Whether `y` lies in the cone, up to a slack relative to the size of `y`.
  [[nodiscard]] bool contains(const Vector<Scalar>& y,
                              const Scalar& tolerance = detail::unless_exact<Scalar>(
                                  detail::geometry_tolerance::membership)) const {
    detail::require_size("y", "entries", y.size(), ambient_dimension());
    detail::require_finite("y", y);
    const Scalar slack = tolerance * detail::max_norm(detail::times_each(y, dual_.units));
    for (Index j = 0; j < normals().cols(); ++j) {
      if (height(normals().col(j), y) < -slack) return false;
    }
    for (Index j = 0; j < equations().cols(); ++j) {
      if (detail::magnitude(height(equations().col(j), y)) > slack) return false;
    }
    return true;
  }

 private:
  /// Negation reverses the lexicographic order.
  static detail::Generators<Scalar> mirrored(detail::Generators<Scalar> generators) {
    const Matrix<Scalar> rays = generators.rays;
    for (Index j = 0; j < rays.cols(); ++j) {
      for (Index i = 0; i < rays.rows(); ++i) {
        generators.rays(i, rays.cols() - 1 - j) = 0 - rays(i, j);
      }
    }
    return generators;
  }

  [[nodiscard]] Scalar height(const Vector<Scalar>& normal, const Vector<Scalar>& y) const {
    return detail::dot(normal, y) / detail::max_norm(detail::times_each(normal, units()));
  }

  detail::Generators<Scalar> own_, dual_;
};

namespace detail {

/// The cone of a double description whose rays are given in `units`.
template <Number Scalar>
Cone<Scalar> cone_of(const DoubleDescription<Scalar>& description, const Vector<Scalar>& units,
                     Checkpoint checkpoint) {
  VectorList<Scalar> rays;
  VectorList<Scalar> normals;
  for (const int ray : description.incidence().rays()) rays.push_back(description.ray(ray));
  for (const int facet : description.incidence().facets(checkpoint)) {
    normals.push_back(description.normal(facet));
  }
  const Subspace<Scalar> lineality(description.lines(), 0, std::ssize(description.lines()));
  return {canonical_generators(std::move(rays), lineality, units),
          canonical_generators(std::move(normals), description.equations(), reciprocals(units))};
}

/// {y : normalsᵀy ≥ 0, equationsᵀy = 0}, computed in the given `units` of y.
template <Number Scalar>
Cone<Scalar> intersect_halfspaces(VectorList<Scalar> normals, const VectorList<Scalar>& equations,
                                  const Vector<Scalar>& units, Checkpoint checkpoint,
                                  double tolerance = geometry_tolerance::incidence) {
  DoubleDescription<Scalar> description(units.size(), checkpoint, tolerance);
  for (const Vector<Scalar>& a : equations) description.add_equation(times_each(a, units));
  for (Vector<Scalar>& a : normals) a = times_each(a, units);
  add_halfspaces(description, normals);
  return cone_of(description, units, checkpoint);
}

/// cone(rays) + span(lines), computed in the given `units`.
template <Number Scalar>
Cone<Scalar> conic_hull(VectorList<Scalar> rays, const VectorList<Scalar>& lines,
                        const Vector<Scalar>& units, Checkpoint checkpoint,
                        double tolerance = geometry_tolerance::incidence) {
  return intersect_halfspaces(std::move(rays), lines, reciprocals(units), checkpoint, tolerance)
      .dual();
}

/// {signs ∘ y : y ∈ cone}, for signs ±1.
template <Number Scalar>
Cone<Scalar> reflected(const Cone<Scalar>& cone, const Vector<Scalar>& signs) {
  if (signs == filled<Scalar>(signs.size(), 1)) return cone;
  if (signs == filled<Scalar>(signs.size(), -1)) return -cone;
  const auto generators_of = [&](const Cone<Scalar>& any) {
    const auto in_units = [&](const Matrix<Scalar>& vectors) {
      VectorList<Scalar> list = columns_of(vectors);
      for (Vector<Scalar>& y : list) y = times_each(times_each(y, signs), reciprocals(any.units()));
      return list;
    };
    const Subspace<Scalar> lineality(in_units(any.lines()), 0, any.lines().cols());
    return canonical_generators(in_units(any.rays()), lineality, any.units());
  };
  return {generators_of(cone), generators_of(cone.dual())};
}

/// A point in the relative interior: the sum of the rays, each of size 1 in the cone's units.
template <Number Scalar>
Vector<Scalar> centre_of(const Cone<Scalar>& cone) {
  const Vector<Scalar> scales = reciprocals(cone.units());
  Vector<Scalar> sum = filled<Scalar>(cone.ambient_dimension(), 0);
  for (const Vector<Scalar>& ray : columns_of(cone.rays())) {
    add_multiple(sum, 1, unit_length(times_each(ray, scales)));
  }
  return times_each(sum, cone.units());
}

template <Number Scalar>
Cone<Scalar> checked_intersection(const Matrix<Scalar>& normals, const Matrix<Scalar>& equations,
                                  std::string_view normals_name, std::string_view equations_name,
                                  Checkpoint checkpoint) {
  const Index q = normals.rows() > 0 || normals.cols() > 0 ? normals.rows() : equations.rows();
  if (equations.cols() > 0) require_size(equations_name, "rows", equations.rows(), q);
  require_finite(normals_name, normals);
  require_finite(equations_name, equations);
  VectorList<Scalar> all = columns_of(normals);
  for (Index j = 0; j < equations.cols(); ++j) all.emplace_back(equations.col(j));
  return intersect_halfspaces(columns_of(normals), columns_of(equations),
                              reciprocals(natural_units(all, q)), checkpoint);
}

}  // namespace detail
}  // namespace recone
