// What a program written against the first release relies on: its own solvers and problem classes,
// the order of the members of the public structs, and results that the release wrote.
// Nothing here may use recone::detail, and a change that breaks this file breaks users' programs.
#include <atomic>
#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <variant>
#include <vector>

#include "recone/io/read_problem.hpp"
#include "recone/io/read_result.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"

namespace release_test {

using namespace recone;
using Eigen::MatrixXd;
using Eigen::Vector2d;
using Eigen::VectorXd;

/// A conic solver with no more members than the concept asks for.
class OwnConicSolver {
 public:
  static inline std::atomic<int> calls = 0;

  explicit OwnConicSolver(const ConicProgram<double>& program) : solver_(program) {}

  ConicSolution<double> solve(const VectorXd& c, const VectorXd& h, const VectorXd& b,
                              const ConicSettings& settings) {
    ++calls;
    return solver_.solve(c, h, b, settings);
  }

 private:
  InteriorPoint<double> solver_;
};

/// A linear programming solver with no more members than the concept asks for.
class OwnLpSolver {
 public:
  static inline std::atomic<int> calls = 0;

  explicit OwnLpSolver(const LinearImage<double>& image) : solver_(image) {}

  Outcome minimize(const VectorXd& w, const std::function<bool()>& interrupted) {
    ++calls;
    return solver_.minimize(w, interrupted);
  }

  [[nodiscard]] VectorXd point() const { return solver_.point(); }

 private:
  Glpk<double> solver_;
};

/// Minimizes (x₁, x₂) over the unit disc, by the closed form.
class OwnProblem {
 public:
  using Scalar = double;

  [[nodiscard]] const OrderingCone<double>& order() const { return order_; }
  [[nodiscard]] Cone<double> weight_set() const { return order_.cone().dual(); }

  [[nodiscard]] static WeightedSum<double> weighted_sum(const VectorXd& w) {
    const VectorXd x = -w.normalized();
    return {Outcome::optimal, x, x, -w.norm()};
  }

 private:
  OrderingCone<double> order_ = OrderingCone<double>::orthant(2);
};

static_assert(ConicSolver<OwnConicSolver, double>);
static_assert(LpSolver<OwnLpSolver, double>);
static_assert(CustomProblem<OwnProblem>);

constexpr double epsilon = 0.01;
const MatrixXd identity = MatrixXd::Identity(2, 2);

SparseMatrix<double> sparse(const MatrixXd& matrix) { return matrix.sparseView(); }

/// Over the unit disc the least value of wᵀx is −‖w‖.
void check_unit_disc(const Solution<double>& solution) {
  INFO(solution.message);
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.bounded == true);
  CHECK(solution.epsilon <= epsilon);
  const MatrixXd& points = solution.upper_image.points();
  REQUIRE(points.cols() > 2);
  CHECK(points.isApprox(solution.minimizers.topRows(2), 1e-6));
  CHECK(solution.minimizers.colwise().norm().maxCoeff() <= 1 + 1e-6);
  for (int step = 0; step <= 16; ++step) {
    const double angle = std::numbers::pi / 2 * step / 16;
    const Vector2d w(std::cos(angle), std::sin(angle));
    const double least = (w.transpose() * points).minCoeff();
    CHECK(least <= -1 + solution.epsilon * w.dot(solution.c) + 1e-6);
  }
}

TEST_CASE("A user's conic solver solves a QVP with a quadratic constraint") {
  // The unit ball projects onto the unit disc. It has many variables because the release solves
  // small QVPs by Newton's method alone, without a call to the conic solver.
  constexpr Index n = 2500;
  SparseMatrix<double> Q(n, n);
  Q.setIdentity();
  QVP<double> problem({QuadraticObjective<double>(VectorXd::Unit(n, 0)),
                       QuadraticObjective<double>(VectorXd::Unit(n, 1))});
  problem.add_quadratic_constraint(Q, VectorXd::Zero(n), -1);
  OwnConicSolver::calls = 0;
  check_unit_disc(solve<OwnConicSolver>(problem, {.epsilon = epsilon}));
  CHECK(OwnConicSolver::calls > 0);
}

TEST_CASE("A user's conic solver solves an SDVP") {
  // The eigenvalues of x₁F₁ + x₂F₂ − I are ±‖x‖ − 1.
  const std::vector<MatrixXd> F{MatrixXd{{1, 0}, {0, -1}}, MatrixXd{{0, 1}, {1, 0}}};
  const SDVP<double> problem(identity, F, MatrixXd(-identity));
  OwnConicSolver::calls = 0;
  check_unit_disc(solve<OwnConicSolver>(problem, {.epsilon = epsilon}));
  CHECK(OwnConicSolver::calls > 0);
}

