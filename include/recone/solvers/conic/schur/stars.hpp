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
    owners_.push_back(-1);
    centres_.resize(padded(count()));
  }

  [[nodiscard]] Index count() const { return std::max<Index>(std::ssize(first_spoke_) - 1, 0); }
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
    centre_rows_.setZero(images_.cols(), order_);
    for (Index c = 0; c < order_; ++c) {
      checkpoint(count());
      for (Index u = 0; u < count(); ++u) centre_rows_(u, c) = p(centres_[u], c);
    }
    products_.resize(images_.cols());
    sums_.setZero(images_.cols());
    for (Index t = 0, first = 0; t < count(); ++t) {
      checkpoint.now_and_then(t + 1);
      add_traces(t, first - (first % tile_order));
      if (owners_[t + 1] == owners_[t]) continue;
      Scalar* const column = &schur(0, place[owners_[t]]);
      Scalar sum = 0;
      for (Index u = first; u < count(); ++u) {
        sum += sums_[u];
        if (owners_[u + 1] != owners_[u]) column[place[owners_[u]]] += 2 * std::exchange(sum, 0);
      }
      sums_.setZero();
      first = t + 1;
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

  /// Adds to `sums_` half the trace of star t with each star from `top` on.
  [[gnu::flatten]] void add_traces(Index t, Index top) {
    using Four = Lanes<Scalar>;
    combine(t, images_by_row_, top, products_.data());
    const Scalar *e_p_f = &centre_rows_(0, centres_[t]), *v_p_w = products_.data(),
                 *p_w = &images_(0, t), *v_p_f = &images_by_row_(0, centres_[t]);
    const Index* const e = centres_.data();
    Scalar* const sums = sums_.data();
    for (Index u = top, end = sums_.size(); u < end; u += 4) {
      const Four e_p_w(p_w[e[u]], p_w[e[u + 1]], p_w[e[u + 2]], p_w[e[u + 3]]);
      Four::Map(sums + u) +=
          (Four::Map(e_p_f + u) * Four::Map(v_p_w + u)) + (e_p_w * Four::Map(v_p_f + u));
    }
  }

  /// target = matrix · v in the rows from `top` on, for the v of star t.
  void combine(Index t, const Matrix<Scalar>& matrix, Index top, Scalar* target) const {
    const auto term = [&](Index i) { return Term<Scalar>{spokes_[i].tip, spokes_[i].value}; };
    combine_columns(matrix, top, term, first_spoke_[t], first_spoke_[t + 1], target);
  }

  Index order_ = 0;
  std::vector<Spoke> spokes_;
  std::vector<Index> owners_, centres_, first_spoke_;  ///< For each star, and padded.
  Matrix<Scalar> images_, images_by_row_;              ///< Pv for each star, and its transpose.
  Matrix<Scalar> centre_rows_;                         ///< eᵀP for each star.
  Vector<Scalar> sums_;                                ///< Over the stars of one matrix.
  Vector<Scalar> products_;                            ///< vᵀPw for one w.
};

}  // namespace recone::detail::conic
