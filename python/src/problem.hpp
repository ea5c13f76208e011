// The problems that Python holds, and the weighted sums that are solved outside the library's loop.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <variant>

#include "recone/io/problem_file.hpp"
#include "recone/recone.hpp"

namespace recone::python {

struct Problem {
  decltype(AnyProblemFile<double>::problem) held;
};

/// Minimize wᵀf. For an LVP, `tie` asks for the optimal vertex at which tieᵀf is least.
struct Request {
  Vector<double> w{}, tie{};
};

/// Answers requests, from several threads at once.
using Oracle = std::function<WeightedSum<double>(const Request&)>;

/// A `CustomProblem` whose weighted sums an oracle solves.
struct OracleProblem {
  using Scalar = double;

  OrderingCone<double> ordering;
  Cone<double> weights;
  Oracle oracle{};

  [[nodiscard]] const OrderingCone<double>& order() const { return ordering; }
  [[nodiscard]] const Cone<double>& weight_set() const { return weights; }
  [[nodiscard]] WeightedSum<double> weighted_sum(const Vector<double>& w) const {
    return oracle({w});
  }
};

Solution<double> solve_custom(const OracleProblem& problem, const Options& options);
ConeResult<double> cone_of_custom(const OracleProblem& problem, const Options& options);

/// Gives the oracle for the generators of the inner cone of weights.
using OracleFactory = std::function<Oracle(const Matrix<double>& generators)>;

/// Finds the cones here, and leaves the weighted sums of the frontier to an oracle.
Solution<double> solve_remotely(const Problem& problem, const OracleFactory& connect,
                                const Options& options);

/// The other side of `solve_remotely`. It keeps its solver warm, and serves one thread at a time.
Oracle make_worker(const Problem& problem, const Matrix<double>& generators,
                   std::optional<double> epsilon);

}  // namespace recone::python
