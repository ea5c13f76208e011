// The part of the upper image that is found so far, with the minimizers of its points.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "recone/algorithms/support.hpp"
#include "recone/core/monitor.hpp"
#include "recone/core/parallel.hpp"
#include "recone/geometry/hull.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail {

template <Number Scalar>
struct Frame {
  Vector<Scalar> origin, units;
  /// Whether its points span more orders of magnitude than one tolerance can serve.
  bool is_vast = false;
  /// Whether its hull is computed in twice the working precision.
  bool is_precise = false;
};

/// Moves the minimizer and weight of `source_of(k)` into the solution, for each k of `kept`.
template <Number Scalar, std::invocable<int> SourceOf>
void move_minimizers(Solution<Scalar>& solution, const std::vector<int>& kept, SourceOf source_of) {
  solution.packed_minimizers.clear();
  solution.minimizer_weights.resize(solution.c.size(), std::ssize(kept));
  for (Index j = 0; j < std::ssize(kept); ++j) {
    auto source = std::exchange(source_of(kept[j]), {});
    solution.packed_minimizers.push_back(std::move(source.x));
    std::copy_n(source.weight.data(), source.weight.size(),
                solution.minimizer_weights.col(j).data());
  }
}

/// The image of a stopped run that has no time for a hull: its points, and the outer recession
/// cone.
template <Number Scalar>
void write_points(Solution<Scalar>& solution, Anchors<Scalar> found, const Vector<Scalar>& offset) {
  VectorList<Scalar> points;
  std::vector<int> all;
  const Vector<Scalar> signs = signs_in(solution);
  for (Support<Scalar>& point : found) {
    point.weight = point.weight_of_x();
    all.push_back(static_cast<int>(all.size()));
    add_multiple(points.emplace_back(offset), 1, times_each(point.value, signs));
  }
  const Cone<Scalar>& Y = solution.recession_cone.outer;
  solution.upper_image =
      Polyhedron<Scalar>({as_columns(points, offset.size()), Y.rays(), Y.lines()});
  solution.message = no_time_for_facets;
  move_minimizers(solution, all, [&](int k) -> Support<Scalar>& { return found[k]; });
}

/// The tolerance of a hull is relative to its frame, so next to a very distant vertex it can lose
/// others. Such a loss shows in the weighted sums, which are compared each on its own scale. Among
/// thousands of vertices, close calls can also contradict each other. A precise hull has neither
/// fault.
template <Number Scalar>
class ImageHull {
 public:
  using Cut = typename Hull<Scalar>::Cut;

  /// `signs` turn the values of a scalarization into the user's. If `lp_units`, the units of the
  /// linear programs, are given, the hull checks for lost vertices.
  ImageHull(Frame<Scalar> frame, double tolerance, Vector<Scalar> signs, Vector<Scalar> lp_units,
            const Monitor& monitor)
      : hull_(std::move(frame.origin), std::move(frame.units), monitor.checkpoint(Deadline::first),
              tolerance),
        monitor_(&monitor),
        signs_(std::move(signs)),
        lp_units_(std::move(lp_units)),
        is_vast_(frame.is_vast) {
    const Vector<Scalar>& sizes = lp_units_.size() > 0 ? lp_units_ : hull_.units();
    if (frame.is_precise) hull_.compute_precisely(times(sizes, geometry_tolerance::least_spread));
  }

  [[nodiscard]] Hull<Scalar>& hull() { return hull_; }

  const Cut& add(Support<Scalar>&& found, std::optional<int> beyond) {
    const Vector<Scalar> y = times_each(std::move(found.value), signs_);
    const Incidence& incidence = hull_.description().incidence();
    if (is_vast_ && !sources_.empty()) hull_.description().judge_by_terms();
    if (found.unseen && beyond && is_among(incidence.constraints_of(*beyond), found.weight, y))
      return no_cut_;
    too_far_ = too_far_ || (!is_vast_ && !hull_.is_precise() &&
                            max_norm(hull_.homogeneous(y)) * hull_.description().tolerance() >= 1);
    const double reach = std::min(size_in(lp_units_, y), to_double(max_norm(y)));
    too_wide_ = too_wide_ || reach > frontier_tolerance::reach;
    const Cut& cut = hull_.add_point(y, beyond);
    sources_.resize(cut.constraint + 1);
    sources_.back() = {pack_(std::move(found.x)), std::move(found.weight_of_x())};
    return cut;
  }

