// Support directions in the plane, placed by curvature.
#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <map>
#include <numbers>

#include "recone/projection/sandwich.hpp"

namespace recone::detail {

/// Bisection cuts an arc into a power of two of pieces, up to twice as many as it needs. An arc of
/// radius R whose normal turns by φ leaves a gap of about Rφ²/4, which tells the number m that it
/// does need. It is then cut after ⌊m/2⌋ of them, and each part is estimated again.
template <Floating Scalar>
class ArcPlanner {
 public:
  ArcPlanner(Gauge<Scalar> gauge, Scalar target) : gauge_(gauge), target_(target) {}

  void record(const Vector<Scalar>& normal, const Vector<Scalar>& point) {
    const Scalar angle = std::atan2(normal[1], normal[0]);
    const Contact contact{point, normal.dot(point)};
    for (const int turns : {-1, 0, 1}) contacts_[angle + (turns * full_turn)] = contact;
    clearance_ = std::min(clearance_, contact.offset);
  }

  /// The direction to try in place of `residual`, the normal of a chord.
  [[nodiscard]] Vector<Scalar> adjusted(const Vector<Scalar>& residual) const {
    const Scalar angle = std::atan2(residual[1], residual[0]);
    const auto after = contacts_.upper_bound(angle);
    if (after == contacts_.begin() || after == contacts_.end()) return residual;
    const auto before = std::prev(after);
    const Scalar turn = after->first - before->first;
    if (std::abs(((angle - before->first) / turn) - Scalar(0.5)) > most_skew) return residual;
    const Scalar count = pieces(before->second, after->second, turn);
    if (count < 3) return residual;
    const Scalar moved = angle + (turn * ((std::floor(count / 2) / count) - Scalar(0.5)));
    Vector<Scalar> direction(2);
    direction << std::cos(moved), std::sin(moved);
    return direction;
  }

 private:
  struct Contact {
    Vector<Scalar> point;
    Scalar offset;
  };

  static constexpr Scalar full_turn = 2 * std::numbers::pi_v<Scalar>;
  /// A chord whose normal is this far off the middle is more likely an edge than an arc.
  static constexpr Scalar most_skew = 0.1;
  /// Each later estimate may be higher by this share without asking for another piece.
  static constexpr Scalar reserve = 0.002;

  [[nodiscard]] Scalar pieces(const Contact& from, const Contact& to, Scalar turn) const {
    const Scalar radius = (to.point - from.point).norm() / (2 * std::sin(turn / 2));
    Scalar weight = gauge_.stretch;
    if (gauge_.height > 0) {
      weight =
          gauge_.height / gauge_.length((from.offset + to.offset) / 2) / gauge_.length(clearance_);
    }
    const Scalar needed = turn * std::sqrt(weight * radius / (4 * target_));
    return std::ceil(needed * (1 + (reserve * std::log2(1 + needed))));
  }

  Gauge<Scalar> gauge_;
  Scalar target_;
  std::map<Scalar, Contact> contacts_;  // by the angle of the normal, over three turns
  Scalar clearance_ = std::numeric_limits<Scalar>::infinity();
};

}  // namespace recone::detail
