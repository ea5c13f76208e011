// Example 6.3 of the paper: a semidefinite problem whose recession cone is curved, with two
// objectives P₁ and P₂, at the tolerances of its figures.
#include <iostream>
#include <recone/recone.hpp>
#include <string_view>
#include <vector>

namespace {

bool approximate(std::string_view name, const Eigen::MatrixXd& P, const recone::Options& options) {
  const std::vector<Eigen::MatrixXd> F{Eigen::MatrixXd{{-1, 2}, {2, 4}},
                                       Eigen::MatrixXd{{2, 1}, {1, -1}},
                                       Eigen::MatrixXd{{2, 2}, {2, 2}}};
  const recone::SDVP<double> problem(P, F, Eigen::MatrixXd::Zero(2, 2));
  const auto cone = recone::recession_cone(problem, options);
  std::cout << name << " at delta " << options.delta << ": " << to_string(cone.status)
            << ", reached " << cone.delta << " with " << cone.scalar_problems
            << " scalar problems\n"
            << "rays of the outer recession cone, one a row:\n"
            << cone.recession_cone.outer.rays().transpose() << "\n\n";
  return cone.status == recone::Status::solved;
}

}  // namespace

int main() {
  const Eigen::MatrixXd P1{{0, 0, -1}, {-1, 1, 0}, {1, 1, -1}};
  const Eigen::MatrixXd P2{{1, 0, -1}, {-1, 1, 0}, {0, 0, -1}};
  const bool solved =
      approximate("P1", P1, {.delta = 0.08}) && approximate("P1", P1, {.delta = 0.01}) &&
      approximate("P2 through W_c", P2, {.delta = 0.005, .section = recone::Section::wc}) &&
      approximate("P2 through Lambda", P2, {.delta = 0.005, .section = recone::Section::lambda});
  return solved ? 0 : 1;
}
