// The cone of positive semidefinite matrices. See product_cone.hpp for what each member means.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/cholesky.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/dense/smallest_eigenvalue.hpp"
#include "recone/solvers/conic/dense/symmetric_eigen.hpp"
#include "recone/solvers/conic/svec.hpp"

namespace recone::detail::conic {

/// The product is A ∘ B = (AB + BA)/2. The scaling is D(S) = TᵀST, where T makes
/// TᵀST = T⁻¹ZT⁻ᵀ = Λ diagonal.
template <Floating Scalar>
class SemidefiniteBlock {
 public:
  explicit SemidefiniteBlock(Index order)
      : order_(order),
        t_(Matrix<Scalar>::Zero(padded(order), padded(order))),
        t_transposed_(t_),
        first_(t_),
        second_(t_),
        third_(t_),
        lambda_(order),
        inverse_root_(order),
        eigen_(order),
        smallest_(order) {}

  [[nodiscard]] Index size() const { return svec_size(order_); }
  [[nodiscard]] Index degree() const { return order_; }
  /// Padded with zeros.
  [[nodiscard]] const Matrix<Scalar>& t() const { return t_; }

  void watch(Checkpoint checkpoint) { checkpoint_ = checkpoint; }
  [[nodiscard]] Checkpoint checkpoint() const { return checkpoint_; }

  void add_identity(Scalar multiple, Scalar* v) const {
    for (Index j = 0; j < order_; ++j) v[svec_index(order_, j, j)] += multiple;
  }

  /// With Z = LLᵀ and LᵀSL = VΛ²Vᵀ, T = LVΛ^(−1/2).
  bool update_scaling(const Scalar* s, const Scalar* z, Scalar* lambda) {
    checkpoint_(order_ * t_.size());
    t_.setZero();  // An overflow in an earlier solve may have reached the padding.
    first_.setZero();
    unpack(z, t_);
    if (!factor_cholesky(t_, order_, checkpoint_)) return false;
    for (Index j = 1; j < order_; ++j) std::fill_n(&t_(0, j), j, Scalar(0));
    t_transposed_ = t_.transpose();
    congruence(t_transposed_, s);
    mirror_lower(first_);
    if (!eigen_.compute(first_, t_, checkpoint_)) return false;
    std::fill_n(lambda, size(), Scalar(0));
    for (Index j = 0; j < order_; ++j) {
      if (!(eigen_.values()[j] > 0)) return false;
      lambda[svec_index(order_, j, j)] = lambda_[j] = std::sqrt(eigen_.values()[j]);
      inverse_root_[j] = 1 / std::sqrt(lambda_[j]);
      t_.col(j) *= inverse_root_[j];
    }
    t_transposed_ = t_.transpose();
    return true;
  }

  void scale(const Scalar* v, Scalar* result) {
    congruence(t_transposed_, v);
    pack(first_, result);
  }

  void unscale(const Scalar* v, Scalar* result) {
    congruence(t_, v);
    pack(first_, result);
  }

  /// Λ ∘ X has the entries (λᵢ + λⱼ)Xᵢⱼ/2.
  void correction(const Scalar* /*lambda*/, const Scalar* a, const Scalar* b, Scalar target,
                  Scalar* result) {
    unpack(a, first_);
    unpack(b, second_);
    multiply(first_, second_, third_, checkpoint_);
    for (Index j = 0; j < order_; ++j) {
      *result++ = (target - third_(j, j)) / lambda_[j];
      for (Index i = j + 1; i < order_; ++i) {
        *result++ = -root_two * (third_(i, j) + third_(j, i)) / (lambda_[i] + lambda_[j]);
      }
    }
  }

