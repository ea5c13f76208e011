// Exponential and power cones in the conic solver.
#include <cmath>

#include "recone/solvers/conic/interior_point.hpp"
#include "support/catch.hpp"
#include "support/dice.hpp"

namespace nonsymmetric {

using namespace recone;
using Point = detail::Triple<double>;
using Vec = Vector<double>;

/// Written out from its definition.
double barrier(const ConeType& cone, const Vec& s) {
  if (cone.kind == ConeType::Kind::exponential) {
    return -std::log((s[1] * std::log(s[2] / s[1])) - s[0]) - std::log(s[1] * s[2]);
  }
  const double a = cone.alpha, mean = std::pow(s[0], a) * std::pow(s[1], 1 - a);
  return -std::log((mean * mean) - (s[2] * s[2])) - ((1 - a) * std::log(s[0])) -
         (a * std::log(s[1]));
}

/// The derivative along each of the directions, by central differences.
double derivative(const ConeType& cone, const Vec& s, std::vector<Vec> directions) {
  constexpr double step = 1e-3;
  if (directions.empty()) return barrier(cone, s);
  const Vec d = step * directions.back();
  directions.pop_back();
  return (derivative(cone, s + d, directions) - derivative(cone, s - d, directions)) / (2 * step);
}

Vec as_vector(const Point& p) { return Vec{{p[0], p[1], p[2]}}; }

TEST_CASE("The barriers' derivatives and conjugate points agree with finite differences") {
  testing::Dice dice(GENERATE(range(0, 20)));
  const ConeType cone =
      dice.one_in(2) ? ConeType::exponential() : ConeType::power(dice.between(1, 19) / 20.0);
  const Vec s = as_vector(detail::centre_of<double>(cone)) + (dice.vector(3) / 8);
  const Vec x = dice.vector(3) / 2, y = dice.vector(3) / 2;
  detail::conic::Barrier<double> at;
  REQUIRE(at.move_to(cone, s.data()));
  const Vec third = as_vector(at.third_derivative({x[0], x[1], x[2]}, {y[0], y[1], y[2]}));
  const Vec bent = as_vector(at.times_adjoint(at.times_root(x.data())));
  Vec z(3);
  for (Index i = 0; i < 3; ++i) {
    const Vec axis = Vec::Unit(3, i);
    z[i] = -derivative(cone, s, {axis});
    CHECK(bent[i] == Approx(derivative(cone, s, {axis, x})).margin(1e-3).epsilon(1e-3));
    CHECK(third[i] == Approx(derivative(cone, s, {axis, x, y})).margin(1e-2).epsilon(1e-3));
  }
  CHECK((as_vector(at.over_root(at.over_adjoint(bent.data()))) - x).norm() < 1e-12);
  Point conjugate{};
  REQUIRE(detail::conic::conjugate_point(cone, z.data(), conjugate));
  CHECK((as_vector(conjugate) - s).norm() < 1e-4);
}

/// Variables (x, t) with xᵢ log xᵢ ≤ tᵢ and Σ xᵢ = b.
struct Entropy {
  explicit Entropy(Index count) : n(count), h(Vec::Zero(3 * n)) {
    program.cones.exponential = n;
    program.G.resize(3 * n, 2 * n);
    program.A.resize(1, 2 * n);
    for (Index i = 0; i < n; ++i) {
      program.G.insert(3 * i, n + i) = 1;
      program.G.insert((3 * i) + 1, i) = -1;
      program.A.insert(0, i) = 1;
      h[(3 * i) + 2] = 1;
    }
  }

  [[nodiscard]] Vec cost(double slope) const {
    Vec c = Vec::Ones(2 * n);
    c.head(n) = Vec::LinSpaced(n, 0, slope);
    return c;
  }

  Index n;
  ConicProgram<double> program;
  Vec h;
};

TEST_CASE("The least entropy with linear costs is a log-sum-exp, dense or sparse") {
  const Entropy p(GENERATE(1, 10, 400));
  InteriorPoint<double> solver(p.program);
  int cold = 0;
  for (const double slope : {8.0, 8.01}) {
    const Vec c = p.cost(slope);
    const auto found = solver.solve(c, p.h, Vec::Ones(1), {.tolerance = 1e-9, .warm_start = true});
    REQUIRE(found.outcome == Outcome::optimal);
    const double least = -std::log((-c.head(p.n)).array().exp().sum());
    CHECK(found.primal_value == Approx(least).margin(1e-6));
    CHECK(found.dual_value == Approx(least).margin(1e-6));
    if (cold > 0) CHECK(found.iterations < cold);
    cold = found.iterations;
  }
}

TEST_CASE("Exponential cones give certificates of infeasibility and unboundedness") {
  const Entropy p(4);
  InteriorPoint<double> solver(p.program);
  const Vec b = -Vec::Ones(1);
  const auto empty = solver.solve(p.cost(1), p.h, b);
  REQUIRE(empty.outcome == Outcome::infeasible);
  CHECK((p.program.G.transpose() * empty.z + p.program.A.transpose() * empty.y).norm() < 1e-7);
  CHECK(p.h.dot(empty.z) + b.dot(empty.y) == Approx(-1));
  for (Index i = 0; i < 3 * p.n; i += 3) {
    CHECK(-empty.z[i] * std::exp((empty.z[i + 1] / empty.z[i]) - 1) <= empty.z[i + 2]);
  }
  const auto falling = solver.solve(-p.cost(1), p.h, -b);
  REQUIRE(falling.outcome == Outcome::unbounded);
  CHECK((p.program.G * falling.x + falling.s).norm() < 1e-7);
}

TEST_CASE("The largest weighted geometric mean on a budget") {
  const double alpha = GENERATE(0.01, 0.3, 0.5, 0.99);
  ConicProgram<double> program{(-Matrix<double>::Identity(3, 3)).sparseView(),
                               Matrix<double>{{1, 1, 0}}.sparseView(),
                               {.power = {alpha}}};
  const auto found =
      InteriorPoint<double>(program).solve(Vec{{0, 0, -1}}, Vec::Zero(3), Vec::Ones(1));
  REQUIRE(found.outcome == Outcome::optimal);
  CHECK(-found.primal_value ==
        Approx(std::pow(alpha, alpha) * std::pow(1 - alpha, 1 - alpha)).margin(1e-7));
  program.cones.power = {1};
  CHECK_THROWS_WITH(InteriorPoint<double>(program), mentions("alpha"));
}

}  // namespace nonsymmetric
