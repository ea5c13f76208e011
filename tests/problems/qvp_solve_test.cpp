#include <cmath>

#include "recone/algorithms/solve.hpp"
#include "recone/io/read_problem.hpp"
#include "recone/problems/qvp_scalarization.hpp"
#include "support/barrier.hpp"
#include "support/catch.hpp"
#include "support/random_qvp.hpp"

namespace qvp_solve_test {

using namespace recone;
using namespace recone::testing;
using Mat = Matrix<double>;
using Vec = Vector<double>;
using Objective = QuadraticObjective<double>;

/// The largest violation of a constraint, beside the size of x.
double violation(const DenseQvp& data, const Vec& x) {
  const double size = 1 + x.norm();
  double worst = 0;
  for (Index i = 0; i < data.b.size(); ++i)
    worst = std::max(worst, (data.A.row(i).dot(x) - data.b[i]) / size);
  for (Index j = 0; j < data.r.size(); ++j) {
    worst =
        std::max(worst, (x.dot(data.Q[j] * x) + data.c.col(j).dot(x) + data.r[j]) / (size * size));
  }
  return worst;
}

TEST_CASE("The reference for random QVPs finds a minimum that is known") {
  // x₁² + x₂ on the disc of radius 2 with x₁ ≥ −1 is least at (0, −2), and x₁ + x₂ at (−1, −√3).
  // Nothing depends on x₃.
  const DenseQvp data{{Vec{{1.0, 0.0, 0.0}}.asDiagonal(), Mat::Zero(3, 3)},
                      {Vec{{1.0, 1.0, 0.0}}.asDiagonal()},
                      Mat{{0, 1}, {1, 1}, {0, 0}},
                      Mat::Zero(3, 1),
                      Mat{{-1, 0, 0}},
                      Mat::Identity(2, 2),
                      Vec::Constant(1, -4),
                      Vec::Ones(1)};
  CHECK(barrier::infimum(data, Vec::Unit(2, 0)) == Approx(-2).epsilon(1e-7));
  CHECK(barrier::infimum(data, Vec::Unit(2, 1)) == Approx(-1 - std::sqrt(3)).epsilon(1e-7));
}

TEST_CASE("A sum that is nearly flat along curved constraints is solved") {
  // Only the faint cost of x₂ takes the minimum to the boundary.
  const double cost = GENERATE(0.1, 0.03, 0.0088, 1e-3, 1e-4);
  CAPTURE(cost);
  const DenseQvp data{{Vec{{53.0, 0.0, 0.0}}.asDiagonal()},
                      {Vec{{0.0, 0.0, 4.0}}.asDiagonal(), Mat{{0, 0, 0}, {0, 4, 4}, {0, 4, 4}}},
                      Mat{{0.636}, {-cost}, {0}},
                      Mat{{-1, 0}, {1, 2}, {1, 0}},
                      Mat(0, 3),
                      Mat::Identity(1, 1),
                      Vec{{-2.0, -3.0}},
                      Vec(0)};
  const auto solution = solve(data.problem(), {.epsilon = 1e-7});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points()(0, 0) ==
        Approx(barrier::infimum(data, Vec::Ones(1))).margin(1e-6));
}

TEST_CASE("Solutions of random QVPs satisfy Definition 3.3, in any units of the variables") {
  int compared = 0;
  for (int seed = 0; seed < 250; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseQvp data = random_qvp(dice);
    Vec scales(data.d.rows());
    for (double& scale : scales) scale = std::pow(10.0, dice.between(-6, 6));
    const auto solution =
        solve(data.substituted(scales.asDiagonal()).problem(), {.epsilon = 0.5, .delta = 0.3});
    CAPTURE(solution.message);
    REQUIRE(solution.status == Status::solved);
    CHECK(solution.epsilon <= 0.5);
    REQUIRE(solution.minimizers.cols() > 0);
    for (const Vec& x : detail::columns_of(solution.minimizers)) {
      REQUIRE(violation(data, x.cwiseProduct(scales)) <= 1e-7);
    }

    const Mat& generators = solution.weights.inner.rays();
    for (int trial = 0; trial < 3 && generators.cols() > 0; ++trial) {
      Vec shares(generators.cols());
      for (double& share : shares) share = dice.between(1, 9);
      const Vec w = generators * shares / solution.c.dot(generators * shares);
      const double infimum = barrier::infimum(data, w);
      ++compared;
      const double gap = (solution.upper_image.points().transpose() * w).minCoeff() - infimum;
      const double slack = 1e-5 * (1 + std::abs(infimum));
      CHECK(gap >= -slack);
      CHECK(gap <= solution.epsilon + slack);
    }
  }
  CHECK(compared > 400);
}

