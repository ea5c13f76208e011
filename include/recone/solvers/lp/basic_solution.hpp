// The values of the basic variables beside their bounds.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "recone/geometry/linear_constraints.hpp"
#include "recone/solvers/lp/indexed_vector.hpp"

namespace recone::detail {

template <Number Scalar>
class BasicSolution {
 public:
  explicit BasicSolution(int rows) : values_(Column::Zero(rows)), lower_(rows), upper_(rows) {}

  [[nodiscard]] const Scalar& operator[](int position) const { return values_[position]; }

  void set(int position, const Scalar& value, const Interval<Scalar>& bounds) {
    values_[position] = value;
    if constexpr (Floating<Scalar>) {
      lower_[position] = bounds.lower.value_or(-std::numeric_limits<Scalar>::infinity());
      upper_[position] = bounds.upper.value_or(std::numeric_limits<Scalar>::infinity());
    }
  }

  /// values += factor · change
  void add(const Scalar factor, const IndexedVector<Scalar>& change) {
    if (Floating<Scalar> && change.is_dense()) {
      values_ += factor * Eigen::Map<const Column>(change.data(), values_.size());
    } else {
      for (const int i : change.nonzeros()) values_[i] += factor * change[i];
    }
  }

  [[nodiscard]] Scalar largest() const {
    return values_.size() == 0 ? Scalar(0) : values_.abs().maxCoeff();
  }

  /// How far a value lies above its bounds, or minus how far below.
  [[nodiscard]] Scalar excess(int i) const
    requires Floating<Scalar>
  {
    return values_[i] - std::min(std::max(values_[i], lower_[i]), upper_[i]);
  }

  /// True only if no value is beyond a bound by more than `slack`.
  [[nodiscard]] bool surely_within(const Scalar& slack) const {
    if constexpr (Floating<Scalar>) {
      return values_.size() == 0 || (lower_ - values_).max(values_ - upper_).maxCoeff() <= slack;
    } else {
      return false;
    }
  }

  /// Of the values that move at −direction · column, faster than `noise`: those that may meet a
  /// bound before another has passed its own by the feasibility tolerance.
  [[gnu::flatten]] std::span<const int> first_to_block(const IndexedVector<Scalar>& column,
                                                       int direction, const Scalar& noise) {
    if constexpr (Floating<Scalar>) {
      positions_.resize(values_.size());
      int* next = positions_.data();
      const Scalar *const values = values_.data(), *const rates = column.data();
      const std::array<const Scalar*, 2> ends{upper_.data(), lower_.data()};
      Scalar longest = std::sqrt(std::numeric_limits<Scalar>::max());
      const auto consider = [&](int i) {
        const Scalar falling = direction * rates[i];
        const Scalar gap = (values[i] - ends[falling > 0][i]) * std::copysign(Scalar(1), falling);
        const Scalar rate = std::abs(falling);
        const Scalar reach = rate > noise ? longest * rate : 0;
        const Scalar relaxed = std::max<Scalar>(gap, 0) + lp_tolerance::feasibility;
        *next = i;
        next += int{gap <= reach} & int{rate > noise};  // at a degenerate vertex, half of them
        if (relaxed < reach) [[unlikely]]
          longest = relaxed / rate;
      };
      if (!column.is_dense() || column.size() < least_for_blocks) {
        for (const int i : column.nonzeros()) consider(i);
        return {positions_.data(), next};
      }
      int first = 0;
      for (; first + block_size <= column.size(); first += block_size) {
        for (std::uint32_t mask = blocked(first, rates, direction, longest, noise); mask != 0;
             mask &= mask - 1)
          consider(first + std::countr_zero(mask));
      }
      for (; first < column.size(); ++first) consider(first);
      return {positions_.data(), next};
    } else {
      return column.nonzeros();
    }
  }

 private:
  using Column = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

  /// In a shorter column, too many values pass the filter of `blocked` for it to pay.
  static constexpr int least_for_blocks = 1000;

  /// A bit for each value of a block that meets a bound within this `length` of the step.
  [[nodiscard]] std::uint32_t blocked(int first, const Scalar* rates, Scalar direction,
                                      Scalar length, Scalar noise) const {
    const Scalar *const values = &values_[first], *const lower = &lower_[first],
                        *const upper = &upper_[first];
    rates += first;
    std::uint32_t mask = 0;
    for (unsigned k = 0; k < block_size; ++k) {
      const Scalar falling = direction * rates[k], way = length * falling;
      const unsigned below = unsigned{values[k] - lower[k] <= way} & unsigned{falling > noise};
      const unsigned above = unsigned{values[k] - upper[k] >= way} & unsigned{falling < -noise};
      mask |= (below | above) << k;
    }
    return mask;
  }

  Column values_;
  Column lower_, upper_;  // in floating point only, where a missing bound is infinite
  std::vector<int> positions_;
};

}  // namespace recone::detail
