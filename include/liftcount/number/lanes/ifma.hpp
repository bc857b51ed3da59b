// The instructions of the AVX-512 IFMA kernel, which multiply eight pairs of 52-bit integers at
// once. `add_low` adds the low 52 bits of each product to a 64-bit sum, and `add_high` adds the
// high 52 bits. ifma.inc builds arithmetic modulo eight primes from these instructions, and has its
// bounds and its cost.
//
// The instructions are defined twice: in `ifma` by the processor's intrinsics, and in `ifma_model`
// in plain C++, one lane at a time. With the model, any processor can test the kernel's arithmetic.
#pragma once

#include <algorithm>

#include <liftcount/number/lanes/portable.hpp>

// The model serves tests only, and unrolled in full it would add seconds to every compile.
#define LIFTCOUNT_LANE __attribute__((noinline)) inline
#define LIFTCOUNT_LOOP inline

namespace liftcount::detail::ifma_model {

using portable::least;
using portable::load;
using portable::minus;
using portable::parts;
using portable::plus;
using portable::store;
using portable::Vector;

inline Word splat(Word a) { return a; }
inline Word above_52(Word a) { return a >> 52; }
inline Word below_52(Word a) { return a & ((Word{1} << 52) - 1); }
inline Word add_low(Word sum, Word a, Word b) { return sum + below_52(a * b); }
inline Word add_high(Word sum, Word a, Word b) {
  return sum + static_cast<Word>((DoubleWord{below_52(a)} * below_52(b)) >> 52);
}

#include <liftcount/number/lanes/ifma.inc>

}  // namespace liftcount::detail::ifma_model

#undef LIFTCOUNT_LANE
#undef LIFTCOUNT_LOOP

#ifdef __x86_64__
#include <immintrin.h>

#define LIFTCOUNT_LANE __attribute__((target("avx512f,avx512ifma"), always_inline)) inline
#define LIFTCOUNT_LOOP __attribute__((target("avx512f,avx512ifma"))) inline

namespace liftcount::detail::ifma {

using Vector = __m512i;
inline constexpr std::size_t parts = 1;

LIFTCOUNT_LANE Vector load(const Lanes* from, std::size_t /*part*/) {
  return _mm512_loadu_si512(from);
}
LIFTCOUNT_LANE void store(Lanes* to, std::size_t /*part*/, Vector value) {
  _mm512_storeu_si512(to, value);
}
LIFTCOUNT_LANE Vector splat(std::int64_t a) { return _mm512_set1_epi64(a); }
LIFTCOUNT_LANE Vector plus(Vector a, Vector b) { return _mm512_add_epi64(a, b); }
LIFTCOUNT_LANE Vector minus(Vector a, Vector b) { return _mm512_sub_epi64(a, b); }
// The full masks change nothing; GCC 12 warns falsely about the unmasked forms.
LIFTCOUNT_LANE Vector least(Vector a, Vector b) { return _mm512_maskz_min_epu64(0xff, a, b); }
LIFTCOUNT_LANE Vector above_52(Vector a) { return _mm512_maskz_srli_epi64(0xff, a, 52); }
LIFTCOUNT_LANE Vector below_52(Vector a) {
  return _mm512_and_si512(a, splat((std::int64_t{1} << 52) - 1));
}
LIFTCOUNT_LANE Vector add_low(Vector sum, Vector a, Vector b) {
  return _mm512_madd52lo_epu64(sum, a, b);
}
LIFTCOUNT_LANE Vector add_high(Vector sum, Vector a, Vector b) {
  return _mm512_madd52hi_epu64(sum, a, b);
}

#include <liftcount/number/lanes/ifma.inc>

}  // namespace liftcount::detail::ifma

#undef LIFTCOUNT_LANE
#undef LIFTCOUNT_LOOP
#endif
