// Bounded sections of a polyhedral cone, over which linear programs find its extreme rays.
#pragma once

#include <utility>
#include <vector>

#include "recone/projection/lifted_cone.hpp"
#include "recone/projection/refinement.hpp"
#include "recone/solvers/lp/lp_oracle.hpp"

namespace recone::detail {

/// A lifted cone in coordinates w′ = w ∘ `dual_units`, in which its data is equilibrated.
template <Number Scalar>
struct BalancedCone {
  explicit BalancedCone(const LiftedCone<Scalar>& given)
      : scales(find_scales(dual_as_image(given), {})),
        cone{scaled(given.E, scales.columns, reciprocals(scales.units)),
             scaled(given.F, scales.columns, scales.rows), given.rows, given.lifted} {}

  [[nodiscard]] const Vector<Scalar>& dual_units() const { return scales.units; }

  LpScales<Scalar> scales;
  LiftedCone<Scalar> cone;
};

/// The part of `image` where each of `normals`ᵀy lies in `range`.
template <Number Scalar>
LinearImage<Scalar> sliced(const LinearImage<Scalar>& image, const VectorList<Scalar>& normals,
                           const Interval<Scalar>& range) {
  const LinearConstraints<Scalar>& set = image.constraints;
  std::vector<Interval<Scalar>> rows = set.rows();
  SparseBuilder<Scalar> matrix(set.row_count() + std::ssize(normals), set.variable_count());
  matrix.add_block(0, 0, set.matrix());
  const auto noise = unless_exact<Scalar>(common_tolerance::rounding);
  for (const Vector<Scalar>& normal : normals) {
    for (Index j = 0; j < set.variable_count(); ++j) {
      Scalar sum = 0;
      Scalar size = 0;
      for (typename SparseMatrix<Scalar>::InnerIterator entry(image.map, j); entry; ++entry) {
        sum += normal[entry.row()] * entry.value();
        size += magnitude(entry.value());
      }
      if (magnitude(sum) > noise * size) matrix.add(std::ssize(rows), j, sum);
    }
    rows.push_back(range);
  }
  return {image.map, {matrix.build(), std::move(rows), set.bounds()}};
}

/// {y ∈ cone : −1 ≤ yᵢ ≤ 1}, for a cone of which nothing is known.
template <Number Scalar>
LinearImage<Scalar> box_section(const LinearImage<Scalar>& cone) {
  VectorList<Scalar> axes;
  for (Index i = 0; i < cone.map.rows(); ++i)
    axes.push_back(unit_vector<Scalar>(cone.map.rows(), i));
  return sliced<Scalar>(cone, axes, {Scalar(-1), Scalar(1)});
}

/// {y ∈ cone : cᵀy ≤ 1}, or with `Section::lambda` its base cᵀy = 1. For c in the relative interior
/// of the dual cone it is bounded but for lines, and its vertices other than 0 are the extreme
/// rays.
template <Number Scalar>
LinearImage<Scalar> section_along(const LinearImage<Scalar>& cone, const Vector<Scalar>& c,
                                  Section section = Section::wc) {
  Interval<Scalar> range{std::nullopt, Scalar(1)};
  if (section == Section::lambda) range.lower = 1;
  return sliced<Scalar>(cone, {normalized(c)}, range);
}

/// Tests whether aᵀy ≥ 0 holds on a cone, by minimizing over an equilibrated section of it. Ties
/// are broken, so that a violating point is a vertex of the section.
template <Number Value, LpChoice<Value> Solver>
class SectionTester {
 public:
  using Scalar = Value;
  using Finding = Vector<Scalar>;

  SectionTester(const LinearImage<Scalar>& section, Subspace<Scalar> lines, Monitor& monitor)
      : lp_(section, monitor, AlreadyScaled{}),
        lines_(std::move(lines)),
        tie_breaker_(lines_.residual(generic_vector<Scalar>(section.map.rows()))) {}

  TestResult<Finding> test(const Vector<Scalar>& a, const Start& start) {
    lp_.restart(start);
    Outcome outcome = lp_.minimize(a);
    if (outcome == Outcome::infeasible) return {Outcome::optimal, {0}};  // {0} has no base
    if (outcome != Outcome::optimal) return {outcome};
    if (!violates(lines_.residual(lp_.value()), a)) return {outcome, {0}};
    if (tie_breaker_.size() > 0) outcome = lp_.break_tie(tie_breaker_);
    Vector<Scalar> y = lines_.residual(lp_.value());
    if (outcome != Outcome::optimal) return {outcome};
    if (!violates(y, a)) return {outcome, {0}};
    const double shortfall = -to_double(dot(a, y));
    return {outcome, {shortfall, lp_.start()}, std::move(y)};
  }

  [[nodiscard]] Vector<Scalar> constraint_of(const Finding& y) const { return y; }

  /// A distance needs an inner approximation, which an exact run does not keep.
  [[nodiscard]] double error(const Vector<Scalar>& /*a*/, double /*shortfall*/) const {
    return std::numeric_limits<double>::infinity();
  }

  [[nodiscard]] double goal(const Vector<Scalar>& /*a*/) const { return 0; }

  void watch(const std::atomic<bool>* needless) { lp_.watch(needless); }

  /// From now on any violating point will do.
  void keep_ties() { tie_breaker_.resize(0); }

  [[nodiscard]] LpOracle<Scalar, Solver>& lp() { return lp_; }

 private:
  static bool violates(const Vector<Scalar>& y, const Vector<Scalar>& a) {
    const Scalar size = std::max(max_norm(y), Scalar(1));
    return dot(a, y) < -size * unless_exact<Scalar>(geometry_tolerance::incidence);
  }

  LpOracle<Scalar, Solver> lp_;
  Subspace<Scalar> lines_;
  Vector<Scalar> tie_breaker_;
};

}  // namespace recone::detail
