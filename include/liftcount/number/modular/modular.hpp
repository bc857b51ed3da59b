// Modular, the public type for integers modulo a number that is chosen at run time.
//
// Each value carries its modulus, so no global state is shared between counts or threads. The
// modulus need not be prime; a division that has no result throws NotInvertible. The type serves
// for weights and answers, while the engines compute on the bare residues of modular_ring.hpp.
//
// Cost: one operation on big integers and one remainder; a division also runs Euclid's algorithm.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/ring.hpp>

namespace liftcount {

/// A residue that carries its modulus. A value made from an `int` alone has no modulus yet, and
/// takes the modulus of the first residue that it is combined with. Combining residues that have
/// different moduli throws InputError.
class Modular {
 public:
  Modular(int value = 0) : value_(value) {}  // NOLINT(google-explicit-constructor): a literal.

  /// Throws InputError if the modulus is below 2, and NotInvertible if the denominator shares a
  /// factor with the modulus.
  Modular(const Rational& value, Integer modulus) : modulus_(std::move(modulus)) {
    if (modulus_ < 2) throw InputError("a modulus must be at least 2");
    const auto inverse =
        detail::inverse_modulo(detail::residue(detail::bottom(value), modulus_), modulus_);
    if (!inverse) throw NotInvertible(no_inverse(modulus_));
    value_ = detail::residue(detail::top(value) * *inverse, modulus_);
  }

  /// The residue, which lies in [0, modulus) once there is a modulus.
  [[nodiscard]] const Integer& value() const { return value_; }
  /// The modulus, or 0 while there is none.
  [[nodiscard]] const Integer& modulus() const { return modulus_; }

  // The operators are out of line, as each expands to much code on big integers.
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

  /// `value` modulo the common modulus of a and b. Throws InputError if their moduli differ.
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
