// Products of rows of any length, out[k] += the sum of a[i] b[k - i]: by transforms where the ring
// has them and they pay, and otherwise by the quadratic loops of `convolve` (see ring.hpp) on
// several threads.
//
// Transforms use the overlap-save method. Both rows are cut into blocks of L terms, and *window* k
// of a is its blocks k - 1 and k side by side, where block -1 is 0. In the product of window k and
// block j of b modulo x^(2L) - 1, the wrap-round spoils only the lower half. The upper half is
// exactly what block j contributes to block k + j of the result. So
//
//     block k of a b = the upper half of the sum over j <= k of window(k - j) block(j),
//
// and the sum is taken on the spectra, before a single inverse transform. `multiply_long` computes
// one product. The class Spectra keeps the transformed windows and blocks, so that a row can serve
// in many products.
//
// Cost: O(n log L + n^2 / L) for rows of n terms, or n^2 / 2 products in the quadratic loops.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <liftcount/number/poly/transform.hpp>
#include <liftcount/number/tables.hpp>

namespace liftcount::detail {

/// `convolve`, in pieces between which the work can be stopped, and which threads can share.
template <Ring R>
void convolve_polling(const Arithmetic<R>& numbers, Element<R>* out, std::size_t from,
                      std::size_t to, std::span<const RowPair<Element<R>>> pairs) {
  constexpr std::size_t worth_a_thread = 1 << 14;  // In products of terms.
  const std::size_t threads =
      std::min(numbers.threads(), (to - from) * (to + from) / 2 * pairs.size() / worth_a_thread);
  // The pieces do not depend on the number of threads, so that balls are always rounded alike.
  const std::size_t piece = std::clamp<std::size_t>((to - from) / 32 * 8, 16, 64);
  const auto multiply = [&](std::size_t k) {  // The longest sums come first.
    numbers.poll();
    const std::size_t end = to - k * piece;
    convolve(numbers.ring(), out, end - std::min(piece, end - from), end, pairs);
  };
  const std::size_t pieces = (to - from + piece - 1) / piece;
  if (threads > 1) return parallel_for(pieces, threads, multiply);
  for (std::size_t k = 0; k < pieces; ++k) multiply(k);
}

/// Stores spectra for one block length: the windows of left factors, and the blocks of right
/// factors. A *place* is the index of a stored spectrum; windows and blocks are numbered
/// separately. The ring must be Transforming.
template <Ring R>
class Spectra {
 public:
  /// Makes room for `places` windows and `places` blocks, and one more spectrum as scratch space.
  Spectra(const Arithmetic<R>& numbers, std::size_t length, std::size_t places)
      : numbers_(&numbers),
        length_(length),
        places_(places),
        // With an odd stride, the same point of different spectra falls into different cache sets.
        stride_(transform().lanes_for(2 * length) + 1) {
    storage_.reserve((2 * places + 1) * stride_);  // A spectrum is written before it is read.
  }

  [[nodiscard]] std::size_t length() const { return length_; }
  [[nodiscard]] std::size_t blocks_in(std::size_t terms) const {
    return (terms + length_ - 1) / length_;
  }

  /// Transforms a row's windows from `from_window` on. Window k goes to place first + k.
  void set_windows(std::size_t first, const Element<R>* row, std::size_t terms,
                   std::size_t from_window = 0) {
    each_block(from_window, blocks_in(terms), [&](std::size_t k, std::size_t threads) {
      const std::size_t from = k == 0 ? 0 : (k - 1) * length_;
      transform().forward(at(first + k), 2 * length_, row + from, k == 0 ? length_ : 0,
                          std::min(terms, (k + 1) * length_) - from, threads);
    });
  }
  /// Transforms a row's blocks from `from_block` on. Block k goes to place first + k.
  void set_blocks(std::size_t first, const Element<R>* row, std::size_t terms,
                  std::size_t from_block = 0) {
    each_block(from_block, blocks_in(terms), [&](std::size_t k, std::size_t threads) {
      transform().forward(at(places_ + first + k), 2 * length_, row + k * length_, 0,
                          std::min(length_, terms - k * length_), threads);
    });
  }

