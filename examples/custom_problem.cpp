// A problem class of one's own: minimize (x, e^(−x)) over the real line.
#include <cmath>
#include <iostream>
#include <recone/recone.hpp>

class Exponential {
 public:
  using Scalar = double;

  [[nodiscard]] const recone::OrderingCone<double>& order() const { return order_; }

  /// w₁x + w₂e^(−x) is bounded below unless w₂ = 0 < w₁, so the closure of W is the whole orthant.
  [[nodiscard]] recone::Cone<double> weight_set() const { return order_.cone().dual(); }

  [[nodiscard]] static recone::WeightedSum<double> weighted_sum(const Eigen::VectorXd& w) {
    if (w[1] == 0 && w[0] > 0) return {recone::Outcome::unbounded};
    // With w₁ = 0 the infimum, 0, is not attained: give a point close to it, and the bound.
    const double x = w[0] > 0 ? std::log(w[1] / w[0]) : 20;
    return {.outcome = recone::Outcome::optimal,
            .x = Eigen::VectorXd::Constant(1, x),
            .value = Eigen::Vector2d(x, std::exp(-x)),
            .lower_bound = w[0] * (x + 1)};
  }

 private:
  recone::OrderingCone<double> order_ = recone::OrderingCone<double>::orthant(2);
};

static_assert(recone::CustomProblem<Exponential>);

int main() {
  const auto solution = recone::solve(Exponential(), {.epsilon = 0.02, .delta = 0.1});
  if (solution.status != recone::Status::solved) return 1;
  std::cout << "epsilon " << solution.epsilon << ", delta " << solution.delta << "\n\npoints:\n"
            << solution.upper_image.points().transpose() << "\n\ndirections:\n"
            << solution.upper_image.rays().transpose() << '\n';
}
