// Exact arithmetic: `LVP<Rational>` and `QVP<Rational>`. Link with -lgmp. See docs/exact.md.
#pragma once

#include <gmpxx.h>

#include <charconv>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>

#include "recone/core/errors.hpp"
#include "recone/core/scalar.hpp"
#include "recone/solvers/lp/exact_simplex.hpp"

namespace recone {

/// A fraction of any size, in lowest terms.
///
///     const Rational third = Rational(1) / 3;
///     const Rational tenth = Rational::parse("0.1");   // Rational(0.1) is the double's value
///
/// It is GMP's `mpq_class`, except that a fraction of two machine words is computed with in place:
/// nearly all numbers of a typical run are, and allocating them would take most of its time.
class Rational {
 public:
  Rational() = default;

  template <std::integral Integer>
  Rational(Integer value) : numerator_(static_cast<Word>(value)) {  // NOLINT(*-explicit-*)
    const bool wrapped = (numerator_ < 0) != (value < Integer{1} && value != 0);
    if (wrapped || numerator_ == excluded) *this = Rational(mpq_class(std::to_string(value)));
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

  Rational(const Rational& other)
      : numerator_(other.numerator_), denominator_(other.denominator_), large_(other.clone()) {}
  Rational(Rational&& other) noexcept { *this = std::move(other); }

  ~Rational() = default;

  Rational& operator=(const Rational& other) {
    numerator_ = other.numerator_;
    denominator_ = other.denominator_;
    if (large_ || other.large_) large_ = other.clone();
    return *this;
  }

  /// Leaves `other` zero.
  Rational& operator=(Rational&& other) noexcept {
    numerator_ = std::exchange(other.numerator_, 0);
    denominator_ = std::exchange(other.denominator_, 1);
    large_ = std::move(other.large_);
    return *this;
  }

  /// Reads a decimal such as -1.5e-3 as written, or a fraction such as 2/3.
  static Rational parse(std::string_view text);

  [[nodiscard]] mpq_class to_mpq() const {
    return large_ ? *large_ : mpq_class(mpz_class(numerator_), mpz_class(denominator_));
  }

  /// "-2/3", or "5" for a whole number.
  [[nodiscard]] std::string to_string() const { return to_mpq().get_str(); }

  /// Within two units in the last place.
  [[nodiscard]] double to_double() const {
    return large_ ? large_->get_d()
                  : static_cast<double>(numerator_) / static_cast<double>(denominator_);
  }

  /// Positive.
  [[nodiscard]] Rational denominator() const {
    return large_ ? from_canonical(mpq_class(large_->get_den())) : Rational(denominator_);
  }

  Rational& operator+=(const Rational& other) {
    if (large_ || other.large_ || !add(other.numerator_, other.denominator_)) apply(mpq_add, other);
    return *this;
  }

  Rational& operator-=(const Rational& other) {
    if (large_ || other.large_ || !add(-other.numerator_, other.denominator_))
      apply(mpq_sub, other);
    return *this;
  }

  Rational& operator*=(const Rational& other) {
    if (large_ || other.large_ || !multiply(other.numerator_, other.denominator_))
      apply(mpq_mul, other);
    return *this;
  }

  /// Throws for a division by zero, where GMP would end the program.
  Rational& operator/=(const Rational& other) {
    const Word sign = other.numerator_ < 0 ? -1 : 1;
    if (other.numerator_ == 0) throw InvalidArgument("divisor", "must not be zero");
    if (large_ || other.large_ || !multiply(sign * other.denominator_, sign * other.numerator_)) {
      apply(mpq_div, other);
    }
    return *this;
  }

  friend Rational operator+(Rational a, const Rational& b) { return std::move(a += b); }
  friend Rational operator-(Rational a, const Rational& b) { return std::move(a -= b); }
  friend Rational operator*(Rational a, const Rational& b) { return std::move(a *= b); }
  friend Rational operator/(Rational a, const Rational& b) { return std::move(a /= b); }

  friend Rational operator-(Rational a) {
    a.numerator_ = -a.numerator_;
    if (a.large_) mpq_neg(a.large_->get_mpq_t(), a.large_->get_mpq_t());
    return a;
  }

  friend Rational abs(Rational a) { return a.numerator_ < 0 ? -std::move(a) : std::move(a); }

  friend bool operator==(const Rational& a, const Rational& b) {
    return a.numerator_ == b.numerator_ && a.denominator_ == b.denominator_ &&
           (!a.large_ || *a.large_ == *b.large_);
  }

  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    if (a.numerator_ == 0 || b.numerator_ == 0) return a.numerator_ <=> b.numerator_;
    Word left = 0;
    Word right = 0;
    if (a.large_ || b.large_ || __builtin_mul_overflow(a.numerator_, b.denominator_, &left) ||
        __builtin_mul_overflow(b.numerator_, a.denominator_, &right)) {
      return mpq_cmp(View(a).get(), View(b).get()) <=> 0;
    }
    return left <=> right;
  }

