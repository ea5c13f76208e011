// Pictures of the recession cone P∞ and the weights W, inner and outer.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "recone/io/plot/parallel.hpp"

namespace recone::detail::plot {

/// An inner cone is filled. An outer one is paler and dashed, so that they differ without colour.
inline Style cone_style(const char* hue, bool outer) {
  return {.fill = hue, .opacity = outer ? 0.08 : 0.3, .stroke = hue, .width = 1.3, .dashed = outer};
}

/// Calls `draw(shape, style)` for the outer and the inner cone, or once if they are the same.
template <std::invocable<const Shape&, const Style&> Draw>
void for_both(const Figure& figure, bool weights, Draw draw) {
  const char* const hue = weights ? colour::orange : colour::blue;
  if (!figure.exact)
    draw(weights ? figure.outer_weights : figure.outer_cone, cone_style(hue, true));
  draw(weights ? figure.inner_weights : figure.inner_cone, cone_style(hue, false));
}

inline Legend cone_legend(const Figure& figure, Mark mark) {
  Legend legend;
  for (const bool weights : {false, true}) {
    for_both(figure, weights, [&](const Shape&, const Style& style) {
      const std::string side = style.dashed ? ", outer" : ", inner";
      const std::string name = weights ? "weights W" : "recession cone";
      legend.push_back({mark, style, figure.exact ? name : name + side});
    });
  }
  return legend;
}

/// The coordinates that remain on the plane cᵀw = 1 when the one with the largest |cᵢ| is dropped.
inline std::array<Index, 2> base_coordinates(const Vector<double>& c) {
  Index dropped = c.size() - 1;
  for (Index i = dropped; i >= 0; --i) {
    if (std::abs(c[i]) > std::abs(c[dropped]) + resolution) dropped = i;
  }
  return {dropped == 0 ? 1 : 0, dropped == 2 ? 1 : 2};
}

/// The corners of {w ∈ W : cᵀw = 1}, in order around it.
inline Points base_of(const Shape& weights, const Vector<double>& c) {
  Points base;
  Vector<double> centre = filled<double>(c.size(), 0);
  for (const Vector<double>& ray : weights.rays) {
    if (dot(c, ray) > 0) centre += base.emplace_back(ray / dot(c, ray));
  }
  if (c.size() != 3) return base;
  centre /= static_cast<double>(std::max<std::size_t>(base.size(), 1));
  const std::array<Index, 2> kept = base_coordinates(c);
  std::ranges::sort(base, {}, [&](const Vector<double>& w) {
    return std::atan2(w[kept[1]] - centre[kept[1]], w[kept[0]] - centre[kept[0]]);
  });
  return base;
}

/// Draws the areas of all cones, and then their edges. The edges of the recession cone are wider,
/// so that they stay visible under those of W.
inline void draw_sectors(Canvas& canvas, const Axes& axes, const Figure& figure) {
  for (const bool weights : {false, true}) {
    for_both(figure, weights, [&](const Shape& cone, Style style) {
      style.stroke = colour::none;
      if (weights && cone.rays.size() < 2) return;
      canvas.polygon(axes.outline(polygon_of(cone, axes.window())), style);
    });
  }
  for (const bool weights : {false, true}) {
    for_both(figure, weights, [&](const Shape& cone, const Style& style) {
      if (cone.lines.size() == 2) return;
      const Style edge{
          .stroke = style.stroke, .width = weights ? 2.0 : 5.0, .dashed = style.dashed};
      for (const Vector<double>& y : cone.lines.empty() ? cone.rays : both_ways(cone.lines)) {
        axes.arrow(cone.points[0], y, 2, edge);
      }
    });
  }
}

/// Both cones in one square, with the line cᵀw = 1.
inline Legend draw_plane_cones(Canvas& canvas, const Panel& panel, const Figure& figure,
                               const Labels& labels) {
  double reach = 1.4;
  for (const auto& w : base_of(figure.outer_weights, figure.c)) {
    reach = std::max(reach, max_norm(w));
  }
  reach = 1.15 * std::min(reach, 6.0);
  const Axes axes = Axes::plane(canvas, panel, Window(2, {-reach, reach}), labels);
  draw_sectors(canvas, axes, figure);
  Legend legend = cone_legend(figure, Mark::area);
  if (figure.outer_weights.rays.empty()) {
    canvas.dot(axes.pixel(Point::Zero()), 5, {.fill = colour::orange});
    return legend;
  }
  if (figure.exact && figure.signs().minCoeff() > 0 && figure.inner_weights.rays.size() > 1) {
    legend.push_back({Mark::area, {.fill = colour::orange_over_blue}, "both"});
  }
  const Halfspace above = in_window(Facet<double>{figure.c, 1}, axes.window());
  const Point along = 2 * cross(above.normal, Point::UnitZ());
  Polygon chord{(above.offset * above.normal) - along, (above.offset * above.normal) + along};
  for (const Halfspace& wall : window_walls()) clip(chord, wall);
  canvas.line(axes.outline(chord), {.stroke = colour::grey});
  Outline corners;
  for (const Vector<double>& w : base_of(figure.inner_weights, figure.c)) {
    if (max_norm(w) <= reach) corners.push_back(axes.pixel_of(w));
  }
  legend.push_back({Mark::line, {.stroke = colour::ink, .width = 3}, "base of W"});
  canvas.line(corners, legend.back().style);
  for (const Pixel& corner : corners) canvas.dot(corner, 3.5, {.fill = colour::ink});
  return legend;
}

/// A wall that cuts every ray of a cone without lines inside the cube [−1, 1]³.
inline std::vector<Halfspace> lid_of(const Shape& cone) {
  if (!cone.lines.empty() || cone.facets.empty()) return {};
  Point axis = Point::Zero();
  for (const Facet<double>& facet : cone.facets) axis += Point(facet.normal).normalized();
  axis.normalize();
  double lowest = 1;
  for (const Vector<double>& ray : cone.rays)
    lowest = std::min(lowest, axis.dot(Point(ray)) / max_norm(ray));
  constexpr double flattest = 0.4;
  return {{-axis, -std::max(0.98 * lowest, flattest)}};
}

inline constexpr double cone_azimuth = -28;

inline void draw_space_cone(Canvas& canvas, const Panel& panel, const Figure& figure,
                            const Labels& labels) {
  const Axes axes = Axes::space(canvas, panel, Window(3, {-1.15, 1.15}), labels, cone_azimuth);
  for_both(figure, false, [&](const Shape& cone, Style style) {
    for (const Face& face : faces_of(cone, axes.window(), lid_of(figure.outer_cone))) {
      const bool front = face.outward.dot(axes.eye()) > 0;
      style.width = face.cut ? 1.3 : (front ? 0.8 : 0.25);
      Style shown = style;
      shown.opacity *= face.cut ? 0.3 : 0.4 + (0.6 * std::abs(face.outward.z()));
      canvas.polygon(axes.outline(face.corners), shown);
    }
  });
  canvas.dot(axes.pixel(Point::Zero()), 2.5, {.fill = colour::ink});
}

/// W as a pyramid over its base, and in a second panel that base seen from above.
inline void draw_space_weights(Canvas& canvas, const Panel& solid, const Panel& flat,
                               const Figure& figure, const Labels& labels) {
  const Vector<double> origin = filled<double>(3, 0);
  const Points outer_base = base_of(figure.outer_weights, figure.c);
  Points extent = outer_base;
  extent.insert(extent.end(), {origin, figure.c});
  Range span{0, 0};
  for (const auto& w : extent)
    span = {std::min(span.from, w.minCoeff()), std::max(span.to, w.maxCoeff())};
  const Axes space =
      Axes::space(canvas, solid, Window(3, span.padded(0.08, 0.03)), labels, cone_azimuth);
  const std::array<Index, 2> kept = base_coordinates(figure.c);
  const Axes plane = Axes::plane(canvas, flat,
                                 {range_of(outer_base, kept[0]).padded(0.08, 0.08),
                                  range_of(outer_base, kept[1]).padded(0.08, 0.08)},
                                 {labels[kept[0]], labels[kept[1]]});
  for_both(figure, true, [&](const Shape& cone, const Style& style) {
    const Points base = base_of(cone, figure.c);
    Style side = style;
    side.opacity /= 2;
    side.width = base.size() < 3 ? 2 : 0.6;
    Points shadow;
    for (std::size_t k = 0; k < base.size(); ++k) {
      canvas.polygon(space.outline_of({origin, base[k], base[(k + 1) % base.size()]}), side);
      shadow.emplace_back(2) << base[k][kept[0]], base[k][kept[1]];
    }
    Style lid = style;
    lid.stroke = style.dashed ? colour::vermilion : colour::ink;
    canvas.polygon(space.outline_of(base), lid);
    canvas.polygon(plane.outline_of(shadow), lid);
    for (const Vector<double>& w : style.dashed ? Points() : shadow) {
      canvas.dot(plane.pixel_of(w), shadow.size() > 60 ? 1 : 2.5, {.fill = colour::ink});
    }
  });
  canvas.dot(space.pixel_of(origin), 2.5, {.fill = colour::ink});
}

/// The unit generators; a line counts as two.
inline void draw_parallel_cone(Canvas& canvas, const Panel& panel, const Figure& figure,
                               bool weights, const Labels& labels) {
  const ParallelAxes axes(canvas, panel, Window(figure.dimension(), {-1.05, 1.05}));
  for_both(figure, weights, [&](const Shape& cone, const Style& style) {
    Points directions = both_ways(cone.lines);
    directions.insert(directions.end(), cone.rays.begin(), cone.rays.end());
    axes.draw(directions, style.stroke.c_str(), style.dashed);
  });
  axes.draw_axes(labels);
}

}  // namespace recone::detail::plot
