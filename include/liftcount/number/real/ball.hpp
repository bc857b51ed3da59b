// Real numbers as balls: a midpoint and a proven radius (ball arithmetic, as in Arb; Johansson,
// 2017).
//
// For x within r of a, and y within s of b,
//
//     |(x + y) - (a + b)| <= r + s,
//     |x y - a b|         <= |a| s + r |b| + r s,
//     |1 / x - 1 / a|     <= r / (|a| (|a| - r))    if r < |a|.
//
// Each operation takes that bound as its radius, rounded up. It then truncates the midpoint to the
// precision, and adds one unit of the last place to the radius if anything was cut off.
//
// The midpoint is an integer times a power of two with a 64-bit exponent. MPFR would keep its
// exponent range, and Boost its run-time precision, in global state that independent calls share;
// cpp_bin_float fixes its precision at compile time. A ball has neither drawback.
//
// Cost: a sum, product or inverse takes O(1) operations on integers of the precision's length, and
// O(1) word operations for the radius. At a precision of b bits, `exp` takes O(sqrt(b) + log |x|)
// products and divisions. `interval` and `contains` build fractions whose length grows with the
// exponent.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <liftcount/number/real/mantissa.hpp>

namespace liftcount {

class Ball;

namespace detail {

class BallSums;

/// The ball of the reals within `radius` of mantissa * 2^exponent.
struct BallParts {
  Integer mantissa;
  std::int64_t exponent;
  Magnitude radius;
  std::size_t precision;
};

inline BallParts ball_parts(const Ball& ball);
inline Ball ball_of(const BallParts& parts);

}  // namespace detail

/// Every operation returns a ball that contains the exact result for all members of its operands.
/// The result has the larger of the operands' precisions; an inverse or a quotient has at least 64
/// bits. Division throws NotInvertible if the divisor has no `inverse`. A binary exponent beyond
/// about 2^61 throws LimitExceeded.
class Ball {
 public:
  Ball(int value = 0) : mantissa_(value) {}  // NOLINT(google-explicit-constructor): a literal.

  /// An exact integer, which takes the precision of any ball that it is combined with.
  explicit Ball(const Integer& value) : mantissa_(value) {}

  /// A ball round `value` whose midpoint has `precision` bits.
  Ball(const Rational& value, std::size_t precision)
      : mantissa_(detail::top(value)), precision_(precision) {
    if (detail::bottom(value) != 1) {
      Ball divisor(detail::bottom(value));
      divisor.precision_ = precision;
      *this = *this / divisor;
    }
    round();
  }

  /// e^x, as Taylor's series at x / 2^h, squared h times. The number h is so large that |x| / 2^h
  /// is at most 1/2. It also grows with the square root of the precision, which shortens the
  /// series. Each squaring loses about one bit, which the working precision allows for. Throws
  /// LimitExceeded if |x|, rounded up, is at least 2^60.
  static Ball exp(const Rational& x, std::size_t precision) {
    if (x == 0) return {Rational(1), precision};
    const std::size_t whole_bits = detail::bit_length(detail::round_up(abs(x)));
    if (whole_bits > 60) throw LimitExceeded("a weight's exponent passes the limit of 2^60");
    std::size_t halvings = whole_bits + 1;
    for (std::size_t extra = 1; 32 * extra * extra < precision; ++extra) ++halvings;
    const std::size_t working = precision + halvings + 48;
    // The series is summed in units of 2^-working. Each term is truncated by less than 1, and
    // inherits at most half the error of the term before, so it is off by less than 2. Once a
    // computed term is 0, the true terms from there on add up to less than 4. So k terms have the
    // radius 2 k + 4.
    const Integer top = detail::top(x);
    const Integer bottom = detail::bottom(x) << halvings;
    Integer terms;
    std::uint64_t k = 0;
    for (Integer term = Integer(1) << working; !term.is_zero(); term = term * top / (bottom * k)) {
      terms += term;
      ++k;
    }
    Ball sum(terms);
    sum.exponent_ = -static_cast<std::int64_t>(working);
    sum.radius_ = detail::Magnitude(2 * k + 4, sum.exponent_);
    sum.precision_ = working;
    for (std::size_t i = 0; i < halvings; ++i) sum = sum * sum;
    sum.precision_ = precision;
    sum.round();
    return sum;
  }

