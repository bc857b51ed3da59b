// The interface of number-theoretic transforms, and the cost model that says when they pay.
//
// A *row* is the array of a polynomial's coefficients. Rows are cut into blocks of one length L,
// and transforms have 2 L points. A product of two rows then takes three transforms for each block
// (one for each factor, and one back), and one pointwise product for each pair of blocks. So rows
// of any length need only short transforms, and each block is transformed once, however many rows
// it meets. long_products.hpp does the multiplying; this file chooses the L with the least
// estimated time, or 0 if transforms do not pay. It also estimates how long a transform can be
// before too few primes have the roots of unity that it needs.
//
// Cost: O(n log L + n^2 / L) for a product of rows of n terms, against n^2 / 2 in the *quadratic
// loops*, which multiply term by term.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>

#include <liftcount/number/lanes/kernel.hpp>

namespace liftcount::detail {

/// Transforms rows of elements of type E. A *spectrum* of n points is the transform of a polynomial
/// modulo x^n - 1, where n is a power of 2.
template <class E>
class Transform {
 public:
  /// `longest` is the most points that a spectrum may have. An `eager` transform is used wherever
  /// it can be, and not only where it pays.
  Transform(std::size_t longest, bool eager) : longest_(longest), eager_(eager) {}
  virtual ~Transform() = default;

  [[nodiscard]] std::size_t longest() const { return longest_; }
  [[nodiscard]] bool is_eager() const { return eager_; }

  /// How many Lanes a spectrum of n points occupies.
  [[nodiscard]] virtual std::size_t lanes_for(std::size_t n) const = 0;
  /// Writes the spectrum of the polynomial that has terms[k] as its coefficient of x^(first + k)
  /// for k < count, and no other terms.
  virtual void forward(Lanes* spectrum, std::size_t n, const E* terms, std::size_t first,
                       std::size_t count, std::size_t threads) const = 0;
  /// out[k] += the coefficient of x^(n/2 + k) in the sum of the products of the pairs of spectra,
  /// for from <= k < to. `scratch` has a spectrum's size.
  virtual void add_products(E* out, std::size_t from, std::size_t to, std::size_t n,
                            std::span<const RowPair<Lanes>> pairs, Lanes* scratch,
                            std::size_t threads) const = 0;

 private:
  std::size_t longest_;
  bool eager_;
};

/// A ring that can be given a transform.
template <class R>
concept Transforming = Ring<R> && requires(const R& ring) {
  { ring.transform } -> std::convertible_to<const Transform<Element<R>>*>;
};

/// The size of a set of products of rows. Each product is cut off at the rows' length.
struct RowWork {
  double terms;     // The terms of all rows of one factor.
  double rows;      // The rows of one factor.
  double pairs;     // The pairs of rows that are multiplied.
  double products;  // The products of terms that the quadratic loops would take.

  /// The work of a single product of two rows.
  static RowWork of_one(std::size_t length) {
    const auto n = static_cast<double>(length);
    return {n, 1, 1, n * (n + 1) / 2};
  }
};

/// A block length for a RowWork, with its estimated time. The unit of time is one product of the
/// quadratic loops.
struct Blocking {
  static constexpr std::size_t shortest = 8;
  static constexpr std::size_t any_length = std::size_t{1} << 24;

  std::size_t length = 0;  // The terms in a block, or 0 for the quadratic loops.
  double work = 0;
};

/// The time of one point of a pointwise product, when a factor has this many terms. The product
/// waits for its operands, and waits longer each time the spectra outgrow a level of the cache.
inline double pointwise_product_cost(double terms) {
  if (terms < 2e3) return 3;
  return terms < 5e4 ? 3.5 : 8;
}

/// The cheapest block length, with transforms of at most `longest` points. The constants were
/// measured on the AVX2 kernel.
///
/// In an `online` product, the terms of one factor depend on earlier terms of the result, as in the
/// inverse of a series. The product of each block of that factor with the other factor's first
/// block is then itself a smaller online product.
inline Blocking best_blocking(const RowWork& rows, std::size_t longest, bool online = false) {
  constexpr double point_cost_per_layer = 1.6;
  constexpr double point_overhead = 5;
  const double pointwise = pointwise_product_cost(rows.terms);
  const double length = std::floor(std::sqrt(2 * rows.products / rows.pairs));  // A typical row's.
  Blocking best{0, rows.products * (online ? 1.2 : 1)};
  for (std::size_t block = Blocking::shortest; 2 * block <= longest; block *= 2) {
    const auto size = static_cast<double>(block);
    if (size * (online ? 2 : 0.5) >= length) break;
    if (online && 64 * size < length && 4 * block <= longest) continue;
    const double blocks = std::ceil(length / size);
    const double points = 2 * size * rows.rows * std::ceil(rows.terms / rows.rows / size);
    double work = 3 * points * (point_cost_per_layer * std::log2(2 * size) + point_overhead) +
                  rows.pairs * blocks * (blocks + (online ? -1 : 1)) * (size + 1) * pointwise;
    if (online) work += blocks * best_blocking(RowWork::of_one(block), longest, true).work;
    if (work < best.work) best = {block, work};
  }
  return best;
}

/// The most points that are worth preparing for rows of this length, or 0 if transforms do not pay.
/// The limit is what an online product would use, or 256 if that is more. Longer transforms would
/// speed up an ordinary product only a little, and their tables are large.
inline std::size_t points_for_row(std::size_t length) {
  constexpr std::size_t least_points = 256;
  const RowWork row = RowWork::of_one(length);
  const std::size_t online = best_blocking(row, Blocking::any_length, true).length;
  return 2 * best_blocking(row, std::max(2 * online, least_points)).length;
}

/// The block length to use in a ring, or 0 for the quadratic loops.
template <Transforming R>
std::size_t block_length(const R& ring, const RowWork& rows, bool online = false) {
  if (ring.transform == nullptr || rows.terms <= Blocking::shortest * rows.rows) return 0;
  if (ring.transform->is_eager()) return Blocking::shortest;
  return best_blocking(rows, ring.transform->longest(), online).length;
}

/// The longest transform, up to `wanted` points rounded up to a power of 2 and to at least 16, for
/// which there are enough primes; 0 if there is none. The primes must be below 2^prime_bits and be
/// 1 modulo both the length and `order`, and their product must have `bits` bits.
inline std::size_t longest_transform(std::size_t wanted, double order, double bits,
                                     unsigned prime_bits) {
  // The primes below x that are 1 modulo m multiply to about e^(x / phi(m)), by the prime number
  // theorem for progressions. For an even m, that is at least e^(2 x / m).
  constexpr double margin = 0.8;
  const double affordable = margin * std::ldexp(2 / std::log(2.0), static_cast<int>(prime_bits)) /
                            (order * (bits + 4096));
  std::size_t longest = std::bit_ceil(std::max(wanted, 2 * Blocking::shortest));
  while (static_cast<double>(longest) > affordable && longest > 0) longest /= 2;
  return longest < 2 * Blocking::shortest ? 0 : longest;
}

}  // namespace liftcount::detail
