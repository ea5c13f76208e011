// The weights of a QVP with a bounded weighted sum. docs/quadratic.md has the proof.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/core/monitor.hpp"
#include "recone/problems/quadratic/convex_terms.hpp"
#include "recone/problems/quadratic/flat_directions.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/solvers/lp/lp_oracle.hpp"

namespace recone::detail {

/// The Lagrangian is bounded below only if its slope vanishes along the kernel N of its curvature.
/// So a term that falls along some direction in N, while no other term rises, gets the multiplier
/// 0. Removing it enlarges N, and the test is repeated. What is left is a linear problem over N.
template <Number Scalar>
class Reduction {
 public:
  Reduction(std::shared_ptr<const ConvexModel<Scalar>> model, Monitor& monitor)
      : model_(model), convex_(std::move(model)), monitor_(&monitor) {}

  struct Linearization {
    Verdict verdict;
    /// The recession cone of its image, plus C, is P∞. Its variables are the u of `kernel`.
    LinearImage<Scalar> image;
    /// Null if no weighted sum is bounded.
    const Kernel<Scalar>* kernel;
  };

  /// The homogeneous LVP that has cl W as its set of weights.
  Linearization linearize() {
    steps_.clear();
    Terms terms = convex_.terms(columns_of(model_->order().normals()));
    Verdict verdict = reduce(terms);
    if (!has_objective(terms)) {
      const Index q = model_->given()->objective_count();
      return {std::move(verdict),
              {to_sparse<Scalar>(Matrix<Scalar>::Identity(q, q)), LinearConstraints<Scalar>(q)},
              nullptr};
    }
    const Kernel<Scalar>& kernel = convex_.kernel(terms);
    std::erase_if(terms, [](const ConvexTerm<Scalar>& term) { return term.is_objective; });
    const SparseMatrix<Scalar> slopes = model_->given()->slopes();
    return {std::move(verdict),
            {kernel.restrict(slopes, slopes), flat_directions(linear(), terms, kernel)},
            &kernel};
  }

  struct Answer {
    Verdict verdict;
    bool bounded = false;
  };

  /// Whether w ∈ W, for w ∈ C⁺. The sufficient conditions that need no kernel come first.
  Answer is_bounded(const Vector<Scalar>& w) {
    steps_.clear();
    Terms terms = convex_.terms({w});
    if (convex_.has_definite_form(terms) || is_stopped_by_bounds(terms.front())) return {{}, true};
    if (!convex_.forms_of(terms).empty()) {
      Terms kept = terms;
      Verdict verdict =
          remove_falling(kept, Kernel<Scalar>::whole_space(linear().variable_count()));
      if (verdict.status != Status::solved || has_objective(kept))
        return {std::move(verdict), true};
      steps_.clear();
    }
    Verdict verdict = reduce(terms);
    return {std::move(verdict), has_objective(terms)};
  }

  /// The record that a certificate reads: for each step of the last call, the direction along which
  /// terms fell.
  [[nodiscard]] const VectorList<Scalar>& steps() const { return steps_; }

 private:
  using Terms = std::vector<ConvexTerm<Scalar>>;

  [[nodiscard]] const LinearConstraints<Scalar>& linear() const {
    return model_->given()->constraints.linear;
  }

  static bool has_objective(const Terms& terms) {
    return std::ranges::any_of(terms, &ConvexTerm<Scalar>::is_objective);
  }

  /// Whether each variable has a bound on the side to which the linear part falls.
  [[nodiscard]] bool is_stopped_by_bounds(const ConvexTerm<Scalar>& term) const {
    for (Index j = 0; const auto& [lower, upper] : linear().bounds()) {
      const Scalar& slope = term.slope[j++];
      if ((slope > 0 && !lower) || (slope < 0 && !upper)) return false;
    }
    return true;
  }

  /// Leaves the terms that have a positive multiplier in some dual feasible point. It stops
  /// early once no objective is left.
  Verdict reduce(Terms& terms) {
    Verdict doubt;
    for (const Kernel<Scalar>* previous = nullptr;;) {
      if (!has_objective(terms)) return doubt;
      const Kernel<Scalar>& kernel = convex_.kernel(terms);
      if (const auto eigenvalue = kernel.close_call()) doubt = too_close(*eigenvalue);
      if (previous != nullptr && kernel.dimension() == previous->dimension()) return doubt;
      if (Verdict lp = remove_falling(terms, kernel); lp.status != Status::solved) return lp;
      previous = &kernel;
    }
  }

  /// One linear program. It is equilibrated first, so that a slack of 1 means as much in each row.
  Verdict remove_falling(Terms& terms, const Kernel<Scalar>& kernel) {
    if (kernel.dimension() == 0) return {};
    const Index count = std::ssize(terms);
    const LinearImage<Scalar> cone{SparseMatrix<Scalar>(0, kernel.dimension()),
                                   flat_directions(linear(), terms, kernel)};
    const LpScales<Scalar> scales = find_scales(cone, {});
    LpOracle<Scalar> lp(with_slacks(scaled(cone, scales).constraints, count), *monitor_,
                        AlreadyScaled{});
    const Outcome outcome = lp.minimize(filled<Scalar>(count, -1));
    if (outcome == Outcome::stopped) return {Status::limit};
    Verdict failure{Status::inaccurate, "a linear program of the quadratic reduction failed"};
    if (outcome != Outcome::optimal) return failure;
    const Vector<Scalar> falls = lp.value();
    for (Index k = count - 1; k >= 0; --k) {
      // Each is 0 or 1.
      if (4 * falls[k] > 3) {
        terms.erase(terms.begin() + k);
      } else if (4 * falls[k] > 1) {
        return failure;
      }
    }
    if (std::ssize(terms) < count) {
      steps_.push_back(kernel.direction(times_each(scales.columns, lp.point())));
    }
    return {};
  }

  static Verdict too_close(double eigenvalue) {
    return {Status::inaccurate,
            "a quadratic form, scaled to a unit diagonal, has an eigenvalue near " +
                short_number(eigenvalue) + ": too close to the rank tolerance " +
                short_number(common_tolerance::rank) + " to tell which directions are flat"};
  }

  std::shared_ptr<const ConvexModel<Scalar>> model_;
  ConvexTerms<Scalar> convex_;
  Monitor* monitor_;
  VectorList<Scalar> steps_;
};

}  // namespace recone::detail
