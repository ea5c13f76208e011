// Solves Hu + Aᵀv = f, Au = g with a dense factorization of H on the null space of A.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/dense/cholesky.hpp"
#include "recone/solvers/conic/newton/deflation.hpp"
#include "recone/solvers/conic/newton/elimination.hpp"
#include "recone/solvers/conic/schur/schur_complement.hpp"

namespace recone::detail::conic {

/// The columns of N span the null space of A, one for each free variable. Free variables whose
/// columns of GN depend on others stay at zero.
template <Floating Scalar>
class DenseKkt {
 public:
  /// `cone` must have the scaling D = I.
  DenseKkt(const ConicProgram<Scalar>& program, ProductCone<Scalar>& cone)
      : g_(program.G),
        equalities_(eliminate(program.A, cone.checkpoint())),
        complement_(program, cone.checkpoint()),
        schur_(padded(g_.cols()), padded(g_.cols())) {
    resize();
    if (!clearly_independent(cone) && can_factor_precisely()) drop_dependent_columns(cone);
  }

  /// The columns span {x : Gx = 0, Ax = 0}.
  [[nodiscard]] const Matrix<Scalar>& null_space() const { return null_space_; }
  /// The columns span {y : Aᵀy = 0}.
  [[nodiscard]] const Matrix<Scalar>& dependencies() const { return equalities_.dependencies; }

  /// By Cholesky's method on NᵀHN, with a larger diagonal if rounding has made that indefinite.
  bool factor(ProductCone<Scalar>& cone) {
    deflation_.clear();
    compute_schur(cone);
    for (Scalar shift = 0; shift < 1;
         shift = std::max<Scalar>(30 * shift, conic_tolerance::relative_shift)) {
      reduce_schur(shift, cone.checkpoint());
      if (factor_cholesky(factor_, free_count(), cone.checkpoint())) return true;
    }
    return false;
  }

  /// Whether DGN fits in about 100 MB.
  [[nodiscard]] bool can_factor_precisely() const { return g_.rows() * free_count() <= 12'000'000; }

  /// The same with a `Deflation`, which is slower but keeps the digits that forming H loses.
  void factor_precisely(ProductCone<Scalar>& cone) {
    compute_schur(cone);
    reduce_schur(0, cone.checkpoint());
    for (Index j = 0; j < free_count(); ++j)
      reduced_[j] = common_tolerance::clear_pivot * diagonal_size(j);
    deflation_.factor(factor_, reduced_, cone.checkpoint());
    find_images(cone, deflation_.directions(), deflation_.count());
    // The rounding in H has tilted the directions. Their images show by how much.
    Matrix<Scalar> products = deflation_.directions();
    for (Index d = 0; d < deflation_.count(); ++d) {
      std::copy_n(images_.data() + (d * image_.size()), image_.size(), image_.data());
      cone.unscale(image_, column_);
      reduce(adjoint_product(g_, column_));
      for (Index j = 0; j < free_count(); ++j) products(d, j) = reduced_[j];
    }
    deflation_.orthogonalize(factor_, products, cone.checkpoint());
    find_images(cone, deflation_.directions(), deflation_.count());
    deflation_.factor_images(images_, cone.checkpoint());
  }

  /// Overwrites f with u.
  void solve(Vector<Scalar>& f, const Vector<Scalar>& g, Vector<Scalar>& v) {
    const auto& [basic, free, slopes, inverse, dependencies] = equalities_;
    const Index n = f.size(), rank = std::ssize(basic);
    // The basic variables alone satisfy Au = g, and a step in the null space does the rest.
    rest_ = f;
    u_.setZero(n);
    for (Index l = 0; l < rank; ++l) {
      u_[basic[l]] = dot(&inverse(0, l), g.data(), g.size());
      add_multiple(-u_[basic[l]], &schur_(0, basic[l]), rest_.data(), n);
    }
    reduce(rest_);
    deflation_.solve(factor_, reduced_);
    add_null_step(u_);
    v.setZero(g.size());
    for (Index l = 0; l < rank; ++l) {
      const Scalar remainder = f[basic[l]] - dot(&schur_(0, basic[l]), u_.data(), n);
      add_multiple(remainder, &inverse(0, l), v.data(), v.size());
    }
    f.swap(u_);
  }

 private:
  [[nodiscard]] Index free_count() const { return std::ssize(equalities_.free); }
  [[nodiscard]] const Scalar* slope(Index l) const {
    return equalities_.slopes.data() + l * free_count();
  }

  void resize() {
    factor_.setZero(padded(free_count()), padded(free_count()));
    reduced_.resize(free_count());
  }

  /// reduced_ = Nᵀf.
  void reduce(const Vector<Scalar>& f) {
    for (Index j = 0; j < free_count(); ++j) reduced_[j] = f[equalities_.free[j]];
    for (Index l = 0; l < std::ssize(equalities_.basic); ++l)
      add_multiple(-f[equalities_.basic[l]], slope(l), reduced_.data(), free_count());
  }

  /// x += N · reduced_.
  void add_null_step(Vector<Scalar>& x) const {
    for (Index j = 0; j < free_count(); ++j) x[equalities_.free[j]] += reduced_[j];
    for (Index l = 0; l < std::ssize(equalities_.basic); ++l) {
      x[equalities_.basic[l]] -= dot(slope(l), reduced_.data(), free_count());
    }
  }

