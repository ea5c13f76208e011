// The convex functions that the Lagrangian of a QVP is a nonnegative combination of.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/quadratic/nonconvexity.hpp"
#include "recone/problems/quadratic/quadratic_model.hpp"
#include "recone/solvers/quadratic/form_factors.hpp"

namespace recone::detail {

/// A weighted sum wᵀf or a quadratic constraint, as the reduction sees it.
template <Number Scalar>
struct ConvexTerm {
  /// Its linear part, and the size of what each entry was summed from.
  Vector<Scalar> slope{}, sizes{};
  /// Its curvature is a positive combination of these forms of `ConvexTerms`.
  std::vector<Index> forms{};
  bool is_objective = false;
};

/// Holds the curvature of rᵀf for each extreme ray r of C⁺, and of each quadratic constraint. The
/// kernel of a positive combination of these depends only on which take part, so rounding in a
/// weight cannot change a rank.
template <Number Scalar>
class ConvexTerms {
 public:
  /// Throws unless all are convex.
  explicit ConvexTerms(std::shared_ptr<const QuadraticModel<Scalar>> model)
      : model_(std::move(model)) {
    std::vector<QuadraticForm<Scalar>> objectives;
    for (const Quadratic<Scalar>& f : model_->objectives) objectives.push_back(form_of(f.Q));
    std::vector<QuadraticForm<Scalar>> forms;
    for (const Vector<Scalar>& ray : columns_of(model_->order.normals())) {
      forms.push_back(combine(objectives, ray));
      check(
          forms,
          [&](const std::string& eigenvalue) {
            throw_nonconvex_objective(ray, model_->sense, eigenvalue);
          },
          model_->sense);
    }
    for (std::size_t j = 0; const Quadratic<Scalar>& h : model_->set.quadratic) {
      forms.push_back(form_of(h.Q));
      check(
          forms,
          [&, number = model_->constraint_numbers[j++]](const std::string& eigenvalue) {
            throw_nonconvex_constraint(number, eigenvalue);
          },
          Sense::minimize);
    }
    weights_ = balancing_weights(forms);
    forms_ = std::make_shared<const std::vector<QuadraticForm<Scalar>>>(std::move(forms));
  }

  /// The weighted sums for the columns of `weights`, which lie in C⁺, and then the constraints.
  [[nodiscard]] std::vector<ConvexTerm<Scalar>> terms(const VectorList<Scalar>& weights) const {
    std::vector<ConvexTerm<Scalar>> all;
    for (const Vector<Scalar>& w : weights) all.push_back(weighted_sum(w));
    for (Index k = model_->order.normals().cols();
         const Quadratic<Scalar>& h : model_->set.quadratic) {
      all.push_back({h.c, h.c, {k++}});
    }
    return all;
  }

  /// The directions along which none of `terms` curves.
  const Kernel<Scalar>& kernel(const std::vector<ConvexTerm<Scalar>>& terms) {
    std::vector<Index> forms;
    for (const ConvexTerm<Scalar>& term : terms) {
      forms.insert(forms.end(), term.forms.begin(), term.forms.end());
    }
    std::ranges::sort(forms);
    auto& known = kernels_[forms];
    if (!known) {
      Vector<Scalar> weights = filled<Scalar>(weights_.size(), 0);
      for (const Index k : forms) weights[k] = weights_[k];
      known =
          std::make_shared<const Kernel<Scalar>>(FormFactors(combine(*forms_, weights)).kernel());
    }
    return *known;
  }

 private:
  /// Factors the last of `forms`, and keeps its kernel.
  template <std::invocable<const std::string&> Refuse>
  void check(const std::vector<QuadraticForm<Scalar>>& forms, Refuse refuse, Sense sense) {
    if (forms.back().is_zero()) return;
    const FormFactors<Scalar> factors(forms.back());
    if (const auto& variables = factors.indefinite_variables(); !variables.empty()) {
      refuse(describe_eigenvalue(forms.back(), variables, sense));
    }
    kernels_[{std::ssize(forms) - 1}] = std::make_shared<const Kernel<Scalar>>(factors.kernel());
  }

  [[nodiscard]] ConvexTerm<Scalar> weighted_sum(const Vector<Scalar>& w) const {
    const Index n = model_->set.variable_count();
    ConvexTerm<Scalar> term{filled<Scalar>(n, 0), filled<Scalar>(n, 0), face_of(model_->order, w),
                            true};
    std::erase_if(term.forms, [&](Index k) { return (*forms_)[k].is_zero(); });
    for (Index i = 0; i < w.size(); ++i) {
      for (Index j = 0; j < n && w[i] != 0; ++j) {
        const Scalar part = w[i] * model_->objectives[i].c[j];
        term.slope[j] += part;
        term.sizes[j] += magnitude(part);
      }
    }
    return term;
  }

  std::shared_ptr<const QuadraticModel<Scalar>> model_;
  std::shared_ptr<const std::vector<QuadraticForm<Scalar>>> forms_;
  Vector<Scalar> weights_;
  std::map<std::vector<Index>, std::shared_ptr<const Kernel<Scalar>>> kernels_;
};

}  // namespace recone::detail