TEST_CASE("The frontier of a ball lies on it, and is within epsilon of its closed form") {
  const Mat identity = Mat::Identity(3, 3);
  QVP<double> ball(
      {Objective(identity.col(0)), Objective(identity.col(1)), Objective(identity.col(2))});
  ball.add_quadratic_constraint(identity, Vec::Zero(3), -1);
  const auto solution = solve(ball, {.epsilon = 1e-2});
  REQUIRE(solution.status == Status::solved);
  REQUIRE(solution.upper_image.points().cols() > 3);
  REQUIRE(solution.upper_image.facets().size() > 3);
  for (const Vec& point : detail::columns_of(solution.upper_image.points())) {
    CHECK(point.norm() == Approx(1).epsilon(1e-10));
  }
  for (const Facet<double>& facet : solution.upper_image.facets()) {
    CHECK(facet.offset + facet.normal.norm() <=
          (solution.epsilon * facet.normal.dot(solution.c)) + 1e-10);
  }
  const auto points = [&](int threads) {
    const Options options{.epsilon = 1e-3, .threads = threads};
    return detail::columns_of(solve(ball, options).upper_image.points());
  };
  CHECK(points(3) == points(1));
}

TEST_CASE("Limits that stand for infinity do not change the frontier of a QVP") {
  // min (x₁ − x₂, x₃ − x₄) with (x₁ − x₂)² + (x₃ − x₄)² + (x₅ − x₆)² + … ≤ 1 is a quarter circle.
  constexpr Index n = 40;
  Mat differences = Mat::Zero(n, n / 2);
  for (Index j = 0; j < n / 2; ++j) differences.col(j).segment(2 * j, 2) << 1, -1;
  for (const double limit : {1e3, 1e6, 1e9, 1e20}) {
    for (const bool as_rows : {false, true}) {
      CAPTURE(limit, as_rows);
      QVP<double> problem({Objective(differences.col(0)), Objective(differences.col(1))});
      problem.add_quadratic_constraint(Mat(differences.lazyProduct(differences.transpose())),
                                       Vec::Zero(n), -1);
      if (as_rows) problem.add_inequalities(-Mat::Identity(n, n), Vec::Constant(n, limit));
      if (!as_rows) problem.set_bounds(Vec::Constant(n, -limit), Vec::Constant(n, limit));
      const auto solution = solve(problem, {.epsilon = 1e-4});
      REQUIRE(solution.status == Status::solved);
      CHECK(solution.upper_image.points().colwise().sum().minCoeff() ==
            Approx(-std::sqrt(2)).margin(2e-4));
    }
  }
}

TEST_CASE("A sparse QVP with thousands of variables is solved") {
  // min (Σ xⱼ², −Σ xⱼ) on [−1, 1]ⁿ has the frontier (n·t², −n·t).
  constexpr Index n = 2500;
  SparseMatrix<double> identity(n, n);
  identity.setIdentity();
  QVP<double> problem({Objective(identity, Vec::Zero(n)), Objective(-Vec::Ones(n))});
  problem.set_bounds(-Vec::Ones(n), Vec::Ones(n));
  const auto solution = solve(problem, {.epsilon = 100});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.minimizers.cols() >= 3);
  for (const Vec& y : detail::columns_of(solution.upper_image.points())) {
    CHECK(y[0] == Approx(y[1] * y[1] / n).margin(1e-3));
  }
}

TEST_CASE("A QVP without a Slater point is solved on the face that is feasible") {
  // (x₁ − x₂ − 1)² ≤ 0 leaves the line x₁ = x₂ + 1, along which f = (x₁², x₂²).
  QVP<double> problem(
      {Objective(Mat{{1, 0}, {0, 0}}, Vec::Zero(2)), Objective(Mat{{0, 0}, {0, 1}}, Vec::Zero(2))});
  problem.add_quadratic_constraint(Mat{{1, -1}, {-1, 1}}, Vec{{-2.0, 2.0}}, 1);
  const auto solution = solve(problem, {.epsilon = 1e-3});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.minimizers.cols() > 10);
  for (const Vec& x : detail::columns_of(solution.minimizers))
    CHECK(x[0] - x[1] == Approx(1).epsilon(1e-9));
}

/// Adds (rootᵀy)² + cᵀy + r ≤ 0 for y = x − centre.
void add_around(const Vec& centre, QVP<double>& problem, const Vec& root, const Vec& c, double r) {
  const double level = root.dot(centre);
  problem.add_quadratic_constraint(Mat(root.lazyProduct(root.transpose())), c - 2 * level * root,
                                   (level * level) - c.dot(centre) + r);
}

