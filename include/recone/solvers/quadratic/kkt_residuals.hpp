// How far a point of a normalized quadratic model is from satisfying the KKT conditions.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kkt_point.hpp"

namespace recone::detail {

/// Where all terms of a sum are near zero, each variable counts with this share of its unit.
inline constexpr double least_term = 1e-3;

/// The largest magnitude in a vector expression, or 0 if it is empty.
template <EigenMatrix Expression>
[[gnu::flatten]] typename Expression::Scalar largest_of(const Expression& vector) {
  return vector.size() > 0 ? vector.cwiseAbs().maxCoeff() : 0;
}

/// A model with the arrays that evaluating it takes. Threads share it.
template <Floating Scalar>
struct QcqpData {
  static constexpr Scalar infinity = std::numeric_limits<Scalar>::infinity();

  explicit QcqpData(Model<Scalar> given)
      : model(std::move(given)),
        lower(filled<Scalar>(set().count(), -infinity)),
        upper(filled<Scalar>(set().count(), 0)),
        norms(upper) {
    const Index n = set().variable_count();
    for (Index i = 0; i < set().first_quadratic(); ++i) {
      lower[i] = set().interval(i).lower.value_or(-infinity);
      upper[i] = set().interval(i).upper.value_or(infinity);
    }
    norms.head(n).setOnes();
    for_each_entry(set().linear.matrix(), [&](Index i, Index, Scalar a) {
      norms[n + i] = std::max(norms[n + i], std::abs(a));
    });
    for (const Quadratic<Scalar>& h : set().quadratic) {
      std::vector<int>& support = supports.emplace_back();
      for (int j = 0; j < n; ++j) {
        if (h.c[j] != 0 || h.Q.col(j).nonZeros() > 0) support.push_back(j);
      }
    }
    for (const Quadratic<Scalar>& f : model.objectives) {
      diagonals.emplace_back(f.Q.diagonal());
      std::vector<int>& columns = coupled.emplace_back();
      for (int j = 0; j < n; ++j) {
        if (f.Q.col(j).nonZeros() > (diagonals.back()[j] != 0 ? 1 : 0)) columns.push_back(j);
      }
    }
  }

  [[nodiscard]] const Constraints<Scalar>& set() const { return model.constraints; }
  [[nodiscard]] bool is_equation(Index i) const { return lower[i] == upper[i]; }
  [[nodiscard]] Scalar end(Index i, Side side) const {
    return side == Side::upper ? upper[i] : lower[i];
  }
  /// How far constraint i is from that end when it has this value.
  [[nodiscard]] Scalar room(Index i, Side side, Scalar value) const {
    return sign_of(side) * (end(i, side) - value);
  }

  Model<Scalar> model;
  /// For each scalar constraint its ends, and for a linear one its largest coefficient.
  Vector<Scalar> lower, upper, norms;
  /// The variables that occur in each quadratic constraint.
  std::vector<std::vector<int>> supports;
  /// Of the objectives' matrices: the diagonals, and the columns that have other entries too.
  VectorList<Scalar> diagonals;
  std::vector<std::vector<int>> coupled;
};

/// The values and gradients at one point, each with the size of its terms. Residuals are relative
/// to those sizes, as in model/acceptance.hpp, so they are the same in the user's units.
template <Floating Scalar>
struct KktResiduals {
  /// Of the constraints.
  Vector<Scalar> values, sizes;
  /// Of the Lagrangian, without the multipliers of the bounds.
  Vector<Scalar> gradient, gradient_sizes;
  /// The gradient of each quadratic constraint, on its support.
  VectorList<Scalar> normals;
  Scalar objective = 0, objective_size = 0;
  /// The largest entry of x, and the largest term of the objective's gradient.
  Scalar extent = 0, slope = 0;
  /// Part of each of `gradient_sizes`.
  Scalar dual_floor = 0;