  /// The lower triangle of H, and whole columns for the basic variables.
  void compute_schur(ProductCone<Scalar>& cone) {
    complement_.compute(cone, schur_);
    for (const Index j : equalities_.basic) {
      for (Index i = 0; i < j; ++i) schur_(i, j) = schur_(j, i);
    }
  }

  /// factor_ = NᵀHN = H_FF − KEᵀ − EKᵀ, where E holds the slopes and K = H_FB − E·H_BB/2.
  void reduce_schur(Scalar shift, Checkpoint checkpoint) {
    const auto& [basic, free, slopes, inverse, dependencies] = equalities_;
    const Index count = free_count();
    factor_.setZero();
    for (Index j = 0; j < count; ++j) {
      for (Index i = j; i < count; ++i) factor_(i, j) = schur_(free[i], free[j]);
      if (shift > 0) factor_(j, j) += shift * diagonal_size(j);
    }
    Scalar* k = reduced_.data();
    for (Index l = 0; l < std::ssize(basic); ++l) {
      checkpoint(schur_.size());
      for (Index i = 0; i < count; ++i) k[i] = schur_(free[i], basic[l]);
      for (Index m = 0; m < std::ssize(basic); ++m)
        add_multiple(-schur_(basic[m], basic[l]) / 2, slope(m), k, count);
      for (Index j = 0; j < count; ++j) {
        if (slopes(j, l) != 0) add_multiple(-slopes(j, l), k + j, &factor_(j, j), count - j);
        if (k[j] != 0) add_multiple(-k[j], slope(l) + j, &factor_(j, j), count - j);
      }
    }
  }

  /// The size of the terms that make up entry (j, j) of NᵀHN, which sets its rounding error.
  [[nodiscard]] Scalar diagonal_size(Index j) const {
    const auto& [basic, free, slopes, inverse, dependencies] = equalities_;
    Scalar size = std::abs(schur_(free[j], free[j]));
    for (Index l = 0; l < std::ssize(basic); ++l)
      size += slopes(j, l) * slopes(j, l) * std::abs(schur_(basic[l], basic[l]));
    return size > 0 ? size : 1;
  }

  bool clearly_independent(ProductCone<Scalar>& cone) {
    compute_schur(cone);
    reduce_schur(0, cone.checkpoint());
    for (Index j = 0; j < free_count(); ++j) {
      factor_(j, j) -= common_tolerance::clear_pivot * std::max<Scalar>(1, diagonal_size(j));
    }
    return factor_cholesky(factor_, free_count(), cone.checkpoint());
  }

  /// `images_` = DGN times each of the first `count` rows of `directions`.
  void find_images(ProductCone<Scalar>& cone, const Matrix<Scalar>& directions, Index count) {
    images_.resize(g_.rows(), count);
    image_.resize(g_.rows());
    for (Index d = 0; d < count; ++d) {
      cone.checkpoint()(g_.nonZeros());
      for (Index j = 0; j < free_count(); ++j) reduced_[j] = directions(d, j);
      u_.setZero(g_.cols());
      add_null_step(u_);
      column_.setZero(g_.rows());
      for (Index j = 0; j < u_.size(); ++j) {
        if (u_[j] == 0) continue;
        for (typename SparseMatrix<Scalar>::InnerIterator entry(g_, j); entry; ++entry)
          column_[entry.row()] += u_[j] * entry.value();
      }
      cone.scale(column_, image_);
      std::copy_n(image_.data(), image_.size(), images_.data() + (d * image_.size()));
    }
  }

  void drop_dependent_columns(ProductCone<Scalar>& cone) {
    factor_.setIdentity();
    find_images(cone, factor_, free_count());
    factor_gram<Scalar>(images_, common_tolerance::rank, factor_, cone.checkpoint());
    std::vector<Index> kept, dropped;
    for (Index j = 0; j < free_count(); ++j) (factor_(j, j) == 0 ? dropped : kept).push_back(j);
    null_space_.setZero(g_.cols(), std::ssize(dropped));
    for (Index d = 0; d < null_space_.cols(); ++d) {
      cone.checkpoint()(factor_.size());
      // Back substitution in Lᵀξ = 0, with ξ = 1 at this dropped column and 0 at the others.
      reduced_.setZero();
      reduced_[dropped[d]] = 1;
      for (std::size_t k = kept.size(); k-- > 0;) {
        const Index j = kept[k];
        reduced_[j] = -dot(&factor_(j, j), &reduced_[j], free_count() - j) / factor_(j, j);
      }
      u_.setZero(g_.cols());
      add_null_step(u_);
      null_space_.col(d) = u_;
    }
    equalities_.keep_free(kept);
    resize();
  }

  SparseMatrix<Scalar> g_;
  Elimination<Scalar> equalities_;
  SchurComplement<Scalar> complement_;
  Matrix<Scalar> schur_, factor_, null_space_;
  Deflation<Scalar> deflation_;
  Matrix<Scalar> images_;
  Vector<Scalar> reduced_, rest_, u_, column_, image_;
};

}  // namespace recone::detail::conic
