// Exact linear programs: floating point proposes a basis, and rationals confirm or repair it.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>

#include "recone/solvers/lp/basis_check.hpp"
#include "recone/solvers/lp/lp_oracle.hpp"
#include "recone/solvers/lp/rounded.hpp"
#include "recone/solvers/lp/simplex.hpp"

namespace recone::detail {

/// Nothing that floating point says is believed. Whatever is not confirmed as optimal, a ray or
/// infeasibility too, is settled by exact pivots from the proposed basis. A stop within an exact
/// factorization throws, and leaves the solver fit for use.
template <Exact Scalar>
class ExactSimplex {
 public:
  using Interrupted = std::function<bool()>;

  explicit ExactSimplex(const LinearImage<Scalar>& image)
      : ExactSimplex(image, {rounded(image.map), rounded(image.constraints)}) {}

  Outcome minimize(const Vector<Scalar>& w, const Interrupted& interrupted = {}) {
    if (std::ranges::any_of(image_->constraints.bounds(), is_empty<Scalar>) ||
        std::ranges::any_of(image_->constraints.rows(), is_empty<Scalar>)) {
      return Outcome::infeasible;
    }
    w_ = w;
    const Outcome proposed = proposer_.minimize(rounded(w), interrupted);
    if (proposed == Outcome::stopped) return proposed;
    if (check_.load(proposer_.basis(), Checkpoint(interrupted)) && check_.minimizes(w))
      return Outcome::optimal;
    return adopt(repair(proposer_.basis(), interrupted), interrupted);
  }

  Outcome break_tie(const Vector<Scalar>& g, const Interrupted& interrupted = {}) {
    if (check_.breaks_tie(g)) return Outcome::optimal;
    const Basis optimal = check_.basis();
    if (proposer_.break_tie(rounded(g), interrupted) == Outcome::stopped) return Outcome::stopped;
    if (check_.load(proposer_.basis(), Checkpoint(interrupted)) && check_.minimizes(w_) &&
        check_.breaks_tie(g))
      return Outcome::optimal;
    const Outcome outcome = repair(optimal, interrupted);
    return adopt(outcome == Outcome::optimal ? exact_->break_tie(g, interrupted) : outcome,
                 interrupted);
  }

  [[nodiscard]] Vector<Scalar> point() const { return check_.point(); }
  [[nodiscard]] Vector<Scalar> value() const { return check_.value(); }
  [[nodiscard]] Basis basis() const { return proposer_.basis(); }
  void restore(const Basis& basis) { proposer_.restore(basis); }

 private:
  ExactSimplex(const LinearImage<Scalar>& image, const LinearImage<double>& approximate)
      : image_(std::make_shared<const LinearImage<Scalar>>(image)),
        proposer_(approximate),
        check_(image, approximate) {}

  Outcome repair(const Basis& start, const Interrupted& interrupted) {
    if (!exact_) exact_.emplace(*image_);
    if (completes([&] { exact_->restore(start, interrupted); }))
      return exact_->minimize(w_, interrupted);
    exact_.reset();
    return Outcome::stopped;
  }

  /// Goes on from where the exact pivots ended.
  Outcome adopt(Outcome outcome, const Interrupted& interrupted) {
    if (outcome == Outcome::stopped) return outcome;
    proposer_.restore(exact_->basis());
    const bool confirmed = check_.load(exact_->basis(), Checkpoint(interrupted)) &&
                           (outcome != Outcome::optimal || check_.minimizes(w_));
    return outcome == Outcome::optimal && !confirmed ? Outcome::failed : outcome;
  }

  std::shared_ptr<const LinearImage<Scalar>> image_;
  Simplex<double> proposer_;
  BasisCheck<Scalar> check_;
  std::optional<Simplex<Scalar>> exact_;
  Vector<Scalar> w_;
};

template <Exact Scalar>
struct DefaultLp<Scalar> {
  using type = ExactSimplex<Scalar>;
};

}  // namespace recone::detail
