// How far the mending of rounded matrices may have moved a minimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "recone/model/normalization.hpp"
#include "recone/problems/quadratic/convex_model.hpp"
#include "recone/projection/refinement.hpp"
#include "recone/solvers/quadratic/qcqp_solver.hpp"

namespace recone::detail {

/// Mending adds xᵀSx to a form. Along a direction in which the mended form is flat, the given one
/// may fall by as much, and so be lower far from the minimizer that was found. So the doubt is the
/// larger of xᵀSx at that minimizer and at the far end of the flat directions in the feasible set.
///
/// A flat direction without an end does not count. Its eigenvalue is taken as 0, as in the cone.
template <Floating Scalar>
class MendingDoubt {
 public:
  MendingDoubt(std::shared_ptr<const ConvexModel<Scalar>> model,
               const Normalization<Scalar>& normalization, ConicSolvers<Scalar> solvers)
      : model_(std::move(model)) {
    for (const Mending<Scalar>& mending : model_->mendings()) {
      reach_.push_back(reach(mending, normalization, solvers));
    }
  }

  /// For the Lagrangian wᵀf + Σ νⱼhⱼ with its minimizer x. An empty w, ν or x is zero.
  [[nodiscard]] Scalar operator()(const Vector<Scalar>& w, const Vector<Scalar>& nu,
                                  const Vector<Scalar>& x) const {
    Scalar doubt = 0;
    for (std::size_t k = 0; const Mending<Scalar>& mending : model_->mendings()) {
      doubt += mending.share(w, nu) * std::max(mending.excess(x), reach_[k++]);
    }
    return doubt;
  }

 private:
  /// Each pull carries x this many times farther along a flat direction than it already is.
  static constexpr Scalar growth = common_tolerance::close_call;
  static constexpr int most_pulls = 5;

  /// Minimizes the mended form while a generic slope pulls at x, in one direction and in the
  /// opposite one. The slope is of the size of S, so x follows it only where the form is flat.
  [[nodiscard]] Scalar reach(const Mending<Scalar>& mending, const Normalization<Scalar>& normal,
                             ConicSolvers<Scalar> solvers) const {
    const Vector<Scalar>& columns = normal.scaling().columns;
    const Index n = columns.size();
    Quadratic<Scalar> form{model_->forms()[mending.form].matrix, filled<Scalar>(n, 0)};
    add_diagonal(form.Q, mending.diagonal);
    const Scalar unit = largest_coefficient(form, columns);
    scale_in_place(form.Q, times(columns, 1 / unit), columns);
    // With these, S is the square of a Euclidean length.
    const Vector<Scalar> lengths =
        times_each<Scalar>((mending.diagonal / unit).cwiseSqrt(), columns);
    const Vector<Scalar> generic = (4 * generic_vector<Scalar>(n).array()) - 6;
    QcqpSolver<Scalar> solver(
        {{std::move(form), affine(times_each(generic, lengths))}, limits(normal)}, solvers);

    const QcqpSolution<Scalar> centre = solver.minimize(unit_vector<Scalar>(2, 0), nullptr);
    if (centre.outcome != Outcome::optimal) return 0;
    Scalar farthest = 0;
    for (const Scalar side : {-1, 1}) {
      const Vector<Scalar> u = far_end(solver, centre.point, lengths, side);
      farthest = std::max(farthest, mending.excess(normal.restore(u)));
    }
    return farthest;
  }

  /// The constraints that were not mended. One that was would end every flat direction of its own.
  [[nodiscard]] Constraints<Scalar> limits(const Normalization<Scalar>& normal) const {
    Constraints<Scalar> set = normal.model().constraints;
    for (auto m = model_->mendings().rbegin(); m != model_->mendings().rend(); ++m) {
      if (m->constraint) set.quadratic.erase(set.quadratic.begin() + *m->constraint);
    }
    return set;
  }

  /// Pulls harder until x stops following. If it never does, only the variables that have stopped
  /// count, and the others stay at the `centre`.
  static Vector<Scalar> far_end(QcqpSolver<Scalar>& solver, const KktPoint<Scalar>& centre,
                                const Vector<Scalar>& lengths, Scalar side) {
    KktPoint<Scalar> point = centre;
    Vector<Scalar> end = centre.x;
    Scalar radius = max_norm(lengths);
    for (int pull = 0; pull < most_pulls; ++pull) {
      radius = std::max(radius, times_each(point.x, lengths).norm());
      QcqpSolution<Scalar> next =
          solver.minimize(Vector<Scalar>{{1, 2 * side * growth * radius}}, &point);
      if (next.outcome != Outcome::optimal) break;
      const Vector<Scalar> step = next.point.x - point.x;
      point = std::move(next.point);
      if (times_each(step, lengths).norm() <= radius) return point.x;
      end = (growth * step.array().abs() <= point.x.array().abs()).select(point.x, centre.x);
    }
    return end;
  }

  std::shared_ptr<const ConvexModel<Scalar>> model_;
  std::vector<Scalar> reach_;  // for each mending, xᵀSx at the far end
};

}  // namespace recone::detail
