// Number-theoretic transforms: what a ring needs to multiply long rows, and when that pays.
//
// Rows are cut into blocks of one length L, and transforms have 2 L points. A product then takes
// three transforms for each block, and one pointwise product for each pair of blocks. So rows of
// any length need only short transforms, and each block is transformed once, however many rows it
// meets.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>

#include <liftcount/number/lanes/kernel.hpp>

namespace liftcount::detail {

/// A *spectrum* of n points stands for a polynomial modulo x^n - 1, and n is a power of 2.
template <class E>
class Transform {
 public:
  /// If `eager`, it is used wherever it can be, and not only where it pays.
  Transform(std::size_t longest, bool eager) : longest_(longest), eager_(eager) {}
  virtual ~Transform() = default;

  [[nodiscard]] std::size_t longest() const { return longest_; }
  [[nodiscard]] bool is_eager() const { return eager_; }

  /// The size of a spectrum.
  [[nodiscard]] virtual std::size_t lanes_for(std::size_t n) const = 0;
  /// Of the polynomial with these `count` terms from x^first on.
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

template <class R>
concept Transforming = Ring<R> && requires(const R& ring) {
  { ring.transform } -> std::convertible_to<const Transform<Element<R>>*>;
};

/// Some products of rows, all of which are cut off at the rows' length.
struct RowWork {
  double terms;  // Of all rows on one side.
  double rows;
  double pairs;     // Of rows that are multiplied.
  double products;  // Of terms, in the quadratic loops.

  static RowWork of_one(std::size_t length) {
    const auto n = static_cast<double>(length);
    return {n, 1, 1, n * (n + 1) / 2};
  }
};

/// How to do such work. Time is counted in products of the quadratic loops.
struct Blocking {
  static constexpr std::size_t shortest = 8;
  static constexpr std::size_t any_length = std::size_t{1} << 24;

  std::size_t length = 0;  // Of a block; 0 for the quadratic loops.
  double work = 0;
};

/// The cheapest way, with transforms of at most `longest` points. If the work is `online`, one side
/// is found as it goes, so each block's product with the other's first is the same problem again.
/// The figures are measured on the AVX2 kernel.
inline Blocking best_blocking(const RowWork& rows, std::size_t longest, bool online = false) {
  constexpr double for_a_layer = 1.6;  // For each point.
  constexpr double for_a_point = 5;
  // A pointwise product waits for its operands, and longer once the spectra leave each cache.
  const double pointwise = rows.terms < 2e3 ? 3 : rows.terms < 5e4 ? 3.5 : 8;
  const double length = std::floor(std::sqrt(2 * rows.products / rows.pairs));  // On average.
  Blocking best{0, rows.products * (online ? 1.2 : 1)};
  for (std::size_t block = Blocking::shortest; 2 * block <= longest; block *= 2) {
    const auto size = static_cast<double>(block);
    if (size * (online ? 2 : 0.5) >= length) break;
    if (online && 64 * size < length && 4 * block <= longest) continue;
    const double blocks = std::ceil(length / size);
    const double points = 2 * size * rows.rows * std::ceil(rows.terms / rows.rows / size);
    double work = 3 * points * (for_a_layer * std::log2(2 * size) + for_a_point) +
                  rows.pairs * blocks * (blocks + (online ? -1 : 1)) * (size + 1) * pointwise;
    if (online) work += blocks * best_blocking(RowWork::of_one(block), longest, true).work;
    if (work < best.work) best = {block, work};
  }
  return best;
}

/// The points that are worth having for a row. Longer transforms than a triangular pass takes would
/// gain a product little, and their tables are large.
inline std::size_t points_for_row(std::size_t length) {
  constexpr std::size_t small = 256;
  const RowWork row = RowWork::of_one(length);
  const std::size_t online = best_blocking(row, Blocking::any_length, true).length;
  return 2 * best_blocking(row, std::max(2 * online, small)).length;
}

/// The block length for a ring; 0 for the quadratic loops.
template <Transforming R>
std::size_t block_length(const R& ring, const RowWork& rows, bool online = false) {
  if (ring.transform == nullptr || rows.terms <= Blocking::shortest * rows.rows) return 0;
  if (ring.transform->is_eager()) return Blocking::shortest;
  return best_blocking(rows, ring.transform->longest(), online).length;
}

/// The most points, up to `wanted`, for which there are enough primes below 2^prime_bits. They must
/// also be 1 modulo `order`, and their product have so many bits. 0 if there are too few for any.
inline std::size_t longest_transform(std::size_t wanted, double order, double bits,
                                     unsigned prime_bits) {
  // The primes below x that are 1 modulo an even m multiply to about e^(2 x / m), or more.
  constexpr double margin = 0.8;
  const double most = margin * std::ldexp(2 / std::log(2.0), static_cast<int>(prime_bits)) /
                      (order * (bits + 4096));
  std::size_t longest = std::bit_ceil(std::max(wanted, 2 * Blocking::shortest));
  while (static_cast<double>(longest) > most && longest > 0) longest /= 2;
  return longest < 2 * Blocking::shortest ? 0 : longest;
}

}  // namespace liftcount::detail
