// The recession cone of a portfolio of 1,000 assets with a singular covariance, timed beside one
// symmetric eigendecomposition of that matrix. Exits with 1 if an answer is wrong.
#include <sys/resource.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstdio>
#include <limits>
#include <random>

#include "recone/algorithms/recession_cone.hpp"
#include "recone/problems/qvp_scalarization.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int assets = 1000;

/// The best of three.
template <std::invocable Task>
double seconds(Task task) {
  double best = std::numeric_limits<double>::infinity();
  for (int run = 0; run < 3; ++run) {
    const auto start = std::chrono::steady_clock::now();
    task();
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

struct Variant {
  const char* name;
  bool long_only, arbitrage;
  /// What the answer must be.
  bool bounded;
  Eigen::Index weight_rays;
};

/// With arbitrage, a riskless trade gains, so only the weight (1, 0) is bounded.
bool run(int factors, const Variant& variant, const MatrixXd& loadings, const MatrixXd& covariance,
         double reference) {
  VectorXd mean = 0.1 * loadings * VectorXd::LinSpaced(factors, 0, 1);
  if (variant.arbitrage) mean += VectorXd::LinSpaced(assets, 0, 0.1);
  using Objective = recone::QuadraticObjective<double>;
  recone::QVP<double> problem({Objective(covariance, VectorXd::Zero(assets)), Objective(-mean)});
  problem.add_equalities(MatrixXd::Ones(1, assets), VectorXd::Ones(1));
  if (variant.long_only) {
    problem.set_bounds(VectorXd::Zero(assets),
                       VectorXd::Constant(assets, std::numeric_limits<double>::infinity()));
  }
  recone::ConeResult<double> result;
  const double time = seconds([&] { result = recone::recession_cone(problem); });
  const bool right = result.status == recone::Status::solved && result.bounded == variant.bounded &&
                     result.weights.inner.rays().cols() == variant.weight_rays;
  std::printf("| %d | %s | %.3f | %.3f | %.2f |%s\n", factors, variant.name, time, reference,
              time / reference, right ? "" : " WRONG");
  return right;
}

}  // namespace

int main() {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  std::puts(
      "| Rank | Portfolio | recone, s | Eigendecomposition, s | Ratio |\n|---|---|---|---|---|");
  bool right = true;
  for (const int factors : {20, 500, 990}) {
    MatrixXd loadings(assets, factors);
    for (double& entry : loadings.reshaped()) entry = normal(random) / std::sqrt(factors);
    const MatrixXd covariance = loadings * loadings.transpose();
    const double reference =
        seconds([&] { Eigen::SelfAdjointEigenSolver<MatrixXd>().compute(covariance); });
    for (const Variant& variant : {Variant{"short sales", false, false, false, 2},
                                   Variant{"short sales, arbitrage", false, true, false, 1},
                                   Variant{"long only", true, true, true, 2}}) {
      right = run(factors, variant, loadings, covariance, reference) && right;
    }
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("\nPeak memory: %ld MB\n", usage.ru_maxrss / 1024);
  return right ? 0 : 1;
}
