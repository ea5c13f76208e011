// Results as SVG pictures.
#pragma once

#include <cmath>
#include <ostream>
#include <string>

#include "recone/io/names.hpp"
#include "recone/io/plot/cone_plot.hpp"
#include "recone/io/plot/even_units.hpp"
#include "recone/io/plot/frontier_plot.hpp"

namespace recone {

namespace detail::plot {

inline Labels labels_of(const Names& names, Index q, std::string (*name)(const Names&, Index)) {
  Labels labels;
  for (Index i = 0; i < q; ++i) labels.push_back(name(names, i));
  return labels;
}

/// The title, and under it the status, the accuracy and the facts that the picture cannot show.
inline void draw_heading(Canvas& canvas, const Figure& figure, const std::string& title) {
  std::string facts;
  const auto add = [&](const std::string& fact) { facts += (facts.empty() ? "" : ", ") + fact; };
  if (figure.status != Status::solved) add("status: " + std::string(to_string(figure.status)));
  if (figure.status != Status::infeasible) {
    if (figure.epsilon > 0) {
      add(std::isfinite(figure.epsilon) ? "ε = " + with_digits(figure.epsilon, 3) : "ε unknown");
    }
    if (!figure.exact) add("δ = " + with_digits(figure.delta, 3));
    if (facts.empty()) add("exact");
    if (figure.bounded) add(*figure.bounded ? "bounded" : "unbounded");
    if (figure.leaves_out_tail()) facts += ": the bend is shown, and the frontier goes on";
    if (figure.is_whole_space())
      facts += ": the " + image_name(figure) + " is the whole space, and W = {0}";
  }
  canvas.text({20, 22}, printable(title, 70), {.anchor = "start", .size = 16});
  canvas.text({20, 42}, facts, {.anchor = "start", .fill = colour::grey});
}

inline void write_cone_picture(std::ostream& stream, const Figure& given, const Names& names) {
  const Index q = given.dimension();
  const Vector<double> units = even_units(given);
  const Figure figure = in_units(given, units);
  Labels objectives = labels_of(names, q, objective_name);
  Labels weights = labels_of(names, q, weight_name);
  for (Index i = 0; i < q; ++i) {
    if (units[i] == 1) continue;
    objectives[i] += " / " + with_digits(units[i]);
    weights[i] += " × " + with_digits(units[i]);
    if (q == 2) objectives[i] += ", " + weights[i];
  }
  const int width = q == 3 ? 1240 : parallel_width(q);
  Canvas canvas(stream, width, q == 3 ? 520 : 680);
  draw_heading(canvas, figure,
               names.problem.empty() ? "Recession cone and weights" : names.problem);
  const auto titled = [&](const Panel& panel, const char* title) {
    canvas.text(panel.corner + Pixel((panel.size.x() / 2) + 22, -8), title, {.size = 13});
    return panel;
  };
  if (figure.outer_cone.points.empty()) {
    canvas.text({width / 2.0, 280}, "There is no cone to draw.", {.size = 14});
  } else if (q == 2) {
    canvas.legend(draw_plane_cones(canvas, {{36, 56}, {614, 584}}, figure, objectives));
  } else if (q == 3) {
    draw_space_cone(canvas, titled({{0, 80}, {430, 400}}, "recession cone"), figure, objectives);
    const Panel solid = titled({{420, 80}, {430, 400}}, "weights W, up to the base");
    const Panel flat = titled({{850, 80}, {384, 384}}, "base of W, on c·w = 1");
    draw_space_weights(canvas, solid, flat, figure, weights);
    canvas.legend(cone_legend(figure, Mark::area));
  } else {
    draw_parallel_cone(canvas, titled({{0, 80}, {width, 270}}, "generators of the recession cone"),
                       figure, false, objectives);
    draw_parallel_cone(canvas, titled({{0, 376}, {width, 270}}, "generators of W"), figure, true,
                       weights);
    canvas.legend(cone_legend(figure, Mark::line));
  }
  canvas.finish();
}

inline void write_frontier_picture(std::ostream& stream, const Figure& figure, const Names& names) {
  const Index q = figure.dimension();
  const int width = parallel_width(q);
  const int height = q == 3 ? 680 : 520;
  Canvas canvas(stream, width, height);
  draw_heading(canvas, figure, names.problem.empty() ? "Frontier" : names.problem);
  if (figure.image.points.empty()) {
    canvas.text({width / 2.0, 280}, "There is no point to draw.", {.size = 14});
  } else {
    const Panel panel{{4, 56}, {width - 12, height - 96}};
    Labels labels = labels_of(names, q, objective_name);
    for (Index i = 0; i < q && q <= 3 && are_mixed(figure.senses); ++i) {
      labels[i] += figure.senses[i] == Sense::maximize ? " (max)" : " (min)";
    }
    canvas.legend(draw_frontier(canvas, panel, figure, labels));
  }
  canvas.finish();
}

}  // namespace detail::plot

/// Draws P∞ and W, inner and outer, with the base of W. Beyond three objectives their generators
/// are shown in parallel coordinates. `names.problem` is the title.
template <Number Scalar>
void write_svg(std::ostream& stream, const ConeResult<Scalar>& result, const Names& names = {}) {
  detail::plot::write_cone_picture(stream, detail::plot::figure_of(result),
                                   detail::names_to_write(names, result.names));
}

/// Draws the frontier: with its directions and ε band for two objectives, as a shaded polyhedron
/// for three, and otherwise in parallel coordinates.
template <Number Scalar>
void write_svg(std::ostream& stream, const Solution<Scalar>& solution, const Names& names = {}) {
  detail::plot::write_frontier_picture(stream, detail::plot::figure_of(solution),
                                       detail::names_to_write(names, solution.names));
}

}  // namespace recone
