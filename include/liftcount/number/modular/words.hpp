// Arithmetic modulo one machine word, and the search for the primes that exact counts use.
//
// The arithmetic has powers, inverses, roots of unity, and remainders without division. Primes come
// from a segmented sieve of Eratosthenes over an arithmetic progression, followed by a
// deterministic Miller-Rabin test. Why each method is right is said beside its function.
//
// Cost: O(1) word operations for a product, and O(log m) for a power, an inverse or a primality
// test modulo m. Factoring n takes O(sqrt(n)) divisions, and so does a root of unity of order n,
// besides a few powers for each base that it tries. `next_smooth` and `PrimeSupply` try candidates
// in turn. A prime near m takes O(log m) candidates on average.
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

/// a b modulo m. Factors below 2^32 avoid the slow 128-bit division.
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

/// 1 / a modulo m by the extended Euclidean algorithm, for 0 <= a < m; nothing if they share a
/// factor. The type must be signed. No `factor` exceeds m in absolute value, so nothing overflows.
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

/// `inverse_modulo` for words with m < 2^63. Returns 0 if there is no inverse.
inline Word inverse_mod(Word a, Word m) {
  return static_cast<Word>(
      inverse_modulo(static_cast<std::int64_t>(a), static_cast<std::int64_t>(m)).value_or(0));
}

/// 1 / a modulo 2^64 for odd a. As a a = 1 modulo 8, the first guess a is right to 3 bits, and each
/// step of Newton's iteration doubles that number.
constexpr Word inverse_mod_word(Word a) {
  Word x = a;
  for (int step = 0; step < 5; ++step) x *= 2 - a * x;
  return x;
}

/// The strong probable-prime test for an odd n < 2^63. The search for primes spends its time here,
/// so the test uses Montgomery's arithmetic (1985), with R = 2^64.
class OddModulus {
 public:
  explicit OddModulus(Word n)
      : n_(n),
        inverse_(inverse_mod_word(n)),
        one_((0 - n) % n),
        r_squared_(mul_mod(one_, one_, n)) {}

  /// Whether n is a strong probable prime to a base below n. With n - 1 = d 2^s and d odd, that
  /// means base^d = 1, or base^(d 2^i) = -1 for some i < s.
  [[nodiscard]] bool passes(Word base) const {
    const int twos = std::countr_zero(n_ - 1);
    Word x = one_;
    Word square = mul(base, r_squared_);
    for (Word exponent = (n_ - 1) >> twos; exponent > 0;
         exponent /= 2, square = mul(square, square)) {
      x = mul(x, exponent % 2 == 1 ? square : one_);
    }
    if (x == one_) return true;
    for (int i = 1; i < twos && x != n_ - one_; ++i) x = mul(x, x);
    return x == n_ - one_;
  }

 private:
  /// a b / R modulo n. `multiple` is the multiple of n that has the same low word as the product,
  /// so the result is the difference of the high words. A negative difference wraps round, and is
  /// then the greater candidate.
  [[nodiscard]] Word mul(Word a, Word b) const {
    const DoubleWord product = DoubleWord{a} * b;
    const Word times = static_cast<Word>(product) * inverse_;
    const DoubleWord multiple = DoubleWord{times} * n_;
    const Word difference = static_cast<Word>(product >> 64) - static_cast<Word>(multiple >> 64);
    return std::min(difference, difference + n_);
  }

  Word n_;
  Word inverse_;    // 1 / n modulo R.
  Word one_;        // R modulo n: Montgomery's form of 1.
  Word r_squared_;  // R^2 modulo n.
};

/// Remainders modulo a word m >= 1 without dividing (Moeller and Granlund, 2011).
///
/// The modulus is shifted up to d >= 2^63, and v = floor((2^128 - 1) / d) - 2^64 stands for its
/// reciprocal. A quotient estimated with v is off by at most 1.
class WordModulus {
 public:
  explicit WordModulus(Word m)
      : shift_(std::countl_zero(m)), d_(m << shift_), v_(static_cast<Word>(~DoubleWord{0} / d_)) {}

