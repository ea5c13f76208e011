// The units in which a model is solved. They are powers of two, so scaling adds no rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/model/cone_scaling.hpp"
#include "recone/model/model.hpp"
#include "recone/model/scale_fit.hpp"

namespace recone::detail {

/// With x′ and f′ of the scaled model, x = columns ∘ x′ and f = units ∘ f′. Row i is multiplied by
/// `rows[i]`, quadratic constraint j by `quadratic[j]`, and LMI k on both sides by diag(`lmis[k]`).
template <Floating Scalar>
struct Scaling {
  Vector<Scalar> columns{}, units{}, rows{}, quadratic{};
  VectorList<Scalar> lmis{};
  ConeScaling<Scalar> conic{};
};

/// The power of two nearest to `size`, or 1 for 0.
template <Floating Scalar>
Scalar unit_near(Scalar size) {
  return size > 0 ? Equilibration::power_of_two(to_double(std::log2(size))) : 1;
}

/// The largest coefficient of `f` when its variables have the units `columns`.
template <Floating Scalar>
Scalar largest_coefficient(const Quadratic<Scalar>& f, const Vector<Scalar>& columns) {
  Scalar largest = max_norm(times_each(f.c, columns));
  for_each_entry(f.Q, [&](Index i, Index j, Scalar q) {
    largest = std::max(largest, std::abs(q) * columns[i] * columns[j]);
  });
  return largest;
}

/// Each interval adds one constant. If it excludes 0, that is its end nearest to 0, as a demand.
/// Otherwise it is its farther end, as a limit.
template <Floating Scalar>
void add_linear_terms(const Constraints<Scalar>& set, ScaleFit& fit) {
  using Hint = ScaleFit::Hint;
  const Index n = set.variable_count();
  const Index first = fit.add_functions(set.first_quadratic());
  for (Index i = 0; i < set.first_quadratic(); ++i) {
    const auto& [lower, upper] = set.interval(i);
    const Scalar least = std::max<Scalar>({0, lower.value_or(0), -upper.value_or(0)});
    const Scalar end = least > 0 ? least : std::max(-lower.value_or(0), upper.value_or(0));
    const Hint one_sided = least > 0 ? Hint::demand : Hint::limit;
    fit.add_constant(first + i, first + i, to_double(end), lower == upper ? Hint::size : one_sided);
    if (i < n && end > 0) fit.add(first + i, first + i, i, 1, 1);
  }
  for_each_entry(set.linear.matrix(), [&](Index i, Index j, Scalar a) {
    fit.add(first + n + i, first + n + i, j, 1, to_double(a));
  });
}

/// The diagonal of a convex form bounds its other entries, so it stands for all of them. A
/// negative entry is rounding, or another function makes up for it.
template <Floating Scalar>
void add_quadratic_terms(const Quadratic<Scalar>& f, bool is_objective, ScaleFit& fit) {
  // Objectives get a small weight, because costs of very different sizes are common, and must not
  // distort the scales until a constraint looks infeasible.
  const Index function = fit.add_functions(1, is_objective ? 0.0625F : 1);
  const auto hint = f.r < 0 ? ScaleFit::Hint::limit : ScaleFit::Hint::demand;
  if (!is_objective) fit.add_constant(function, function, to_double(f.r), hint);
  Vector<Scalar> diagonal = filled<Scalar>(f.c.size(), 0);
  for (Index j = 0; j < f.c.size() && !f.is_linear(); ++j)
    diagonal[j] = std::max<Scalar>(f.Q.coeff(j, j), 0);
  // The unit in which an objective is given must not move those of the variables.
  const Scalar largest = std::max(max_norm(f.c), max_norm(diagonal));
  const Scalar unit = is_objective && largest > 0 ? largest : 1;
  for (Index j = 0; j < f.c.size(); ++j) {
    fit.add(function, function, j, 1, to_double(f.c[j] / unit));
    fit.add(function, function, j, 2, to_double(diagonal[j] / unit));
  }
}

/// Returns the function that stands for the first row and column.
template <Floating Scalar>
Index add_lmi_terms(const Lmi<Scalar>& lmi, ScaleFit& fit) {
  const Index first = fit.add_functions(lmi.G.rows());
  for (Index v = 0; v < std::ssize(lmi.F); ++v) {
    for_each_entry(lmi.F[v], [&](Index i, Index j, Scalar value) {
      if (i <= j) fit.add(first + i, first + j, v, 1, to_double(value));
    });
  }
  for_each_entry(lmi.G, [&](Index i, Index j, Scalar value) {
    const auto hint = i == j && value < 0 ? ScaleFit::Hint::room : ScaleFit::Hint::size;
    if (i <= j) fit.add_constant(first + i, first + j, to_double(value), hint);
  });
  return first;
}

/// Units in which the variables are of size 1, and so is the largest coefficient of each function.
/// They depend on the model alone.
template <Floating Scalar>
Scaling<Scalar> find_scaling(const Model<Scalar>& model) {
  const Constraints<Scalar>& set = model.constraints;
  ScaleFit fit(model.variable_count());
  add_linear_terms(set, fit);
  for (const Quadratic<Scalar>& f : model.objectives) add_quadratic_terms(f, true, fit);
  for (const Quadratic<Scalar>& h : set.quadratic) add_quadratic_terms(h, false, fit);
  std::vector<Index> first_of_lmi;
  for (const Lmi<Scalar>& lmi : set.lmis) first_of_lmi.push_back(add_lmi_terms(lmi, fit));
  const ConeFit<Scalar> cones(set.conic, fit);
  fit.solve();

  Scaling<Scalar> scaling{.columns = Vector<Scalar>(model.variable_count()),
                          .rows = filled<Scalar>(set.linear.row_count(), 0)};
  for (Index j = 0; j < scaling.columns.size(); ++j) scaling.columns[j] = fit.variable(j);
  for_each_entry(set.linear.matrix(), [&](Index i, Index j, Scalar a) {
    scaling.rows[i] = std::max(scaling.rows[i], std::abs(a) * scaling.columns[j]);
  });
  for (Scalar& size : scaling.rows) size = 1 / unit_near(size);
  for (const Quadratic<Scalar>& f : model.objectives) {
    scaling.units = extended(scaling.units, unit_near(largest_coefficient(f, scaling.columns)));
  }
  scaling.quadratic.resize(std::ssize(set.quadratic));
  for (Index k = 0; const Quadratic<Scalar>& h : set.quadratic) {
    scaling.quadratic[k++] = 1 / unit_near(largest_coefficient(h, scaling.columns));
  }
  for (std::size_t k = 0; k < set.lmis.size(); ++k) {
    Vector<Scalar>& factors = scaling.lmis.emplace_back(set.lmis[k].G.rows());
    for (Index i = 0; i < factors.size(); ++i) factors[i] = fit.congruence(first_of_lmi[k] + i);
  }
  scaling.conic = cones.scaling(fit);
  return scaling;
}

template <Floating Scalar>
Model<Scalar> scaled(Model<Scalar> model, const Scaling<Scalar>& scaling) {
  const Vector<Scalar>& columns = scaling.columns;
  const auto scale = [&](Quadratic<Scalar>& f, Scalar factor) {
    const Vector<Scalar> left = times(columns, factor);
    scale_in_place(f.Q, left, columns);
    f.c = times_each(f.c, left);
    f.r *= factor;
  };
  Constraints<Scalar>& set = model.constraints;
  for (Index i = 0; Quadratic<Scalar> & f : model.objectives) scale(f, 1 / scaling.units[i++]);
  for (Index k = 0; Quadratic<Scalar> & h : set.quadratic) scale(h, scaling.quadratic[k++]);
  set.linear = scaled(set.linear, scaling.rows, columns);
  scaling.conic.apply_to(set.conic, columns);
  for (std::size_t k = 0; Lmi<Scalar> & lmi : set.lmis) {
    const Vector<Scalar>& factors = scaling.lmis[k++];
    scale_in_place(lmi.G, factors, factors);
    for (Index v = 0; v < columns.size(); ++v) {
      scale_in_place(lmi.F[v], factors, factors);
      lmi.F[v].coeffs() *= columns[v];
    }
  }
  return model;
}

}  // namespace recone::detail
