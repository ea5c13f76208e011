// Exact arithmetic: `LVP<Rational>` and `QVP<Rational>`. Link with -lgmp. See docs/exact.md.
#pragma once

#include <gmpxx.h>

#include <cmath>
#include <compare>
#include <concepts>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>

#include "recone/core/decimal.hpp"
#include "recone/core/errors.hpp"
#include "recone/core/scalar.hpp"
#include "recone/core/word_fraction.hpp"
#include "recone/solvers/lp/exact_simplex.hpp"

namespace recone {

/// A fraction of any size, in lowest terms.
///
///     const Rational third = Rational(1) / 3;
///     const Rational tenth = Rational::parse("0.1");   // Rational(0.1) is the double's value
///
/// It is GMP's `mpq_class`, except that a fraction that fits in two machine words is stored inline.
/// Nearly all numbers of a typical run fit, and allocating them would take most of its time.
class Rational {
 public:
  Rational() = default;

  template <std::integral Integer>
  Rational(Integer value) : words_{static_cast<Word>(value)} {  // NOLINT(*-explicit-*)
    const bool wrapped = (words_.numerator < 0) != (value < Integer{1} && value != 0);
    if (wrapped || words_.numerator == excluded) *this = Rational(mpq_class(std::to_string(value)));
  }

  /// The exact value of a finite double.
  Rational(double value) {  // NOLINT(*-explicit-*)
    if (!std::isfinite(value)) throw InvalidArgument("value", "is not a finite number");
    const bool whole = std::abs(value) < 0x1p62 && value == std::trunc(value);
    *this = whole ? Rational(static_cast<Word>(value)) : from_canonical(mpq_class(value));
  }

  explicit Rational(mpq_class value) {
    if (value.get_den() == 0) throw InvalidArgument("denominator", "must not be zero");
    value.canonicalize();
    *this = from_canonical(std::move(value));
  }

  Rational(const Rational& other) : words_(other.words_), large_(other.clone()) {}
  Rational(Rational&& other) noexcept { *this = std::move(other); }

  ~Rational() = default;

  Rational& operator=(const Rational& other) {
    words_ = other.words_;
    if (large_ || other.large_) large_ = other.clone();
    return *this;
  }

  /// Leaves `other` zero.
  Rational& operator=(Rational&& other) noexcept {
    words_ = std::exchange(other.words_, {});
    large_ = std::move(other.large_);
    return *this;
  }

  /// Reads a decimal such as -1.5e-3 as written, or a fraction such as 2/3.
  static Rational parse(std::string_view text);

  [[nodiscard]] mpq_class to_mpq() const {
    return large_ ? *large_ : mpq_class(mpz_class(words_.numerator), mpz_class(words_.denominator));
  }

  /// "-2/3", or "5" for a whole number.
  [[nodiscard]] std::string to_string() const { return to_mpq().get_str(); }

  /// Within two units in the last place.
  [[nodiscard]] double to_double() const {
    return large_ ? large_->get_d()
                  : static_cast<double>(words_.numerator) / static_cast<double>(words_.denominator);
  }

  /// Positive.
  [[nodiscard]] Rational denominator() const {
    return large_ ? from_canonical(mpq_class(large_->get_den())) : Rational(words_.denominator);
  }

  Rational& operator+=(const Rational& other) {
    if (large_ || other.large_ || !words_.add(other.words_.numerator, other.words_.denominator))
      apply(mpq_add, other);
    return *this;
  }

  Rational& operator-=(const Rational& other) {
    if (large_ || other.large_ || !words_.add(-other.words_.numerator, other.words_.denominator))
      apply(mpq_sub, other);
    return *this;
  }

  Rational& operator*=(const Rational& other) {
    if (large_ || other.large_ ||
        !words_.multiply(other.words_.numerator, other.words_.denominator))
      apply(mpq_mul, other);
    return *this;
  }

  /// Throws for a division by zero, where GMP would end the program.
  Rational& operator/=(const Rational& other) {
    const Word sign = other.words_.numerator < 0 ? -1 : 1;
    if (other.words_.numerator == 0) throw InvalidArgument("divisor", "must not be zero");
    if (large_ || other.large_ ||
        !words_.multiply(sign * other.words_.denominator, sign * other.words_.numerator)) {
      apply(mpq_div, other);
    }
    return *this;
  }

  friend Rational operator+(Rational a, const Rational& b) { return std::move(a += b); }
  friend Rational operator-(Rational a, const Rational& b) { return std::move(a -= b); }
  friend Rational operator*(Rational a, const Rational& b) { return std::move(a *= b); }
  friend Rational operator/(Rational a, const Rational& b) { return std::move(a /= b); }

