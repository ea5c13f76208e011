// The linear programs for the generators of C⁺, as jobs for a `Team`.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "recone/solvers/lp/lp_oracle.hpp"

namespace recone::detail {

/// Weights, each with its optimal basis.
template <Number Scalar>
using SolvedWeights = std::vector<std::pair<Vector<Scalar>, Start>>;

/// A job is a short chain of weights. The first starts from the basis for the centre, and each
/// other from that of the one before it, which is nearer. The chains do not depend on the threads.
template <Number Scalar, LpChoice<Scalar> Solver>
class GeneratorSums {
 public:
  struct Answer {
    Outcome outcome = Outcome::optimal;
    SolvedWeights<Scalar> solved{};
  };

  /// Weights are compared for objectives in these `units`.
  GeneratorSums(const VectorList<Scalar>& weights, const Vector<Scalar>& centre, Start at_centre,
                const Vector<Scalar>& units)
      : at_centre_(std::move(at_centre)) {
    const auto direction = [&](const Vector<Scalar>& w) {
      return unit_length(rounded(times_each(w, units)));
    };
    const Vector<double> middle = direction(centre);
    for (const Vector<Scalar>& w : weights) {
      const Vector<double> own = direction(w);
      double best = dot(own, middle);
      Chain* nearest = nullptr;
      for (std::size_t k = chains_.size() - std::min(chains_.size(), most_compared);
           k < chains_.size(); ++k) {
        const double likeness = dot(own, chains_[k].end);
        if (likeness <= best || chains_[k].weights.size() == longest_chain) continue;
        best = likeness;
        nearest = &chains_[k];
      }
      if (nearest == nullptr) nearest = &chains_.emplace_back();
      nearest->weights.push_back(w);
      nearest->end = own;
    }
  }

  [[nodiscard]] std::size_t size() const { return chains_.size(); }
  [[nodiscard]] bool wanted(std::size_t /*i*/) const { return true; }

  Answer work(LpOracle<Scalar, Solver>& lp, std::size_t i) const {
    Answer answer;
    lp.restart(at_centre_);
    lp.watch(&is_settled_);
    for (const Vector<Scalar>& w : chains_[i].weights) {
      answer.outcome = lp.minimize(w);
      if (answer.outcome != Outcome::optimal) break;
      answer.solved.emplace_back(w, lp.start());
    }
    lp.watch(nullptr);
    return answer;
  }

  bool use(std::size_t /*i*/, Answer answer) {
    outcome = answer.outcome;
    std::ranges::move(answer.solved, std::back_inserter(solved));
    is_settled_ = outcome != Outcome::optimal;
    return !is_settled_;
  }

  /// That of the first sum without an optimum, if there is one.
  Outcome outcome = Outcome::optimal;
  SolvedWeights<Scalar> solved;

 private:
  struct Chain {
    VectorList<Scalar> weights;
    Vector<double> end;  // the direction of its last weight
  };

  /// Longer chains would leave threads idle.
  static constexpr std::size_t longest_chain = 4, most_compared = 64;

  std::vector<Chain> chains_;
  Start at_centre_;
  std::atomic<bool> is_settled_ = false;
};

}  // namespace recone::detail
