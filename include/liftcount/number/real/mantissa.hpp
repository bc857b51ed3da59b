// The integer in a ball's midpoint. Up to 512 bits it needs no allocation, which covers the product
// of two midpoints at the precision of some 30 digits.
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
    near_[0] = static_cast<Word>(std::abs(std::int64_t{value}));
  }
  explicit Mantissa(const Integer& value) : negative_(value.sign() < 0) {
    if (!value.is_zero()) to_words(value, resized((bit_length(value) + 63) / 64));
  }

  Mantissa(const Mantissa& other)
      : near_(other.near_), size_(other.size_), negative_(other.negative_) {
    if (other.far_) copy_far(other);
  }
  Mantissa(Mantissa&& other) noexcept { *this = std::move(other); }
  Mantissa& operator=(const Mantissa& other) { return *this = Mantissa(other); }
  Mantissa& operator=(Mantissa&& other) noexcept {
    near_ = other.near_;
    far_ = std::move(other.far_);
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
  /// Of the absolute value.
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

  /// Divides by 2^count, towards 0. True if that is exact.
  bool cut(std::size_t count) {
    const bool exact = divides(count);
    const std::size_t size = size_ - std::min<std::size_t>(size_, count / 64);
    for (std::size_t i = 0; i < size; ++i) words()[i] = word_from(count + 64 * i);
    trim(size);
    return exact;
  }

  /// Becomes a b. Neither may be this.
  void set_product(const Mantissa& a, const Mantissa& b) {
    size_ = 0;
    negative_ = a.negative_ != b.negative_;
    if (a.is_zero() || b.is_zero()) return;
    if (std::min(a.size_, b.size_) > near_words) return set_long_product(a, b);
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

  /// Adds other 2^shift, cut towards 0. True if nothing was cut.
  bool add(const Mantissa& other, std::int64_t shift) {
    if (other.is_zero()) return true;
    // Word `first` + i of the term is the other's bits from `start` + 64 (i - 1) on.
    const std::size_t first = shift > 0 ? static_cast<std::size_t>(shift) / 64 : 0;
    const auto start = static_cast<std::size_t>(64 * static_cast<std::int64_t>(first + 1) - shift);
    // One more bit than the longer of the two has, for a carry.
    const std::int64_t longer = std::max(static_cast<std::int64_t>(bits()),
                                         static_cast<std::int64_t>(other.bits()) + shift);
    if (is_zero()) negative_ = other.negative_;
    Word* out = resized(static_cast<std::size_t>(longer) / 64 + 1);
    const Word flip =
        negative_ != other.negative_ ? ~Word{0} : 0;  // Subtracts in two's complement.
    Word carry = flip & 1;
    const Word* in = other.words();
    const std::size_t in_size = other.size_;
    std::size_t next = start / 64;
    Word low = next - 1 < in_size ? in[next - 1] : 0;
    for (std::size_t i = first, end = size_; i < end; ++i, ++next) {
      const Word high = next < in_size ? in[next] : 0;
      const Word term = joined(std::exchange(low, high), high, start % 64);
      const DoubleWord sum = DoubleWord{out[i]} + (term ^ flip) + carry;
      out[i] = static_cast<Word>(sum);
      carry = static_cast<Word>(sum >> 64);
    }
    if (flip != 0 && carry == 0) {  // The term was the larger.
      negate();
      carry = 1;
      for (std::size_t i = 0; i < size_; ++i) {
        out[i] = ~out[i] + carry;
        carry = out[i] == 0 ? carry : 0;
      }
    }
    trim(size_);
    return shift >= 0 || other.divides(static_cast<std::size_t>(-shift));
  }

 private:
  static constexpr std::size_t near_words = 8;

  // While the words are far, near_[0] is their capacity.
  [[nodiscard]] const Word* words() const { return far_ ? far_.get() : near_.data(); }
  Word* words() { return far_ ? far_.get() : near_.data(); }

  static Word joined(Word low, Word high, std::size_t shift) {
    return static_cast<Word>((DoubleWord{high} << 64 | low) >> (shift & 63));
  }

  /// The 64 bits from this one on.
  [[nodiscard]] Word word_from(std::size_t bit) const {
    const std::size_t i = bit / 64;
    const Word low = i < size_ ? words()[i] : 0;
    const Word high = i + 1 < size_ ? words()[i + 1] : 0;
    return joined(low, high, bit % 64);
  }

  /// Whether 2^count does.
  [[nodiscard]] bool divides(std::size_t count) const {
    std::size_t i = 0;
    while (i < size_ && words()[i] == 0) ++i;
    return i == size_ || 64 * i + static_cast<std::size_t>(std::countr_zero(words()[i])) >= count;
  }

  /// To no fewer words; the new ones are 0.
  Word* resized(std::size_t size) {
    if (size > (far_ ? near_[0] : near_words)) reserve(size);
    Word* out = words();
    if (size_ < size) std::fill(out + std::exchange(size_, narrow(size)), out + size, 0);
    return out;
  }

  [[gnu::noinline]] void reserve(std::size_t size) {
    auto far = std::make_unique<Word[]>(size);  // NOLINT(modernize-avoid-c-arrays)
    std::copy_n(words(), size_, far.get());
    far_ = std::move(far);
    near_[0] = size;
  }

  [[gnu::noinline]] void copy_far(const Mantissa& other) {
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

  void trim(std::size_t size) {
    while (size > 0 && words()[size - 1] == 0) --size;
    size_ = narrow(size);
  }

  std::array<Word, near_words> near_{};
  std::unique_ptr<Word[]> far_;  // NOLINT(modernize-avoid-c-arrays)
  std::uint32_t size_ = 0;       // The highest word is not 0.
  bool negative_ = false;
};

}  // namespace liftcount::detail