TEST_CASE("A user's LP solver solves an LVP") {
  LVP<double> problem(identity, MatrixXd{{-2, -1}, {-1, -2}}, Vector2d(-6, -6));
  problem.set_bounds(Vector2d(0, 0), Vector2d(10, 10));
  OwnLpSolver::calls = 0;
  const auto solution = solve<OwnLpSolver>(problem);
  CHECK(OwnLpSolver::calls > 0);
  REQUIRE(solution.status == Status::solved);
  const MatrixXd& points = solution.upper_image.points();
  REQUIRE(points.cols() == 3);
  for (const Vector2d& vertex : {Vector2d(0, 6), Vector2d(2, 2), Vector2d(6, 0)}) {
    CHECK((points.colwise() - vertex).colwise().norm().minCoeff() < 1e-9);
  }
}

TEST_CASE("A user's problem class is solved") {
  check_unit_disc(solve(OwnProblem(), {.epsilon = epsilon}));
}

TEST_CASE("Options keep the order of their members") {
  const std::atomic<bool> cancel = false;
  std::size_t reported = 0;
  const auto report = [&](const Progress& progress) { reported = progress.scalar_problems; };
  const Options options{0.5, 0.25, 1,      Section::lambda, Strategy::grow_from_inside, true, 3,
                        60,  1000, report, &cancel};
  CHECK(options.epsilon == 0.5);
  CHECK(options.delta == 0.25);
  CHECK(options.norm == 1);
  CHECK(options.section == Section::lambda);
  CHECK(options.strategy == Strategy::grow_from_inside);
  CHECK(options.certificates);
  CHECK(options.threads == 3);
  CHECK(options.time_limit == 60);
  CHECK(options.scalar_problem_limit == 1000);
  CHECK(options.cancel == &cancel);

  const Progress progress{Phase::frontier, 7, 5, 2, 0.5, 1.5};
  CHECK(progress.found == 5);
  CHECK(progress.open == 2);
  CHECK(progress.error == 0.5);
  CHECK(progress.seconds == 1.5);
  options.progress(progress);
  CHECK(reported == 7);
}

TEST_CASE("A conic program written in the order of its members is solved") {
  // The least x₁ + x₂ with x₁ ≤ 1, ‖x‖ ≤ 5 and x₂ = 3 is at (−4, 3).
  const ConicProgram<double> program{sparse(MatrixXd{{1, 0}, {0, 0}, {-1, 0}, {0, -1}}),
                                     sparse(MatrixXd{{0, 1}}), ConeShape{1, {3}, {}}};
  const auto& [G, A, cones] = program;
  CHECK(G.rows() == cones.size());
  CHECK(A.rows() == 1);
  CHECK(cones.second_order == std::vector<Index>{3});

  const ConicSettings settings{1e-9, [] { return false; }, true};
  CHECK(settings.tolerance == 1e-9);
  CHECK(settings.warm_start);
  const auto solution = InteriorPoint<double>(program).solve(
      Vector2d(1, 1), Eigen::Vector4d(1, 5, 0, 0), VectorXd::Constant(1, 3), settings);
  REQUIRE(solution.outcome == Outcome::optimal);
  CHECK(solution.x.isApprox(Vector2d(-4, 3), 1e-6));
  CHECK(solution.primal_value == Approx(-1).margin(1e-6));
  CHECK(solution.dual_value == Approx(-1).margin(1e-6));
}

/// Vectors of different sizes show which member an initializer has reached.
VectorXd of_size(Index size) { return VectorXd::Zero(size); }

TEST_CASE("The answers of a user's solver keep the order of their members") {
  const ConicSolution<double> conic{
      Outcome::optimal, of_size(1), of_size(2), of_size(3), of_size(4), 5, 6, 7, 8, 9};
  CHECK(conic.outcome == Outcome::optimal);
  CHECK(conic.x.size() == 1);
  CHECK(conic.s.size() == 2);
  CHECK(conic.z.size() == 3);
  CHECK(conic.y.size() == 4);
  CHECK(conic.primal_value == 5);
  CHECK(conic.dual_value == 6);
  CHECK(conic.primal_residual == 7);
  CHECK(conic.dual_residual == 8);
  CHECK(conic.iterations == 9);

  const WeightedSum<double> sum{Outcome::optimal, of_size(1), of_size(2), 3};
  CHECK(sum.x.size() == 1);
  CHECK(sum.value.size() == 2);
  CHECK(sum.lower_bound == 3);
}

