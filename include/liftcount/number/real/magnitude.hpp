// Magnitudes: upper bounds on non-negative reals, as floating-point numbers that always round up.
//
// They are the radii of balls, and the bounds that decide how many primes an exact count needs. The
// design follows Arb's mag_t (Johansson, 2017). A mantissa has 32 bits, so a product of two fits a
// word, and an exponent has 64 bits. All arithmetic is on integers, so no rounding mode matters.
// Sums and products are monotone, so bounds on the operands give a bound on the result.
//
// MagnitudeSum bounds a long sum of products, and `factorial_bound` bounds n!. MagnitudeRing lets
// an engine run on magnitudes, and so bound the absolute value of its result.
//
// Cost: O(1) word operations for a sum or a product, which overestimates by about 2^-31 of its
// value. A power with exponent e takes O(log e) products, and the bound on n! takes O(log^2 n).
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <liftcount/number/ring.hpp>

namespace liftcount::detail {

// Out of line, to keep the throw out of the arithmetic's inner loops.
[[noreturn, gnu::noinline]] inline void refuse_exponent() {
  throw LimitExceeded("a number's binary exponent passes the limit of 2^61");
}

/// mantissa * 2^exponent, where the mantissa is 0 or lies in [2^31, 2^32).
class Magnitude {
 public:
  Magnitude() = default;

  /// At least mantissa * 2^exponent. Throws LimitExceeded if the normalised exponent passes 2^61 in
  /// absolute value. Sums and products end here, and so can throw too.
  explicit Magnitude(std::uint64_t mantissa, std::int64_t exponent = 0) {
    if (mantissa == 0) return;
    const int excess = static_cast<int>(std::bit_width(mantissa)) - 32;
    // ((x - 1) >> s) + 1 is x / 2^s rounded up. It can reach 2^32, which is then halved exactly.
    mantissa_ = excess > 0 ? ((mantissa - 1) >> excess) + 1 : mantissa << -excess;
    exponent_ = exponent + excess;
    if ((mantissa_ >> 32) != 0) {
      mantissa_ /= 2;
      ++exponent_;
    }
    // Two exponents within this limit can be added without overflow.
    if (exponent_ > largest_exponent || exponent_ < -largest_exponent) {
      refuse_exponent();
    }
  }

  /// At least |a| * 2^exponent.
  static Magnitude of(const Integer& a, std::int64_t exponent = 0) {
    const std::size_t bits = bit_length(a);
    if (bits <= 63) return Magnitude(Integer(abs(a)).convert_to<std::uint64_t>(), exponent);
    return Magnitude(Integer(abs(a) >> (bits - 63)).convert_to<std::uint64_t>() + 1,
                     exponent + static_cast<std::int64_t>(bits - 63));
  }

  /// At least |q|.
  static Magnitude above(const Rational& q) {
    const Integer divisor = bottom(q);
    const std::size_t shift = bit_length(divisor) + 32;
    return of(((abs(top(q)) << shift) + divisor - 1) / divisor, -static_cast<std::int64_t>(shift));
  }

  [[nodiscard]] bool is_zero() const { return mantissa_ == 0; }
  [[nodiscard]] std::uint64_t mantissa() const { return mantissa_; }
  [[nodiscard]] std::int64_t exponent() const { return exponent_; }

  /// The value is below 2^bits().
  [[nodiscard]] std::int64_t bits() const { return is_zero() ? -largest_exponent : exponent_ + 32; }

  /// At least 1 / v, where v > 0 is this stored value, and not the number that it bounds.
  [[nodiscard]] Magnitude reciprocal() const {
    return Magnitude(((std::uint64_t{1} << 63) - 1) / mantissa_ + 1, -63 - exponent_);
  }

  friend Magnitude operator+(Magnitude a, Magnitude b) {
    if (a < b) std::swap(a, b);
    if (b.is_zero()) return a;
    // b is rounded up to a's last place. From a gap of 32 bits on, that always gives one unit.
    const std::int64_t gap = std::min<std::int64_t>(a.exponent_ - b.exponent_, 32);
    return Magnitude(a.mantissa_ + ((b.mantissa_ - 1) >> gap) + 1, a.exponent_);
  }
  friend Magnitude operator*(Magnitude a, Magnitude b) {
    return Magnitude(a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_);
  }
  friend bool operator<(Magnitude a, Magnitude b) {
    return std::pair(a.bits(), a.mantissa_) < std::pair(b.bits(), b.mantissa_);
  }
  friend bool operator==(Magnitude, Magnitude) = default;

