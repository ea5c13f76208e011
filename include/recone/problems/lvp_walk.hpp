// The frontier of a linear problem with two objectives, walked from both ends.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/monitor.hpp"
#include "recone/core/packed_vector.hpp"
#include "recone/core/parallel.hpp"
#include "recone/solvers/lp/parametric_simplex.hpp"

namespace recone::detail {

/// Tabulates the weighted sums for w(t) = (1 − t) · first + t · last, by the parametric simplex
/// method. The table may have gaps: where ε lets it leave vertices out, where a stretch was not
/// confirmed, and where a limit stopped it. It still bounds the sums there, as they are concave in
/// t.
///
/// The two ends advance in rounds of a fixed length, so threads do not change the table.
template <Floating Scalar>
class LvpWalk {
 public:
  /// A vertex, and the values of t for which it is optimal.
  struct Vertex {
    Scalar from, to;
    Vector<Scalar> value;
    PackedVector<Scalar> x;
    Start start{};  ///< A basis near it.
  };

  /// Everything here is in the scaled objectives of the linear programs.
  struct End {
    Simplex<Scalar> simplex;
    Vector<Scalar> weight;
    /// The error allowed in its weighted sum; 0 for an exact frontier.
    double allowed;
  };

  /// The user's x for that of the simplex method, unless it fails the test of feasibility. Each end
  /// works with a copy of its own.
  using Accept = std::function<std::optional<Vector<Scalar>>(Vector<Scalar>)>;
  /// The x that an earlier run found for this value, or null. Such a vertex is not solved again.
  using Recall = std::function<const PackedVector<Scalar>*(const Vector<Scalar>&)>;

  LvpWalk(End first, End last, const Accept& accept, const Recall& recall, Monitor& monitor)
      : first_(first.weight), last_(last.weight) {
    Walker forward({std::move(first.simplex), first_, last_}, {first.allowed, last.allowed}, accept,
                   recall, monitor);
    Walker backward({std::move(last.simplex), last_, first_}, {last.allowed, first.allowed}, accept,
                    recall, monitor);
    for (int stretches = 0; forward.place() + backward.place() < 1 && !monitor.interrupted() &&
                            (forward.can_go_on() || backward.can_go_on());) {
      const int round = 1 + (stretches / round_share);
      // One stretch may cover all of a short frontier, so the first round divides it.
      const Scalar most = stretches == 0 ? 0.5 : 1;
      const Scalar forward_end = std::min(most, 1 - backward.place());
      const Scalar backward_end = std::min(most, 1 - forward.place());
      run_both(
          monitor.seconds() > least_shared ? &monitor.crew() : nullptr,
          [&] { forward.advance(round, forward_end); },
          [&] { backward.advance(round, backward_end); });
      stretches += round;
      monitor.report(forward.vertices.size() + backward.vertices.size(), 1);
    }
    join(std::move(forward.vertices), std::move(backward.vertices));
  }

  struct Answer {
    /// The best one known; null if there is none.
    const Vertex* vertex = nullptr;
    /// How much lower the weighted sum may be.
    Scalar gap = std::numeric_limits<Scalar>::infinity();
  };

  [[nodiscard]] Vector<Scalar> weight(Scalar t) const { return ((1 - t) * first_) + (t * last_); }

  [[nodiscard]] Answer minimize(const Vector<Scalar>& w) const {
    if (vertices_.empty()) return {};
    const Scalar toward_last = cross(first_, w), toward_first = cross(w, last_);
    const Scalar t = std::clamp<Scalar>(toward_last / (toward_last + toward_first), 0, 1);
    const auto next = std::ranges::lower_bound(vertices_, t, {}, &Vertex::to);
    if (next == vertices_.end()) return {&vertices_.back()};
    if (next->from <= t) return {&*next, 0};
    if (next == vertices_.begin()) return {&*next};

    // Each neighbour is optimal at its own end of the gap, and is worse by this much at the other.
    const Vertex &left = next[-1], &right = *next;
    const Vector<Scalar> step = right.value - left.value;
    const Scalar share = (t - left.to) / (right.from - left.to);
    const Scalar left_gap = share * -dot(weight(right.from), step);
    const Scalar right_gap = (1 - share) * dot(weight(left.to), step);
    const Scalar scale = max_norm(w) / max_norm(weight(t));
    return {left_gap < right_gap ? &left : &right,
            scale * std::max<Scalar>(std::min(left_gap, right_gap), 0)};
  }

 private:
  /// A round has the number of stretches so far, divided by this. That bounds the duplicate work
  /// where the two ends meet.
  static constexpr int round_share = 12;
  /// A second thread pays once the run has taken this many seconds.
  static constexpr double least_shared = 2e-3;

