// Moving the origin of a model. Far from the origin the terms of a function cancel, so the new
// constants are computed in extended precision.
#pragma once

#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "recone/core/accurate_sum.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/model/model.hpp"

namespace recone::detail {

/// Replaces f by the function u ↦ f(origin + u).
template <Number Scalar>
void move_origin(Quadratic<Scalar>& f, const Vector<Scalar>& origin) {
  AccurateSum<Scalar> value(f.r);
  for (Index j = 0; j < origin.size(); ++j) {
    AccurateSum<Scalar> row;
    for (typename SparseMatrix<Scalar>::InnerIterator entry(f.Q, j); entry; ++entry) {
      if (origin[entry.row()] != 0) row.add(entry.value(), origin[entry.row()]);
    }
    if (origin[j] != 0) {
      value.add(origin[j], row);
      value.add(origin[j], f.c[j]);
    }
    AccurateSum<Scalar> slope(f.c[j]);
    slope.add(2, row);
    f.c[j] = slope.value();
  }
  f.r = value.value();
}

template <Number Scalar>
void move_origin(LinearConstraints<Scalar>& linear, const Vector<Scalar>& origin) {
  const auto moved = [](std::vector<Interval<Scalar>> intervals, const auto& value_of) {
    for (std::size_t i = 0; i < intervals.size(); ++i) {
      for (auto* end : {&intervals[i].lower, &intervals[i].upper}) {
        if (!*end) continue;
        AccurateSum<Scalar> rest(**end);
        rest.add(-1, value_of(i));
        *end = rest.value();
      }
    }
    return intervals;
  };
  std::vector<AccurateSum<Scalar>> rows(linear.row_count());
  for_each_entry(linear.matrix(), [&](Index i, Index j, const Scalar& a) {
    if (origin[j] != 0) rows[i].add(a, origin[j]);
  });
  linear = {linear.matrix(), moved(linear.rows(), [&](Index i) { return rows[i]; }),
            moved(linear.bounds(), [&](Index j) { return origin[j]; })};
}

template <Number Scalar>
void move_origin(Lmi<Scalar>& lmi, const Vector<Scalar>& origin) {
  std::map<std::pair<Index, Index>, AccurateSum<Scalar>> entries;
  for (Index v = 0; v <= origin.size(); ++v) {
    const Scalar share = v < origin.size() ? origin[v] : Scalar(1);
    if (share == 0) continue;
    for_each_entry(v < origin.size() ? lmi.F[v] : lmi.G,
                   [&](Index i, Index j, const Scalar& a) { entries[{i, j}].add(a, share); });
  }
  SparseBuilder<Scalar> G(lmi.G.rows(), lmi.G.cols());
  for (const auto& [place, sum] : entries) G.add(place.first, place.second, sum.value());
  lmi.G = G.build();
}

template <Number Scalar>
void move_origin(ConicConstraints<Scalar>& conic, const Vector<Scalar>& origin) {
  std::vector<AccurateSum<Scalar>> rows(conic.g.begin(), conic.g.end());
  for_each_entry(conic.F, [&](Index i, Index j, const Scalar& a) { rows[i].add(a, origin[j]); });
  for (Index i = 0; i < conic.g.size(); ++i) conic.g[i] = rows[i].value();
}

/// Replaces the model by the one in u = x − origin.
template <Number Scalar>
void move_origin(Model<Scalar>& model, const Vector<Scalar>& origin) {
  for (Quadratic<Scalar>& f : model.objectives) move_origin(f, origin);
  for (Quadratic<Scalar>& h : model.constraints.quadratic) move_origin(h, origin);
  for (Lmi<Scalar>& lmi : model.constraints.lmis) move_origin(lmi, origin);
  move_origin(model.constraints.conic, origin);
  move_origin(model.constraints.linear, origin);
}

/// After a move by `way`, sets to 0 each new constant or slope that is below this `share` of the
/// terms that it was summed from.
template <Floating Scalar>
void drop_cancelled(Model<Scalar>& model, const Vector<Scalar>& way, Scalar share) {
  const auto drop = [&](Scalar& value, Scalar terms) {
    if (std::abs(value) <= share * terms) value = 0;
  };
  const auto dropped = [&](std::vector<Interval<Scalar>> intervals, const Vector<Scalar>& terms) {
    for (Index i = 0; auto& [lower, upper] : intervals) {
      if (lower) drop(*lower, terms[i]);
      if (upper) drop(*upper, terms[i]);
      ++i;
    }
    return intervals;
  };
  Constraints<Scalar>& set = model.constraints;
  const Vector<Scalar> lengths = way.cwiseAbs();
  set.linear = {set.linear.matrix(),
                dropped(set.linear.rows(), absolute_product(set.linear.matrix(), way)),
                dropped(set.linear.bounds(), lengths)};
  for (auto* functions : {&model.objectives, &set.quadratic}) {
    for (Quadratic<Scalar>& f : *functions) {
      const Vector<Scalar> terms = absolute_product(f.Q, way);
      for (Index j = 0; j < way.size(); ++j) drop(f.c[j], terms[j]);
      const Scalar rounding = common_tolerance::rounding * dot(terms, lengths);
      drop(f.r, dot<Scalar>(f.c.cwiseAbs(), lengths) + (rounding / share));
    }
  }
  const Vector<Scalar> conic_terms = absolute_product(set.conic.F, way);
  for (Index i = 0; i < conic_terms.size(); ++i) drop(set.conic.g[i], conic_terms[i]);
  for (Lmi<Scalar>& lmi : set.lmis) {
    std::map<std::pair<Index, Index>, Scalar> terms;
    for (Index v = 0; v < way.size(); ++v) {
      if (way[v] == 0) continue;
      for_each_entry(lmi.F[v],
                     [&](Index i, Index j, Scalar a) { terms[{i, j}] += std::abs(a * way[v]); });
    }
    lmi.G.prune([&](Index i, Index j, Scalar g) { return std::abs(g) > share * terms[{i, j}]; });
  }
}

}  // namespace recone::detail
