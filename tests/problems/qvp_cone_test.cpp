#include <cmath>
#include <optional>
#include <string>

#include "recone/algorithms/is_bounded.hpp"
#include "recone/algorithms/recession_cone.hpp"
#include "recone/problems/lvp_scalarization.hpp"
#include "recone/problems/qvp_scalarization.hpp"
#include "support/barrier.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"
#include "support/random_qvp.hpp"

namespace qvp_cone_test {

using namespace recone;
using namespace recone::testing;
using Catch::Matchers::Contains;
using Mat = Matrix<double>;
using Vec = Vector<double>;
using Objective = QuadraticObjective<double>;

Mat diagonal(const Vec& entries) { return entries.asDiagonal(); }

/// The least wᵀf over the feasible points within `radius` of the origin.
double least_within(DenseQvp data, const Vec& w, double radius) {
  const Index n = data.d.rows();
  data.Q.emplace_back(Mat::Identity(n, n));
  data.c = side_by_side(data.c, Vec::Zero(n));
  data.r = detail::extended<double>(data.r, -radius * radius);
  return barrier::infimum(data, w);
}

TEST_CASE("The counterexamples to Propositions 5.1 and 5.2 get their true cones") {
  const auto half_plane = Cone<double>::from_inequalities(Mat{{1.0}, {1.0}});

  QVP<double> first({Objective(Vec{{1, 0, 0}}), Objective(Vec{{0, 1, 0}})});
  first.add_quadratic_constraint(diagonal(Vec{{0, 0, 1}}), Vec::Zero(3), -1);
  first.add_inequalities(Mat{{-1, -1, 0}}, Vec::Zero(1));
  const QVP<double> second({Objective(diagonal(Vec{{1, 0, 0}}), Vec{{0, 0, 1}}),
                            Objective(diagonal(Vec{{0, 1, 0}}), Vec{{0, 0, -1}})});
  for (const QVP<double>& problem : {first, second}) {
    const auto result = recession_cone(problem);
    CHECK(result.exact);
    CHECK(same_cone(result.recession_cone.outer, half_plane));
    CHECK(result.bounded == false);
    CHECK(result.self_bounded == true);
  }

  const QVP<double> third(
      {Objective(Vec{{1.0, 0.0}}), Objective(diagonal(Vec{{1.0, 0.0}}), Vec{{0.0, 1.0}})});
  const auto whole_plane = recession_cone(third);
  CHECK(whole_plane.recession_cone.outer.lines().cols() == 2);
  CHECK(whole_plane.self_bounded == false);
}

TEST_CASE("Figure 1 has the orthant as its recession cone, and is not self-bounded") {
  const QVP<double> parabola({Objective(Vec::Ones(1)), Objective(Mat::Ones(1, 1), Vec::Zero(1))});
  const auto result = recession_cone(parabola);
  CHECK(same_cone(result.recession_cone.outer, parabola.order().cone()));
  CHECK(result.bounded == false);
  CHECK(result.self_bounded == false);
  CHECK(is_bounded(parabola, Vec{{1.0, 0.0}}) == false);
  CHECK(is_bounded(parabola, Vec{{1.0, 1e-30}}) == true);
  CHECK(is_bounded(parabola, Vec{{0.0, 0.0}}) == true);
}

TEST_CASE("A definite QVP needs no scalar problem beyond feasibility") {
  const QVP<double> problem({Objective(Mat{{2, 1}, {1, 2}}, Vec{{1.0, 0.0}}),
                             Objective(diagonal(Vec{{1.0, 1e-30}}), Vec{{0.0, 1.0}})});
  const auto result = recession_cone(problem);
  CHECK(result.bounded == true);
  CHECK(result.scalar_problems <= 1);
}

TEST_CASE("Weighted sums of a QVP are bounded inside W and unbounded outside its closure") {
  int inside = 0;
  int outside = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseQvp data = random_qvp(dice);
    const QVP<double> problem = data.problem();
    const auto result = recession_cone(problem);
    REQUIRE(result.status == Status::solved);
    const Cone<double>& W = result.weights.inner;

    // A finite infimum is attained, so a ball that is large enough no longer matters.
    if (const Vec w = detail::centre_of(W); W.dimension() > 0) {
      ++inside;
      CHECK(is_bounded(problem, w) == true);
      const double least = least_within(data, w, 1e4);
      CHECK(std::abs(least_within(data, w, 1e5) - least) <= 1e-5 * (1 + std::abs(least)));
    }
    Vec shares(data.d.cols());
    for (double& share : shares) share = dice.between(0, 3);
    if (const Vec w = data.dual_generators * shares; !W.contains(w)) {
      ++outside;
      CHECK(is_bounded(problem, w) == false);
      CHECK(least_within(data, w, 1e3) < least_within(data, w, 1e2) - 1e-2);
    }
  }
  CHECK(inside > 100);
  CHECK(outside > 50);
}

