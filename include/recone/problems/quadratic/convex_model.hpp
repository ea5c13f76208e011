// The model of a QVP, checked to be convex and mended where rounding has spoilt that.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "recone/model/scaling.hpp"
#include "recone/problems/quadratic/dual_faces.hpp"
#include "recone/problems/quadratic/nonconvexity.hpp"
#include "recone/problems/quadratic/rounded_form.hpp"

namespace recone::detail {

/// Its *forms* are the curvatures of rᵀf for the extreme rays r of C⁺, and then those of the
/// quadratic constraints. The problem is convex when all are positive semidefinite.
template <Number Scalar>
class ConvexModel {
 public:
  /// Throws unless the problem is convex, up to rounding. `sense` is for the messages.
  ConvexModel(Model<Scalar> model, Cone<Scalar> order, Sense sense, Checkpoint checkpoint)
      : given_(std::make_shared<const Model<Scalar>>(std::move(model))),
        order_(std::move(order)),
        warnings_(given_->warnings),
        checkpoint_(checkpoint) {
    forms_.reserve(order_.normals().cols() + given_->constraints.quadratic.size());
    for (const Vector<Scalar>& ray : columns_of(order_.normals())) {
      const Vector<Scalar> shift = add(curvature_of(ray), objective_name(ray, sense));
      if (shift.size() > 0) shift_objectives(ray, shift);
    }
    for (std::size_t j = 0; j < given_->constraints.quadratic.size(); ++j) {
      const Vector<Scalar> shift =
          add(form_of(given_->constraints.quadratic[j].Q), constraint_name(j));
      if (shift.size() == 0) continue;
      add_diagonal(mutable_model().constraints.quadratic[j].Q, shift);
      constraint_shifts_.emplace_back(j, shift);
    }
  }

  [[nodiscard]] const std::shared_ptr<const Model<Scalar>>& given() const { return given_; }
  /// The same, with the diagonal of each rounded form raised just enough to make it convex.
  [[nodiscard]] std::shared_ptr<const Model<Scalar>> mended() const {
    return mended_ ? mended_ : given_;
  }
  [[nodiscard]] const Cone<Scalar>& order() const { return order_; }
  [[nodiscard]] const std::vector<QuadraticForm<Scalar>>& forms() const { return forms_; }
  [[nodiscard]] const FormFactors<Scalar>& factors(Index k) const { return factors_[k]; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] Checkpoint checkpoint() const { return checkpoint_; }
  /// The largest relative eigenvalue that counts as zero because of rounding, or 0.
  [[nodiscard]] double noise() const { return noise_; }

  /// Whether wᵀf curves in every direction, as far as a single form shows it.
  [[nodiscard]] bool is_definite(const Vector<Scalar>& w) const {
    return std::ranges::any_of(face_of(order_, w),
                               [&](Index k) { return factors_[k].is_definite(); });
  }

  /// What the mended objectives exceed the given ones by.
  [[nodiscard]] Vector<Scalar> excess(const Vector<Scalar>& x) const {
    Vector<Scalar> sum = filled<Scalar>(given_->objective_count(), 0);
    for (const auto& [y, shift] : shifts_) add_multiple(sum, dot(times_each(x, x), shift), y);
    return sum;
  }

  /// The same for Σ νⱼhⱼ. An empty ν or x is zero.
  [[nodiscard]] Scalar excess(const Vector<Scalar>& nu, const Vector<Scalar>& x) const {
    Scalar sum = 0;
    for (const auto& [j, shift] : constraint_shifts_) {
      if (nu.size() > 0) sum += nu[j] * dot(times_each(x, x), shift);
    }
    return sum;
  }

  [[nodiscard]] bool has_mended_constraints() const { return !constraint_shifts_.empty(); }

 private:
  [[nodiscard]] QuadraticForm<Scalar> curvature_of(const Vector<Scalar>& w) const {
    std::vector<QuadraticForm<Scalar>> objectives;
    objectives.reserve(w.size());
    for (Index i = 0; const Quadratic<Scalar>& f : given_->objectives) {
      if (w == unit_vector<Scalar>(w.size(), i++)) return form_of(f.Q);
    }
    for (const Quadratic<Scalar>& f : given_->objectives) objectives.push_back(form_of(f.Q));
    return combine(objectives, w);
  }

