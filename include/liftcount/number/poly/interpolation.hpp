// Recovering a polynomial's coefficients from its values, and moving its origin.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The lowest `wanted` coefficients of the polynomial that has values[j] at first + j.
/// Newton's form: the k-th divided difference is the sum of values[j] (-1)^(k-j) / (j! (k-j)!).
/// Costs O(d^2) for d values; `numbers` must reach first + d - 1.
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
  // Horner's rule: the coefficients so far stand from k + 1 on, and are multiplied by z - first -
  // k.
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

/// The coefficients of p(z + by), from those of p(z): k! q[k] = sum of i! p[i] by^(i-k) / (i-k)!.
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

/// The discrete Fourier transform of one smooth length n, as a straight-line program.
class Fourier {
 public:
  explicit Fourier(std::size_t n) : n_(n) {
    // Before a pass, slot r + count * k holds output k of the transform of the inputs
    // r, r + count, r + 2 count, ...; the pass divides `count` by one prime factor.
    for (std::size_t count = n; count > 1;) {
      std::size_t radix = 2;
      while (count % radix != 0) ++radix;
      const std::size_t length = n / count;
      const std::size_t fewer = count / radix;
      for (std::size_t k = 0; k < length * radix; ++k) {
        for (std::size_t r = 0; r < fewer; ++r) {
          steps_.push_back({narrow(n - half_ + r + fewer * k), narrow(radix)});
          for (std::size_t j = 0; j < radix; ++j) {
            terms_.push_back(
                {narrow(half_ + r + fewer * j + count * (k % length)), narrow(fewer * j * k % n)});
          }
        }
      }
      half_ = n - half_;
      count = fewer;
    }
  }

  /// Output k is the sum of values[j] w^(j k), where roots[i] = w^i and w has order n.
  template <Ring R>
  Elements<R> operator()(const R& ring, Elements<R> values, const Elements<R>& roots) const {
    values.resize(2 * n_, ring.zero());
    run_steps(ring, steps_, terms_.data(), roots.data(), values.data());
    return Elements<R>(values.data() + half_, values.data() + half_ + n_);
  }

 private:
  std::size_t n_;
  std::size_t half_ = 0;  // Where the latest pass wrote: at slot 0 or at slot n.
  std::vector<Step> steps_;
  std::vector<StepTerm> terms_;
};

}  // namespace liftcount::detail
