// Growing a polyhedral cone from inside, which is cutting its dual from outside.
#pragma once

#include <algorithm>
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
        dual_(section.map.rows(), monitor.checkpoint()),
        monitor_(&monitor) {
    dual_.share_with(&monitor.crew());
    for (const Vector<Scalar>& line : lines) dual_.add_equation(line);
  }

  /// Finds points that span K. The lines left in the description are then K's equations.
  Outcome find_span() {
    Team team(tester_, *monitor_);
    Lines lines{this};
    while (lines.outcome == Outcome::optimal && equations_ < std::ssize(dual_.lines())) {
      // The first linear program, from the apex, is the costly one. So it runs alone, and the
      // others start from its basis.
      const VectorList<Scalar> all = dual_.lines();
      const auto first = all.begin() + equations_;
      lines = {this, {first, points_.empty() ? first + 1 : all.end()}, start_};
      if (!completes([&] { team.run(lines); })) return Outcome::stopped;
    }
    return lines.outcome;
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
    Refinement refinement(dual_, tester_, adding, *monitor_);
    refinement.choose_order();
    for (const int ray : dual_.incidence().rays()) refinement.tell(ray, {.start = start_}, false);
    Outcome outcome = refinement.run();
    const auto check = [&] { outcome = dual_.consistent() ? outcome : Outcome::failed; };
    if (outcome == Outcome::optimal && !completes(check)) outcome = Outcome::stopped;
    for (const int ray : dual_.incidence().rays()) {
      if (outcome != Outcome::optimal && refinement.tested(ray)) valid_.push_back(dual_.ray(ray));
    }
    return outcome;
  }

  /// The cone of the points found, which are given in `units`.
  [[nodiscard]] Cone<Scalar> cone(const Vector<Scalar>& units) const {
    return cone_of(dual_, reciprocals(units), monitor_->checkpoint(Deadline::first)).dual();
  }

  [[nodiscard]] const VectorList<Scalar>& points() const { return points_; }
  /// After `find_span`: a basis of the vectors orthogonal to K.
  [[nodiscard]] VectorList<Scalar> equations() const { return dual_.lines(); }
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

  /// Tests lines of the description, for as long as each answer says something new.
  struct Lines {
    ConeGrowth* self;
    VectorList<Scalar> lines{};
    Start start{};
    Outcome outcome = Outcome::optimal;
    bool moved = false;  // a point was added, so that the description has other lines now

    [[nodiscard]] std::size_t size() const { return lines.size(); }
    [[nodiscard]] bool wanted(std::size_t /*i*/) const { return true; }

    TestResult<Vector<Scalar>> work(SectionTester<Scalar, Solver>& tester, std::size_t i) const {
      auto result = tester.test(lines[i], start);
      if (result.outcome != Outcome::optimal || result.finding) return result;
      return tester.test(times(lines[i], -1), nullptr);
    }

    bool use(std::size_t /*i*/, const TestResult<Vector<Scalar>>& result) {
      outcome = result.outcome;
      if (outcome != Outcome::optimal) return false;
      if (!result.finding) {
        self->equations_ += moved ? 0 : 1;
        return !moved;
      }
      if (moved && !self->is_clearly_new(*result.finding)) return false;
      if (!self->add(*result.finding, std::nullopt).split_line) outcome = Outcome::failed;
      self->start_ = result.knowledge.start;
      moved = true;
      return outcome == Outcome::optimal;
    }
  };

  [[nodiscard]] bool is_clearly_new(const Vector<Scalar>& y) const {
    const Scalar least =
        std::max(max_norm(y), Scalar(1)) * unless_exact<Scalar>(geometry_tolerance::new_dimension);
    return std::ranges::any_of(
        dual_.lines(), [&](const Vector<Scalar>& line) { return magnitude(dot(line, y)) > least; });
  }

  const Cut& add(const Vector<Scalar>& y, std::optional<int> violated) {
    points_.push_back(y);
    return dual_.add(y, violated);
  }

  SectionTester<Scalar, Solver> tester_;
  DoubleDescription<Scalar> dual_;
  Monitor* monitor_;
  VectorList<Scalar> points_, valid_;
  Index equations_ = 0;  // the first lines of the description, which are known to stay
  Start start_;
};

}  // namespace recone::detail