  [[nodiscard]] std::size_t precision() const { return precision_; }

  /// The ends of the ball, as exact fractions. Their length in bits grows with the absolute value
  /// of the ball's exponent; past 2^32 bits, this throws LimitExceeded.
  [[nodiscard]] std::pair<Rational, Rational> interval() const {
    const Rational middle = dyadic(mantissa_.integer(), exponent_);
    const Rational radius = dyadic(radius_.mantissa(), radius_.exponent());
    return {middle - radius, middle + radius};
  }

  [[nodiscard]] bool contains(const Rational& value) const {
    // A ball of positive accuracy lies within a factor 2 of its midpoint. So a value of quite
    // another size is rejected without building the ends, which may be very long.
    const auto bits = static_cast<std::int64_t>(detail::bit_length(detail::top(value))) -
                      static_cast<std::int64_t>(detail::bit_length(detail::bottom(value)));
    if (accuracy() >= 1 && (value == 0 || std::abs(bits - magnitude_bits()) > 3)) return false;
    const auto [low, high] = interval();
    return low <= value && value <= high;
  }

  /// A lower bound on the number of the midpoint's leading bits that are right. If it is positive,
  /// the ball does not contain 0.
  [[nodiscard]] std::int64_t accuracy() const {
    return mantissa_.is_zero() ? 0 : magnitude_bits() - 1 - radius_.bits();
  }

  /// The midpoint's absolute value lies in [2^(b-1), 2^b) for this b, unless it is 0.
  [[nodiscard]] std::int64_t magnitude_bits() const {
    return exponent_ + static_cast<std::int64_t>(mantissa_.bits());
  }

  /// 1 / *this, or nothing if the radius may exceed half the midpoint.
  [[nodiscard]] std::optional<Ball> inverse() const {
    if (accuracy() < 1) return std::nullopt;
    Ball result;
    result.precision_ = std::max(precision_, least_precision);
    const std::size_t shift = mantissa_.bits() + result.precision_;
    const Integer scaled = Integer(1) << shift;
    const Integer divisor = mantissa_.integer();
    const Integer quotient = scaled / divisor;
    result.mantissa_ = detail::Mantissa(quotient);
    result.exponent_ = -static_cast<std::int64_t>(shift) - exponent_;
    // |1/x - 1/m| <= r / (|m| (|m| - r)) for the midpoint m and the radius r. Here |m| >= 2^(b-1)
    // with b = magnitude_bits(), and r <= |m| / 2 because the accuracy is positive.
    result.radius_ = radius_ * detail::Magnitude(1, 1 - magnitude_bits()) *
                     detail::Magnitude(2, 1 - magnitude_bits());
    if (quotient * divisor != scaled) result.widen(result.exponent_);
    result.round();
    return result;
  }

  friend Ball operator+(const Ball& a, const Ball& b) {
    const bool in_order = b.mantissa_.is_zero() ||
                          (!a.mantissa_.is_zero() && a.magnitude_bits() >= b.magnitude_bits());
    const Ball& large = in_order ? a : b;
    const Ball& small = in_order ? b : a;
    Ball sum;
    sum.precision_ = std::max(a.precision_, b.precision_);
    sum.radius_ = a.radius_ + b.radius_;
    // A summand that lies wholly below the last place goes to the radius. Aligning it could take an
    // integer as long as the difference of the exponents.
    const bool too_small = small.mantissa_.is_zero() ||
                           (sum.precision_ != 0 && large.magnitude_bits() - small.magnitude_bits() >
                                                       static_cast<std::int64_t>(sum.precision_));
    sum.exponent_ = too_small ? large.exponent_ : std::min(a.exponent_, b.exponent_);
    sum.mantissa_.add(large.mantissa_, large.exponent_ - sum.exponent_);
    if (too_small) {
      sum.radius_ = sum.radius_ + small.midpoint_bound();
    } else {
      sum.mantissa_.add(small.mantissa_, small.exponent_ - sum.exponent_);
    }
    sum.round();
    return sum;
  }

  friend Ball operator-(Ball a) {
    a.mantissa_.negate();
    return a;
  }
  friend Ball operator-(const Ball& a, Ball b) { return a + -std::move(b); }

