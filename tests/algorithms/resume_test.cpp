// Going on from an earlier result, which may be stopped, coarse, foreign or forged.
#include "support/catch.hpp"
#include "support/decisions.hpp"

namespace resume_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Mat = Matrix<double>;

/// How far the unit ball reaches beyond the facets, along c.
double error_on_ball(const Solution<double>& solution) {
  double worst = 0;
  for (const Facet<double>& facet : solution.upper_image.facets()) {
    worst = std::max(worst, (facet.offset + facet.normal.norm()) / facet.normal.dot(solution.c));
  }
  return worst;
}

/// Stops after half of the scalar problems of `whole`, and checks what going on costs.
template <class Problem>
Solution<double> in_two_halves(const Problem& problem, const Solution<double>& whole,
                               Options options) {
  Options stopping = options;
  stopping.scalar_problem_limit = whole.scalar_problems / 2;
  const Solution<double> first = solve(problem, stopping);
  REQUIRE(first.status == Status::limit);
  const Solution<double> second = resume(problem, first, options);
  REQUIRE(second.status == Status::solved);
  CHECK(first.scalar_problems + second.scalar_problems <= 1.3 * double(whole.scalar_problems));
  options.certificates = true;
  options.threads = 2;
  const Verification check = verify(problem, resume(problem, first, options));
  INFO(check.message);
  CHECK(check.accepted);
  return second;
}

TEST_CASE("A linear run that is stopped halfway and resumed finds the same vertices") {
  const int q = GENERATE(2, 3, 4);
  Dice dice(q);
  LVP<double> problem = q == 2 ? round_lvp(dice, 2, 40, 120) : round_lvp(dice, q, 7, 30);
  problem.set_offset(Vec::LinSpaced(q, 10, 20));
  std::vector senses(q, Sense::minimize);
  senses[1] = Sense::maximize;
  problem.set_senses(senses);
  const Solution<double> expected = solve<Glpk<double>>(problem);
  const Solution<double> resumed = in_two_halves(problem, solve(problem), {});
  CHECK(resumed.epsilon == 0);
  CHECK(same_points(resumed.upper_image.points(), expected.upper_image.points(), 1e-7));
  CHECK(resumed.upper_image.facets().size() == expected.upper_image.facets().size());
}

TEST_CASE("A curved run that is stopped halfway and resumed meets its ε") {
  const auto [q, epsilon] = GENERATE(table<int, double>({{2, 1e-5}, {2, 2e-5}, {3, 3e-3}}));
  const QVP<double> ball = quadratic_ball(q);
  const Options options{.epsilon = epsilon};
  CHECK(error_on_ball(in_two_halves(ball, solve(ball, options), options)) <= epsilon);
}

TEST_CASE("A resumed run tightens ε and keeps the points that it had") {
  const SDVP<double> ball = semidefinite_ball(3);
  const Solution<double> coarse = solve(ball, {.epsilon = 2e-2});
  const Solution<double> fine = resume(ball, coarse, {.epsilon = 1e-2});
  REQUIRE(fine.status == Status::solved);
  CHECK(error_on_ball(fine) <= 1e-2);
  CHECK(fine.scalar_problems < solve(ball, {.epsilon = 1e-2}).scalar_problems);
  for (const Vec& y : detail::columns_of(coarse.upper_image.points())) {
    CHECK(fine.upper_image.contains(y));
  }
}

TEST_CASE("A resumed run may zoom in, and one that stops at once loses no point") {
  const QVP<double> problem = short_sales();
  const Solution<double> whole = solve(problem);
  const Solution<double> zoomed = resume(within(problem, {{1, 4, 5}}), whole);
  REQUIRE(zoomed.status == Status::solved);
  CHECK(zoomed.upper_image.points().row(1).minCoeff() == Approx(4));
  CHECK(zoomed.upper_image.points().row(1).maxCoeff() == Approx(5));
  CHECK_THAT(resume(problem, zoomed).warnings.at(0), mentions("had bounds"));
  const Solution<double> stopped = resume(problem, whole, {.scalar_problem_limit = 0});
  CHECK(stopped.status == Status::limit);
  CHECK(same_points(stopped.upper_image.points(), whole.upper_image.points()));
  CHECK(resume(problem, stopped).status == Status::solved);
}

TEST_CASE("A result of another problem is refused") {
  const QVP<double> disc = quadratic_ball(2);
  const Solution<double> solution = solve(disc);
  CHECK_THROWS_WITH(resume(quadratic_ball(3), solution), mentions("2 objectives, not 3"));
  CHECK_THROWS_WITH(resume(short_sales(), solution), mentions("other senses"));
  CHECK_THROWS_WITH(resume(example_6_1(), solution), mentions("minimizer 0 is not feasible"));
  QVP<double> moved = disc;
  moved.set_offset(entries({0, 1e-3}));
  CHECK_THROWS_WITH(resume(moved, solution), mentions("does not give its point"));
  Solution<double> cut = solution;
  cut.minimizers.conservativeResize(2, 1);
  CHECK_THROWS_WITH(resume(disc, cut), mentions("a minimizer and a weight for each point"));
}

TEST_CASE("Neither the accuracy, the weights nor the optimality of a result is trusted") {
  const QVP<double> disc = quadratic_ball(2);
  const Solution<double> honest = solve(disc, {.epsilon = 1e-3});
  Solution<double> forged = honest;
  forged.epsilon = 0;
  SECTION("Points of a smaller disc") {
    forged.minimizers *= 0.99;
    forged.upper_image = convex_hull<double>(forged.minimizers, Mat::Identity(2, 2));
    forged.minimizers = forged.upper_image.points();
  }
  SECTION("Weights of other points") { forged.minimizer_weights.rowwise().reverseInPlace(); }
  SECTION("A cone that is too wide") {
    forged.recession_cone = solve(example_6_1()).recession_cone;
  }
  const Solution<double> solution = resume(disc, forged, {.epsilon = 1e-4, .certificates = true});
  REQUIRE(solution.status == Status::solved);
  CHECK(error_on_ball(solution) <= 1e-4);
  CHECK(verify(disc, solution).accepted);
}

}  // namespace resume_test
