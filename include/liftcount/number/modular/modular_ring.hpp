// The ring of residues modulo one number m, in which counts over Modular are computed.
//
// The ring holds m, and its elements are bare residues in [0, m). A modulus below 2^63 is *short*:
// each residue is then a word, and remainders need no division (see WordModulus). With a *long*
// modulus, the residues are big integers on the heap. In both cases a sum of products is added up
// as an integer, and reduced only once.
//
// Cost: O(1) word operations for each product with a short modulus, and one product of big integers
// with a long modulus. An inverse takes O(log m) steps of Euclid's algorithm on big integers.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include <liftcount/number/modular/modular.hpp>
#include <liftcount/number/poly/transform.hpp>

namespace liftcount::detail {

/// A non-negative integer that occupies one word. If the top bit is clear, the word is the value.
/// Otherwise the other bits are half the address of an Integer that this object owns. So a table of
/// a million short residues is a single allocation.
class Residue {
 public:
  static constexpr Word long_tag = Word{1} << 63;

  /// The word must be below long_tag.
  Residue(Word word = 0) : bits_(word) {}  // NOLINT(google-explicit-constructor): a literal.
  /// A residue for a long modulus. The values 0 and 1 stay words, so that they are quick to
  /// recognise, and all others go on the heap. This is out of line to keep loops on words small.
  [[gnu::noinline]] static Residue of_long(Integer value) {
    if (value <= 1) return value.is_zero() ? 0U : 1U;
    return long_tag | reinterpret_cast<std::uintptr_t>(new Integer(std::move(value))) >> 1;
  }

  Residue(const Residue& other) : bits_(other.bits_) {
    if (is_long()) bits_ = of_long(*on_heap()).release();
  }
  Residue(Residue&& other) noexcept : bits_(other.release()) {}
  Residue& operator=(Residue other) noexcept {
    std::swap(bits_, other.bits_);
    return *this;
  }
  ~Residue() {
    if (is_long()) destroy();
  }

  [[nodiscard]] bool is_long() const { return bits_ >= long_tag; }
  [[nodiscard]] Word word() const { return bits_; }
  /// The residue must not be long, as its Integer would leak.
  void set_word(Word word) { bits_ = word; }
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the address is even, so no bit of it was lost.
  [[nodiscard]] const Integer* on_heap() const {
    return reinterpret_cast<const Integer*>(bits_ << 1);
  }
  [[nodiscard]] Integer value() const { return is_long() ? *on_heap() : Integer(bits_); }

  friend bool operator==(const Residue& a, const Residue& b) { return a.value() == b.value(); }

 private:
  Word release() { return std::exchange(bits_, 0); }
  // Out of line, so that destroying a short residue is a single test.
  [[gnu::noinline]] void destroy() const { delete on_heap(); }

  Word bits_;
};

class ModularRing {
 public:
  using Element = Residue;

  /// The transform for products of long rows, or null. It must outlive the ring and its copies.
  const Transform<Residue>* transform = nullptr;

  explicit ModularRing(Integer modulus)
      : modulus_(std::move(modulus)),
        short_modulus_(modulus_ < Residue::long_tag ? modulus_.convert_to<Word>() : 0),
        words_(short_modulus_ != 0 ? short_modulus_ : 1) {}

  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  /// Whether the modulus is below 2^63, so that every residue is a word.
  [[nodiscard]] bool is_short() const { return short_modulus_ != 0; }
  [[nodiscard]] const WordModulus& words() const { return words_; }

  [[nodiscard, gnu::noinline]] Residue reduced(const Integer& value) const {
    return is_short() ? Residue(word_residue(value, short_modulus_))
                      : Residue::of_long(residue(value, modulus_));
  }

  static Residue zero() { return 0; }
  static Residue one() { return 1; }
  [[nodiscard]] Residue from(const Rational& q) const {
    return reduced(Modular(q, modulus_).value());
  }

