#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "recone/solvers/lp/lp_oracle.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"
#include "support/sparse_programs.hpp"

namespace lp_test {

using namespace recone;
using namespace recone::testing;

Matrix<double> thinned(Dice& dice, Matrix<double> matrix, int one_in) {
  for (double& entry : matrix.reshaped()) entry = dice.one_in(one_in) ? entry : 0;
  return matrix;
}

Interval<double> around(Dice& dice, double value) {
  Interval<double> interval;
  if (!dice.one_in(3)) interval.lower = value - dice.between(0, 2);
  if (dice.one_in(2)) interval.upper = value + dice.between(0, 2);
  return interval;
}

/// Every kind of row and bound, with many ties. One in five may be infeasible.
LinearImage<double> random_image(Dice& dice, int rows, int columns, int one_in) {
  const Matrix<double> A = thinned(dice, dice.matrix(rows, columns, 3), one_in);
  const Vector<double> x = dice.vector(columns);
  const Vector<double> activity = A * x + dice.vector(rows, dice.one_in(5) ? 6 : 0);
  std::vector<Interval<double>> row_intervals;
  std::vector<Interval<double>> bounds;
  for (const double value : activity) row_intervals.push_back(around(dice, value));
  for (const double value : x) bounds.push_back(around(dice, value));
  if (dice.one_in(2)) std::fill(bounds.begin(), bounds.end(), Interval<double>{-2, 2});
  return {detail::to_sparse<double>(dice.matrix(3, columns)), {A, row_intervals, bounds}};
}

bool within(const Vector<double>& values, const std::vector<Interval<double>>& intervals) {
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] < intervals[i].lower.value_or(values[i]) - 1e-9) return false;
    if (values[i] > intervals[i].upper.value_or(values[i]) + 1e-9) return false;
  }
  return true;
}

detail::IndexedVector<double> as_list(const Vector<double>& vector) {
  detail::IndexedVector<double> list(static_cast<int>(vector.size()));
  list.edit([&](double* entries) { std::ranges::copy(vector, entries); });
  return list;
}

template <class List>
double distance(const List& a, const Vector<double>& b) {
  return (Eigen::Map<const Vector<double>>(a.data(), b.size()) - b).norm();
}

Matrix<double> with_slacks(const LinearImage<double>& image) {
  const Index m = image.constraints.row_count();
  return side_by_side(image.constraints.matrix().toDense(), Matrix<double>::Identity(m, m));
}

TEST_CASE("The re-optimizer agrees with GLPK through runs of objectives") {
  std::vector<int> seen(3);
  for (int seed = 0; seed < 240; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto image = seed % 12 == 0
                           ? random_image(dice, 90, 140, 12)
                           : random_image(dice, dice.between(0, 9), dice.between(1, 9), 1);
    detail::Simplex<double> simplex(image);
    Glpk<double> glpk(image);
    for (int run = 0; run < 4; ++run) {
      const Vector<double> w = dice.vector(3);
      const Outcome outcome = simplex.minimize(w, {});
      REQUIRE(outcome == glpk.minimize(w));
      ++seen.at(static_cast<std::size_t>(outcome));
      if (outcome != Outcome::optimal) continue;
      REQUIRE(w.dot(simplex.value()) ==
              Approx(w.dot(detail::product(image.map, glpk.point()))).margin(1e-8));
      REQUIRE(within(simplex.point(), image.constraints.bounds()));
      REQUIRE(within(detail::product(image.constraints.matrix(), simplex.point()),
                     image.constraints.rows()));

      // GLPK's basis, which the fallback hands over, is one the re-optimizer can confirm.
      detail::Simplex<double> other(image);
      other.restore(glpk.basis());
      REQUIRE(other.minimize(w, {}) == Outcome::optimal);
      REQUIRE(other.pivots() == 0);
    }
  }
  CHECK(std::ranges::min(seen) > 20);
}