 private:
  static constexpr std::int64_t largest_exponent = std::int64_t{1} << 61;

  std::uint64_t mantissa_ = 0;
  std::int64_t exponent_ = 0;
};

/// An upper bound on a sum of products, kept as sum_ * 2^exponent_ and normalised only at the end.
class MagnitudeSum {
 public:
  void add(Magnitude a, Magnitude b) {
    if (a.is_zero() || b.is_zero()) return;
    // The product is below 2^64. Dropping 24 bits leaves room to add many terms.
    std::uint64_t term = shifted_up(a.mantissa() * b.mantissa(), 24);
    const std::int64_t exponent = a.exponent() + b.exponent() + 24;
    if (sum_ == 0 || exponent > exponent_) {
      if (sum_ != 0) sum_ = shifted_up(sum_, distance(exponent, exponent_));
      exponent_ = exponent;
    } else {
      term = shifted_up(term, distance(exponent_, exponent));
    }
    sum_ += term;
    if ((sum_ >> 62) != 0) {  // A term is at most 2^40, so the sum never overflows.
      sum_ = shifted_up(sum_, 1);
      ++exponent_;
    }
  }

  [[nodiscard]] Magnitude total() const { return Magnitude(sum_, exponent_); }

 private:
  /// high - low, for high >= low. The difference may not fit a signed word.
  static std::uint64_t distance(std::int64_t high, std::int64_t low) {
    return static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low);
  }
  /// At least value / 2^bits.
  static std::uint64_t shifted_up(std::uint64_t value, std::uint64_t bits) {
    return (value >> std::min<std::uint64_t>(bits, 63)) + 1;
  }

  std::uint64_t sum_ = 0;
  std::int64_t exponent_ = 0;
};

/// An engine that runs in this "ring" bounds the absolute value of what it would compute over the
/// reals: by the triangle inequality, a difference is bounded by a sum.
///
/// `inverse` bounds only the inverse of the bound itself. That is no bound on the true inverse: 4
/// bounds 2, but 1/4 does not bound 1/2. It is sound only for a weight that is divided out and
/// later multiplied back in, so that the bound and its inverse cancel. For example, a twist m gives
/// the factor m^(a b) as m^C(a + b, 2) / (m^C(a, 2) m^C(b, 2)). With a bound M >= |m| in each
/// place, the result is at least M^(a b), which bounds that factor.
struct MagnitudeRing {
  using Element = Magnitude;

  static Magnitude zero() { return {}; }
  static Magnitude one() { return Magnitude(1); }
  static Magnitude from(const Rational& q) { return Magnitude::above(q); }
  static Magnitude add(Magnitude a, Magnitude b) { return a + b; }
  static Magnitude sub(Magnitude a, Magnitude b) { return a + b; }
  static Magnitude mul(Magnitude a, Magnitude b) { return a * b; }
  static std::optional<Magnitude> inverse(Magnitude a) {
    return a.is_zero() ? std::nullopt : std::optional(a.reciprocal());
  }
  static bool is_zero(Magnitude a) { return a.is_zero(); }
  static bool is_one(Magnitude a) { return a == one(); }
  /// At least 1 / k.
  static Magnitude unit_fraction(std::size_t k) { return Magnitude(k).reciprocal(); }
};

inline Magnitude power(Magnitude base, std::uint64_t exponent) {
  return power(MagnitudeRing(), base, exponent);
}

/// At least n!. By the inequality of the arithmetic and geometric means, a run of consecutive
/// factors is at most their mean to the power of their number. The run that starts at k has about
/// k / 256 factors. They are nearly equal, so the bound is close.
inline Magnitude factorial_bound(std::size_t n) {
  Magnitude product(1);
  for (std::size_t k = 2, count = 1; k <= n; k += count) {
    count = std::min(1 + k / 256, n + 1 - k);
    product = product * power(Magnitude(2 * k + count - 1, -1), count);
  }
  return product;
}

}  // namespace liftcount::detail
