// Multiplies long integers by a fixed product of powers of short rationals, and gives each result
// in lowest terms. This puts back the common factor that an exact count takes out of its weights.
//
// The result is a fraction a / b, where a is the integer times the powers of the numerators, and b
// is the product of the powers of the denominators. Reducing it in the usual way takes a gcd of two
// long numbers, which is slow. But every prime of b divides a short number, the least common
// multiple of the bases' denominators. So the common factors are cancelled in rounds. The first
// round cancels the greatest common divisor of a, b and that short number. Each later round does
// the same with the square of the last divisor in place of the short number, until the divisor is
// 1.
//
// Cost: one long product for each integer, and a few gcds and divisions for each round of
// cancelling. The exponent of a prime in the divisor doubles from round to round until that prime
// is used up. So there are O(log e) rounds, where e is the largest exponent of a prime in
// gcd(a, b).
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/number/exact/integer.hpp>

namespace liftcount::detail {

/// A product of powers of positive rationals, left unexpanded because it can be very long.
using PowerProduct = std::vector<std::pair<Rational, std::uint64_t>>;

class Scaler {
 public:
  explicit Scaler(const PowerProduct& product) {
    for (const auto& [base, exponent] : product) {
      top_ *= integer_power(top(base), exponent);
      bottom_ *= integer_power(bottom(base), exponent);
      if (exponent > 0) denominators_lcm_ = lcm(denominators_lcm_, bottom(base));
    }
  }

  /// a times the product.
  Rational operator()(Integer a) const {
    if (a.is_zero()) return 0;
    if (top_ != 1) a *= top_;
    Integer b = bottom_;
    if (b == 1) return coprime_ratio(std::move(a), std::move(b));
    const auto twos = std::min(lsb(abs(a)), lsb(b));
    a /= Integer(1) << twos;
    b >>= twos;
    // Every prime that a and b still share divides `shared`. Squaring it speeds up the next round.
    for (Integer shared = gcd(gcd(denominators_lcm_, b), abs(a)); shared != 1;
         shared = gcd(gcd(shared * shared, b), abs(a))) {
      a /= shared;
      b /= shared;
    }
    return coprime_ratio(std::move(a), std::move(b));
  }

 private:
  Integer top_ = 1;
  Integer bottom_ = 1;
  Integer denominators_lcm_ = 1;
};

}  // namespace liftcount::detail
