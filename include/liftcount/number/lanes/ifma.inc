// The vector operations of the IFMA kernel and of its model: 8 primes below 2^50, with R = 2^52.
// They add, subtract and multiply residues modulo each prime p. A residue x is kept in Montgomery's
// form, x R mod p, so `reduce` divides a sum of products by R modulo p. kernel.hpp explains
// Montgomery's reduction, and loops.inc lists the operations defined here.
//
// The including namespace defines Vector, parts, load, store, and these instructions:
//
//   splat                a vector with the same word in every lane
//   plus, minus, least   sum, difference and minimum of unsigned 64-bit lanes
//   above_52, below_52   quotient and remainder by R
//   add_low(s, a, b)     s + the low 52 bits of the product of a mod R and b mod R
//   add_high(s, a, b)    s + the high 52 bits of that product
//
// Cost: two instructions for a vector of 8 products, and six multiplications to fold and reduce a
// sum.

inline constexpr std::size_t lanes = 8;
inline constexpr unsigned prime_bits = 50;
inline constexpr unsigned radix_bits = 52;
inline constexpr std::size_t block = 8;
/// Each half of a sum starts below 2^54 and gains less than 2^52 with each product, so after 4000
/// products it is still below 2^64.
inline constexpr std::size_t capacity = 4000;

using Operand = Vector;

/// Stands for low + high R. Carries stay in `low` until the sum is folded or reduced.
struct Sum {
  Vector low;
  Vector high;
};

struct Prime {
  Vector p;
  Vector p_inverse;
  Vector r;
  Vector r_squared;
};

LIFTCOUNT_LANE Operand operand(Vector a) { return a; }
LIFTCOUNT_LANE Operand load_operand(const Lanes* from, std::size_t part) {
  return load(from, part);
}

LIFTCOUNT_LANE Prime prime(const Moduli& moduli, std::size_t part) {
  return {load(&moduli.p, part), load(&moduli.p_inverse, part), load(&moduli.r, part),
          load(&moduli.r_squared, part)};
}

// The result is one of two candidates that differ by p. The wrong candidate is either at least p,
// or negative and so wrapped round to a huge value. Either way it is the greater.
LIFTCOUNT_LANE Vector add(const Prime& p, Vector a, Vector b) {
  return least(plus(a, b), minus(plus(a, b), p.p));
}

LIFTCOUNT_LANE Vector sub(const Prime& p, Vector a, Vector b) {
  return least(minus(a, b), plus(minus(a, b), p.p));
}

LIFTCOUNT_LANE Vector wrapped(Vector a) { return below_52(a); }
LIFTCOUNT_LANE Vector low_product(Vector a, Vector b) { return add_low(splat(0), a, b); }
LIFTCOUNT_LANE Vector high_product(Vector a, Vector b) { return add_high(splat(0), a, b); }

LIFTCOUNT_LANE Sum empty_sum() { return {splat(0), splat(0)}; }

LIFTCOUNT_LANE void accumulate(Sum& sum, Vector a, Vector b) {
  sum = {add_low(sum.low, a, b), add_high(sum.high, a, b)};
}

LIFTCOUNT_LANE Sum product(Vector a, Vector b) {
  Sum sum = empty_sum();
  accumulate(sum, a, b);
  return sum;
}

/// Writes the sum as t0 + t1 R + t2 R^2, with t0, t1 < R and t2 < 2^12, and replaces R and R^2 by
/// their residues. The result is below p R + 2^12 p, so its quotient by R is below 2 p.
LIFTCOUNT_LANE Sum fold(const Prime& p, const Sum& sum) {
  const Vector quotient = plus(sum.high, above_52(sum.low));
  Sum folded{below_52(sum.low), splat(0)};
  accumulate(folded, quotient, p.r);  // The multiplier reads only the low 52 bits, which are t1.
  accumulate(folded, above_52(quotient), p.r_squared);
  return folded;
}

/// sum / R modulo p, for sum < 2 p R. With q = sum / p modulo R, the multiple q p has the same low
/// 52 bits as the sum. So (sum - q p) / R is the difference of their quotients by R. `add` brings
/// the sum's quotient below p, and that of q p is below p already.
LIFTCOUNT_LANE Vector reduce(const Prime& p, const Sum& sum) {
  const Vector multiple = add_high(splat(0), add_low(splat(0), sum.low, p.p_inverse), p.p);
  return sub(p, add(p, sum.high, above_52(sum.low)), multiple);
}

#include <liftcount/number/lanes/loops.inc>