  /// Walks from one end of the frontier. Its t runs from 0 at its own weight.
  class Walker {
   public:
    Walker(ParametricSimplex<Scalar> method, std::array<double, 2> allowed, Accept accept,
           const Recall& recall, Monitor& monitor)
        : method_(std::move(method)),
          allowed_(allowed),
          accept_(std::move(accept)),
          recall_(&recall),
          monitor_(&monitor) {
      keep(0, 0);
      confirm();
    }

    [[nodiscard]] Scalar place() const { return method_.place(); }
    [[nodiscard]] bool can_go_on() const { return idle_ < most_idle; }

    void advance(int stretches, Scalar end) {
      for (int k = 0; k < stretches && can_go_on() && place() < end; ++k) {
        const Scalar begun = entered_ = place();
        const auto stretch = method_.advance(
            end, [this](Scalar drop) { return leave(drop); },
            [this] { return monitor_->interrupted(); });
        if (stretch.is_confirmed) confirm();
        waiting_.clear();
        idle_ = place() > begun && stretch.is_confirmed ? 0 : idle_ + 1;
        if (stretch.outcome != Outcome::optimal) idle_ = most_idle;
      }
    }

    std::vector<Vertex> vertices;

   private:
    /// After this many stretches in a row without progress, it leaves the rest to weighted sums.
    static constexpr int most_idle = 30;
    /// The share of ε that a gap in the table may cost.
    static constexpr double gap_share = 1.0 / 16;

    /// A point that is optimal for one t alone is no vertex. Leaving a vertex out opens a gap,
    /// whose error is at most Δt · `drop` / 4.
    bool leave(Scalar drop) {
      const Scalar t = place();
      dropped_ += drop;
      if (std::isfinite(drop) && t - entered_ <= common_tolerance::rounding * t) return true;
      const Scalar from = std::exchange(entered_, t);
      if ((t - kept_at_) * dropped_ <=
          4 * gap_share * std::min(allowed_at(kept_at_), allowed_at(t)))
        return true;
      if (t > from && !pass_known(from, t)) {
        if (!monitor_->admit()) return false;
        keep(from, t);
      }
      kept_at_ = t;
      dropped_ = std::isfinite(drop) ? drop : 0;
      return true;
    }

    [[nodiscard]] double allowed_at(Scalar t) const {
      return std::lerp(allowed_[0], allowed_[1], to_double(t));
    }

    bool pass_known(Scalar from, Scalar to) {
      Vector<Scalar> value = method_.value();
      const PackedVector<Scalar>* const x = (*recall_)(value);
      if (x != nullptr) waiting_.push_back({from, to, std::move(value), *x});
      return x != nullptr;
    }

    void keep(Scalar from, Scalar to) {
      if (std::optional<Vector<Scalar>> x = accept_(method_.point())) {
        waiting_.push_back({from, to, method_.value(), pack_(std::move(*x))});
      }
    }

    void confirm() {
      const Start start = std::make_shared<const Basis>(method_.basis());
      for (Vertex& vertex : waiting_) vertices.emplace_back(std::move(vertex)).start = start;
      waiting_.clear();
    }

    ParametricSimplex<Scalar> method_;
    std::array<double, 2> allowed_;
    Accept accept_;
    const Recall* recall_;
    Monitor* monitor_;
    Packer<Scalar> pack_;
    std::vector<Vertex> waiting_;  // for their stretch to be confirmed
    Scalar entered_ = 0, kept_at_ = 0, dropped_ = 0;
    int idle_ = 0;
  };

  /// Where the two walks overlap, the one that started nearer is used, since its t is more
  /// accurate.
  void join(std::vector<Vertex> forward, std::vector<Vertex> backward) {
    const Scalar reach = forward.empty() ? 0 : forward.back().to;
    const Scalar cut =
        std::min(reach, std::max<Scalar>(0.5, backward.empty() ? 1 : 1 - backward.back().to));
    for (Vertex& vertex : forward) {
      vertex.to = std::min(vertex.to, cut);
      if (vertex.from <= cut) vertices_.push_back(std::move(vertex));
    }
    std::ranges::reverse(backward);
    for (Vertex& vertex : backward) {
      vertex.from = std::max(cut, 1 - std::exchange(vertex.to, 1 - vertex.from));
      if (vertex.to >= cut) vertices_.push_back(std::move(vertex));
    }
  }

  static Scalar cross(const Vector<Scalar>& a, const Vector<Scalar>& b) {
    return (a[0] * b[1]) - (a[1] * b[0]);
  }

  Vector<Scalar> first_, last_;
  std::vector<Vertex> vertices_;  // by t
};

}  // namespace recone::detail
