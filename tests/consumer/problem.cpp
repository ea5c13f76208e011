#include "problem.hpp"

recone::LVP<double> example_problem() {
  const Eigen::MatrixXd A{{-4, -1}, {-2, -1}, {-1, -1}, {-1, -2}, {-1, -4}};
  return {Eigen::MatrixXd::Identity(2, 2), A, Eigen::VectorXd{{-5, -5, -4, -5, -5}}};
}
