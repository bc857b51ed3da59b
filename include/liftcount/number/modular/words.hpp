// Arithmetic modulo one machine word, and the search for primes.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <utility>
#include <vector>

namespace liftcount::detail {

using Word = std::uint64_t;
__extension__ using DoubleWord = unsigned __int128;

inline Word mul_mod(Word a, Word b, Word m) {
  return static_cast<Word>(((a | b) >> 32) == 0 ? a * b % m : DoubleWord{a} * b % m);
}

inline Word pow_mod(Word base, Word exponent, Word m) {
  Word result = 1;
  for (; exponent > 0; exponent /= 2, base = mul_mod(base, base, m)) {
    if (exponent % 2 == 1) result = mul_mod(result, base, m);
  }
  return result;
}

/// 1 / a modulo m by Euclid's algorithm, for 0 <= a < m. The type must be signed.
template <std::totally_ordered Signed>
std::optional<Signed> inverse_modulo(const Signed& a, const Signed& m) {
  Signed factor = 0;  // Throughout, r = factor * a and next = next_factor * a (mod m).
  Signed next_factor = 1;
  Signed r = m;
  for (Signed next = a; next != 0;) {
    const Signed quotient = r / next;
    r = std::exchange(next, r - quotient * next);
    factor = std::exchange(next_factor, factor - quotient * next_factor);
  }
  if (r != 1) return std::nullopt;
  return factor < 0 ? Signed(factor + m) : factor;
}

/// The same for m < 2^63; 0 if there is none.
inline Word inverse_mod(Word a, Word m) {
  return static_cast<Word>(
      inverse_modulo(static_cast<std::int64_t>(a), static_cast<std::int64_t>(m)).value_or(0));
}

/// 1 / a modulo 2^64 for odd a. a itself is right to 3 bits, and each Newton step doubles that.
constexpr Word inverse_mod_word(Word a) {
  Word x = a;
  for (int step = 0; step < 5; ++step) x *= 2 - a * x;
  return x;
}

/// Montgomery's arithmetic modulo an odd n < 2^63, on which the search for primes spends its time.
class OddModulus {
 public:
  explicit OddModulus(Word n)
      : n_(n), inverse_(inverse_mod_word(n)), one_((0 - n) % n), shift_(mul_mod(one_, one_, n)) {}

  /// Whether n is a strong probable prime to this base, which is below n.
  [[nodiscard]] bool passes(Word base) const {
    const int twos = std::countr_zero(n_ - 1);
    Word x = one_;
    Word square = mul(base, shift_);
    for (Word exponent = (n_ - 1) >> twos; exponent > 0;
         exponent /= 2, square = mul(square, square)) {
      x = mul(x, exponent % 2 == 1 ? square : one_);
    }
    if (x == one_) return true;
    for (int i = 1; i < twos && x != n_ - one_; ++i) x = mul(x, x);
    return x == n_ - one_;
  }

 private:
  [[nodiscard]] Word mul(Word a, Word b) const {
    const DoubleWord product = DoubleWord{a} * b;
    const Word times = static_cast<Word>(product) * inverse_;
    const DoubleWord multiple = DoubleWord{times} * n_;
    const Word difference = static_cast<Word>(product >> 64) - static_cast<Word>(multiple >> 64);
    return std::min(difference, difference + n_);
  }

  Word n_;
  Word inverse_;
  Word one_;    // 2^64 modulo n.
  Word shift_;  // Its square.
};

/// Remainders modulo a word m >= 1 without dividing, after Moeller and Granlund. With m shifted up
/// to d >= 2^63 and v = (2^128 - 1) / d - 2^64, the quotient that v gives is at most 1 off.
class WordModulus {
 public:
  explicit WordModulus(Word m)
      : shift_(std::countl_zero(m)), d_(m << shift_), v_(static_cast<Word>(~DoubleWord{0} / d_)) {}

  /// For a < m 2^64.
  [[nodiscard]] Word reduce(DoubleWord a) const { return shifted_rest(a << (shift_ & 63)); }
  /// For a < m.
  [[nodiscard]] Word mul(Word a, Word b) const { return shifted_rest(DoubleWord{a << shift_} * b); }
  /// Of a + 2^128 carries.
  [[nodiscard]] Word reduce_long(DoubleWord a, Word carries = 0) const {
    DoubleWord high = a >> 64;
    if (carries != 0 || high >= d_ >> shift_)
      high = reduce(DoubleWord{reduce(carries)} << 64 | high);
    return reduce(high << 64 | static_cast<Word>(a));
  }

