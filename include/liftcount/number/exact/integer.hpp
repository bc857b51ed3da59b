// The types Integer and Rational, and small functions on them.
//
// They are GMP's numbers where LIFTCOUNT_USE_GMP is defined, and Boost's otherwise. With GMP,
// several functions call it directly, to avoid a temporary or a gcd that Boost's interface would
// need. `top` and `bottom` are a rational's numerator and its positive denominator.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

// Boost 1.74 does not know that libc++ has no std::unary_function.
#if defined(_LIBCPP_VERSION) && !defined(BOOST_NO_CXX98_FUNCTION_BASE)
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

#ifdef LIFTCOUNT_USE_GMP
#include <boost/multiprecision/gmp.hpp>
#else
#include <boost/multiprecision/cpp_int.hpp>
#endif

#include <liftcount/support/link_guard.hpp>

namespace liftcount {

// Expression templates are off because they dangle behind `auto`.
#ifdef LIFTCOUNT_USE_GMP
using Integer =
    boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;
using Rational = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;
#else
using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;
using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;
#endif

namespace detail {

inline Integer top(const Rational& q) { return numerator(q); }
inline Integer bottom(const Rational& q) { return denominator(q); }

/// a / b for coprime a and b > 0. With GMP this skips the gcd, which is slow on long answers.
inline Rational coprime_ratio(Integer a, Integer b) {
#ifdef LIFTCOUNT_USE_GMP
  Rational result;
  mpz_swap(mpq_numref(result.backend().data()), a.backend().data());
  mpz_swap(mpq_denref(result.backend().data()), b.backend().data());
  return result;
#else
  return Rational(std::move(a)) / Rational(std::move(b));
#endif
}

inline Rational ratio(const Integer& a, const Integer& b) { return Rational(a) / Rational(b); }

/// The number of bits of |a|; 0 for 0.
inline std::size_t bit_length(const Integer& a) {
  if (a.is_zero()) return 0;
#ifdef LIFTCOUNT_USE_GMP
  return mpz_sizeinbase(a.backend().data(), 2);
#else
  return std::size_t{msb(abs(a))} + 1;
#endif
}

/// a mod m in [0, m), for m > 0.
inline Integer residue(const Integer& a, const Integer& m) {
  Integer r = a % m;
  if (r.sign() < 0) r += m;
  return r;
}

/// a mod m in [0, m), for a word m > 0.
inline std::uint64_t word_residue(const Integer& a, std::uint64_t m) {
#ifdef LIFTCOUNT_USE_GMP
  static_assert(sizeof(unsigned long) == sizeof m, "GMP's words must have 64 bits");
  return mpz_fdiv_ui(a.backend().data(), m);
#else
  return residue(a, m).convert_to<std::uint64_t>();
#endif
}

/// sum += a * b, with no temporary where the backend allows.
inline void add_product(Integer& sum, const Integer& a, const Integer& b) {
#ifdef LIFTCOUNT_USE_GMP
  mpz_addmul(sum.backend().data(), a.backend().data(), b.backend().data());
#else
  sum += a * b;
#endif
}

inline void add_word_product(Integer& sum, const Integer& a, std::uint64_t b) {
#ifdef LIFTCOUNT_USE_GMP
  mpz_addmul_ui(sum.backend().data(), a.backend().data(), b);
#else
  sum += a * b;
#endif
}

/// The non-negative integer with these 64-bit digits, the least significant first.
inline Integer from_words(const std::uint64_t* words, std::size_t count) {
  Integer result;
#ifdef LIFTCOUNT_USE_GMP
  mpz_import(result.backend().data(), count, -1, sizeof *words, 0, 0, words);
#else
  if (count > 0) import_bits(result, words, words + count, 64, false);
#endif
  return result;
}

/// Writes the 64-bit digits of |a|, the least significant first. a must not be 0.
inline void to_words(const Integer& a, std::uint64_t* words) {
#ifdef LIFTCOUNT_USE_GMP
  mpz_export(words, nullptr, -1, sizeof *words, 0, 0, a.backend().data());
#else
  export_bits(a, words, 64, false);
#endif
}

inline Integer round_down(const Rational& q) {
  return (top(q) - residue(top(q), bottom(q))) / bottom(q);
}

inline Integer round_up(const Rational& q) { return -round_down(-q); }

inline Integer integer_power(const Integer& base, std::uint64_t exponent) {
  Integer result = 1;
#ifdef LIFTCOUNT_USE_GMP
  mpz_pow_ui(result.backend().data(), base.backend().data(), exponent);
#else
  for (Integer square = base; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result *= square;
    if (exponent > 1) square *= square;
  }
#endif
  return result;
}

inline Rational rational_power(const Rational& base, std::uint64_t exponent) {
  return coprime_ratio(integer_power(top(base), exponent), integer_power(bottom(base), exponent));
}

/// (from + 1) (from + 2) ... to, by binary splitting, so that the factors have similar lengths.
inline Integer rising_product(std::size_t from, std::size_t to) {
  if (to <= from + 1) return to > from ? Integer(to) : Integer(1);
  const std::size_t middle = (from + to) / 2;
  return rising_product(from, middle) * rising_product(middle, to);
}

inline Integer factorial(std::size_t n) { return rising_product(0, n); }

inline Integer binomial(std::size_t n, std::size_t k) {
  if (k > n) return 0;
  k = std::min(k, n - k);
  return rising_product(n - k, n) / factorial(k);
}

/// The number of unordered pairs among n things.
constexpr std::uint64_t pairs_among(std::uint64_t n) { return n * (n - 1) / 2; }

/// Reads decimal digits. Boost alone would read a leading zero as octal.
inline Integer from_digits(std::string_view digits) {
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  return digits.empty() ? Integer(0) : Integer(std::string(digits));
}

}  // namespace detail

inline std::string to_string(const Integer& value) { return value.str(); }

/// "26704" or "-3/8".
inline std::string to_string(const Rational& value) { return value.str(); }

namespace detail {

/// Lets fmt print any type for which liftcount::to_string is declared.
struct TextFormatter : fmt::formatter<fmt::string_view> {
  template <class T>
  auto format(const T& value, fmt::format_context& context) const {
    using liftcount::to_string;
    return fmt::formatter<fmt::string_view>::format(to_string(value), context);
  }
};

}  // namespace detail
}  // namespace liftcount

template <>
struct fmt::formatter<liftcount::Integer> : liftcount::detail::TextFormatter {};
template <>
struct fmt::formatter<liftcount::Rational> : liftcount::detail::TextFormatter {};
