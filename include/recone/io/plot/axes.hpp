// Axes with ticks and a grid, in the plane and in space.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "recone/io/plot/canvas.hpp"
#include "recone/io/plot/clipping.hpp"

namespace recone::detail::plot {

struct Tick {
  double at;  ///< In [−1, 1].
  std::string label;
};

/// At most about `most` multiples of 1, 2 or 5 times a power of ten.
inline std::vector<Tick> ticks_of(const Range& range, int most) {
  const double rough = 2 * std::abs(range.radius()) / most;
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  double step = 10 * power;
  for (const double factor : {5.0, 2.0, 1.0})
    step = factor * power >= rough ? factor * power : step;
  const double first = std::ceil(std::min(range.from, range.to) / step);
  if (!std::isfinite(first)) return {};
  const int digits = std::max(5, 2 + static_cast<int>(std::log10(std::abs(first) + most)));
  std::vector<Tick> ticks;
  for (int k = 0; k <= most; ++k) {
    const double value = (first + k) * step;
    const double at = range.unit(value);
    if (std::abs(at) <= 1 + resolution)
      ticks.push_back({at, with_digits(value, std::min(digits, 17))});
  }
  return ticks;
}

/// A rectangle of the picture, with room for its own ticks and labels.
struct Panel {
  Pixel corner, size;
};

using Labels = std::vector<std::string>;

/// Maps the window to the picture: pixel = centre + basis · u.
class Axes {
 public:
  /// Draws the grid and the ticks of two axes.
  static Axes plane(Canvas& canvas, const Panel& panel, Window window, const Labels& labels) {
    const Pixel half = (panel.size - Pixel(84, 54)) / 2;
    Axes axes(canvas, std::move(window), panel.corner + half + Pixel(68, 8));
    axes.basis_ << half.x(), 0, 0, 0, -half.y(), 0;
    axes.draw_pane(0, 1, 0, 8);
    axes.draw_ticks(0, {0, -1, 0}, {0, 1}, labels[0], 8);
    axes.draw_ticks(1, {-1, 0, 0}, {-1, 0}, labels[1], 8);
    return axes;
  }

  /// Draws the three far walls of a box. The eye is `azimuth` degrees from the first axis.
  static Axes space(Canvas& canvas, const Panel& panel, Window window, const Labels& labels,
                    double azimuth) {
    constexpr double degree = std::numbers::pi / 180;
    constexpr double elevation = 24 * degree;
    const double scale = std::min(panel.size.x() - 110, panel.size.y() - 50) / 2.95;
    Axes axes(canvas, std::move(window), panel.corner + (panel.size / 2) + Pixel(22, -14));
    const Point level(std::cos(azimuth * degree), std::sin(azimuth * degree), 0);
    const Point right(-level.y(), level.x(), 0);
    axes.eye_ = (std::cos(elevation) * level) + (std::sin(elevation) * Point::UnitZ());
    axes.basis_.row(0) = scale * right;
    axes.basis_.row(1) = scale * cross(right, axes.eye_);
    const Point near = axes.eye_.cwiseSign();
    for (Index i = 0; i < 3; ++i) axes.draw_pane((i + 1) % 3, (i + 2) % 3, -near[i], 5);
    for (Index i = 0; i < 2; ++i) {
      const Point out = near[1 - i] * Point::Unit(1 - i);
      axes.draw_ticks(i, out - Point::UnitZ(), (axes.basis_ * out).normalized(), labels[i], 5);
    }
    axes.draw_ticks(2, -right.cwiseSign(), {-1, 0}, labels[2], 5);
    return axes;
  }

  [[nodiscard]] const Window& window() const { return window_; }
  [[nodiscard]] const Point& eye() const { return eye_; }
  [[nodiscard]] Pixel pixel(const Point& u) const { return centre_ + (basis_ * u); }
  [[nodiscard]] Pixel pixel_of(const Vector<double>& y) const {
    return pixel(in_window(y, window_));
  }

  [[nodiscard]] bool shows(const Vector<double>& y) const {
    return in_window(y, window_).cwiseAbs().maxCoeff() <= 1;
  }