TEST_CASE("A slack constraint is not taken for a binding one beside a larger constraint") {
  // The minimizers form an unbounded face, far along which rounding hides the first constraint.
  const Vec centre{{8000.0, GENERATE(-1000.0, 0.0, 3000.0), GENERATE(2000.0, -7000.0)}};
  QVP<double> problem({Objective(Vec{{-1.0, 0.0, 0.0}})});
  add_around(centre, problem, Vec{{0.0, 3.0, 1.0}}, Vec{{-1.5, 2.0, 1.5}}, -4);
  add_around(centre, problem, Vec{{1.0, 0.0, 0.0}}, Vec::Zero(3), -2);
  const auto solution = solve(problem, {.epsilon = 0.1});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points()(0, 0) == Approx(-8000 - std::sqrt(2)).epsilon(0).margin(0.1));
}

TEST_CASE("A distant constraint that is missed by more than rounding is not feasible") {
  QVP<double> problem({Objective(Vec::Ones(1))});
  add_around(Vec{{2e6}}, problem, Vec::Ones(1), Vec::Zero(1), 1);
  CHECK(solve(problem).status != Status::solved);
}

TEST_CASE("An open frontier is followed when its objectives differ by many powers of ten") {
  // min (u·x², −x/u) lies on the parabola y₀ = u³y₁².
  for (const double u : {1e-3, 1e-5, 1e-6}) {
    CAPTURE(u);
    const auto solution =
        solve(QVP<double>({Objective(Mat{{u}}, Vec::Zero(1)), Objective(Vec{{-1 / u}})}));
    REQUIRE(solution.status == Status::solved);
    CHECK(solution.minimizers.cols() > 10);
    for (const Vec& y : detail::columns_of(solution.upper_image.points()))
      CHECK(y[0] == Approx(u * u * u * y[1] * y[1]));
  }
}

TEST_CASE("Distant minimizers satisfy constraints whose terms cancel") {
  const auto file = read_problem<double>(RECONE_TEST_DATA "/distant-minimizers.json");
  const auto& problem = std::get<QVP<double>>(file.problem);
  const auto solution = solve(problem, {.delta = 0.05});
  REQUIRE(solution.status == Status::solved);
  REQUIRE(solution.minimizers.cols() > 0);
  for (const Vec& x : detail::columns_of(solution.minimizers)) {
    for (const auto& [Q, c, r] : problem.quadratic_constraints())
      REQUIRE(x.dot(detail::product(Q, x)) + c.dot(x) + r <= 1e-9 + (1e-13 * x.squaredNorm()));
  }
}

TEST_CASE("A QVP without quadratic terms gets the exact upper image") {
  QVP<double> problem({Objective(Vec{{-1.0, 0.0}}), Objective(Vec{{0.0, -1.0}})});
  problem.set_sense(Sense::maximize);
  problem.set_offset(Vec{{5.0, 5.0}});
  problem.add_quadratic_constraint(Mat::Zero(2, 2), Vec{{-1.0, -2.0}}, 2);
  problem.set_bounds(Vec::Zero(2), Vec::Constant(2, 9));
  const auto solution = solve(problem);
  CHECK(solution.epsilon == 0);
  CHECK(solution.upper_image.points().isApprox(Mat{{3, 5}, {5, 4}}));
}

TEST_CASE("A frontier of one point is solved with the default epsilon") {
  for (const double centre : {0.0, 0.3, 7.1, 1e5 / 3}) {
    CAPTURE(centre);
    const Vec slope = Vec::Constant(1, -2 * centre);
    const auto solution =
        solve(QVP<double>({Objective(Mat{{1.0}}, slope), Objective(Mat{{3.0}}, 3 * slope)}));
    REQUIRE(solution.status == Status::solved);
    CHECK(solution.minimizers(0, 0) == Approx(centre).margin(1e-9));
  }
}

TEST_CASE("A limit on scalar problems stops a QVP at any stage") {
  Dice dice(7);
  DenseQvp data = random_qvp(dice);
  while (data.Q.empty() || recession_cone(data.problem()).bounded != false) data = random_qvp(dice);
  const std::size_t needed = solve(data.problem(), {.epsilon = 1, .delta = 0.3}).scalar_problems;
  REQUIRE(needed > 0);
  for (std::size_t limit = 0; limit < std::min<std::size_t>(needed, 40); ++limit) {
    const auto stopped =
        solve(data.problem(), {.epsilon = 1, .delta = 0.3, .scalar_problem_limit = limit});
    CHECK(stopped.status == Status::limit);
  }
}

}  // namespace qvp_solve_test
