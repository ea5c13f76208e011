// Each kernel of the conic solver against its plain definition.
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/equilibration.hpp"
#include "recone/solvers/conic/linear_map.hpp"
#include "recone/solvers/conic/newton/kkt_solver.hpp"
#include "support/catch.hpp"
#include "support/conic_programs.hpp"

namespace conic_testing {
namespace {

namespace kernels = recone::detail::conic;
using kernels::ProductCone;

constexpr auto never = recone::detail::Checkpoint::never();

Mat with_padding(const Mat& matrix) {
  Mat result = Mat::Zero(kernels::padded(matrix.rows()), kernels::padded(matrix.cols()));
  result.topLeftCorner(matrix.rows(), matrix.cols()) = matrix;
  return result;
}

Mat random_symmetric(Generator& random, Index k) {
  const Mat matrix = random.matrix(k, k);
  return matrix + matrix.transpose();
}

ProductCone<double> randomly_scaled(Generator& random, const ConeShape& shape) {
  ProductCone<double> cone(shape, never);
  const Vec s = random.interior(shape);
  REQUIRE(cone.update_scaling(s, random.interior(shape)));
  return cone;
}

/// GᵀDᵀDG, one column at a time.
Mat plain_schur(ProductCone<double>& cone, const Mat& g) {
  Mat scaled = g;
  Vec image(g.rows());
  for (Index j = 0; j < g.cols(); ++j) {
    cone.scale(g.col(j), image);
    scaled.col(j) = image;
  }
  return scaled.transpose() * scaled;
}

TEST_CASE("svec keeps the trace product, and smat undoes it", "[conic]") {
  Generator random(1);
  const Mat a = random_symmetric(random, 5), b = random_symmetric(random, 5);
  CHECK(svec(a).dot(svec(b)) == Approx((a * b).trace()));
  CHECK((smat(svec(a), 5) - a).norm() < 1e-14);
  CHECK(svec(a)[recone::detail::svec_index(5, 1, 3)] == Approx(std::sqrt(2.0) * a(3, 1)));
}

TEST_CASE("Tiled products and Cholesky factors agree with their definitions", "[conic]") {
  Generator random(2);
  for (const Index k : {1, 4, 7, 13, 20, 30, 37, 48, 101}) {
    const Mat a = with_padding(random.matrix(k, k)), b = with_padding(random.matrix(k, k));
    Mat result = a;
    kernels::multiply(a, b, result, never);
    CHECK((result - a * b).norm() < 1e-12);
    kernels::multiply_by_transpose(a, b, result, never);
    CHECK((result - a * b.transpose()).norm() < 1e-12);

    result = with_padding(Mat::Identity(k, k));
    kernels::add_gram(a, result, never);
    REQUIRE(kernels::factor_cholesky(result, k, never));
    const Vec right = random.vector(k);
    Vec x = right;
    kernels::solve_cholesky(result, x);
    CHECK((x + Mat(a * a.transpose()).topLeftCorner(k, k) * x - right).norm() < 1e-11);

    result = with_padding(Mat::Identity(k, k));
    result(k - 1, k - 1) = -1e-9;
    CHECK_FALSE(kernels::factor_cholesky(result, k, never));
  }
}

TEST_CASE("The symmetric eigensolver and the Lanczos estimate find the spectrum", "[conic]") {
  Generator random(3);
  for (const Index k : {1, 2, 3, 6, 16, 37}) {
    const Mat repeated = Mat::Ones(k, k) - 2 * Mat::Identity(k, k);
    for (const Mat& matrix : {random_symmetric(random, k), repeated}) {
      const Mat original = with_padding(matrix);
      Mat work = original, basis = with_padding(Mat::Identity(k, k));
      kernels::SymmetricEigen<double> eigen(k);
      REQUIRE(eigen.compute(work, basis, never));
      const Mat v = basis.topLeftCorner(k, k);
      CHECK((v.transpose() * v - Mat::Identity(k, k)).norm() < 1e-13);
      CHECK((matrix * v - v * eigen.values().asDiagonal()).norm() < 1e-12);

      const double least = eigen.values().minCoeff();
      kernels::SmallestEigenvalue<double> smallest(k);
      CHECK(smallest(original, 100.0) == Approx(least).epsilon(k > 16 ? 2e-2 : 1e-3));
      CHECK(smallest(original, least - 1) == least - 1);
    }
  }
}

TEST_CASE("The Nesterov-Todd scaling takes s and z to one point", "[conic]") {
  Generator random(4);
  for (int trial = 0; trial < 30; ++trial) {
    const ConeShape shape = random.shape();
    const Vec s = random.interior(shape), z = random.interior(shape);
    ProductCone<double> cone(shape, never);
    CHECK_FALSE(cone.update_scaling(-s, z));
    REQUIRE(cone.update_scaling(s, z));
    const Vec lambda = cone.lambda(), step = random.vector(s.size()) - lambda;
    Vec result(s.size());
    cone.scale(s, result);
    CHECK((result - lambda).norm() < 1e-12);
    cone.unscale(lambda, result);
    CHECK((result - z).norm() < 1e-12);
    cone.correction(lambda, step, 0, result);
    CHECK((result + step).norm() < 1e-12);
    const double rate = cone.approach_rate(recone::detail::ConicSide::primal, step, 1e-3);
    CHECK(depth(shape, lambda + 0.99 / rate * step) > 0);
    CHECK((rate == 1e-3 || depth(shape, lambda + 1.01 / rate * step) < 0));
  }
}

TEST_CASE("Every way to solve the KKT system solves it", "[conic]") {
  const ConeShape shape{30, {3, 25}, {3, 20}};
  const Index n = 24;
  Generator random(5);
  for (const double density : {0.02, 0.1, 1.0}) {
    Instance p{shape, random.matrix(shape.size(), n, density), random.matrix(5, n)};
    p.G.topRows(n) += 2 * Mat::Identity(n, n);
    p.G.col(7) = random.vector(shape.size());  // One dense matrix among the sparse ones.
    ProductCone<double> cone = randomly_scaled(random, shape);
    const Mat schur = plain_schur(cone, p.G);
    for (const std::string way : {"dense", "precise", "sparse"}) {
      CAPTURE(density, way);
      kernels::KktSolver<double> kkt(p.program(), way == "sparse", never);
      if (way == "precise") REQUIRE(kkt.use_precise_factorization());
      REQUIRE(kkt.factor(cone, {}));
      const Vec f = random.vector(n), g = random.vector(5);
      Vec u = f, v;
      kkt.solve(u, g, v, 0);
      CHECK((schur * u + p.A.transpose() * v - f).norm() < 1e-10);
      CHECK((p.A * u - g).norm() < 1e-10);
    }
  }
}

TEST_CASE("The precise factorization keeps the digits that the Schur complement loses", "[conic]") {
  // Four columns lie within 1e-9 of the span of the others, so H is singular to rounding.
  const ConeShape shape{40, {5}, {6}};
  const Index n = 23;
  Generator random(6);
  Instance p{shape, random.matrix(shape.size(), n), random.matrix(GENERATE(0, 3), n)};
  Mat kernel = Mat::Identity(n, n);
  if (p.A.rows() > 0) kernel = Eigen::FullPivLU<Mat>(p.A).kernel();
  const Mat weak = kernel * random.matrix(kernel.cols(), 4);
  p.G -= (1 - 1e-9) * p.G * weak * (weak.transpose() * weak).inverse() * weak.transpose();
  ProductCone<double> cone = randomly_scaled(random, shape);
  kernels::KktSolver<double> kkt(p.program(), false, never);
  REQUIRE(kkt.use_precise_factorization());
  REQUIRE(kkt.factor(cone, {}));

  const Vec expected = weak * random.vector(4);
  Vec image(shape.size()), back(shape.size()), v;
  cone.scale(p.G * expected, image);
  cone.unscale(image, back);
  Vec u = p.G.transpose() * back;
  kkt.solve(u, Vec::Zero(p.A.rows()), v, 0);
  CHECK((u - expected).norm() < 1e-4 * expected.norm());
}

TEST_CASE("A linear map multiplies through its runs and its single entries", "[conic]") {
  Generator random(6);
  const Mat matrix = random.matrix(60, 9, 0.85);
  const kernels::LinearMap<double> map(recone::detail::to_sparse<double>(matrix));
  const Vec x = random.vector(9), z = random.vector(60);
  Vec forward = z, backward = x;
  map.add_product(2, x, forward);
  map.add_transposed_product(-3, z, backward);
  CHECK((forward - z - 2 * matrix * x).norm() < 1e-13);
  CHECK((backward - x + 3 * matrix.transpose() * z).norm() < 1e-13);
}

TEST_CASE("Equilibration removes units, keeps the cone and rounds nothing", "[conic]") {
  Generator random(7);
  const ConeShape shape{4, {4}, {5}};
  const Instance plain =
      random.solvable({shape, random.matrix(shape.size(), 6), random.matrix(2, 6)});
  const Instance p = Rescaling(random, plain, 6).apply(plain);
  const auto scales = kernels::equilibrate(p.program(), p.c, p.h, p.b);
  const Mat g = kernels::scaled_program(p.program(), scales).G;
  CHECK(g.cwiseAbs().maxCoeff() < 4);
  CHECK(g.cwiseAbs().rowwise().maxCoeff().minCoeff() > 0.02);
  for (const double scale : scales.rows) CHECK(scale == std::ldexp(1.0, std::ilogb(scale)));
  CHECK(depth(shape, scales.rows.head(shape.size()).cwiseProduct(random.interior(shape))) > 0);
}

TEST_CASE("Tiny entries do not set the scales", "[conic]") {
  const Index n = 6;
  Instance p{{n}, Mat::Identity(n, n), Mat(0, n), Vec::Ones(n), Vec::Ones(n)};
  for (Index i = 0; i + 1 < n; ++i) p.G(i, i + 1) = 1e-7;
  const Vec rows = kernels::equilibrate(p.program(), p.c, p.h, p.b).rows;
  CHECK(rows.maxCoeff() <= 64 * rows.minCoeff());
}

}  // namespace
}  // namespace conic_testing