TEST_CASE("A change of variables or of the sense leaves the weights of a QVP as they are") {
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseQvp data = random_qvp(dice);
    const Index n = data.d.rows();
    Vec scales(n);
    for (double& scale : scales) scale = std::pow(10.0, dice.between(-6, 6));

    const auto expected = recession_cone(data.problem());
    const auto changed = recession_cone(data.substituted(dice.unimodular(n))
                                            .substituted(diagonal(scales))
                                            .problem(Sense::maximize));
    REQUIRE(changed.status == Status::solved);
    CHECK(same_cone(changed.weights.inner, expected.weights.inner));
    CHECK(same_cone(-changed.recession_cone.outer, expected.recession_cone.outer));
    CHECK(changed.bounded == expected.bounded);
    CHECK(changed.self_bounded == expected.self_bounded);

    const auto rotated = recession_cone(data.substituted(dice.rotation(n)).problem());
    REQUIRE(rotated.status == Status::solved);
    CHECK(same_cone(rotated.weights.inner, expected.weights.inner));
    CHECK(rotated.self_bounded == expected.self_bounded);
  }
}

TEST_CASE("A QVP without quadratic terms has the cone of the LVP") {
  for (int seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    DenseQvp data = random_qvp(dice);
    for (Mat& P : data.P) P.setZero();
    for (Mat& Q : data.Q) Q.setZero();
    const QVP<double> quadratic = data.problem();
    LVP<double> linear(data.d, data.A, data.b, quadratic.order());
    linear.add_inequalities(data.c.transpose(), -data.r);
    const auto expected = recession_cone(linear);
    const auto result = recession_cone(quadratic);
    CHECK(same_cone(result.recession_cone.outer, expected.recession_cone.outer));
    CHECK(result.bounded == expected.bounded);
    CHECK(result.self_bounded == expected.self_bounded);
  }
}

TEST_CASE("The weight set of a QVP projects to the closure of W") {
  for (int seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    const QVP<double> problem = random_qvp(dice).problem();
    const std::optional<LiftedCone<double>> lifted = problem.weight_set();
    REQUIRE(lifted.has_value());
    detail::Monitor monitor;
    CHECK(same_cone(detail::project_weight_cone(*lifted, problem.order(), monitor).inner,
                    recession_cone(problem).weights.inner));
  }
}

TEST_CASE("An eigenvalue near the rank tolerance is reported, unless it does not matter") {
  const auto problem = [](double eigenvalue) {
    const Mat P{{1 + eigenvalue, 1 - eigenvalue}, {1 - eigenvalue, 1 + eigenvalue}};
    return QVP<double>({Objective(P, Vec{{1.0, -1.0}}), Objective(P, Vec{{1.0, 1.0}})});
  };
  CHECK(recession_cone(problem(1e-8)).bounded == true);
  CHECK(recession_cone(problem(0)).bounded == false);
  CHECK(recession_cone(problem(-1e-11)).bounded == false);
  for (const double eigenvalue : {1e-10, 1e-12}) {
    QVP<double> doubtful = problem(eigenvalue);
    const auto result = recession_cone(doubtful);
    CHECK(result.status == Status::inaccurate);
    CHECK_THAT(result.message, Contains("rank tolerance"));
    CHECK_FALSE(doubtful.weight_set().has_value());
    doubtful.set_bounds(Vec::Zero(2), Vec::Ones(2));
    CHECK(recession_cone(doubtful).bounded == true);
  }
}

