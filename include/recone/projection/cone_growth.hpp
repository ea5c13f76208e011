// Growing a polyhedral cone from inside, which is cutting its dual from outside.
#pragma once

#include <optional>
#include <utility>

#include "recone/geometry/cone.hpp"
#include "recone/projection/cone_section.hpp"
#include "recone/projection/refinement.hpp"

namespace recone::detail {

/// Finds a cone K, given a section of it and its lines. The double description holds the dual of
/// the cone of the points found so far.
template <Number Scalar, LpChoice<Scalar> Solver>
class ConeGrowth {
 public:
  ConeGrowth(const LinearImage<Scalar>& section, const VectorList<Scalar>& lines, Monitor& monitor)
      : tester_(section, Subspace<Scalar>(lines, 0, std::ssize(lines)), monitor),
        dual_(section.map.rows()),
        monitor_(&monitor) {
    for (const Vector<Scalar>& line : lines) dual_.add_equation(line);
  }

  /// Finds points that span K. The lines left in the description are then K's equations.
  Outcome find_span() {
    for (std::size_t confirmed = 0; confirmed < dual_.lines().size();) {
      const Vector<Scalar> line = dual_.lines()[confirmed];
      auto result = tester_.test(line, nullptr);
      if (result.outcome == Outcome::optimal && !result.finding) {
        result = tester_.test(times(line, -1), nullptr);
      }
      if (result.outcome != Outcome::optimal) return result.outcome;
      if (!result.finding) {
        ++confirmed;
      } else if (!add(*result.finding, std::nullopt).split_line) {
        return Outcome::failed;
      }
    }
    return Outcome::optimal;
  }

  /// The same, where the points need not be extreme.
  Outcome find_any_span() {
    tester_.keep_ties();
    return find_span();
  }

  /// In the plane, a pointed cone is spanned by the two ends of its base cᵀy = 1.
  Outcome find_ends(const Vector<Scalar>& c) {
    Vector<Scalar> along(2);
    along << -c[1], c[0];
    for (const int side : {1, -1}) {
      const Outcome outcome = tester_.lp().minimize(times(along, side));
      if (outcome == Outcome::infeasible) break;
      if (outcome != Outcome::optimal) return outcome;
      add(tester_.lp().value(), std::nullopt);
    }
    return Outcome::optimal;
  }

  /// After `find_span`, finds all of K.
  Outcome complete() {
    const auto adding = [this](Vector<Scalar>&& y, std::optional<int> violated) -> const Cut& {
      return add(y, violated);
    };
    Refinement refinement(dual_, tester_, adding, 0, *monitor_);
    const Start start = tester_.lp().start();
    for (const int ray : dual_.incidence().rays()) refinement.tell(ray, {.start = start}, false);
    const Outcome outcome = refinement.run();
    for (const int ray : dual_.incidence().rays()) {
      if (outcome != Outcome::optimal && refinement.tested(ray)) valid_.push_back(dual_.ray(ray));
    }
    return outcome == Outcome::optimal && !dual_.consistent() ? Outcome::failed : outcome;
  }

  /// The cone of the points found, which are given in `units`.
  [[nodiscard]] Cone<Scalar> cone(const Vector<Scalar>& units) const {
    return cone_of(dual_, reciprocals(units)).dual();
  }

  [[nodiscard]] const VectorList<Scalar>& points() const { return points_; }
  /// After `find_span`: a basis of the vectors orthogonal to K.
  [[nodiscard]] const VectorList<Scalar>& equations() const { return dual_.lines(); }
  /// After an unfinished `complete`: the normals of the facets of K that it confirmed.
  [[nodiscard]] const VectorList<Scalar>& valid_normals() const { return valid_; }

  /// After `find_span`: a point in the relative interior of K.
  [[nodiscard]] Vector<Scalar> interior_point() const {
    Vector<Scalar> sum = filled<Scalar>(dual_.dimension(), 0);
    for (const Vector<Scalar>& y : points_) add_multiple(sum, 1, normalized(y));
    return sum;
  }

 private:
  using Cut = typename DoubleDescription<Scalar>::Cut;

  const Cut& add(const Vector<Scalar>& y, std::optional<int> violated) {
    points_.push_back(y);
    return dual_.add(y, violated);
  }

  SectionTester<Scalar, Solver> tester_;
  DoubleDescription<Scalar> dual_;
  Monitor* monitor_;
  VectorList<Scalar> points_, valid_;
};

}  // namespace recone::detail
