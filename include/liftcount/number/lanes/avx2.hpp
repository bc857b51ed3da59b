// The AVX2 kernel: 16 primes below 2^28, in two vectors of 8, with R = 2^32. It adds, subtracts and
// multiplies residues modulo each prime p. A residue x is kept in Montgomery's form, x R mod p, so
// `reduce` divides a sum of products by R modulo p.
//
// kernel.hpp explains Montgomery's reduction, and loops.inc lists the operations that are defined
// here. AVX2's widening multiplication reads only the even 32-bit lanes, and gives four products of
// 64 bits. So operands and sums come in two halves: one for the even lanes, and one for the odd
// lanes moved down to even places. A blend with the mask 0xaa takes the odd lanes from its second
// argument, and the even lanes from its first.
//
// Cost: two multiplications for a vector of 8 products, and six more to fold and reduce a sum.
#pragma once

#include <liftcount/number/lanes/kernel.hpp>

#ifdef __x86_64__
#include <immintrin.h>

#define LIFTCOUNT_LANE __attribute__((target("avx2"), always_inline)) inline
#define LIFTCOUNT_LOOP __attribute__((target("avx2"))) inline

namespace liftcount::detail::avx2 {

inline constexpr std::size_t lanes = 16;
inline constexpr std::size_t parts = 2;
inline constexpr unsigned prime_bits = 28;
inline constexpr unsigned radix_bits = 32;
inline constexpr std::size_t block = 4;
/// A folded sum is below 2^60 and a product below 2^56, so 240 more stay below 2^64.
inline constexpr std::size_t capacity = 240;

using Vector = __m256i;

struct Halves {
  Vector even;
  Vector odd;
};
using Operand = Halves;
using Sum = Halves;

struct Prime {
  Vector p;
  Operand as_operand;
  Operand p_inverse;
  Operand r;
};

LIFTCOUNT_LANE Vector load(const Lanes* from, std::size_t part) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i_u*>(from) + part);
}

LIFTCOUNT_LANE void store(Lanes* to, std::size_t part, Vector value) {
  _mm256_storeu_si256(reinterpret_cast<__m256i_u*>(to) + part, value);
}

/// Copies each odd lane over the even lane below it. Seen as 64-bit lanes, this moves each high
/// half down.
LIFTCOUNT_LANE Vector odd_lanes(Vector a) {
  return _mm256_castps_si256(_mm256_movehdup_ps(_mm256_castsi256_ps(a)));
}

LIFTCOUNT_LANE Operand operand(Vector a) { return {a, odd_lanes(a)}; }

LIFTCOUNT_LANE Operand load_operand(const Lanes* from, std::size_t part) {
  // `vmovshdup` from memory does `odd_lanes` as part of the load. Compilers would instead load once
  // and shuffle, and the shuffle would compete with the arithmetic for an execution unit.
  Vector odd;
  __asm__("vmovshdup %1, %0" : "=x"(odd) : "m"(*(reinterpret_cast<const __m256i_u*>(from) + part)));
  return {load(from, part), odd};
}

LIFTCOUNT_LANE Prime prime(const Moduli& moduli, std::size_t part) {
  return {load(&moduli.p, part), load_operand(&moduli.p, part),
          load_operand(&moduli.p_inverse, part), load_operand(&moduli.r, part)};
}

LIFTCOUNT_LANE Vector plus(Vector a, Vector b) { return _mm256_add_epi32(a, b); }
LIFTCOUNT_LANE Vector minus(Vector a, Vector b) { return _mm256_sub_epi32(a, b); }
LIFTCOUNT_LANE Vector least(Vector a, Vector b) { return _mm256_min_epu32(a, b); }
LIFTCOUNT_LANE Vector wrapped(Vector a) { return a; }
LIFTCOUNT_LANE Vector low_product(Vector a, Vector b) { return _mm256_mullo_epi32(a, b); }
LIFTCOUNT_LANE Vector high_product(const Operand& a, const Operand& b) {
  return _mm256_blend_epi32(odd_lanes(_mm256_mul_epu32(a.even, b.even)),
                            _mm256_mul_epu32(a.odd, b.odd), 0xaa);
}

// The result is one of two candidates that differ by p. The wrong candidate is either at least p,
// or negative and so wrapped round to a huge value. Either way it is the greater.
LIFTCOUNT_LANE Vector add(const Prime& p, Vector a, Vector b) {
  return least(plus(a, b), minus(plus(a, b), p.p));
}
LIFTCOUNT_LANE Vector sub(const Prime& p, Vector a, Vector b) {
  return least(minus(a, b), plus(minus(a, b), p.p));
}

LIFTCOUNT_LANE Sum empty_sum() { return {_mm256_setzero_si256(), _mm256_setzero_si256()}; }

LIFTCOUNT_LANE Sum product(const Operand& a, const Operand& b) {
  return {_mm256_mul_epu32(a.even, b.even), _mm256_mul_epu32(a.odd, b.odd)};
}

LIFTCOUNT_LANE void accumulate(Sum& sum, const Operand& a, const Operand& b) {
  const Sum term = product(a, b);
  sum = {_mm256_add_epi64(sum.even, term.even), _mm256_add_epi64(sum.odd, term.odd)};
  // Fixes the order of the additions; regrouped, they need more registers than there are.
  __asm__("" : "+x"(sum.even), "+x"(sum.odd));
}

/// Writes each sum as high R + low, and replaces R by R mod p. The result is at most
/// (R - 1) (p - 1) + R - 1, which is below p R.
LIFTCOUNT_LANE Sum fold(const Prime& p, const Sum& sum) {
  const Vector zero = _mm256_setzero_si256();
  Sum low{_mm256_blend_epi32(sum.even, zero, 0xaa), _mm256_blend_epi32(sum.odd, zero, 0xaa)};
  accumulate(low, {odd_lanes(sum.even), odd_lanes(sum.odd)}, p.r);
  return low;
}

/// sum / R modulo p, for sum < p R. With q = sum / p modulo R, the multiple q p has the same low
/// half as the sum. So (sum - q p) / R is the difference of their high halves, and lies in (-p, p).
LIFTCOUNT_LANE Vector reduce(const Prime& p, const Sum& sum) {
  const Sum multiple = product(product(sum, p.p_inverse), p.as_operand);
  const Vector difference = _mm256_blend_epi32(odd_lanes(_mm256_sub_epi32(sum.even, multiple.even)),
                                               _mm256_sub_epi32(sum.odd, multiple.odd), 0xaa);
  return _mm256_min_epu32(difference, _mm256_add_epi32(difference, p.p));
}

#include <liftcount/number/lanes/loops.inc>

}  // namespace liftcount::detail::avx2

#undef LIFTCOUNT_LANE
#undef LIFTCOUNT_LOOP
#endif
