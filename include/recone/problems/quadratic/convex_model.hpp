// The model of a QVP or a CVP, checked to be convex, and mended where rounding has spoilt that.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/model/scaling.hpp"
#include "recone/problems/quadratic/dual_faces.hpp"
#include "recone/problems/quadratic/nonconvexity.hpp"
#include "recone/problems/quadratic/rounded_form.hpp"

namespace recone::detail {

/// What was added to a rounded form: xᵀSx, for the diagonal matrix S.
template <Number Scalar>
struct Mending {
  Index form = 0;
  Vector<Scalar> diagonal{};
  /// It was added to this quadratic constraint, or else to the objectives along `direction`.
  std::optional<Index> constraint{};
  Vector<Scalar> direction{};

  [[nodiscard]] Scalar excess(const Vector<Scalar>& x) const {
    return dot(times_each(x, x), diagonal);
  }

  /// Its factor in wᵀf + Σ νⱼhⱼ. An empty w or ν is zero.
  [[nodiscard]] Scalar share(const Vector<Scalar>& w, const Vector<Scalar>& nu) const {
    if (constraint) return nu.size() > 0 ? nu[*constraint] : Scalar(0);
    return dot(w, direction);
  }
};

template <Number Scalar>
void add_diagonal(SparseMatrix<Scalar>& Q, const Vector<Scalar>& diagonal) {
  if constexpr (Floating<Scalar>) {
    SparseBuilder<Scalar> shift(Q.rows(), Q.cols());
    for (Index j = 0; j < diagonal.size(); ++j) shift.add(j, j, diagonal[j]);
    Q = Q + shift.build();
  }
}

/// Its *forms* are the curvatures of rᵀf for the extreme rays r of C⁺, and then those of the
/// quadratic constraints. The problem is convex when all are positive semidefinite.
template <Number Scalar>
class ConvexModel {
 public:
  /// Throws unless the problem is convex, up to rounding. `senses` are for the messages.
  ConvexModel(Model<Scalar> model, Cone<Scalar> order, const std::vector<Sense>& senses,
              Checkpoint checkpoint)
      : given_(std::make_shared<const Model<Scalar>>(std::move(model))),
        order_(std::move(order)),
        warnings_(given_->warnings),
        checkpoint_(checkpoint) {
    forms_.reserve(order_.normals().cols() + given_->constraints.quadratic.size());
    for (const Vector<Scalar>& ray : columns_of(order_.normals())) {
      const Vector<Scalar> shift = add(curvature_of(ray), objective_name(ray, senses));
      if (shift.size() > 0) shift_objectives(ray, shift);
    }
    for (std::size_t j = 0; j < given_->constraints.quadratic.size(); ++j) {
      const Vector<Scalar> shift =
          add(form_of(given_->constraints.quadratic[j].Q), constraint_name(j));
      if (shift.size() == 0) continue;
      add_diagonal(mutable_model().constraints.quadratic[j].Q, shift);
      mendings_.push_back({std::ssize(forms_) - 1, shift, static_cast<Index>(j)});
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
  [[nodiscard]] const std::vector<Mending<Scalar>>& mendings() const { return mendings_; }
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
    for (const Mending<Scalar>& mending : mendings_) {
      if (!mending.constraint) add_multiple(sum, mending.excess(x), mending.direction);
    }
    return sum;
  }

  /// The same for Σ νⱼhⱼ. An empty ν or x is zero.
  [[nodiscard]] Scalar excess(const Vector<Scalar>& nu, const Vector<Scalar>& x) const {
    Scalar sum = 0;
    for (const Mending<Scalar>& mending : mendings_)
      sum += mending.share({}, nu) * mending.excess(x);
    return sum;
  }

  [[nodiscard]] bool has_mended_constraints() const {
    return !mendings_.empty() && mendings_.back().constraint;
  }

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

  /// Returns what has to be added to the diagonal of `form`, or an empty vector if it needs
  /// nothing.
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

  Vector<Scalar> mend(QuadraticForm<Scalar>& form, const FormName& name) {
    using namespace common_tolerance;
    if (units_.size() == 0) units_ = find_scaling(*given_).columns;
    const auto repair = find_repair(form.matrix, units_, checkpoint_);
    if (!repair) return {};
    form.is_rounded = true;
    add_multiple(form.sizes, noise_of(*repair) / rank, repair->sizes);
    noise_ = std::max(noise_, to_double(noise_of(*repair)));
    // The solvers tolerate an indefiniteness as small as their own rounding.
    if (repair->share < rank / close_call) return {};
    warnings_.push_back(rounding_warning(name, to_double(repair->share)));
    return times(repair->sizes, repair->share);
  }

  /// Adds `shift` to the objectives along the ray of C that changes the fewest other forms. Under
  /// an orthant no other form changes.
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
    mendings_.push_back({std::ssize(forms_) - 1, shift, std::nullopt, y});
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
  std::vector<Mending<Scalar>> mendings_;
  std::vector<std::string> warnings_;
  Checkpoint checkpoint_;
  Vector<Scalar> units_;
  double noise_ = 0;
};

}  // namespace recone::detail
