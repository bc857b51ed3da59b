// Rings: the objects through which every engine does its arithmetic.
//
// A ring holds what its elements share, such as a modulus or a batch of primes, so the elements
// stay bare. This file has the concept, the ring of an ordinary Number type, and generic arithmetic
// over any ring.
//
// The *bulk operations* convolve, scale, multiply_each, add_each and run_steps work on whole
// arrays, and the engines spend their time in them. Each is specified here, with a plain loop. If a
// ring has a member of the same name, that member is called instead.
//
// Cost: O(log e) products for a power with exponent e, or a geometric sum of e terms. A bulk
// operation takes O(1) ring operations for each term of its formula.
#pragma once

#include <boost/align/aligned_allocator_adaptor.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include <liftcount/number/number.hpp>

namespace liftcount::detail {

/// `is_zero` and `is_one` may return false when they cannot be sure, as for a ball. `inverse`
/// returns nothing if the element has no inverse, or may have none.
template <class R>
concept Ring = requires(const R& ring, const typename R::Element& a, const Rational& q) {
  { ring.zero() } -> std::convertible_to<typename R::Element>;
  { ring.one() } -> std::convertible_to<typename R::Element>;
  { ring.from(q) } -> std::same_as<typename R::Element>;
  { ring.add(a, a) } -> std::same_as<typename R::Element>;
  { ring.sub(a, a) } -> std::same_as<typename R::Element>;
  { ring.mul(a, a) } -> std::same_as<typename R::Element>;
  { ring.inverse(a) } -> std::same_as<std::optional<typename R::Element>>;
  { ring.is_zero(a) } -> std::same_as<bool>;
  { ring.is_one(a) } -> std::same_as<bool>;
};

template <Ring R>
using Element = typename R::Element;

/// The allocator for arrays of T. The aligned operator new that std::allocator calls for an
/// over-aligned type, such as Lanes, is several times as slow as the plain one in glibc. Boost's
/// adaptor takes a longer block from the plain one, and aligns the array within it.
template <std::copyable T>
using ArrayAllocator =
    std::conditional_t<(alignof(T) > alignof(std::max_align_t)),
                       boost::alignment::aligned_allocator_adaptor<std::allocator<T>, alignof(T)>,
                       std::allocator<T>>;

template <Ring R>
using Elements = std::vector<Element<R>, ArrayAllocator<Element<R>>>;

/// The ring of a Number type's own operators.
template <Number T>
class NumberRing {
 public:
  using Element = T;

  explicit NumberRing(T one = T(1)) : zero_(T(0) * one), one_(std::move(one)) {}

  [[nodiscard]] const T& zero() const { return zero_; }
  [[nodiscard]] const T& one() const { return one_; }
  [[nodiscard]] T from(const Rational& q) const { return from_rational(q, one_); }
  // T's operators can be long, so these three stay out of line and keep the engines' loops small.
  [[nodiscard, gnu::noinline]] T add(const T& a, const T& b) const { return a + b; }
  [[nodiscard, gnu::noinline]] T sub(const T& a, const T& b) const { return a - b; }
  [[nodiscard, gnu::noinline]] T mul(const T& a, const T& b) const { return a * b; }
  [[nodiscard]] std::optional<T> inverse(const T& a) const { return try_inverse(a, one_); }
  [[nodiscard]] bool is_zero(const T& a) const { return a == zero_; }
  [[nodiscard]] bool is_one(const T& a) const { return a == one_; }

  /// If T has a member `convolve`, it is called on the ring's unit.
  template <class Pairs>
    requires requires(const T& one, T* out, Pairs pairs) { one.convolve(out, 0, 0, pairs); }
  void convolve(T* out, std::size_t from, std::size_t to, Pairs pairs) const {
    one_.convolve(out, from, to, pairs);
  }

