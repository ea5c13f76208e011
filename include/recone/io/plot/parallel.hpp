// Parallel coordinates: one vertical axis for each coordinate, and one line for each vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "recone/io/plot/axes.hpp"

namespace recone::detail::plot {

class ParallelAxes {
 public:
  ParallelAxes(Canvas& canvas, Panel panel, Window window)
      : canvas_(&canvas), panel_(std::move(panel)), window_(std::move(window)) {}

  /// The more vectors there are, the fainter each one is.
  void draw(const Points& vectors, const char* stroke, bool dashed = false) const {
    const double opacity =
        std::clamp(4 / std::sqrt(static_cast<double>(vectors.size())), 0.05, 0.9);
    for (const Vector<double>& y : vectors) {
      Outline line;
      for (Index i = 0; i < y.size(); ++i) line.push_back(pixel(i, window_[i].unit(y[i])));
      canvas_->line(line, {.opacity = opacity, .stroke = stroke, .width = 1.3, .dashed = dashed});
      if (line.size() == 1) canvas_->dot(line.front(), 4, {.fill = stroke});
    }
  }

  /// Comes last, so that the lines do not hide the ticks.
  void draw_axes(const Labels& labels) const {
    for (Index i = 0; i < std::ssize(window_); ++i) {
      canvas_->line({pixel(i, -1), pixel(i, 1)}, {.stroke = colour::ink});
      for (const Tick& tick : ticks_of(window_[i], 5)) {
        const Pixel at = pixel(i, tick.at);
        const Pixel left(-8 - (5.6 * static_cast<double>(tick.label.size())), 0);
        const Pixel right(-4, 0);
        const Pixel up(0, 6);
        canvas_->polygon({at + left - up, at + right - up, at + right + up, at + left + up},
                         {.fill = "#ffffff", .opacity = 0.8});
        canvas_->line({at, at + right}, {.stroke = colour::ink});
        canvas_->text(at - Pixel(6, 0), tick.label, {.anchor = "end", .size = 10});
      }
      canvas_->text(pixel(i, -1) + Pixel(0, 16), printable(labels[i], 10));
    }
  }

 private:
  [[nodiscard]] Pixel pixel(Index i, double height) const {
    const double step = panel_.size.x() / static_cast<double>(window_.size());
    return panel_.corner + Pixel((static_cast<double>(i) + 0.6) * step,
                                 8 + ((1 - height) * (panel_.size.y() - 44) / 2));
  }

  Canvas* canvas_;
  Panel panel_;
  Window window_;
};

/// The width of a picture with `q` parallel axes.
inline int parallel_width(Index q) { return std::max(720, 70 * static_cast<int>(q)); }

}  // namespace recone::detail::plot
