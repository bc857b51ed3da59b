// Two-word numbers against exact fractions.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include <liftcount/number/real/two_words.hpp>

#include "harness/catch.hpp"
#include "harness/comparisons.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using detail::TwoWordRing;
using detail::TwoWords;

Rational times_two_to(const Integer& mantissa, std::int64_t exponent) {
  return detail::ball_of({mantissa, exponent, {}, 0}).interval().first;
}

/// Whether L <= value <= L (1 + u)^loss. The binomial series is bounded by 1 + x + x^2, where
/// x = loss u. So a single rounding that is not counted can show.
bool encloses(const TwoWords& a, const Rational& value) {
  const Rational low = times_two_to(a.integer_mantissa(), a.exponent);
  const Rational lost = times_two_to(a.loss, -TwoWords::unit_bits);
  return a.loss < TwoWords::unknown && (a.mantissa == 0 || a.mantissa >> 127 == 1) &&
         low <= value && value <= low * (1 + lost + lost * lost);
}

/// A positive integer with long runs of equal bits, which make carries and large truncations.
Integer with_runs_of_bits(Dice& dice) {
  Integer value = 1;
  for (std::size_t runs = dice.below(5); runs > 0; --runs) {
    const auto length = dice.one_of<std::size_t>({1, 7, 62, 63, 64, 127, 128});
    const Integer ones = (Integer(1) << length) - 1;
    value = (value << length) + dice.one_of<Integer>({ones, ones / 3, 0, 1});
  }
  return value;
}

Rational positive_operand(Dice& dice) {
  const Integer top = with_runs_of_bits(dice);
  const Rational value = times_two_to(top, static_cast<std::int64_t>(dice.below(300)) - 200);
  return dice.percent(50) ? value : value / Rational(with_runs_of_bits(dice));
}

TEST_CASE("two-word numbers enclose exact arithmetic", "[number]") {
  for (std::uint64_t seed = 0; seed < rounds(600); ++seed) {
    Dice dice(seed);
    Rational exact = positive_operand(dice);
    TwoWords rounded = TwoWordRing::from(exact);
    for (std::size_t step = 0; step < 8; ++step) {
      INFO("seed " << seed << ", step " << step);
      const Rational operand = dice.percent(4) ? Rational(0) : positive_operand(dice);
      const std::size_t operation = dice.below(6);
      if (operation < 2) {
        exact += operand;
        rounded = TwoWordRing::add(rounded, TwoWordRing::from(operand));
      } else if (operation < 4) {
        exact *= operand;
        rounded = TwoWordRing::mul(rounded, TwoWordRing::from(operand));
      } else if (operation == 4) {
        exact += exact;
        rounded = TwoWordRing::add(rounded, rounded);
      } else if (const std::optional<TwoWords> inverse = TwoWordRing::inverse(rounded)) {
        exact = 1 / exact;
        rounded = *inverse;
      } else {
        REQUIRE(exact == 0);
      }
      REQUIRE(encloses(rounded, exact));
      // The loss starts at 1 at most. An inverse, which is the worst step, doubles loss + 2.
      REQUIRE(rounded.loss + 2 <= std::uint64_t{6} << step);

      const detail::Magnitude bound = rounded.upper_bound();
      const Rational above = times_two_to(bound.mantissa(), bound.exponent());
      REQUIRE((exact <= above && above <= exact * number("1.000000002")));
      const Ball ball = TwoWordRing::to_ball(rounded, dice.percent(50) ? 110 : 300);
      REQUIRE(ball.contains(exact));
      REQUIRE((exact == 0 || ball.accuracy() >= 105));
    }
  }
}

TEST_CASE("two-word numbers hold both ends of a ball, and of an added error", "[number]") {
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(1000); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const Rational exact = positive_operand(dice);
    detail::BallParts parts = detail::ball_parts(Ball(exact, 70 + dice.below(150)));
    const std::int64_t good_bits = 40 + static_cast<std::int64_t>(dice.below(120));
    const auto leading = dice.one_of<std::uint64_t>({1U << 31, 3'000'000'019, 0xffff'ffff});
    const detail::Magnitude error(leading,
                                  detail::ball_of(parts).magnitude_bits() - good_bits - 32);
    parts.radius = error;
    const Ball ball = detail::ball_of(parts);
    const auto [low, high] = ball.interval();
    REQUIRE(encloses(TwoWordRing::above(ball), high));
    REQUIRE(encloses(TwoWordRing::above(-ball), high));
    REQUIRE(!TwoWordRing::from_ball(-ball));

    const std::optional<TwoWords> converted = TwoWordRing::from_ball(ball);
    const TwoWords widened = TwoWordRing::from(exact).plus_at_most(error);
    const Rational most = exact + times_two_to(error.mantissa(), error.exponent());
    if (good_bits <= 60) {
      compared.check("coarse", !converted && widened.loss == TwoWords::unknown);
    } else if (good_bits >= 84) {
      const TwoWords both = converted.value_or(TwoWords());
      const TwoWords inverse = TwoWordRing::inverse(both).value_or(TwoWords());
      compared.check("ball", encloses(both, low) && encloses(both, high));
      compared.check("inverse", encloses(inverse, 1 / low) && encloses(inverse, 1 / high));
      compared.check("error", encloses(widened, exact) && encloses(widened, most));
      for (const TwoWords& a : {both, widened}) {
        const Ball back = TwoWordRing::to_ball(a, 200);
        compared.check("tight", back.accuracy() >= std::min<std::int64_t>(good_bits, 120) - 10);
      }
      const Ball back = TwoWordRing::to_ball(widened, 200);
      compared.check("error", back.contains(exact) && back.contains(most));
    }
  }
  compared.require({"coarse", "ball", "inverse", "error", "tight"}, rounds(100));
}

TEST_CASE("a two-word number that is not known stays so", "[number]") {
  const TwoWords three = TwoWordRing::from(3);
  for (const TwoWords& lost : {TwoWordRing::from(-2), TwoWordRing::sub(three, TwoWordRing::one()),
                               TwoWordRing::zero().plus_at_most(detail::Magnitude(1, -500))}) {
    for (const TwoWords& a :
         {lost, TwoWordRing::add(three, lost), TwoWordRing::mul(lost, lost),
          TwoWordRing::inverse(lost).value_or(three), lost.plus_at_most(detail::Magnitude(1))}) {
      REQUIRE_THROWS_AS(TwoWordRing::to_ball(a, 100), detail::TooCoarse);
    }
  }
  REQUIRE(encloses(TwoWordRing::sub(three, TwoWordRing::zero()), 3));
  REQUIRE(encloses(TwoWordRing::from_ball(Ball(0)).value_or(three), 0));
  REQUIRE_THROWS_AS(detail::power(TwoWordRing(), three, std::uint64_t{1} << 62), LimitExceeded);
}

}  // namespace
}  // namespace liftcount::test
