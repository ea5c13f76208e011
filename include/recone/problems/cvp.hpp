// Convex vector programs with conic constraints.
#pragma once

#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "recone/problems/affine.hpp"
#include "recone/problems/conic_form.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/lmi.hpp"
#include "recone/problems/quadratic_functions.hpp"

namespace recone {

/// minimize (xᵀPᵢx + dᵢᵀx)ᵢ + offset with respect to C, subject to linear rows, bounds, convex
/// quadratic constraints, LMIs, and second-order, exponential and power cones.
///
///     CVP<double> problem({first, second});                        // as for a QVP
///     problem.add_norm_bound(R * problem.x(0, n), problem.x(n));   // ‖R(x₀, …, xₙ₋₁)‖ ≤ xₙ
///     problem.add_exponential_cone(-problem.x(0), 1, problem.x(1));   // exp(−x₀) ≤ x₁
template <Floating Scalar, Order<Scalar> Ordering = OrderingCone<Scalar>>
class CVP : public detail::QuadraticFunctions<Scalar>, public detail::LmiConstraints<Scalar> {
 public:
  using Objectives = std::vector<QuadraticObjective<Scalar>>;

  CVP(Objectives objectives, Ordering order)
      : detail::QuadraticFunctions<Scalar>(std::move(objectives)),
        detail::LmiConstraints<Scalar>(this->variable_count()),
        order_(std::move(order)) {
    detail::require_size("order", "coordinates", order_.dimension(), this->objective_count());
  }

  /// C is the orthant.
  explicit CVP(const Objectives& objectives)
      : CVP(objectives,
            Ordering::orthant(detail::require_objectives("objectives", std::ssize(objectives)))) {}

  /// `count` variables, from number `first` on.
  [[nodiscard]] Affine<Scalar> x(Index first, Index count = 1) const {
    if (first < 0 || count < 0 || count > this->variable_count() - first) {
      throw InvalidArgument("x", "the problem has no such variables");
    }
    return Affine<Scalar>::variables(first, count);
  }

  /// Adds ‖u‖ ≤ t.
  void add_norm_bound(const Affine<Scalar>& u, const Affine<Scalar>& t) {
    Affine<Scalar> rows = single_rows({t});
    rows.append(u);
    add_conic_constraints(rows, {ConeType::second_order(rows.size())});
  }

  /// Adds b · exp(a/b) ≤ c, and its limit for b = 0.
  void add_exponential_cone(const Affine<Scalar>& a, const Affine<Scalar>& b,
                            const Affine<Scalar>& c) {
    add_conic_constraints(single_rows({a, b, c}), {ConeType::exponential()});
  }

  /// Adds a^α b^(1−α) ≥ |c| and a, b ≥ 0.
  void add_power_cone(const Affine<Scalar>& a, const Affine<Scalar>& b, const Affine<Scalar>& c,
                      double alpha) {
    add_conic_constraints(single_rows({a, b, c}), {ConeType::power(alpha)});
  }

  /// Consecutive pieces of `rows` lie in the `cones`.
  void add_conic_constraints(const Affine<Scalar>& rows, const std::vector<ConeType>& cones) {
    rows.validate("conic_constraints", this->variable_count());
    Index size = 0;
    for (std::size_t k = cones_.size(); const ConeType& cone : cones) {
      const std::string name = "conic_constraints.cones[" + std::to_string(k++) + "]";
      if (cone.kind != ConeType::Kind::second_order)
        detail::require_size(name, "rows", cone.size, 3);
      if (cone.size < 1 || cone.size > rows.size()) {
        throw InvalidArgument(name + ".size", "must lie between 1 and the number of rows");
      }
      if (cone.kind == ConeType::Kind::power && !(cone.alpha > 0 && cone.alpha < 1)) {
        throw InvalidArgument(name + ".alpha", "must lie strictly between 0 and 1");
      }
      size += cone.size;
    }
    detail::require_size("conic_constraints.F", "rows", rows.size(), size);
    rows_.append(rows);
    cones_.insert(cones_.end(), cones.begin(), cones.end());
  }

  [[nodiscard]] ConicConstraints<Scalar> conic_constraints() const {
    return {rows_.F(this->variable_count()), rows_.g(), cones_};
  }
  [[nodiscard]] const Ordering& order() const { return order_; }

  /// The weights with a feasible dual. This is W if the constraints have a Slater point, and a
  /// subset of W otherwise. Throws unless the problem is convex.
  [[nodiscard]] LiftedConicCone<Scalar> weight_set() const {
    const auto convex = detail::convex_model(*this, detail::Checkpoint::never());
    const auto linear =
        detail::with_epigraph(*convex->mended(), detail::columns_of(convex->order().normals()));
    return detail::dual_feasible_weights(detail::conic_image(linear, detail::Checkpoint::never()),
                                         detail::conic_order(order_));
  }

 private:
  static Affine<Scalar> single_rows(std::initializer_list<Affine<Scalar>> parts) {
    Affine<Scalar> rows;
    for (const Affine<Scalar>& part : parts) {
      detail::require_size("a scalar argument of a cone", "rows", part.size(), 1);
      rows.append(part);
    }
    return rows;
  }

  Ordering order_;
  Affine<Scalar> rows_;
  std::vector<ConeType> cones_;
};

}  // namespace recone
