#include <limits>
#include <numbers>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/spectrahedra.hpp"

namespace sdvp_cone_test {

using namespace recone;
using namespace spectrahedra;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double right_angle = std::numbers::pi / 2;
constexpr double opening = std::numbers::pi / 9;

double lp_norm(const VectorXd& y, double p) {
  return p == infinity ? y.cwiseAbs().maxCoeff() : std::pow(y.array().abs().pow(p).sum(), 1 / p);
}

double angle_from_axis(const VectorXd& y) {
  return std::acos(y.normalized().dot(VectorXd::Ones(y.size()).normalized()));
}

/// The point of the circular cone around (1, …, 1) that is nearest to y.
VectorXd nearest_in_circular(const VectorXd& y, double half_angle) {
  if (angle_from_axis(y) <= half_angle) return y;
  const VectorXd axis = VectorXd::Ones(y.size()).normalized();
  const VectorXd edge =
      std::cos(half_angle) * axis + std::sin(half_angle) * (y - y.dot(axis) * axis).normalized();
  return y.dot(edge) * edge;
}

/// Definition 3.2 in ℓp, against the closed form: each unit vector of one cone has a point of the
/// other, within the unit ball, at most δ away.
void check_around_circular(const Enclosure<double>& cones, double half_angle, double delta,
                           double p) {
  const auto gap = [p](const VectorXd& y, const VectorXd& near) {
    return lp_norm(y - near / std::max(1.0, lp_norm(near, p)), p);
  };
  REQUIRE(cones.inner.lines().cols() == 0);
  for (const VectorXd& ray : detail::columns_of(cones.inner.rays()))
    REQUIRE(angle_from_axis(ray) <= half_angle + 1e-12);
  for (const VectorXd& normal : detail::columns_of(cones.outer.normals())) {
    REQUIRE(angle_from_axis(normal) <= right_angle - half_angle + 1e-12);
  }
  auto generators = detail::columns_of(cones.outer.rays());
  for (const VectorXd& line : detail::columns_of(cones.outer.lines())) {
    generators.insert(generators.end(), {line, -line});
  }
  REQUIRE_FALSE(generators.empty());
  for (VectorXd y : generators) {
    y /= lp_norm(y, p);
    REQUIRE(gap(y, nearest_in_circular(y, half_angle)) <= delta);
  }
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    VectorXd y = at_angle(cones.inner.ambient_dimension(), half_angle, random);
    y /= lp_norm(y, p);
    REQUIRE(gap(y, nearest_point(cones.inner, y)) <= delta + 1e-15);
  }
}

void check_hyperboloid(const ConeResult<double>& result, const Options& options) {
  check_around_circular(result.weights, opening, result.delta, options.norm);
  check_around_circular(result.recession_cone, right_angle - opening, result.delta, options.norm);
}

TEST_CASE("The reported delta holds for a hyperboloid, in each norm and section") {
  const Options options{.delta = 1e-4,
                        .norm = GENERATE(2.0, 1.0, 3.0, infinity),
                        .section = GENERATE(Section::wc, Section::lambda)};
  const auto result = recession_cone(hyperboloid(3, opening).problem(), options);
  REQUIRE(result.status == Status::solved);
  CHECK(result.delta <= options.delta);
  CHECK(result.bounded == false);
  CHECK(result.self_bounded == true);
  check_hyperboloid(result, options);
  if (options.norm == 2 && options.section == Section::wc) CHECK(result.scalar_problems <= 190);
}

TEST_CASE("Hyperboloids of other dimensions are enclosed") {
  const auto [q, delta] = GENERATE(std::pair{2, 1e-6}, std::pair{4, 0.03}, std::pair{5, 0.1});
  const auto result =
      recession_cone(Disguise(hyperboloid(q, opening), q).data.problem(), {.delta = delta});
  REQUIRE(result.status == Status::solved);
  CHECK(result.delta <= delta);
  check_hyperboloid(result, {});
}

TEST_CASE("Two objectives take two support problems") {
  std::vector<std::size_t> counts;
  const auto result = recession_cone(
      hyperboloid(2, opening).problem(),
      {.delta = 1e-6, .progress = [&](const Progress& p) { counts.push_back(p.scalar_problems); }});
  CHECK(counts.size() == 1);
  CHECK(result.weights.inner.rays().cols() == 2);
  CHECK(result.scalar_problems <= 3);  // one more shows that the problem is unbounded
}

