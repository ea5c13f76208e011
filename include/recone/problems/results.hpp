// What `recession_cone` and `solve` return.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/core/packed_vector.hpp"
#include "recone/core/status.hpp"
#include "recone/geometry/cone.hpp"
#include "recone/geometry/polyhedron.hpp"
#include "recone/model/certificate.hpp"
#include "recone/problems/problem_base.hpp"

namespace recone {

/// Two polyhedral cones around a true one: inner ⊆ K ⊆ outer.
template <Number Scalar>
struct Enclosure {
  Cone<Scalar> inner{}, outer{};
};

/// For a maximization everything is in the user's terms: the recession cone is that of the lower
/// image f(X) − C, and the weights are those w ∈ C⁺ whose maximum is finite.
/// With mixed senses, points and directions have the user's signs, while c and the weights belong
/// to C and C⁺ as given: a positive weight favours its objective, whichever its sense.
template <Number Scalar>
struct ConeResult {
  Status status = Status::solved;
  /// Why the status is `inaccurate` or `limit`, or why there is no certificate.
  std::string message{};
  Sense sense = Sense::minimize;
  /// Definition 3.1. Unset when undecided.
  std::optional<bool> bounded{}, self_bounded{};
  /// Whether the inner and outer cones coincide with the true ones.
  bool exact = false;
  /// The δ reached (Definition 3.2); 0 when exact.
  double delta = 0;
  /// The p of the ℓp norm that measures it.
  double norm = 2;
  /// P∞. Its outer cone is dual to the inner weights.
  Enclosure<Scalar> recession_cone{};
  /// cl W
  Enclosure<Scalar> weights{};
  /// The unit vector in int C that sections of W and ε refer to.
  Vector<Scalar> c{};
  std::size_t scalar_problems = 0;
  double seconds = 0;
  /// What `verify` checks, if `Options::certificates` asked for it and it could be found.
  std::optional<Certificate<detail::RealOf<Scalar>>> certificate{};
  /// The rounding errors in the problem's matrices that were mended.
  std::vector<std::string> warnings{};
  /// The sense of each objective, if they differ. Otherwise it is empty, and `sense` holds for all.
  std::vector<Sense> senses{};
  /// The problem's names and bounds.
  Names names{};
  std::vector<ObjectiveBound<Scalar>> objective_bounds{};
};

/// A finite (ε, δ)-solution (Definition 3.3): the upper image lies in `upper_image` − εc.
template <Number Scalar>
struct Solution : ConeResult<Scalar> {
  /// conv f(X̄) + cone Y, where Y generates `recession_cone.outer`.
  Polyhedron<Scalar> upper_image{};
  /// X̄: column j gives point j.
  Matrix<Scalar> minimizers{};
  /// Column j is a weight w, with cᵀw = 1, whose weighted sum minimizer j solves to within ε.
  Matrix<Scalar> minimizer_weights{};
  /// For an LVP, column j is a feasible direction that the objective maps to ray j, modulo lines.
  /// It is zero for a ray of C. Other problems leave this empty.
  Matrix<Scalar> directions{};
  /// The ε reached: 0 for an exact solution, and infinite if the run stopped before any was known.
  double epsilon = std::numeric_limits<double>::infinity();
  /// If no ε was asked for: each point of the upper image is within entry i, in objective i, of a
  /// point of `upper_image`. Empty for an exact solution, and where ε is infinite.
  Vector<double> objective_errors{};
  /// For the library and its command, which hold X̄ in this form for as long as they can.
  std::vector<detail::PackedVector<Scalar>> packed_minimizers{};
  /// If a curved frontier runs off to infinity: the columns of points at the ends of its bend.
  std::vector<Index> bend{};
};

namespace detail {

template <Number Scalar>
std::vector<Sense> senses_in(const ConeResult<Scalar>& result) {
  const bool is_listed = std::ssize(result.senses) == result.c.size();
  return is_listed ? result.senses : std::vector(result.c.size(), result.sense);
}

template <Number Scalar>
void note_senses(ConeResult<Scalar>& result, const std::vector<Sense>& senses) {
  result.sense = common_sense(senses);
  result.senses = are_mixed(senses) ? senses : std::vector<Sense>();
}

/// The factors between the user's objectives and those that are minimized.
template <Number Scalar>
Vector<Scalar> signs_in(const ConeResult<Scalar>& result) {
  return signs_of<Scalar>(senses_in(result));
}

/// The columns of `Solution::minimizers`, in whichever form the solution holds them.
template <Number Scalar>
class MinimizersOf {
 public:
  explicit MinimizersOf(const Solution<Scalar>& solution)
      : whole_(&solution.minimizers), packed_(&solution.packed_minimizers) {}

  [[nodiscard]] Index rows() const {
    return packed_->empty() ? whole_->rows() : packed_->front().size();
  }
  [[nodiscard]] Index cols() const {
    return packed_->empty() ? whole_->cols() : std::ssize(*packed_);
  }
  [[nodiscard]] Vector<Scalar> col(Index j) const {
    return packed_->empty() ? Vector<Scalar>(whole_->col(j)) : (*packed_)[j].unpacked();
  }

 private:
  const Matrix<Scalar>* whole_;
  const std::vector<PackedVector<Scalar>>* packed_;
};

template <Number Scalar>
void unpack_minimizers(Solution<Scalar>& solution) {
  const MinimizersOf<Scalar> packed(solution);
  solution.minimizers.resize(packed.rows(), packed.cols());
  for (Index j = 0; PackedVector<Scalar> & x : solution.packed_minimizers) {
    std::ranges::copy(std::exchange(x, {}).unpacked(), solution.minimizers.col(j++).data());
  }
  solution.packed_minimizers = {};
}

}  // namespace detail

}  // namespace recone
