// minimize (x, e^(−x)) over the real line. The first objective has no lower bound, and the second
// never reaches its own.
#include <iostream>
#include <recone/recone.hpp>

int main() {
  // The variables are x and t ≥ e^(−x).
  const recone::QuadraticObjective<double> x(Eigen::Vector2d(1, 0)), t(Eigen::Vector2d(0, 1));
  recone::CVP<double> problem({x, t});
  problem.add_exponential_cone(-problem.x(0), 1, problem.x(1));

  const auto solution = recone::solve(problem, {.epsilon = 0.02, .delta = 0.1});
  if (solution.status != recone::Status::solved) return 1;
  std::cout << "points:\n"
            << solution.upper_image.points().transpose() << "\n\ndirections:\n"
            << solution.upper_image.rays().transpose() << '\n';
}
