#include "recone/io/read_problem.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/spectrahedra.hpp"

namespace sdvp_degenerate_test {

using namespace recone;
using namespace spectrahedra;

/// Checks the plain problem and its disguises. The second argument is the shift of the image.
template <class Check>
void in_disguises(const Data& plain, Check check) {
  check(plain, VectorXd::Zero(plain.P.cols()));
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    const Disguise disguise(plain, seed);
    check(disguise.data, disguise.shift);
  }
}

/// cl W = cone(weights), also after the objectives are rescaled.
void check_weights(const Data& plain, const MatrixXd& weights) {
  in_disguises(plain, [&](Data data, const VectorXd&) {
    for (const double factor : {1.0, 300.0}) {
      MatrixXd rays = weights;
      data.P.col(0) *= factor;
      rays.row(0) /= factor;
      const auto result = recession_cone(data.problem(), {.delta = 1e-4});
      REQUIRE(result.status == Status::solved);
      CHECK(result.bounded == false);
      const auto truth = Cone<double>::from_generators(rays);
      CHECK(result.weights.inner.dimension() == truth.dimension());
      CHECK(result.exact == (truth.dimension() < 2));
      for (const VectorXd& w : detail::columns_of(result.weights.inner.rays()))
        CHECK(distance(truth, w) <= 1e-7);
      for (const VectorXd& w : detail::columns_of(truth.rays())) {
        CHECK(distance(result.weights.inner, w) <= result.delta + 1e-7);
        CHECK(distance(result.weights.outer, w) <= 1e-7);
      }
    }
  });
}

/// The solution comes within its ε of the infimum of the weight `w`, with feasible points.
void check_infimum(const Data& plain, const VectorXd& w, double infimum, double epsilon) {
  in_disguises(plain, [&](const Data& data, const VectorXd& shift) {
    const auto result = solve(data.problem(), {.epsilon = epsilon, .delta = 0.1});
    REQUIRE(result.status == Status::solved);
    const double best =
        VectorXd(result.upper_image.points().transpose() * w).minCoeff() + w.dot(shift);
    CHECK(best >= infimum - 1e-7);
    CHECK(best <= infimum + (result.epsilon * w.dot(result.c)) + 1e-7);
    REQUIRE(result.minimizers.cols() == result.upper_image.points().cols());
    for (const VectorXd& x : detail::columns_of(result.minimizers)) {
      const MatrixXd slack = data.slack(x);
      CHECK(Eigen::SelfAdjointEigenSolver<MatrixXd>(slack).eigenvalues()[0] >=
            -1e-9 * (1 + slack.norm()));
    }
  });
}

/// Each variable is on the diagonal and beside the entry before it, so that a zero in the corner
/// forces them to zero one by one.
std::vector<Entries> chain(Index k) {
  std::vector<Entries> places;
  for (Index j = 1; j + 1 < k; ++j) places.push_back({{j, j}, {j - 1, j + 1}});
  return places;
}

TEST_CASE("A flat W is approximated within its plane") {
  Data data = hyperboloid(3, 0.3);
  data.P.conservativeResize(4, 3);
  data.P.row(3) = vector({1, -1, 0});
  data.F.emplace_back(MatrixXd::Zero(4, 4));
  const VectorXd axis = std::cos(0.3) * vector({1, 1, 1}).normalized();
  const VectorXd side = std::sin(0.3) * vector({1, 1, -2}).normalized();
  check_weights(data, detail::as_columns<double>({axis + side, axis - side}, 3));
}

TEST_CASE("Dependent matrices can leave a single weight") {
  const Data data = pattern(2, {{{0, 0}}, {{0, 0}}, {{0, 1}}}, {{1, 1}}, {0, 1});
  check_weights(data, vector({1, 1}));
  check_infimum(data, vector({1, 1}), 0, 1e-4);
}

TEST_CASE("A W that is not closed is approximated from inside") {
  check_weights(parabola(), MatrixXd::Identity(2, 2));
  check_infimum(parabola(), vector({2, 1}), -1, 0.01);
  CHECK(is_bounded(parabola().problem(), vector({1, 0})) == false);
  CHECK(is_bounded(parabola().problem(), vector({1, 1e-3})) == true);
}

