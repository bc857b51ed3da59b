// Products of rows of any length: by the quadratic loops on several threads, or by transforms.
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
  constexpr std::size_t worth_a_thread = 1 << 14;  // Products.
  const std::size_t threads =
      std::min(numbers.threads(), (to - from) * (to + from) / 2 * pairs.size() / worth_a_thread);
  // The threads have no say in the pieces, so that a ball comes out the same on any number of them.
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

/// The spectra of some rows, with blocks of one length L. Of a left factor they are its *windows*:
/// window k holds blocks k - 1 and k. Times block j of a right factor, its upper half is just what
/// that block adds to block k + j of the product. Only a Transforming ring can make them.
template <Ring R>
class Spectra {
 public:
  /// With places for so many windows, and as many blocks.
  Spectra(const Arithmetic<R>& numbers, std::size_t length, std::size_t places)
      : numbers_(&numbers),
        length_(length),
        places_(places),
        // An odd stride keeps the same point of all spectra from sharing a set of the cache.
        stride_(transform().lanes_for(2 * length) + 1) {
    storage_.reserve((2 * places + 1) * stride_);  // Each is written before it is read.
  }

  [[nodiscard]] std::size_t length() const { return length_; }
  [[nodiscard]] std::size_t blocks_in(std::size_t terms) const {
    return (terms + length_ - 1) / length_;
  }

  /// Each row's windows or blocks take the places from its first on.
  void set_windows(std::size_t first, const Element<R>* row, std::size_t terms,
                   std::size_t from_window = 0) {
    each_block(from_window, blocks_in(terms), [&](std::size_t k, std::size_t threads) {
      const std::size_t from = k == 0 ? 0 : (k - 1) * length_;
      transform().forward(at(first + k), 2 * length_, row + from, k == 0 ? length_ : 0,
                          std::min(terms, (k + 1) * length_) - from, threads);
    });
  }
  void set_blocks(std::size_t first, const Element<R>* row, std::size_t terms,
                  std::size_t from_block = 0) {
    each_block(from_block, blocks_in(terms), [&](std::size_t k, std::size_t threads) {
      transform().forward(at(places_ + first + k), 2 * length_, row + k * length_, 0,
                          std::min(length_, terms - k * length_), threads);
    });
  }

  /// Notes what the first `count` blocks of a right factor add to block k of a product.
  void note(std::size_t windows, std::size_t blocks, std::size_t k, std::size_t count) {
    for (std::size_t j = 0; j < count; ++j)
      pairs_.push_back({at(windows + k - j), at(places_ + blocks + j)});
  }

  /// Adds what was noted to the terms of block k that lie in from..to-1.
  void add_to(Element<R>* out, std::size_t from, std::size_t to, std::size_t k) {
    numbers_->poll();
    add_pairs(out, from, to, k, pairs_, at(2 * places_), numbers_->threads());
    pairs_.clear();
  }

  /// Adds the terms from..to-1 of the product of the first rows, whose right one has so many
  /// blocks.
  void add_product(Element<R>* out, std::size_t from, std::size_t to, std::size_t blocks) {
    each_block(from / length_, blocks_in(to), [&](std::size_t k, std::size_t threads) {
      std::vector<RowPair<Lanes>> pairs;
      for (std::size_t j = 0; j <= k && j < blocks; ++j)
        pairs.push_back({at(k - j), at(places_ + j)});
      std::vector<Lanes> scratch;
      scratch.reserve(stride_);
      add_pairs(out, from, to, k, pairs, scratch.data(), threads);
    });
  }

 private:
  /// Calls task(k, its threads) for the blocks from..to-1. The threads take whole blocks, but share
  /// each of those that are left over.
  void each_block(std::size_t from, std::size_t to,
                  FunctionRef<void(std::size_t, std::size_t)> task) const {
    constexpr std::size_t worth_a_thread = 2048;
    const std::size_t threads = length_ < worth_a_thread ? 1 : numbers_->threads();
    const std::size_t whole = threads == 1 || to < from ? 0 : (to - from) / threads * threads;
    const auto run = [&](std::size_t k) {
      numbers_->poll();
      task(from + k, k < whole ? 1 : threads);
    };
    if (whole > 0) parallel_for(whole, threads, run);
    for (std::size_t k = whole; from + k < to; ++k) run(k);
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
  std::vector<Lanes> storage_;
  std::vector<RowPair<Lanes>> pairs_;
};

/// out[k] += the sum of a[i] b[k - i], for from <= k < to, in the fastest way that the ring has. b
/// may be known to be 0 from `b_terms` on.
template <Ring R>
void multiply_long(const Arithmetic<R>& numbers, Element<R>* out, std::size_t from, std::size_t to,
                   const Element<R>* a, const Element<R>* b,
                   std::size_t b_terms = ~std::size_t{0}) {
  if (from >= to) return;
  if constexpr (Transforming<R>) {
    // Few of the terms cost almost as much by transforms as all.
    const bool most = 8 * (to - from) >= to;
    if (const std::size_t length = most ? block_length(numbers.ring(), RowWork::of_one(to)) : 0) {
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