TEST_CASE("Certificates keep the order of their members") {
  const Multipliers<double> multipliers{of_size(1), of_size(2), of_size(3), {identity},
                                        of_size(4), true,       of_size(5)};
  CHECK(multipliers.weight.size() == 1);
  CHECK(multipliers.rows.size() == 2);
  CHECK(multipliers.quadratic.size() == 3);
  CHECK(multipliers.lmis.size() == 1);
  CHECK(multipliers.point.size() == 4);
  CHECK(multipliers.is_limit);
  CHECK(multipliers.face.size() == 5);

  using List = std::vector<Multipliers<double>>;
  using Vectors = std::vector<VectorXd>;
  const Certificate<double> certificate{List(1),     std::nullopt, of_size(2), List(3),
                                        multipliers, Vectors(4),   Vectors(5), List(6)};
  CHECK(certificate.face_steps.size() == 1);
  CHECK(!certificate.infeasibility);
  CHECK(certificate.point.size() == 2);
  CHECK(certificate.weights.size() == 3);
  CHECK(certificate.centre.has_value());
  CHECK(certificate.weight_steps.size() == 4);
  CHECK(certificate.directions.size() == 5);
  CHECK(certificate.facets.size() == 6);
}

TEST_CASE("The data of a problem keep the order of their members") {
  const auto [P, d] = QuadraticObjective<double>(identity, Vector2d(1, 2));
  CHECK(MatrixXd(P) == identity);
  CHECK(d == Vector2d(1, 2));

  const auto [Q, c, r] = QuadraticConstraint<double>(identity, Vector2d(3, 4), 5);
  CHECK(MatrixXd(Q) == identity);
  CHECK(c == Vector2d(3, 4));
  CHECK(r == 5);

  const Lmi<double> lmi{{sparse(identity)}, sparse(2 * identity)};
  CHECK(lmi.F.size() == 1);
  CHECK(lmi.G.coeff(0, 0) == 2);

  const Interval<double> interval{1, 2};
  CHECK(interval.lower == 1);
  CHECK(interval.upper == 2);

  const LinearImage<double> image{sparse(MatrixXd{{1, 1}}), LinearConstraints<double>(2)};
  CHECK(image.map.rows() == 1);
  CHECK(image.constraints.variable_count() == 2);
}

// Each NAME.result.json is the output of the first release for NAME.json, from `recone solve` or
// `recone cone` with `--certificates --json`. They must not be written again by a later version.
TEST_CASE("Results that the release wrote still verify") {
  const std::string name = GENERATE(
      as<std::string>{}, "lvp", "lvp-rescaled", "qvp-bounded", "qvp-unbounded",
      "qvp-not-self-bounded", "qvp-open-weights", "qvp-limit-weight", "qvp-huge-bounds",
      "qvp-two-reductions", "qvp-no-slater-point", "qvp-rescaled", "qvp-infeasible", "sdvp",
      "sdvp-no-slater-point", "sdvp-weakly-infeasible", "sdvp-weakly-infeasible-dual",
      "circular-order", "sdvp-fixed-by-bounds", "sdvp-fixed-by-equation", "sdvp-fixed-and-rescaled",
      "qvp-false-point", "qvp-fixed-and-huge-bounds", "qvp-large-multipliers");
  const std::string stem = RECONE_TEST_DATA "/release/" + name;
  const Verification check =
      std::visit([](const auto& problem, const auto& result) { return verify(problem, result); },
                 read_problem(stem + ".json").problem, read_result(stem + ".result.json"));
  INFO(name << ": " << check.message);
  CHECK(check.accepted);
  CHECK(!check.residuals.empty());
}

TEST_CASE("A portfolio that the release overspent is rejected, and is now solved") {
  // The variance of cash is rounding noise, and the release's holdings sum to 1.42.
  const auto problem =
      std::get<QVP<double>>(read_problem(RECONE_TEST_DATA "/release/cash-column.json").problem);
  const auto wrong =
      std::get<Solution<double>>(read_result(RECONE_TEST_DATA "/release/cash-column.wrong.json"));
  CHECK(wrong.minimizers.colwise().sum().maxCoeff() > 1.4);
  const Verification check = verify(problem, wrong);
  CHECK_FALSE(check.accepted);
  CHECK_THAT(check.message, Catch::Matchers::Contains("feasible"));

  const auto right = solve(problem, {.certificates = true});
  REQUIRE(right.status == Status::solved);
  CHECK((right.minimizers.colwise().sum().array() - 1).abs().maxCoeff() <= 1e-9);
  CHECK(verify(problem, right).accepted);
}

}  // namespace release_test