  /// Queues the contributions of the first `count` blocks of a right factor to block k of a
  /// product. The two factors start at the places `windows` and `blocks`.
  void note(std::size_t windows, std::size_t blocks, std::size_t k, std::size_t count) {
    for (std::size_t j = 0; j < count; ++j)
      pairs_.push_back({at(windows + k - j), at(places_ + blocks + j)});
  }

  /// Adds the queued contributions to the terms of block k that lie in from..to-1, and empties the
  /// queue.
  void add_to(Element<R>* out, std::size_t from, std::size_t to, std::size_t k) {
    numbers_->poll();
    add_pairs(out, from, to, k, pairs_, at(2 * places_), numbers_->threads());
    pairs_.clear();
  }

  /// Adds the terms from..to-1 of the product of the two rows that start at place 0. The right
  /// factor has `blocks` blocks.
  void add_product(Element<R>* out, std::size_t from, std::size_t to, std::size_t blocks) {
    each_block(from / length_, blocks_in(to), [&](std::size_t k, std::size_t threads) {
      std::vector<RowPair<Lanes>> pairs;
      for (std::size_t j = 0; j <= k && j < blocks; ++j)
        pairs.push_back({at(k - j), at(places_ + j)});
      LaneVector scratch;
      scratch.reserve(stride_);
      add_pairs(out, from, to, k, pairs, scratch.data(), threads);
    });
  }

 private:
  /// Calls task(k, threads for that task) for the blocks from..to-1. Each thread takes entire
  /// blocks as long as they divide evenly. The threads then work together on each remaining block.
  void each_block(std::size_t from, std::size_t to,
                  FunctionRef<void(std::size_t, std::size_t)> task) const {
    constexpr std::size_t worth_a_thread = 2048;
    const std::size_t threads = length_ < worth_a_thread ? 1 : numbers_->threads();
    const std::size_t unshared = threads == 1 || to < from ? 0 : (to - from) / threads * threads;
    const auto run = [&](std::size_t k) {
      numbers_->poll();
      task(from + k, k < unshared ? 1 : threads);
    };
    if (unshared > 0) parallel_for(unshared, threads, run);
    for (std::size_t k = unshared; from + k < to; ++k) run(k);
  }

  void add_pairs(Element<R>* out, std::size_t from, std::size_t to, std::size_t k,
                 std::span<const RowPair<Lanes>> pairs, Lanes* scratch, std::size_t threads) const {
    const std::size_t start = k * length_;
    transform().add_products(out + start, std::max(from, start) - start,
                             std::min(to - start, length_), 2 * length_, pairs, scratch, threads);
  }

  [[nodiscard]] const Transform<Element<R>>& transform() const {
    return *numbers_->ring().transform;
  }
  Lanes* at(std::size_t place) { return storage_.data() + place * stride_; }

  const Arithmetic<R>* numbers_;
  std::size_t length_;
  std::size_t places_;
  std::size_t stride_;
  LaneVector storage_;
  std::vector<RowPair<Lanes>> pairs_;
};

/// out[k] += the sum of a[i] b[k - i], for from <= k < to, by the fastest method that the ring has.
/// The caller may promise that b is 0 from index `b_terms` on.
template <Ring R>
void multiply_long(const Arithmetic<R>& numbers, Element<R>* out, std::size_t from, std::size_t to,
                   const Element<R>* a, const Element<R>* b,
                   std::size_t b_terms = ~std::size_t{0}) {
  if (from >= to) return;
  if constexpr (Transforming<R>) {
    // By transforms, a few terms cost almost as much as all of them.
    const bool wants_many_terms = 8 * (to - from) >= to;
    const std::size_t length =
        wants_many_terms ? block_length(numbers.ring(), RowWork::of_one(to)) : 0;
    if (length != 0) {
      Spectra<R> spectra(numbers, length, (to + length - 1) / length);
      spectra.set_windows(0, a, to);
      b_terms = std::min(b_terms, to);
      spectra.set_blocks(0, b, b_terms);
      spectra.add_product(out, from, to, spectra.blocks_in(b_terms));
      return;
    }
  }
  const RowPair<Element<R>> pair{a, b};
  convolve_polling<R>(numbers, out, from, to, {&pair, 1});
}

}  // namespace liftcount::detail
