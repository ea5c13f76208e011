// The loop of the convex projection: take outer vertices that are far from the inner polytope, and
// ask for support in the directions of their residuals. Each answer improves both polytopes.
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
#include "recone/core/start.hpp"
#include "recone/core/status.hpp"
#include "recone/core/team.hpp"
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
  /// What the oracle keeps of this answer. It gets it back as the start of probes nearby.
  Start record{};
};

/// Answers a direction, given a start. Each thread has its own copy.
template <Floating Scalar>
using Prober = std::function<Probe<Scalar>(const Vector<Scalar>&, const Start&)>;

template <Floating Scalar>
struct RefinementTask {
  Index dimension = 0;
  Prober<Scalar> probe{};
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
  const Matrix<Scalar> plane =
      orthogonal_complement<Scalar>(Matrix<Scalar>::Ones(d + 1, 1), Checkpoint::never());
  VectorList<Scalar> directions = columns_of<Scalar>(plane.transpose());
  for (Vector<Scalar>& direction : directions) direction = unit_length(direction);
  return directions;
}

/// Works in rounds. The probes of a round lie apart, so none makes another needless, and threads
/// change neither the answer nor the number of scalar problems.
template <Floating Scalar>
class ConvexRefinement {
 public:
  ConvexRefinement(RefinementTask<Scalar> task, const Monitor& monitor)
      : task_(std::move(task)), monitor_(monitor), planner_(task_.gauge, task_.target) {
    bool is_enclosed = false;
    const bool is_done = completes([&] {
      is_enclosed = enclose();
      if (is_enclosed) refine();
      if (status_ == Status::solved && !sandwich_->consistent()) lose_polytope();
    });
    if (!is_done) status_ = Status::limit;
    if (!is_enclosed) sandwich_.reset();
  }

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const std::string& message() const { return message_; }
  /// Infinite until the set is enclosed.
  [[nodiscard]] Scalar error() const { return error_; }
  /// The error that holds if only the first entries of `spanning()` and `records()` are used.
  [[nodiscard]] Scalar error_with(std::size_t points, std::size_t cuts) const {
    Scalar error = std::numeric_limits<Scalar>::infinity();
    for (const Stage& stage : stages_) {
      if (sandwich_ && stage.points <= points && stage.cuts <= cuts) error = stage.error;
    }
    return error;
  }
  /// The record of each cut; null where it did not come from a probe.
  [[nodiscard]] const std::vector<Start>& records() const { return records_; }
  /// The records of the probes whose points span the inner polytope.
  [[nodiscard]] const std::vector<Start>& spanning() const { return spanning_; }
  /// Unset until the set is enclosed.
  [[nodiscard]] const std::optional<Sandwich<Scalar>>& sandwich() const { return sandwich_; }

 private:
  struct Question {
    std::optional<int> vertex{};
    Vector<Scalar> direction{};
    Start start{};
    std::vector<int> corners{};  // of the inner polytope, near the answer
    Scalar residual = 0;         // its length
  };

  /// The end of a round.
  struct Stage {
    std::size_t points, cuts;
    Scalar error;
  };

  struct Measurements {
    static constexpr std::size_t each = 32;
    Sandwich<Scalar>* sandwich;
    Scalar goal;
    Checkpoint checkpoint;
    std::vector<int> vertices = sandwich->beyond(goal);

    [[nodiscard]] std::size_t size() const { return (vertices.size() + each - 1) / each; }
    [[nodiscard]] bool wanted(std::size_t /*i*/) const { return true; }
    bool work(Prober<Scalar>& /*probe*/, std::size_t i) const {
      checkpoint();
      for (std::size_t k = i * each; k < std::min((i + 1) * each, vertices.size()); ++k)
        sandwich->measure(vertices[k], goal);
      return true;
    }
    [[nodiscard]] bool use(std::size_t /*i*/, bool done) const { return done; }
  };

  struct Round {
    ConvexRefinement* self;
    std::vector<Question> questions;

    [[nodiscard]] std::size_t size() const { return questions.size(); }
    [[nodiscard]] bool wanted(std::size_t /*i*/) const { return true; }
    Probe<Scalar> work(Prober<Scalar>& probe, std::size_t i) const {
      return probe(questions[i].direction, questions[i].start);
    }
    [[nodiscard]] bool use(std::size_t i, const Probe<Scalar>& probe) const {
      if (!self->accept(probe)) return false;
      if (i == 0) self->stalled_ = self->is_too_coarse(probe, questions[0]);
      self->absorb(probe, questions[i]);
      self->report(size() - i - 1);
      return true;
    }
  };

  /// A round takes the vertices with at least this share of the largest distance.
  static constexpr Scalar round_share = 0.25;

