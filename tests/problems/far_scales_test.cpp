// Far constants that must not set a scale, or hide a part of the frontier.
#include <cmath>
#include <limits>
#include <vector>

#include "recone/recone.hpp"
#include "support/catch.hpp"

namespace far_scales_test {

using namespace recone;
using Eigen::MatrixXd;
using Eigen::VectorXd;

TEST_CASE("A row of an LMI that holds only noise does not set the units") {
  // A disc of radius 4.5 around (−60869, −45833.5), and the row 3 ≥ noise.
  const double noise = GENERATE(1e-8, 1e-11, 1e-14, 1e-17, 1e-24, 8e-31);
  CAPTURE(noise);
  const std::vector<MatrixXd> F{MatrixXd{{0, 1, 0}, {1, 0, 0}, {0, 0, noise}},
                                MatrixXd{{1, 0, 0}, {0, -1, 0}, {0, 0, 0}}};
  const MatrixXd G{{45829, 60869, 0}, {60869, -45838, 0}, {0, 0, -3}};
  const auto result = solve(SDVP<double>(MatrixXd::Identity(2, 2), F, G), {.epsilon = 0.02});
  // At this one size the conic solver stalls. The ε that it states still has to hold.
  if (noise == 1e-17 && result.status == Status::inaccurate) {
    const double excess = result.minimizers.row(0).minCoeff() + 60873.5;
    CHECK(excess <= (result.epsilon * result.c[0]) + 1e-6);
    return;
  }
  REQUIRE(result.status == Status::solved);
  CHECK(result.minimizers.cols() > 3);
  for (const VectorXd& x : detail::columns_of(result.minimizers))
    CHECK(std::hypot(x[0] + 60869, x[1] + 45833.5) == Approx(4.5).margin(1e-3));
}

TEST_CASE("A cone that is loose by many orders of magnitude does not set the units") {
  // A disc of radius 4.5 around (−100, −75), and the cone 3 + noise · x₁ ≥ ‖(noise · x₂, 1)‖.
  const double noise = GENERATE(1e-10, 1e-15, 1e-24);
  CAPTURE(noise);
  const Affine<double> disc(MatrixXd{{0, 0}, {1, 0}, {0, 1}}, VectorXd{{4.5, 100, 75}});
  const Affine<double> loose(MatrixXd{{noise, 0}, {0, noise}, {0, 0}}, VectorXd{{3, 0, 1}});
  CVP<double>::Objectives objectives;
  for (const Index i : {0, 1}) objectives.emplace_back(VectorXd(VectorXd::Unit(2, i)));
  CVP<double> problem(objectives);
  problem.add_conic_constraints(disc, {ConeType::second_order(3)});
  problem.add_conic_constraints(loose, {ConeType::second_order(3)});
  const auto result = solve(problem, {.epsilon = 0.02});
  REQUIRE(result.status == Status::solved);
  CHECK(result.minimizers.cols() > 3);
  for (const VectorXd& x : detail::columns_of(result.minimizers))
    CHECK(std::hypot(x[0] + 100, x[1] + 75) == Approx(4.5).margin(1e-3));
}

TEST_CASE("A shallow vertex far from the origin is kept, or else counts in epsilon") {
  // The vertices (0, 1), (0.499, 0.499) and (1, 0), plus x₃ in both objectives.
  constexpr double far = 4e7, none = std::numeric_limits<double>::infinity();
  const bool is_pinned = GENERATE(true, false);
  CAPTURE(is_pinned);
  LVP<double> problem(MatrixXd{{1, 0}, {0, 1}, {1, 1}},
                      MatrixXd{{-501, -499, 0}, {-499, -501, 0}, {0, 0, -1}, {0, 0, 1}},
                      VectorXd{{-499, -499, -far, is_pinned ? far : 2 * far}});
  problem.set_bounds(VectorXd{{0, 0, -none}}, VectorXd::Constant(3, none));
  for (const double epsilon : {1e-2, 1e-4}) {
    const auto result = solve(problem, {.epsilon = epsilon});
    const double best = result.upper_image.points().colwise().sum().minCoeff() - (2 * far);
    CHECK(best - 0.998 <= (std::sqrt(2.0) * result.epsilon) + 1e-6);
    CHECK((result.status == Status::solved) == (result.epsilon <= epsilon));
    if (is_pinned) CHECK(result.status == Status::solved);
  }
}

}  // namespace far_scales_test