  /// For the objective Σ wᵢfᵢ. Also sets the multipliers of the bounds that are held.
  void evaluate(const QcqpData<Scalar>& data, const Vector<Scalar>& w, KktPoint<Scalar>& point) {
    const Vector<Scalar>& x = point.x;
    extent = largest_of(x);
    const Scalar floor = least_term + (noise * extent);
    values.setZero(data.norms.size());
    sizes = floor * data.norms;
    evaluate_objective(data, w, x, floor);
    evaluate_linear(data.set().linear.matrix(), point);
    normals.resize(data.supports.size());
    for (std::size_t k = 0; k < normals.size(); ++k) evaluate_quadratic(data, k, point, floor);
    dual_floor = (least_term * slope) + (noise * largest_of(gradient_sizes));
    gradient_sizes.array() += dual_floor;
    for (Index j = 0; j < x.size(); ++j)
      point.y[j] = point.sides[j] == Side::none ? 0 : -gradient[j];
  }

  /// The size of the objective's second derivatives, or of those that its slope would need.
  [[nodiscard]] Scalar curvature() const {
    return slope > 0 ? slope / std::max<Scalar>(extent, 1) : 1;
  }

  /// The largest primal and dual residuals of the minimum over the held constraints.
  [[nodiscard]] std::pair<Scalar, Scalar> stationarity(const QcqpData<Scalar>& data,
                                                       const KktPoint<Scalar>& point) const {
    Scalar worst = 0;
    const auto note = [&](Scalar residual, Scalar size) {
      if (!(std::abs(residual) <= worst * size)) worst = std::abs(residual) / size;
    };
    for (Index j = 0; j < gradient.size(); ++j) {
      if (point.sides[j] == Side::none) note(gradient[j], gradient_sizes[j]);
    }
    const Scalar dual = std::exchange(worst, 0);
    for (Index i = gradient.size(); i < values.size(); ++i) {
      if (point.sides[i] == Side::none) continue;
      // Newton's method nears a curved constraint from outside, and goes on until rounding is left.
      const bool is_outside = i >= data.set().first_quadratic() && values[i] > 0;
      note(values[i] - data.end(i, point.sides[i]), is_outside ? sizes[i] / 16 : sizes[i]);
    }
    return {std::max(worst, undercut(data, point)), dual};
  }

  /// How far violations may have taken the objective below its minimum, relative to its terms and
  /// divided by 100, so that it can be compared with a primal residual. Nearly dependent rows have
  /// multipliers so large that tiny violations matter.
  [[nodiscard]] Scalar undercut(const QcqpData<Scalar>& data, const KktPoint<Scalar>& point) const {
    Scalar gain = 0;
    for (Index i = gradient.size(); i < values.size(); ++i) {
      const Scalar y = point.y[i];
      const Scalar end = y > 0 ? data.upper[i] : data.lower[i];
      if (y != 0 && std::isfinite(end)) gain += y * (values[i] - end);
    }
    return gain > 0 ? gain / (100 * (objective_size + dual_floor)) : 0;
  }

  /// The largest violation of a constraint.
  [[nodiscard]] Scalar infeasibility(const QcqpData<Scalar>& data) const {
    Scalar worst = 0;
    for (Index i = 0; i < values.size(); ++i) {
      const Scalar excess = std::max(values[i] - data.upper[i], data.lower[i] - values[i]);
      if (!(excess <= worst * sizes[i])) worst = excess / sizes[i];
    }
    return worst;
  }

  struct DualBound {
    Scalar value, residual;
  };

  /// The least value of the Lagrangian. The slope in each variable is followed to that variable's
  /// bound. Without a bound nearby, the slope is a residual, and is multiplied by the size of x.
  [[nodiscard]] DualBound dual_bound(const QcqpData<Scalar>& data,
                                     const KktPoint<Scalar>& point) const {
    DualBound bound{objective - (Scalar(common_tolerance::rounding) * objective_size), 0};
    for (Index i = gradient.size(); i < values.size(); ++i) {
      const Scalar y = point.y[i];
      if (y != 0) bound.value += y * (values[i] - data.end(i, y > 0 ? Side::upper : Side::lower));
    }
    for (Index j = 0; j < gradient.size(); ++j) {
      const Scalar room = gradient[j] > 0 ? point.x[j] - data.lower[j] : data.upper[j] - point.x[j];
      const Scalar reach = std::abs(point.x[j]) + std::clamp<Scalar>(extent, least_term, 1);
      const Scalar pull = std::abs(gradient[j]);
      bound.value -= pull * std::min(room, reach);
      if (room > reach && pull > bound.residual * gradient_sizes[j])
        bound.residual = pull / gradient_sizes[j];
    }
    return bound;
  }

