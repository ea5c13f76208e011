// Scales a conic program by powers of two, so that its entries are near 1 and K stays the same.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/scale_groups.hpp"

namespace recone::detail::conic {

/// The scaled matrix is diag(rows) · [G; A] · diag(columns).
template <Floating Scalar>
struct Scales {
  Vector<Scalar> rows, columns;

  bool operator==(const Scales&) const = default;
};

/// Balances the base-2 logarithms of the entries of [G, h; A, b; cᵀ, 0].
/// A row is scaled by the product of the factors of its two groups.
class Balancer {
 public:
  Balancer(const ConeShape& cones, Index equalities, Index variables)
      : groups_(cones), column_shifts_(variables + 1) {
    for (Index i = 0; i <= equalities; ++i) groups_.add_rows(1);
    shifts_.resize(groups_.count());
  }

  void add(Index row, Index column, double value) {
    if (value == 0) return;
    const auto [first, second] = groups_.of_row[row];
    entries_.push_back({int(first), int(second), int(column), float(std::log2(std::abs(value)))});
  }

  /// First scales by geometric means, which undo any scaling of the data. h, b and c take part,
  /// since the matrix alone leaves some scales open. A second pass limits the influence of tiny
  /// entries. Last, the largest entries of the matrix alone are brought to 1.
  void balance() {
    drop_noise();
    for (const float lowest : {none, lowest_level}) {
      for (int pass = 0; pass < most_passes; ++pass) {
        const float change = centre_rows(lowest);
        if (std::max(change, centre_columns(lowest)) < settled) break;
      }
    }
    std::erase_if(entries_, [&](const Entry& entry) {
      return entry.first == groups_.count() - 1 || entry.column == std::ssize(column_shifts_) - 1;
    });
    for (int pass = 0; pass < most_passes; ++pass) {
      if (level_peaks() < settled) break;
    }
  }

  [[nodiscard]] int row_exponent(Index row) const {
    const auto [first, second] = groups_.of_row[row];
    return int(std::lround(shifts_[first]) + std::lround(shifts_[second]));
  }

  [[nodiscard]] int column_exponent(Index column) const {
    return int(std::lround(column_shifts_[column]));
  }

 private:
  static constexpr int most_passes = 30;
  static constexpr float settled = 0.05F;    ///< Far below the rounding to a power of two.
  static constexpr float lowest_level = -2;  ///< A smaller entry counts as one of this level.
  static constexpr float none = -std::numeric_limits<float>::infinity();

  struct Entry {
    int first, second, column;
    float logarithm;
  };

  /// The largest entry that each factor and each column has.
  struct Peaks {
    std::vector<float> factors, columns;
  };

  [[nodiscard]] float level(const Entry& entry) const {
    return entry.logarithm + shifts_[entry.first] + shifts_[entry.second] +
           column_shifts_[entry.column];
  }

  [[nodiscard]] Peaks peaks() const {
    Peaks result{std::vector(shifts_.size(), none), std::vector(column_shifts_.size(), none)};
    for (const Entry& entry : entries_) {
      const float height = level(entry);
      for (float* peak : {&result.factors[entry.first], &result.factors[entry.second],
                          &result.columns[entry.column]}) {
        if (height > *peak) *peak = height;
      }
    }
    return result;
  }

  void drop_noise() {
    const Peaks peak = peaks();
    std::erase_if(entries_, [&](const Entry& entry) {
      const float row = std::max(peak.factors[entry.first], peak.factors[entry.second]);
      return entry.logarithm <
             std::min(row, peak.columns[entry.column]) + std::log2(common_tolerance::noise);
    });
  }

  /// Lowers each shift by its sum over its count, and returns the largest change.
  static float subtract_means(const std::vector<std::array<float, 2>>& totals,
                              std::vector<float>& shifts) {
    float change = 0;
    for (std::size_t i = 0; i < shifts.size(); ++i) {
      const float mean = totals[i][0] / std::max(totals[i][1], 1.0F);
      shifts[i] -= mean;
      change = std::max(change, std::abs(mean));
    }
    return change;
  }

  float centre_rows(float lowest) {
    std::vector<std::array<float, 2>> totals(shifts_.size());
    for (const Entry& entry : entries_) {
      const float height = std::max(level(entry), lowest);
      for (const int factor : {entry.first, entry.second})
        totals[factor][0] += height, totals[factor][1] += 2;
    }
    return subtract_means(totals, shifts_);
  }

  float centre_columns(float lowest) {
    std::vector<std::array<float, 2>> totals(column_shifts_.size());
    for (const Entry& entry : entries_)
      totals[entry.column][0] += std::max(level(entry), lowest), totals[entry.column][1] += 1;
    return subtract_means(totals, column_shifts_);
  }

  /// Ruiz's step: divides each row and column by the square root of its largest entry.
  float level_peaks() {
    const Peaks peak = peaks();
    float change = 0;
    const auto lower = [&](const std::vector<float>& heights, float share,
                           std::vector<float>& shifts) {
      for (std::size_t i = 0; i < shifts.size(); ++i) {
        if (heights[i] == none) continue;
        shifts[i] -= share * heights[i];
        change = std::max(change, std::abs(heights[i]) / 2);
      }
    };
    lower(peak.factors, 0.25F, shifts_);
    lower(peak.columns, 0.5F, column_shifts_);
    return change;
  }

  ScaleGroups groups_;
  std::vector<Entry> entries_;
  std::vector<float> shifts_, column_shifts_;
};

template <Floating Scalar>
Scales<Scalar> equilibrate(const ConicProgram<Scalar>& program, const Vector<Scalar>& c,
                           const Vector<Scalar>& h, const Vector<Scalar>& b) {
  const Index n = c.size(), m = h.size(), p = b.size();
  Balancer balancer(program.cones, p, n);
  for_each_entry(program.G,
                 [&](Index i, Index j, const Scalar& value) { balancer.add(i, j, double(value)); });
  for_each_entry(program.A, [&](Index i, Index j, const Scalar& value) {
    balancer.add(m + i, j, double(value));
  });
  for (Index i = 0; i < m + p; ++i) balancer.add(i, n, double(i < m ? h[i] : b[i - m]));
  for (Index j = 0; j < n; ++j) balancer.add(m + p, j, double(c[j]));
  balancer.balance();

  Scales<Scalar> result{Vector<Scalar>(m + p), Vector<Scalar>(n)};
  for (Index i = 0; i < m + p; ++i)
    result.rows[i] = std::ldexp(Scalar(1), balancer.row_exponent(i));
  for (Index j = 0; j < n; ++j)
    result.columns[j] = std::ldexp(Scalar(1), balancer.column_exponent(j));
  return result;
}

template <Floating Scalar>
ConicProgram<Scalar> scaled_program(ConicProgram<Scalar> program, const Scales<Scalar>& scales) {
  program.G = scaled(program.G, scales.rows, scales.columns);
  program.A = scaled<Scalar>(program.A, scales.rows.tail(program.A.rows()), scales.columns);
  return program;
}

}  // namespace recone::detail::conic
