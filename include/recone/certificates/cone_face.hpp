// One second-order, exponential or power cone as the checker sees it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "recone/projection/conic/blocks.hpp"

namespace recone::detail::evidence {

/// A reduction step leaves a polyhedral face. From then on, slacks and multipliers only have to be
/// nonnegative on its generators.
template <Floating Real>
struct ConeFace {
  ConeType cone{};
  /// Its first row among the conic constraints.
  Index first = 0;
  /// Orthonormal. Unset while the cone is whole.
  std::optional<VectorList<Real>> generators{};
  /// The slack of each feasible x is orthogonal to these.
  VectorList<Real> vanishing{};

  [[nodiscard]] Vector<Real> part_of(const Vector<Real>& all) const {
    return all.segment(first, cone.size);
  }

  /// Of a slack on the primal side, and of a multiplier on the dual side.
  [[nodiscard]] Real violation(ConicSide side, Vector<Real> v) const {
    if (!generators) {
      if (!is_second_order()) std::ranges::copy(as_primal(cone, side, v.data()), v.data());
      return cone_violation(cone, v.data(), filled<Real>(cone.size, 1).data());
    }
    Real worst = 0;
    for (const Vector<Real>& g : *generators) worst = std::max(worst, -dot(g, v));
    if (side == ConicSide::dual) return worst;
    for (const Vector<Real>& u : vanishing) worst = std::max(worst, std::abs(dot(u, v)));
    return worst;
  }

  /// How far v lies inside the whole cone of its side.
  [[nodiscard]] Real depth(ConicSide side, const Vector<Real>& v) const {
    return is_second_order() ? v[0] - v.tail(v.size() - 1).norm() : depth_of(cone, side, v);
  }

  /// Takes out of the face all that v, of the given side, is clearly positive on. Returns the
  /// directions that the face has lost.
  VectorList<Real> expose(ConicSide side, const Vector<Real>& v, Checkpoint checkpoint) {
    VectorList<Real> lost;
    if (generators) {
      std::erase_if(*generators, [&](const Vector<Real>& g) {
        if (dot(g, v) > clear) lost.push_back(g);
        return dot(g, v) > clear;
      });
    } else if (depth(side, v) > clear) {
      generators.emplace();
      lost = columns_of<Real>(Matrix<Real>::Identity(cone.size, cone.size));
    } else if (max_norm(v) > clear && is_zero(depth(side, v))) {
      lost = is_second_order() ? expose_ray(v, checkpoint) : expose_small(side, v);
    }
    return lost;
  }

 private:
  static constexpr double clear = verify_tolerance::clearly_positive;

  [[nodiscard]] bool is_second_order() const { return cone.kind == ConeType::Kind::second_order; }

  static bool is_zero(Real error) {
    return std::abs(error) * verify_tolerance::step_weight <= common_tolerance::accepted;
  }

  VectorList<Real> expose_ray(const Vector<Real>& v, Checkpoint checkpoint) {
    VectorList<Real> axes = columns_of(second_order_spectrum(v, checkpoint).frame);
    generators = VectorList<Real>{axes[1]};
    axes.erase(axes.begin() + 1);
    return axes;
  }

  VectorList<Real> expose_small(ConicSide side, const Vector<Real>& v) {
    using enum AxisRole;
    const SmallFace<Real> face = exposed_face(cone, side, v);
    VectorList<Real> kept, lost;
    for (Index i = 0; i < 3; ++i) {
      const Real entry = face.frame.col(i).dot(v);
      const auto role = face.roles[i];
      if (role == positive ? entry <= clear : role != nonnegative && !is_zero(entry)) return {};
      (role == generator ? kept : lost).push_back(face.frame.col(i));
    }
    generators = kept;
    return lost;
  }
};

}  // namespace recone::detail::evidence