  /// a modulo m, for a < m 2^64.
  [[nodiscard]] Word reduce(DoubleWord a) const { return shifted_remainder(a << (shift_ & 63)); }
  /// a b modulo m, for a < m and any b.
  [[nodiscard]] Word mul(Word a, Word b) const {
    return shifted_remainder(DoubleWord{a << shift_} * b);
  }
  /// a + 2^128 carries, modulo m.
  [[nodiscard]] Word reduce_long(DoubleWord a, Word carries = 0) const {
    DoubleWord high = a >> 64;
    if (carries != 0 || high >= d_ >> shift_)
      high = reduce(DoubleWord{reduce(carries)} << 64 | high);
    return reduce(high << 64 | static_cast<Word>(a));
  }

 private:
  /// (a mod d) >> shift_, for a < d 2^64.
  [[nodiscard]] Word shifted_remainder(DoubleWord a) const {
    const DoubleWord estimate = DoubleWord{v_} * static_cast<Word>(a >> 64) + a;
    Word rest = static_cast<Word>(a) - (static_cast<Word>(estimate >> 64) + 1) * d_;
    // If the quotient was 1 too large, d is added back. If it was 1 too small, `min` takes d off.
    rest += d_ & (Word{0} - static_cast<Word>(rest > static_cast<Word>(estimate)));
    return std::min(rest, rest - d_) >> shift_;
  }

  int shift_;
  Word d_;
  Word v_;
};

/// The Miller-Rabin test, with bases that are proven to let no composite pass: 2, 7 and 61 below
/// 2^32 (Jaeschke, 1993), and the primes up to 23 below 3.8e18 (Jiang and Deng, 2014). It needs
/// 61 < n < 2^61.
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

/// An element of order exactly n modulo the prime p; n must divide p - 1. The order of
/// base^((p - 1) / n) divides n, and equals n unless it divides n / q for a prime factor q of n.
inline Word root_of_unity(Word n, Word p) {
  const std::vector<Word> factors = prime_factors(n);
  for (Word base = 2;; ++base) {
    const Word root = pow_mod(base, (p - 1) / n, p);
    bool primitive = true;
    for (const Word q : factors) primitive = primitive && pow_mod(root, n / q, p) != 1;
    if (primitive) return root;
  }
}

/// The least number >= n with no prime factor above 7. n must be positive.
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

  /// The next prime, or 0 once there are no more.
  Word next() {
    while (candidate_ > least) {
      if (position_ == is_struck_.size()) sieve();
      const Word n = std::exchange(candidate_, candidate_ - step_);
      const bool is_struck = is_struck_[position_];
      ++position_;
      if (!is_struck && (n < proven_below_ || is_prime(n))) return n;
    }
    return 0;
  }

 private:
  /// Strikes the multiples of small primes from the next window of candidates. Up to a limit, each
  /// window is longer than the last, and is sieved by more primes. So a few primes cost little, and
  /// a long run of 28-bit primes needs no Miller-Rabin test at all.
  void sieve() {
    constexpr std::size_t longest_window = 1 << 16;
    is_struck_.assign(std::min(4 * is_struck_.size() + 16, longest_window), false);
    position_ = 0;
    const Word bound = is_struck_.size() / 4;
    std::vector<bool> composite(bound + 1, false);
    for (Word q = 3; q <= bound; q += 2) {
      if (composite[q]) continue;
      for (Word k = q * q; k <= bound; k += 2 * q) composite[k] = true;
      if (step_ % q == 0) continue;  // All candidates are 1 modulo q.
      // Entry k stands for candidate_ - k step_, which q divides if k = candidate_ / step_ mod q.
      for (Word k = candidate_ % q * inverse_mod(step_ % q, q) % q; k < is_struck_.size(); k += q) {
        is_struck_[k] = true;
      }
    }
    proven_below_ = bound * bound;
  }

  Word step_;       // The least even multiple of the order.
  Word candidate_;  // The next number to try. It is at position_ in the window.
  std::vector<bool> is_struck_;
  std::size_t position_ = 0;
  Word proven_below_ = 0;  // A candidate below this bound is prime unless it is struck.
};

}  // namespace liftcount::detail
