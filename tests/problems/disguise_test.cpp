// The same problem, written down as other people write it, has the same frontier.
#include <cmath>
#include <limits>
#include <vector>

#include "recone/recone.hpp"
#include "support/barrier.hpp"
#include "support/catch.hpp"
#include "support/random_qvp.hpp"

namespace disguise_test {

using namespace recone;
using namespace recone::testing;
using Mat = Matrix<double>;
using Vec = Vector<double>;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double epsilon = 0.05;

/// A random problem in a box, with two or three objectives under the orthant.
DenseQvp boxed_problem(Dice& dice) {
  const Index n = dice.between(2, 6);
  const Index q = dice.between(2, 3);
  const Index m = dice.between(1, 3);
  const Index p = dice.between(0, 1);
  DenseQvp data{{},
                {},
                dice.matrix(n, q),
                dice.matrix(n, p),
                Mat(m + (2 * n), n),
                Mat::Identity(q, q),
                Vec::Constant(p, -3),
                Vec::Constant(m + (2 * n), 2)};
  data.A << dice.matrix(m, n), Mat::Identity(n, n), -Mat::Identity(n, n);
  for (Index i = 0; i < q; ++i) data.P.push_back(dice.gram(n));
  for (Index j = 0; j < p; ++j) data.Q.push_back(dice.gram(n));
  return data;
}

/// The original x is units ∘ y − shift, in the first variables y of the disguised problem.
struct Disguised {
  explicit Disguised(const DenseQvp& original)
      : data(original),
        offset(Vec::Zero(original.d.cols())),
        shift(Vec::Zero(original.d.rows())),
        units(Vec::Ones(original.d.rows())) {}

  void move_origin(Dice& dice) {
    for (double& entry : shift) entry = dice.between(-100'000, 100'000);
    for (Index i = 0; i < offset.size(); ++i) {
      offset[i] = shift.dot(data.P[i] * shift) - data.d.col(i).dot(shift);
      data.d.col(i) -= 2 * data.P[i] * shift;
    }
    for (Index j = 0; j < data.r.size(); ++j) {
      data.r[j] += shift.dot(data.Q[j] * shift) - data.c.col(j).dot(shift);
      data.c.col(j) -= 2 * data.Q[j] * shift;
    }
    data.b += data.A * shift;
  }

  void add_noise(Dice& dice) {
    const double level = std::pow(10.0, -dice.between(17, 40));
    const auto dust = [&](double entry) {
      return entry != 0 ? entry : level * dice.between(-9, 9);
    };
    for (Mat* part : {&data.d, &data.c, &data.A}) *part = part->unaryExpr(dust).eval();
    for (auto* forms : {&data.P, &data.Q}) {
      for (Mat& M : *forms) {
        if (M.isZero()) continue;
        const Mat noisy = M.unaryExpr(dust);
        M = noisy.selfadjointView<Eigen::Lower>();
      }
    }
  }

  void change_units(Dice& dice) {
    for (double& unit : units) unit = std::ldexp(1.0, dice.between(-20, 20));
    data = data.substituted(units.asDiagonal());
  }

  void repeat_row() {
    data.A.conservativeResize(data.A.rows() + 1, Eigen::NoChange);
    data.A.bottomRows(1) = 1000 * data.A.topRows(1);
    data.b = detail::extended(data.b, 1000 * data.b[0]);
  }

  void add_fixed_variable(Dice& dice) {
    const Index n = data.d.rows();
    data = data.substituted(Mat::Identity(n, n + 1));
    fixed = dice.between(1, 100'000'000);
    data.d.row(n) = dice.matrix(1, offset.size());
    data.A.col(n) = dice.vector(data.b.size());
    offset -= fixed * data.d.row(n).transpose();
    data.b += fixed * data.A.col(n);
  }

  [[nodiscard]] QVP<double> problem() const {
    QVP<double> result = data.problem();
    Vec upper = Vec::Constant(data.d.rows(), 1e30);
    Vec lower = -upper;
    if (fixed != 0) lower[units.size()] = upper[units.size()] = fixed;
    result.set_bounds(lower, upper);
    result.set_offset(offset);
    return result;
  }

