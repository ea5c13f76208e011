// Whether a result and its certificate fit the problem, so that they can be checked at all.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

#include "recone/certificates/claims.hpp"
#include "recone/certificates/incidences.hpp"
#include "recone/certificates/verification.hpp"

namespace recone::detail::evidence {

template <Floating Real>
class ShapeCheck {
 public:
  ShapeCheck(const Program<Real>& program, Verification& report)
      : program_(program),
        report_(report),
        n_(program.variable_count()),
        q_(program.objective_count()) {}

  template <Number Scalar>
  void check(const ConeResult<Scalar>& result, const Solution<Scalar>* solution) {
    const Certificate<Real>& certificate = *result.certificate;
    const Vector<Real> signs = signs_of<Real>(senses_in(result));
    require(signs.size() != q_ || signs == program_.signs, "the sense");
    visit_members(
        certificate, [&](const Multipliers<Real>& m) { check_multipliers(m); },
        [&](const Vector<Real>& x) {
          require(is_absent_or(x, n_), "a point or direction of the certificate");
        });
    require(certificate.infeasibility.has_value() == (result.status == Status::infeasible) &&
                (result.status == Status::infeasible || result.status == Status::solved),
            "the status");
    check_c(as_real<Real>(result.c));
    if (result.status == Status::infeasible) {
      require(!result.bounded && !result.self_bounded, "a claim about boundedness");
      require(solution == nullptr || solution->upper_image.points().cols() == 0, "the upper image");
      return;
    }
    require(result.norm >= 1 && result.delta >= 0, "delta or its norm");
    for (const Enclosure<Scalar>* cones : {&result.weights, &result.recession_cone}) {
      require(has_generators(cones->inner) && has_generators(cones->outer), "a cone");
    }
    require(certificate.point.size() == n_, "the feasible point");
    for (const Vector<Real>& d : certificate.weight_steps) require(d.size() == n_, "a step");
    require(std::ssize(certificate.weights) == generator_count(result.weights.inner),
            "the number of inner weights");
    require(std::ssize(certificate.directions) == generator_count(result.recession_cone.inner),
            "the number of inner directions");
    if (solution != nullptr) check_solution(*solution);
  }

 private:
  void require(bool holds, std::string_view what) {
    if (!holds) reject(report_, std::string(what) + " does not fit the problem or the certificate");
  }

  /// ε is measured along c, so a result must not choose it. In exact arithmetic, c has the largest
  /// entry ±1 in place of the length 1.
  void check_c(const Vector<Real>& c) {
    if (!fits(c, q_)) return require(false, "c");
    Vector<Real> difference = max_norm(c) == 1 ? unit_length(c) : c;
    add_multiple(difference, -1, unit_length(program_.c));
    require(max_norm(difference) <= common_tolerance::degenerate, "c");
  }

  /// Its columns have this many entries, which are far from overflow.
  template <class Dense>
  static bool fits(const Dense& dense, Index rows) {
    const auto is_moderate = [](Real entry) {
      return std::abs(entry) <= verify_tolerance::largest;
    };
    return (dense.cols() == 0 || dense.rows() == rows) &&
           std::all_of(dense.data(), dense.data() + dense.size(), is_moderate);
  }

  static bool is_absent_or(const Vector<Real>& vector, Index size) {
    return vector.size() == 0 || fits(vector, size);
  }

  template <class Generated>
  [[nodiscard]] bool has_generators(const Generated& set) const {
    const Matrix<Real> rays = as_real<Real>(set.rays());
    const Matrix<Real> lines = as_real<Real>(set.lines());
    const auto is_zero = [](const Vector<Real>& y) {
      return max_norm(y) * verify_tolerance::largest < 1;
    };
    return fits(rays, q_) && fits(lines, q_) &&
           std::ranges::none_of(spanning_directions(rays, lines), is_zero);
  }

  template <Number Scalar>
  static Index generator_count(const Cone<Scalar>& cone) {
    return cone.rays().cols() + (2 * cone.lines().cols());
  }

  void check_multipliers(const Multipliers<Real>& m) {
    bool holds = is_absent_or(m.weight, q_) && is_absent_or(m.rows, program_.A.rows()) &&
                 is_absent_or(m.quadratic, std::ssize(program_.quadratic)) &&
                 is_absent_or(m.point, n_) && is_absent_or(m.face, n_) &&
                 (m.lmis.empty() || m.lmis.size() == program_.lmis.size());
    for (std::size_t k = 0; holds && k < m.lmis.size(); ++k) {
      const Index order = program_.lmis[k].order();
      holds = m.lmis[k].cols() == order && fits(m.lmis[k], order);
    }
    require(holds, "a set of multipliers");
  }

  template <Number Scalar>
  void check_solution(const Solution<Scalar>& solution) {
    const Polyhedron<Scalar>& image = solution.upper_image;
    const Index points = image.points().cols();
    require(solution.epsilon >= 0 && solution.epsilon <= verify_tolerance::largest, "epsilon");
    const Vector<double>& errors = solution.objective_errors;
    require(errors.size() == 0 ||
                (fits(Vector<Real>(errors.template cast<Real>()), q_) && errors.minCoeff() >= 0),
            "the list of errors by objective");
    require(points > 0 && fits(as_real<Real>(image.points()), q_) && has_generators(image),
            "the upper image");
    const MinimizersOf minimizers(solution);
    bool all_fit = minimizers.cols() == points;
    for (Index j = 0; j < points && all_fit; ++j)
      all_fit = fits(as_real<Real>(minimizers.col(j)), n_);
    require(all_fit, "the list of minimizers");
    require(solution.minimizer_weights.cols() == points &&
                fits(as_real<Real>(solution.minimizer_weights), q_),
            "the list of minimizer weights");
    require(solution.directions.cols() == 0 || (solution.directions.cols() == image.rays().cols() &&
                                                fits(as_real<Real>(solution.directions), n_)),
            "the list of directions");
    require(solution.certificate->facets.size() == image.facets().size(), "the number of facets");
    require(has_valid_incidences(image), "a facet");
    for (const Facet<Scalar>& facet : image.facets()) {
      const Vector<Real> normal = as_real<Real>(facet.normal);
      require(fits(extended(normal, as_real<Real>(facet.offset)), q_ + 1) &&
                  max_norm(normal) * verify_tolerance::largest >= 1,
              "a facet");
    }
  }

  const Program<Real>& program_;
  Verification& report_;
  Index n_, q_;
};

}  // namespace recone::detail::evidence
