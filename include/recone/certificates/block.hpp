// One LMI as the checker sees it, and the dense linear algebra that it takes.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/model/square_root.hpp"

namespace recone::detail::evidence {

/// Σ shares[i] · vectors[i]
template <Floating Real>
Vector<Real> combination(const VectorList<Real>& vectors, const Vector<Real>& shares, Index size) {
  Vector<Real> sum = filled<Real>(size, 0);
  for (Index i = 0; i < shares.size(); ++i) add_multiple(sum, shares[i], vectors[i]);
  return sum;
}

/// The slack is S(x) = −(Σ xᵢF[i] + G) ⪰ 0. Reduction steps narrow the part of it that counts.
template <Floating Real>
struct LmiBlock {
  std::vector<SparseMatrix<Real>> F{};
  SparseMatrix<Real> G{};
  Checkpoint checkpoint = Checkpoint::never();
  /// Orthonormal, and together a basis. S(x)u = 0 for each feasible x and each u in `vanishing`.
  VectorList<Real> vanishing{}, span{};
  /// Orthonormal and within `span`: where slacks and multipliers have to be semidefinite.
  VectorList<Real> face{};

  [[nodiscard]] Index order() const { return G.rows(); }
  [[nodiscard]] bool is_whole() const { return std::ssize(face) == order(); }

  /// S(x) for a point (`constant` = 1), or its rate of change along a direction (0).
  [[nodiscard]] Matrix<Real> slack(const Vector<Real>& x, Real constant) const {
    Matrix<Real> S = Matrix<Real>::Zero(order(), order());
    for (Index v = 0; v <= x.size(); ++v) {
      const Real share = v < x.size() ? x[v] : constant;
      for_each_entry(v < x.size() ? F[v] : G,
                     [&](Index i, Index j, Real value) { S(i, j) -= share * value; });
    }
    return S;
  }

  /// VᵀSV, where the columns of V are `face`.
  [[nodiscard]] Matrix<Real> on_face(Matrix<Real> S) const {
    if (is_whole()) return S;
    const VectorList<Real> columns = columns_of(S);
    S.resize(std::ssize(face), std::ssize(face));
    for (Index j = 0; j < S.cols(); ++j) {
      checkpoint(S.size());
      const Vector<Real> image = combination(columns, face[j], order());
      for (Index i = 0; i < S.rows(); ++i) S(i, j) = dot(face[i], image);
    }
    return S;
  }

  /// Takes out of `face` the directions in which S is clearly positive, and returns them.
  VectorList<Real> expose(const Matrix<Real>& S) {
    VectorList<Real> exposed;
    for (const Vector<Real>& l :
         square_root(on_face(S), checkpoint, verify_tolerance::clearly_positive).columns) {
      exposed.push_back(combination(face, l, order()));
    }
    for (auto u = exposed.begin(); u != exposed.end(); ++u) {
      *u = unit_length(*u);
      for (auto later = u + 1; later != exposed.end(); ++later) {
        add_multiple(*later, -dot(*u, *later), *u);
      }
      remove_from_face(*u);
    }
    return exposed;
  }

 private:
  /// Reflects the basis so that its last vector is ±u, and drops that.
  void remove_from_face(const Vector<Real>& u) {
    Vector<Real> mirror = face.back();
    add_multiple(mirror, dot(u, mirror) < 0 ? -1 : 1, u);
    mirror = unit_length(mirror);
    face.pop_back();
    for (Vector<Real>& v : face) add_multiple(v, -2 * dot(mirror, v), mirror);
  }
};

/// tr(FZ)
template <Floating Real>
Real trace_product(const SparseMatrix<Real>& F, const Matrix<Real>& Z) {
  Real sum = 0;
  for_each_entry(F, [&](Index i, Index j, Real value) { sum += value * Z(i, j); });
  return sum;
}

}  // namespace recone::detail::evidence
