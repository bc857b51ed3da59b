#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

TEST_CASE("balls and magnitudes enclose exact arithmetic", "[number]") {
  Dice dice(2);
  for (int trial = 0; trial < 200; ++trial) {
    const std::size_t precision = 8 + dice.below(100);
    Rational exact = 1;
    Ball ball(exact, precision);
    Rational absolute = 1;
    detail::Magnitude bound(1);
    for (int step = 0; step < 20; ++step) {
      const Rational scale =
          detail::rational_power(number(dice.percent(50) ? "1000" : "0.001"), dice.below(8));
      const Rational operand = dice.percent(10) && exact != 0
                                   ? -exact
                                   : (Rational(dice.below(2000)) - number("1000.5")) / 7 * scale;
      const Ball other(operand, precision);
      const std::size_t operation = dice.below(3);
      exact = operation == 0 ? exact + operand : operation == 1 ? exact * operand : exact / operand;
      ball = operation == 0 ? ball + other : operation == 1 ? ball * other : ball / other;
      REQUIRE(ball.contains(exact));
      absolute = operation == 0 ? absolute + abs(operand) : absolute * abs(operand);
      bound = operation == 0 ? bound + detail::Magnitude::above(operand)
                             : bound * detail::Magnitude::above(operand);
      const Rational unit =
          detail::rational_power(2, static_cast<std::uint64_t>(std::abs(bound.exponent())));
      const Rational value = bound.mantissa() * (bound.exponent() < 0 ? 1 / unit : unit);
      REQUIRE(value >= absolute);
      REQUIRE(value <= absolute * number("1.000001"));
    }
  }
}

TEST_CASE("mantissas add, multiply and cut as integers do", "[number]") {
  Dice dice(5);
  const auto random = [&] {  // With long runs of equal bits, along which carries travel.
    Integer value = 0;
    for (std::size_t runs = dice.below(dice.percent(20) ? 20 : 6); runs > 0; --runs) {
      const std::size_t length = dice.one_of<std::size_t>({1, 7, 63, 64, 65, 128});
      value = (value << length) +
              (dice.percent(50) ? Integer((Integer(1) << length) - 1) : Integer(dice.below(2)));
    }
    return dice.percent(50) ? value : Integer(-value);
  };
  for (std::size_t trial = 0; trial < rounds(5000); ++trial) {
    const Integer a = random();
    const Integer b = dice.percent(10) ? Integer(-a) : random();
    const std::size_t bits = dice.percent(30) ? 64 * dice.below(4) : dice.below(700);
    const Integer unit = Integer(1) << bits;
    const detail::Mantissa right(b);
    detail::Mantissa x(a);
    REQUIRE(x.add(right, detail::saturated(bits)));
    REQUIRE(x.integer() == a + b * unit);
    x = detail::Mantissa(a);
    REQUIRE(x.add(right, -detail::saturated(bits)) == (b % unit == 0));
    REQUIRE(x.integer() == a + b / unit);
    x.set_product(detail::Mantissa(a), right);
    REQUIRE(detail::Mantissa(x).integer() == a * b);
    REQUIRE(x.bits() == detail::bit_length(a * b));
    const detail::Magnitude above = x.magnitude(64);
    REQUIRE((Integer(above.mantissa()) << static_cast<std::size_t>(above.exponent())) >=
            (abs(a * b) << 64));
    REQUIRE(x.cut(bits) == (a * b % unit == 0));
    REQUIRE(x.integer() == a * b / unit);
  }
}