 private:
  [[nodiscard]] Word shifted_rest(DoubleWord a) const {
    const DoubleWord estimate = DoubleWord{v_} * static_cast<Word>(a >> 64) + a;
    Word rest = static_cast<Word>(a) - (static_cast<Word>(estimate >> 64) + 1) * d_;
    rest += d_ & (Word{0} - static_cast<Word>(rest > static_cast<Word>(estimate)));
    return std::min(rest, rest - d_) >> shift_;
  }

  int shift_;
  Word d_;
  Word v_;
};

/// Miller and Rabin's test, with bases that are proven to leave no composite: 2, 7 and 61 below
/// 2^32 (Jaeschke), and the primes up to 23 below 3.8e18 (Jiang and Deng). Needs 61 < n < 2^61.
inline bool is_prime(Word n) {
  if (n % 2 == 0 || n % 3 == 0 || n % 5 == 0 || n % 7 == 0 || n % 11 == 0 || n % 13 == 0 ||
      n % 17 == 0 || n % 19 == 0) {
    return false;
  }
  const OddModulus modulus(n);
  const auto passes = [&](std::initializer_list<Word> bases) {
    return std::all_of(bases.begin(), bases.end(), [&](Word base) { return modulus.passes(base); });
  };
  return (n >> 32) == 0 ? passes({2, 7, 61}) : passes({2, 3, 5, 7, 11, 13, 17, 19, 23});
}

/// The distinct primes that divide n, by trial division.
inline std::vector<Word> prime_factors(Word n) {
  std::vector<Word> factors;
  for (Word p = 2; p * p <= n; ++p) {
    if (n % p == 0) factors.push_back(p);
    while (n % p == 0) n /= p;
  }
  if (n > 1) factors.push_back(n);
  return factors;
}

/// An element of exactly the order n modulo the prime p. n must divide p - 1.
inline Word root_of_unity(Word n, Word p) {
  const std::vector<Word> factors = prime_factors(n);
  for (Word base = 2;; ++base) {
    const Word root = pow_mod(base, (p - 1) / n, p);
    bool primitive = true;
    for (const Word q : factors) primitive = primitive && pow_mod(root, n / q, p) != 1;
    if (primitive) return root;
  }
}

/// The least number >= n with no prime factor above 7.
inline Word next_smooth(Word n) {
  for (;; ++n) {
    Word rest = n;
    for (const Word p : {2U, 3U, 5U, 7U}) {
      while (rest % p == 0) rest /= p;
    }
    if (rest == 1) return n;
  }
}

/// The primes below 2^bits that are 1 modulo `order`, from the largest down.
class PrimeSupply {
 public:
  /// Primes stay above this, and so above the size of any domain.
  static constexpr Word least = Word{1} << 24;

  PrimeSupply(unsigned bits, Word order)
      : step_(order % 2 == 0 ? order : 2 * order),
        candidate_(((Word{1} << bits) - 2) / step_ * step_ + 1) {}

  /// 0 once there are no more.
  Word next() {
    while (candidate_ > least) {
      if (at_ == struck_.size()) sieve();
      const Word n = std::exchange(candidate_, candidate_ - step_);
      if (!struck_[at_++] && (n < proven_below_ || is_prime(n))) return n;
    }
    return 0;
  }

 private:
  /// Strikes the multiples of short primes from the next candidates. Each window is longer than the
  /// last, so that a few primes cost little, and many cost no test at all.
  void sieve() {
    constexpr std::size_t longest_window = 1 << 16;
    struck_.assign(std::min(4 * struck_.size() + 16, longest_window), false);
    at_ = 0;
    const Word bound = struck_.size() / 4;
    std::vector<bool> composite(bound + 1, false);
    for (Word q = 3; q <= bound; q += 2) {
      if (composite[q]) continue;
      for (Word k = q * q; k <= bound; k += 2 * q) composite[k] = true;
      if (step_ % q == 0) continue;  // All candidates are 1 modulo q.
      for (Word k = candidate_ % q * inverse_mod(step_ % q, q) % q; k < struck_.size(); k += q) {
        struck_[k] = true;
      }
    }
    proven_below_ = bound * bound;
  }

  Word step_;
  Word candidate_;
  std::vector<bool> struck_;
  std::size_t at_ = 0;
  Word proven_below_ = 0;  // Up to there, no composite number is left in the window.
};

}  // namespace liftcount::detail