TEST_CASE("Threads change neither the cone of an SDVP, nor its scalar problems, nor its frontier") {
  const auto [q, delta] = GENERATE(std::pair{3, 1e-4}, std::pair{4, 0.01});
  const SDVP<double> problem = hyperboloid(q, opening).problem();
  const auto alone = recession_cone(problem, {.delta = delta});
  const auto shared = recession_cone(problem, {.delta = delta, .threads = 3});
  REQUIRE(shared.status == Status::solved);
  check_hyperboloid(shared, {});
  REQUIRE(shared.scalar_problems == alone.scalar_problems);
  CHECK(shared.weights.inner.rays() == alone.weights.inner.rays());
  CHECK(shared.weights.outer.rays() == alone.weights.outer.rays());

  const auto points = [&](int threads) {
    const Options options{.epsilon = 0.05, .delta = 0.1, .threads = threads};
    return detail::columns_of(solve(problem, options).upper_image.points());
  };
  CHECK(points(3) == points(1));
}

TEST_CASE("A stopped run reports the delta that holds") {
  for (const std::size_t limit : {0, 1, 2, 3, 5, 12, 40}) {
    const auto result = recession_cone(hyperboloid(3, opening).problem(),
                                       {.delta = 1e-5, .scalar_problem_limit = limit});
    CHECK(result.status == Status::limit);
    CHECK(result.scalar_problems == limit);
    CHECK((limit < 12 || result.delta < 0.1));
    check_hyperboloid(result, {});
  }
}

TEST_CASE("Rescaled objectives rescale the cone") {
  std::mt19937 random(2);
  for (const VectorXd& units :
       {vector({1e3, 1, 1e-3}), vector({1e6, 1e6, 1e-6}), vector({1e-6, 1e-6, 1e6})}) {
    Data data = hyperboloid(3, opening);
    data.P = data.P * units.asDiagonal();
    const auto result = recession_cone(data.problem(), {.delta = 1e-3});
    REQUIRE(result.status == Status::solved);
    CHECK(result.weights.inner.dimension() == 3);
    for (const VectorXd& w : detail::columns_of(result.weights.inner.rays())) {
      CHECK(angle_from_axis(w.cwiseProduct(units)) <= opening + 1e-9);
    }
    for (int trial = 0; trial < 50; ++trial) {
      const VectorXd w = at_angle(3, opening - 1e-7, random).cwiseQuotient(units).normalized();
      CHECK(distance(result.weights.inner, w) <= result.delta + 1e-12);
      CHECK(result.weights.outer.contains(w));
    }
  }
}

TEST_CASE("A maximization has the mirrored recession cone") {
  Data data = hyperboloid(3, opening);
  data.P = -data.P;
  SDVP<double> problem = data.problem();
  problem.set_sense(Sense::maximize);
  auto result = recession_cone(problem);
  result.recession_cone = {-result.recession_cone.inner, -result.recession_cone.outer};
  check_hyperboloid(result, {});
}

TEST_CASE("Linear rows, equalities and bounds shape the cone") {
  // The objective x₂ is replaced by x₃ = x₂, and x₄ ≥ 0 must stay below 1.
  Data data = hyperboloid(3, opening);
  data.P = MatrixXd{{1, 0, 0}, {0, 1, 0}, {0, 0, 0}, {0, 0, 1}, {-1, 0, 0}};
  data.F.resize(5, MatrixXd::Zero(4, 4));
  SDVP<double> problem = data.problem();
  problem.add_equalities(MatrixXd{{0, 0, 1, -1, 0}, {0, 0, -2, 2, 0}}, vector({0, 0}));
  problem.set_bounds(vector({-infinity, -infinity, -infinity, -infinity, 0}),
                     VectorXd::Constant(5, infinity));
  CHECK(recession_cone(problem).weights.outer.dimension() == 0);
  problem.add_inequalities(MatrixXd{{0, 0, 0, 0, 1}}, vector({1}));
  check_hyperboloid(recession_cone(problem), {});
}

