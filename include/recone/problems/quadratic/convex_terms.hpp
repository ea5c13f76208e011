// The convex functions that the Lagrangian of a QVP is a nonnegative combination of.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "recone/problems/quadratic/convex_model.hpp"

namespace recone::detail {

/// A weighted sum wᵀf or a quadratic constraint, as the reduction sees it.
template <Number Scalar>
struct ConvexTerm {
  /// Its linear part, and the size of what each entry was summed from.
  Vector<Scalar> slope{}, sizes{};
  /// Its curvature is a positive combination of these forms of the `ConvexModel`.
  std::vector<Index> forms{};
  bool is_objective = false;
};

/// The kernel of a positive combination of forms depends only on which take part, so rounding in a
/// weight cannot change a rank.
template <Number Scalar>
class ConvexTerms {
 public:
  using Terms = std::vector<ConvexTerm<Scalar>>;

  explicit ConvexTerms(std::shared_ptr<const ConvexModel<Scalar>> model)
      : model_(std::move(model)) {}

  /// The weighted sums for `weights`, which lie in C⁺, and then the constraints.
  [[nodiscard]] Terms terms(const VectorList<Scalar>& weights) const {
    Terms all;
    for (const Vector<Scalar>& w : weights) all.push_back(weighted_sum(w));
    for (Index k = model_->order().normals().cols();
         const Quadratic<Scalar>& h : model_->given()->constraints.quadratic) {
      all.push_back({h.c, h.c, {k++}});
    }
    for (ConvexTerm<Scalar>& term : all) {
      std::erase_if(term.forms, [&](Index k) { return model_->forms()[k].is_zero(); });
    }
    return all;
  }

  /// Whether one form alone curves in every direction.
  [[nodiscard]] bool has_definite_form(const Terms& terms) const {
    return std::ranges::any_of(forms_of(terms),
                               [&](Index k) { return model_->factors(k).is_definite(); });
  }

  /// The directions along which none of `terms` curves.
  const Kernel<Scalar>& kernel(const Terms& terms) {
    const std::vector<Index> forms = forms_of(terms);
    auto& known = kernels_[forms];
    if (known) return *known;
    const auto is_definite = [&](Index k) { return model_->factors(k).is_definite(); };
    const auto only = forms.size() == 1 ? forms.begin() : std::ranges::find_if(forms, is_definite);
    known = std::make_shared<const Kernel<Scalar>>(
        only != forms.end() ? model_->factors(*only).kernel() : factors_of_sum(forms).kernel());
    return *known;
  }

  static std::vector<Index> forms_of(const Terms& terms) {
    std::vector<Index> forms;
    for (const ConvexTerm<Scalar>& term : terms) {
      forms.insert(forms.end(), term.forms.begin(), term.forms.end());
    }
    std::ranges::sort(forms);
    forms.erase(std::unique(forms.begin(), forms.end()), forms.end());
    return forms;
  }

 private:
  [[nodiscard]] FormFactors<Scalar> factors_of_sum(const std::vector<Index>& forms) const {
    const Vector<Scalar> balancing = balancing_weights(model_->forms());
    Vector<Scalar> weights = filled<Scalar>(balancing.size(), 0);
    for (const Index k : forms) weights[k] = balancing[k];
    return FormFactors<Scalar>(combine(model_->forms(), weights), model_->checkpoint());
  }

  [[nodiscard]] ConvexTerm<Scalar> weighted_sum(const Vector<Scalar>& w) const {
    const Model<Scalar>& model = *model_->given();
    const Index n = model.variable_count();
    ConvexTerm<Scalar> term{filled<Scalar>(n, 0), filled<Scalar>(n, 0), face_of(model_->order(), w),
                            true};
    for (Index i = 0; i < w.size(); ++i) {
      for (Index j = 0; j < n && w[i] != 0; ++j) {
        const Scalar part = w[i] * model.objectives[i].c[j];
        term.slope[j] += part;
        term.sizes[j] += magnitude(part);
      }
    }
    return term;
  }

  std::shared_ptr<const ConvexModel<Scalar>> model_;
  std::map<std::vector<Index>, std::shared_ptr<const Kernel<Scalar>>> kernels_;
};

}  // namespace recone::detail
