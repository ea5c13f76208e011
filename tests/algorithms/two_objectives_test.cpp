// The parametric simplex method, against the loop of weighted sums over GLPK.
#include <atomic>
#include <cmath>
#include <sstream>

#include "recone/io/bensolve_sol.hpp"
#include "recone/io/csv.hpp"
#include "recone/io/result_json.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/sparse_programs.hpp"

namespace two_objectives_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Mat = Matrix<double>;

/// The largest amount, along c, by which GLPK gets beyond a facet.
double true_error(const LinearImage<double>& image, const Solution<double>& solution) {
  Glpk<double> glpk(image);
  double worst = 0;
  for (const Facet<double>& facet : solution.upper_image.facets()) {
    REQUIRE(glpk.minimize(facet.normal) == Outcome::optimal);
    const double miss = facet.offset - facet.normal.dot(image.map * glpk.point());
    REQUIRE(miss >= -1e-7);
    worst = std::max(worst, miss / facet.normal.dot(solution.c));
  }
  REQUIRE((image.map * solution.minimizers - solution.upper_image.points()).norm() < 1e-7);
  return worst;
}

TEST_CASE("Two objectives take about one scalar problem for each vertex, and miss none") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    // The last has so many columns that its first solves use sifting.
    LinearImage<double> image =
        sparse_image(dice, seed == 11 ? 4 : 20 * seed, seed == 11 ? 1500 : 300, 2);
    if (seed == 11) {
      image.constraints = LinearConstraints<double>(1500);
      image.constraints.set_bounds(Vec::Zero(1500), Vec::Ones(1500));
      image.constraints.add_inequalities(Mat(dice.matrix(4, 1500, 9).cwiseAbs()),
                                         Vec::Constant(4, 300));
    }
    const LVP<double> problem = lvp_of(image);
    const auto solution = solve(problem);
    REQUIRE(solution.status == Status::solved);
    REQUIRE(solution.epsilon == 0);
    const auto vertices = static_cast<std::size_t>(solution.upper_image.points().cols());
    CHECK(vertices > 10);
    CHECK(solution.scalar_problems < 30 + (3 * vertices / 2));
    CHECK(true_error(image, solution) < 1e-7);

    const auto together = solve(problem, {.certificates = true, .threads = 2});
    CHECK(together.upper_image.points() == solution.upper_image.points());
    CHECK(together.minimizers == solution.minimizers);
    CHECK(verify(problem, together).accepted);
  }
}

TEST_CASE("With an ε, the walk leaves vertices out and states an error that holds") {
  Dice dice(5);
  const LinearImage<double> image = sparse_image(dice, 150, 600, 2);
  const LVP<double> problem = lvp_of(image);
  const Index all = solve(problem).upper_image.points().cols();
  const double epsilon = GENERATE(1.0, 10.0, 100.0);
  const auto solution = solve(problem, {.epsilon = epsilon, .certificates = true});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points().cols() < all / 2);
  CHECK(solution.epsilon <= epsilon);
  CHECK(true_error(image, solution) <= solution.epsilon + 1e-7);
  CHECK(true_error(image, solution) >= solution.epsilon - (epsilon / 8));
  CHECK(verify(problem, solution).accepted);
}

TEST_CASE("A large problem solves its two ends apart, with the same answer on two threads") {
  Dice dice(4);
  LinearImage<double> image = sparse_image(dice, 300, 2300, 2);
  const bool is_one_point = GENERATE(false, true);
  if (is_one_point) image.map = Mat(Vec{{1, 2}} * Mat(image.map).row(0)).sparseView();
  const LVP<double> problem = lvp_of(image);
  const auto solution = solve(problem, {.epsilon = 300});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.bounded == true);
  CHECK((solution.upper_image.points().cols() == 1) == is_one_point);
  CHECK(true_error(image, solution) <= solution.epsilon + 1e-7);
  CHECK(solve(problem, {.epsilon = 300, .threads = 2}).minimizers == solution.minimizers);
}

TEST_CASE("A large problem may be unbounded at either end, or infeasible") {
  // x₀ and x₁ each gain 1 in one objective and lose 2 in the other. All the rest are idle.
  constexpr Index n = 2600;
  const int open = GENERATE(1, 2, 3), threads = GENERATE(1, 2);
  Mat P = Mat::Zero(n, 2);
  P.topRows(2) = Mat{{-1, 2}, {2, -1}};
  Vec upper = Vec::Ones(n);
  for (const int j : {0, 1}) upper[j] = (open & (1 << j)) != 0 ? INFINITY : 1;
  LVP<double> problem(P);
  problem.set_bounds(Vec::Zero(n), upper);
  const auto solution = solve(problem, {.certificates = true, .threads = threads});
  REQUIRE(solution.status == Status::solved);
  const Cone<double>& Y = solution.recession_cone.outer;
  CHECK(Y.contains(Vec{{-1, 2}}) == ((open & 1) != 0));
  CHECK(Y.contains(Vec{{2, -1}}) == ((open & 2) != 0));
  CHECK(solution.upper_image.points().cols() == (open == 3 ? 1 : 2));
  CHECK(verify(problem, solution).accepted);

  problem.add_inequalities(Mat::Ones(1, n), -Vec::Ones(1));
  CHECK(solve(problem, {.threads = threads}).status == Status::infeasible);
}

TEST_CASE("A stopped walk keeps the vertices of both ends, and bounds the gap between them") {
  Dice dice(5);
  const LinearImage<double> image = sparse_image(dice, 150, 600, 2);
  const LVP<double> problem = lvp_of(image);
  const auto whole = solve(problem);
  double last = INFINITY;
  for (const std::size_t tenths : {3, 5, 7}) {
    const std::size_t limit = whole.scalar_problems * tenths / 10;
    const auto part = solve(problem, {.scalar_problem_limit = limit, .pace = {.grace = INFINITY}});
    REQUIRE(part.status == Status::limit);
    CHECK(part.upper_image.points().cols() > static_cast<Index>(limit / 2));
    CHECK(true_error(image, part) <= part.epsilon + 1e-7);
    CHECK(part.epsilon < std::exchange(last, part.epsilon));
  }
}

TEST_CASE("Packed minimizers are written like the whole matrix") {
  Dice dice(2);
  const LVP<double> problem = lvp_of(sparse_image(dice, 60, 200, GENERATE(2, 3)));
  const auto text_of = [&](bool is_packed) {
    auto solution = solve(problem, {.epsilon = 3, .delivery = {is_packed}});
    REQUIRE((solution.minimizers.size() == 0) == is_packed);
    solution.seconds = 0;
    std::ostringstream text;
    write_json(text, solution);
    write_csv(text, solution);
    write_sol_preimage(text, solution);
    return text.str();
  };
  CHECK(text_of(true) == text_of(false));
}

TEST_CASE("Packing keeps each vector, whether it is sparse, drifts or jumps") {
  Dice dice(1);
  detail::Packer<double> pack;
  std::vector<std::pair<Vec, detail::PackedVector<double>>> all;
  Vec x = Vec::Zero(50);
  for (int k = 0; k < 300; ++k) {
    x[dice.between(0, 49)] = dice.between(-3, 3);
    if (k % 70 == 69) x = dice.vector(50);
    if (k % 100 == 99) x.setZero();
    all.emplace_back(x, pack(x));
  }
  for (const auto& [given, packed] : all) REQUIRE(packed.unpacked() == given);
}

}  // namespace two_objectives_test
