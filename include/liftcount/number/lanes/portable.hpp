// The kernel for any 64-bit processor: 8 primes below 2^58, one at a time, with R = 2^64. It adds,
// subtracts and multiplies residues modulo each prime p. A residue x is kept in Montgomery's form,
// x R mod p, so `reduce` divides a sum of products by R modulo p.
//
// kernel.hpp explains Montgomery's reduction, and loops.inc lists the operations that are defined
// here. A "vector" is a single word. Products are summed in 128 bits, and the primes are 6 bits
// shorter than a word so that thousands of products fit before the sum must be shrunk.
//
// Cost: one 64-bit multiplication for each product, and three more to fold and reduce a sum.
#pragma once

#include <algorithm>

#include <liftcount/number/lanes/kernel.hpp>

#define LIFTCOUNT_LANE inline
#define LIFTCOUNT_LOOP inline

namespace liftcount::detail::portable {

inline constexpr std::size_t lanes = 8;
inline constexpr std::size_t parts = 8;
inline constexpr unsigned prime_bits = 58;
inline constexpr unsigned radix_bits = 64;
inline constexpr std::size_t block = 4;
/// A folded sum is below 2^122 and a product below 2^116, so 4000 more stay below 2^128.
inline constexpr std::size_t capacity = 4000;

using Vector = Word;
using Operand = Word;
using Sum = DoubleWord;

struct Prime {
  Word p;
  Word p_inverse;
  Word r;
};

inline Word load(const Lanes* from, std::size_t part) {
  return reinterpret_cast<const Word*>(from)[part];
}
inline void store(Lanes* to, std::size_t part, Word value) {
  reinterpret_cast<Word*>(to)[part] = value;
}
inline Word operand(Word a) { return a; }
inline Word load_operand(const Lanes* from, std::size_t part) { return load(from, part); }

inline Prime prime(const Moduli& moduli, std::size_t part) {
  return {load(&moduli.p, part), load(&moduli.p_inverse, part), load(&moduli.r, part)};
}

// The result is one of two candidates that differ by p. The wrong candidate is either at least p,
// or negative and so wrapped round to a huge word. Either way it is the greater.
inline Word add(const Prime& p, Word a, Word b) { return std::min(a + b, a + b - p.p); }
inline Word sub(const Prime& p, Word a, Word b) { return std::min(a - b, a - b + p.p); }

inline Word high(Sum sum) { return static_cast<Word>(sum >> 64); }
inline Word plus(Word a, Word b) { return a + b; }
inline Word minus(Word a, Word b) { return a - b; }
inline Word least(Word a, Word b) { return std::min(a, b); }
inline Word wrapped(Word a) { return a; }
inline Word low_product(Word a, Word b) { return a * b; }
inline Word high_product(Word a, Word b) { return high(Sum{a} * b); }

inline Sum empty_sum() { return 0; }
inline Sum product(Word a, Word b) { return Sum{a} * b; }
inline void accumulate(Sum& sum, Word a, Word b) { sum += product(a, b); }

/// Writes the sum as high R + low, and replaces R by R mod p. The result is at most
/// (R - 1) (p - 1) + R - 1, which is below p R.
inline Sum fold(const Prime& p, Sum sum) {
  return product(high(sum), p.r) + static_cast<Word>(sum);
}

/// sum / R modulo p, for sum < p R. With q = sum / p modulo R, the multiple q p has the same low
/// word as the sum. So (sum - q p) / R is the difference of their high words, both below p.
inline Word reduce(const Prime& p, Sum sum) {
  return sub(p, high(sum), high(product(static_cast<Word>(sum) * p.p_inverse, p.p)));
}

#include <liftcount/number/lanes/loops.inc>

}  // namespace liftcount::detail::portable

#undef LIFTCOUNT_LANE
#undef LIFTCOUNT_LOOP
