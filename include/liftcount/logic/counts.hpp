// Sets of integers, which say what a counting quantifier or a cardinality constraint accepts. Each
// is a range, a residue class within a range, or the complement of either. For example, "at least
// 2" is the complement of 0..1.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>

#include <liftcount/support/error.hpp>

namespace liftcount {
namespace detail {

/// The k in [low, high] with k = rest modulo `modulus`, or the complement of those.
struct IntegerSet {
  static constexpr std::int64_t unbounded = std::int64_t{1} << 62;

  std::int64_t low = -unbounded;
  std::int64_t high = unbounded;
  std::int64_t modulus = 1;
  std::int64_t rest = 0;
  bool complemented = false;

  [[nodiscard]] bool contains(std::int64_t k) const {
    return (low <= k && k <= high && (k - rest) % modulus == 0) != complemented;
  }

  [[nodiscard]] IntegerSet complement() const { return {low, high, modulus, rest, !complemented}; }

  friend bool operator==(const IntegerSet&, const IntegerSet&) = default;
  friend std::strong_ordering operator<=>(const IntegerSet&, const IntegerSet&) = default;
};

/// k as a signed number, clamped to IntegerSet::unbounded.
inline std::int64_t saturated(std::size_t k) {
  return static_cast<std::int64_t>(std::min<std::size_t>(k, IntegerSet::unbounded));
}

/// The set in words. It must come from `exactly`, `at_most` or `congruent`.
inline std::string describe(const IntegerSet& set) {
  if (set.modulus > 1) return fmt::format("{} mod {}", set.rest, set.modulus);
  return fmt::format("{} {}", set.low == set.high ? "exactly" : "at most", set.high);
}

}  // namespace detail

/// How many witnesses a counting quantifier asks for. `!` gives the opposite demand.
class Counts {
 public:
  explicit Counts(detail::IntegerSet set) : set_(set) {}

  friend Counts operator!(const Counts& counts) { return Counts(counts.set_.complement()); }
  friend const detail::IntegerSet& set_of(const Counts& counts) { return counts.set_; }

 private:
  detail::IntegerSet set_;
};

inline Counts exactly(std::size_t k) {
  return Counts({.low = detail::saturated(k), .high = detail::saturated(k)});
}

inline Counts at_most(std::size_t k) { return Counts({.low = 0, .high = detail::saturated(k)}); }

inline Counts at_least(std::size_t k) {
  return !Counts({.low = 0, .high = detail::saturated(k) - 1});
}

/// "rest mod modulus", for rest < modulus.
inline Counts congruent(std::size_t rest, std::size_t modulus) {
  if (rest >= modulus) {
    throw InputError(
        fmt::format("in \"{} mod {}\" the remainder must be below the modulus", rest, modulus));
  }
  return Counts({.low = 0, .modulus = detail::saturated(modulus), .rest = detail::saturated(rest)});
}

}  // namespace liftcount
