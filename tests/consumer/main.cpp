#include "problem.hpp"

int main() {
  const auto result = recone::recession_cone(example_problem());
  const recone::Cone<double>& cone = result.recession_cone.outer;
  const bool right = result.status == recone::Status::solved &&
                     cone.contains(Eigen::Vector2d(-1, 4)) &&
                     !cone.contains(Eigen::Vector2d(-1, 3));
  return right ? 0 : 1;
}
