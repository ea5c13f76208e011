// Row and column scales, powers of two, that bring the entries of a matrix near 1.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// Collects the sizes of a matrix's entries and minimizes Σ (log|aᵢⱼ| + rᵢ + cⱼ)². Unlike scaling
/// by largest entries, this undoes any diagonal scaling that was applied to the data.
class Equilibration {
 public:
  Equilibration(Index rows, Index columns) : rows_(rows), columns_(columns) {}

  template <Number Scalar>
  void add(Index row, Index column, const Scalar& value) {
    const double size = std::abs(to_double(value));
    if (size == 0 || !std::isfinite(size)) return;
    entries_.push_back({static_cast<int>(row), static_cast<int>(column), size});
    balanced_ = balanced_ && size <= geometry_tolerance::balanced_range &&
                size * geometry_tolerance::balanced_range >= 1;
  }

  template <Number Scalar>
  void add_column(Index first_row, Index column, const Vector<Scalar>& values) {
    for (Index i = 0; i < values.size(); ++i) add(first_row + i, column, values[i]);
  }

  void solve() {
    if (balanced_) return;
    drop_noise();
    for (Entry& entry : entries_) entry.size = std::log2(entry.size);
    for (int sweep = 0; sweep < max_sweeps; ++sweep) {
      const double change = centre(rows_, &Entry::row, columns_, &Entry::column) +
                            centre(columns_, &Entry::column, rows_, &Entry::row);
      if (change < settled) break;
    }
  }

  /// The factor to multiply row `i` by.
  [[nodiscard]] double row(Index i) const { return power_of_two(rows_[i]); }
  [[nodiscard]] double column(Index j) const { return power_of_two(columns_[j]); }

  static double power_of_two(double exponent) {
    return std::ldexp(1.0, static_cast<int>(std::lrint(std::clamp(exponent, -widest, widest))));
  }

 private:
  struct Entry {
    int row;
    int column;
    double size;
  };

  static constexpr int max_sweeps = 60;
  static constexpr double settled = 0.1;  // in binary digits
  static constexpr double widest = 500;   // the product of two scales is still a double

  /// An entry that is noise in both its row and its column says nothing about their units.
  void drop_noise() {
    std::vector<double> in_row(rows_.size());
    std::vector<double> in_column(columns_.size());
    for (const Entry& entry : entries_) {
      in_row[entry.row] = std::max(in_row[entry.row], entry.size);
      in_column[entry.column] = std::max(in_column[entry.column], entry.size);
    }
    std::erase_if(entries_, [&](const Entry& entry) {
      return entry.size <
             common_tolerance::rounding * std::min(in_row[entry.row], in_column[entry.column]);
    });
  }

  /// Sets `own` so that the scaled logarithms of each line have mean 0; returns the largest change.
  double centre(std::vector<double>& own, int Entry::* own_index, const std::vector<double>& other,
                int Entry::* other_index) const {
    std::vector<double> sum(own.size());
    std::vector<int> count(own.size());
    for (const Entry& entry : entries_) {
      sum[entry.*own_index] += entry.size + other[entry.*other_index];
      ++count[entry.*own_index];
    }
    double change = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const double exponent = count[i] == 0 ? 0 : -sum[i] / count[i];
      change = std::max(change, std::abs(exponent - own[i]));
      own[i] = exponent;
    }
    return change;
  }

  std::vector<Entry> entries_;
  std::vector<double> rows_;  // binary logarithms of the factors
  std::vector<double> columns_;
  bool balanced_ = true;
};

/// Units for the coordinates of `directions`: divided by them, the entries of each are alike.
template <Number Scalar>
Vector<Scalar> natural_units(const VectorList<Scalar>& directions, Index dimension) {
  Equilibration scales(dimension, std::ssize(directions));
  for (Index j = 0; j < std::ssize(directions); ++j) {
    scales.add_column(0, j, normalized(directions[j]));
  }
  scales.solve();
  Vector<Scalar> units(dimension);
  for (Index i = 0; i < dimension; ++i) units[i] = 1 / scales.row(i);
  return units;
}

}  // namespace recone::detail