TEST_CASE("A large cost that is bounded does not hide the others") {
  // Each objective gains 1e7 · x₃, with x₃ ≥ 1e4.
  Data data = hyperboloid(3, opening);
  data.P.conservativeResize(4, 3);
  data.P.row(3).setConstant(1e7);
  data.F.emplace_back(MatrixXd::Zero(4, 4));
  SDVP<double> problem = data.problem();
  problem.add_inequalities(MatrixXd{{0, 0, 0, -1}}, vector({-1e4}));
  const auto result = recession_cone(problem);
  REQUIRE(result.status == Status::solved);
  CHECK(result.bounded == false);
  check_hyperboloid(result, {});
}

TEST_CASE("Limits that stand for infinity do not change the frontier of an SDVP") {
  const double limit = GENERATE(1e9, 1e15, 1e20, 1e30);
  const VectorXd limits = VectorXd::Constant(2, limit);
  // The unit disc around (3, 3).
  Data disc = pattern(3, {{{0, 1}}, {{0, 2}}}, {{0, 0}, {1, 1}, {2, 2}}, {0, 1});
  disc.G -= 3 * (disc.F[0] + disc.F[1]);
  SDVP<double> problem = disc.problem();
  problem.set_bounds(-limits, limits);
  const auto solution = solve(problem, {.epsilon = 1e-4});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points().colwise().sum().minCoeff() ==
        Approx(6 - std::sqrt(2)).margin(2e-4));

  SDVP<double> boxed = parabola().problem();
  boxed.set_bounds(-limits, limits);
  CHECK(recession_cone(boxed).bounded == (limit < 1e20));
}

TEST_CASE("A bounded problem gets its ordering cone exactly") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const auto result = recession_cone(Disguise(hyperbola(), seed).data.problem());
    CHECK(result.bounded == true);
    CHECK(result.exact);
    CHECK(result.recession_cone.outer.rays() == MatrixXd{{0, 1}, {1, 0}});
  }
}

TEST_CASE("A circular order bounds the weights") {
  const auto classify = [](double half_angle) {
    const Data data = hyperboloid(3, opening);
    return recession_cone(SDVP<double, CircularCone<double>>(data.P, data.F, data.G,
                                                             {VectorXd::Ones(3), half_angle}));
  };
  const auto narrow = classify(1.0);
  CHECK(narrow.bounded == false);
  check_hyperboloid(narrow, {});
  for (const double half_angle : {1.25, 1.45}) {
    const auto wide = classify(half_angle);
    CHECK(wide.bounded == true);
    check_around_circular(wide.recession_cone, half_angle, wide.delta, 2);
  }
}

TEST_CASE("A circular order in the plane is polyhedral") {
  const Data data = hyperbola();
  const auto result = recession_cone(
      SDVP<double, CircularCone<double>>(data.P, data.F, data.G, {VectorXd::Ones(2), 1.0}));
  CHECK(result.exact);
  REQUIRE(result.recession_cone.outer.rays().cols() == 2);
  for (const VectorXd& ray : detail::columns_of(result.recession_cone.outer.rays()))
    CHECK(angle_from_axis(ray) == Approx(1));
}

TEST_CASE("A malformed matrix of an LMI is refused by name") {
  const auto refusal = [](const auto& edit) {
    Data data = hyperboloid(3, opening);
    SDVP<double> problem = data.problem();
    edit(data);
    problem.add_lmi(data.F, data.G);
  };
  CHECK_THROWS_WITH(refusal([](Data& d) { d.F[2](0, 1) += 1e-4; }),
                    mentions("lmis[1].F[2]: is not symmetric"));
  CHECK_THROWS_WITH(refusal([](Data& d) { d.F[1] = MatrixXd::Zero(3, 3); }),
                    mentions("lmis[1].F[1]: has 3 rows"));
  CHECK_THROWS_WITH(refusal([](Data& d) { d.F.pop_back(); }),
                    mentions("lmis[1].F: has 2 matrices"));
  CHECK_THROWS_WITH(refusal([](Data& d) { d.G(1, 1) = infinity; }),
                    mentions("lmis[1].G: entry (1, 1)"));
  CHECK_THROWS_WITH(refusal([](Data& d) { d.G = MatrixXd::Zero(4, 2); }),
                    mentions("lmis[1].G: has 2 columns"));
}

}  // namespace sdvp_cone_test
