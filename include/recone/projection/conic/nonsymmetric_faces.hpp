// The faces of the exponential and power cones and of their duals. All but the cone itself are
// polyhedral, with one generator or two orthogonal ones.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/model/cones.hpp"

namespace recone::detail {

/// The largest t for which v − te lies on the given side's cone. It is negative outside.
template <Floating Scalar>
Scalar depth_of(const ConeType& cone, ConicSide side, const Vector<Scalar>& v) {
  const Triple<Scalar> e = centre_of<Scalar>(cone);
  const Scalar reach = 4 * v.norm();
  return bisect(-reach, reach, 60, [&](Scalar t) {
    const Triple<Scalar> moved{v[0] - (t * e[0]), v[1] - (t * e[1]), v[2] - (t * e[2])};
    return is_inside(cone, side, moved.data());
  });
}

/// What an axis means to a vector v and to the face that it exposes.
enum class AxisRole : std::uint8_t {
  positive,     ///< v is positive along it
  nonnegative,  ///< v may be
  across,       ///< neither v nor the face has a part along it
  generator,    ///< of the face
};

/// What a vector v on the boundary of one cone leaves of the opposite cone.
template <Floating Scalar>
struct SmallFace {
  /// Orthogonal. Each column is an axis with its role.
  Matrix<Scalar> frame{};
  std::array<AxisRole, 3> roles{AxisRole::positive, AxisRole::positive, AxisRole::positive};
  /// Whether v lies on the curved part of the boundary. The second axis is then its tangent.
  bool is_curved = false;
};

/// For a v of the given side that is near the curved part of the boundary. The face is the ray of
/// the normal there.
template <Floating Scalar>
SmallFace<Scalar> curved_face(const ConeType& cone, ConicSide side, Vector<Scalar> v) {
  const auto as_vector = [](const Triple<Scalar>& t) { return Vector<Scalar>{{t[0], t[1], t[2]}}; };
  add_multiple(v, -depth_of(cone, side, v), as_vector(centre_of<Scalar>(cone)));
  const auto [a, b, c] = as_primal(cone, side, v.data());
  const Triple<Scalar> gradient =
      cone.kind == ConeType::Kind::exponential
          ? Triple<Scalar>{-1, std::log(c / b) - 1, b / c}
          : Triple<Scalar>{Scalar(cone.alpha) / a, Scalar(1 - cone.alpha) / b, -1 / c};
  // The map of `as_primal` is symmetric, so it also takes normals back.
  const Vector<Scalar> ray = unit_length(as_vector(as_primal(cone, side, gradient.data())));
  v = unit_length(v);
  Vector<Scalar> tangent(3);
  for (int i = 0; i < 3; ++i) {
    tangent[i] = (v[(i + 1) % 3] * ray[(i + 2) % 3]) - (v[(i + 2) % 3] * ray[(i + 1) % 3]);
  }
  return {as_columns<Scalar>({v, tangent, ray}, 3),
          {AxisRole::positive, AxisRole::across, AxisRole::generator},
          true};
}

/// For a v that is near the boundary of the given side's cone. A solver approaches the flat part of
/// that boundary along the curved one, so a v near the flat part is taken to lie on it.
template <Floating Scalar>
SmallFace<Scalar> exposed_face(const ConeType& cone, ConicSide side, const Vector<Scalar>& v) {
  using enum AxisRole;
  const Scalar small = Scalar(convex_tolerance::flat_boundary) * v.norm();
  SmallFace<Scalar> face{Matrix<Scalar>::Identity(3, 3)};
  if (cone.kind == ConeType::Kind::power) {
    if (v[0] > small && v[1] > small) return curved_face(cone, side, v);
    face.roles = {v[0] > v[1] ? positive : generator, v[0] > v[1] ? generator : positive, across};
    return face;
  }
  // The flat part is {(−a, 0, b)} in the cone and {(0, a, b)} in its dual, for a, b ≥ 0.
  const Index own = side == ConicSide::primal ? 0 : 1, other = 1 - own;
  face.frame(0, 0) = -1;
  if (face.frame(other, other) * v[other] > small && v[2] > small)
    return curved_face(cone, side, v);
  face.roles[own] = v[2] > small ? nonnegative : positive;
  face.roles[other] = generator;
  face.roles[2] = v[2] > small ? positive : generator;
  return face;
}

/// How fast the generator of a curved face turns toward the tangent, when v turns that way.
template <Floating Scalar>
Scalar turning_ratio(const ConeType& cone, ConicSide side, const Matrix<Scalar>& frame) {
  const Scalar step = common_tolerance::accepted;
  const Matrix<Scalar> turned =
      curved_face<Scalar>(cone, side, frame.col(0) + step * frame.col(1)).frame;
  return turned.col(2).dot(frame.col(1)) / step;
}

}  // namespace recone::detail