TEST_CASE("The moment matrix of (t, t⁴) has the weights of the quartic") {
  const Data data = pattern(3, {{{0, 1}}, {{1, 1}, {0, 2}}, {{1, 2}}, {{2, 2}}}, {{0, 0}}, {0, 3});
  check_weights(data, MatrixXd::Identity(2, 2));
  check_infimum(data, vector({4, 1}), -3, 0.01);
}

TEST_CASE("A weakly infeasible dual gives no weight, at any depth") {
  const Index k = GENERATE(2, 3, 4, 5);
  std::vector<Entries> places = chain(k);
  places.insert(places.begin(), {Entries{{k - 2, k - 1}}, Entries{}, Entries{{0, 0}}});
  Data data = pattern(k, places, {}, {0, 1});
  data.G = -MatrixXd::Identity(k, k);
  check_weights(data, MatrixXd(2, 0));
}

TEST_CASE("Weights are found without a Slater point, at any depth") {
  const Index k = GENERATE(3, 4, 5);
  std::vector<Entries> places = chain(k);
  places.insert(places.end(), {Entries{{k - 1, k - 1}}, Entries{}});
  Data data = pattern(k, places, {}, {k - 3, k - 1});
  data.P.col(0) *= -1;
  check_weights(data, vector({1, 0}));
  check_infimum(data, vector({1, 0}), 0, 1e-4);
}

TEST_CASE("Weakly infeasible constraints are infeasible, at any depth") {
  const Index k = GENERATE(3, 4, 5);
  std::vector<Entries> places = chain(k);
  const Entries ones = std::exchange(places.back(), {{k - 1, k - 1}});
  for (const std::vector<Index>& chosen : {std::vector<Index>{0}, std::vector<Index>{0, k - 3}}) {
    in_disguises(pattern(k, places, ones, chosen), [](const Data& data, const VectorXd&) {
      CHECK(recession_cone(data.problem()).status == Status::infeasible);
    });
  }
}

TEST_CASE("A duality gap does not reach the optimum") {
  const Data data = pattern(3, {{{0, 1}, {2, 2}}, {{1, 1}}}, {{2, 2}}, {0});
  check_infimum(data, vector({1}), 0, 1e-6);
}

TEST_CASE("An infimum that is not attained is approached") {
  check_infimum(hyperbola(), vector({1, 0}), 0, 0.01);
  check_infimum(hyperbola(), vector({1, 4}), 4, 0.01);
  check_infimum(pattern(2, {{{0, 0}}, {{1, 1}}}, {{0, 1}}, {0}), vector({1}), 0, 1e-3);

  const auto by_default = solve(hyperbola().problem());
  CHECK(by_default.status == Status::solved);
  CHECK(by_default.epsilon < 0.5);
}

TEST_CASE("One objective of some size takes two solves, unless it is degenerate") {
  constexpr Index k = 12;
  std::mt19937 random(1);
  const MatrixXd root = gaussian(k, k, random);
  const Data largest{MatrixXd::Ones(1, 1), {-MatrixXd::Identity(k, k)}, root + root.transpose()};
  const auto result = solve(largest.problem(), {.epsilon = 1e-5});
  CHECK(result.scalar_problems == 2);
  CHECK(result.upper_image.points()(0, 0) ==
        Approx(Eigen::SelfAdjointEigenSolver<MatrixXd>(largest.G).eigenvalues()[k - 1])
            .epsilon(1e-7));

  const auto padded = [](Data data) {
    for (MatrixXd& F : data.F) F.conservativeResizeLike(MatrixXd::Zero(k, k));
    data.G.conservativeResizeLike(-MatrixXd::Identity(k, k));
    return data;
  };
  check_weights(padded(pattern(2, {{{1, 1}}, {{0, 1}}}, {{0, 0}}, {1})), MatrixXd(1, 0));
  check_infimum(padded(pattern(3, {{{0, 1}, {2, 2}}, {{1, 1}}}, {{2, 2}}, {0})), vector({1}), 0,
                1e-5);
  in_disguises(padded(pattern(2, {{{0, 0}}}, {{0, 1}}, {0})),
               [](const Data& data, const VectorXd&) {
                 CHECK(recession_cone(data.problem()).status == Status::infeasible);
               });
}

