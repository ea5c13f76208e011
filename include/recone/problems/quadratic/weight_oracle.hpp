// What one run knows about the set W of a QVP.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "recone/problems/quadratic/reduction.hpp"
#include "recone/projection/polyhedral_projection.hpp"

namespace recone::detail {

/// Computes cl W and answers w ∈ W, each at most once.
template <Number Scalar>
class WeightOracle {
 public:
  using Answer = typename Reduction<Scalar>::Answer;

  WeightOracle(std::shared_ptr<const ConvexModel<Scalar>> model, const OrderingCone<Scalar>& order,
               Monitor& monitor)
      : reduction_(std::move(model), monitor), order_(&order), monitor_(&monitor) {}

  /// cl W. It is `inaccurate` too if the kind of boundedness hangs on a close call.
  const ConeProjection<Scalar>& closure() {
    if (closure_) return *closure_;
    const Cone<Scalar> dual = order_->cone().dual();
    const Answer bounded = decide_rays(dual);
    ConeProjection<Scalar> W = is_yes(bounded) ? exact_projection(dual) : project();
    const Answer closed = is_yes(bounded) ? bounded : decide_rays(W.inner);
    closed_ = is_yes(closed);
    for (const Verdict& verdict : {bounded.verdict, closed.verdict}) {
      if (W.status == Status::solved && verdict.status != Status::solved) spoil(W, verdict);
    }
    closure_ = std::make_shared<const ConeProjection<Scalar>>(std::move(W));
    return *closure_;
  }

  /// Whether w ∈ W.
  std::optional<bool> contains(const Vector<Scalar>& w) { return if_settled(decide(w, w)); }

  /// The same, with no linear program where cl W shows it.
  Answer contains_quickly(const Vector<Scalar>& w) {
    const ConeProjection<Scalar>& W = closure();
    const bool within = W.status == Status::solved && W.inner.contains(w);
    if (within && (closed_ || is_clear_of(W.inner.normals(), w))) return {{}, true};
    return decide(w, w);
  }

 private:
  static std::optional<bool> if_settled(const Answer& answer) {
    return answer.verdict.status == Status::solved ? std::optional(answer.bounded) : std::nullopt;
  }

  static bool is_yes(const Answer& answer) { return if_settled(answer) == true; }

  static void spoil(ConeProjection<Scalar>& W, const Verdict& verdict) {
    W.status = verdict.status;
    W.message = verdict.message;
    W.exact = false;
    W.delta = 1;
  }

  ConeProjection<Scalar> project() {
    const auto [verdict, image, kernel] = reduction_.linearize();
    const Cone<Scalar> dual = order_->cone().dual();
    if (verdict.status != Status::solved) {
      const Matrix<Scalar> none(order_->dimension(), 0);
      ConeProjection<Scalar> W{.inner = Cone<Scalar>::from_generators(none), .outer = dual};
      spoil(W, verdict);
      return W;
    }
    // No objective changes along a flat direction: the paper's conclusion holds.
    if (image.map.nonZeros() == 0) return exact_projection(dual);
    return project_weight_cone(bounded_weights(image, order_->cone().rays()), *order_, *monitor_);
  }

  /// Whether all rays of `cone` lie in W. One ray that surely does not settles it, even if others
  /// are undecided.
  Answer decide_rays(const Cone<Scalar>& cone) {
    Answer all{{}, true};
    for (const Vector<Scalar>& w : columns_of(cone.rays())) {
      Answer answer = decide(w, denoised(w, reciprocals(cone.units())));
      if (if_settled(answer) == false) return answer;
      if (!is_yes(answer)) all = std::move(answer);
    }
    return all;
  }

  /// Tests `cleaned`, and caches the answer under `w`.
  Answer decide(const Vector<Scalar>& w, const Vector<Scalar>& cleaned) {
    for (const auto& [weight, answer] : answers_) {
      if (weight == w) return answer;
    }
    return answers_.emplace_back(w, reduction_.is_bounded(cleaned)).second;
  }

  Reduction<Scalar> reduction_;
  const OrderingCone<Scalar>* order_;
  Monitor* monitor_;
  std::vector<std::pair<Vector<Scalar>, Answer>> answers_;
  std::shared_ptr<const ConeProjection<Scalar>> closure_;
  bool closed_ = false;  // whether W = cl W
};

}  // namespace recone::detail
