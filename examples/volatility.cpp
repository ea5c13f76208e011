// Volatility against return when short sales are allowed. The frontier is a hyperbola, and the
// recession cone gives the slope of its asymptote.
#include <iostream>
#include <recone/recone.hpp>

int main() {
  Eigen::Matrix3d root;  // the covariance is rootᵀ · root
  root << 0.20, 0.03, 0.06, 0, 0.30, 0.05, 0, 0, 0.39;

  // The variables are three holdings, and then a bound on their volatility.
  const recone::QuadraticObjective<double> volatility(Eigen::Vector4d(0, 0, 0, 1));
  const recone::QuadraticObjective<double> gain(Eigen::Vector4d(0.06, 0.09, 0.13, 0));
  recone::CVP<double> problem({volatility, gain});
  problem.set_senses({recone::Sense::minimize, recone::Sense::maximize});
  problem.add_equalities(Eigen::RowVector4d(1, 1, 1, 0), Eigen::VectorXd::Ones(1));
  problem.add_norm_bound(root * problem.x(0, 3), problem.x(3));

  const auto frontier = recone::solve(problem, {.epsilon = 1e-3});
  if (frontier.status != recone::Status::solved) return 1;
  std::cout << "volatility and return:\n"
            << frontier.upper_image.points().transpose() << "\n\ndirections:\n"
            << frontier.recession_cone.inner.rays().transpose() << '\n';
}
