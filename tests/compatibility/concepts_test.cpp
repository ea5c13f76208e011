// Each public concept, with a class that has no more than the concept asks for.
#include <memory>
#include <string>

#include "recone/recone.hpp"
#include "support/catch.hpp"

namespace concepts_test {

using namespace recone;

/// Minimizes x over 4x₁ + x₂ ≥ 5, x₁ + x₂ ≥ 4 and x₁ + 4x₂ ≥ 5.
const Matrix<double> rows{{-4, -1}, {-1, -1}, {-1, -4}};
const Vector<double> sides{{-5, -4, -5}};
const Matrix<double> identity = Matrix<double>::Identity(2, 2);
const Matrix<double> vertices = Matrix<double>{{1, 11}, {11, 1}} / 3;

/// It can be neither assigned nor default-constructed, and its `point()` is not const and gives no
/// `Vector`.
class BareLpSolver {
 public:
  struct Point {
    Vector<double> x;
    operator Vector<double>() const { return x; }
  };

  explicit BareLpSolver(const LinearImage<double>& image) : solver_(image) {}
  BareLpSolver(const BareLpSolver&) = default;
  BareLpSolver& operator=(const BareLpSolver&) = delete;

  Outcome minimize(const Vector<double>& w, const std::function<bool()>& interrupted) {
    return solver_.minimize(w, interrupted);
  }
  Point point() { return {solver_.point()}; }

 private:
  Glpk<double> solver_;
};
static_assert(LpSolver<BareLpSolver, double>);

TEST_CASE("A minimal LpSolver serves every function that takes one") {
  const LVP<double> problem(identity, rows, sides);
  const auto solution = solve<BareLpSolver>(problem, {.threads = 2});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points().isApprox(vertices));
  CHECK(
      recession_cone<BareLpSolver>(problem).recession_cone.outer.contains(Vector<double>{{-1, 4}}));
  CHECK(is_bounded<BareLpSolver>(problem, Vector<double>{{1, 5}}) == false);
  const LinearImage<double> set{identity.sparseView(), problem.constraints()};
  CHECK(project<BareLpSolver>(set).image.points().isApprox(vertices));
}

/// It cannot be default-constructed, and has only the one `solve`.
class BareConicSolver {
 public:
  using Data = const Vector<double>&;

  explicit BareConicSolver(const ConicProgram<double>& program) : solver_(program) {}

  ConicSolution<double> solve(Data c, Data h, Data b, const ConicSettings& settings) {
    return solver_.solve(c, h, b, settings);
  }

 private:
  InteriorPoint<double> solver_;
};
static_assert(ConicSolver<BareConicSolver, double>);

TEST_CASE("A minimal ConicSolver finds the cone of a hyperbola") {
  // x₁x₂ ≥ 1 with x ≥ 0
  const std::vector<Matrix<double>> F{Matrix<double>{{-1, 0}, {0, 0}},
                                      Matrix<double>{{0, 0}, {0, -1}}};
  const SDVP<double> problem(identity, F, Matrix<double>{{0, 1}, {1, 0}});
  CHECK(recession_cone<BareConicSolver>(problem).bounded == true);
}

TEST_CASE("A minimal SupportOracle cannot be copied, and is not const") {
  struct Answer {
    Vector<double> u;
    operator SupportPoint<double>() const { return {u}; }
  };
  struct Disc {
    std::unique_ptr<int> calls = std::make_unique<int>();
    Answer operator()(const Vector<double>& u) & {
      ++*calls;
      return {u};
    }
  };
  static_assert(SupportOracle<Disc, double>);
  const auto disc = convex_projection<double>(2, Disc(), 0.01);
  REQUIRE(disc.status == Status::solved);
  CHECK(disc.inner.contains(Vector<double>{{0.7, 0.7}}));
  CHECK_FALSE(disc.outer.contains(Vector<double>{{0.72, 0.72}}));
}

