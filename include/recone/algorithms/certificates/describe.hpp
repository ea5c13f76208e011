// From a problem of any of the three classes to its `Program`.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>
#include <vector>

#include "recone/algorithms/certificates/certificate.hpp"
#include "recone/algorithms/certificates/program.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/problem_base.hpp"
#include "recone/solvers/quadratic/scaling.hpp"

namespace recone::detail::evidence {

/// An LVP, a QVP or an SDVP.
template <class Problem>
concept Certifiable = std::derived_from<Problem, ProblemBase<typename Problem::Scalar>> &&
                      requires(const Problem& problem) { problem.objectives(); };

template <class Problem>
concept HasQuadratics = requires(const Problem& problem) { problem.quadratic_constraints(); };
template <class Problem>
concept HasLmis = requires(const Problem& problem) { problem.lmis(); };
template <class Problem>
concept HasRoundOrder = requires(const Problem& problem) { problem.order().axis(); };

/// `data` in floating point: a number, an interval, or a vector or matrix of any kind.
template <Floating Real, class Data>
decltype(auto) rounded(const Data& data) {
  if constexpr (Number<Data>) {
    if constexpr (Exact<Data>) return to_double(data);
    if constexpr (!Exact<Data>) return Real(data);
  } else if constexpr (requires { data.front().lower; }) {
    std::vector<Interval<Real>> intervals(data.size());
    for (std::size_t i = 0; i < data.size(); ++i) {
      if (data[i].lower) intervals[i].lower = rounded<Real>(*data[i].lower);
      if (data[i].upper) intervals[i].upper = rounded<Real>(*data[i].upper);
    }
    return intervals;
  } else if constexpr (std::same_as<typename Data::Scalar, Real>) {
    return data;
  } else if constexpr (std::same_as<Data, SparseMatrix<typename Data::Scalar>>) {
    SparseBuilder<Real> matrix(data.rows(), data.cols());
    for_each_entry(data, [&](Index i, Index j, const auto& v) { matrix.add(i, j, to_double(v)); });
    return matrix.build();
  } else {
    std::conditional_t<Data::IsVectorAtCompileTime, Vector<Real>, Matrix<Real>> dense;
    dense.resize(data.rows(), data.cols());
    for (Index i = 0; i < data.size(); ++i) dense.data()[i] = to_double(data.data()[i]);
    return dense;
  }
}

/// Raises sizes[i] to the largest entry in row i of matrix · diag(columns).
template <Floating Real>
void note_row_sizes(const SparseMatrix<Real>& matrix, const Vector<Real>& columns,
                    Vector<Real>& sizes) {
  for_each_entry(matrix, [&](Index i, Index j, Real value) {
    sizes[i] = std::max(sizes[i], std::abs(value) * columns[j]);
  });
}

/// The sizes of the variables fix those of the functions. An objective that is zero has the size
/// that C suggests.
template <Floating Real>
void choose_quadratic_scales(Program<Real>& program, const std::vector<Quadratic<Real>>& objectives,
                             const Vector<Real>& order_units) {
  Scales<Real>& scales = program.scales;
  const QuadraticSet<Real> set{{program.A, program.rows, program.bounds}, program.quadratic};
  scales.columns = variable_units(objectives, set);
  scales.rows = filled<Real>(program.A.rows(), 0);
  note_row_sizes(program.A, scales.columns, scales.rows);
  for (Real& size : scales.rows) size = 1 / unit_near(size);
  scales.units = filled<Real>(std::ssize(objectives), 0);
  for (Index i = 0; i < scales.units.size(); ++i) {
    Quadratic<Real> f = in_units(objectives[i], scales.columns);
    if (f.Q.nonZeros() > 0 || max_norm(f.c) > 0) scales.units[i] = normalize(f);
  }
  const Real level = unit_near(max_norm(times_each(scales.units, reciprocals(order_units))));
  for (Index i = 0; i < scales.units.size(); ++i) {
    if (scales.units[i] == 0) scales.units[i] = level * order_units[i];
    program.P.push_back(in_units(objectives[i], scales.columns).Q);
    program.P.back().coeffs() /= scales.units[i];
  }
  for (Quadratic<Real>& h : program.quadratic) {
    h = in_units(h, scales.columns);
    scales.quadratic = extended(scales.quadratic, 1 / normalize(h));
  }
}

/// Each entry of an LMI counts as a row of its own in the choice of the variables' units.
template <Floating Real>
LinearConstraints<Real> with_lmi_entries(const Program<Real>& program) {
  std::vector<Interval<Real>> rows = program.rows;
  Index count = program.A.rows();
  for (const LmiBlock<Real>& lmi : program.lmis) count += lmi.order() * (lmi.order() + 1) / 2;
  SparseBuilder<Real> matrix(count, program.variable_count());
  matrix.add_block(0, 0, program.A);
  for (const LmiBlock<Real>& lmi : program.lmis) {
    const Index first = std::ssize(rows);
    const auto row = [&](Index i, Index j) { return first + (j * (j + 1) / 2) + i; };
    rows.resize(row(0, lmi.order()));
    for (Index v = 0; v <= program.variable_count(); ++v) {
      for_each_entry(v < std::ssize(lmi.F) ? lmi.F[v] : lmi.G, [&](Index i, Index j, Real value) {
        if (i <= j && v < std::ssize(lmi.F)) matrix.add(row(i, j), v, value);
        if (i <= j && v == std::ssize(lmi.F)) rows[row(i, j)].upper = value;
      });
    }
  }
  return {matrix.build(), std::move(rows), program.bounds};
}

/// Scales the diagonal of an LMI to 1, and where that is zero the rest of its row. Returns the
/// factors.
template <Floating Real>
Vector<Real> equilibrate_lmi(LmiBlock<Real>& lmi, const Vector<Real>& columns) {
  for (Index v = 0; v < columns.size(); ++v) lmi.F[v].coeffs() *= columns[v];
  lmi.F.push_back(lmi.G);
  Vector<Real> diagonal = filled<Real>(lmi.order(), 0);
  for (const SparseMatrix<Real>& F : lmi.F) {
    for_each_entry(F, [&](Index i, Index j, Real value) {
      if (i == j) diagonal[i] = std::max(diagonal[i], std::sqrt(std::abs(value)));
    });
  }
  Vector<Real> factors = diagonal;
  for (Real& factor : factors) factor = 1 / unit_near(factor);
  Vector<Real> rest = filled<Real>(lmi.order(), 0);
  for (const SparseMatrix<Real>& F : lmi.F) note_row_sizes(F, factors, rest);
  for (Index i = 0; i < lmi.order(); ++i) {
    if (diagonal[i] == 0) factors[i] = 1 / unit_near(rest[i]);
    lmi.face.push_back(unit_vector<Real>(lmi.order(), i));
  }
  for (SparseMatrix<Real>& F : lmi.F) F = scaled(F, factors, factors);
  lmi.G = lmi.F.back();
  lmi.F.pop_back();
  lmi.span = lmi.face;
  return factors;
}

template <Floating Real, Certifiable Problem>
void describe_order(const Problem& problem, Program<Real>& program) {
  if constexpr (HasRoundOrder<Problem>) {
    const ConicOrder<Real> order = conic_order(problem.order());
    program.weights = columns_of(order.generators);
    program.is_round = !order.polyhedral;
    if (order.polyhedral) program.order_rays = columns_of(order.polyhedral->rays());
  } else {
    program.weights = columns_of<Real>(rounded<Real>(problem.order().cone().normals()));
    program.order_rays = columns_of<Real>(rounded<Real>(problem.order().cone().rays()));
  }
}

template <Floating Real, HasQuadratics Problem>
void describe_functions(const Problem& problem, Program<Real>& program) {
  std::vector<Quadratic<Real>> objectives;
  VectorList<Real> slopes;
  for (const auto& [P, d] : problem.objectives()) {
    slopes.push_back(times<Real>(rounded<Real>(d), program.sign));
    objectives.push_back({transposed<Real>(rounded<Real>(P), program.sign), slopes.back()});
    program.is_curved = program.is_curved || P.nonZeros() > 0;
  }
  for (const auto& [Q, c, r] : problem.quadratic_constraints()) {
    program.quadratic.push_back({rounded<Real>(Q), rounded<Real>(c), rounded<Real>(r)});
    program.is_curved = true;
  }
  program.D = sparse_rows(slopes, problem.variable_count());
  choose_quadratic_scales<Real>(program, objectives, rounded<Real>(problem.order().cone().units()));
}

template <Floating Real, class Problem>
void describe_functions(const Problem& problem, Program<Real>& program) {
  program.D = transposed<Real>(rounded<Real>(problem.objectives()), program.sign);
  LinearImage<Real> image{program.D, {program.A, program.rows, program.bounds}};
  if constexpr (HasLmis<Problem>) {
    for (const auto& [F, G] : problem.lmis()) program.lmis.push_back({F, G});
    image.constraints = with_lmi_entries(program);
  }
  Scales<Real>& scales = program.scales = {find_scales(image, program.order_rays)};
  scales.rows = first_entries(scales.rows, program.A.rows());
  if constexpr (HasLmis<Problem>) {
    for (auto& lmi : program.lmis) scales.lmis.push_back(equilibrate_lmi(lmi, scales.columns));
  }
  if (program.is_round) scales.units = filled<Real>(scales.units.size(), max_norm(scales.units));
  program.is_curved = program.is_round || !program.lmis.empty();
}

template <Floating Real, Certifiable Problem>
Program<Real> describe(const Problem& problem) {
  Program<Real> program{.A = rounded<Real>(problem.constraints().matrix()),
                        .rows = rounded<Real>(problem.constraints().rows()),
                        .bounds = rounded<Real>(problem.constraints().bounds()),
                        .sign = sign_of(problem.sense()),
                        .offset = rounded<Real>(problem.offset())};
  describe_order(problem, program);
  describe_functions(problem, program);

  const Scales<Real>& scales = program.scales;
  const LinearImage<Real> image =
      scaled<Real>({program.D, {program.A, program.rows, program.bounds}}, scales);
  program.D = image.map;
  program.A = image.constraints.matrix();
  program.rows = image.constraints.rows();
  program.bounds = image.constraints.bounds();
  for (Vector<Real>& y : program.order_rays)
    y = normalized(times_each(y, reciprocals(scales.units)));
  for (Vector<Real>& w : program.weights) {
    if (!program.is_round) w = normalized(times_each(w, scales.units));
  }
  return program;
}

}  // namespace recone::detail::evidence