  /// Returns what has to be added to the diagonal of `form`. That is empty for nothing.
  Vector<Scalar> add(QuadraticForm<Scalar> form, const FormName& name) {
    checkpoint_();
    FormFactors<Scalar> factors(form, checkpoint_);
    Vector<Scalar> shift;
    if (!factors.indefinite_variables().empty()) {
      if constexpr (Floating<Scalar>) shift = mend(form, name);
      if (!form.is_rounded) refuse(name, form, factors.indefinite_variables(), checkpoint_);
      factors = FormFactors<Scalar>(form, checkpoint_);
    }
    forms_.push_back({{}, std::move(form.sizes), form.is_rounded});
    forms_.back().matrix.swap(form.matrix);
    factors_.push_back(std::move(factors));
    return shift;
  }

  /// The scales ignore a negative diagonal entry. Unless it is noise, it is judged over the whole
  /// range of its variable.
  [[nodiscard]] Vector<Scalar> units_for(const QuadraticForm<Scalar>& form) const {
    const Scalar noise = common_tolerance::noise * max_norm(form.sizes);
    Vector<Scalar> units = units_;
    for (Index j = 0; j < units.size(); ++j) {
      if (form.matrix.coeff(j, j) >= -noise) continue;
      const auto& [lower, upper] = given_->constraints.linear.bounds()[j];
      units[j] = std::max({units[j], -lower.value_or(0), upper.value_or(0)});
    }
    return units;
  }

  Vector<Scalar> mend(QuadraticForm<Scalar>& form, const FormName& name) {
    using namespace common_tolerance;
    if (units_.size() == 0) units_ = find_scaling(*given_).columns;
    const auto repair = find_repair(form.matrix, units_for(form), checkpoint_);
    if (!repair) return {};
    form.is_rounded = true;
    add_multiple(form.sizes, noise_of(*repair) / rank, repair->sizes);
    noise_ = std::max(noise_, to_double(noise_of(*repair)));
    // The solvers take in their stride what their own rounding could have caused.
    if (repair->share < rank / close_call) return {};
    warnings_.push_back(rounding_warning(name, to_double(repair->share)));
    return times(repair->sizes, repair->share);
  }

  /// Along the ray of C that changes the fewest other forms. Under an orthant it changes none.
  void shift_objectives(const Vector<Scalar>& weight, const Vector<Scalar>& shift) {
    const VectorList<Scalar> weights = columns_of(order_.normals());
    const auto changes = [](const Vector<Scalar>& y, const Vector<Scalar>& w) {
      return is_clear_of<Scalar>(y, w);
    };
    const Vector<Scalar> ray =
        std::ranges::min(columns_of(order_.rays()), {}, [&](const Vector<Scalar>& y) {
          const auto count = std::ranges::count_if(weights, std::bind_front(changes, y));
          return std::pair(!changes(y, weight), count);
        });
    const Vector<Scalar> y = times(ray, 1 / dot(ray, weight));
    for (Index i = 0; i < y.size(); ++i) {
      add_diagonal(mutable_model().objectives[i].Q, times(shift, y[i]));
    }
    shifts_.emplace_back(y, shift);
  }

  static void add_diagonal(SparseMatrix<Scalar>& Q, const Vector<Scalar>& diagonal) {
    if constexpr (Floating<Scalar>) {
      SparseBuilder<Scalar> shift(Q.rows(), Q.cols());
      for (Index j = 0; j < diagonal.size(); ++j) shift.add(j, j, diagonal[j]);
      Q = Q + shift.build();
    }
  }

  Model<Scalar>& mutable_model() {
    if (!mended_) mended_ = std::make_shared<Model<Scalar>>(*given_);
    return *mended_;
  }

  std::shared_ptr<const Model<Scalar>> given_;
  std::shared_ptr<Model<Scalar>> mended_;
  Cone<Scalar> order_;
  std::vector<QuadraticForm<Scalar>> forms_;
  std::vector<FormFactors<Scalar>> factors_;
  std::vector<std::pair<Vector<Scalar>, Vector<Scalar>>> shifts_;  // a direction of f, a diagonal
  std::vector<std::pair<Index, Vector<Scalar>>> constraint_shifts_;
  std::vector<std::string> warnings_;
  Checkpoint checkpoint_;
  Vector<Scalar> units_;
  double noise_ = 0;
};

}  // namespace recone::detail
