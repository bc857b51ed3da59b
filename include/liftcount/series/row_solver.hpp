// Solves the triangular system on one row that is the inner step of inverse, log and exp. Given
// the rows f, sums and divisors, with f[0] = 0, it finds the row g with
//
//     g[k] = (sums[k] + the sum over i = 1..k of f[i] g[k - i]) * divisors[k].
//
// A "divisor" is stored as its reciprocal, such as 1 / k for exp.
//
// The general method is relaxed multiplication (van der Hoeven, 2002). It cuts g into blocks. Once
// the earlier blocks are known, their products with f are added to the sums of the next block, and
// finding that block is the same problem on a shorter row.
//
// Without divisors, g = sums / (1 - f). So where transforms are used, each of the shortest blocks
// is found by one product with 1 / (1 - f). The whole row can then also be found by Newton's
// iteration. That is done for very long rows, and for rows of balls: with mixed signs, the
// recurrence widens a ball by some bits for each term, but Newton's iteration only by some bits for
// each doubling of the length.
//
// Cost: for n terms, O(n^2) ring operations without transforms. With transforms, O(n log^2 n) by
// blocks and O(n log n) by Newton's iteration.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/number/real/ball.hpp>

namespace liftcount::detail {

template <Ring R>
class RowSolver {
 public:
  /// The row f must have `terms` terms, and no row that is solved may be longer.
  RowSolver(const Arithmetic<R>& numbers, const Element<R>* f, std::size_t terms)
      : numbers_(&numbers), f_(f), terms_(terms) {}

  /// Finds the first `terms` terms of g, which must be 0 on entry. The sums are overwritten. If
  /// `divisors` is null, each divisor is 1.
  void solve(Element<R>* g, Element<R>* sums, const Element<R>* divisors, std::size_t terms) {
    if constexpr (std::same_as<Element<R>, Ball>) {
      if (divisors == nullptr && terms > short_block) {
        by_newton(g, sums, terms);
        return;
      }
    } else if constexpr (Transforming<R>) {
      if (divisors == nullptr && terms > newton_cut_off && ring().transform != nullptr) {
        by_newton(g, sums, terms);
        return;
      }
      if (levels_.empty()) make_levels();
    }
    by_blocks(0, {g, sums, divisors, terms});
  }

 private:
  static constexpr std::size_t newton_cut_off = 1 << 14;

  // The lengths of blocks in the quadratic loops.
  static constexpr std::size_t short_block = 8;
  static constexpr std::size_t long_block = 128;

  /// One system to solve: the whole row, or a block of it.
  struct Row {
    Element<R>* g;
    Element<R>* sums;
    const Element<R>* divisors;
    std::size_t terms;

    /// The block that starts at term `from`. It ends after `length` terms, or with the row.
    [[nodiscard]] Row part(std::size_t from, std::size_t length) const {
      return {g + from, sums + from, divisors == nullptr ? nullptr : divisors + from,
              std::min(length, terms - from)};
    }
  };

  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// Chooses a block length for each level of the recursion, for as long as transforms pay, and
  /// transforms f once for each level.
  void make_levels() {
    std::size_t terms = terms_;
    while (true) {
      const std::size_t length = block_length(ring(), RowWork::of_one(terms), true);
      if (length == 0) return;
      levels_.emplace_back(*numbers_, length, (terms + length - 1) / length);
      levels_.back().set_windows(0, f_, terms, 1);
      terms = length;
    }
  }

  /// Relaxed multiplication, by transforms from this level of the recursion down.
  void by_blocks(std::size_t level, const Row& row) {
    if constexpr (Transforming<R>) {
      if (level < levels_.size()) {
        Spectra<R>& spectra = levels_[level];
        for (std::size_t k = 0; k < spectra.blocks_in(row.terms); ++k) {
          if (k > 0) {
            // Transform block k - 1, and add what blocks 0..k-1 give to the sums of block k.
            spectra.set_blocks(0, row.g, k * spectra.length(), k - 1);
            spectra.note(0, 0, k, k);
            spectra.add_to(row.sums, 0, row.terms, k);
          }
          by_blocks(level + 1, row.part(k * spectra.length(), spectra.length()));
        }
        return;
      }
      if (level > 0 && row.divisors == nullptr) {
        const Element<R>* h = inverse(levels_.back().length());
        convolve(ring(), row.g, 0, row.terms, row.sums, h);
        return;
      }
    }
    by_loops(row);
  }

  /// The same recursion with the quadratic loops. The terms of g that are not yet known are 0, so a
  /// product with all of g takes in just the known terms.
  void by_loops(const Row& row) const {
    const RowPair<Element<R>> pair{row.g, f_};
    if (row.terms <= short_block) {
      for (std::size_t k = 0; k < row.terms; ++k) {
        if (k > 0) convolve<R>(ring(), row.sums, k, k + 1, {&pair, 1});
        row.g[k] = row.divisors == nullptr ? row.sums[k] : ring().mul(row.sums[k], row.divisors[k]);
      }
      return;
    }
    const std::size_t block = row.terms > 8 * long_block ? long_block : short_block;
    for (std::size_t from = 0; from < row.terms; from += block) {
      const Row part = row.part(from, block);
      if (from > 0) convolve_polling<R>(*numbers_, row.sums, from, from + part.terms, {&pair, 1});
      by_loops(part);
    }
  }

  /// The row 1 / (1 - f), with at least `terms` terms.
  const Element<R>* inverse(std::size_t terms) {
    if (inverse_.size() < terms) {
      inverse_.assign(terms, ring().zero());
      Elements<R> unit = inverse_;
      unit[0] = ring().one();
      RowSolver(*numbers_, f_, terms).solve(inverse_.data(), unit.data(), nullptr, terms);
    }
    return inverse_.data();
  }

  /// One step of Newton's iteration. It needs only the first half of h = 1 / (1 - f), which
  /// `inverse` finds by the same method. The first half of g is h times its sums. The product of f
  /// and that half is added to the remaining sums, and the second half of g is h times those sums.
  void by_newton(Element<R>* g, Element<R>* sums, std::size_t terms) {
    const Element<R>* h = inverse((terms_ + 1) / 2);
    const std::size_t half = std::min(terms, inverse_.size());
    std::size_t given = half;  // The sums from here up to `half` are 0.
    while (given > 1 && ring().is_zero(sums[given - 1])) --given;
    if (given == 1) {
      scale(ring(), g, h, half, sums[0], ring().one(), ring().one());
    } else {
      multiply_long(*numbers_, g, 0, half, h, sums);
    }
    multiply_long(*numbers_, sums, half, terms, f_, g, half);
    multiply_long(*numbers_, g + half, 0, terms - half, h, sums + half);
  }

  const Arithmetic<R>* numbers_;
  const Element<R>* f_;
  std::size_t terms_;
  std::vector<Spectra<R>> levels_;  // The transforms of each level, from the longest blocks down.
  Elements<R> inverse_;             // The known terms of 1 / (1 - f).
};

}  // namespace liftcount::detail
