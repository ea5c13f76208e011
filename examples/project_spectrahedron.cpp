// The correlations (a, b, c) of three variables satisfy
//
//     [1 a b]
//     [a 1 c] ⪰ 0.
//     [b c 1]
//
// This finds polygons inside and around all pairs (a, b + c) that they allow.
#include <cmath>
#include <iostream>
#include <recone/recone.hpp>

int main() {
  // h − Gx lists the lower triangle by columns, with √2 times each off-diagonal entry.
  Eigen::MatrixXd G = Eigen::MatrixXd::Zero(6, 3);
  G(1, 0) = G(2, 1) = G(4, 2) = -std::sqrt(2.0);
  const Eigen::MatrixXd map{{1, 0, 0}, {0, 1, 1}};
  const recone::LiftedConicSet<double> set{
      .map = map.sparseView(),
      .program = {.G = G.sparseView(), .cones = {.semidefinite = {3}}},
      .h = Eigen::VectorXd{{1, 0, 0, 1, 0, 1}}};

  const auto shadow = recone::convex_projection(set, 0.02);
  if (shadow.status != recone::Status::solved) {
    std::cerr << shadow.message << '\n';
    return 1;
  }
  std::cout << "Hausdorff distance " << shadow.distance << " after " << shadow.scalar_problems
            << " scalar problems\n\ninner vertices:\n"
            << shadow.inner.points().transpose() << "\n\nouter vertices:\n"
            << shadow.outer.points().transpose() << '\n';
}
