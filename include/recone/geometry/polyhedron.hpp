// A polyhedron, held by generators and by facets at once, with their incidences.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone {

/// The halfspace normalᵀy ≥ offset, or for an equation the hyperplane normalᵀy = offset.
template <Number Scalar>
struct Facet {
  Vector<Scalar> normal{};
  Scalar offset = 0;
  std::vector<Index> points{};  ///< The columns of `points()` that lie on it.
  std::vector<Index> rays{};    ///< The columns of `rays()` that are parallel to it.
};

namespace detail {

template <Number Scalar>
struct PolyhedronData {
  Matrix<Scalar> points{}, rays{}, lines{};
  std::vector<Facet<Scalar>> facets{}, equations{};
};

inline constexpr const char* no_time_for_facets =
    "stopped by a limit or cancelled, with no time left to list the facets";

}  // namespace detail

/// conv(points) + cone(rays) + span(lines), which is also the set that the facets and equations
/// describe. Vectors are columns, and both descriptions are minimal and in a canonical order.
/// With lines there is no vertex, and each minimal face has one point. No facet lies at infinity.
///
/// A run that is stopped may have no time for the facets. It then lists none, and says so.
template <Number Scalar>
class Polyhedron {
 public:
  /// The empty set.
  Polyhedron() = default;

  /// For the library's own use: descriptions that are already minimal.
  explicit Polyhedron(detail::PolyhedronData<Scalar> data) : data_(std::move(data)) {}

  [[nodiscard]] bool empty() const { return points().cols() == 0; }
  [[nodiscard]] Index ambient_dimension() const { return points().rows(); }
  [[nodiscard]] const Matrix<Scalar>& points() const { return data_.points; }
  [[nodiscard]] const Matrix<Scalar>& rays() const { return data_.rays; }
  [[nodiscard]] const Matrix<Scalar>& lines() const { return data_.lines; }
  [[nodiscard]] const std::vector<Facet<Scalar>>& facets() const { return data_.facets; }
  /// Empty unless the polyhedron is flat. Their incidences are left out.
  [[nodiscard]] const std::vector<Facet<Scalar>>& equations() const { return data_.equations; }

  /// Whether `y` lies in the polyhedron, up to a slack relative to the terms of each inequality.
  [[nodiscard]] bool contains(const Vector<Scalar>& y,
                              const Scalar& tolerance = detail::unless_exact<Scalar>(
                                  detail::geometry_tolerance::membership)) const {
    if (empty()) return false;
    if (facets().empty() && lines().cols() + std::ssize(equations()) < ambient_dimension()) {
      throw InvalidArgument("polyhedron",
                            "is from a stopped run, which had no time for its facets");
    }
    detail::require_size("y", "entries", y.size(), ambient_dimension());
    detail::require_finite("y", y);
    Vector<Scalar> sizes(y.size());
    for (Index i = 0; i < y.size(); ++i) {
      sizes[i] = detail::magnitude(y[i]) + detail::max_norm<Scalar>(points().row(i));
    }
    const auto violates = [&](const Facet<Scalar>& facet, int side) {
      const Scalar height = detail::dot(facet.normal, y) - facet.offset;
      return side * height < -tolerance * detail::max_norm(detail::times_each(facet.normal, sizes));
    };
    return std::ranges::none_of(facets(), [&](const auto& f) { return violates(f, 1); }) &&
           std::ranges::none_of(equations(),
                                [&](const auto& e) { return violates(e, 1) || violates(e, -1); });
  }

 private:
  detail::PolyhedronData<Scalar> data_;
};

}  // namespace recone
