// The simplex method on a working set of columns, for programs with far more columns than rows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/core/boxed.hpp"
#include "recone/solvers/lp/simplex.hpp"

namespace recone::detail {

/// Columns that rest at 0 are left out of the pivots. After each solve all are priced once, and the
/// most promising join. A program that is not wide is solved whole. The interface is that of
/// `Simplex`.
template <Number Scalar>
class Sifting {
 public:
  using Interrupted = std::function<bool()>;

  explicit Sifting(std::shared_ptr<const LinearImage<Scalar>> image)
      : image_(std::move(image)),
        batch_(2 * (static_cast<int>(image_->constraints.row_count()) + least_rows)),
        wide_(column_count() - std::ssize(required({})) > wide_batches * batch_),
        columns_(wide_ ? required({}) : std::vector<int>()),
        simplex_(wide_ ? Boxed<Simplex<Scalar>>(part()) : Boxed<Simplex<Scalar>>(*image_)) {}

  Outcome minimize(const Vector<Scalar>& w, const Interrupted& interrupted) {
    Outcome outcome = simplex_->minimize(w, interrupted);
    if (!wide_) return outcome;
    w_ = w;
    for (bool first = true; outcome == Outcome::optimal || outcome == Outcome::infeasible;
         first = false) {
      std::vector<Term<Scalar>> ranked = price(outcome == Outcome::optimal ? 1 : 0);
      if (std::ranges::none_of(ranked, [this](const auto& column) { return promising(column); }))
        break;
      // Dropping columns only once keeps a degenerate program from cycling.
      std::vector<int> next = first ? required(simplex_->basis()) : columns_;
      if (!first)
        std::erase_if(ranked, [this](const auto& column) { return working(column.index); });
      const auto count = std::min(
          std::ssize(ranked), std::max<Index>(first ? 2 * batch_ : batch_, std::ssize(next) / 2));
      std::ranges::nth_element(ranked, ranked.begin() + count - 1, {}, &Term<Scalar>::value);
      for (Index k = 0; k < count; ++k) next.push_back(ranked[k].index);
      if (interrupted && interrupted()) return Outcome::stopped;
      work_on(std::move(next));
      outcome = simplex_->minimize(w, interrupted);
    }
    return outcome;
  }

  Outcome break_tie(const Vector<Scalar>& g, const Interrupted& interrupted) {
    if (!wide_) return simplex_->break_tie(g, interrupted);
    std::vector<int> next = columns_;
    for (const auto& [j, slope] : price(1)) {
      if (slope <= unless_exact<Scalar>(lp_tolerance::tie) && !working(j)) next.push_back(j);
    }
    if (next.size() > columns_.size()) {
      work_on(std::move(next));
      if (const Outcome outcome = simplex_->minimize(w_, interrupted); outcome != Outcome::optimal)
        return outcome;
    }
    return simplex_->break_tie(g, interrupted);
  }

  [[nodiscard]] Vector<Scalar> point() const {
    Vector<Scalar> part = simplex_->point();
    if (!wide_) return part;
    Vector<Scalar> x = filled<Scalar>(column_count(), 0);
    for (Index k = 0; k < part.size(); ++k) x[columns_[k]] = part[k];
    return x;
  }

  [[nodiscard]] Vector<Scalar> value() const { return simplex_->value(); }
  [[nodiscard]] Vector<Scalar> multipliers() { return simplex_->multipliers(); }

  [[nodiscard]] Basis basis() const {
    Basis basis = simplex_->basis();
    if (wide_) basis.columns = columns_;
    return basis;
  }

  void restore(const Basis& basis) {
    if (wide_) {
      columns_.resize(column_count());
      std::iota(columns_.begin(), columns_.end(), 0);
      if (basis.columns) columns_ = *basis.columns;
      simplex_ = Boxed<Simplex<Scalar>>(part());
    }
    simplex_->restore(basis);
  }

  /// These two are for a program that is not wide.
  [[nodiscard]] std::int64_t pivots() const { return wide_ ? 0 : simplex_->pivots(); }
  [[nodiscard]] Scalar distance_from(const Vector<Scalar>& w) { return simplex_->distance_from(w); }

  [[nodiscard]] bool is_wide() const { return wide_; }

  /// The simplex method on all columns, at a basis that `basis()` gave.
  [[nodiscard]] Simplex<Scalar> whole(Basis basis) const {
    Simplex<Scalar> simplex = wide_ ? Simplex<Scalar>(*image_) : *simplex_;
    if (const auto& columns = basis.columns) {
      const int count = static_cast<int>(columns->size());
      for (auto* variables : {&basis.basic, &basis.at_upper}) {
        for (int& k : *variables) k = k < count ? (*columns)[k] : k - count + column_count();
      }
      basis.edges.clear();
    }
    simplex.restore(basis);
    return simplex;
  }

