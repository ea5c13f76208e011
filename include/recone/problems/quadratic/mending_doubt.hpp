// How far the mending of rounded matrices may have moved a minimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "recone/model/normalization.hpp"
#include "recone/problems/quadratic/convex_model.hpp"

namespace recone::detail {

/// Mending adds xᵀSx to a form. Along a direction in which the mended form is flat, the given one
/// may fall by as much, and so be lower far from the minimizer that was found. So the doubt is the
/// larger of xᵀSx at that minimizer and at the far end of the flat directions in the feasible set.
///
/// A flat direction without an end does not count. Its eigenvalue is taken as 0, as in the cone.
template <Floating Scalar>
class MendingDoubt {
 public:
  /// Gives a minimizer of one model's weighted sum, or else an empty vector. A copy goes on from
  /// the same start.
  using Minimizer = std::function<Vector<Scalar>(const Vector<Scalar>&)>;
  using Solvers = std::function<Minimizer(Model<Scalar>)>;

  MendingDoubt(std::shared_ptr<const ConvexModel<Scalar>> model,
               const Normalization<Scalar>& normalization, const Solvers& solvers)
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
                             const Solvers& solvers) const {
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
    const Minimizer minimizer =
        solvers({{std::move(form), affine(times_each(generic, lengths))}, limits(normal)});

    const Vector<Scalar> centre = minimizer(unit_vector<Scalar>(2, 0));
    if (centre.size() == 0) return 0;
    Scalar farthest = 0;
    for (const Scalar side : {-1, 1}) {
      const Vector<Scalar> u = far_end(minimizer, centre, lengths, side);
      farthest = std::max(farthest, mending.excess(normal.restore(u)));
    }
    return farthest;
  }

  /// The constraints that were not mended. A mended one would bound its own flat directions.
  [[nodiscard]] Constraints<Scalar> limits(const Normalization<Scalar>& normal) const {
    Constraints<Scalar> set = normal.model().constraints;
    for (auto m = model_->mendings().rbegin(); m != model_->mendings().rend(); ++m) {
      if (m->constraint) set.quadratic.erase(set.quadratic.begin() + *m->constraint);
    }
    return set;
  }

  /// Pulls harder until x stops following. If it never does, only the variables that have stopped
  /// count, and the others stay at the `centre`.
  // NOLINTNEXTLINE(performance-unnecessary-value-param): each side starts from the centre
  static Vector<Scalar> far_end(Minimizer minimizer, const Vector<Scalar>& centre,
                                const Vector<Scalar>& lengths, Scalar side) {
    Vector<Scalar> x = centre, end = centre;
    Scalar radius = max_norm(lengths);
    for (int pull = 0; pull < most_pulls; ++pull) {
      radius = std::max(radius, times_each(x, lengths).norm());
      Vector<Scalar> next = minimizer(Vector<Scalar>{{1, 2 * side * growth * radius}});
      if (next.size() == 0) break;
      const Vector<Scalar> step = next - x;
      x = std::move(next);
      if (times_each(step, lengths).norm() <= radius) return x;
      end = (growth * step.array().abs() <= x.array().abs()).select(x, centre);
    }
    return end;
  }

  std::shared_ptr<const ConvexModel<Scalar>> model_;
  std::vector<Scalar> reach_;  // for each mending, xᵀSx at the far end
};

}  // namespace recone::detail
