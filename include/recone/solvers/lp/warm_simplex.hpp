// The default solver for linear programs: the library's re-optimizer, backed by GLPK.
#pragma once

#include <functional>
#include <memory>

#include "recone/solvers/lp/glpk.hpp"
#include "recone/solvers/lp/sifting.hpp"

namespace recone {

/// Re-optimizes from the basis it has. When that fails, GLPK solves the program from scratch, and
/// the re-optimizer has to confirm GLPK's basis in the precision of `Scalar`.
template <Number Scalar>
class WarmSimplex {
 public:
  explicit WarmSimplex(const LinearImage<Scalar>& image)
      : image_(std::make_shared<const LinearImage<Scalar>>(validated(image))), simplex_(image_) {}

  Outcome minimize(const Vector<Scalar>& w, const std::function<bool()>& interrupted = {}) {
    detail::require_size("w", "entries", w.size(), image_->map.rows());
    detail::require_finite("w", w);
    const Outcome outcome = simplex_.minimize(w, interrupted);
    if (outcome != Outcome::failed) return outcome;
    Glpk<Scalar> glpk(*image_);
    if (glpk.minimize(w, interrupted) == Outcome::stopped) return Outcome::stopped;
    simplex_.restore(glpk.basis());
    return simplex_.minimize(w, interrupted);
  }

  /// After an optimum, minimizes gᵀMx among the optimal points.
  Outcome break_tie(const Vector<Scalar>& g, const std::function<bool()>& interrupted = {}) {
    detail::require_size("g", "entries", g.size(), image_->map.rows());
    return simplex_.break_tie(g, interrupted);
  }

  /// x
  [[nodiscard]] Vector<Scalar> point() const { return simplex_.point(); }
  /// One for each row, positive at its upper end. After `infeasible`, a Farkas certificate.
  [[nodiscard]] Vector<Scalar> multipliers() { return simplex_.multipliers(); }
  /// Mx
  [[nodiscard]] Vector<Scalar> value() const { return simplex_.value(); }

  [[nodiscard]] detail::Basis basis() const { return simplex_.basis(); }
  /// Returns to a basis that `basis()` gave.
  void restore(const detail::Basis& basis) { simplex_.restore(basis); }

  [[nodiscard]] const detail::Sifting<Scalar>& method() const { return simplex_; }
  [[nodiscard]] detail::Sifting<Scalar>& method() { return simplex_; }

 private:
  static LinearImage<Scalar> validated(const LinearImage<Scalar>& image) {
    detail::validate(image);
    return image;
  }

  std::shared_ptr<const LinearImage<Scalar>> image_;
  detail::Sifting<Scalar> simplex_;
};

}  // namespace recone