  /// Whether close calls have contradicted each other, so that more points would be wasted. It
  /// checks each time that the points have grown by half, which costs a fixed share of building the
  /// hull.
  [[nodiscard]] bool is_spoiled() {
    if (2 * sources_.size() < 3 * checked_size_) return false;
    checked_size_ = sources_.size();
    return !hull_.description().consistent();
  }

  /// Moves the image, shifted by `offset`, and its minimizers into `solution`. If a stop leaves no
  /// time for the facets, it gets all points and the outer recession cone. Returns false if
  /// anything was cut short.
  bool finish(Solution<Scalar>& solution, const Vector<Scalar>& offset) {
    bool is_written = false, is_checked = false;
    run_both(
        std::ssize(sources_) >= least_shared ? &monitor_->crew() : nullptr,
        [&] { is_written = completes([&] { write(solution, offset); }); },
        [&] { is_checked = completes([&] { consistent_ = hull_.description().consistent(); }); });
    if (!is_written) write_without_facets(solution, offset);
    return is_written && is_checked;
  }

  /// After `finish`: whether the facets are known to be those of the points.
  [[nodiscard]] bool is_consistent() const { return consistent_; }

  /// After `finish`: as in `Hull::Result`.
  [[nodiscard]] const auto& merges() const { return merges_; }

  /// Whether a point lies so far out that the linear programs could miss one of ordinary size.
  [[nodiscard]] bool is_too_wide() const { return too_wide_; }

  /// After `finish`: whether all points could be told apart, and from directions.
  [[nodiscard]] bool is_sound() const { return consistent_ && !lost_ && !too_far_ && !too_wide_; }

 private:
  struct Source {
    PackedVector<Scalar> x{};
    Vector<Scalar> weight{};
  };

  /// With this many points, a second thread pays for checking the hull while it is written.
  static constexpr Index least_shared = 1000;

  void write(Solution<Scalar>& solution, const Vector<Scalar>& offset) {
    const Checkpoint checkpoint = monitor_->checkpoint(Deadline::last);
    auto [image, kept, rays, merges] = hull_.result(checkpoint, offset);
    merges_ = std::move(merges);
    std::vector<bool> is_kept(sources_.size());
    for (const int k : kept) is_kept[k] = true;
    for (int k = 0;
         k < std::ssize(sources_) && lp_units_.size() > 0 && !hull_.is_precise() && !lost_; ++k) {
      const Vector<Scalar>& w = sources_[k].weight;
      if (is_kept[k] || w.size() == 0) continue;
      checkpoint();
      lost_ = !is_among(kept, w, hull_.point(k));
    }
    solution.upper_image = std::move(image);
    move_minimizers(solution, kept, [this](int k) -> Source& { return sources_[k]; });
  }

  void write_without_facets(Solution<Scalar>& solution, const Vector<Scalar>& offset) {
    Anchors<Scalar> found;
    for (int k = 0; k < std::ssize(sources_); ++k) {
      auto& [x, weight] = sources_[k];
      if (weight.size() == 0) continue;
      found.push_back(
          {Outcome::optimal, std::move(weight), std::move(x), times_each(hull_.point(k), signs_)});
    }
    write_points(solution, std::move(found), offset);
  }

  /// Whether one of the points among `constraints` can replace the vertex y, which is optimal for
  /// w. Its weighted sum must be as good, and its terms small enough for that comparison to be
  /// meaningful.
  [[nodiscard]] bool is_among(const std::vector<int>& constraints, const Vector<Scalar>& w,
                              const Vector<Scalar>& y) const {
    const double own = resolution(w, y, lp_units_);
    const Vector<Scalar> normal = times_each(w, signs_);
    return std::ranges::any_of(constraints, [&](int k) {
      if (!hull_.is_point(k)) return false;
      const double loss = to_double<Scalar>(dot(normal, hull_.point(k)) - dot(normal, y));
      const double other = resolution(w, hull_.point(k), lp_units_);
      return loss <= own + other && other <= own * frontier_tolerance::like_size;
    });
  }

  Hull<Scalar> hull_;
  const Monitor* monitor_;
  Vector<Scalar> signs_, lp_units_;
  Packer<Scalar> pack_;
  std::vector<Source> sources_;  // by constraint of the hull
  std::vector<std::pair<Vector<Scalar>, double>> merges_;
  std::size_t checked_size_ = 0;
  bool is_vast_;
  bool consistent_ = false, lost_ = false, too_wide_ = false;
  bool too_far_ = false;  // a point could not be told from a direction
  Cut no_cut_{};
};

}  // namespace recone::detail
