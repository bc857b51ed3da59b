// Mantissa, the signed integer in a ball's midpoint.
//
// It is stored as a sign and 64-bit words, the least significant first. Up to 512 bits lie in the
// object itself, which covers the product of two midpoints of 256 bits, so ordinary precisions need
// no allocation. Operations that drop bits truncate towards 0 and report whether they were exact,
// so that the ball can widen its radius by one unit of the last place.
//
// Cost: linear in the number of words for a sum or a shift. A product uses the quadratic schoolbook
// method, or the big-integer library if both factors exceed 512 bits.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/real/magnitude.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

class Mantissa {
 public:
  Mantissa() = default;
  explicit Mantissa(int value) : size_(value != 0 ? 1 : 0), negative_(value < 0) {
    local_[0] = static_cast<Word>(std::abs(std::int64_t{value}));
  }
  explicit Mantissa(const Integer& value) : negative_(value.sign() < 0) {
    if (!value.is_zero()) to_words(value, resized((bit_length(value) + 63) / 64));
  }

  Mantissa(const Mantissa& other)
      : local_(other.local_), size_(other.size_), negative_(other.negative_) {
    if (other.heap_) copy_from_heap(other);
  }
  Mantissa(Mantissa&& other) noexcept { *this = std::move(other); }
  Mantissa& operator=(const Mantissa& other) { return *this = Mantissa(other); }
  Mantissa& operator=(Mantissa&& other) noexcept {
    local_ = other.local_;
    heap_ = std::move(other.heap_);
    size_ = std::exchange(other.size_, 0);
    negative_ = other.negative_;
    return *this;
  }
  ~Mantissa() = default;

  [[nodiscard]] Integer integer() const {
    const Integer absolute = from_words(words(), size_);
    return negative_ ? Integer(-absolute) : absolute;
  }
  [[nodiscard]] bool is_zero() const { return size_ == 0; }
  [[nodiscard]] bool is_negative() const { return negative_; }
  /// The number of bits of the absolute value.
  [[nodiscard]] std::size_t bits() const {
    return is_zero() ? 0
                     : std::size_t{64} * size_ -
                           static_cast<std::size_t>(std::countl_zero(words()[size_ - 1]));
  }
  /// At least the absolute value times 2^exponent.
  [[nodiscard]] Magnitude magnitude(std::int64_t exponent) const {
    if (size_ <= 1) return Magnitude(is_zero() ? 0 : words()[0], exponent);
    const std::size_t cut = bits() - 63;
    return Magnitude(word_from(cut) + 1, exponent + static_cast<std::int64_t>(cut));
  }

  void negate() { negative_ = !negative_; }

  /// Divides by 2^count, towards 0. Returns whether the division was exact.
  bool cut(std::size_t count) {
    const bool exact = is_multiple_of_power_of_2(count);
    const std::size_t size = size_ - std::min<std::size_t>(size_, count / 64);
    for (std::size_t i = 0; i < size; ++i) words()[i] = word_from(count + 64 * i);
    trim(size);
    return exact;
  }

  /// Sets *this to a b. Neither factor may be *this.
  void set_product(const Mantissa& a, const Mantissa& b) {
    size_ = 0;
    negative_ = a.negative_ != b.negative_;
    if (a.is_zero() || b.is_zero()) return;
    if (std::min(a.size_, b.size_) > local_words) return set_long_product(a, b);
    Word* out = resized(a.size_ + b.size_);
    const Word* right = b.words();
    for (std::size_t i = 0; i < a.size_; ++i) {
      const Word left = a.words()[i];
      Word carry = 0;
      for (std::size_t j = 0; j < b.size_; ++j) {  // (2^64 - 1)^2 + 2 (2^64 - 1) < 2^128
        const DoubleWord sum = DoubleWord{left} * right[j] + out[i + j] + carry;
        out[i + j] = static_cast<Word>(sum);
        carry = static_cast<Word>(sum >> 64);
      }
      out[i + b.size_] = carry;
    }
    trim(size_);
  }