TEST_CASE("A vector lists exactly its nonzeros, at any length") {
  Dice dice(1);
  for (Index size = 0; size < 70; ++size) {
    const Vector<double> vector = thinned(dice, dice.vector(size), 2);
    std::vector<int> expected, visited;
    for (int i = 0; i < size; ++i) {
      if (vector[i] != 0) expected.push_back(i);
    }
    detail::for_each_where(
        size, [&](Index i) { return vector[i] != 0; }, [&](int i) { visited.push_back(i); });
    CHECK(visited == expected);
    CHECK(std::ranges::equal(as_list(vector).nonzeros(), expected));
  }
}

TEST_CASE("A restart gives the same answer whatever the solver did before") {
  Dice dice(3);
  for (const Index rows : {12, 90}) {
    const LinearConstraints<double> set{thinned(dice, dice.matrix(rows, 2 * rows, 3), 4),
                                        std::vector<Interval<double>>(rows, {-3, 5}),
                                        std::vector<Interval<double>>(2 * rows, {-1, 2})};
    const LinearImage<double> image{detail::to_sparse<double>(dice.matrix(3, 2 * rows)), set};
    detail::Simplex<double> used(image);
    std::vector<detail::Basis> bases;
    for (int run = 0; run < 100; ++run) {
      const Vector<double> w = detail::normalized<double>(dice.vector(3, 50).array() + 0.5);
      detail::Simplex<double> fresh(image);
      if (run >= 8) {
        const detail::Basis& basis = bases[dice.between(0, 7)];
        used.restore(basis);
        fresh.restore(basis);
        REQUIRE(fresh.minimize(w, {}) == Outcome::optimal);
      }
      REQUIRE(used.minimize(w, {}) == Outcome::optimal);
      bases.push_back(used.basis());
      if (run >= 8) REQUIRE(used.point() == fresh.point());
    }
  }
}

TEST_CASE("Presolve keeps the optima and the status of sparse programs") {
  std::vector<int> seen(3);
  Index given_rows = 0, kept_rows = 0;
  for (int seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    LinearImage<double> image = sparse_image(dice, 60, 70, 3);
    if (seed % 3 == 1) {  // this may make it infeasible or unbounded
      auto bounds = image.constraints.bounds();
      for (int k = 0; k < 3; ++k) bounds[dice.between(0, 69)] = around(dice, dice.between(-3, 3));
      bounds[dice.between(0, 69)] = {};
      image.constraints.set_bounds(bounds);
    }
    given_rows += image.constraints.row_count();
    kept_rows += detail::Presolve<double>(image).result().first.constraints.row_count();
    detail::Monitor monitor;
    detail::LpOracle<double> lp(image, monitor);
    Glpk<double> glpk(image);
    for (int run = 0; run < 3; ++run) {
      const Vector<double> w = dice.vector(3);
      const Outcome outcome = lp.minimize(w);
      REQUIRE(outcome == glpk.minimize(w));
      ++seen.at(static_cast<std::size_t>(outcome));
      if (outcome != Outcome::optimal) continue;
      REQUIRE(w.dot(lp.value()) == Approx(w.dot(image.map * glpk.point())).margin(1e-8));
      REQUIRE((image.map * lp.point() - lp.value()).norm() < 1e-8);
      REQUIRE(within(lp.point(), image.constraints.bounds()));
      REQUIRE(within(image.constraints.matrix() * lp.point(), image.constraints.rows()));
    }
  }
  CHECK(std::ranges::min(seen) > 3);
  CHECK(kept_rows < given_rows * 2 / 3);
}

TEST_CASE("Presolve leaves a column that occurs nowhere at its value nearest to 0") {
  LinearConstraints<double> set(4);
  set.set_bounds({{2, 5}, {std::nullopt, -3}, {}, {0, 1}});
  const auto [left, postsolve] =
      detail::Presolve<double>({Matrix<double>{{0, 0, 0, 1}}.sparseView(), set}).result();
  CHECK(left.map.cols() == 2);  // with the column of the constants
  CHECK(postsolve(entries({0.5, 1})) == entries({2, -3, 0, 0.5}));
}

