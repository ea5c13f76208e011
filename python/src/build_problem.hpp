// Problems from the dictionaries of _problems.py, which has checked their shapes and numbers.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "problem.hpp"

namespace recone::python {

inline OrderingCone<double> polyhedral_order(const nb::dict& data) {
  const auto c = optional_vector_of(data["c"]);
  if (data.contains("generators")) {
    return OrderingCone<double>::from_generators(columns_from_rows(data["generators"]), c);
  }
  if (data.contains("dual_generators")) {
    return OrderingCone<double>::from_dual_generators(columns_from_rows(data["dual_generators"]),
                                                      c);
  }
  return OrderingCone<double>::orthant(nb::cast<Index>(data["objective_count"]), c);
}

inline CircularCone<double> circular_order(const nb::dict& data) {
  return {vector_of(data["axis"]), nb::cast<double>(data["half_angle"]),
          optional_vector_of(data["c"])};
}

inline LinearConstraints<double> linear_constraints(const nb::dict& data) {
  const Vector<double> lower = vector_of(data["lower"]);
  std::vector<Interval<double>> rows;
  for (const double side : vector_of(data["b"])) {
    rows.push_back({.upper = std::isinf(side) ? std::nullopt : std::optional(side)});
  }
  LinearConstraints<double> constraints(sparse_of(data["A"]), std::move(rows),
                                        std::vector<Interval<double>>(lower.size()));
  constraints.add_equalities(sparse_of(data["Aeq"]), vector_of(data["beq"]));
  constraints.set_bounds(lower, vector_of(data["upper"]));
  return constraints;
}

/// Row i of `F` holds the entries of Fᵢ.
inline Lmi<double> lmi_of(nb::handle F, nb::handle G) {
  Lmi<double> lmi{.G = sparse_of(G)};
  const Index order = lmi.G.rows();
  const Entries entries(F);
  std::vector<Triplets> matrices(entries.rows);
  for (std::size_t k = 0; k < entries.values.size(); ++k) {
    matrices[entries.i(k)].emplace_back(entries.j(k) / order, entries.j(k) % order,
                                        entries.values(k));
  }
  for (const Triplets& triplets : matrices) lmi.F.push_back(assembled(order, order, triplets));
  return lmi;
}

inline std::vector<ConeType> cones_of(nb::handle list) {
  std::vector<ConeType> cones;
  for (const nb::handle cone : list) {
    cones.push_back({static_cast<ConeType::Kind>(nb::cast<int>(cone[0])), nb::cast<Index>(cone[1]),
                     nb::cast<double>(cone[2])});
  }
  return cones;
}

template <class Class>
Problem with_constraints(Class problem, const nb::dict& data) {
  problem.set_constraints(linear_constraints(data));
  problem.set_offset(vector_of(data["offset"]));
  std::vector<Sense> senses;
  for (const nb::handle word : data["senses"]) {
    senses.push_back(nb::cast<std::string>(word) == "max" ? Sense::maximize : Sense::minimize);
  }
  problem.set_senses(std::move(senses));
  if constexpr (detail::HasQuadratics<Class>) {
    for (const nb::handle h : data["quadratic_constraints"]) {
      problem.add_quadratic_constraint(sparse_of(h[0]), vector_of(h[1]), nb::cast<double>(h[2]));
    }
  }
  if constexpr (detail::HasLmis<Class>) {
    for (const nb::handle lmi : data["lmis"]) problem.add_lmi(lmi_of(lmi[0], lmi[1]));
  }
  if constexpr (detail::HasCones<Class>) {
    for (const nb::handle conic : data["conic_constraints"]) {
      problem.add_conic_constraints({sparse_of(conic[0]), vector_of(conic[1])}, cones_of(conic[2]));
    }
  }
  return {std::move(problem)};
}

/// As in a file, an LVP with a circular order becomes an SDVP without LMIs.
inline Problem build_problem(const std::string& kind, const nb::dict& data) {
  using Circular = CircularCone<double>;
  const bool is_circular = data.contains("axis");
  if (kind == "lvp" || kind == "sdvp") {
    const SparseMatrix<double> P = sparse_of(data["objectives"]).transpose();
    if (is_circular) return with_constraints(SDVP<double, Circular>(P, circular_order(data)), data);
    if (kind == "lvp") return with_constraints(LVP<double>(P, polyhedral_order(data)), data);
    return with_constraints(SDVP<double>(P, polyhedral_order(data)), data);
  }
  std::vector<QuadraticObjective<double>> f;
  for (const nb::handle objective : data["objectives"]) {
    f.emplace_back(sparse_of(objective[0]), vector_of(objective[1]));
  }
  if (kind == "qvp") {
    if (is_circular) throw InvalidArgument("cone", "must be polyhedral for a QVP; use a CVP");
    return with_constraints(QVP<double>(std::move(f), polyhedral_order(data)), data);
  }
  if (is_circular) {
    return with_constraints(CVP<double, Circular>(std::move(f), circular_order(data)), data);
  }
  return with_constraints(CVP<double>(std::move(f), polyhedral_order(data)), data);
}

/// From triples of an objective's number, `at_least` and `at_most`.
inline std::vector<ObjectiveBound<double>> bounds_of(nb::handle list) {
  std::vector<ObjectiveBound<double>> bounds;
  for (const nb::handle bound : list) {
    bounds.push_back({nb::cast<Index>(bound[0]), nb::cast<std::optional<double>>(bound[1]),
                      nb::cast<std::optional<double>>(bound[2])});
  }
  return bounds;
}

}  // namespace recone::python