  friend Ball operator*(const Ball& a, const Ball& b) {
    Ball result;
    result.mantissa_.set_product(a.mantissa_, b.mantissa_);
    result.exponent_ = a.exponent_ + b.exponent_;
    result.precision_ = std::max(a.precision_, b.precision_);
    detail::MagnitudeSum radius;
    add_product_radius(radius, a, b);
    result.radius_ = radius.total();
    result.round();
    return result;
  }

  friend Ball operator/(const Ball& a, Ball b) {
    b.precision_ = std::max(a.precision_, b.precision_);
    const std::optional<Ball> inverse = b.inverse();
    if (!inverse) throw NotInvertible("a ball that reaches 0 cannot be divided by");
    return a * *inverse;
  }

  /// True only if both are exact and the same number.
  friend bool operator==(const Ball& a, const Ball& b) {
    if (!a.radius_.is_zero() || !b.radius_.is_zero()) return false;
    if (a.mantissa_.is_zero() || b.mantissa_.is_zero())
      return a.mantissa_.is_zero() == b.mantissa_.is_zero();
    if (a.magnitude_bits() != b.magnitude_bits()) return false;
    const std::int64_t lowest = std::min(a.exponent_, b.exponent_);
    detail::Mantissa difference;
    difference.add(a.mantissa_, a.exponent_ - lowest);
    difference.negate();
    difference.add(b.mantissa_, b.exponent_ - lowest);
    return difference.is_zero();
  }

 private:
  friend class detail::BallSums;
  friend detail::BallParts detail::ball_parts(const Ball& ball);
  friend Ball detail::ball_of(const detail::BallParts& parts);

  static constexpr std::size_t least_precision = 64;

  /// mantissa * 2^exponent.
  static Rational dyadic(const Integer& mantissa, std::int64_t exponent) {
    if (mantissa.is_zero()) return 0;
    if (std::abs(exponent) > std::int64_t{1} << 32) {
      throw LimitExceeded("this ball's ends, as fractions, pass the limit of 2^32 bits");
    }
    const Rational unit(Integer(1) << static_cast<std::size_t>(std::abs(exponent)));
    return exponent < 0 ? Rational(mantissa) / unit : Rational(mantissa) * unit;
  }

  /// At least the absolute value of the midpoint.
  [[nodiscard]] detail::Magnitude midpoint_bound() const { return mantissa_.magnitude(exponent_); }

  /// |x y - a b| <= |a| r_b + r_a |b| + r_a r_b, for x and y within r_a of a and r_b of b.
  static void add_product_radius(detail::MagnitudeSum& radius, const Ball& a, const Ball& b) {
    radius.add(a.midpoint_bound(), b.radius_);
    radius.add(a.radius_, b.midpoint_bound());
    radius.add(a.radius_, b.radius_);
  }

  /// Adds 2^bits to the radius.
  void widen(std::int64_t bits) { radius_ = radius_ + detail::Magnitude(1, bits); }

  /// Cuts the midpoint to the precision; what is cut off goes to the radius.
  void round() {
    const std::size_t bits = mantissa_.bits();
    if (bits == 0) exponent_ = 0;
    if (precision_ == 0 || bits == 0) return;
    // A radius far below the last place is raised to a floor. That loses nothing of use, and keeps
    // the fractions of `interval` from filling the memory.
    const std::int64_t floor = magnitude_bits() - 2 * static_cast<std::int64_t>(precision_) - 64;
    if (!radius_.is_zero() && radius_.bits() < floor) widen(floor);
    if (bits <= precision_) return;
    const std::size_t cut = bits - precision_;
    const bool exact = mantissa_.cut(cut);
    exponent_ += static_cast<std::int64_t>(cut);
    if (!exact) widen(exponent_);
  }

  detail::Mantissa mantissa_;
  std::int64_t exponent_ = 0;
  detail::Magnitude radius_;
  std::size_t precision_ = 0;  // In bits. 0 marks an exact integer, which is never rounded.
};

inline detail::BallParts detail::ball_parts(const Ball& ball) {
  return {ball.mantissa_.integer(), ball.exponent_, ball.radius_, ball.precision_};
}

inline Ball detail::ball_of(const BallParts& parts) {
  Ball ball(parts.mantissa);
  ball.exponent_ = parts.exponent;
  ball.radius_ = parts.radius;
  ball.precision_ = parts.precision;
  ball.round();
  return ball;
}

}  // namespace liftcount