TEST_CASE("A large term does not hide an eighth root that falls without end") {
  // minimize t − 200u − s₀ + λ subject to u² ≤ t and sᵢ² ≤ sᵢ₊₁, in the variables
  // (u, t, s₀, …, s₃, λ). λ is the largest eigenvalue of a matrix that sets the number of rows.
  const Index order = GENERATE(1, 30);
  const bool has_limit = GENERATE(false, true);
  CAPTURE(order, has_limit);
  std::mt19937 random(3);
  const Index size = 9 + order;
  std::vector<MatrixXd> F(7, MatrixXd::Zero(size, size));
  MatrixXd G = MatrixXd::Zero(size, size);
  for (Index row = 0; const int root : {0, 2, 3, 4}) {
    F[root](row, row + 1) = F[root](row + 1, row) = -1;
    F[root + 1](row, row) = G(row + 1, row + 1) = -1;
    row += 2;
  }
  G(8, 8) = -1;
  F[5](8, 8) = has_limit ? 1 : 0;  // s₃ ≤ 1
  const MatrixXd half = gaussian(order, order, random);
  G.bottomRightCorner(order, order) = half + half.transpose();
  F[6].bottomRightCorner(order, order) = -MatrixXd::Identity(order, order);
  const MatrixXd P{{-200}, {1}, {-1}, {0}, {0}, {0}, {1}};
  const auto cone = recession_cone(SDVP<double>(P, F, G));
  REQUIRE(cone.status == Status::solved);
  CHECK(cone.bounded == has_limit);
}

TEST_CASE("A faint cost on a parabola is noticed beside a large block") {
  // minimize λ − cost · u subject to u² ≤ t, behind a congruence and a change of variables.
  const double cost = GENERATE(0.0, 0x1p-14, 0x1p-16, 0x1p-18, 0x1p-20);
  CAPTURE(cost);
  constexpr Index order = 26, size = order + 2;
  std::mt19937 random(4);
  const MatrixXd turn{{2, 1}, {1, 1}};
  std::vector<MatrixXd> F(3, MatrixXd::Zero(size, size));
  F[0].topLeftCorner(2, 2) = -turn * MatrixXd{{0, 1}, {1, 0}} * turn;
  F[1].topLeftCorner(2, 2) = -turn * MatrixXd{{1, 0}, {0, 0}} * turn;
  F[2].bottomRightCorner(order, order) = -MatrixXd::Identity(order, order);
  MatrixXd G = MatrixXd::Zero(size, size);
  G.topLeftCorner(2, 2) = -turn * MatrixXd{{0, 0}, {0, 1}} * turn;
  const MatrixXd half = gaussian(order, order, random);
  G.bottomRightCorner(order, order) = half + half.transpose();
  const MatrixXd P{{1 - cost}, {1}, {2 - cost}};
  const std::vector<MatrixXd> mixed{F[0] + F[2], F[1] + F[2], F[0] - F[1] + 2 * F[2]};
  const auto cone = recession_cone(SDVP<double>(P, mixed, G));
  if (cost == 0) REQUIRE(cone.status == Status::solved);
  CHECK((cone.status == Status::inaccurate || cone.bounded == (cost == 0)));
}

TEST_CASE("A faint root behind a change of coordinates is not called bounded") {
  const char* const path = GENERATE(as<const char*>{}, RECONE_TEST_DATA "/hidden-root.dat-s",
                                    RECONE_TEST_DATA "/hidden-faint-root.dat-s");
  CAPTURE(path);
  const auto file = read_any_problem(path);
  const auto cone = recession_cone(std::get<SDVP<double>>(file.problem));
  CHECK((cone.status == Status::inaccurate || cone.bounded == false));
}

TEST_CASE("A problem without constraints, or with a constant objective, is ordinary") {
  CHECK(recession_cone(SDVP<double>(MatrixXd{{1, -1}}))
            .weights.inner.rays()
            .isApprox(vector({1, 1}).normalized()));
  Data constant = parabola();
  constant.P.setZero();
  CHECK(solve(constant.problem()).upper_image.points() == MatrixXd::Zero(2, 1));

  // Variables that occur nowhere take no dense matrix.
  SparseMatrix<double> last(200'000, 1);
  last.insert(199'999, 0) = 1;
  CHECK(recession_cone(SDVP<double>(last)).bounded == false);
}

}  // namespace sdvp_degenerate_test
