// A set of quadratic constraints without a Slater point, described so that it has one.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/model/certificate.hpp"
#include "recone/solvers/quadratic/kkt_point.hpp"
#include "recone/solvers/quadratic/quadratic_form.hpp"

namespace recone::detail {

/// A *face step* has multipliers ν whose Lagrangian, without an objective, is nowhere negative.
/// Each hⱼ with νⱼ > 0 is then 0 on the whole set. Being convex, it has a constant Qⱼx there, so
/// its tangent can replace it.
///
/// The rows of `set()` are the original ones, then n for (Σ νⱼQⱼ)x after any step, and then the
/// tangents.
template <Floating Scalar>
class QuadraticFace {
 public:
  explicit QuadraticFace(Constraints<Scalar> set)
      : given_(std::move(set)), nu_(filled<Scalar>(std::ssize(given_.quadratic), 0)) {}

  [[nodiscard]] const Constraints<Scalar>& set() const { return steps_.empty() ? given_ : set_; }
  /// The record that a certificate reads.
  [[nodiscard]] const std::vector<Multipliers<Scalar>>& steps() const { return steps_; }
  [[nodiscard]] bool is_binding(Index j) const { return nu_[j] > 0; }

  /// `step.point` is where its Lagrangian is 0.
  void take_step(Multipliers<Scalar> step) {
    const Scalar floor = convex_tolerance::least_exposure * max_norm(step.quadratic);
    for (Index j = 0; j < nu_.size(); ++j) {
      if (step.quadratic[j] > floor) nu_[j] += step.quadratic[j];
    }
    std::vector<QuadraticForm<Scalar>> forms;
    for (const Quadratic<Scalar>& h : given_.quadratic) forms.push_back(form_of(h.Q));
    const SparseMatrix<Scalar> M = combine(forms, nu_).matrix;
    LinearConstraints<Scalar> linear = given_.linear;
    linear.add_equalities(M, product(M, step.point));
    describe(std::move(linear), step.point);
    steps_.push_back(std::move(step));
  }

  /// Converts the multipliers of `set()`, which may have been given more variables.
  [[nodiscard]] Multipliers<Scalar> multipliers(const KktPoint<Scalar>& kkt) const {
    const Index n = given_.variable_count();
    Index next = kkt.x.size();
    const auto take = [&](Index count) -> Vector<Scalar> {
      return kkt.y.segment(std::exchange(next, next + count), count);
    };
    Multipliers<Scalar> m{.rows = take(given_.linear.row_count()),
                          .quadratic = Vector<Scalar>(nu_.size()),
                          .point = first_entries(kkt.x, n)};
    if (!steps_.empty()) m.face = take(n);
    for (const bool binding : {true, false}) {
      for (Index j = 0; j < nu_.size(); ++j) {
        if (is_binding(j) == binding) m.quadratic[j] = kkt.y[next++];
      }
    }
    return m;
  }

 private:
  void describe(LinearConstraints<Scalar> linear, const Vector<Scalar>& x) {
    Constraints<Scalar> tangents{std::move(linear)};
    set_.quadratic.clear();
    for (Index j = 0; const Quadratic<Scalar>& h : given_.quadratic) {
      if (is_binding(j++)) {
        tangents.quadratic.push_back(tangent(h, x));
      } else {
        set_.quadratic.push_back(h);
      }
    }
    set_.linear = tangents.polyhedron();
  }

  /// The tangent of h at x, without the slopes that are only due to the error of x.
  static Quadratic<Scalar> tangent(const Quadratic<Scalar>& h, const Vector<Scalar>& x) {
    Vector<Scalar> slope = h.gradient(x);
    const Scalar noise = common_tolerance::degenerate * (1 + max_norm(absolute_product(h.Q, x)));
    for (Scalar& entry : slope) entry = std::abs(entry) > noise ? entry : 0;
    return affine(slope, -dot(slope, x));
  }

  Constraints<Scalar> given_, set_;
  Vector<Scalar> nu_;  // summed over the steps
  std::vector<Multipliers<Scalar>> steps_;
};

}  // namespace recone::detail
