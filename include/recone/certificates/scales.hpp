// The units in which evidence is checked. They depend on the problem alone, so that a result cannot
// choose them.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/certificates/program.hpp"
#include "recone/solvers/lp/preparation.hpp"

namespace recone::detail::evidence {

/// The model's own `scales`, except that an objective that is zero has the size that C suggests.
template <Floating Real>
Scaling<Real> quadratic_scales(const Model<Real>& model, Scaling<Real> scales,
                               const Cone<Real>& order) {
  for (Index i = 0; const Quadratic<Real>& f : model.objectives) {
    scales.units[i++] *= f.is_linear() && max_norm(f.c) == 0 ? 0 : 1;
  }
  const Vector<Real>& suggested = order.units();
  const Real level = unit_near(max_norm(times_each(scales.units, reciprocals(suggested))));
  for (Index i = 0; i < scales.units.size(); ++i) {
    if (scales.units[i] == 0) scales.units[i] = level * suggested[i];
  }
  return scales;
}

/// Each entry of an LMI counts as a row of its own in the choice of the variables' units.
template <Floating Real>
LinearConstraints<Real> with_lmi_entries(const Constraints<Real>& set) {
  std::vector<Interval<Real>> rows = set.linear.rows();
  Index count = set.linear.row_count();
  for (const Lmi<Real>& lmi : set.lmis) count += lmi.G.rows() * (lmi.G.rows() + 1) / 2;
  SparseBuilder<Real> matrix(count, set.variable_count());
  matrix.add_block(0, 0, set.linear.matrix());
  for (const Lmi<Real>& lmi : set.lmis) {
    const Index first = std::ssize(rows);
    const auto row = [&](Index i, Index j) { return first + (j * (j + 1) / 2) + i; };
    rows.resize(row(0, lmi.G.rows()));
    for (Index v = 0; v <= set.variable_count(); ++v) {
      for_each_entry(v < std::ssize(lmi.F) ? lmi.F[v] : lmi.G, [&](Index i, Index j, Real value) {
        if (i <= j && v < std::ssize(lmi.F)) matrix.add(row(i, j), v, value);
        if (i <= j && v == std::ssize(lmi.F)) rows[row(i, j)].upper = value;
      });
    }
  }
  return {matrix.build(), std::move(rows), set.linear.bounds()};
}

/// The factors that scale the diagonal of an LMI to 1, and where that is zero the rest of its row.
template <Floating Real>
Vector<Real> lmi_scales(const Lmi<Real>& lmi, const Vector<Real>& columns) {
  const auto largest_in_rows = [&](const auto& size_of) {
    Vector<Real> sizes = filled<Real>(lmi.G.rows(), 0);
    for (Index v = 0; v <= columns.size(); ++v) {
      const Real unit = v < columns.size() ? columns[v] : 1;
      for_each_entry(v < columns.size() ? lmi.F[v] : lmi.G, [&](Index i, Index j, Real value) {
        sizes[i] = std::max(sizes[i], size_of(i, j, std::abs(value) * unit));
      });
    }
    return sizes;
  };
  const Vector<Real> diagonal =
      largest_in_rows([](Index i, Index j, Real size) { return i == j ? std::sqrt(size) : 0; });
  Vector<Real> factors = diagonal;
  for (Real& factor : factors) factor = 1 / unit_near(factor);
  const Vector<Real> rest =
      largest_in_rows([&](Index, Index j, Real size) { return size * factors[j]; });
  for (Index i = 0; i < factors.size(); ++i) {
    if (diagonal[i] == 0) factors[i] = 1 / unit_near(rest[i]);
  }
  return factors;
}

/// The model without the numbers that are noise in the units of `scaling`. Its objectives are
/// linear.
template <Floating Real>
Model<Real> without_noise(Model<Real> model, const Scaling<Real>& scaling) {
  const Vector<Real>& columns = scaling.columns;
  const auto counts = [](Real scaled_value) {
    return std::abs(scaled_value) > common_tolerance::noise;
  };
  for (Index i = 0; Quadratic<Real> & f : model.objectives) {
    const Real unit = scaling.units[i++];
    for (Index j = 0; j < columns.size(); ++j) f.c[j] *= counts(f.c[j] * columns[j] / unit) ? 1 : 0;
  }
  Constraints<Real>& set = model.constraints;
  SparseMatrix<Real> A = set.linear.matrix();
  A.prune([&](Index i, Index j, Real a) { return counts(a * scaling.rows[i] * columns[j]); });
  const auto cleaned = [&](std::vector<Interval<Real>> intervals, const Vector<Real>& factors) {
    for (Index i = 0; auto& [lower, upper] : intervals) {
      if (lower && !counts(*lower * factors[i])) lower = 0;
      if (upper && !counts(*upper * factors[i])) upper = 0;
      ++i;
    }
    return intervals;
  };
  set.linear = {A, cleaned(set.linear.rows(), scaling.rows),
                cleaned(set.linear.bounds(), reciprocals(columns))};
  for (std::size_t k = 0; Lmi<Real> & lmi : set.lmis) {
    const Vector<Real>& factors = scaling.lmis[k++];
    for (Index v = 0; v <= columns.size(); ++v) {
      const Real unit = v < columns.size() ? columns[v] : 1;
      (v < columns.size() ? lmi.F[v] : lmi.G).prune([&](Index i, Index j, Real entry) {
        return counts(entry * unit * factors[i] * factors[j]);
      });
    }
  }
  return model;
}

/// For linear objectives, those of the simplex method. Evidence for a weight on the boundary of W
/// may belong to one that is close to it in these units, so format version 1 fixes them.
template <Floating Real>
Scaling<Real> linear_scales(const Model<Real>& model, const VectorList<Real>& order_rays) {
  const Constraints<Real>& set = model.constraints;
  const LpScales<Real> lp = find_scales<Real>({model.slopes(), with_lmi_entries(set)}, order_rays);
  Scaling<Real> scales{lp.columns, lp.units, first_entries(lp.rows, set.linear.row_count())};
  for (const Lmi<Real>& lmi : set.lmis) scales.lmis.push_back(lmi_scales(lmi, lp.columns));
  return scales;
}

}  // namespace recone::detail::evidence
