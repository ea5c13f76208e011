// The mean–variance frontier of four assets when short sales are allowed. The return has no upper
// limit, so the problem is unbounded and the frontier is found up to a cone within δ.
#include <cmath>
#include <iomanip>
#include <iostream>
#include <recone/recone.hpp>

int main() {
  Eigen::Matrix4d covariance;
  covariance << 0.040, 0.006, 0.012, 0.002,  //
      0.006, 0.090, 0.018, 0.003,            //
      0.012, 0.018, 0.160, 0.004,            //
      0.002, 0.003, 0.004, 0.010;
  const Eigen::Vector4d mean(0.06, 0.09, 0.13, 0.03);

  // minimize (xᵀΣx, −μᵀx) subject to Σ xᵢ = 1
  const recone::QuadraticObjective<double> variance(covariance, Eigen::Vector4d::Zero());
  const recone::QuadraticObjective<double> loss(-mean);
  recone::QVP<double> problem({variance, loss});
  problem.add_equalities(Eigen::RowVector4d::Ones(), Eigen::VectorXd::Ones(1));

  const auto frontier = recone::solve(problem, {.epsilon = 1e-3, .delta = 0.2});
  if (frontier.status != recone::Status::solved) {
    std::cerr << frontier.message << '\n';
    return 1;
  }

  std::cout << std::boolalpha << "bounded: " << *frontier.bounded << '\n'
            << "epsilon: " << frontier.epsilon << ", delta: " << frontier.delta << "\n\n"
            << "  risk  return  holdings\n"
            << std::fixed << std::setprecision(3);
  const auto& points = frontier.upper_image.points();
  for (Eigen::Index j = 0; j < points.cols(); ++j) {
    std::cout << std::setw(6) << std::sqrt(points(0, j)) << std::setw(8) << -points(1, j);
    for (const double holding : frontier.minimizers.col(j)) std::cout << std::setw(8) << holding;
    std::cout << '\n';
  }
}