  /// Minus the smallest eigenvalue of Λ^(−1/2) · step · Λ^(−1/2).
  Scalar approach_rate(const Scalar* /*lambda*/, const Scalar* step, Scalar rate) {
    for (Index j = 0; j < order_; ++j) {
      first_(j, j) = *step++ * inverse_root_[j] * inverse_root_[j];
      const Scalar factor = inverse_root_[j] * (root_two / 2);
      for (Index i = j + 1; i < order_; ++i)
        first_(i, j) = first_(j, i) = *step++ * factor * inverse_root_[i];
    }
    return -smallest_(first_, -rate);
  }

 private:
  static constexpr Scalar root_two = std::numbers::sqrt2_v<Scalar>;

  /// Leaves M · smat(v) · Mᵀ in the lower triangle of `first_`.
  void congruence(const Matrix<Scalar>& m, const Scalar* v) {
    checkpoint_(order_ * t_.size() / 16);
    if (is_sparse(v)) {
      multiply_by_sparse(m, v);
      if (4 * std::ssize(used_) <= order_) return multiply_used_columns(m);
    } else {
      unpack(v, first_);
      multiply(m, first_, second_, checkpoint_);
    }
    multiply_by_transpose(second_, m, first_, checkpoint_, Part::lower);
  }

  /// Slacks and their steps have only the entries that G and h have.
  bool is_sparse(const Scalar* v) const {
    constexpr Index smallest_order = 16;
    if (order_ < smallest_order) return false;
    Index allowed = size() / 5;
    for (Index i = 0; i < size() && allowed >= 0; ++i) allowed -= Index(v[i] != 0);
    return allowed >= 0;
  }

  /// second_ = M · smat(v). Lists its nonzero columns in `used_`.
  void multiply_by_sparse(const Matrix<Scalar>& m, const Scalar* v) {
    second_.setZero();
    used_.clear();
    for (Index j = 0; j < order_; ++j) {
      checkpoint_(m.size());
      if (*v != 0) add_multiple(*v, &m(0, j), &second_(0, j), m.rows());
      ++v;
      for (Index i = j + 1; i < order_; ++i, ++v) {
        if (*v == 0) continue;
        add_multiple(*v / root_two, &m(0, i), &second_(0, j), m.rows());
        add_multiple(*v / root_two, &m(0, j), &second_(0, i), m.rows());
      }
      const auto is_nonzero = [](Scalar entry) { return entry != 0; };
      if (std::any_of(&second_(0, j), &second_(0, j) + order_, is_nonzero)) used_.push_back(j);
    }
  }

  /// The lower triangle of first_ = second_ · Mᵀ, from the columns in `used_` alone.
  void multiply_used_columns(const Matrix<Scalar>& m) {
    for (Index j = 0; j < order_; ++j) {
      checkpoint_(m.size());
      const auto term = [&](Index l) { return Term<Scalar>{used_[l], m(j, used_[l])}; };
      combine_columns(second_, j - (j % tile_order), term, 0, std::ssize(used_), &first_(0, j));
    }
  }

  void unpack(const Scalar* v, Matrix<Scalar>& matrix) const {
    for (Index j = 0; j < order_; ++j) {
      matrix(j, j) = *v++;
      for (Index i = j + 1; i < order_; ++i) matrix(i, j) = matrix(j, i) = *v++ * (root_two / 2);
    }
  }

  void pack(const Matrix<Scalar>& matrix, Scalar* v) const {
    for (Index j = 0; j < order_; ++j) {
      *v++ = matrix(j, j);
      for (Index i = j + 1; i < order_; ++i) *v++ = matrix(i, j) * root_two;
    }
  }

  Index order_;
  std::vector<Index> used_;
  Matrix<Scalar> t_, t_transposed_;
  Matrix<Scalar> first_, second_, third_;  ///< Work space.
  Vector<Scalar> lambda_, inverse_root_;   ///< The diagonals of Λ and Λ^(−1/2).
  SymmetricEigen<Scalar> eigen_;
  SmallestEigenvalue<Scalar> smallest_;
  Checkpoint checkpoint_ = Checkpoint::never();
};

}  // namespace recone::detail::conic
