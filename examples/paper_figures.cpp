// Draws equivalents of the paper's five figures as SVG files in the current folder.
#include <fstream>
#include <iostream>
#include <recone/io/svg.hpp>
#include <recone/recone.hpp>
#include <string>
#include <vector>

using Eigen::MatrixXd;
using Eigen::VectorXd;

int main() {
  bool all_drawn = true;
  const auto draw = [&](const std::string& file, const std::string& title, const auto& result) {
    std::ofstream svg(file);
    recone::write_svg(svg, result, {.problem = title});
    all_drawn = all_drawn && svg.flush() && result.status == recone::Status::solved;
    std::cout << file << ": " << title << '\n';
  };

  // Figure 1: (x, x²) has the recession cone R²₊, yet is neither bounded nor self-bounded.
  const recone::QuadraticObjective<double> x(VectorXd{{1.0}});
  const recone::QuadraticObjective<double> square(MatrixXd{{1.0}}, VectorXd{{0.0}});
  draw("figure-1.svg", "Minimize (x, x²)",
       recone::solve(recone::QVP<double>({x, square}), {.epsilon = 0.05, .delta = 0.08}));

  // Figure 2: Example 6.1.
  const recone::LVP<double> plane(MatrixXd::Identity(2, 2),
                                  -MatrixXd{{4, 1}, {2, 1}, {1, 1}, {1, 2}, {1, 4}},
                                  -VectorXd{{5, 5, 4, 5, 5}});
  draw("figure-2-cones.svg", "Example 6.1", recone::recession_cone(plane));
  draw("figure-2-image.svg", "Example 6.1", recone::solve(plane));

  // Figure 3: Example 6.2. The third panel is Λ, up to the length of c.
  const MatrixXd A{{1, 1, 1}, {4, 1, 1}, {1, 4, 1}, {1, 1, 4}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}};
  const MatrixXd Y{{4, 2, 4, 1, 0, 0}, {2, 4, 0, 0, 1, 4}, {2, 2, 2, 2, 2, 2}};
  const recone::LVP<double> space(
      MatrixXd::Identity(3, 3), -A, -VectorXd{{16, 16, 16, 16, 10, 10, 10}},
      recone::OrderingCone<double>::from_generators(Y, VectorXd::Ones(3)));
  draw("figure-3.svg", "Example 6.2", recone::recession_cone(space));

  // Figures 4 and 5: Example 6.3, at two tolerances and through both sections.
  const std::vector F{MatrixXd{{-1, 2}, {2, 4}}, MatrixXd{{2, 1}, {1, -1}},
                      MatrixXd{{2, 2}, {2, 2}}};
  const recone::SDVP<double> first(MatrixXd{{0, 0, -1}, {-1, 1, 0}, {1, 1, -1}}, F,
                                   MatrixXd::Zero(2, 2));
  const recone::SDVP<double> second(MatrixXd{{1, 0, -1}, {-1, 1, 0}, {0, 0, -1}}, F,
                                    MatrixXd::Zero(2, 2));
  draw("figure-4-coarse.svg", "Example 6.3, P₁", recone::recession_cone(first, {.delta = 0.08}));
  draw("figure-4-fine.svg", "Example 6.3, P₁", recone::recession_cone(first, {.delta = 0.01}));
  draw("figure-5-wc.svg", "Example 6.3, P₂, through W_c",
       recone::recession_cone(second, {.delta = 0.005}));
  draw("figure-5-lambda.svg", "Example 6.3, P₂, through Λ",
       recone::recession_cone(second, {.delta = 0.005, .section = recone::Section::lambda}));
  return all_drawn ? 0 : 1;
}