TEST_CASE("The dual method alone reaches the optimum of a program with bounds on all columns") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const LinearImage<double> image = sparse_image(dice, 10 + (7 * seed), 150, 2);
    const Vector<double> w = entries({1, 0.5});
    detail::Tableau<double> tableau(std::make_shared<const detail::StandardForm<double>>(image));
    detail::DualSimplex<double>(tableau, detail::Checkpoint::never()).run(w);
    Glpk<double> glpk(image);
    REQUIRE(glpk.minimize(w) == Outcome::optimal);
    REQUIRE(within(tableau.point(), image.constraints.bounds()));
    REQUIRE(within(image.constraints.matrix() * tableau.point(), image.constraints.rows()));
    REQUIRE(w.dot(tableau.value()) == Approx(w.dot(image.map * glpk.point())).margin(1e-3));
  }
}

TEST_CASE("Sifting a wide program agrees with solving it whole") {
  int optimal = 0;
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    LinearImage<double> image = random_image(dice, 8, 2500, 2);
    std::vector<Interval<double>> bounds(2500, {0, std::nullopt});
    for (std::size_t j = 0; j < bounds.size(); j += 9) bounds[j] = {dice.one_in(3) ? -1 : 0, 1};
    image.constraints.set_bounds(bounds);
    if (seed % 4 != 0)
      image.constraints.add_inequalities(Matrix<double>::Ones(1, 2500),
                                         entries({seed % 4 == 1 ? -1e3 : 1e3}));
    WarmSimplex<double> sifted(image);
    REQUIRE(sifted.basis().columns);
    detail::Simplex<double> whole(image);
    for (int run = 0; run < 3; ++run) {
      const Vector<double> w = dice.vector(3);
      const Outcome outcome = whole.minimize(w, {});
      sifted.restore(sifted.basis());
      REQUIRE(sifted.minimize(w) == outcome);
      if (outcome != Outcome::optimal) continue;
      const Vector<double> g = entries({0.3141, 0.2718, -0.1414});
      if (whole.break_tie(g, {}) != Outcome::optimal) continue;
      ++optimal;
      REQUIRE(sifted.break_tie(g) == Outcome::optimal);
      REQUIRE((detail::product(image.map, sifted.point()) - whole.value()).norm() < 1e-7);
    }
  }
  CHECK(optimal > 10);
}

TEST_CASE("Both factorizations solve with the basis, through singular starts and many updates") {
  const bool has_long_rows = GENERATE(false, true);
  for (const int m : {7, 40, 100, 300}) {
    CAPTURE(m, has_long_rows);
    Dice dice(m);
    auto image = random_image(dice, m, 2 * m, m < 300 ? 1 + (m / 12) : 200);
    if (has_long_rows) {
      Matrix<double> A = image.constraints.matrix();
      A.topRows(3) = dice.matrix(3, 2 * m);
      image.constraints = {A.sparseView(), image.constraints.rows(), image.constraints.bounds()};
    }
    const detail::StandardForm<double> form(image);
    const Matrix<double> all = with_slacks(image);
    std::vector<int> basic(m);
    std::iota(basic.begin(), basic.end(), 0);
    basic[1] = basic[0];
    detail::BasisFactor<double> factor(m);
    factor.factor(form.columns(), basic, 2 * m, detail::Checkpoint::never());
    for (int update = 0; update < 40; ++update) {
      Matrix<double> B(m, m);
      for (int i = 0; i < m; ++i) B.col(i) = all.col(basic[i]);
      // Few nonzeros make the solves hypersparse.
      const Vector<double> x = thinned(dice, dice.vector(m), update % 2 == 0 ? 1 : m / 3);
      auto side = as_list(B * x);
      factor.solve(side);
      REQUIRE(distance(side, x) < 1e-8);
      side = as_list(B.transpose() * x);
      factor.solve_transposed(side);
      REQUIRE(distance(side, x) < 1e-8);

      const int entering = dice.between(0, (3 * m) - 1);
      auto column = as_list(all.col(entering));
      factor.solve(column, true);
      if (column.nonzeros().empty()) continue;
      const int position =
          std::ranges::max(column.nonzeros(), {}, [&](int i) { return std::abs(column[i]); });
      auto unit = as_list(Vector<double>::Unit(m, position));
      if (update % 3 == 0) {
        factor.solve_transposed(unit, true);
      } else {
        side = as_list(B.transpose() * x);
        factor.solve_transposed(unit, side);
        REQUIRE(distance(side, x) < 1e-8);
      }
      const Vector<double> row = Vector<double>::Map(unit.data(), m);
      REQUIRE((B.transpose() * row - Vector<double>::Unit(m, position)).norm() < 1e-8);
      factor.replace(position, column);
      basic[position] = entering;
    }
  }
}