  // As m < 2^63, a sum does not overflow. The result is one of two candidates that differ by m. The
  // wrong candidate is at least m, or negative and so wrapped round; either way it is the greater.
  [[nodiscard]] Residue add(const Residue& a, const Residue& b) const {
    return is_short() ? std::min(a.word() + b.word(), a.word() + b.word() - short_modulus_)
                      : long_operation('+', a, b);
  }
  [[nodiscard]] Residue sub(const Residue& a, const Residue& b) const {
    return is_short() ? std::min(a.word() - b.word(), a.word() - b.word() + short_modulus_)
                      : long_operation('-', a, b);
  }
  [[nodiscard, gnu::noinline]] Residue mul(const Residue& a, const Residue& b) const {
    return is_short() ? words_.mul(a.word(), b.word()) : long_operation('*', a, b);
  }
  [[nodiscard]] std::optional<Residue> inverse(const Residue& a) const {
    const std::optional<Integer> result = inverse_modulo(a.value(), modulus_);
    return result ? std::optional(reduced(*result)) : std::nullopt;
  }
  static bool is_zero(const Residue& a) { return a.word() == 0; }
  static bool is_one(const Residue& a) { return a.word() == 1; }

  // The bulk operations that ring.hpp specifies.
  void scale(Residue* out, const Residue* in, std::size_t count, const Residue& first,
             const Residue& ratio, const Residue& step) const {
    if (!is_short()) return scale_by_terms(*this, out, in, count, first, ratio, step);
    const WordModulus m = words_;
    const Word step_word = step.word();
    Word factor = first.word();
    Word growth = ratio.word();
    for (std::size_t k = 0; k < count; ++k) {
      out[k].set_word(m.mul(in[k].word(), factor));
      if (growth != 1) factor = m.mul(factor, growth);
      if (step_word != 1) growth = m.mul(growth, step_word);
    }
  }

  void multiply_each(Residue* out, const Residue* a, const Residue* b, std::size_t count) const {
    for (std::size_t k = 0; k < count; ++k) {
      if (is_short()) {
        out[k].set_word(words_.mul(a[k].word(), b[k].word()));
      } else {
        out[k] = long_operation('*', a[k], b[k]);
      }
    }
  }

  void convolve(Residue* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Residue>> pairs) const {
    for (std::size_t k = from; k < to; ++k) {
      out[k] = add(out[k], sum_of_products([&](const auto& add_term) {
                     for (const auto& [a, b] : pairs) {
                       for (std::size_t i = 0; i <= k; ++i) add_term(a[i], b[k - i]);
                     }
                   }));
    }
  }

  const StepTerm* run_steps(std::span<const Step> steps, const StepTerm* next,
                            const Residue* factors, Residue* slots) const {
    for (const Step& step : steps) {
      slots[step.target] = sum_of_products([&](const auto& add_term) {
        for (const StepTerm& term : std::span(next, step.terms)) {
          add_term(slots[term.slot], factors[term.factor]);
        }
      });
      next += step.terms;
    }
    return next;
  }

 private:
  [[nodiscard]] const Integer& as_long(const Residue& a) const {
    if (a.is_long()) return *a.on_heap();
    return is_one(a) ? one_ : zero_;
  }

  /// a + b, a - b or a * b for a long modulus. This is out of line to keep loops on words small.
  [[nodiscard, gnu::noinline]] Residue long_operation(char operation, const Residue& a,
                                                      const Residue& b) const {
    Integer result = [&] {
      if (operation == '+') return as_long(a) + as_long(b);
      if (operation == '-') return as_long(a) - as_long(b);
      return as_long(a) * as_long(b);
    }();
    if (result.sign() < 0) result += modulus_;
    if (result >= modulus_) result %= modulus_;
    return Residue::of_long(std::move(result));
  }

  /// A sum of products, reduced once. `terms` calls its argument with the two factors of each
  /// product. Products of words are summed in 128 bits, and `carries` counts how often that sum
  /// overflows.
  template <std::copy_constructible Terms>
  [[nodiscard]] Residue sum_of_products(const Terms& terms) const {
    if (is_short()) {
      DoubleWord sum = 0;
      Word carries = 0;
      terms([&](const Residue& a, const Residue& b) {
        carries += __builtin_add_overflow(sum, DoubleWord{a.word()} * b.word(), &sum) ? 1U : 0U;
      });
      return words_.reduce_long(sum, carries);
    }
    Integer sum;
    terms([&](const Residue& a, const Residue& b) { add_product(sum, as_long(a), as_long(b)); });
    return reduced(sum);
  }

  Integer modulus_;
  Word short_modulus_;  // 0 if the modulus is long.
  WordModulus words_;
  Integer zero_ = 0;
  Integer one_ = 1;
};

}  // namespace liftcount::detail
