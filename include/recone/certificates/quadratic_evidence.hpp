// Evidence for a QVP, read from the reductions and the weighted sums that solve it.
#pragma once

#include <optional>
#include <utility>

#include "recone/certificates/claims.hpp"
#include "recone/certificates/reduced_program.hpp"
#include "recone/problems/quadratic/reduction.hpp"
#include "recone/problems/quadratic/weighted_sums.hpp"

namespace recone::detail::evidence {

template <Floating Real>
class QuadraticEvidence {
 public:
  static constexpr bool curved = true;

  QuadraticEvidence(const Program<Real>& program, const Claims<Real>& claims,
                    ConicSolvers<Real> solvers)
      : program_(&program),
        claims_(&claims),
        monitor_(&solvers.monitor()),
        reduction_(program.convex, *monitor_),
        sums_(program.convex, solvers) {}

  void start(Certificate<Real>& certificate) {
    if (claims_->is_infeasible) {
      LinearEvidence<Real>(*program_, *monitor_).start(certificate);
      if (certificate.infeasibility) return;
      certificate.infeasibility = from_sums(sums_.search().proof());
    } else {
      VectorList<Real> generators;
      for (const Vector<Real>& w : claims_->weights) generators.push_back(as_given(w));
      sums_.solve_first(generators);
      certificate.point = sums_.first_point();
      add_multiple(certificate.point, -1, program_->origin);
      certificate.point = times_each(certificate.point, reciprocals(program_->scales.columns));
    }
    for (const Multipliers<Real>& step : sums_.search().face().steps()) {
      certificate.face_steps.push_back(from_sums(step));
    }
  }

  /// The bounds alone may show that w ∈ W, or else the multipliers of its weighted sum. Those of a
  /// distant minimizer are too large to count, but a linear program over the directions has small
  /// ones. A weight that is only in cl W is a limit.
  Multipliers<Real> weight(const Vector<Real>& w, Certificate<Real>& certificate) {
    const auto residual = [&](const Multipliers<Real>& m) {
      return weight_residual(*program_, w, m).inside;
    };
    if (residual({}) <= common_tolerance::degenerate) return {};
    const Vector<Real> cleaned = denoised(as_given(w), program_->scales.units);
    if (reduction_.is_bounded(cleaned).bounded) {
      Start start = sums_.start_for(as_given(w));
      Multipliers<Real> of_sum = multipliers(cleaned, start);
      if (residual(of_sum) <= verify_tolerance::shift) return of_sum;
      Program<Real> single = *program_;
      single.weights = {w};
      Multipliers<Real> own =
          ReducedProgram<Real>(single, reduction_.steps(), nullptr, *monitor_).centre();
      own.weight.resize(0);
      return residual(own) < residual(of_sum) ? own : of_sum;
    }
    if (!certificate.centre) certificate.centre = reduced().centre();
    return reduced().limit(w, *certificate.centre);
  }

  /// Facets come in order, so each starts from its neighbour.
  Multipliers<Real> facet(const BoundClaim<Real>& claim) {
    return multipliers(denoised(as_given(claim.normal), program_->scales.units), last_);
  }

  Vector<Real> direction(const Vector<Real>& y, Certificate<Real>& certificate) {
    certificate.weight_steps = reduced().steps();
    return DirectionSearch<Real>(reduced().program(), reduced().cone())(y, *monitor_);
  }

 private:
  [[nodiscard]] Vector<Real> as_given(const Vector<Real>& w) const {
    return times_each(w, reciprocals(program_->scales.units));
  }

  /// From the units in which the sums are solved to those of the program.
  [[nodiscard]] Multipliers<Real> from_sums(const Multipliers<Real>& m) const {
    return converted(moved<Real>(sums_.normalization().restore(m), -program_->origin),
                     inverse(program_->scales));
  }

  Multipliers<Real> multipliers(const Vector<Real>& w, Start& start) {
    if (sums_.minimize(w, start).outcome != Outcome::optimal) return {};
    return from_sums(sums_.multipliers(w, start));
  }

  const ReducedProgram<Real>& reduced() {
    if (!reduced_) {
      const auto record = reduction_.linearize();
      reduced_.emplace(*program_, reduction_.steps(), record.kernel, *monitor_);
    }
    return *reduced_;
  }

  const Program<Real>* program_;
  const Claims<Real>* claims_;
  Monitor* monitor_;
  Reduction<Real> reduction_;
  QuadraticSums<Real> sums_;
  Start last_;
  std::optional<ReducedProgram<Real>> reduced_;
};

}  // namespace recone::detail::evidence