TEST_CASE("A long row keeps small pivots from passing for those of singleton columns") {
  // Pivots along the diagonal would make the last row grow a hundredfold in each step.
  constexpr int m = 100;
  Matrix<double> B = Matrix<double>::Identity(m, m);
  B.diagonal(1).setConstant(-100);
  B.row(m - 1).setOnes();
  const std::vector<Interval<double>> free(m);
  const detail::StandardForm<double> form(
      {Matrix<double>::Ones(1, m).sparseView(), {B, free, free}});
  std::vector<int> basic(m);
  std::iota(basic.begin(), basic.end(), 0);
  detail::BasisFactor<double> factor(m);
  factor.factor(form.columns(), basic, m, detail::Checkpoint::never());
  REQUIRE(std::ranges::max(basic) < m);
  Dice dice(1);
  const Vector<double> x = dice.vector(m);
  auto side = as_list(B * x);
  factor.solve(side);
  for (int i = 0; i < m; ++i) CHECK(side[i] == Approx(x[basic[i]]).margin(1e-9));
}

TEST_CASE("Each way to combine rows gives the plain product") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto image =
        seed % 3 == 0 ? random_image(dice, 6, 70, 1) : random_image(dice, 80, 300, 30);
    const detail::StandardForm<double> form(image);
    const Vector<double> y = thinned(dice, dice.vector(form.row_count()), seed % 3 == 1 ? 20 : 1);
    const Vector<double> v = dice.vector(form.row_count());
    const Vector<double> with_y = with_slacks(image).transpose() * y;
    const Vector<double> with_v = with_slacks(image).transpose() * v;
    detail::BlockVector<double> first(form.block_count());
    detail::BlockVector<double> second(form.block_count());
    detail::RowProducts<double>().set_pair(form, as_list(y), as_list(v), first, second);
    REQUIRE(distance(first.values, with_y) == 0);
    for (int j = 0; j < with_y.size(); ++j) {
      if (with_y[j] == 0) continue;
      REQUIRE(second.values[j] == with_v[j]);
      REQUIRE(first.touched[j / detail::block_size] == 1);
    }
  }
}

TEST_CASE("Column slices give the plain products, with columns of any length") {
  Dice dice(4);
  const int n = GENERATE(30, 600);  // the rows of the wider matrix repeat their values often
  const auto image = random_image(dice, 9, n, 3);
  const detail::ColumnSlices<double> slices(detail::StandardForm<double>(image).columns(), 9);
  const Matrix<double> factors = dice.matrix(9, 2);
  std::vector<Eigen::Array2d> pairs, room;
  for (Index i = 0; i < 9; ++i) pairs.emplace_back(factors(i, 0), factors(i, 1));
  Matrix<double> products(n + 12, 2);
  slices.multiply(pairs.data(), room, products.col(0).data(), products.col(1).data());
  CHECK(products.topRows(n + 9) == with_slacks(image).transpose() * factors);
  CHECK(room.empty() == (n == 30));
}

