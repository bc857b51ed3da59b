// Three changes of basis for polynomials over a ring: interpolation from values at consecutive
// integers, the Taylor shift p(z) -> p(z + c), and the discrete Fourier transform.
//
// Interpolation uses Newton's form. For values v_j at the points a + j,
//
//     p(z) = sum over k of D_k (z - a) (z - a - 1) ... (z - a - k + 1),
//     D_k  = sum over j <= k of (v_j / j!) (-1)^(k - j) / (k - j)!.
//
// So the divided differences D_k are one convolution, and Horner's rule expands the form. The
// Taylor shift is one convolution too (Aho, Steiglitz and Ullman, 1975). The Fourier transform is
// the mixed-radix algorithm of Cooley and Tukey (1965).
//
// Cost: for d coefficients, interpolation takes O(d^2) ring operations, and a shift takes one
// product of rows of d terms (see long_products.hpp). The Fourier transform takes d s products,
// where s is the sum of d's prime factors, with repetitions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The lowest `wanted` coefficients of the polynomial that has the value values[j] at first + j.
/// There must be d >= 1 values, and the tables of `numbers` must reach first + d - 1.
template <Ring R>
Elements<R> interpolate(const Arithmetic<R>& numbers, Elements<R> values, std::size_t first,
                        std::size_t wanted) {
  const R& ring = numbers.ring();
  const std::size_t count = values.size();
  const Element<R>* inverse_factorials = numbers.inverse_factorials().data();
  Elements<R> alternating(count, ring.zero());
  scale(ring, alternating.data(), inverse_factorials, count, ring.one(), negate(ring, ring.one()),
        ring.one());
  multiply_each(ring, values.data(), values.data(), inverse_factorials, count);
  Elements<R> differences(count, ring.zero());
  multiply_long(numbers, differences.data(), 0, count, values.data(), alternating.data());
  // Horner's rule, in place. The coefficients so far stand at the indices from k + 1 on. Each step
  // multiplies them by z - (first + k), and adds D_k.
  for (std::size_t k = count - 1; k-- > 0;) {
    numbers.poll();
    const std::size_t size = std::min(wanted, count - 1 - k);
    scale(ring, values.data(), &differences[k + 1], size,
          negate(ring, numbers.integers()[first + k]), ring.one(), ring.one());
    add_each(ring, &differences[k], values.data(), size);
  }
  differences.resize(wanted, ring.zero());
  return differences;
}

/// The coefficients q of p(z + by). By the binomial theorem, k! q[k] is the sum over i >= k of
/// i! p[i] by^(i-k) / (i-k)!, which is a convolution once p is reversed. The tables of `numbers`
/// must reach p's last index.
template <Ring R>
Elements<R> taylor_shift(const Arithmetic<R>& numbers, Elements<R> p, const Element<R>& by) {
  const R& ring = numbers.ring();
  const std::size_t count = p.size();
  Elements<R> steps(count, ring.zero());
  scale(ring, steps.data(), numbers.inverse_factorials().data(), count, ring.one(), by, ring.one());
  multiply_each(ring, p.data(), p.data(), numbers.factorials().data(), count);
  std::reverse(p.begin(), p.end());
  Elements<R> q(count, ring.zero());
  multiply_long(numbers, q.data(), 0, count, p.data(), steps.data());
  std::reverse(q.begin(), q.end());
  multiply_each(ring, q.data(), q.data(), numbers.inverse_factorials().data(), count);
  return q;
}

/// The discrete Fourier transform of one length n, recorded as a straight-line program. It is fast
/// if n has only small prime factors. The passes alternate between two arrays of n slots.
class Fourier {
 public:
  explicit Fourier(std::size_t n) : n_(n) {
    // Before a pass, slot r + count * k holds output k of the transform of the inputs
    // r, r + count, r + 2 count, ...; the pass divides `count` by one prime factor.
    for (std::size_t count = n; count > 1;) {
      std::size_t radix = 2;
      while (count % radix != 0) ++radix;
      const std::size_t length = n / count;
      const std::size_t next_count = count / radix;
      for (std::size_t k = 0; k < length * radix; ++k) {
        for (std::size_t r = 0; r < next_count; ++r) {
          steps_.push_back({narrow(n - output_offset_ + r + next_count * k), narrow(radix)});
          for (std::size_t j = 0; j < radix; ++j) {
            terms_.push_back({narrow(output_offset_ + r + next_count * j + count * (k % length)),
                              narrow(next_count * j * k % n)});
          }
        }
      }
      output_offset_ = n - output_offset_;
      count = next_count;
    }
  }

  /// Output k is the sum of values[j] w^(j k), where roots[i] = w^i and w has order n.
  template <Ring R>
  Elements<R> operator()(const R& ring, Elements<R> values, const Elements<R>& roots) const {
    values.resize(2 * n_, ring.zero());
    run_steps(ring, steps_, terms_.data(), roots.data(), values.data());
    return Elements<R>(values.data() + output_offset_, values.data() + output_offset_ + n_);
  }

 private:
  std::size_t n_;
  std::size_t output_offset_ = 0;  // Where the latest pass wrote: at slot 0 or at slot n.
  std::vector<Step> steps_;
  std::vector<StepTerm> terms_;
};

}  // namespace liftcount::detail
