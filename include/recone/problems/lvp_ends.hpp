// The linear programs at the two ends of a frontier with two objectives.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <functional>

#include "recone/core/parallel.hpp"
#include "recone/solvers/lp/lp_oracle.hpp"

namespace recone::detail {

struct SolvedEnd {
  Outcome outcome = Outcome::stopped;
  Start start{};
};

/// Solves the sums for two weights, each from scratch. The way from one end to the other is often
/// longer than that, and two threads cannot share it. It is tried briefly, for a short frontier.
///
/// `lp` has solved nothing yet. The answers do not depend on the threads. The thread that first
/// finds its sum unbounded goes on with `if_unbounded`.
template <Floating Scalar, LpChoice<Scalar> Solver>
std::array<SolvedEnd, 2> solve_both_ends(LpOracle<Scalar, Solver>& lp,
                                         const VectorList<Scalar>& weights, Crew& crew,
                                         const std::function<void()>& if_unbounded) {
  // In checks of the limits, which come every eight pivots: a small share of the first solve.
  const auto brief = [&] {
    return static_cast<int>(std::clamp<std::int64_t>(lp.solver().method().pivots() / 160, 4, 16));
  };
  std::atomic<bool> is_unbounded = false;
  const auto from_scratch = [&](LpOracle<Scalar, Solver>& own, int k) -> SolvedEnd {
    const auto share = [&](int i) { return 1 / max_norm(times_each(weights[i], own.units())); };
    Vector<Scalar> tilted = times(weights[k], share(k));
    add_multiple(tilted, lp_tolerance::tilt * share(1 - k), weights[1 - k]);
    Outcome outcome = own.minimize(tilted);
    if (outcome == Outcome::optimal || outcome == Outcome::unbounded)
      outcome = own.minimize(weights[k]);
    if (outcome == Outcome::unbounded && !is_unbounded.exchange(true)) if_unbounded();
    return {outcome, own.start()};
  };
  LpOracle<Scalar, Solver> other = lp;
  std::atomic<bool> needless = false;
  other.watch(&needless);
  SolvedEnd first, near, last;
  run_both(
      &crew,
      [&] {
        first = from_scratch(lp, 0);
        if (first.outcome == Outcome::optimal)
          near = {lp.minimize(weights[1], brief()), lp.start()};
        needless = near.outcome == Outcome::optimal ||
                   (first.outcome != Outcome::optimal && first.outcome != Outcome::unbounded);
      },
      [&] {
        if (!needless) last = from_scratch(other, 1);
      });
  return {first, needless ? near : last};
}

}  // namespace recone::detail