TEST_CASE("The first pass of the ratio test keeps the rows that block first") {
  Dice dice(3);
  const int m = GENERATE(37, 1037);
  for (int round = 0; round < 50; ++round) {
    const auto column = as_list(dice.vector(m, 9));
    detail::BasicSolution<double> solution(m);
    std::vector<double> steps;
    for (int i = 0; i < m; ++i) {
      const double gap = dice.between(1, 30);
      solution.set(i, 0, {-gap, i % 2 == 0 ? std::optional(gap) : std::nullopt});
      const bool blocks = column[i] > 0 || (column[i] < 0 && i % 2 == 0);
      steps.push_back(blocks ? gap / std::abs(column[i]) : std::numeric_limits<double>::infinity());
    }
    const double shortest = std::ranges::min(steps);
    std::vector<int> expected;
    for (int i = 0; i < m; ++i) {
      if (steps[i] == shortest) expected.push_back(i);
    }
    std::vector<int> kept;
    for (const int i : solution.first_to_block(column, 1, 1e-11)) {
      // Each blocks no later than those before it.
      REQUIRE(steps[i] <= (kept.empty() ? 30 : steps[kept.back()]));
      if (!kept.empty() && steps[i] < steps[kept.back()]) kept.clear();
      kept.push_back(i);
    }
    REQUIRE(kept == expected);
  }
}

TEST_CASE("Breaking a tie keeps the optimum and finds a vertex of the image") {
  LinearImage<double> square{detail::to_sparse<double>(Matrix<double>::Identity(2, 2)),
                             LinearConstraints<double>(2)};
  square.constraints.set_bounds(entries({-1, -1}), entries({1, 1}));
  WarmSimplex<double> solver(square);
  REQUIRE(solver.minimize(entries({-1, 0})) == Outcome::optimal);
  REQUIRE(solver.break_tie(entries({1, -1})) == Outcome::optimal);
  CHECK(solver.value() == entries({1, 1}));
  REQUIRE(solver.minimize(entries({1, 1})) == Outcome::optimal);
  CHECK(solver.value() == entries({-1, -1}));
}

TEST_CASE("Huge bounds that stand for none do not blur the rows") {
  LinearImage<double> image{detail::to_sparse<double>(Matrix<double>::Identity(2, 2)),
                            LinearConstraints<double>(2)};
  image.constraints.set_bounds(entries({-1e12, -1e12}), entries({1e12, 1e12}));
  image.constraints.add_inequalities(Matrix<double>{{1, 1}, {-1, -1}}, entries({1, -1.01}));
  detail::Monitor monitor;
  CHECK(detail::LpOracle<double>(image, monitor).minimize(entries({0, 0})) == Outcome::infeasible);
}

TEST_CASE("GLPK leaves the host's own problems alone, and survives data that it aborts on") {
  glp_prob* const own = glp_create_prob();
  glp_add_cols(own, 3);
  LinearImage<double> image{detail::to_sparse<double>(Matrix<double>{{1, 1}}),
                            LinearConstraints<double>(2)};
  image.constraints.set_bounds(entries({2, 0}), entries({1, 0}));
  CHECK(Glpk<double>(image).minimize(entries({1})) == Outcome::infeasible);

  // A repeated matrix entry is a fatal error in GLPK.
  const detail::GlpkProgram broken{1,         1,         {{GLP_FR, 0, 0}, {GLP_FR, 0, 0}},
                                   {0, 1, 1}, {0, 1, 1}, {0, 1, 1}};
  CHECK(detail::GlpkCall(broken, {0}, {}, {}).outcome() == Outcome::failed);
  CHECK(glp_get_num_cols(own) == 3);
  glp_delete_prob(own);
  glp_free_env();
}

TEST_CASE("A return to a basis is noticed in any order, but not with other bounds") {
  recone::detail::Returns returns;
  returns.note({1, 4, 7}, {2});
  returns.note({2, 3, 7}, {2});
  returns.note({1, 4, 7}, {3});
  returns.note({1, 2, 7}, {4});
  CHECK(returns.count() == 0);
  returns.note({7, 1, 4}, {2});
  CHECK(returns.count() == 1);
  returns.forget();
  returns.note({7, 1, 4}, {2});
  CHECK(returns.count() == 0);
}

}  // namespace lp_test
