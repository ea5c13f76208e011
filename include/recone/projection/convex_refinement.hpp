// The loop of the convex projection: take the outer vertex farthest from the inner polytope, and
// ask for support in the direction of its residual. Each answer improves both polytopes.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/core/monitor.hpp"
#include "recone/core/status.hpp"
#include "recone/projection/arc_planner.hpp"
#include "recone/projection/sandwich.hpp"

namespace recone::detail {

/// A point of the set, and a halfspace normalᵀp ≤ bound that holds the set. The unit normal is the
/// direction asked for, or nearly so.
template <Floating Scalar>
struct Probe {
  Outcome outcome = Outcome::failed;
  Vector<Scalar> point{}, normal{};
  Scalar bound = 0;
};

template <Floating Scalar>
struct RefinementTask {
  Index dimension = 0;
  std::function<Probe<Scalar>(const Vector<Scalar>&)> probe{};
  Scalar target = 0;
  Gauge<Scalar> gauge{};
  /// Halfspaces that are known without a probe. Their points are not read.
  std::vector<Probe<Scalar>> known_cuts{};
  /// Turns the error into the one that progress reports show.
  std::function<double(double)> shown{};
};

/// d + 1 unit vectors at equal angles: the fewest whose halfspaces enclose a bounded set.
template <Floating Scalar>
VectorList<Scalar> simplex_directions(Index d) {
  const Matrix<Scalar> plane = orthogonal_complement<Scalar>(Matrix<Scalar>::Ones(d + 1, 1));
  VectorList<Scalar> directions = columns_of<Scalar>(plane.transpose());
  for (Vector<Scalar>& direction : directions) direction = unit_length(direction);
  return directions;
}

template <Floating Scalar>
class ConvexRefinement {
 public:
  ConvexRefinement(RefinementTask<Scalar> task, const Monitor& monitor)
      : task_(std::move(task)), monitor_(monitor), planner_(task_.gauge, task_.target) {
    if (enclose()) refine();
    if (status_ == Status::solved && !sandwich_->consistent()) lose_polytope();
  }

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const std::string& message() const { return message_; }
  /// Infinite until the set is enclosed.
  [[nodiscard]] Scalar error() const { return error_; }
  /// The numbers, among the successful probes, of those whose points span the inner polytope.
  [[nodiscard]] const std::vector<std::size_t>& spanning() const { return spanning_; }
  /// Unset until the set is enclosed.
  [[nodiscard]] const std::optional<Sandwich<Scalar>>& sandwich() const { return sandwich_; }

 private:
  std::optional<Probe<Scalar>> ask(const Vector<Scalar>& direction) {
    Probe<Scalar> probe = task_.probe(direction);
    if (probe.outcome == Outcome::optimal) return probe;
    status_ = status_after(probe.outcome);
    if (probe.outcome == Outcome::unbounded) message_ = "the set to project is not bounded";
    if (probe.outcome == Outcome::failed) message_ = "a support problem could not be solved";
    return std::nullopt;
  }

  bool enclose() {
    std::vector<Probe<Scalar>> probes;
    for (const Vector<Scalar>& direction : simplex_directions<Scalar>(task_.dimension)) {
      auto probe = ask(direction);
      if (!probe) return false;
      probes.push_back(std::move(*probe));
    }
    const Vector<Scalar> origin = probes.front().point;
    Scalar size = std::max<Scalar>(convex_tolerance::degenerate * origin.norm(),
                                   convex_tolerance::degenerate * task_.target);
    for (const Probe<Scalar>& probe : probes)
      size = std::max(size, probe.bound - probe.normal.dot(origin));
    spacing_ = convex_tolerance::spacing * std::min(size, task_.target / task_.gauge.stretch);
    sandwich_.emplace(origin, size, task_.gauge);
    for (const Probe<Scalar>& probe : probes) absorb(probe);
    for (const Probe<Scalar>& cut : task_.known_cuts) sandwich_->add_cut(cut.normal, cut.bound);
    return true;
  }

  void absorb(const Probe<Scalar>& probe) {
    if (sandwich_->add_point(probe.point, spacing_)) spanning_.push_back(probes_);
    sandwich_->add_cut(probe.normal, std::max(probe.bound, probe.normal.dot(probe.point)));
    if (task_.dimension == 2) planner_.record(probe.normal, probe.point);
    ++probes_;
  }

  /// A probe along the residual must cut the vertex off or come closer to it. If it leaves a gap as
  /// large as their distance, it need do neither, and the loop ends.
  void refine() {
    bool stalled = false;
    Vector<Scalar> previous;
    while (const auto* vertex = sandwich_->farthest()) {
      error_ = sandwich_->error(*vertex);
      monitor_.report(spanning_.size(), sandwich_->vertex_count(), task_.shown(to_double(error_)));
      if (error_ <= task_.target) return;
      if (stalled)
        return give_up("the support problems are not accurate enough for this tolerance");
      const Vector<Scalar> residual = vertex->position - vertex->nearest;
      const bool plan =
          task_.dimension == 2 && !(previous.size() > 0 && previous == vertex->position);
      previous = vertex->position;
      const auto probe =
          ask(plan ? planner_.adjusted(unit_length(residual)) : unit_length(residual));
      if (!probe) return;
      const Scalar gap = probe->bound - probe->normal.dot(probe->point);
      const Scalar tilt = plan ? 0 : (probe->normal - unit_length(residual)).norm();
      const Scalar noise = convex_tolerance::cut_padding * sandwich_->size();
      stalled = std::max(gap, Scalar(0)) + (tilt * sandwich_->size()) + noise > residual.norm() / 2;
      absorb(*probe);
    }
    lose_polytope();
  }

  void give_up(const char* message) {
    status_ = Status::inaccurate;
    message_ = message;
  }

  void lose_polytope() {
    give_up("rounding has damaged the outer polytope");
    error_ = std::numeric_limits<Scalar>::infinity();
    sandwich_.reset();
  }

  RefinementTask<Scalar> task_;
  const Monitor& monitor_;
  ArcPlanner<Scalar> planner_;
  std::optional<Sandwich<Scalar>> sandwich_;
  std::vector<std::size_t> spanning_;
  std::size_t probes_ = 0;
  Scalar spacing_ = 0;
  Scalar error_ = std::numeric_limits<Scalar>::infinity();
  Status status_ = Status::solved;
  std::string message_;
};

}  // namespace recone::detail
