// The constraints of a reduced `Program` other than its LMIs, as those of a model. Whatever the
// reduction steps have made polyhedral becomes linear rows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "recone/certificates/dual_residuals.hpp"
#include "recone/solvers/conic/conic_rows.hpp"
#include "recone/solvers/sparse/ldlt.hpp"

namespace recone::detail::evidence {

template <Floating Real>
class ReducedConstraints {
 public:
  /// With a `curvature`, they describe the directions of recession along which it is flat, once
  /// their constants are left out.
  ReducedConstraints(const Program<Real>& source, const SparseMatrix<Real>* curvature)
      : source_(&source), rows_(source.rows) {
    const Index n = source.variable_count();
    for_each_entry(source.A, [&](Index i, Index j, Real a) { matrix_.add(i, j, a); });
    matrix_.grow(source.A.rows());
    add_cones();
    add_quadratics(curvature != nullptr);
    if (curvature != nullptr) add_equations(Part::point, *curvature, filled<Real>(n, 0));
    if (curvature == nullptr && !source.flats.empty()) add_flats();
    set_.linear = {matrix_.matrix(n), rows_, source.bounds};
  }

  [[nodiscard]] const Constraints<Real>& set() const { return set_; }

  /// `scalar` has one for each scalar constraint of `set`, and `conic` one for each of its conic
  /// rows.
  [[nodiscard]] Multipliers<Real> multipliers(const Vector<Real>& scalar,
                                              const Vector<Real>& conic) const {
    const Index n = source_->variable_count();
    Multipliers<Real> m{.rows = scalar.segment(n, source_->A.rows()),
                        .quadratic = filled<Real>(std::ssize(source_->quadratic), 0),
                        .conic = filled<Real>(source_->conic.g.size(), 0)};
    for (Index row = n + source_->A.rows(); const auto& [part, index, direction] : extras_) {
      const Real y = scalar[row++];
      if (part == Part::conic) m.conic.segment(index, direction.size()) -= y * direction;
      if (part == Part::quadratic) m.quadratic[index] = y;
      if (part != Part::point && part != Part::face) continue;
      Vector<Real>& u = part == Part::point ? m.point : m.face;
      if (u.size() == 0) u = filled<Real>(n, 0);
      u[index] = part == Part::point ? y / 2 : y;
    }
    for (Index k = set_.first_quadratic(); const Index j : curved_) m.quadratic[j] = scalar[k++];
    for (Index k = 0; const Index row : whole_rows_) m.conic[row] = conic[k++];
    return m;
  }

 private:
  using Entry = typename SparseMatrix<Real>::InnerIterator;

  /// The member of `Multipliers` that an extra row belongs to.
  enum class Part : std::uint8_t { conic, quadratic, point, face };

  struct Extra {
    Part part;
    Index index;
    Vector<Real> direction{};  // among the rows of its cone
  };

  void add_row(Extra extra, const Vector<Real>& row, const Interval<Real>& interval) {
    const Index i = matrix_.grow(1);
    for (Index j = 0; j < row.size(); ++j) {
      if (std::abs(row[j]) > common_tolerance::noise) matrix_.add(i, j, row[j]);
    }
    rows_.push_back(interval);
    extras_.push_back(std::move(extra));
  }

  void add_cones() {
    const auto& [F, g, cones] = source_->conic;
    const SparseMatrix<Real> rows = transposed(F);
    ConicRows<Real> whole;
    for (const ConeFace<Real>& face : source_->cones) {
      if (!face.generators) set_.conic.cones.push_back(face.cone);
      for (Index i = face.first; i < face.first + face.cone.size && !face.generators; ++i) {
        whole.add_function(whole.add_row(g[i]), 1, rows, i);
        whole_rows_.push_back(i);
      }
      if (!face.generators) continue;
      const SparseMatrix<Real> own = rows.middleCols(face.first, face.cone.size);
      for (const VectorList<Real>* list : {&*face.generators, &face.vanishing}) {
        for (const Vector<Real>& u : *list) {
          Real end = -dot(u, face.part_of(g));
          if (std::abs(end) <= common_tolerance::noise) end = 0;
          add_row({Part::conic, face.first, u}, product(own, u),
                  list == &face.vanishing ? Interval<Real>{end, end} : Interval<Real>{end});
        }
      }
    }
    set_.conic.F = whole.matrix(source_->variable_count());
    set_.conic.g = whole.sides();
  }

  /// One that a face step has made flat equals its tangent. One that a weight step has dropped is
  /// 0.
  void add_quadratics(bool are_directions) {
    for (Index j = 0; j < std::ssize(source_->quadratic); ++j) {
      const Quadratic<Real>& h = source_->quadratic[j];
      const auto flat =
          std::ranges::find_if(source_->flats, [j](const auto& f) { return f.nu[j] > 0; });
      if (are_directions || h.is_linear()) {
        if (max_norm(h.c) > 0 || h.r > 0) add_row({Part::quadratic, j}, h.c, {.upper = -h.r});
      } else if (flat != source_->flats.end()) {
        const Vector<Real> slope = h.gradient(flat->point);
        add_row({Part::quadratic, j}, slope, {.upper = dot(slope, flat->point) - h(flat->point)});
      } else {
        set_.quadratic.push_back(h);
        curved_.push_back(j);
      }
    }
  }

  void add_flats() {
    const Index n = source_->variable_count();
    SparseMatrix<Real> M(n, n);
    Vector<Real> sides = filled<Real>(n, 0);
    for (const auto& [nu, point] : source_->flats) {
      M = M + curvature_matrix<Real>(*source_, {}, nu);
      sides += source_->curvature({}, nu, point);
    }
    add_equations(Part::face, M, sides);
  }

  void add_equations(Part part, const SparseMatrix<Real>& M, const Vector<Real>& sides) {
    for (Index j = 0; j < M.cols(); ++j) {
      if (!Entry(M, j)) continue;
      matrix_.add_function(matrix_.grow(1), 1, M, j);
      rows_.push_back({sides[j], sides[j]});
      extras_.push_back({part, j});
    }
  }

  const Program<Real>* source_;
  Constraints<Real> set_;
  ConicRows<Real> matrix_;
  std::vector<Interval<Real>> rows_;
  std::vector<Extra> extras_;
  std::vector<Index> curved_, whole_rows_;  // where those of `set_` are in the source
};

/// Moves the point of `m` to where its Lagrangian is least, given the multipliers of the `bounds`.
/// `curved` is as for `DualValue`.
template <Floating Real>
void settle_point(const Program<Real>& program, const Vector<Real>& bounds, Multipliers<Real>& m,
                  const Multipliers<Real>& curved) {
  std::vector<SymmetricEntry<Real>> entries;
  for_each_entry(curvature_matrix(program, curved.weight, curved.quadratic),
                 [&](Index i, Index j, Real a) {
                   if (i >= j && !is_fixed(program.bounds[i]) && !is_fixed(program.bounds[j]))
                     entries.push_back({static_cast<int>(i), static_cast<int>(j), 2 * a});
                 });
  SparseLdlt<Real> hessian(m.point.size(), entries, program.checkpoint);
  const Real one = 1;
  hessian.factor(
      &one, [](Index) { return true; },
      [](Index, Real pivot, Real size) {
        const bool is_clear = pivot > common_tolerance::degenerate * (1 + size);
        return is_clear ? pivot : std::numeric_limits<Real>::infinity();
      },
      program.checkpoint);
  Vector<Real> step = DualValue<Real>(program, m, curved).gradient() + bounds;
  hessian.solve(step);
  m.point -= step;
}

}  // namespace recone::detail::evidence
