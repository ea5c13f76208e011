// A reduced `Program` as a conic program, and the way back from its multipliers.
#pragma once

#include <cmath>
#include <vector>

#include "recone/certificates/program.hpp"
#include "recone/model/certificate.hpp"
#include "recone/solvers/conic/conic_form.hpp"

namespace recone::detail::evidence {

/// h − Gx ∈ K and Ax = b. The first row is 1 ≥ 0, so that K is never empty.
template <Floating Real>
class ConicLayout {
 public:
  explicit ConicLayout(const Program<Real>& source)
      : source_(&source), form_(Constraints<Real>{{source.A, source.rows, source.bounds}}) {
    const Index n = source.variable_count();
    cone_rows_.set_side(cone_rows_.grow(1), 1);
    const ConicProgram<Real> linear = form_.program();
    const auto append = [](ConicRows<Real>& rows, const SparseMatrix<Real>& matrix,
                           const Vector<Real>& sides) {
      const Index first = rows.size();
      for (const Real side : sides) rows.add_row(side);
      for_each_entry(matrix, [&](Index i, Index j, Real a) { rows.add(first + i, j, a); });
    };
    append(cone_rows_, linear.G, form_.h());
    append(equations_, linear.A, form_.b());
    program.cones.nonnegative = cone_rows_.size();
    for (const LmiBlock<Real>& lmi : source.lmis) add_lmi(lmi);
    program.G = cone_rows_.matrix(n);
    program.A = equations_.matrix(n);
    h = cone_rows_.sides();
    b = equations_.sides();
  }

  /// From the multipliers z of the cone and y of the equations.
  [[nodiscard]] Multipliers<Real> multipliers(const Vector<Real>& z, const Vector<Real>& y) const {
    Multipliers<Real> m{.rows = form_.multipliers(z.tail(z.size() - 1), y).tail(source_->A.rows())};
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
  ConicForm<Real> form_;  // of the rows and bounds
  ConicRows<Real> cone_rows_, equations_;
  std::vector<Start> starts_;
};

}  // namespace recone::detail::evidence
