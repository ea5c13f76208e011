// Example 6.2 of the paper: three objectives, ordered by a cone with six generators.
#include <iostream>
#include <recone/recone.hpp>

int main() {
  // minimize (x₁, x₂, x₃) with respect to C, subject to Ax ≤ b
  const Eigen::MatrixXd A{{-1, -1, -1}, {-4, -1, -1}, {-1, -4, -1}, {-1, -1, -4},
                          {-1, -1, 0},  {-1, 0, -1},  {0, -1, -1}};
  const Eigen::VectorXd b{{-16, -16, -16, -16, -10, -10, -10}};
  const Eigen::MatrixXd generators{{4, 2, 4, 1, 0, 0},  //
                                   {2, 4, 0, 0, 1, 4},
                                   {2, 2, 2, 2, 2, 2}};
  const Eigen::VectorXd c{{1, 1, 1}};
  const auto C = recone::OrderingCone<double>::from_generators(generators, c);
  const recone::LVP<double> problem(Eigen::Matrix3d::Identity(), A, b, C);

  const auto cone = recone::recession_cone(problem, {.section = recone::Section::lambda});
  if (cone.status != recone::Status::solved) return 1;

  // The weights are (λ₁, λ₂, 1 − λ₁ − λ₂).
  const auto polygon = recone::section_of(cone.weights.inner, c, recone::Section::lambda);
  std::cout << "vertices of the polygon of weights:\n"
            << polygon.points().transpose() << "\n\n"
            << "recession directions:\n"
            << cone.recession_cone.outer.rays().transpose() << '\n';
}
