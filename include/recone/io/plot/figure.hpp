// A result reduced to what pictures need, in double, so that the drawing code is no template.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/certificates/incidences.hpp"
#include "recone/problems/results.hpp"
#include "recone/solvers/lp/rounded.hpp"

namespace recone::detail::plot {

using Points = VectorList<double>;

/// A polyhedron. A cone has the origin as its one point.
struct Shape {
  Points points{}, rays{}, lines{};
  std::vector<Facet<double>> facets{};
};

inline Points both_ways(const Points& lines) {
  Points directions;
  for (const Vector<double>& line : lines)
    directions.insert(directions.end(), {line, times(line, -1)});
  return directions;
}

struct Figure {
  Status status;
  std::vector<Sense> senses;
  bool exact;
  double delta;
  std::optional<bool> bounded;
  Vector<double> c;
  Shape inner_cone, outer_cone, inner_weights, outer_weights;
  Shape image{};
  double epsilon = 0;
  /// The true frontier is within this of the image, in each objective. Empty if only ε is known.
  Vector<double> errors{};
  /// The points that the picture shows: all, or those near the bend of an unbounded frontier.
  Points shown{};

  [[nodiscard]] bool leaves_out_tail() const { return shown.size() < image.points.size(); }
  [[nodiscard]] Index dimension() const { return c.size(); }
  [[nodiscard]] Vector<double> signs() const { return signs_of<double>(senses); }
  [[nodiscard]] bool is_whole_space() const { return std::ssize(inner_cone.lines) == dimension(); }
};

template <Number Scalar>
Points points_of(const Matrix<Scalar>& columns) {
  Points points;
  for (const Vector<Scalar>& column : columns_of(columns)) points.push_back(rounded(column));
  return points;
}

/// A cone that was not computed has no point.
template <Number Scalar>
Shape shape_of(const Cone<Scalar>& cone) {
  if (cone.ambient_dimension() == 0) return {};
  Shape shape{{filled<double>(cone.ambient_dimension(), 0)},
              points_of(cone.rays()),
              points_of(cone.lines())};
  for (const Vector<double>& normal : points_of(cone.normals()))
    shape.facets.push_back({normal, 0, {0}});
  return shape;
}

template <Number Scalar>
Figure figure_of(const ConeResult<Scalar>& result) {
  return {result.status,
          senses_in(result),
          result.exact,
          result.delta,
          result.bounded,
          rounded(result.c),
          shape_of(result.recession_cone.inner),
          shape_of(result.recession_cone.outer),
          shape_of(result.weights.inner),
          shape_of(result.weights.outer)};
}

/// The points within the box around the `bend`, once that is widened on each side by its own size.
/// A sharp corner has no size, so there the box reaches to the nearest points.
inline Points near_bend(const Points& points, const std::vector<Index>& bend) {
  constexpr std::size_t fewest = 8;
  const auto is_point = [&](Index k) { return k >= 0 && k < std::ssize(points); };
  if (bend.empty() || points.size() <= fewest || !std::ranges::all_of(bend, is_point))
    return points;
  Vector<double> least = points[bend.front()], most = least;
  const auto include = [&](const Vector<double>& y) {
    least = least.cwiseMin(y);
    most = most.cwiseMax(y);
  };
  for (const Index k : bend) include(points[k]);
  const Vector<double> middle = (least + most) / 2;
  Points sorted = points;
  std::ranges::nth_element(sorted, sorted.begin() + fewest, {},
                           [&](const Vector<double>& y) { return (y - middle).squaredNorm(); });
  if (bend.size() == 1) std::for_each_n(sorted.begin(), fewest, include);
  const Vector<double> size = most - least;
  Points near;
  for (const Vector<double>& y : points) {
    if (((y - least + size).array() >= 0 && (most + size - y).array() >= 0).all())
      near.push_back(y);
  }
  return near.empty() ? points : near;
}

template <Number Scalar>
Figure figure_of(const Solution<Scalar>& solution) {
  Figure figure = figure_of(static_cast<const ConeResult<Scalar>&>(solution));
  const Polyhedron<Scalar>& image = solution.upper_image;
  if (!has_valid_incidences(image)) {
    throw InvalidArgument("solution", "has a facet that lists a point or ray which is not there");
  }
  figure.image = {points_of(image.points()), points_of(image.rays()), points_of(image.lines())};
  for (const Facet<Scalar>& facet : image.facets()) {
    figure.image.facets.push_back(
        {rounded(facet.normal), to_double(facet.offset), facet.points, facet.rays});
  }
  figure.shown = near_bend(figure.image.points, solution.bend);
  figure.epsilon = solution.epsilon;
  if (solution.objective_errors.size() == figure.dimension())
    figure.errors = solution.objective_errors;
  return figure;
}

/// The values along one axis. `from` exceeds `to` where the axis is reversed.
struct Range {
  double from = -1, to = 1;

  [[nodiscard]] double middle() const { return (from / 2) + (to / 2); }
  [[nodiscard]] double radius() const { return (to / 2) - (from / 2); }
  /// Maps the range to [−1, 1].
  [[nodiscard]] double unit(double value) const { return (value - middle()) / radius(); }

  /// Longer at each end by the given share of its length.
  [[nodiscard]] Range padded(double before, double after) const {
    return {from - (2 * before * radius()), to + (2 * after * radius())};
  }
};

/// The range of coordinate `i`, which does not depend on the units of the others. One that is no
/// wider than rounding is widened, to `radius` if it lies at 0.
inline Range range_of(const Points& points, Index i, double radius = 1) {
  constexpr double least_width = 1e-9;  // relative to the values themselves
  if (points.empty()) return {};
  Range range{points.front()[i], points.front()[i]};
  for (const Vector<double>& y : points)
    range = {std::min(range.from, y[i]), std::max(range.to, y[i])};
  const double size = std::abs(range.middle());
  if (range.radius() > least_width * size) return range;
  if (size > 0) radius = size / 2;
  return {range.middle() - radius, range.middle() + radius};
}

/// For a coordinate that is 0 at every point: how far the directions go in it while they cross the
/// range of another.
inline double reach_of(const Shape& shape, Index i) {
  double reach = 0;
  for (Index other = 0; other < shape.points.front().size(); ++other) {
    const double radius =
        range_of(shape.points, other, other < i ? reach_of(shape, other) : 0).radius();
    for (const Points* directions : {&shape.rays, &shape.lines}) {
      for (const Vector<double>& y : *directions) {
        if (other != i && y[other] != 0)
          reach = std::max(reach, radius * std::abs(y[i] / y[other]));
      }
    }
  }
  return reach > 0 ? reach : 1;
}

/// A range for each coordinate.
using Window = std::vector<Range>;

/// Holds every point, and leaves room on the sides where the shape goes on for ever.
inline Window window_of(const Shape& shape) {
  Window window;
  for (Index i = 0; i < shape.points.front().size(); ++i) {
    const auto margin = [&](int side) {
      const bool open =
          std::ranges::any_of(shape.rays, [&](const auto& ray) { return side * ray[i] > 0; }) ||
          std::ranges::any_of(shape.lines, [&](const auto& line) { return line[i] != 0; });
      return open ? 0.25 : 0.08;
    };
    window.push_back(range_of(shape.points, i, reach_of(shape, i)).padded(margin(-1), margin(1)));
  }
  return window;
}

}  // namespace recone::detail::plot