  friend Rational operator-(Rational a) {
    a.words_.numerator = -a.words_.numerator;
    if (a.large_) mpq_neg(a.large_->get_mpq_t(), a.large_->get_mpq_t());
    return a;
  }

  friend Rational abs(Rational a) { return a.words_.numerator < 0 ? -std::move(a) : std::move(a); }

  friend bool operator==(const Rational& a, const Rational& b) {
    return a.words_ == b.words_ && (!a.large_ || *a.large_ == *b.large_);
  }

  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    if (a.words_.numerator == 0 || b.words_.numerator == 0)
      return a.words_.numerator <=> b.words_.numerator;
    Word left = 0;
    Word right = 0;
    if (a.large_ || b.large_ ||
        __builtin_mul_overflow(a.words_.numerator, b.words_.denominator, &left) ||
        __builtin_mul_overflow(b.words_.numerator, a.words_.denominator, &right)) {
      return mpq_cmp(View(a).get(), View(b).get()) <=> 0;
    }
    return left <=> right;
  }

  friend std::ostream& operator<<(std::ostream& stream, const Rational& a) {
    return stream << a.to_string();
  }

 private:
  using Word = detail::WordFraction::Word;
  static constexpr Word excluded = detail::WordFraction::excluded;

  /// Any fraction as an operand for GMP, without allocation.
  class View {
   public:
    explicit View(const Rational& a)
        : numerator_(std::abs(a.words_.numerator)),
          denominator_(a.words_.denominator),
          large_(a.large_.get()) {
      mpz_roinit_n(mpq_numref(small_), &numerator_, a.words_.numerator < 0 ? -1 : 1);
      mpz_roinit_n(mpq_denref(small_), &denominator_, 1);
    }

    [[nodiscard]] mpq_srcptr get() const {
      return large_ != nullptr ? large_->get_mpq_t() : small_;
    }

   private:
    mp_limb_t numerator_, denominator_;
    const mpq_class* large_;
    mpq_t small_;
  };

  static Rational from_canonical(mpq_class value) {
    Rational result;
    result.large_ = std::make_unique<mpq_class>(std::move(value));
    result.shrink();
    return result;
  }

  [[nodiscard]] std::unique_ptr<mpq_class> clone() const {
    return large_ ? std::make_unique<mpq_class>(*large_) : nullptr;
  }

  /// Moves `large_` into the words if it fits.
  void shrink() {
    const mpz_class& top = large_->get_num();
    const mpz_class& bottom = large_->get_den();
    const bool fits = top.fits_slong_p() && bottom.fits_slong_p() && top != excluded;
    words_.numerator = fits ? top.get_si() : sgn(top);
    words_.denominator = fits ? bottom.get_si() : 0;
    if (fits) large_.reset();
  }

  [[gnu::noinline]] void apply(void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr),
                               const Rational& other) {
    const View left(*this);
    const View right(other);
    if (!large_) large_ = std::make_unique<mpq_class>();
    operation(large_->get_mpq_t(), left.get(), right.get());
    shrink();
  }

  detail::WordFraction words_{};  // with `large_`, its sign and 0
  std::unique_ptr<mpq_class> large_;
};

inline Rational Rational::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash != std::string_view::npos && slash == text.rfind('/'))
    return parse(text.substr(0, slash)) / parse(text.substr(slash + 1));
  const std::optional<detail::Decimal> decimal = detail::read_decimal(text);
  if (!decimal) {
    throw InvalidArgument(
        "text", '"' + std::string(text) + "\" is not a decimal or a fraction within range");
  }
  mpq_class value(mpz_class(decimal->digits, 10));
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, std::abs(decimal->exponent));
  (decimal->exponent < 0 ? value.get_den() : value.get_num()) *= scale;
  return decimal->negative ? -Rational(std::move(value)) : Rational(std::move(value));
}

template <>
struct detail::ScalarTraits<Rational> {
  static constexpr bool exact = true;
  static double to_double(const Rational& value) { return value.to_double(); }
  static std::string to_string(const Rational& value) { return value.to_string(); }
  static Rational parse(std::string_view text) { return Rational::parse(text); }
};

}  // namespace recone

template <>
struct Eigen::NumTraits<recone::Rational> : Eigen::GenericNumTraits<recone::Rational> {
  enum {
    IsInteger = 0,
    IsSigned = 1,
    RequireInitialization = 1,
    ReadCost = 3,
    AddCost = 20,
    MulCost = 20
  };
  static Real epsilon() { return 0; }
  static Real dummy_precision() { return 0; }
  static int digits10() { return 0; }
};
