// Double against rational on awkward problems. The full campaign is `[.campaign]`.
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "exact/awkward_problems.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"

namespace campaign_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Vectors = std::vector<Vec>;

constexpr double tolerance = 1e-6;

/// A cone or a polyhedron in the units that the problem had before it was scaled. A point y is the
/// generator (y, size), so that its error counts beside the size of the whole image.
struct Shape {
  Vectors generators, normals;
  /// Of points and rays, of lines, and of facets.
  Index vertices = 0, lines = 0, facets = 0;

  template <Number Scalar>
  static void add(Vectors& list, const Vector<Scalar>& vector, const Vector<Rational>& factors,
                  double last, bool both_ways = false) {
    Vec scaled(vector.size() + 1);
    for (Index i = 0; i < vector.size(); ++i)
      scaled[i] = detail::to_double(vector[i]) * factors[i].to_double();
    scaled[vector.size()] = last;
    list.push_back(scaled.normalized());
    if (both_ways) list.push_back(-list.back());
  }

  template <class Set>
  void add_directions(const Set& set, const Vector<Rational>& units) {
    for (const auto& y : detail::columns_of(set.rays()))
      add(generators, y, detail::reciprocals(units), 0);
    for (const auto& y : detail::columns_of(set.lines()))
      add(generators, y, detail::reciprocals(units), 0, true);
    vertices += set.rays().cols();
    lines = set.lines().cols();
  }

  template <Number Scalar>
  Shape(const Cone<Scalar>& cone, const Vector<Rational>& units) : facets(cone.normals().cols()) {
    add_directions(cone, units);
    for (const auto& a : detail::columns_of(cone.normals())) add(normals, a, units, 0);
    for (const auto& a : detail::columns_of(cone.equations())) add(normals, a, units, 0, true);
  }

  template <Number Scalar>
  Shape(const Polyhedron<Scalar>& image, const Vector<Rational>& units, double size)
      : vertices(image.points().cols()), facets(std::ssize(image.facets())) {
    add_directions(image, units);
    for (const auto& y : detail::columns_of(image.points()))
      add(generators, y, detail::reciprocals(units), size);
    for (const auto& facet : image.facets())
      add(normals, facet.normal, units, -detail::to_double(facet.offset) / size);
  }

  [[nodiscard]] bool holds(const Shape& other) const {
    return std::ranges::all_of(normals, [&](const Vec& a) {
      return std::ranges::all_of(other.generators,
                                 [&](const Vec& y) { return a.dot(y) >= -tolerance; });
    });
  }
};

/// How a `solved` or `infeasible` answer differs from the exact one; empty if it does not.
template <template <Number> class Result>
std::string difference(const Result<double>& found, const Result<Rational>& exact,
                       const AwkwardProblem& problem) {
  if (found.status != exact.status) return "status";
  if (found.status == Status::infeasible) return "";
  if (found.bounded != exact.bounded || found.self_bounded != exact.self_bounded)
    return "boundedness";
  const auto compare = [&](const Shape& a, const Shape& b, const std::string& name) -> std::string {
    if (!a.holds(b) || !b.holds(a)) return name;
    const bool same_counts = a.vertices == b.vertices && a.lines == b.lines && a.facets == b.facets;
    return same_counts || problem.nearly_parallel() ? "" : name + " counts";
  };
  const Vector<Rational>& units = problem.units();
  std::string fault =
      compare({found.recession_cone.outer, units}, {exact.recession_cone.outer, units}, "cone");
  if constexpr (requires { found.upper_image; }) {
    double size = 1;
    for (const auto& y : detail::columns_of(exact.upper_image.points())) {
      size = std::max(
          size, detail::max_norm(detail::times_each(y, detail::reciprocals(units))).to_double());
    }
    if (fault.empty())
      fault = compare({found.upper_image, units, size}, {exact.upper_image, units, size}, "image");
  }
  return fault;
}

struct Tally {
  int runs = 0, inaccurate = 0, infeasible = 0, unbounded = 0;
  std::string wrong{};

  template <template <Number> class Result>
  void judge(int seed, const Result<double>& found, const Result<Rational>& exact,
             const AwkwardProblem& problem) {
    ++runs;
    infeasible += exact.status == Status::infeasible ? 1 : 0;
    unbounded += exact.bounded == false ? 1 : 0;
    if (found.status == Status::inaccurate || exact.status == Status::inaccurate) {
      ++inaccurate;
    } else if (const std::string fault = difference(found, exact, problem); !fault.empty()) {
      wrong += "seed " + std::to_string(seed) + ": " + fault + '\n';
    }
  }

  void check() const {
    INFO(wrong);
    CAPTURE(runs, inaccurate, infeasible, unbounded);
    CHECK(wrong.empty());
    CHECK(100 * inaccurate < runs);
    CHECK(infeasible > 0);
    CHECK(4 * unbounded > runs);
  }
};

void run_linear(int count) {
  Tally tally;
  for (int seed = 0; seed < count; ++seed) {
    const AwkwardProblem problem(seed, false);
    tally.judge(seed, solve(problem.lvp<double>()), solve(problem.lvp<Rational>()), problem);
  }
  tally.check();
}

void run_quadratic(int count) {
  Tally tally;
  for (int seed = 0; seed < count; ++seed) {
    const AwkwardProblem problem(seed, true);
    tally.judge(seed, recession_cone(problem.qvp<double>()),
                recession_cone(problem.qvp<Rational>()), problem);
  }
  tally.check();
}

TEST_CASE("Double and rational agree on 1,000 awkward LVPs") { run_linear(1000); }
TEST_CASE("Double and rational agree on 400 awkward QVPs") { run_quadratic(400); }
TEST_CASE("Double and rational agree on 10,000 awkward LVPs", "[.campaign]") { run_linear(10'000); }
TEST_CASE("Double and rational agree on 2,000 awkward QVPs", "[.campaign]") { run_quadratic(2000); }

}  // namespace campaign_test
