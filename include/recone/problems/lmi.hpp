// The linear matrix inequalities of an SDVP or a CVP.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/model/model.hpp"
#include "recone/problems/symmetry.hpp"

namespace recone::detail {

/// Throws unless `matrix` is a finite symmetric matrix of the given order.
template <Floating Scalar>
void require_lmi_matrix(const std::string& name, SparseMatrix<Scalar>& matrix, Index order) {
  require_size(name, "rows", matrix.rows(), order);
  require_size(name, "columns", matrix.cols(), order);
  require_finite(name, matrix);
  matrix.makeCompressed();
  require_symmetric(name, matrix);
}

template <Floating Scalar>
class LmiConstraints {
 public:
  /// Adds Σ xᵢF[i] + G ⪯ 0, for symmetric matrices of one size, one F[i] for each variable.
  template <EigenMatrix Coefficient, EigenMatrix Constant>
  void add_lmi(const std::vector<Coefficient>& F, const Constant& G) {
    Lmi<Scalar> lmi{.G = to_sparse<Scalar>(G)};
    lmi.F.reserve(F.size());
    for (const Coefficient& matrix : F) lmi.F.push_back(to_sparse<Scalar>(matrix));
    add_lmi(std::move(lmi));
  }

  void add_lmi(Lmi<Scalar> lmi) {
    const std::string name = "lmis[" + std::to_string(lmis_.size()) + "]";
    require_size(name + ".F", "matrices", std::ssize(lmi.F), variables_);
    require_lmi_matrix(name + ".G", lmi.G, lmi.G.rows());
    for (std::size_t i = 0; i < lmi.F.size(); ++i) {
      require_lmi_matrix(name + ".F[" + std::to_string(i) + "]", lmi.F[i], lmi.G.rows());
    }
    lmis_.push_back(std::move(lmi));
  }

  [[nodiscard]] const std::vector<Lmi<Scalar>>& lmis() const { return lmis_; }

 protected:
  explicit LmiConstraints(Index variables) : variables_(variables) {}

 private:
  Index variables_;
  std::vector<Lmi<Scalar>> lmis_;
};

}  // namespace recone::detail