  DenseQvp data;
  Vec offset, shift, units;
  double fixed = 0;
};

void check_points(const DenseQvp& data, const Disguised& disguised, const Solution<double>& found) {
  REQUIRE(found.minimizers.cols() > 0);
  for (Index k = 0; k < found.minimizers.cols(); ++k) {
    const Vec y = found.minimizers.col(k).head(data.d.rows());
    const Vec x = y.cwiseProduct(disguised.units) - disguised.shift;
    REQUIRE((data.A * x - data.b).maxCoeff() <= 1e-6);
    for (Index j = 0; j < data.r.size(); ++j) {
      REQUIRE(x.dot(data.Q[j] * x) + data.c.col(j).dot(x) + data.r[j] <= 1e-6);
    }
    for (Index i = 0; i < data.d.cols(); ++i) {
      const double value = x.dot(data.P[i] * x) + data.d.col(i).dot(x);
      REQUIRE(found.upper_image.points()(i, k) == Approx(value).margin(1e-5));
    }
  }
}

TEST_CASE("Disguised random problems have the frontier of the original, and verify") {
  for (int seed = 0; seed < 320; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseQvp data = boxed_problem(dice);
    Disguised disguised(data);
    if (seed % 2 == 1) disguised.move_origin(dice);
    if (seed / 2 % 2 == 1) disguised.add_noise(dice);
    if (seed / 4 % 2 == 1) disguised.change_units(dice);
    if (seed / 8 % 2 == 1) disguised.add_fixed_variable(dice);
    if (seed / 16 % 2 == 1) disguised.repeat_row();

    const QVP<double> problem = disguised.problem();
    const auto found =
        solve(problem, {.epsilon = epsilon, .certificates = true, .scalar_problem_limit = 20'000});
    CAPTURE(found.message);
    REQUIRE(found.status == Status::solved);
    CHECK(found.bounded == true);
    check_points(data, disguised, found);
    for (int trial = 0; trial < 4; ++trial) {
      Vec w(data.d.cols());
      for (double& entry : w) entry = dice.between(1, 9);
      w /= w.dot(found.c);
      const double least = (found.upper_image.points().transpose() * w).minCoeff();
      CHECK(least <= barrier::infimum(data, w) + found.epsilon + 1e-4);
    }
    REQUIRE(found.certificate.has_value());
    CHECK(verify(problem, found).accepted);
  }
}

TEST_CASE("A disc that is given as an LMI far from the origin keeps its frontier") {
  // The eigenvalues of (x₁ − a₁)F₁ + (x₂ − a₂)F₂ − I are ±‖x − a‖ − 1.
  const double distance = GENERATE(0.0, 1e3, 1e5);
  const Vec centre = distance * Vec{{1.0, -2.0}};
  const std::vector<Mat> F{Mat{{1, 0}, {0, -1}}, Mat{{0, 1}, {1, 0}}};
  const Mat G = -Mat::Identity(2, 2) - centre[0] * F[0] - centre[1] * F[1];
  const auto found = solve(SDVP<double>(Mat::Identity(2, 2), F, G), {.epsilon = 1e-4});
  REQUIRE(found.status == Status::solved);
  const Mat points = found.upper_image.points().colwise() - centre;
  CHECK(points.colwise().norm().maxCoeff() <= 1 + 1e-7);
  CHECK(points.colwise().sum().minCoeff() == Approx(-std::sqrt(2)).margin(2e-4));
}

TEST_CASE("Right-hand sides that are noise do not set the scale, even if they are the most") {
  // x₁ + x₂ + Σ sₖ ≥ 1 or x₁ + x₂ + Σ sₖ ≤ 1 with x, s ≥ 0, and rows that force s = 0 but for
  // noise.
  const double sign = GENERATE(1.0, -1.0);
  constexpr Index n = 10;
  Mat A = Mat::Zero(2 * n - 1, n);
  Vec b = Vec::Zero(2 * n - 1);
  A.row(0).setConstant(-sign);
  b[0] = -sign;
  A.middleRows(1, n) = -Mat::Identity(n, n);
  A.bottomRightCorner(n - 2, n - 2) = 2 * Mat::Identity(n - 2, n - 2);
  A.col(2).tail(n - 3).setOnes();
  A(n + 1, n - 1) = 1;
  b.tail(n - 2).setConstant(-2.8e-17);
  const auto found = solve(LVP<double>(sign * Mat::Identity(n, 2), A, b));
  REQUIRE(found.status == Status::solved);
  REQUIRE(found.upper_image.points().cols() == 2);
  CHECK(found.upper_image.points().colwise().sum().isApproxToConstant(sign));
}

TEST_CASE("A fixed variable with a huge cost does not merge the vertices of an LVP") {
  LVP<double> problem(Mat{{1, 0}, {0, 1}, {1e11, 0}}, Mat{{-4, -1, 0}, {-1, -1, 0}, {-1, -4, 0}},
                      Vec{{-5.0, -4.0, -5.0}});
  problem.set_bounds(Vec{{0.0, 0.0, 1.0}}, Vec{{infinity, infinity, 1.0}});
  const auto found = solve(problem, {.certificates = true});
  REQUIRE(found.status == Status::solved);
  REQUIRE(found.minimizers.cols() == 4);
  CHECK(found.minimizers.isApprox(
      Mat{{0, 1.0 / 3, 11.0 / 3, 5}, {5, 11.0 / 3, 1.0 / 3, 0}, {1, 1, 1, 1}}));
  CHECK(verify(problem, found).accepted);
}

TEST_CASE("An end of 1e20 is none in every problem class, and a smaller one counts") {
  const auto is_bounded_by = [](auto problem, double end) {
    problem.set_bounds(Vec::Constant(2, -end), Vec::Constant(2, end));
    problem.add_inequalities(-Mat::Identity(2, 2), Vec::Constant(2, end));
    return recession_cone(problem).bounded;
  };
  using Objective = QuadraticObjective<double>;
  const LVP<double> linear(Mat::Identity(2, 2));
  const QVP<double> quadratic(
      {Objective(Vec::Unit(2, 0)), Objective(Mat::Identity(2, 2), Vec::Zero(2))});
  const SDVP<double> semidefinite(Mat::Identity(2, 2));
  for (const double end : {9e19, 1e20, 1e30}) {
    CAPTURE(end);
    CHECK(is_bounded_by(linear, end) == (end < 1e20));
    CHECK(is_bounded_by(quadratic, end) == (end < 1e20));
    CHECK(is_bounded_by(semidefinite, end) == (end < 1e20));
  }
}

}  // namespace disguise_test
