// Each header of the first release that defines a public name is still at its path, and the names
// still exist.
#include <concepts>
#include <ostream>
#include <stdexcept>
#include <type_traits>

#include "recone/algorithms/certificates/certificate.hpp"
#include "recone/algorithms/certificates/verification.hpp"
#include "recone/algorithms/custom_problem.hpp"
#include "recone/algorithms/is_bounded.hpp"
#include "recone/algorithms/recession_cone.hpp"
#include "recone/algorithms/results.hpp"
#include "recone/algorithms/solve.hpp"
#include "recone/algorithms/vector_problem.hpp"
#include "recone/algorithms/verify.hpp"
#include "recone/core/errors.hpp"
#include "recone/core/options.hpp"
#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"
#include "recone/geometry/cone.hpp"
#include "recone/geometry/distance.hpp"
#include "recone/geometry/hull.hpp"
#include "recone/geometry/linear_constraints.hpp"
#include "recone/geometry/nearest_point.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/geometry/polyhedron.hpp"
#include "recone/geometry/section.hpp"
#include "recone/io/bensolve_sol.hpp"
#include "recone/io/csv.hpp"
#include "recone/io/names.hpp"
#include "recone/io/off.hpp"
#include "recone/io/problem_file.hpp"
#include "recone/io/read_error.hpp"
#include "recone/io/read_problem.hpp"
#include "recone/io/read_result.hpp"
#include "recone/io/result_json.hpp"
#include "recone/io/svg.hpp"
#include "recone/io/vlp.hpp"
#include "recone/problems/lmi.hpp"
#include "recone/problems/lvp.hpp"
#include "recone/problems/problem_base.hpp"
#include "recone/problems/qvp.hpp"
#include "recone/problems/sdvp.hpp"
#include "recone/problems/weighted_sum.hpp"
#include "recone/projection/cone_projection.hpp"
#include "recone/projection/convex_cone_projection.hpp"
#include "recone/projection/convex_projection.hpp"
#include "recone/projection/lifted_cone.hpp"
#include "recone/projection/lifted_conic.hpp"
#include "recone/projection/polyhedral_projection.hpp"
#include "recone/projection/polyhedron_projection.hpp"
#include "recone/recone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/conic/interior_point.hpp"
#include "recone/solvers/default_solver.hpp"
#include "recone/solvers/lp/glpk.hpp"
#include "recone/solvers/lp/linear_image.hpp"
#include "recone/solvers/lp/lp_solver.hpp"
#include "recone/solvers/lp/warm_simplex.hpp"
#include "support/catch.hpp"

#ifdef RECONE_HAS_GMP
#include "recone/rational.hpp"

static_assert(recone::Exact<recone::Rational>);
#endif

