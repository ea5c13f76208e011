// The values of the basic variables beside their bounds.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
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
  std::span<const int> first_to_block(const IndexedVector<Scalar>& column, int direction,
                                      const Scalar& noise) {
    if constexpr (Floating<Scalar>) {
      positions_.clear();
      const Scalar *const values = values_.data(), *const rates = column.data();
      const std::array<const Scalar*, 2> ends{upper_.data(), lower_.data()};
      Scalar longest = std::sqrt(std::numeric_limits<Scalar>::max());
      for (const int i : column.nonzeros()) {
        const Scalar falling = direction * rates[i];
        const Scalar gap = (values[i] - ends[falling > 0][i]) * std::copysign(Scalar(1), falling);
        const Scalar rate = std::abs(falling);
        if (gap <= longest * rate && rate > noise) [[unlikely]] {
          positions_.push_back(i);
          longest = std::min<Scalar>(longest,
                                     (std::max<Scalar>(gap, 0) + lp_tolerance::feasibility) / rate);
        }
      }
      return positions_;
    } else {
      return column.nonzeros();
    }
  }

 private:
  using Column = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

  Column values_;
  Column lower_, upper_;  // in floating point only, where a missing bound is infinite
  std::vector<int> positions_;
};

}  // namespace recone::detail
