// The projection solver on its own: the shadow of a 20-dimensional cube, cut by a halfspace.
#include <cmath>
#include <iostream>
#include <numbers>
#include <recone/recone.hpp>

int main() {
  constexpr int n = 20;
  Eigen::MatrixXd map(2, n);
  for (int j = 0; j < n; ++j) {
    const double angle = std::numbers::pi * j / n;
    map.col(j) << std::cos(angle), std::sin(angle);
  }

  // {Mx : −1 ≤ x ≤ 1, Σ xⱼ ≤ 4}
  recone::LinearImage<double> shadow{map.sparseView(), recone::LinearConstraints<double>(n)};
  shadow.constraints.set_bounds(-Eigen::VectorXd::Ones(n), Eigen::VectorXd::Ones(n));
  shadow.constraints.add_inequalities(Eigen::RowVectorXd::Ones(n), Eigen::VectorXd::Constant(1, 4));

  const auto result = recone::project(shadow);
  if (result.status != recone::Status::solved) return 1;

  const recone::Polyhedron<double>& polygon = result.image;
  std::cout << polygon.facets().size() << " edges, and these vertices:\n"
            << polygon.points().transpose() << '\n'
            << std::boolalpha << "holds (0, 10): " << polygon.contains(Eigen::Vector2d(0, 10))
            << '\n';
}
