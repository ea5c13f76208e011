#include "recone/rational.hpp"

#include <cstdint>
#include <limits>
#include <random>
#include <vector>

#include "support/catch.hpp"

using recone::Rational;

TEST_CASE("Rational agrees with GMP on both sides of the word size") {
  std::mt19937_64 random(1);
  const auto word = [&] { return static_cast<long>(random() >> (1 + (random() % 63))); };
  std::vector<mpq_class> values{0, 1, -1, std::numeric_limits<long>::max(),
                                std::numeric_limits<long>::min()};
  while (values.size() < 120) {
    mpq_class value(mpz_class(word()) * (random() % 4 == 0 ? word() : 1), mpz_class(word()) + 1);
    value.canonicalize();
    values.push_back(random() % 2 == 0 ? value : mpq_class(-value));
  }
  for (const mpq_class& a : values) {
    for (const mpq_class& b : values) {
      const Rational x(a);
      const Rational y(b);
      REQUIRE(x + y == Rational(mpq_class(a + b)));
      REQUIRE(x - y == Rational(mpq_class(a - b)));
      REQUIRE(x * y == Rational(mpq_class(a * b)));
      if (b != 0) REQUIRE(x / y == Rational(mpq_class(a / b)));
      REQUIRE((x < y) == (a < b));
      REQUIRE((x == y) == (a == b));
    }
    Rational square(a);
    square *= square;
    REQUIRE(square.to_string() == mpq_class(a * a).get_str());
    REQUIRE(abs(-Rational(a)) == Rational(mpq_class(abs(a))));
  }
}

TEST_CASE("Rational converts integers and doubles without loss") {
  CHECK(Rational(std::numeric_limits<std::uint64_t>::max()).to_string() == "18446744073709551615");
  CHECK(Rational(std::numeric_limits<std::int64_t>::min()).to_string() == "-9223372036854775808");
  CHECK(Rational(0.1).to_string() == "3602879701896397/36028797018963968");
  CHECK(Rational(1e300).to_double() == 1e300);
  CHECK_THROWS_AS(Rational(std::numeric_limits<double>::infinity()), std::invalid_argument);
  CHECK_THROWS_AS(Rational(1) / 0, std::invalid_argument);
}

TEST_CASE("Rational reads decimals as written") {
  CHECK(Rational::parse("0.1") == Rational(1) / 10);
  CHECK(Rational::parse("-1.5E+02") == -150);
  CHECK(Rational::parse("+.25e-1").to_string() == "1/40");
  CHECK(Rational::parse("010.") == 10);
  CHECK(Rational::parse("-4/6").to_string() == "-2/3");
  for (const char* text : {"", "-", ".", "1e", "1e+-2", "1,5", "1.2.3", "1 2", "0x10", "1/0",
                           "1/2/3", "1e999999999", "1e99999999999999999999"}) {
    INFO(text);
    CHECK_THROWS_AS(Rational::parse(text), std::invalid_argument);
  }
}