/// The segment from (0, 1) to (1, 0). It cannot be copied, and its other members mean something
/// else than the library's of the same names.
template <class WeightSet>
struct BareProblem {
  using Scalar = double;

  BareProblem() = default;
  BareProblem(const BareProblem&) = delete;

  [[nodiscard]] const OrderingCone<double>& order() const { return orthant; }
  [[nodiscard]] WeightSet weight_set() const { return orthant.cone(); }
  [[nodiscard]] static WeightedSum<double> weighted_sum(const Vector<double>& w) {
    const Vector<double> end = identity.col(w[0] < w[1] ? 0 : 1);
    return {Outcome::optimal, end, end};
  }
  [[nodiscard]] static std::string sense() { return "none"; }
  [[nodiscard]] static std::string offset() { return "none"; }

  OrderingCone<double> orthant = OrderingCone<double>::orthant(2);
};
static_assert(CustomProblem<BareProblem<Cone<double>>> && VectorProblem<BareProblem<Cone<double>>>);
static_assert(!CustomProblem<BareProblem<int>> && !VectorProblem<BareProblem<int>>);
static_assert(VectorProblem<BareProblem<LiftedCone<double>>, BareLpSolver>);
static_assert(!VectorProblem<BareProblem<LiftedCone<double>>, BareConicSolver>);
static_assert(VectorProblem<BareProblem<LiftedConicCone<double>>, BareConicSolver>);
static_assert(!VectorProblem<BareProblem<LiftedConicCone<double>>, BareLpSolver>);

TEST_CASE("A minimal CustomProblem is solved") {
  const auto solution = solve(BareProblem<Cone<double>>());
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points().isApprox(Matrix<double>{{0, 1}, {1, 0}}));
}

/// Membership alone does not tell the solvers the shape of a cone.
struct MembershipOnly {
  [[nodiscard]] Index dimension() const;
  [[nodiscard]] const Vector<double>& c() const;
  [[nodiscard]] bool contains(const Vector<double>& y) const;
};
static_assert(!Order<MembershipOnly, double>);

struct NamedOrder : OrderingCone<double> {};
static_assert(Order<NamedOrder, double>);

TEST_CASE("An Order that derives from one of the library's serves as that one") {
  const NamedOrder order{OrderingCone<double>::orthant(2)};
  const LVP<double, NamedOrder> linear(identity, rows, sides, order);
  CHECK(is_bounded(linear, Vector<double>{{1, 3}}) == true);
  CHECK(is_bounded(linear, Vector<double>{{1, 5}}) == false);
  const QuadraticObjective<double> first(identity.col(0)), second(identity.col(1));
  CHECK(QVP<double>({first, second}, order).order().c() == order.c());
}

struct WithoutEntries {
  using Scalar = double;
  [[nodiscard]] const WithoutEntries& derived() const { return *this; }
  [[nodiscard]] static Index rows() { return 2; }
  [[nodiscard]] static Index cols() { return 2; }
};
static_assert(!EigenMatrix<WithoutEntries>);

struct WithEntries : WithoutEntries {
  operator Matrix<double>() const { return identity; }
};
static_assert(EigenMatrix<WithEntries>);

TEST_CASE("A minimal EigenMatrix, and every kind of Eigen's, gives its entries") {
  const auto entries = [](const EigenMatrix auto& P) {
    return Matrix<double>(LVP<double>(P).objectives());
  };
  CHECK(entries(WithEntries()) == identity);
  CHECK(entries(Vector<double>::Ones(2).asDiagonal()) == identity);
  CHECK(entries(identity.triangularView<Eigen::Upper>()) == identity);
  CHECK(entries(identity.sparseView()) == identity);
  CHECK(entries(sides.head(2)) == sides.head(2));
}

static_assert(!Number<float> && !Number<int> && !Exact<double> && Floating<long double>);

}  // namespace concepts_test
