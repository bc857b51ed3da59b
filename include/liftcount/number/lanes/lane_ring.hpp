// The ring of residues modulo a batch of primes, with one prime in each lane of a kernel.
//
// Exact counts run in this ring, so one run of an engine gives the count modulo 8 or 16 primes.
// Elements are in Montgomery's form (see kernel.hpp): `by_lane` and `from` convert into that form,
// and `plain` converts out of it. Inverses are a^(p - 2), by Fermat's little theorem.
//
// Cost: one call of the kernel for each sum, product or bulk operation, and 2 * prime_bits products
// for an inverse. `from` also divides a big integer by each prime.
#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <span>

#include <liftcount/number/poly/transform.hpp>

namespace liftcount::detail {

class LaneRing {
 public:
  using Element = Lanes;

  /// The transform for long products, or null. It must outlive the ring and its copies.
  const Transform<Lanes>* transform = nullptr;

  /// Lane i works modulo primes[i mod primes.size()]. There must be at least one prime, and all
  /// must be odd and below 2^prime_bits.
  LaneRing(const Kernel& kernel, std::span<const Word> primes) : kernel_(kernel) {
    const Word radix_mask = ~Word{0} >> (64 - kernel.radix_bits);
    for (std::size_t lane = 0; lane < kernel.lanes; ++lane) {
      const Word p = primes[lane % primes.size()];
      const Word r = (radix_mask % p + 1) % p;
      kernel.set(moduli_.p, lane, p);
      kernel.set(moduli_.p_inverse, lane, inverse_mod_word(p) & radix_mask);
      kernel.set(moduli_.r, lane, r);
      kernel.set(moduli_.r_squared, lane, mul_mod(r, r, p));
      kernel.set(plain_one_, lane, 1);
    }
  }

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }
  [[nodiscard]] const Moduli& moduli() const { return moduli_; }
  [[nodiscard]] Word prime(std::size_t lane) const { return kernel_.get(moduli_.p, lane); }

  /// The element whose residue in each lane is residue(lane, p), where p is the lane's prime.
  template <std::invocable<std::size_t, Word> Residue>
  [[nodiscard]] Lanes by_lane(const Residue& residue) const {
    Lanes plain{};
    for (std::size_t lane = 0; lane < kernel_.lanes; ++lane) {
      kernel_.set(plain, lane, residue(lane, prime(lane)));
    }
    return mul(plain, moduli_.r_squared);
  }

  /// The residues taken out of Montgomery's form, for Kernel::get to read.
  [[nodiscard]] Lanes plain(const Lanes& a) const { return mul(a, plain_one_); }

  static Lanes zero() { return {}; }
  [[nodiscard]] const Lanes& one() const { return moduli_.r; }

  /// Throws NotInvertible if one of the primes divides the denominator.
  [[nodiscard]] Lanes from(const Rational& q) const {
    const auto lift = [&](const Integer& k) {
      return by_lane([&](std::size_t /*lane*/, Word p) { return word_residue(k, p); });
    };
    const Integer divisor = bottom(q);
    if (divisor == 1) return lift(top(q));
    const std::optional<Lanes> factor = inverse(lift(divisor));
    if (!factor) throw NotInvertible("a prime divides a denominator");
    return mul(lift(top(q)), *factor);
  }

  [[nodiscard]] Lanes add(const Lanes& a, const Lanes& b) const { return apply(kernel_.add, a, b); }
  [[nodiscard]] Lanes sub(const Lanes& a, const Lanes& b) const { return apply(kernel_.sub, a, b); }
  [[nodiscard]] Lanes mul(const Lanes& a, const Lanes& b) const { return apply(kernel_.mul, a, b); }

  /// a^(p - 2) in each lane, or nothing if any lane is 0.
  [[nodiscard]] std::optional<Lanes> inverse(const Lanes& a) const {
    if (is_one(a)) return a;
    Lanes exponents{};
    for (std::size_t lane = 0; lane < kernel_.lanes; ++lane) {
      if (kernel_.get(a, lane) == 0) return std::nullopt;
      kernel_.set(exponents, lane, prime(lane) - 2);
    }
    return power_by_lane(a, exponents);
  }

  /// Raises each lane to a different power, by repeated squaring. The exponents are plain words
  /// below 2^prime_bits.
  [[nodiscard]] Lanes power_by_lane(const Lanes& a, const Lanes& exponents) const {
    const Word lowest_bits = kernel_.lanes == 8 ? 1 : 0x100000001;
    const Word lane_mask = kernel_.lanes == 8 ? ~Word{0} : 0xffffffff;
    Lanes result = one();
    Lanes square = a;
    for (unsigned bit = 0; bit < kernel_.prime_bits; ++bit) {
      Lanes factor{};
      for (std::size_t w = 0; w < factor.words.size(); ++w) {
        // The mask is all ones in the lanes whose exponent has this bit. The other lanes get 1.
        const Word chosen = ((exponents.words[w] >> bit) & lowest_bits) * lane_mask;
        factor.words[w] = (square.words[w] & chosen) | (one().words[w] & ~chosen);
      }
      multiply_each(&result, &result, &factor, 1);
      multiply_each(&square, &square, &square, 1);
    }
    return result;
  }

  static bool is_zero(const Lanes& a) {
    Word any = 0;
    for (const Word word : a.words) any |= word;
    return any == 0;
  }
  [[nodiscard]] bool is_one(const Lanes& a) const {
    return &a == &one() || (a.words[0] == one().words[0] && a == one());
  }

  // The bulk operations that ring.hpp specifies.
  void convolve(Lanes* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Lanes>> pairs) const {
    kernel_.convolve(moduli_, out, from, to, pairs);
  }

  void scale(Lanes* out, const Lanes* in, std::size_t count, const Lanes& first, const Lanes& ratio,
             const Lanes& step) const {
    const bool steps = !is_one(step);
    kernel_.scale(moduli_, out, in, count, &first, steps || !is_one(ratio) ? &ratio : nullptr,
                  steps ? &step : nullptr);
  }

  void multiply_each(Lanes* out, const Lanes* a, const Lanes* b, std::size_t count) const {
    kernel_.mul(moduli_, out, a, b, count);
  }

  void add_each(Lanes* out, const Lanes* a, std::size_t count) const {
    kernel_.add(moduli_, out, out, a, count);
  }

  const StepTerm* run_steps(std::span<const Step> steps, const StepTerm* term, const Lanes* factors,
                            Lanes* slots) const {
    return kernel_.run_steps(moduli_, steps, term, factors, slots);
  }

 private:
  [[nodiscard]] Lanes apply(Kernel::Each* operation, const Lanes& a, const Lanes& b) const {
    Lanes result;  // The kernel fills it.
    operation(moduli_, &result, &a, &b, 1);
    return result;
  }

  Moduli moduli_{};
  Lanes plain_one_{};
  Kernel kernel_;
};

}  // namespace liftcount::detail
