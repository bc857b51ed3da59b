// The ring in which Modular problems are solved: bare residues, reduced once for each sum.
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

/// A number that is not negative, in one word: itself, or else a mark and where it is. A table of a
/// million short ones then needs no allocation but its own.
class Residue {
 public:
  static constexpr Word mark = Word{1} << 63;

  /// Below the mark.
  Residue(Word word = 0) : bits_(word) {}  // NOLINT(google-explicit-constructor): a literal.
  /// Keeps all but 0 and 1 on the heap.
  [[gnu::noinline]] static Residue of_long(Integer value) {
    if (value <= 1) return value.is_zero() ? 0U : 1U;
    return mark | reinterpret_cast<std::uintptr_t>(new Integer(std::move(value))) >> 1;
  }

  Residue(const Residue& other) : bits_(other.bits_) {
    if (is_long()) bits_ = of_long(*place()).release();
  }
  Residue(Residue&& other) noexcept : bits_(other.release()) {}
  Residue& operator=(Residue other) noexcept {
    std::swap(bits_, other.bits_);
    return *this;
  }
  ~Residue() {
    if (is_long()) destroy();
  }

  [[nodiscard]] bool is_long() const { return bits_ >= mark; }
  [[nodiscard]] Word word() const { return bits_; }
  /// It must not be long.
  void set_word(Word word) { bits_ = word; }
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the address is even, so no bit of it was lost.
  [[nodiscard]] const Integer* place() const {
    return reinterpret_cast<const Integer*>(bits_ << 1);
  }
  [[nodiscard]] Integer value() const { return is_long() ? *place() : Integer(bits_); }

  friend bool operator==(const Residue& a, const Residue& b) { return a.value() == b.value(); }

 private:
  Word release() { return std::exchange(bits_, 0); }
  [[gnu::noinline]] void destroy() const { delete place(); }

  Word bits_;
};

class ModularRing {
 public:
  using Element = Residue;

  /// For long products, if the driver has one. It must outlast the ring and its copies.
  const Transform<Residue>* transform = nullptr;

  explicit ModularRing(Integer modulus)
      : modulus_(std::move(modulus)),
        m_(modulus_ < Residue::mark ? modulus_.convert_to<Word>() : 0),
        words_(m_ != 0 ? m_ : 1) {}

  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  /// Whether every residue is its word.
  [[nodiscard]] bool is_short() const { return m_ != 0; }
  [[nodiscard]] const WordModulus& words() const { return words_; }

  [[nodiscard, gnu::noinline]] Residue reduced(const Integer& value) const {
    return is_short() ? Residue(word_residue(value, m_))
                      : Residue::of_long(residue(value, modulus_));
  }

  static Residue zero() { return 0; }
  static Residue one() { return 1; }
  [[nodiscard]] Residue from(const Rational& q) const {
    return reduced(Modular(q, modulus_).value());
  }

  // Of two candidates, the wrong one has wrapped round or is too large, so it is the greater.
  [[nodiscard]] Residue add(const Residue& a, const Residue& b) const {
    return is_short() ? std::min(a.word() + b.word(), a.word() + b.word() - m_)
                      : on_long('+', a, b);
  }
  [[nodiscard]] Residue sub(const Residue& a, const Residue& b) const {
    return is_short() ? std::min(a.word() - b.word(), a.word() - b.word() + m_)
                      : on_long('-', a, b);
  }
  [[nodiscard, gnu::noinline]] Residue mul(const Residue& a, const Residue& b) const {
    return is_short() ? words_.mul(a.word(), b.word()) : on_long('*', a, b);
  }
  [[nodiscard]] std::optional<Residue> inverse(const Residue& a) const {
    const std::optional<Integer> result = inverse_modulo(a.value(), modulus_);
    return result ? std::optional(reduced(*result)) : std::nullopt;
  }
  static bool is_zero(const Residue& a) { return a.word() == 0; }
  static bool is_one(const Residue& a) { return a.word() == 1; }

  /// As in ring.hpp.
  void scale(Residue* out, const Residue* in, std::size_t count, const Residue& first,
             const Residue& ratio, const Residue& step) const {
    if (!is_short()) return scale_by_terms(*this, out, in, count, first, ratio, step);
    const WordModulus m = words_;
    const Word by = step.word();
    Word factor = first.word();
    Word growth = ratio.word();
    for (std::size_t k = 0; k < count; ++k) {
      out[k].set_word(m.mul(in[k].word(), factor));
      if (growth != 1) factor = m.mul(factor, growth);
      if (by != 1) growth = m.mul(growth, by);
    }
  }

  void multiply_each(Residue* out, const Residue* a, const Residue* b, std::size_t count) const {
    for (std::size_t k = 0; k < count; ++k) {
      if (is_short()) {
        out[k].set_word(words_.mul(a[k].word(), b[k].word()));
      } else {
        out[k] = on_long('*', a[k], b[k]);
      }
    }
  }

  void convolve(Residue* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Residue>> pairs) const {
    for (std::size_t k = from; k < to; ++k) {
      out[k] = add(out[k], sum_of([&](const auto& term) {
                     for (const auto& [a, b] : pairs) {
                       for (std::size_t i = 0; i <= k; ++i) term(a[i], b[k - i]);
                     }
                   }));
    }
  }

  const StepTerm* run_steps(std::span<const Step> steps, const StepTerm* next,
                            const Residue* factors, Residue* slots) const {
    for (const Step& step : steps) {
      slots[step.target] = sum_of([&](const auto& term) {
        for (const StepTerm& one : std::span(next, step.terms))
          term(slots[one.slot], factors[one.factor]);
      });
      next += step.terms;
    }
    return next;
  }

 private:
  [[nodiscard]] const Integer& as_long(const Residue& a) const {
    return a.is_long() ? *a.place() : is_one(a) ? one_ : zero_;
  }

  [[nodiscard, gnu::noinline]] Residue on_long(char operation, const Residue& a,
                                               const Residue& b) const {
    Integer result = operation == '+'   ? as_long(a) + as_long(b)
                     : operation == '-' ? as_long(a) - as_long(b)
                                        : as_long(a) * as_long(b);
    if (result.sign() < 0) result += modulus_;
    if (result >= modulus_) result %= modulus_;
    return Residue::of_long(std::move(result));
  }

  /// `terms` calls its argument with the two factors of each product. Words are summed in 128 bits,
  /// with a count of how often that overflows.
  template <std::copy_constructible Terms>
  [[nodiscard]] Residue sum_of(const Terms& terms) const {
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
  Word m_;  // 0 unless it is short.
  WordModulus words_;
  Integer zero_ = 0;
  Integer one_ = 1;
};

}  // namespace liftcount::detail
