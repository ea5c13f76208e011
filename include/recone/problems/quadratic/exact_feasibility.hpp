// Feasibility of convex quadratic constraints in exact arithmetic.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "recone/model/scaling.hpp"
#include "recone/problems/quadratic/interior_search.hpp"
#include "recone/problems/quadratic/linear_feasibility.hpp"
#include "recone/solvers/lp/rounded.hpp"

namespace recone::detail {

/// The first convergent of the continued fraction of `value` that is within `tolerance` of it.
template <Exact Scalar>
Scalar simple_fraction(const Scalar& value, const Scalar& tolerance) {
  Scalar numerator = 1, denominator = 0, previous_numerator = 0, previous_denominator = 1;
  for (Scalar rest = value;; rest = 1 / rest) {
    const Scalar whole = std::rint(to_double(rest));
    previous_numerator = std::exchange(numerator, (whole * numerator) + previous_numerator);
    previous_denominator = std::exchange(denominator, (whole * denominator) + previous_denominator);
    if (magnitude<Scalar>((numerator / denominator) - value) <= tolerance)
      return numerator / denominator;
    rest -= whole;
  }
}

/// Floating point proposes a point. The set is feasible if a rational point near it satisfies every
/// constraint, and infeasible if the tangent planes around it leave no point. Otherwise nothing is
/// claimed: a set without a Slater point may consist of one irrational point.
template <Exact Scalar>
class ExactFeasibility {
 public:
  ExactFeasibility(const Constraints<Scalar>& set, ConicSolvers<double> solvers)
      : set_{set.polyhedron(), set.quadratic}, solvers_(solvers), monitor_(&solvers.monitor()) {}

  Verdict decide() {
    std::erase_if(set_.quadratic,
                  [&](const Quadratic<Scalar>& h) { return h.is_linear() || replace_if_flat(h); });
    const FeasiblePoint<Scalar> start = any_point(set_.linear, *monitor_);
    if (start.verdict.status != Status::solved || satisfies_all(set_, start.x))
      return start.verdict;

    const Model<double> approximate = rounded(Model<Scalar>{.constraints = set_});
    const Scaling<double> scaling = find_scaling(approximate);
    const Vector<double>& units = scaling.columns;
    const InteriorSearch<double> search(scaled(approximate, scaling).constraints, solvers_);
    units_ = exactly<Scalar>(units);
    guess_ = exactly<Scalar>(times_each(search.point(), units));
    if (search.verdict().status == Status::solved && has_point_near_guess(search)) return {};
    if (tangents_exclude_all()) return {Status::infeasible};
    if (monitor_->interrupted() || search.verdict().status == Status::limit) return {Status::limit};
    return {Status::inaccurate,
            "neither a rational point of the quadratic constraints nor a proof that they are "
            "infeasible was found"};
  }

 private:
  /// Tangents are taken this far from the guess. The step exceeds the error of the guess, while its
  /// square, which is the error of a tangent, is below any violation that floating point can show.
  static constexpr double tangent_step = 0x1p-20;

  static bool satisfies_all(const Constraints<Scalar>& set, const Vector<Scalar>& x) {
    return std::ranges::all_of(set.quadratic, [&](const auto& h) { return h(x) <= 0; });
  }

  /// Adds Qx = `level`, where h is linear, and h ≤ 0. Returns false, and adds nothing, if no x has
  /// that level or `admissible` rejects it.
  template <std::predicate<const Vector<Scalar>&> Admissible>
  bool pin(LinearConstraints<Scalar>& linear, const Quadratic<Scalar>& h,
           const Vector<Scalar>& level, Admissible admissible) {
    LinearConstraints<Scalar> flat(level.size());
    flat.add_equalities(h.Q, level);
    const auto [verdict, x] = any_point(flat, *monitor_);
    if (verdict.status != Status::solved || !admissible(x)) return false;
    linear.add_equalities(h.Q, level);
    linear.add_inequalities(sparse_rows<Scalar>({h.c}, x.size()),
                            filled<Scalar>(1, -h.r - dot(x, level)));
    return true;
  }

  /// If h is nowhere negative, h ≤ 0 can hold only where ∇h = 0.
  bool replace_if_flat(const Quadratic<Scalar>& h) {
    return pin(set_.linear, h, times(h.c, Scalar(-1) / 2),
               [&](const auto& x) { return h(x) >= 0; });
  }

  /// Binding constraints are pinned where simple fractions suggest. The others have room to spare.
  bool has_point_near_guess(const InteriorSearch<double>& search) {
    LinearConstraints<Scalar> linear = set_.linear;
    for (Index k = 0; const Quadratic<Scalar>& h : set_.quadratic) {
      if (!search.face().is_binding(k++)) continue;
      Vector<Scalar> level = product(h.Q, guess_);
      for (Index j = 0; j < level.size(); ++j) {
        level[j] = simple_fraction<Scalar>(
            level[j], h.Q.coeff(j, j) * units_[j] * common_tolerance::degenerate);
      }
      if (!pin(linear, h, level, [](const auto&) { return true; })) return false;
    }
    const auto [verdict, x] = nearest_to_guess(linear);
    return verdict.status == Status::solved && satisfies_all(set_, first_entries(x, guess_.size()));
  }

  /// minimize t subject to |xⱼ − guessⱼ| ≤ t·unitⱼ
  FeasiblePoint<Scalar> nearest_to_guess(const LinearConstraints<Scalar>& linear) {
    const Index n = guess_.size();
    SparseBuilder<Scalar> matrix(linear.row_count() + (2 * n), n + 1);
    matrix.add_block(0, 0, linear.matrix());
    auto rows = linear.rows();
    auto bounds = linear.bounds();
    bounds.push_back({.lower = Scalar(0)});
    for (Index j = 0; j < n; ++j) {
      for (const int sign : {1, -1}) {
        matrix.add(std::ssize(rows), j, sign);
        matrix.add(std::ssize(rows), n, -units_[j]);
        rows.push_back({.upper = sign * guess_[j]});
      }
    }
    return best_point<Scalar>({matrix.build(), rows, bounds},
                              sparse_rows<Scalar>({unit_vector<Scalar>(n + 1, n)}, n + 1),
                              *monitor_);
  }

  /// h(y) + ∇h(y)ᵀ(x − y) ≤ 0 holds on the set for each y. Points y on all sides of the guess have
  /// gradients on all sides of the one at the true point of least violation.
  bool tangents_exclude_all() {
    VectorList<Scalar> normals;
    std::vector<Scalar> sides;
    for (const Quadratic<Scalar>& h : set_.quadratic) {
      for (Index j = 0; j < guess_.size(); ++j) {
        if (h.Q.coeff(j, j) == 0) continue;
        for (const int sign : {1, -1}) {
          Vector<Scalar> y = guess_;
          y[j] += units_[j] * (sign * tangent_step);
          normals.push_back(h.gradient(y));
          sides.push_back(dot(normals.back(), y) - h(y));
        }
      }
    }
    LinearConstraints<Scalar> outer = set_.linear;
    outer.add_inequalities(sparse_rows(normals, guess_.size()),
                           Vector<Scalar>::Map(sides.data(), std::ssize(sides)));
    return any_point(outer, *monitor_).verdict.status == Status::infeasible;
  }

  Constraints<Scalar> set_;
  ConicSolvers<double> solvers_;
  Monitor* monitor_;
  Vector<Scalar> guess_, units_;
};

}  // namespace recone::detail
