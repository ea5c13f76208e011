// Superhedging a call option under transaction costs, over one period with two outcomes.
// A portfolio is (cash, shares). It is solvent if it can be traded into one without debts.
#include <algorithm>
#include <iostream>
#include <limits>
#include <recone/recone.hpp>

namespace {

/// The solvency cone at a bid and an ask price is {x : Kx ≥ 0}.
Eigen::MatrixXd solvency(double bid, double ask) { return Eigen::MatrixXd{{1, bid}, {1, ask}}; }

}  // namespace

int main() {
  const Eigen::MatrixXd today = solvency(18, 25);
  const Eigen::MatrixXd up = solvency(20, 26);
  const Eigen::MatrixXd down = solvency(16, 23);

  // If the price goes up, the seller delivers one share against 24 in cash.
  const Eigen::Vector2d claim_up(-24, 1);
  const Eigen::Vector2d claim_down(0, 0);

  // minimize x with respect to today's solvency cone, where x − claim is solvent in both outcomes
  const auto order = recone::OrderingCone<double>::from_dual_generators(today.transpose());
  recone::LVP<double> problem(Eigen::Matrix2d::Identity(), order);
  problem.add_inequalities(-up, -up * claim_up);
  problem.add_inequalities(-down, -down * claim_down);

  const auto hedges = recone::solve(problem);
  if (hedges.status != recone::Status::solved) return 1;
  std::cout << "extreme superhedging portfolios (cash, shares):\n"
            << hedges.upper_image.points().transpose() << '\n';

  // The least cash p with (p, 0) in the upper image is the seller's price.
  double price = -std::numeric_limits<double>::infinity();
  for (const auto& facet : hedges.upper_image.facets()) {
    price = std::max(price, facet.offset / facet.normal[0]);
  }
  std::cout << "price in cash: " << price << '\n';
}