  /// Adds the term other * 2^shift, truncated towards 0. Returns whether the term was exact.
  bool add(const Mantissa& other, std::int64_t shift) {
    if (other.is_zero()) return true;
    // Word `first` + i of the term consists of the bits of `other` from start + 64 (i - 1) on.
    const std::size_t first = shift > 0 ? static_cast<std::size_t>(shift) / 64 : 0;
    const auto start = static_cast<std::size_t>(64 * static_cast<std::int64_t>(first + 1) - shift);
    // The result gets at least one bit more than the longer operand has, for a carry.
    const std::int64_t longer = std::max(static_cast<std::int64_t>(bits()),
                                         static_cast<std::int64_t>(other.bits()) + shift);
    if (is_zero()) negative_ = other.negative_;
    Word* out = resized(static_cast<std::size_t>(longer) / 64 + 1);
    // If the signs differ, the term is subtracted by adding its two's complement.
    const Word flip = negative_ != other.negative_ ? ~Word{0} : 0;
    Word carry = flip & 1;
    const Word* in = other.words();
    const std::size_t in_size = other.size_;
    std::size_t next = start / 64;
    Word low = next - 1 < in_size ? in[next - 1] : 0;  // If next is 0, the index wraps round.
    for (std::size_t i = first, end = size_; i < end; ++i, ++next) {
      const Word high = next < in_size ? in[next] : 0;
      const Word term = funnel_shift(std::exchange(low, high), high, start % 64);
      const DoubleWord sum = DoubleWord{out[i]} + (term ^ flip) + carry;
      out[i] = static_cast<Word>(sum);
      carry = static_cast<Word>(sum >> 64);
    }
    if (flip != 0 && carry == 0) {  // The difference is negative, so its complement is taken.
      negate();
      carry = 1;
      for (std::size_t i = 0; i < size_; ++i) {
        out[i] = ~out[i] + carry;
        carry = out[i] == 0 ? carry : 0;
      }
    }
    trim(size_);
    return shift >= 0 || other.is_multiple_of_power_of_2(static_cast<std::size_t>(-shift));
  }

 private:
  static constexpr std::size_t local_words = 8;

  // While the words are on the heap, local_[0] holds the capacity there.
  [[nodiscard]] const Word* words() const { return heap_ ? heap_.get() : local_.data(); }
  Word* words() { return heap_ ? heap_.get() : local_.data(); }

  /// The 64 bits of high 2^64 + low from bit `shift` < 64 on.
  static Word funnel_shift(Word low, Word high, std::size_t shift) {
    return static_cast<Word>((DoubleWord{high} << 64 | low) >> (shift & 63));
  }

  /// The 64 bits of the absolute value from position `bit` on.
  [[nodiscard]] Word word_from(std::size_t bit) const {
    const std::size_t i = bit / 64;
    const Word low = i < size_ ? words()[i] : 0;
    const Word high = i + 1 < size_ ? words()[i + 1] : 0;
    return funnel_shift(low, high, bit % 64);
  }

  /// Whether 2^count divides the value.
  [[nodiscard]] bool is_multiple_of_power_of_2(std::size_t count) const {
    std::size_t i = 0;
    while (i < size_ && words()[i] == 0) ++i;
    return i == size_ || 64 * i + static_cast<std::size_t>(std::countr_zero(words()[i])) >= count;
  }

  /// Grows to at least `size` words by adding zeros, and returns the words.
  Word* resized(std::size_t size) {
    if (size > (heap_ ? local_[0] : local_words)) reserve(size);
    Word* out = words();
    if (size_ < size) {
      const std::size_t old_size = std::exchange(size_, narrow(size));
      std::fill(out + old_size, out + size, 0);
    }
    return out;
  }

  // The next three functions serve only long values. They are out of line to keep the code for
  // short values small.
  [[gnu::noinline]] void reserve(std::size_t size) {
    auto larger = std::make_unique<Word[]>(size);  // NOLINT(modernize-avoid-c-arrays)
    std::copy_n(words(), size_, larger.get());
    heap_ = std::move(larger);
    local_[0] = size;
  }

  [[gnu::noinline]] void copy_from_heap(const Mantissa& other) {
    size_ = 0;
    std::copy_n(other.words(), other.size_, resized(other.size_));
  }

  [[gnu::noinline]] void set_long_product(const Mantissa& a, const Mantissa& b) {
#ifdef LIFTCOUNT_USE_GMP
    if (a.size_ < b.size_) return set_long_product(b, a);
    mpn_mul(reinterpret_cast<mp_limb_t*>(resized(a.size_ + b.size_)),
            reinterpret_cast<const mp_limb_t*>(a.words()), a.size_,
            reinterpret_cast<const mp_limb_t*>(b.words()), b.size_);
    trim(size_);
#else
    *this = Mantissa(a.integer() * b.integer());
#endif
  }

  /// Keeps the lowest `size` words, less any leading zeros.
  void trim(std::size_t size) {
    while (size > 0 && words()[size - 1] == 0) --size;
    size_ = narrow(size);
  }

  std::array<Word, local_words> local_{};
  std::unique_ptr<Word[]> heap_;  // NOLINT(modernize-avoid-c-arrays)
  std::uint32_t size_ = 0;        // The words in use. The highest of them is not 0.
  bool negative_ = false;
};

}  // namespace liftcount::detail