 private:
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;

  /// Terms count with at least this share, so that their rounding cannot prevent convergence.
  static constexpr Scalar noise = common_tolerance::rounding / common_tolerance::converged;

  void evaluate_objective(const QcqpData<Scalar>& data, const Vector<Scalar>& w,
                          const Vector<Scalar>& x, Scalar floor) {
    gradient.setZero(x.size());
    gradient_sizes.setZero(x.size());
    objective = 0;
    for (Index k = 0; k < w.size(); ++k) {
      if (w[k] == 0) continue;
      const Quadratic<Scalar>& f = data.model.objectives[k];
      const auto diagonal = data.diagonals[k].array();
      objective += w[k] * dot(f.c, x) / 2;
      if (f.is_linear()) {
        gradient += w[k] * f.c;
        gradient_sizes += std::abs(w[k]) * f.c.cwiseAbs();
        continue;
      }
      gradient.array() += w[k] * (f.c.array() + 2 * diagonal * x.array());
      gradient_sizes.array() +=
          std::abs(w[k]) * (f.c.array().abs() + diagonal.abs() * (floor + 2 * x.array().abs()));
      for (const int j : data.coupled[k]) {
        const Scalar share = 2 * w[k] * x[j];
        if (share == 0) continue;
        for (Entry entry(f.Q, j); entry; ++entry) {
          if (entry.row() == j) continue;
          gradient[entry.row()] += share * entry.value();
          gradient_sizes[entry.row()] += std::abs(share * entry.value());
        }
      }
    }
    objective += gradient.dot(x) / 2;
    objective_size = gradient_sizes.dot(x.cwiseAbs());
    slope = largest_of(gradient_sizes);
  }

  void evaluate_linear(const SparseMatrix<Scalar>& A, const KktPoint<Scalar>& point) {
    const Index n = A.cols();
    for (Index j = 0; j < n; ++j) {
      const Scalar x = values[j] = point.x[j];
      sizes[j] += std::abs(x);
      Scalar sum = 0, size = 0;
      for (Entry entry(A, j); entry; ++entry) {
        const Index i = n + entry.row();
        const Scalar term = entry.value() * point.y[i];
        sum += term;
        size += std::abs(term);
        if (x == 0) continue;
        values[i] += entry.value() * x;
        sizes[i] += std::abs(entry.value() * x);
      }
      gradient[j] += sum;
      gradient_sizes[j] += size;
    }
  }

  /// Two more digits of a curved constraint cost at most one Newton step, so they are asked for.
  void evaluate_quadratic(const QcqpData<Scalar>& data, std::size_t k,
                          const KktPoint<Scalar>& point, Scalar floor) {
    const Quadratic<Scalar>& h = data.set().quadratic[k];
    const Index i = data.set().first_quadratic() + Index(k);
    normals[k].resize(std::ssize(data.supports[k]));
    values[i] = h.r;
    sizes[i] = noise * std::abs(h.r);
    for (Index at = 0; const int j : data.supports[k]) {
      Scalar row = 0, size = std::abs(h.c[j]);
      for (Entry entry(h.Q, j); entry; ++entry) {
        row += entry.value() * point.x[entry.row()];
        size += 2 * std::abs(entry.value()) * (std::abs(point.x[entry.row()]) + floor);
      }
      const Scalar normal = normals[k][at++] = (2 * row) + h.c[j];
      values[i] += (row + h.c[j]) * point.x[j];
      sizes[i] += ((std::abs(normal) / 100) + (noise * size)) * (std::abs(point.x[j]) + floor);
      gradient[j] += point.y[i] * normal;
      gradient_sizes[j] += std::abs(point.y[i]) * size;
    }
  }
};

}  // namespace recone::detail
