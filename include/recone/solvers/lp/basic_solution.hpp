// The values of the basic variables beside their bounds, laid out for vector instructions.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "recone/geometry/linear_constraints.hpp"
#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

template <Number Scalar>
class BasicSolution {
 public:
  explicit BasicSolution(int rows)
      : values_(Column::Zero(rows)), lower_(rows), upper_(rows), positions_(rows) {}

  [[nodiscard]] const Scalar& operator[](int position) const { return values_[position]; }

  void set(int position, const Scalar& value, const Interval<Scalar>& bounds) {
    values_[position] = value;
    if constexpr (Floating<Scalar>) {
      lower_[position] = bounds.lower.value_or(-std::numeric_limits<Scalar>::infinity());
      upper_[position] = bounds.upper.value_or(std::numeric_limits<Scalar>::infinity());
    }
  }

  /// values += factor · change
  void add(const Scalar& factor, const std::vector<Scalar>& change) {
    values_ += factor * view(change);
  }

  [[nodiscard]] static Scalar largest(const std::vector<Scalar>& column) {
    return column.empty() ? Scalar(0) : view(column).abs().maxCoeff();
  }

  [[nodiscard]] Scalar largest() const {
    return values_.size() == 0 ? Scalar(0) : values_.abs().maxCoeff();
  }

  /// True only if no value is beyond a bound by more than `slack`.
  [[nodiscard]] bool surely_within(const Scalar& slack) const {
    if constexpr (Floating<Scalar>) {
      return values_.size() == 0 || (lower_ - values_).max(values_ - upper_).maxCoeff() <= slack;
    } else {
      return false;
    }
  }

  /// The positions where the values, moving at −direction · column, change faster than `noise`.
  /// With `first_only`, those are left out that meet their bound after another has passed its own
  /// by the feasibility tolerance.
  std::span<const int> moving(const std::vector<Scalar>& column, int direction, const Scalar& noise,
                              bool first_only) {
    std::size_t count = 0;
    if constexpr (Floating<Scalar>) {
      if (first_only && !column.empty()) {
        const Scalar slack = lp_tolerance::feasibility;
        const auto falling = Scalar(direction) * view(column);
        const auto below = (values_ - lower_).max(Scalar(0));
        const auto above = (upper_ - values_).max(Scalar(0));
        const Scalar pace = ((falling - noise) / (below + slack))
                                .max((-falling - noise) / (above + slack))
                                .maxCoeff();
        if (!(pace > 0)) return {};
        margins_ = (falling - pace * below - noise / 2).max(-falling - pace * above - noise / 2);
        for (int i = 0; i < std::ssize(column); ++i) {
          positions_[count] = i;
          count += static_cast<std::size_t>(margins_[i] >= 0);
        }
        return {positions_.data(), count};
      }
    }
    for (int i = 0; i < std::ssize(column); ++i) {
      if (magnitude(column[i]) > noise) positions_[count++] = i;
    }
    return {positions_.data(), count};
  }

 private:
  using Column = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

  static Eigen::Map<const Column> view(const std::vector<Scalar>& column) {
    return {column.data(), std::ssize(column)};
  }

  Column values_;
  Column lower_, upper_, margins_;  // in floating point only, where a missing bound is infinite
  std::vector<int> positions_;
};

}  // namespace recone::detail