namespace headers_test {

using namespace recone;

/// This fails to compile for a type that is only declared.
template <class... Types>
constexpr bool defined = (std::is_destructible_v<Types> && ...);

// These names come from core/.
static_assert(Floating<long double> && Number<double> && !Exact<double>);
static_assert(std::same_as<Vector<double>, Eigen::VectorXd>);
static_assert(std::same_as<Matrix<double>, Eigen::MatrixXd>);
static_assert(std::same_as<Index, Eigen::Index> && EigenMatrix<SparseMatrix<double>>);
static_assert(std::derived_from<InvalidArgument, std::invalid_argument>);
static_assert(defined<Options, Progress, Phase, Section, Strategy, Status, Outcome>);

// These names come from geometry/.
static_assert(defined<Cone<double>, Polyhedron<double>, Facet<double>, ConeDistance>);
static_assert(defined<LinearConstraints<double>, Interval<double>>);
static_assert(Order<OrderingCone<double>, double> && Order<CircularCone<double>, double>);

// These names come from solvers/.
static_assert(defined<DefaultSolver, LinearImage<double>, ConeShape, ConicSettings>);
static_assert(defined<ConicProgram<double>, ConicSolution<double>>);
static_assert(LpSolver<Glpk<double>, double> && LpSolver<WarmSimplex<double>, double>);
static_assert(ConicSolver<InteriorPoint<double>, double>);

// These names come from projection/.
static_assert(defined<Sign, LiftedCone<double>, LiftedConicSet<double>, LiftedConicCone<double>>);
static_assert(
    defined<ConeProjection<double>, PolyhedronProjection<double>, ConvexProjection<double>>);
using Oracle = SupportPoint<double> (*)(const Vector<double>&);
static_assert(SupportOracle<Oracle, double>);

// These names come from problems/ and algorithms/.
static_assert(VectorProblem<LVP<double>> && VectorProblem<QVP<double>> &&
              VectorProblem<SDVP<double>>);
static_assert(defined<Sense, Lmi<double>, QuadraticObjective<double>, QuadraticConstraint<double>>);
static_assert(defined<WeightedSum<double>, Enclosure<double>> && !CustomProblem<Options>);
static_assert(std::derived_from<Solution<double>, ConeResult<double>>);
static_assert(defined<Multipliers<double>, Certificate<double>, Residual, Verification>);

// These names come from io/.
static_assert(defined<Names, ReadOptions, ProblemFile<double>, ResultFile>);
static_assert(std::derived_from<ReadError, InvalidArgument>);

template <class Problem, class Scalar = typename Problem::Scalar>
concept HasAlgorithms =
    requires(Problem problem, ConeResult<Scalar> cone, Vector<Scalar> w, Options options) {
      { recession_cone(problem, options) } -> std::same_as<ConeResult<Scalar>>;
      { solve(problem, options) } -> std::same_as<Solution<Scalar>>;
      { solve(problem, cone, options) } -> std::same_as<Solution<Scalar>>;
      { is_bounded(problem, w, options) } -> std::same_as<std::optional<bool>>;
      { verify(problem, cone) } -> std::same_as<Verification>;
    };

template <class Scalar>
concept HasGeometry =
    requires(Cone<Scalar> cone, Polyhedron<Scalar> polyhedron, Matrix<Scalar> M, Vector<Scalar> y) {
      { convex_hull(M, M, M) } -> std::same_as<Polyhedron<Scalar>>;
      { section_of(cone, y, Section::wc) } -> std::same_as<Polyhedron<Scalar>>;
      { cone_distance(cone, cone, 2, ConeDistance::walkup_wets) } -> std::same_as<Scalar>;
      { nearest_point(cone, y) } -> std::same_as<Vector<Scalar>>;
      { nearest_point(polyhedron, y) } -> std::same_as<Vector<Scalar>>;
    };

template <class Scalar>
concept HasProjections =
    requires(LiftedCone<Scalar> cone, LinearImage<Scalar> image, LiftedConicCone<Scalar> conic_cone,
             LiftedConicSet<Scalar> conic_set, Vector<Scalar> c, Oracle oracle) {
      { project(cone) } -> std::same_as<ConeProjection<Scalar>>;
      { project(image) } -> std::same_as<PolyhedronProjection<Scalar>>;
      { convex_projection(conic_cone, c) } -> std::same_as<ConeProjection<Scalar>>;
      { convex_projection(conic_set, 0.1) } -> std::same_as<ConvexProjection<Scalar>>;
      { convex_projection<Scalar>(2, oracle, 0.1) } -> std::same_as<ConvexProjection<Scalar>>;
    };

template <class Scalar>
concept HasFiles = requires(std::ostream& stream, Solution<Scalar> solution, Names names) {
  { read_problem<Scalar>("path", ReadOptions{}) } -> std::same_as<ProblemFile<Scalar>>;
  { parse_problem<Scalar>("contents", "name") } -> std::same_as<ProblemFile<Scalar>>;
  { read_vlp<Scalar>("path") } -> std::same_as<ProblemFile<Scalar>>;
  { read_result("path") } -> std::same_as<ResultFile>;
  { parse_result("contents", "name") } -> std::same_as<ResultFile>;
  write_json(stream, solution, names);
  write_csv(stream, solution, names);
  write_svg(stream, solution, names);
  write_off(stream, solution);
  write_sol_image(stream, solution);
  write_sol_preimage(stream, solution);
};

// Concepts check the signatures without the cost of instantiating the functions.
TEST_CASE("The released functions keep their signatures") {
  CHECK(HasAlgorithms<LVP<double>>);
  CHECK(HasAlgorithms<QVP<double>>);
  CHECK(HasAlgorithms<SDVP<double>>);
  CHECK(HasGeometry<double>);
  CHECK(HasProjections<double>);
  CHECK(HasFiles<double>);
  CHECK(to_string(Status::solved) == "solved");
}

}  // namespace headers_test