 private:
  T zero_;
  T one_;
};

template <Ring R>
Element<R> negate(const R& ring, const Element<R>& a) {
  return ring.sub(ring.zero(), a);
}

/// 1 / a. Throws NotInvertible if the ring has no such element.
template <Ring R>
Element<R> reciprocal(const R& ring, const Element<R>& a) {
  std::optional<Element<R>> result = ring.inverse(a);
  if (!result) throw NotInvertible("the computation needs a division that this number type lacks");
  return *std::move(result);
}

/// a^exponent, by repeated squaring.
template <Ring R>
Element<R> power(const R& ring, const Element<R>& a, std::uint64_t exponent) {
  if (exponent == 0) return ring.one();
  Element<R> base = a;
  for (; exponent % 2 == 0; exponent /= 2) base = ring.mul(base, base);
  Element<R> result = base;
  for (exponent /= 2; exponent > 0; exponent /= 2) {
    base = ring.mul(base, base);
    if (exponent % 2 == 1) result = ring.mul(result, base);
  }
  return result;
}

/// a + a q + a q^2 + ... with `count` terms, without dividing by 1 - q. Adding the terms in pairs
/// gives a series of half the length, with first term a (1 + q) and ratio q^2.
template <Ring R>
Element<R> geometric_sum(const R& ring, const Element<R>& a, const Element<R>& q,
                         std::uint64_t count) {
  Element<R> first = a;
  Element<R> ratio = q;
  Element<R> sum = ring.zero();
  for (; count > 0; count /= 2) {
    if (count % 2 == 1) {
      sum = ring.add(sum, first);
      first = ring.mul(first, ratio);
    }
    if (count == 1) break;
    first = ring.mul(first, ring.add(ring.one(), ratio));
    ratio = ring.mul(ratio, ratio);
  }
  return sum;
}

/// Two rows of coefficients that are to be multiplied.
template <class E>
struct RowPair {
  const E* a;
  const E* b;
};

/// out[k] += the sum, over the pairs and i = 0..k, of a[i] b[k - i], for from <= k < to.
/// `out` must not overlap the rows.
template <Ring R>
void convolve(const R& ring, Element<R>* out, std::size_t from, std::size_t to,
              std::span<const RowPair<Element<R>>> pairs) {
  if constexpr (requires { ring.convolve(out, from, to, pairs); }) {
    ring.convolve(out, from, to, pairs);
  } else {
    for (const auto& [a, b] : pairs) {
      for (std::size_t i = 0; i < to; ++i) {
        if (ring.is_zero(a[i])) continue;
        for (std::size_t k = std::max(from, i); k < to; ++k) {
          out[k] = ring.add(out[k], ring.mul(a[i], b[k - i]));
        }
      }
    }
  }
}

template <Ring R>
void convolve(const R& ring, Element<R>* out, std::size_t from, std::size_t to, const Element<R>* a,
              const Element<R>* b) {
  const RowPair<Element<R>> pair{a, b};
  convolve(ring, out, from, to, {&pair, 1});
}

/// The plain loop for `scale`, which is specified below.
template <Ring R>
void scale_by_terms(const R& ring, Element<R>* out, const Element<R>* in, std::size_t count,
                    const Element<R>& first, const Element<R>& ratio, const Element<R>& step) {
  const bool has_step = !ring.is_one(step);
  const bool varies = has_step || !ring.is_one(ratio);
  Element<R> factor = first;
  Element<R> growth = ratio;
  for (std::size_t k = 0; k < count; ++k) {
    out[k] = ring.mul(in[k], factor);
    if (k + 1 == count) break;
    if (varies) factor = ring.mul(factor, growth);
    if (has_step) growth = ring.mul(growth, step);
  }
}

/// out[k] = in[k] * first * ratio^k * step^(k choose 2) for k < count. `out` may be `in`.
template <Ring R>
void scale(const R& ring, Element<R>* out, const Element<R>* in, std::size_t count,
           const Element<R>& first, const Element<R>& ratio, const Element<R>& step) {
  if constexpr (requires { ring.scale(out, in, count, first, ratio, step); }) {
    ring.scale(out, in, count, first, ratio, step);
  } else {
    scale_by_terms(ring, out, in, count, first, ratio, step);
  }
}

/// out[k] = a[k] * b[k] for k < count. `out` may be `a`.
template <Ring R>
void multiply_each(const R& ring, Element<R>* out, const Element<R>* a, const Element<R>* b,
                   std::size_t count) {
  if constexpr (requires { ring.multiply_each(out, a, b, count); }) {
    ring.multiply_each(out, a, b, count);
  } else {
    for (std::size_t k = 0; k < count; ++k) out[k] = ring.mul(a[k], b[k]);
  }
}

/// out[k] += a[k] for k < count.
template <Ring R>
void add_each(const R& ring, Element<R>* out, const Element<R>* a, std::size_t count) {
  if constexpr (requires { ring.add_each(out, a, count); }) {
    ring.add_each(out, a, count);
  } else {
    for (std::size_t k = 0; k < count; ++k) out[k] = ring.add(out[k], a[k]);
  }
}

/// One step of a straight-line program: slot `target` becomes the sum of the next `terms` terms.
struct Step {
  std::uint32_t target;
  std::uint32_t terms;
};

/// A term of such a sum: slots[slot] * factors[factor].
struct StepTerm {
  std::uint32_t slot;
  std::uint32_t factor;
};

/// Runs the steps in order. They read their terms consecutively from `term` on, and the result
/// points just past the last term read.
template <Ring R>
const StepTerm* run_steps(const R& ring, std::span<const Step> steps, const StepTerm* term,
                          const Element<R>* factors, Element<R>* slots) {
  if constexpr (requires { ring.run_steps(steps, term, factors, slots); }) {
    return ring.run_steps(steps, term, factors, slots);
  } else {
    for (const Step& step : steps) {
      const auto product = [&](const StepTerm& t) {
        const Element<R>& factor = factors[t.factor];
        return ring.is_one(factor) ? slots[t.slot] : ring.mul(slots[t.slot], factor);
      };
      const StepTerm* end = term + step.terms;
      Element<R> sum = term == end ? ring.zero() : product(*term++);
      for (; term != end; ++term) sum = ring.add(sum, product(*term));
      slots[step.target] = std::move(sum);
    }
    return term;
  }
}

}  // namespace liftcount::detail
