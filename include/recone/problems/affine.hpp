// Affine functions of the variables, in which conic constraints are written.
#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/core/sparse.hpp"

namespace recone {

/// A column of functions Fx + g. `CVP::x` gives the variables, and a number or a vector converts to
/// a constant.
///
///     R * problem.x(0, n) - b       // a matrix times n variables, less a vector
///     1 + 2 * problem.x(3)
template <Floating Scalar>
class Affine {
 public:
  /// No rows.
  Affine() = default;

  // NOLINTBEGIN(google-explicit-constructor): constants take part in sums as they are
  Affine(Scalar constant) : constants_{constant} {}

  template <EigenMatrix Constants>
    requires(Constants::ColsAtCompileTime == 1)
  Affine(const Constants& g) {
    for (const Scalar entry : Vector<Scalar>(g)) constants_.push_back(entry);
  }
  // NOLINTEND(google-explicit-constructor)

  template <EigenMatrix Coefficients>
  Affine(const Coefficients& F, const Vector<Scalar>& g) : Affine(g) {
    detail::require_size("g", "entries", g.size(), F.rows());
    detail::for_each_entry(detail::to_sparse<Scalar>(F),
                           [&](Index i, Index j, Scalar a) { terms_.emplace_back(i, j, a); });
  }

  /// The variables from `first` on.
  static Affine variables(Index first, Index count) {
    Affine x;
    x.constants_.resize(count);
    for (Index i = 0; i < count; ++i) x.terms_.emplace_back(i, first + i, 1);
    return x;
  }

  [[nodiscard]] Index size() const { return std::ssize(constants_); }
  [[nodiscard]] Vector<Scalar> g() const { return Vector<Scalar>::Map(constants_.data(), size()); }

  /// F, with this many columns. Throws if a variable beyond them occurs.
  [[nodiscard]] SparseMatrix<Scalar> F(Index variables) const {
    if (width() > variables)
      throw InvalidArgument("F", "has more columns than there are variables");
    SparseMatrix<Scalar> matrix(size(), variables);
    matrix.setFromTriplets(terms_.begin(), terms_.end());
    return detail::to_sparse<Scalar>(matrix);
  }

  /// Puts the rows of `other` below these.
  void append(const Affine& other) {
    for (const Term& term : std::vector(other.terms_)) {
      terms_.emplace_back(size() + term.row(), term.col(), term.value());
    }
    for (const Scalar constant : std::vector(other.constants_)) constants_.push_back(constant);
  }

  /// Throws unless all numbers are finite, and all variables are among the first `variables`.
  void validate(std::string_view name, Index variables) const {
    if (width() > variables) throw InvalidArgument(name, "uses a variable that the problem lacks");
    const auto is_finite = [](Scalar value) { return std::isfinite(value); };
    if (!std::ranges::all_of(terms_, is_finite, &Term::value) ||
        !std::ranges::all_of(constants_, is_finite)) {
      throw InvalidArgument(name, "has an entry that is not a finite number");
    }
  }

  friend Affine operator+(Affine a, const Affine& b) {
    detail::require_size("the second term of a sum", "rows", b.size(), a.size());
    a.terms_.insert(a.terms_.end(), b.terms_.begin(), b.terms_.end());
    for (Index i = 0; i < a.size(); ++i) a.constants_[i] += b.constants_[i];
    return a;
  }
  friend Affine operator-(Affine a) { return -1 * std::move(a); }
  friend Affine operator-(Affine a, const Affine& b) { return std::move(a) + -b; }

  friend Affine operator*(Scalar factor, Affine a) {
    for (Term& term : a.terms_) term = {term.row(), term.col(), factor * term.value()};
    for (Scalar& constant : a.constants_) constant *= factor;
    return a;
  }

  template <EigenMatrix Factor, std::same_as<Affine> Self>
  friend Affine operator*(const Factor& M, const Self& a) {
    detail::require_size("the matrix of a product", "columns", M.cols(), a.size());
    const SparseMatrix<Scalar> sparse = detail::to_sparse<Scalar>(M);
    Affine image(detail::product(sparse, a.g()));
    for (const Term& term : a.terms_) {
      for (typename SparseMatrix<Scalar>::InnerIterator m(sparse, term.row()); m; ++m) {
        image.terms_.emplace_back(m.row(), term.col(), m.value() * term.value());
      }
    }
    return image;
  }

 private:
  using Term = Eigen::Triplet<Scalar, Index>;

  [[nodiscard]] Index width() const {
    Index columns = 0;
    for (const Term& term : terms_) columns = std::max(columns, term.col() + 1);
    return columns;
  }

  std::vector<Term> terms_;  // those at the same place add up
  std::vector<Scalar> constants_;
};

}  // namespace recone
