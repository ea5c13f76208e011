// A reduced `Program` as a conic program, and the way back from its multipliers.
#pragma once

#include <cmath>
#include <vector>

#include "recone/certificates/reduced_constraints.hpp"
#include "recone/solvers/conic/conic_form.hpp"

namespace recone::detail::evidence {

/// h − Gx ∈ K and Ax = b. The first row is 1 ≥ 0, so that K is never empty.
template <Floating Real>
class ConicLayout {
 public:
  /// `curvature` is as for `ReducedConstraints`.
  explicit ConicLayout(const Program<Real>& source, const SparseMatrix<Real>* curvature = nullptr)
      : source_(&source),
        constraints_(source, curvature),
        form_(constraints_.set(), roots_of(constraints_.set(), source.checkpoint)) {
    const ConicProgram<Real> rest = form_.program();
    const auto append = [](ConicRows<Real>& rows, const SparseMatrix<Real>& matrix,
                           const Vector<Real>& sides, Index first, Index count) {
      const Index shift = rows.size() - first;
      for (const Real side : sides.segment(first, count)) rows.add_row(side);
      for_each_entry(matrix, [&](Index i, Index j, Real a) {
        if (i >= first && i < first + count) rows.add(shift + i, j, a);
      });
    };
    after_lmis_ = 3 * (rest.cones.exponential + std::ssize(rest.cones.power));
    before_lmis_ = rest.G.rows() - after_lmis_;
    program.cones = rest.cones;
    ++program.cones.nonnegative;
    cone_rows_.add_row(1);
    append(cone_rows_, rest.G, form_.h(), 0, before_lmis_);
    append(equations_, rest.A, form_.b(), 0, rest.A.rows());
    for (const LmiBlock<Real>& lmi : source.lmis) add_lmi(lmi);
    append(cone_rows_, rest.G, form_.h(), before_lmis_, after_lmis_);
    program.G = cone_rows_.matrix(source.variable_count());
    program.A = equations_.matrix(source.variable_count());
    h = cone_rows_.sides();
    b = equations_.sides();
  }

  /// From the multipliers z of the cone and y of the equations. With quadratic terms, the
  /// Lagrangian for the weight `w` has to be least near `x`.
  [[nodiscard]] Multipliers<Real> multipliers(const Vector<Real>& z, const Vector<Real>& y,
                                              const Vector<Real>& w = {},
                                              const Vector<Real>& x = {}) const {
    Vector<Real> own(before_lmis_ + after_lmis_), conic(std::ssize(form_.conic_rows()));
    own.head(before_lmis_) = z.segment(1, before_lmis_);
    own.tail(after_lmis_) = z.tail(after_lmis_);
    for (Index i = 0; i < conic.size(); ++i) conic[i] = own[form_.conic_rows()[i]];
    const Vector<Real> scalar = form_.multipliers(own, y);
    Multipliers<Real> m = constraints_.multipliers(scalar, conic);
    add_lmi_multipliers(z, y, m);
    if (x.size() == 0) return m;
    m.point = x;
    if (constraints_.set().quadratic.empty()) return m;
    m.weight = w;
    // The solver sees a quadratic constraint as a cone, whose multiplier fits x only roughly.
    settle_point<Real>(*source_, scalar.head(x.size()), m, m);
    m.weight.resize(0);
    return m;
  }

  ConicProgram<Real> program;
  Vector<Real> h, b;

 private:
  /// The row factor · uᵀSv.
  struct Entry {
    const Vector<Real>*u, *v;
    Real factor;
    bool is_equation;
  };

  struct Start {
    Index in_cone, in_equations;
  };

  void add_lmi_multipliers(const Vector<Real>& z, const Vector<Real>& y,
                           Multipliers<Real>& m) const {
    for (std::size_t k = 0; k < starts_.size(); ++k) {
      const LmiBlock<Real>& lmi = source_->lmis[k];
      const Index first = starts_[k].in_cone;
      Matrix<Real>& Z = m.lmis.emplace_back(Matrix<Real>::Zero(lmi.order(), lmi.order()));
      if (lmi.is_whole()) Z = smat(z.segment(first, svec_size(lmi.order())), lmi.order());
      const std::vector<Entry> entries = lmi.is_whole() ? std::vector<Entry>() : entries_of(lmi);
      Index in_z = first;
      Index in_y = starts_[k].in_equations;
      for (const auto& [u, v, factor, is_equation] : entries) {
        const Real share = factor * (is_equation ? y[in_y++] : z[in_z++]) / 2;
        for (Index j = 0; j < Z.cols(); ++j) Z.col(j) += share * ((*v)[j] * *u + (*u)[j] * *v);
      }
    }
  }

  /// Those of the face in the order of svec, and then those that vanish.
  static std::vector<Entry> entries_of(const LmiBlock<Real>& lmi) {
    std::vector<Entry> entries;
    for (const VectorList<Real>* basis : {&lmi.face, &lmi.vanishing}) {
      for (Index j = 0; j < std::ssize(*basis); ++j) {
        for (Index i = j; i < std::ssize(*basis); ++i) {
          entries.push_back(
              {&(*basis)[i], &(*basis)[j], svec_weight<Real>(i, j), basis != &lmi.face});
        }
      }
    }
    for (const Vector<Real>& u : lmi.vanishing) {
      for (const Vector<Real>& v : lmi.span) entries.push_back({&u, &v, 1, true});
    }
    return entries;
  }

  void add_lmi(const LmiBlock<Real>& lmi) {
    starts_.push_back({cone_rows_.size(), equations_.size()});
    if (!lmi.face.empty()) program.cones.semidefinite.push_back(std::ssize(lmi.face));
    const Index n = std::ssize(lmi.F);
    const auto set = [n](ConicRows<Real>& rows, Index row, Index variable, Real value) {
      if (std::abs(value) <= common_tolerance::noise) return;
      variable < n ? rows.add(row, variable, value) : rows.set_side(row, -value);
    };
    if (lmi.is_whole()) {
      const Index first = cone_rows_.grow(svec_size(lmi.order()));
      for (Index v = 0; v <= n; ++v) {
        for_each_entry(v < n ? lmi.F[v] : lmi.G, [&](Index i, Index j, Real value) {
          if (i < j) return;
          set(cone_rows_, first + svec_index(lmi.order(), i, j), v,
              svec_weight<Real>(i, j) * value);
        });
      }
      return;
    }
    for (const Entry& entry : entries_of(lmi)) {
      ConicRows<Real>& rows = entry.is_equation ? equations_ : cone_rows_;
      const Index row = rows.grow(1);
      for (Index v = 0; v <= n; ++v) {
        set(rows, row, v,
            entry.factor * dot(*entry.u, product(v < n ? lmi.F[v] : lmi.G, *entry.v)));
      }
    }
  }

  const Program<Real>* source_;
  ReducedConstraints<Real> constraints_;
  ConicForm<Real> form_;                    // of those
  Index before_lmis_ = 0, after_lmis_ = 0;  // its rows
  ConicRows<Real> cone_rows_, equations_;
  std::vector<Start> starts_;
};

}  // namespace recone::detail::evidence
