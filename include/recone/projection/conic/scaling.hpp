// Powers of two that bring the entries of a conic set near 1 and leave its cone unchanged.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/geometry/equilibrate.hpp"
#include "recone/projection/lifted_conic.hpp"
#include "recone/solvers/conic/scale_groups.hpp"

namespace recone::detail {

/// G becomes diag(rows) · G · diag(columns) and h becomes diag(rows) · h · sides; likewise A and b.
/// A solver scales for its own conditioning. These units also suit the image, and rank decisions.
template <Floating Scalar>
class ConicScaling {
 public:
  explicit ConicScaling(const LiftedConicSet<Scalar>& set) : groups_(set.program.cones) {
    std::vector<Index> far = large_limits(set);
    fit(set, far);
    if (keep_far_limits(set, far)) fit(set, far);
    cap_scalar_rows(set);
    has_far_limits_ = !far.empty();
  }

  /// For a set that is normalized already. Only its far limits are scaled.
  static ConicScaling of_limits(const LiftedConicSet<Scalar>& set) {
    ConicScaling scaling(set.program.cones);
    scaling.reset(set);
    scaling.cap_scalar_rows(set);
    scaling.has_far_limits_ =
        set.h.size() > 0 && scaling.rows_.minCoeff() < common_tolerance::settled;
    return scaling;
  }

  /// Whether some scaled rows have coefficients that look like noise next to their sides.
  [[nodiscard]] bool has_far_limits() const { return has_far_limits_; }
  [[nodiscard]] const Vector<Scalar>& rows() const { return rows_; }

  /// x = variables() ∘ (the scaled x)
  [[nodiscard]] Vector<Scalar> variables() const {
    return columns_.head(last()) / columns_[last()];
  }

  /// The same set in the scaled variables.
  [[nodiscard]] LiftedConicSet<Scalar> applied_to(LiftedConicSet<Scalar> set) const {
    set.program.A.conservativeResize(set.b.size(), last());
    set.program.G = scaled(set.program.G, rows_, columns_);
    set.program.A = scaled(set.program.A, equations_, columns_);
    set.map = scaled(set.map, filled<Scalar>(set.map.rows(), 1), variables());
    set.h = times(times_each(set.h, rows_), columns_[last()]);
    set.b = times(times_each(set.b, equations_), columns_[last()]);
    return set;
  }

 private:
  static constexpr int most_passes = 10;

  explicit ConicScaling(const ConeShape& cones) : groups_(cones) {}

  void reset(const LiftedConicSet<Scalar>& set) {
    rows_ = filled<Scalar>(set.h.size(), 1);
    equations_ = filled<Scalar>(set.b.size(), 1);
    columns_ = filled<Scalar>(set.program.G.cols() + 1, 1);
  }

  [[nodiscard]] Index last() const { return columns_.size() - 1; }

  [[nodiscard]] Scalar scaled_side(const LiftedConicSet<Scalar>& set, Index i) const {
    return std::abs(set.h[i] * rows_[i] * columns_[last()]);
  }

  /// The scalar rows that the origin satisfies by a huge margin, in the user's units.
  static std::vector<Index> large_limits(const LiftedConicSet<Scalar>& set) {
    Vector<Scalar> sizes = filled<Scalar>(set.h.size(), 0);
    for_each_entry(set.program.G,
                   [&](Index i, Index, Scalar v) { sizes[i] = std::max(sizes[i], std::abs(v)); });
    std::vector<Index> large;
    for (Index i = 0; i < set.program.cones.nonnegative; ++i) {
      if (sizes[i] > 0 && set.h[i] >= convex_tolerance::far_limit * sizes[i]) large.push_back(i);
    }
    return large;
  }

  /// Keeps those of `limits` that dwarf the other sides, or the least limit if there is no other.
  /// Returns whether any is dropped.
  bool keep_far_limits(const LiftedConicSet<Scalar>& set, std::vector<Index>& limits) const {
    Scalar other = max_norm(times_each(set.b, equations_)) * columns_[last()];
    Scalar least = std::numeric_limits<Scalar>::infinity();
    for (Index i = 0; i < set.h.size(); ++i) {
      const Scalar side = scaled_side(set, i);
      std::ranges::binary_search(limits, i) ? least = std::min(least, side)
                                            : other = std::max(other, side);
    }
    const Scalar far = convex_tolerance::far_limit * (other > 0 ? other : least);
    return std::erase_if(limits, [&](Index i) { return scaled_side(set, i) < far; }) > 0;
  }

