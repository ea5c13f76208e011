// Example 6.1 of the paper: with two objectives, two linear programs find the recession cone.
#include <iostream>
#include <recone/recone.hpp>

int main() {
  // minimize (x₁, x₂) subject to Ax ≤ b
  const Eigen::MatrixXd A{{-4, -1}, {-2, -1}, {-1, -1}, {-1, -2}, {-1, -4}};
  const Eigen::VectorXd b{{-5, -5, -4, -5, -5}};
  const recone::LVP<double> problem(Eigen::Matrix2d::Identity(), A, b);

  const auto cone = recone::recession_cone(problem);
  if (cone.status != recone::Status::solved) return 1;

  // With c = (1, 1), the weights are (λ, 1 − λ).
  const Eigen::VectorXd c{{1, 1}};
  const auto interval = recone::section_of(cone.weights.inner, c, recone::Section::lambda);
  std::cout << "ends of the interval: " << interval.points() << "\n\n"
            << "recession directions:\n"
            << cone.recession_cone.outer.rays().transpose() << "\n\n"
            << "vertices of the upper image:\n"
            << recone::solve(problem, cone).upper_image.points().transpose() << '\n';
}