  [[nodiscard]] Outline outline(const Polygon& polygon) const {
    Outline pixels;
    for (const Point& u : polygon) pixels.push_back(pixel(u));
    return pixels;
  }

  [[nodiscard]] Outline outline_of(const Points& points) const {
    Outline pixels;
    for (const Vector<double>& y : points) pixels.push_back(pixel_of(y));
    return pixels;
  }

  /// An arrow from `y` along `direction`, as long as `length` radii of the window allow.
  void arrow(const Vector<double>& y, const Vector<double>& direction, double length,
             const Style& style) const {
    const Point from = in_window(y, window_);
    Point along = Point::Zero();
    for (Index i = 0; i < y.size(); ++i) along[i] = direction[i] / window_[i].radius();
    along = (along / along.cwiseAbs().maxCoeff()).normalized();
    for (Index i = 0; i < 3; ++i) {
      if (along[i] != 0)
        length = std::min(length, (std::copysign(1, along[i]) - from[i]) / along[i]);
    }
    canvas_->arrow(pixel(from), pixel(from + (length * along)), style);
  }

 private:
  Axes(Canvas& canvas, Window window, Pixel centre)
      : canvas_(&canvas), window_(std::move(window)), centre_(std::move(centre)) {}

  /// The wall that axes `i` and `j` span, where the third coordinate is `level`.
  void draw_pane(Index i, Index j, double level, int most_ticks) const {
    const Point middle = level * Point::Unit(3 - i - j);
    for (const auto& [along, across] : {std::pair{i, j}, std::pair{j, i}}) {
      for (const Tick& tick : ticks_of(window_[along], most_ticks)) {
        const Point at = middle + (tick.at * Point::Unit(along));
        canvas_->line(outline({at - Point::Unit(across), at + Point::Unit(across)}),
                      {.stroke = colour::grid});
      }
    }
    const Point a = Point::Unit(i);
    const Point b = Point::Unit(j);
    canvas_->polygon(outline({middle - a - b, middle + a - b, middle + a + b, middle - a + b}),
                     {.stroke = "#aaaaaa"});
  }

  /// Along the edge of axis `i` whose middle is `edge`, on the side that `outward` points to.
  void draw_ticks(Index i, const Point& edge, const Pixel& outward, const std::string& label,
                  int most_ticks) const {
    const char* const sideways = outward.x() < 0 ? "end" : "start";
    const char* const anchor = std::abs(outward.x()) < 0.8 ? "middle" : sideways;
    const double gap = std::abs(outward.x()) < 0.8 ? 15 : 8;
    double widest = 0;
    for (const Tick& tick : ticks_of(window_[i], most_ticks)) {
      const Pixel at = pixel(edge + (tick.at * Point::Unit(i)));
      canvas_->line({at, at + (4 * outward)}, {.stroke = colour::ink});
      canvas_->text(at + (gap * outward), tick.label, {.anchor = anchor, .size = 11});
      widest = std::max(widest, 6.0 * static_cast<double>(tick.label.size()));
    }
    canvas_->line(outline({edge - Point::Unit(i), edge + Point::Unit(i)}), {.stroke = colour::ink});
    const Pixel along = basis_.col(i).normalized();
    const Pixel side(along.y(), -along.x());
    const Pixel away = side.dot(outward) > 0 ? side : Pixel(-side);
    const double slope =
        along.x() == 0 ? -90 : std::atan(along.y() / along.x()) * 180 / std::numbers::pi;
    const double distance = (22 + widest) * std::abs(away.x()) + (34 * std::abs(away.y()));
    canvas_->text(pixel(edge) + (std::min(distance, 60.0) * away), printable(label, 40),
                  {.size = 13, .turn = static_cast<int>(slope)});
  }

  Canvas* canvas_;
  Window window_;
  Pixel centre_;
  Eigen::Matrix<double, 2, 3> basis_ = Eigen::Matrix<double, 2, 3>::Zero();
  Point eye_ = Point::UnitZ();
};

}  // namespace recone::detail::plot
