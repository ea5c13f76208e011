// The built-in conic solver. docs/conic-solver.md describes the method; its main loop is in
// path_following.hpp.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "recone/core/errors.hpp"
#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/conic/scaled_solver.hpp"

namespace recone {

/// A primal–dual interior-point method that models `ConicSolver`.
///
///     InteriorPoint<double> solver(program);
///     const auto solution = solver.solve(c, h, b, {.tolerance = 1e-9});
///
/// Columns of G and rows of A may be dependent. An optimal solution approximates a maximally
/// complementary one.
template <Floating Scalar>
class InteriorPoint {
 public:
  static constexpr bool nonsymmetric_cones = true;

  /// A matrix without rows may have any number of columns.
  explicit InteriorPoint(const ConicProgram<Scalar>& program)
      : program_(std::make_shared<const ConicProgram<Scalar>>(validated(program))),
        sparse_(detail::conic::prefers_sparse_kkt(*program_)) {}

  ConicSolution<Scalar> solve(const Vector<Scalar>& c, const Vector<Scalar>& h,
                              const Vector<Scalar>& b, const ConicSettings& settings = {}) {
    if (!settings.warm_start) last_ = nullptr;
    return solve(c, h, b, settings, last_);
  }

  /// For the library's own use: begins at `start`, and replaces it. Of all earlier solves, only the
  /// first affects the answer.
  ConicSolution<Scalar> solve(const Vector<Scalar>& c, const Vector<Scalar>& h,
                              const Vector<Scalar>& b, const ConicSettings& settings,
                              detail::Start& start,
                              const detail::ConicExtras<Scalar>& extras = {}) {
    require_data("c", c, program_->G.cols());
    require_data("h", h, program_->G.rows());
    require_data("b", b, program_->A.rows());
    if (!(settings.tolerance > 0)) throw InvalidArgument("tolerance", "must be a positive number");

    ConicSolution<Scalar> solution;
    if (detail::completes([&] { solution = solve_or_retry(extras, c, h, b, settings, start); })) {
      return solution;
    }
    // A factorization is half done, so the next solve begins anew.
    solver_.reset();
    reserve_.reset();
    start = nullptr;
    constexpr Scalar unknown = std::numeric_limits<Scalar>::infinity();
    const auto zeros = [](const Vector<Scalar>& like) { return Vector<Scalar>::Zero(like.size()); };
    return {Outcome::stopped, zeros(c), zeros(h), zeros(h), zeros(b), 0, 0, unknown, unknown};
  }

 private:
  ConicSolution<Scalar> solve_or_retry(const detail::ConicExtras<Scalar>& extras,
                                       const Vector<Scalar>& c, const Vector<Scalar>& h,
                                       const Vector<Scalar>& b, const ConicSettings& settings,
                                       detail::Start& start) {
    const detail::Checkpoint checkpoint(settings.interrupted);
    if (!solver_) {
      is_quadratic_ = extras.P.size() > 0;
      sparse_ = sparse_ || is_quadratic_;
      solver_.emplace(*program_, detail::conic::equilibrate(*program_, c, h, b), sparse_,
                      checkpoint);
    }
    ConicSolution<Scalar> first = solver_->solve(extras, c, h, b, settings, start);
    start = solver_->warm_start_iterate();
    if (first.outcome != Outcome::failed || !set_up_reserve(c, h, b, checkpoint)) return first;
    ConicSolution<Scalar> second = reserve_->solve(extras, c, h, b, settings);
    const bool better = second.outcome != Outcome::failed || reserve_->error() < solver_->error();
    return better ? second : first;
  }

  /// Sets up the solver for a second attempt: with scales for this c, h and b, and with dense
  /// matrices if they fit. A quadratic program comes scaled together with its P, and is not scaled
  /// again. Returns false if that would change nothing.
  bool set_up_reserve(const Vector<Scalar>& c, const Vector<Scalar>& h, const Vector<Scalar>& b,
                      detail::Checkpoint checkpoint) {
    const bool sparse = is_quadratic_ || (sparse_ && !detail::conic::fits_dense_kkt(*program_));
    auto scales = detail::conic::equilibrate(*program_, c, h, b);
    if (is_quadratic_)
      scales = {Vector<Scalar>::Ones(h.size() + b.size()), Vector<Scalar>::Ones(c.size())};
    if (sparse == sparse_ && scales == solver_->scales()) return false;
    if (!reserve_ || scales != reserve_->scales())
      reserve_.emplace(*program_, std::move(scales), sparse, checkpoint);
    return true;
  }

  static void require_data(std::string_view name, const Vector<Scalar>& vector, Index size) {
    detail::require_size(name, "entries", vector.size(), size);
    detail::require_finite(name, vector);
  }

  static ConicProgram<Scalar> validated(ConicProgram<Scalar> program) {
    auto& [G, A, cones] = program;
    std::erase(cones.semidefinite, 0);
    detail::require_cones(cones);
    if (G.rows() == 0 && (A.rows() > 0 || A.cols() > G.cols())) G.resize(0, A.cols());
    if (A.rows() == 0) A.resize(0, G.cols());
    detail::require_size("G", "rows", G.rows(), cones.size());
    detail::require_size("A", "columns", A.cols(), G.cols());
    detail::require_finite("G", G);
    detail::require_finite("A", A);
    G = detail::to_sparse<Scalar>(G);
    A = detail::to_sparse<Scalar>(A);
    return program;
  }

  std::shared_ptr<const ConicProgram<Scalar>> program_;
  bool sparse_, is_quadratic_ = false;
  /// Set up in the first solve, whose c, h and b help to choose the scales.
  std::optional<detail::conic::ScaledSolver<Scalar>> solver_;
  /// For the solves on which `solver_` fails.
  std::optional<detail::conic::ScaledSolver<Scalar>> reserve_;
  detail::Start last_;
};

}  // namespace recone
