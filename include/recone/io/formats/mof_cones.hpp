// The second-order, exponential and power cones of MathOptFormat.
#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <string_view>
#include <vector>

#include "recone/io/formats/json_cones.hpp"
#include "recone/io/formats/mof_function.hpp"

namespace recone::detail {

/// MathOptInterface orders the rows of each cone as `ConeType` does. The other sets are linear
/// images of those cones:
///
///     RotatedSecondOrderCone   (t, u, x) with 2tu ≥ ‖x‖²   (t + u, t − u, √2·x) is second-order
///     DualExponentialCone      (u, v, w)                   (u − v, −u, w) is exponential
///     DualPowerCone            (u, v, w)                   (u/α, v/(1 − α), w) is a power cone
template <Number Scalar>
class MofCones {
 public:
  /// Returns false if the set is none of these.
  bool add(const JsonValue& set, const MofFunction<Scalar>& function) {
    std::string_view type = set["type"].string();
    const bool is_rotated = type == "RotatedSecondOrderCone", is_dual = type.starts_with("Dual");
    if (is_dual) type.remove_prefix(4);
    ConeType cone = ConeType::exponential();
    if (!is_dual && (is_rotated || type == "SecondOrderCone")) {
      cone = ConeType::second_order(set["dimension"].integer(is_rotated ? 2 : 1));
    } else if (type == "PowerCone") {
      cone = ConeType::power(read_alpha(set["exponent"]));
    } else if (type != "ExponentialCone") {
      return false;
    }
    if (function.quadratic()) set.fail("a conic constraint needs an affine function");
    if (function.size() != cone.size) {
      set.fail("needs a function with " + std::to_string(cone.size) + " outputs, not " +
               std::to_string(function.size()));
    }
    set.within(std::ssize(constants_) + cone.size, "rows", input_limit::rows);
    if constexpr (Floating<Scalar>) {
      is_rotated ? add_rotated(function.rows()) : add_rows(cone, is_dual, function.rows());
    }
    cones_.push_back(cone);
    return true;
  }

  [[nodiscard]] const std::vector<ConeType>& cones() const { return cones_; }
  [[nodiscard]] SparseMatrix<Scalar> F(Index variables) const {
    return matrix_.summed(std::ssize(constants_), variables);
  }
  [[nodiscard]] Vector<Scalar> g() const {
    return Vector<Scalar>::Map(constants_.data(), std::ssize(constants_));
  }

 private:
  /// Adds factor · row to row i of the cone that is being added.
  void add_to(Index i, Scalar factor, const MofRow<Scalar>& row) {
    if (factor == 0) return;
    constants_[first_ + i] += factor * row.constant;
    for (const auto& [j, value] : row.linear) matrix_.add(first_ + i, j, factor * value);
  }

  void start_cone(Index size) {
    first_ = std::ssize(constants_);
    constants_.resize(first_ + size, 0);
  }

  void add_rotated(const std::vector<MofRow<Scalar>>& rows) {
    start_cone(std::ssize(rows));
    for (const Index i : {0, 1}) {
      add_to(i, 1, rows[0]);
      add_to(i, i == 0 ? 1 : -1, rows[1]);
    }
    for (Index i = 2; i < std::ssize(rows); ++i) add_to(i, std::numbers::sqrt2_v<Scalar>, rows[i]);
  }

  void add_rows(const ConeType& cone, bool is_dual, const std::vector<MofRow<Scalar>>& rows) {
    start_cone(cone.size);
    for (Index k = 0; k < cone.size; ++k) {
      if (!is_dual) {
        add_to(k, 1, rows[k]);
        continue;
      }
      const Triple<Scalar> image =
          as_primal(cone, ConicSide::dual, unit_vector<Scalar>(3, k).data());
      for (Index i = 0; i < 3; ++i) add_to(i, image[i], rows[k]);
    }
  }

  Entries<Scalar> matrix_;
  std::vector<Scalar> constants_;
  std::vector<ConeType> cones_;
  Index first_ = 0;
};

}  // namespace recone::detail
