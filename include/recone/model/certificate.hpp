// The evidence that a result carries on request. docs/certificates.md says what each part proves.
#pragma once

#include <optional>
#include <vector>

#include "recone/core/scalar.hpp"

namespace recone {

/// The coefficients of a Lagrangian, in which f is the objective to minimize, without its offset:
///
///     weightᵀf(x) + rowsᵀAx + Σ quadratic[j] · hⱼ(x) + Σ tr(lmis[k] · Fₖ(x)) − conicᵀ(Fx + g)
///
/// A row's multiplier is positive at its upper end and negative at its lower end. Those of the
/// bounds are left out: they are what remains of the gradient. An empty member is zero.
template <Floating Real>
struct Multipliers {
  /// The weight of the Lagrangian. Empty if it is the weight that the multipliers are evidence for.
  Vector<Real> weight{};
  Vector<Real> rows{}, quadratic{};
  std::vector<Matrix<Real>> lmis{};
  /// Where a Lagrangian with quadratic terms is least.
  Vector<Real> point{};
  /// The quadratic terms are those of the certificate's `centre`. That shows a weight to be a limit
  /// of weights in W.
  bool is_limit = false;
  /// A direction u of x. Each earlier face step adds the term uᵀ(Σ quadratic[j] · Qⱼ)(x − point)
  /// with its own members, which it has shown to be zero for every feasible x.
  Vector<Real> face{};
  /// One for each row of the conic constraints. Each cone's part lies in its dual cone.
  Vector<Real> conic{};
};

template <Floating Real>
struct Certificate {
  /// Facial reduction: each step shows that some constraints, or parts of LMIs, are never slack.
  std::vector<Multipliers<Real>> face_steps{};
  /// A Farkas certificate. With it, the members below are empty.
  std::optional<Multipliers<Real>> infeasibility{};
  /// A feasible x.
  Vector<Real> point{};
  /// One for each ray of the inner cone of weights.
  std::vector<Multipliers<Real>> weights{};
  std::optional<Multipliers<Real>> centre{};
  /// Directions of x, each of which shows that some multipliers are zero for all of W.
  std::vector<Vector<Real>> weight_steps{};
  /// A direction of x for each ray of the inner recession cone, and then two for each line.
  std::vector<Vector<Real>> directions{};
  /// One for each facet of the upper image.
  std::vector<Multipliers<Real>> facets{};
};

namespace detail {

/// The evidence for the same claim, with its weight multiplied by `factor`.
template <Floating Real>
Multipliers<Real> multiplied(Multipliers<Real> m, Real factor) {
  for (Vector<Real>* part : {&m.weight, &m.rows, &m.quadratic, &m.face, &m.conic}) *part *= factor;
  for (Matrix<Real>& Z : m.lmis) Z *= factor;
  if (m.is_limit) m.point *= factor;
  return m;
}

}  // namespace detail
}  // namespace recone
