// The constraints of a model as those of a conic program: h − Gx ∈ K and Ax = b.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/model/model.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/conic_rows.hpp"
#include "recone/solvers/conic/svec.hpp"

namespace recone::detail {

/// The diagonal blocks that all matrices of an LMI share, after a permutation.
template <Floating Scalar>
std::vector<std::vector<Index>> diagonal_blocks(const Lmi<Scalar>& lmi) {
  std::vector<Index> parent(lmi.G.rows());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Index i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  const auto join = [&](Index i, Index j, Scalar) { parent[root(i)] = root(j); };
  for (const SparseMatrix<Scalar>& F : lmi.F) for_each_entry(F, join);
  for_each_entry(lmi.G, join);
  std::vector<std::vector<Index>> blocks(parent.size());
  for (Index i = 0; i < std::ssize(parent); ++i) blocks[root(i)].push_back(i);
  std::erase_if(blocks, [](const auto& block) { return block.empty(); });
  return blocks;
}

/// With Q = RᵀR, a quadratic constraint ‖Rx‖² ≤ u for u = −cᵀx − r becomes the second-order cone
/// ‖(u − 1, 2Rx)‖ ≤ u + 1. An LMI is split into its diagonal blocks.
template <Floating Scalar>
class ConicForm {
 public:
  /// `roots` holds R for each quadratic constraint.
  explicit ConicForm(const Constraints<Scalar>& set,
                     const std::vector<SparseMatrix<Scalar>>& roots = {})
      : n_(set.variable_count()), count_(set.count()) {
    const SparseMatrix<Scalar> rows = transposed(set.linear.matrix());
    for (Index i = n_; i < set.first_quadratic(); ++i) add_interval(i, set.interval(i), rows);
    for (Index j = 0; j < n_; ++j) add_interval(j, set.interval(j), rows);
    for (const Lmi<Scalar>& lmi : set.lmis) lmis_.push_back({diagonal_blocks(lmi), lmi.G.rows()});
    add_lmi_blocks(set, true);
    cones_.nonnegative = G_.size();
    for (std::size_t k = 0; k < roots.size(); ++k) {
      add_quadratic(set.first_quadratic() + Index(k), set.quadratic[k], roots[k]);
    }
    const SparseMatrix<Scalar> conic_rows = transposed(set.conic.F);
    conic_rows_.resize(set.conic.g.size());
    add_cones(set.conic, conic_rows, ConeType::Kind::second_order);
    add_lmi_blocks(set, false);
    add_cones(set.conic, conic_rows, ConeType::Kind::exponential);
    add_cones(set.conic, conic_rows, ConeType::Kind::power);
  }

  [[nodiscard]] ConicProgram<Scalar> program() const {
    return {G_.matrix(n_), A_.matrix(n_), cones_};
  }
  [[nodiscard]] Vector<Scalar> h() const { return G_.sides(); }
  [[nodiscard]] Vector<Scalar> b() const { return A_.sides(); }

  /// One for each scalar constraint, positive at its upper end, from those of the conic program.
  [[nodiscard]] Vector<Scalar> multipliers(const Vector<Scalar>& z, const Vector<Scalar>& y) const {
    Vector<Scalar> all = filled<Scalar>(count_, 0);
    for (const Source& source : G_.sources) all[source.constraint] += source.sign * z[source.row];
    for (const Source& source : A_.sources) all[source.constraint] += source.sign * y[source.row];
    return all;
  }

  /// The row of G for each row of the conic constraints.
  [[nodiscard]] const std::vector<Index>& conic_rows() const { return conic_rows_; }

 private:
  /// A row that is `sign` times a scalar constraint.
  struct Source {
    Index row, constraint;
    Scalar sign;
  };

  struct Rows : ConicRows<Scalar> {
    std::vector<Source> sources{};

    Index add_for(Index constraint, Scalar sign, Scalar side) {
      sources.push_back({this->add_row(sign * side), constraint, sign});
      return sources.back().row;
    }
  };

  struct LmiLayout {
    /// The first row and the order of the block of an index, and its position in that block.
    struct Place {
      Index start = -1, order = 0, index = 0;
    };

    std::vector<std::vector<Index>> blocks;
    Index order;
    std::vector<Place> places = std::vector<Place>(order);

    [[nodiscard]] Index row(Index i, Index j) const {
      return places[i].start + svec_index(places[i].order, places[i].index, places[j].index);
    }
  };

  void add_interval(Index i, const Interval<Scalar>& interval, const SparseMatrix<Scalar>& rows) {
    const auto add = [&](Rows& target, Scalar sign, Scalar end) {
      const Index row = target.add_for(i, sign, end);
      i < n_ ? target.add(row, i, sign) : target.add_function(row, sign, rows, i - n_);
    };
    const auto& [lower, upper] = interval;
    if (lower && lower != upper) add(G_, -1, *lower);
    if (upper) add(lower == upper ? A_ : G_, 1, *upper);
  }

  void add_quadratic(Index i, const Quadratic<Scalar>& h, const SparseMatrix<Scalar>& root) {
    for (const int shift : {1, -1}) {
      const Index row = G_.add_for(i, 1, shift - h.r);
      for (Index j = 0; j < n_; ++j) G_.add(row, j, h.c[j]);
    }
    const Index first = G_.grow(root.rows());
    for_each_entry(root, [&](Index k, Index j, Scalar value) { G_.add(first + k, j, -2 * value); });
    cones_.second_order.push_back(2 + root.rows());
  }

  void add_cones(const ConicConstraints<Scalar>& conic, const SparseMatrix<Scalar>& rows,
                 ConeType::Kind kind) {
    for_each_cone(conic.cones, [&](const ConeType& cone, Index first) {
      if (cone.kind != kind) return;
      for (Index i = first; i < first + cone.size; ++i) {
        conic_rows_[i] = G_.add_row(conic.g[i]);
        G_.add_function(conic_rows_[i], -1, rows, i);
      }
      if (kind == ConeType::Kind::second_order) cones_.second_order.push_back(cone.size);
      if (kind == ConeType::Kind::exponential) ++cones_.exponential;
      if (kind == ConeType::Kind::power) cones_.power.push_back(cone.alpha);
    });
  }

  /// Adds the diagonal blocks that have order 1, or else all others.
  void add_lmi_blocks(const Constraints<Scalar>& set, bool scalars) {
    for (std::size_t k = 0; k < lmis_.size(); ++k) {
      LmiLayout& layout = lmis_[k];
      const Index before = G_.size();
      for (const std::vector<Index>& block : layout.blocks) {
        const Index order = std::ssize(block);
        if ((order == 1) != scalars) continue;
        if (!scalars) cones_.semidefinite.push_back(order);
        const Index start = G_.grow(svec_size(order));
        for (Index i = 0; i < order; ++i) layout.places[block[i]] = {start, order, i};
      }
      for (Index v = 0; v <= n_ && G_.size() > before; ++v) {
        for_each_entry(v < n_ ? set.lmis[k].F[v] : set.lmis[k].G, [&](Index i, Index j, Scalar a) {
          if (i < j || layout.places[i].start < before) return;
          const Scalar value = svec_weight<Scalar>(i, j) * a;
          v < n_ ? G_.add(layout.row(i, j), v, value) : G_.set_side(layout.row(i, j), -value);
        });
      }
    }
  }

  Index n_, count_;
  Rows G_, A_;
  ConeShape cones_;
  std::vector<LmiLayout> lmis_;
  std::vector<Index> conic_rows_;
};

}  // namespace recone::detail
