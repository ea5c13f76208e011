// The Schur complement of sparse and low-rank matrices.
//
// A star is a matrix evᵀ + veᵀ, where e is a unit vector: one row and column. A single entry, an
// arrow, and each term of a Lyapunov operator are stars. For two of them and a symmetric P,
//
//     tr((evᵀ + veᵀ) P (fwᵀ + wfᵀ) P) = 2 (eᵀPf)(vᵀPw) + 2 (eᵀPw)(vᵀPf).
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"
#include "recone/solvers/conic/svec.hpp"

namespace recone::detail::conic {

/// Symmetric matrices F₀, F₁, …, each written as a sum of stars.
template <Floating Scalar>
class Stars {
 public:
  Stars() = default;

  /// Column j of `matrices` is svec Fⱼ. Only the `chosen` ones, in increasing order, are taken.
  Stars(const SparseMatrix<Scalar>& matrices, const std::vector<Index>& chosen, Index order)
      : order_(order) {
    std::vector<std::pair<Index, Index>> places;
    for (Index j = 0; j < order; ++j) {
      for (Index i = j; i < order; ++i) places.emplace_back(i, j);
    }
    for (const Index j : chosen) {
      std::vector<Spoke> entries;
      for (typename SparseMatrix<Scalar>::InnerIterator entry(matrices, j); entry; ++entry) {
        const auto [row, column] = places[entry.row()];
        entries.push_back(
            {column, row, entry.value() / (row == column ? 2 : svec_weight<Scalar>(row, column))});
      }
      add_matrix(j, entries);
    }
    first_spoke_.push_back(std::ssize(spokes_));
  }

  [[nodiscard]] Index count() const { return std::ssize(centres_); }
  [[nodiscard]] Index entries() const { return std::ssize(spokes_); }

  /// Adds tr(FᵢPFⱼP) to schur(place[i], place[j]) for i ≥ j. P is padded.
  void add_to(const Matrix<Scalar>& p, const std::vector<Index>& place, Matrix<Scalar>& schur,
              Checkpoint checkpoint) {
    if (images_.size() == 0) images_.setZero(p.rows(), padded(count()));
    for (Index t = 0; t < count(); ++t) {
      checkpoint.now_and_then(t + 1);
      combine(t, p, 0, &images_(0, t));
    }
    images_by_row_ = images_.transpose();
    products_.resize(images_.cols());
    for (Index t = 0, first = 0; t < count(); ++t) {
      checkpoint.now_and_then(t + 1);
      if (owners_[t] != owners_[first]) first = t;
      combine(t, images_by_row_, first - first % tile_order, products_.data());
      const Scalar *p_f = &p(0, centres_[t]), *p_w = &images_(0, t),
                   *v_p_f = &images_by_row_(0, centres_[t]);
      Scalar* column = &schur(0, place[owners_[t]]);
      for (Index u = first; u < count(); ++u) {
        column[place[owners_[u]]] +=
            2 * (p_f[centres_[u]] * products_[u] + p_w[centres_[u]] * v_p_f[u]);
      }
    }
  }

 private:
  /// Entry `tip` of the vector v of the star whose e is the unit vector `centre`.
  struct Spoke {
    Index centre;
    Index tip;
    Scalar value;
  };

  /// Each entry joins the star of whichever of its row and column has more entries.
  void add_matrix(Index owner, std::vector<Spoke>& entries) {
    std::vector<Index> degree(order_);
    for (const Spoke& entry : entries) ++degree[entry.centre], ++degree[entry.tip];
    for (Spoke& entry : entries) {
      if (degree[entry.tip] > degree[entry.centre]) std::swap(entry.centre, entry.tip);
    }
    std::ranges::sort(entries, {}, &Spoke::centre);
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (i == 0 || entries[i].centre != entries[i - 1].centre) {
        owners_.push_back(owner);
        centres_.push_back(entries[i].centre);
        first_spoke_.push_back(std::ssize(spokes_));
      }
      spokes_.push_back(entries[i]);
    }
  }

  /// target = matrix · v in the rows from `top` on, for the v of star t.
  void combine(Index t, const Matrix<Scalar>& matrix, Index top, Scalar* target) const {
    const auto term = [&](Index i) { return Term<Scalar>{spokes_[i].tip, spokes_[i].value}; };
    combine_columns(matrix, top, term, first_spoke_[t], first_spoke_[t + 1], target);
  }

  Index order_ = 0;
  std::vector<Spoke> spokes_;
  std::vector<Index> owners_, centres_, first_spoke_;  ///< For each star.
  Matrix<Scalar> images_, images_by_row_;              ///< Pv for each star, and its transpose.
  Vector<Scalar> products_;                            ///< vᵀPw for one w.
};

}  // namespace recone::detail::conic