  bool enclose() {
    std::vector<Probe<Scalar>> probes;
    for (const Vector<Scalar>& direction : simplex_directions<Scalar>(task_.dimension)) {
      probes.push_back(task_.probe(direction, probes.empty() ? nullptr : probes.back().record));
      if (!accept(probes.back())) return false;
    }
    const Vector<Scalar> origin = probes.front().point;
    Scalar size = common_tolerance::degenerate * std::max(origin.norm(), task_.target);
    for (const Probe<Scalar>& probe : probes)
      size = std::max(size, probe.bound - probe.normal.dot(origin));
    const Scalar spacing =
        convex_tolerance::spacing * std::min(size, task_.target / task_.gauge.stretch);
    sandwich_.emplace(origin, size, spacing, task_.gauge, monitor_.checkpoint());
    for (const Probe<Scalar>& probe : probes) absorb(probe, {});
    for (const Probe<Scalar>& cut : task_.known_cuts) sandwich_->add_cut(cut.normal, cut.bound);
    records_.resize(records_.size() + task_.known_cuts.size());
    return true;
  }

  void refine() {
    Team<Prober<Scalar>> team(task_.probe, monitor_);
    while (true) {
      Measurements measurements{&*sandwich_, task_.target * sandwich_->length(),
                                monitor_.checkpoint()};
      team.run(measurements);
      error_ = sandwich_->update_error();
      if (!std::isfinite(error_)) return lose_polytope();
      stages_.push_back({spanning_.size(), records_.size(), error_});
      report(0);
      if (status_ != Status::solved || error_ <= task_.target) return;
      if (stalled_)
        return give_up("the support problems are not accurate enough for this tolerance");
      Round round{this, plan_round()};
      team.run(round);
    }
  }

  /// The known cuts are numbered right after the d + 1 cuts of the enclosure.
  [[nodiscard]] bool is_known(int cut) const {
    return cut > task_.dimension + 1 && cut <= task_.dimension + 1 + std::ssize(task_.known_cuts);
  }

  /// The farthest vertices first, but no two on the cut of one probe. In the plane a probe changes
  /// only the gap between two contacts, whose vertices are joined by known cuts.
  [[nodiscard]] std::vector<Question> plan_round() const {
    const Scalar least = std::max(task_.target, round_share * error_) * sandwich_->length();
    std::vector<std::pair<Scalar, int>> far;
    for (const int ray : sandwich_->beyond(least * (1 - common_tolerance::rounding)))
      far.emplace_back(-sandwich_->vertex(ray).distance, ray);
    std::sort(far.begin(), far.end());
    std::vector<Question> questions;
    std::vector<bool> taken(records_.size());
    for (const auto& [priority, ray] : far) {
      const std::vector<int>& cuts = sandwich_->cuts_at(ray);
      if (std::ranges::any_of(cuts, [&](int cut) { return taken[cut]; })) continue;
      Question& question = questions.emplace_back(question_for(ray));
      for (const int cut : cuts) {
        taken[cut] = is_known(cut) == (task_.dimension == 2);
        if (records_[cut]) question.start = records_[cut];
      }
    }
    return questions;
  }

  [[nodiscard]] Question question_for(int ray) const {
    const auto& vertex = sandwich_->vertex(ray);
    const Vector<Scalar> residual = vertex.residual();
    if (task_.dimension == 2 && !vertex.spared)
      return {
          ray, planner_.adjusted(unit_length(residual)), {}, vertex.foot.corners, residual.norm()};
    return {ray, unit_length(residual), {}, vertex.foot.corners, residual.norm()};
  }

  bool accept(const Probe<Scalar>& probe) {
    if (probe.outcome == Outcome::optimal) return true;
    status_ = status_after(probe.outcome);
    if (probe.outcome == Outcome::unbounded) message_ = "the set to project is not bounded";
    if (probe.outcome == Outcome::failed) message_ = "a support problem could not be solved";
    return false;
  }

  /// A probe along the residual should cut the vertex off or come closer to it. If its duality gap
  /// is as large as the distance of the vertex, it may do neither.
  [[nodiscard]] bool is_too_coarse(const Probe<Scalar>& probe, const Question& question) const {
    const Scalar gap = std::max<Scalar>(probe.bound - probe.normal.dot(probe.point), 0);
    const Scalar tilt = (probe.normal - question.direction).norm() + convex_tolerance::cut_padding;
    return gap + (tilt * sandwich_->size()) > question.residual / 2;
  }

  void absorb(const Probe<Scalar>& probe, const Question& question) {
    sandwich_->add_cut(probe.normal, std::max(probe.bound, probe.normal.dot(probe.point)),
                       question.vertex);
    records_.push_back(probe.record);
    if (sandwich_->add_contact(probe.point, probe.normal, question.corners))
      spanning_.push_back(probe.record);
    if (task_.dimension == 2) planner_.record(probe.normal, probe.point);
  }

  void report(std::size_t open) const {
    monitor_.report(spanning_.size(), open, task_.shown(to_double(error_)));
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
  std::vector<Start> records_{nullptr}, spanning_;
  std::vector<Stage> stages_;
  bool stalled_ = false;
  Scalar error_ = std::numeric_limits<Scalar>::infinity();
  Status status_ = Status::solved;
  std::string message_;
};

}  // namespace recone::detail
