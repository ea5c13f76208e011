// Pictures of a solution.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "recone/io/plot/parallel.hpp"

namespace recone::detail::plot {

inline std::string image_name(const Figure& figure) {
  if (are_mixed(figure.senses)) return "image";
  return common_sense(figure.senses) == Sense::minimize ? "upper image" : "lower image";
}

/// Draws the points, which are smaller the more there are.
inline void draw_points(Canvas& canvas, const Axes& axes, Points points, Legend& legend) {
  std::erase_if(points, [&](const Vector<double>& y) { return !axes.shows(y); });
  const double radius = std::clamp(24 / std::sqrt(static_cast<double>(points.size())), 0.7, 3.5);
  const Style style{.fill = colour::ink};
  for (const Vector<double>& y : points) canvas.dot(axes.pixel_of(y), radius, style);
  legend.push_back({Mark::dot, style, "points"});
}

/// Each direction starts at a point of a facet that holds it.
inline void draw_directions(const Axes& axes, const Shape& image, Legend& legend) {
  const Style style{.stroke = colour::vermilion, .width = 2.2};
  std::vector<Index> start(image.rays.size());
  for (const Facet<double>& facet : image.facets) {
    for (const Index ray : facet.rays) start[ray] = facet.points.empty() ? 0 : facet.points.front();
  }
  bool is_any_shown = false;
  const auto draw = [&](const Vector<double>& from, const Vector<double>& direction) {
    if (!axes.shows(from)) return;
    axes.arrow(from, direction, 0.28, style);
    is_any_shown = true;
  };
  for (Index k = 0; k < std::ssize(start); ++k) draw(image.points[start[k]], image.rays[k]);
  for (const Vector<double>& y : both_ways(image.lines)) draw(image.points.front(), y);
  if (is_any_shown) legend.push_back({Mark::arrow, style, "directions"});
}

/// The true boundary lies in the band between the image and its shift by −εc, or by the error in
/// each objective. The latter band is left out if only the bend is shown, because those errors
/// belong to the far tail.
inline Legend draw_plane_frontier(Canvas& canvas, const Panel& panel, const Figure& figure,
                                  const Labels& labels) {
  const bool has_errors = figure.errors.size() > 0;
  const bool band = figure.epsilon > 0 && std::isfinite(figure.epsilon) &&
                    !(has_errors && figure.leaves_out_tail());
  Shape bound = figure.image;
  bound.points = figure.shown;
  if (band) {
    const Vector<double> shift =
        -times_each<double>(has_errors ? figure.errors : figure.epsilon * figure.c, figure.signs());
    for (Facet<double>& facet : bound.facets) {
      facet.offset -=
          has_errors ? facet.normal.cwiseAbs().dot(figure.errors) : -dot(facet.normal, shift);
    }
    for (const Vector<double>& y : figure.shown) bound.points.emplace_back(y + shift);
  }
  const Axes axes = Axes::plane(canvas, panel, window_of(bound), labels);
  const Style inside{.fill = colour::sky, .opacity = 0.35};
  const Style between{.fill = colour::orange, .opacity = 0.85};
  const Style frontier{.stroke = colour::blue, .width = 1.6};
  Legend legend{{Mark::area, inside, image_name(figure)}};
  if (!figure.is_whole_space()) legend.push_back({Mark::line, frontier, "frontier"});
  const Polygon image = polygon_of(figure.image, axes.window());
  if (band) {
    canvas.polygon(axes.outline(polygon_of(bound, axes.window())), between);
    canvas.polygon(axes.outline(image), {.fill = "#ffffff"});
    legend.push_back({Mark::area, between, "ε band"});
  }
  canvas.polygon(axes.outline(image), inside);
  for (std::size_t k = 0; k < image.size(); ++k) {
    const Polygon edge{image[k], image[(k + 1) % image.size()]};
    const bool on_window = (edge[0] + edge[1]).cwiseAbs().maxCoeff() > 2 - resolution;
    if (!on_window) canvas.line(axes.outline(edge), frontier);
  }
  draw_directions(axes, figure.image, legend);
  draw_points(canvas, axes, figure.image.points, legend);
  return legend;
}

/// From dark to light blue, by the angle to a lamp above the viewer's left shoulder.
inline std::string shade(const Point& outward) {
  const double light = std::clamp(outward.dot(Point(0.52, 0.08, 0.85)), 0.0, 1.0);
  const auto channel = [&](double dark, double bright) {
    return std::to_string(std::lround(dark + (light * (bright - dark))));
  };
  return "rgb(" + channel(0, 205) + ',' + channel(94, 232) + ',' + channel(156, 250) + ')';
}

/// Axes are reversed as needed to turn the frontier to the viewer.
inline Legend draw_space_frontier(Canvas& canvas, const Panel& panel, const Figure& figure,
                                  const Labels& labels) {
  Window window = window_of({figure.shown, figure.image.rays, figure.image.lines});
  Point inward = Point::Zero();
  for (const Facet<double>& facet : figure.image.facets) inward += in_window(facet, window).normal;
  for (Index i = 0; i < 3; ++i) {
    if (inward[i] > 0) std::swap(window[i].from, window[i].to);
  }
  const Axes axes = Axes::space(canvas, panel, window, labels, 38);
  const Style cut{.fill = "#cccccc", .opacity = 0.7, .stroke = colour::grey, .dashed = true};
  const double width = figure.image.facets.size() > 500 ? 0.25 : 0.7;
  const Style facet{.fill = shade({0.6, 0.6, 0.4}), .stroke = "#0b3a57", .width = width};
  Legend legend{{Mark::area, facet, "facets of the " + image_name(figure)}};
  for (const Face& face : faces_of(figure.image, window)) {
    if (face.outward.dot(axes.eye()) <= 0) continue;
    Style style = face.cut ? cut : facet;
    if (!face.cut) style.fill = shade(face.outward);
    canvas.polygon(axes.outline(face.corners), style);
    if (face.cut && legend.size() == 1) legend.push_back({Mark::area, cut, "cut by the box"});
  }
  std::vector<bool> seen(figure.image.points.size(), figure.image.facets.empty());
  for (const Facet<double>& each : figure.image.facets) {
    if (in_window(each, window).normal.dot(axes.eye()) >= 0) continue;
    for (const Index point : each.points) seen[point] = true;
  }
  Points visible;
  for (std::size_t k = 0; k < seen.size(); ++k) {
    if (seen[k]) visible.push_back(figure.image.points[k]);
  }
  draw_points(canvas, axes, visible, legend);
  return legend;
}

inline Legend draw_frontier(Canvas& canvas, const Panel& panel, const Figure& figure,
                            const Labels& labels) {
  const Shape& image = figure.image;
  const bool has_shape = !image.facets.empty() || std::ssize(image.lines) == figure.dimension();
  if (figure.dimension() == 2 && has_shape)
    return draw_plane_frontier(canvas, panel, figure, labels);
  if (figure.dimension() == 3 && has_shape)
    return draw_space_frontier(canvas, panel, figure, labels);
  Window window;
  for (Index i = 0; i < figure.dimension(); ++i) {
    window.push_back(range_of(figure.shown, i).padded(0.03, 0.03));
  }
  const ParallelAxes axes(canvas, panel, window);
  axes.draw(figure.shown, colour::blue);
  axes.draw_axes(labels);
  return {{figure.dimension() == 1 ? Mark::dot : Mark::line,
           {.fill = figure.dimension() == 1 ? colour::blue : colour::none, .stroke = colour::blue},
           figure.is_whole_space() ? "an attainable point" : "a point of the frontier"}};
}

}  // namespace recone::detail::plot