 private:
  static constexpr int least_rows = 50;
  static constexpr int wide_batches = 10;

  [[nodiscard]] int column_count() const { return static_cast<int>(image_->map.cols()); }
  [[nodiscard]] bool working(int j) const { return std::ranges::binary_search(columns_, j); }

  [[nodiscard]] bool promising(const Term<Scalar>& column) const {
    return column.value < -unless_exact<Scalar>(lp_tolerance::optimality) && !working(column.index);
  }

  /// The columns that need not be 0 in `basis`, which is one of the working set.
  [[nodiscard]] std::vector<int> required(const Basis& basis) const {
    std::vector<int> columns;
    for (int j = 0; j < column_count(); ++j) {
      const auto& [lower, upper] = image_->constraints.bounds()[j];
      if (lower.value_or(upper.value_or(Scalar(0))) != 0 || (lower && upper && *lower > *upper))
        columns.push_back(j);
    }
    for (const auto* variables : {&basis.basic, &basis.at_upper}) {
      for (const int k : *variables) {
        if (k < std::ssize(columns_)) columns.push_back(columns_[k]);
      }
    }
    return columns;
  }

  /// How fast each column that can move changes the objective, or with `share` 0 the infeasibility,
  /// in its better direction.
  std::vector<Term<Scalar>> price(int share) {
    using Entry = typename SparseMatrix<Scalar>::InnerIterator;
    const Vector<Scalar> y = simplex_->multipliers();
    std::vector<Term<Scalar>> slopes;
    slopes.reserve(column_count());
    for (int j = 0; j < column_count(); ++j) {
      const auto& [lower, upper] = image_->constraints.bounds()[j];
      if (lower && lower == upper) continue;
      Scalar d = 0;
      for (Entry entry(image_->map, j); entry; ++entry)
        d += share * w_[entry.row()] * entry.value();
      for (Entry entry(image_->constraints.matrix(), j); entry; ++entry)
        d += y[entry.row()] * entry.value();
      append<Scalar>(slopes, j, lower ? d : -(upper ? d : magnitude(d)));
    }
    return slopes;
  }

  /// Changes the working set, and keeps the basis and the edge lengths that are known.
  void work_on(std::vector<int> columns) {
    std::ranges::sort(columns);
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    const std::vector<int> old = std::exchange(columns_, std::move(columns));
    const auto renumbered = [&](int k) {
      if (k >= std::ssize(old)) return static_cast<int>(k - std::ssize(old) + std::ssize(columns_));
      const auto found = std::ranges::lower_bound(columns_, old[k]);
      return found != columns_.end() && *found == old[k]
                 ? static_cast<int>(found - columns_.begin())
                 : -1;
    };
    Basis basis = simplex_->basis();
    for (int& k : basis.basic) k = renumbered(k);
    for (int& k : basis.at_upper) k = renumbered(k);
    const std::vector<float> edges =
        std::exchange(basis.edges, std::vector<float>(columns_.size() + basis.basic.size()));
    for (int k = 0; k < std::ssize(edges); ++k) {
      if (const int place = renumbered(k); place >= 0) basis.edges[place] = edges[k];
    }
    for (int k = 0; k < std::ssize(basis.edges); ++k) {
      if (basis.edges[k] == 0) basis.unknown_edges.push_back(k);
    }
    simplex_ = Boxed<Simplex<Scalar>>(part());
    simplex_->restore(basis);
  }

  [[nodiscard]] LinearImage<Scalar> part() const {
    const auto columns_from = [this](const SparseMatrix<Scalar>& matrix) {
      SparseBuilder<Scalar> kept(matrix.rows(), std::ssize(columns_));
      for (Index k = 0; k < std::ssize(columns_); ++k) {
        for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, columns_[k]); entry;
             ++entry) {
          kept.add(entry.row(), k, entry.value());
        }
      }
      return kept.build();
    };
    const LinearConstraints<Scalar>& set = image_->constraints;
    std::vector<Interval<Scalar>> bounds;
    bounds.reserve(columns_.size());
    for (const int j : columns_) bounds.push_back(set.bounds()[j]);
    return {columns_from(image_->map), {columns_from(set.matrix()), set.rows(), std::move(bounds)}};
  }

  std::shared_ptr<const LinearImage<Scalar>> image_;
  int batch_;  // how many columns join at a time
  bool wide_;
  std::vector<int> columns_;  // the working set, in increasing order
  Boxed<Simplex<Scalar>> simplex_;
  Vector<Scalar> w_;
};

}  // namespace recone::detail