TEST_CASE("a sum of products of balls holds the sums at all their ends", "[number]") {
  Dice dice(6);
  for (std::size_t trial = 0; trial < rounds(150); ++trial) {
    const std::size_t precision = 8 + dice.below(dice.percent(20) ? 900 : 120);
    const std::size_t length = 1 + dice.below(80);
    const bool positive = dice.percent(50);
    const std::size_t spread = dice.one_of<std::size_t>({1, 30, 1500});
    std::array<std::vector<Ball>, 3> rows;
    for (std::vector<Ball>& row : rows) {
      for (std::size_t i = 0; i < length; ++i) {
        const Rational size =
            detail::rational_power(number(dice.percent(50) ? "2" : "1/2"), dice.below(spread));
        const Rational value = size * dice.below(50) / dice.one_of<int>({1, 1, 3});
        row.emplace_back(positive || dice.percent(50) ? value : -value, precision);
      }
    }
    const auto& [a, b, start] = rows;
    std::vector<Ball> out = start;
    const detail::RowPair<Ball> pair{a.data(), b.data()};
    const std::size_t from = length - std::min<std::size_t>(length, 3);
    detail::BallRing(Ball(Rational(1), precision)).convolve(out.data(), from, length, {&pair, 1});
    for (std::size_t k = from; k < length; ++k) {
      auto [low, high] = start[k].interval();
      for (std::size_t i = 0; i <= k; ++i) {
        const auto [p, q] = a[i].interval();
        const auto [r, s] = b[k - i].interval();
        const auto [least, most] =
            std::minmax({Rational(p * r), Rational(p * s), Rational(q * r), Rational(q * s)});
        low += least;
        high += most;
      }
      REQUIRE((out[k].contains(low) && out[k].contains(high)));
      if (positive && high != 0) REQUIRE(out[k].accuracy() >= detail::saturated(precision) - 6);
    }
  }
}

TEST_CASE("long inverses over balls lose few bits, on any number of threads", "[number]") {
  const Sentence<Rational> dags = acyclic(edge());
  const std::size_t n = 100 + rounds(400);
  const Sentence<Ball> balls = convert(dags, Ball(Rational(1), 160));
  const Ball count = wfomc(balls, n, {.threads = 1});
  REQUIRE(count.contains(wfomc(dags, n)));
  REQUIRE(count.accuracy() > 60);
  const Sentence<Ball> forests =
      convert(Sentence<Rational>(directed_forest(edge())), Ball(Rational(1), 100));
  const std::size_t size = 1100 + rounds(400);
  const Ball alone = wfomc(forests, size, {.threads = 1});
  REQUIRE(alone.contains(detail::integer_power(size + 1, size - 1)));
  REQUIRE(alone.accuracy() > 60);
  REQUIRE(alone.interval() == wfomc(forests, size, {.threads = 3}).interval());
}

TEST_CASE("a ball that may be 0 has no inverse and no digits", "[number]") {
  const Ball third(number("1/3"), 64);
  const Ball blur = third * 3 - 1;
  REQUIRE(blur.contains(0));
  REQUIRE(!blur.inverse());
  REQUIRE(!to_decimal(blur, 3));
  REQUIRE(!(third == Ball(third)));
}

TEST_CASE("exponentials have the right digits, far beyond a double", "[number]") {
  const auto digits_of = [](const char* exponent, std::size_t digits) {
    return to_string(to_decimal(Ball::exp(number(exponent), 256), digits).value_or(Decimal()));
  };
  REQUIRE(digits_of("1", 40) == "2.718281828459045235360287471352662497757e+00");
  REQUIRE(digits_of("-0.7", 20) == "4.9658530379140951470e-01");
  REQUIRE(digits_of("1e12", 10) == "1.785778752e+434294481903");
}

TEST_CASE("no vast exponent is ever written out as a fraction", "[number]") {
  const Ball tiny = Ball::exp(number("-1e11"), 100);
  REQUIRE(!tiny.contains(0));
  REQUIRE(!tiny.contains(1));
  REQUIRE_THROWS_AS(tiny.interval(), LimitExceeded);
  const Ball sum = tiny + 1;
  REQUIRE(sum.contains(1));
  REQUIRE(sum.interval().second > 1);
  REQUIRE(to_string(to_decimal(sum, 5).value_or(Decimal())) == "1.0000e+00");
}

TEST_CASE("decimals round to the nearest, and ties to even", "[number]") {
  REQUIRE(to_string(to_decimal(number("0.125"), 2)) == "1.2e-01");
  REQUIRE(to_string(to_decimal(number("0.375"), 2)) == "3.8e-01");
  REQUIRE(to_string(to_decimal(number("-999.5"), 3)) == "-1.00e+03");
  REQUIRE(to_string(to_decimal(number("2/3"), 1)) == "7e-01");
  REQUIRE(to_string(to_decimal(number("1e-300"), 2)) == "1.0e-300");
  REQUIRE(to_string(to_decimal(Rational(0), 5)) == "0");
  REQUIRE_THROWS_AS(to_decimal(Rational(1), 0), InputError);
}

}  // namespace
}  // namespace liftcount::test
