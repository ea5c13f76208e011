// Takes a conic program into equilibrated units, and its answer back.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "recone/core/scalar.hpp"
#include "recone/core/start.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/conic/equilibration.hpp"
#include "recone/solvers/conic/path_following.hpp"

namespace recone::detail::conic {

template <Floating Scalar>
class ScaledSolver {
 public:
  ScaledSolver(const ConicProgram<Scalar>& program, Scales<Scalar> scales, bool sparse,
               Checkpoint checkpoint)
      : scales_(std::move(scales)), path_(scaled_program(program, scales_), sparse, checkpoint) {}

  [[nodiscard]] const Scales<Scalar>& scales() const { return scales_; }
  /// The largest of the relative residuals and gap that the last solve left.
  [[nodiscard]] Scalar error() const { return path_.history().best_quality().error; }

  /// An iterate of the last solve to start a similar one from, or null.
  [[nodiscard]] Start warm_start_iterate() const {
    const Iterate<Scalar>& point = path_.history().warm_start_iterate();
    return point.tau > 0 ? std::make_shared<const Iterate<Scalar>>(point) : nullptr;
  }

  ConicSolution<Scalar> solve(const ConicExtras<Scalar>& extras, const Vector<Scalar>& c,
                              const Vector<Scalar>& h, const Vector<Scalar>& b,
                              const ConicSettings& settings, const Start& start = nullptr) {
    const auto cone_scales = scales_.rows.head(h.size());
    const auto equality_scales = scales_.rows.tail(b.size());
    Embedding<Scalar>& data = path_.data();
    data.c = c.cwiseProduct(scales_.columns);
    data.h = h.cwiseProduct(cone_scales);
    data.b = b.cwiseProduct(equality_scales);
    data.P = scaled(extras.P, scales_.columns, scales_.columns);
    const Scalar primal_size = std::max(max_norm(data.h), max_norm(data.b));
    const Scalar curvature = data.P.nonZeros() > 0 ? data.P.coeffs().abs().maxCoeff() : 0;
    const Scalar primal_unit = unit(primal_size, curvature > 0 ? 1 : max_norm(data.c));
    const Scalar dual_unit = unit(std::max(max_norm(data.c), curvature * primal_unit), primal_size);
    if (curvature > 0) data.P.coeffs() *= primal_unit / dual_unit;
    data.c /= dual_unit;
    data.h /= primal_unit;
    data.b /= primal_unit;

    const Goal<Scalar> goal{Scalar(extras.gap) / (primal_unit * dual_unit),
                            Scalar(extras.relative_gap), Scalar(settings.tolerance)};
    ConicSolution<Scalar> solution{
        .outcome = path_.run(settings, goal, static_cast<const Iterate<Scalar>*>(start.get()))};
    const Iterate<Scalar>& point = path_.history().best();
    solution.x = primal_unit * point.x.cwiseProduct(scales_.columns);
    solution.s = primal_unit * point.s.cwiseQuotient(cone_scales);
    solution.z = dual_unit * point.z.cwiseProduct(cone_scales);
    solution.y = dual_unit * point.y.cwiseProduct(equality_scales);
    solution.primal_value = dot(c, solution.x);
    solution.dual_value = -dot(h, solution.z) - dot(b, solution.y);
    solution.iterations = path_.history().iterations();
    normalize(solution);
    return solution;
  }

 private:
  /// The unit of data of this size. For zero data it is chosen so that objective values keep their
  /// unit.
  static Scalar unit(Scalar size, Scalar other) {
    if (size > 0) return size;
    return other > 0 ? 1 / other : 1;
  }

  /// Divides by τ, or scales a certificate to the value −1 and clears the other side.
  void normalize(ConicSolution<Scalar>& solution) const {
    const Assessment<Scalar>& quality = path_.history().best_quality();
    Scalar primal = 0, dual = 0;
    if (solution.outcome == Outcome::infeasible) {
      dual = 1 / solution.dual_value;
      solution.dual_residual = quality.infeasibility;
    } else if (solution.outcome == Outcome::unbounded) {
      primal = -1 / solution.primal_value;
      solution.primal_residual = quality.unboundedness;
    } else {
      primal = dual = 1 / path_.history().best().tau;
      solution.primal_residual = quality.primal;
      solution.dual_residual = quality.dual;
    }
    solution.x *= primal;
    solution.s *= primal;
    solution.primal_value *= primal;
    solution.z *= dual;
    solution.y *= dual;
    solution.dual_value *= dual;
  }

  Scales<Scalar> scales_;
  PathFollowing<Scalar> path_;
};

}  // namespace recone::detail::conic
