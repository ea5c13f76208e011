// The cone K with its scaling: a linear map D that takes an interior pair (s, z) to one point,
// Ds = D⁻ᵀz = λ. On the symmetric cones it is that of Nesterov and Todd, which takes K onto itself.
#pragma once

#include <algorithm>
#include <concepts>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/nonsymmetric.hpp"
#include "recone/solvers/conic/cones/orthant.hpp"
#include "recone/solvers/conic/cones/second_order.hpp"
#include "recone/solvers/conic/cones/semidefinite.hpp"
#include "recone/solvers/conic/conic_program.hpp"

namespace recone::detail::conic {

/// Each operation acts block by block. A result must not be one of the arguments.
template <Floating Scalar>
class ProductCone {
 public:
  ProductCone(const ConeShape& shape, Checkpoint checkpoint)
      : orthant_(shape.nonnegative), lambda_(shape.size()), checkpoint_(checkpoint) {
    for (const Index k : shape.second_order) second_order_.emplace_back(k);
    for (const Index k : shape.semidefinite) semidefinite_.emplace_back(k);
    for (const ConeType& cone : nonsymmetric_cones(shape)) nonsymmetric_.emplace_back(cone);
    for_each_block([&](auto& block, Index) { degree_ += block.degree(); });
    watch(checkpoint);
  }

  /// Sets the checkpoint of all work on this cone, its Newton equations included.
  void watch(Checkpoint checkpoint) {
    checkpoint_ = checkpoint;
    for (auto& block : semidefinite_) block.watch(checkpoint);
  }
  [[nodiscard]] Checkpoint checkpoint() const { return checkpoint_; }

  /// eᵀe, for the identity e of the product ∘.
  [[nodiscard]] Index degree() const { return degree_; }
  [[nodiscard]] const Vector<Scalar>& lambda() const { return lambda_; }
  [[nodiscard]] const OrthantBlock<Scalar>& orthant() const { return orthant_; }
  [[nodiscard]] const SecondOrderBlock<Scalar>& second_order(std::size_t i) const {
    return second_order_[i];
  }
  [[nodiscard]] SemidefiniteBlock<Scalar>& semidefinite(std::size_t i) { return semidefinite_[i]; }
  [[nodiscard]] const NonsymmetricBlock<Scalar>& nonsymmetric(std::size_t i) const {
    return nonsymmetric_[i];
  }

  /// Whether no exponential or power cone is far from the point of the central path with this μ.
  [[nodiscard]] bool is_near_path(Scalar mu) const {
    return std::ranges::all_of(nonsymmetric_, [mu](const NonsymmetricBlock<Scalar>& block) {
      return block.centrality() >= Scalar(conic_tolerance::neighbourhood) * mu;
    });
  }

  /// v += multiple · e.
  void add_identity(Scalar multiple, Vector<Scalar>& v) {
    for_each_block([&](auto& block, Index at) { block.add_identity(multiple, v.data() + at); });
  }

  /// Computes D and λ, or returns false if s or z is not in the interior.
  [[nodiscard]] bool update_scaling(const Vector<Scalar>& s, const Vector<Scalar>& z) {
    bool interior = true;
    for_each_block([&](auto& block, Index at) {
      interior =
          interior && block.update_scaling(s.data() + at, z.data() + at, lambda_.data() + at);
    });
    return interior;
  }

  /// result = Dv.
  void scale(const Vector<Scalar>& v, Vector<Scalar>& result) {
    for_each_block([&](auto& block, Index at) { block.scale(v.data() + at, result.data() + at); });
  }

  /// result = Dᵀv.
  void unscale(const Vector<Scalar>& v, Vector<Scalar>& result) {
    for_each_block(
        [&](auto& block, Index at) { block.unscale(v.data() + at, result.data() + at); });
  }

  /// Solves λ ∘ result = target · e − a ∘ b.
  void correction(const Vector<Scalar>& a, const Vector<Scalar>& b, Scalar target,
                  Vector<Scalar>& result) {
    for_each_block([&](auto& block, Index at) {
      block.correction(lambda_.data() + at, a.data() + at, b.data() + at, target,
                       result.data() + at);
    });
  }

  /// The larger of `rate` and 1/α, where a step of length α takes s or z to the boundary. The step
  /// is DΔs on the primal side, and D⁻ᵀΔz on the dual.
  [[nodiscard]] Scalar approach_rate(ConicSide side, const Vector<Scalar>& step, Scalar rate) {
    for_each_block([&](auto& block, Index at) {
      if constexpr (requires { block.centrality(); }) {
        rate = block.approach_rate(side, step.data() + at, rate);
      } else {
        rate = block.approach_rate(lambda_.data() + at, step.data() + at, rate);
      }
    });
    return rate;
  }

 private:
  /// Calls `visit(block, first row)`.
  template <std::invocable<OrthantBlock<Scalar>&, Index> Visit>
  void for_each_block(Visit visit) {
    visit(orthant_, 0);
    Index at = orthant_.size();
    for (auto& block : second_order_) visit(block, std::exchange(at, at + block.size()));
    for (auto& block : semidefinite_) visit(block, std::exchange(at, at + block.size()));
    for (auto& block : nonsymmetric_) visit(block, std::exchange(at, at + block.size()));
  }

  OrthantBlock<Scalar> orthant_;
  std::vector<SecondOrderBlock<Scalar>> second_order_;
  std::vector<SemidefiniteBlock<Scalar>> semidefinite_;
  std::vector<NonsymmetricBlock<Scalar>> nonsymmetric_;
  Vector<Scalar> lambda_;
  Checkpoint checkpoint_;
  Index degree_ = 0;
};

}  // namespace recone::detail::conic