TEST_CASE("Feasibility of a QVP is decided with or without a Slater point") {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    // Two cylinders around parallel axes, which overlap, touch or miss each other.
    Mat T = dice.rotation(3);
    for (Index j = 0; j < 3; ++j) T.col(j) *= std::pow(10.0, dice.between(-6, 6));
    const auto cylinders = [&](double gap) {
      DenseQvp data{{Mat::Zero(3, 3), Mat::Zero(3, 3)},
                    {2, diagonal(Vec{{1, 1, 0}})},
                    Mat{{1, 0}, {0, 1}, {0, 0}},
                    Mat{{2, -2}, {0, 0}, {0, 0}},
                    Mat(0, 3),
                    Mat::Identity(2, 2),
                    Vec{{gap, gap}},
                    Vec(0)};
      return recession_cone(data.substituted(T).problem());
    };
    CHECK(cylinders(-1e-6).bounded == true);
    CHECK(cylinders(0).bounded == true);
    CHECK(cylinders(1e-6).status == Status::infeasible);
  }
}

TEST_CASE("A QVP that is not convex is refused by weight or constraint, with the eigenvalue") {
  const Objective convex(Mat::Identity(2, 2), Vec::Zero(2));
  const Objective saddle(Mat{{1, 3}, {3, 1}}, Vec::Zero(2));
  CHECK_THROWS_WITH(recession_cone(QVP<double>({convex, saddle})),
                    Contains("weight (0, 1)") && Contains("negative eigenvalue -2"));
  const auto order = OrderingCone<double>::from_dual_generators(Mat{{1, 2}, {0, 1}});
  CHECK(recession_cone(QVP<double>({convex, saddle}, order)).bounded == true);

  QVP<double> constrained({convex});
  constrained.add_quadratic_constraint(Mat::Zero(2, 2), Vec::Ones(2), 0);
  constrained.add_quadratic_constraint(Mat{{0, 1e-20}, {1e-20, 0}}, Vec::Zero(2), -1);
  CHECK_THROWS_WITH(recession_cone(constrained),
                    Contains("quadratic_constraints[1].Q") && Contains("-1e-20"));

  QVP<double> maximized({convex});
  maximized.set_sense(Sense::maximize);
  CHECK_THROWS_WITH(recession_cone(maximized),
                    Contains("not concave") && Contains("positive eigenvalue 1"));
}

TEST_CASE("Malformed QVP data is refused by name") {
  const Objective fine(Vec::Ones(2));
  const auto with = [&](const Objective& other) { return QVP<double>({fine, other}); };
  CHECK_THROWS_WITH(with({Mat{{1, 2}, {0, 1}}, Vec::Ones(2)}),
                    Contains("objectives[1].P: is not symmetric"));
  CHECK_THROWS_WITH(with({Mat::Ones(2, 3), Vec::Ones(2)}), Contains("objectives[1].P"));
  CHECK_THROWS_WITH(with(Objective(Vec::Ones(3))), Contains("objectives[1].d"));
  CHECK_THROWS_WITH(with(Objective(Vec::Constant(2, NAN))), Contains("objectives[1].d"));
  CHECK_THROWS_WITH(QVP<double>(QVP<double>::Objectives{}), Contains("at least one objective"));
  CHECK_THROWS_WITH(QVP<double>({fine, fine}, CircularCone<double>(Vec::Ones(2), 0.5)),
                    Contains("circular"));
  CHECK_THROWS_WITH(with(fine).add_quadratic_constraint(Mat::Ones(2, 2), Vec::Ones(2), INFINITY),
                    Contains("quadratic_constraints[0].r"));
}

}  // namespace qvp_cone_test
