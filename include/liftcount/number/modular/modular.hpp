// Integers modulo a number chosen at run time.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/ring.hpp>

namespace liftcount {

/// A residue that carries its modulus. One made from an `int` alone has no modulus yet, and takes
/// that of the first residue it meets.
class Modular {
 public:
  Modular(int value = 0) : value_(value) {}  // NOLINT(google-explicit-constructor): a literal.

  /// Throws NotInvertible if the denominator shares a factor with the modulus.
  Modular(const Rational& value, Integer modulus) : modulus_(std::move(modulus)) {
    if (modulus_ < 2) throw InputError("a modulus must be at least 2");
    const auto inverse =
        detail::inverse_modulo(detail::residue(detail::bottom(value), modulus_), modulus_);
    if (!inverse) throw NotInvertible(no_inverse(modulus_));
    value_ = detail::residue(detail::top(value) * *inverse, modulus_);
  }

  // Inlined at every use, these would add seconds to a compile.
  [[gnu::noinline]] Modular(const Modular&) = default;
  [[gnu::noinline]] Modular(Modular&&) noexcept = default;
  [[gnu::noinline]] Modular& operator=(const Modular&) = default;
  [[gnu::noinline]] Modular& operator=(Modular&&) noexcept = default;
  [[gnu::noinline]] ~Modular() = default;

  /// In [0, modulus), once there is a modulus.
  [[nodiscard]] const Integer& value() const { return value_; }
  /// 0 while there is none.
  [[nodiscard]] const Integer& modulus() const { return modulus_; }

  [[gnu::noinline]] friend Modular operator+(const Modular& a, const Modular& b) {
    return reduced(a.value_ + b.value_, a, b);
  }
  [[gnu::noinline]] friend Modular operator-(const Modular& a, const Modular& b) {
    return reduced(a.value_ - b.value_, a, b);
  }
  friend Modular operator-(const Modular& a) { return Modular(0) - a; }
  [[gnu::noinline]] friend Modular operator*(const Modular& a, const Modular& b) {
    return reduced(a.value_ * b.value_, a, b);
  }
  friend Modular operator/(const Modular& a, const Modular& b) {
    const Modular divisor = reduced(b.value_, a, b);
    if (abs(divisor.value_) == 1) return a * divisor;
    const auto inverse = divisor.modulus_ == 0
                             ? std::nullopt
                             : detail::inverse_modulo(divisor.value_, divisor.modulus_);
    if (!inverse) throw NotInvertible(no_inverse(divisor.modulus_));
    return reduced(a.value_ * *inverse, a, b);
  }
  [[gnu::noinline]] friend bool operator==(const Modular& a, const Modular& b) {
    return (a - b).value_ == 0;
  }

 private:
  static std::string no_inverse(const Integer& modulus) {
    return fmt::format("a denominator has no inverse modulo {}; choose a modulus coprime to it",
                       modulus);
  }

  /// `value` under the modulus of a and b.
  static Modular reduced(const Integer& value, const Modular& a, const Modular& b) {
    if (a.modulus_ != 0 && b.modulus_ != 0 && a.modulus_ != b.modulus_) {
      throw InputError(fmt::format("residues modulo {} and {} are mixed", a.modulus_, b.modulus_));
    }
    Modular result;
    result.modulus_ = a.modulus_ != 0 ? a.modulus_ : b.modulus_;
    result.value_ = result.modulus_ != 0 ? detail::residue(value, result.modulus_) : value;
    return result;
  }

  Integer value_;
  Integer modulus_;
};

inline std::string to_string(const Modular& residue) { return to_string(residue.value()); }

}  // namespace liftcount

template <>
struct fmt::formatter<liftcount::Modular> : liftcount::detail::TextFormatter {};
