// Multiplying long integers by a product of powers of short rationals, in lowest terms.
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
      if (exponent > 0) radical_ = lcm(radical_, bottom(base));
    }
  }

  /// Every prime of the denominator divides a short number, so no gcd of two long ones is needed.
  Rational operator()(Integer a) const {
    if (a.is_zero()) return 0;
    if (top_ != 1) a *= top_;
    Integer b = bottom_;
    if (b == 1) return coprime_ratio(std::move(a), std::move(b));
    const auto twos = std::min(lsb(abs(a)), lsb(b));
    a /= Integer(1) << twos;
    b >>= twos;
    for (Integer shared = gcd(gcd(radical_, b), abs(a)); shared != 1;
         shared = gcd(gcd(shared * shared, b), abs(a))) {
      a /= shared;
      b /= shared;
    }
    return coprime_ratio(std::move(a), std::move(b));
  }

 private:
  Integer top_ = 1;
  Integer bottom_ = 1;
  Integer radical_ = 1;
};

}  // namespace liftcount::detail
