// Fractions of two machine words, whose arithmetic reports an overflow.
#pragma once

#include <limits>
#include <numeric>

namespace recone::detail {

/// In lowest terms, with a positive denominator.
struct WordFraction {
  using Word = long;  // the integer of GMP's interface
  /// This value is not used, because its negation overflows.
  static constexpr Word excluded = std::numeric_limits<Word>::min();

  Word numerator = 0;
  Word denominator = 1;

  friend bool operator==(const WordFraction&, const WordFraction&) = default;

  /// Adds a/b, or returns false and changes nothing if a word overflows. With g = gcd of the
  /// denominators, only a factor of g can cancel afterwards.
  bool add(Word a, Word b) {
    if (a == 0) return true;
    if (numerator == 0) return assign(a, b);
    Word sum = 0;
    if (b == 1 && denominator == 1)
      return !__builtin_add_overflow(numerator, a, &sum) && assign(sum, 1);
    const Word shared = common_factor(denominator, b);
    Word part = 0;
    Word bottom = 0;
    if (__builtin_mul_overflow(numerator, without(b, shared), &sum) ||
        __builtin_mul_overflow(a, without(denominator, shared), &part) ||
        __builtin_add_overflow(sum, part, &sum) || sum == excluded) {
      return false;
    }
    const Word cancels = common_factor(sum, shared);
    return !__builtin_mul_overflow(without(denominator, shared), without(b, cancels), &bottom) &&
           assign(without(sum, cancels), bottom);
  }

  /// Multiplies by a/b, likewise.
  bool multiply(Word a, Word b) {
    if (a == 0 || numerator == 0) return assign(0, 1);
    const Word first = common_factor(numerator, b);
    const Word second = common_factor(a, denominator);
    Word top = 0;
    Word bottom = 0;
    return !__builtin_mul_overflow(without(numerator, first), without(a, second), &top) &&
           !__builtin_mul_overflow(without(denominator, second), without(b, first), &bottom) &&
           assign(top, bottom);
  }

 private:
  // Most factors are 1, and a division takes as long as ten multiplications.
  static Word common_factor(Word a, Word b) { return a == 1 || b == 1 ? 1 : std::gcd(a, b); }
  static Word without(Word a, Word factor) { return factor == 1 ? a : a / factor; }

  bool assign(Word top, Word bottom) {
    if (top == excluded) return false;
    numerator = top;
    denominator = bottom;
    return true;
  }
};

}  // namespace recone::detail