  /// The sides of the rows in `ignored` take no part.
  void fit(const LiftedConicSet<Scalar>& set, const std::vector<Index>& ignored) {
    reset(set);
    Vector<Scalar> h = set.h;
    for (const Index i : ignored) h[i] = 0;
    for (const bool anchored : {true, false}) {
      for (int pass = 0; pass < most_passes && improve(set, h, anchored); ++pass) {
      }
    }
  }

  /// Visits the scaled entries of (matrix, side).
  template <std::invocable<Index, Index, Scalar> Visit>
  void visit_scaled(const SparseMatrix<Scalar>& matrix, const Vector<Scalar>& side,
                    const Vector<Scalar>& rows, Visit visit) const {
    for_each_entry(matrix,
                   [&](Index i, Index j, Scalar v) { visit(i, j, v * rows[i] * columns_[j]); });
    for (Index i = 0; i < side.size(); ++i) {
      if (side[i] != 0) visit(i, last(), side[i] * rows[i] * columns_[last()]);
    }
  }

  /// An index of a PSD block takes the square root of the factor that its group asks for, so one
  /// pass does not settle it. Returns whether another pass is worth while.
  ///
  /// Sparse constraints can leave some factors free. `anchored` passes choose those so that the
  /// image is of size 1, since accuracy is asked for in its units.
  bool improve(const LiftedConicSet<Scalar>& set, const Vector<Scalar>& h, bool anchored) {
    const Index first_equation = groups_.count();
    const Index first_output = first_equation + equations_.size();
    Equilibration factors(first_output + set.map.rows(), columns_.size());
    visit_scaled(set.program.G, h, rows_, [&](Index i, Index j, Scalar value) {
      const auto [g, other] = groups_.of_row[i];
      factors.add(g, j, value);
      if (other != g) factors.add(other, j, value);
    });
    visit_scaled(set.program.A, set.b, equations_, [&](Index i, Index j, Scalar value) {
      factors.add(first_equation + i, j, value);
    });
    visit_scaled(set.map, filled<Scalar>(set.map.rows(), anchored ? 1 : 0),
                 filled<Scalar>(set.map.rows(), 1),
                 [&](Index i, Index j, Scalar value) { factors.add(first_output + i, j, value); });
    factors.solve();

    std::vector<Scalar> of_group(first_equation);
    bool unsettled = false;
    for (Index g = 0; g < first_equation; ++g) {
      const int exponent = std::ilogb(factors.row(g));
      of_group[g] = std::ldexp(Scalar(1), groups_.is_index[g] ? exponent / 2 : exponent);
      unsettled = unsettled || (groups_.is_index[g] && std::abs(exponent) > 2);
    }
    for (Index i = 0; i < rows_.size(); ++i) {
      const auto [g, other] = groups_.of_row[i];
      rows_[i] *= groups_.is_index[g] ? of_group[g] * of_group[other] : of_group[g];
    }
    for (Index i = 0; i < equations_.size(); ++i) equations_[i] *= factors.row(first_equation + i);
    for (Index j = 0; j < columns_.size(); ++j) columns_[j] *= factors.column(j);
    return unsettled;
  }

  /// A far bound would otherwise have a slack that dwarfs all others.
  void cap_scalar_rows(const LiftedConicSet<Scalar>& set) {
    for (Index i = 0; i < set.program.cones.nonnegative; ++i) {
      const Scalar side = scaled_side(set, i);
      if (side > geometry_tolerance::balanced_range)
        rows_[i] = std::ldexp(rows_[i], -std::ilogb(side));
    }
  }

  Vector<Scalar> rows_, equations_;
  Vector<Scalar> columns_;  // the last is that of h and b
  ScaleGroups groups_;
  bool has_far_limits_ = false;
};

/// The same cone from an equilibrated program. No sides take part, so neither a distant feasible
/// set nor a far limit can make an entry look like noise.
template <Floating Scalar>
LiftedConicCone<Scalar> equilibrated(const LiftedConicCone<Scalar>& cone) {
  const auto& [G, A, cones] = cone.program;
  const LiftedConicSet<Scalar> constraints{SparseMatrix<Scalar>(0, G.cols()), cone.program,
                                           filled<Scalar>(G.rows(), 0),
                                           filled<Scalar>(A.rows(), 0)};
  const ConicScaling<Scalar> scaling(constraints);
  return {scaled(cone.map, filled<Scalar>(cone.map.rows(), 1), scaling.rows()),
          scaling.applied_to(constraints).program};
}

}  // namespace recone::detail