  friend std::ostream& operator<<(std::ostream& stream, const Rational& a) {
    return stream << a.to_string();
  }

 private:
  using Word = long;  // the integer of GMP's interface
  /// It has no negative.
  static constexpr Word excluded = std::numeric_limits<Word>::min();

  /// Any fraction as an operand for GMP, without allocation.
  class View {
   public:
    explicit View(const Rational& a)
        : numerator_(std::abs(a.numerator_)), denominator_(a.denominator_), large_(a.large_.get()) {
      mpz_roinit_n(mpq_numref(small_), &numerator_, a.numerator_ < 0 ? -1 : 1);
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
    numerator_ = fits ? top.get_si() : sgn(top);
    denominator_ = fits ? bottom.get_si() : 0;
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

  /// Adds a/b, or returns false and changes nothing if a word overflows. With g = gcd of the
  /// denominators, only a factor of g can cancel afterwards.
  bool add(Word a, Word b) {
    if (a == 0) return true;
    if (numerator_ == 0) return assign(a, b);
    Word sum = 0;
    if (b == 1 && denominator_ == 1)
      return !__builtin_add_overflow(numerator_, a, &sum) && assign(sum, 1);
    const Word shared = common_factor(denominator_, b);
    Word part = 0;
    Word bottom = 0;
    if (__builtin_mul_overflow(numerator_, without(b, shared), &sum) ||
        __builtin_mul_overflow(a, without(denominator_, shared), &part) ||
        __builtin_add_overflow(sum, part, &sum) || sum == excluded) {
      return false;
    }
    const Word cancels = common_factor(sum, shared);
    return !__builtin_mul_overflow(without(denominator_, shared), without(b, cancels), &bottom) &&
           assign(without(sum, cancels), bottom);
  }

  /// Multiplies by a/b, likewise.
  bool multiply(Word a, Word b) {
    if (a == 0 || numerator_ == 0) return assign(0, 1);
    const Word first = common_factor(numerator_, b);
    const Word second = common_factor(a, denominator_);
    Word top = 0;
    Word bottom = 0;
    return !__builtin_mul_overflow(without(numerator_, first), without(a, second), &top) &&
           !__builtin_mul_overflow(without(denominator_, second), without(b, first), &bottom) &&
           assign(top, bottom);
  }

  // Most factors are 1, and a division takes as long as ten multiplications.
  static Word common_factor(Word a, Word b) { return a == 1 || b == 1 ? 1 : std::gcd(a, b); }
  static Word without(Word a, Word factor) { return factor == 1 ? a : a / factor; }

  bool assign(Word top, Word bottom) {
    if (top == excluded) return false;
    numerator_ = top;
    denominator_ = bottom;
    return true;
  }

  // With `large_`, these are its sign and 0.
  Word numerator_ = 0;
  Word denominator_ = 1;
  std::unique_ptr<mpq_class> large_;
};

inline Rational Rational::parse(std::string_view text) {
  constexpr long largest_exponent = 10'000;
  const auto refusal = [&] {
    return InvalidArgument(
        "text", '"' + std::string(text) + "\" is not a decimal or a fraction within range");
  };
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    if (text.rfind('/') != slash) throw refusal();
    return parse(text.substr(0, slash)) / parse(text.substr(slash + 1));
  }
  const auto unsigned_part = [](std::string_view part) {
    return part.substr(part.starts_with('-') || part.starts_with('+') ? 1 : 0);
  };
  const auto is_whole = [](std::string_view part) {
    return !part.empty() && part.find_first_not_of("0123456789") == std::string_view::npos;
  };

  const std::size_t mark = text.find_first_of("eE");
  long exponent = 0;
  if (mark != std::string_view::npos) {
    const std::string_view power = unsigned_part(text.substr(mark + 1));
    const std::errc error = std::from_chars(power.data(), power.data() + power.size(), exponent).ec;
    if (!is_whole(power) || error != std::errc() || exponent > largest_exponent) throw refusal();
    if (text[mark + 1] == '-') exponent = -exponent;
  }
  std::string digits(unsigned_part(text.substr(0, mark)));
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  if (!is_whole(digits)) throw refusal();
  mpq_class value(mpz_class(digits, 10));
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, std::abs(exponent));
  (exponent < 0 ? value.get_den() : value.get_num()) *= scale;
  return text.starts_with('-') ? -Rational(std::move(value)) : Rational(std::move(value));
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
