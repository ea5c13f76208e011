// Three masses hang in a row from a wall, on springs whose stiffnesses k are to be chosen. Stiffer
// springs cost more, and raise the lowest natural frequency ω. The design has ω² ≥ λ exactly when
// λM − K(k) ⪯ 0, an LMI in (k, λ). The problem is to minimize (cost, −λ).
#include <cmath>
#include <iomanip>
#include <iostream>
#include <recone/recone.hpp>
#include <vector>

int main() {
  const std::vector<Eigen::MatrixXd> F{-Eigen::MatrixXd{{1, 0, 0}, {0, 0, 0}, {0, 0, 0}},
                                       -Eigen::MatrixXd{{1, -1, 0}, {-1, 1, 0}, {0, 0, 0}},
                                       -Eigen::MatrixXd{{0, 0, 0}, {0, 1, -1}, {0, -1, 1}},
                                       Eigen::MatrixXd{{2, 0, 0}, {0, 1, 0}, {0, 0, 3}}};
  const Eigen::MatrixXd P{{0.03, 0}, {0.02, 0}, {0.01, 0}, {0, -1}};
  recone::SDVP<double> problem(P, F, Eigen::MatrixXd::Zero(3, 3));
  problem.set_bounds(Eigen::Vector4d(5, 5, 5, 0), Eigen::Vector4d(40, 100, 200, INFINITY));

  const auto frontier = recone::solve(problem, {.epsilon = 0.01});
  if (frontier.status != recone::Status::solved) {
    std::cerr << frontier.message << '\n';
    return 1;
  }

  std::cout << "epsilon: " << frontier.epsilon << "\n\n  cost  frequency  stiffnesses\n"
            << std::fixed << std::setprecision(2);
  const auto& points = frontier.upper_image.points();
  for (Eigen::Index j = 0; j < points.cols(); ++j) {
    std::cout << std::setw(6) << points(0, j) << std::setw(11) << std::sqrt(-points(1, j));
    for (const double k : frontier.minimizers.col(j).head(3)) std::cout << std::setw(8) << k;
    std::cout << '\n';
  }
}
