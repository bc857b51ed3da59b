// The row g with g[k] = (sums[k] + (f g)[k]) * divisors[k], where f[0] = 0. That is the inner step
// of inverse, log and exp.
//
// Each block of g is finished before it is multiplied into the later ones, and finishing it is the
// same problem on a shorter row. With transforms that takes O(n log^2 n).
//
// Without divisors, a block is its sums times 1 / (1 - f), so the shortest blocks take one product
// each. There is then also Newton's iteration, in O(n log n). Very long rows take it, and so do
// balls: with mixed signs, the recurrence widens them by some bits for each term, and Newton's
// iteration by some bits for each doubling.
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
  /// For rows of up to so many terms, which f must have.
  RowSolver(const Arithmetic<R>& numbers, const Element<R>* f, std::size_t terms)
      : numbers_(&numbers), f_(f), terms_(terms) {}

  /// g is 0 on entry, the sums are spoilt, and no divisors means 1.
  void solve(Element<R>* g, Element<R>* sums, const Element<R>* divisors, std::size_t terms) {
    constexpr std::size_t very_long = 1 << 14;
    if constexpr (std::same_as<Element<R>, Ball>) {
      if (divisors == nullptr && terms > short_block) return by_newton(g, sums, terms);
    } else if constexpr (Transforming<R>) {
      if (divisors == nullptr && terms > very_long && ring().transform != nullptr)
        return by_newton(g, sums, terms);
      if (levels_.empty()) make_levels();
    }
    by_blocks(0, {g, sums, divisors, terms});
  }

 private:
  static constexpr std::size_t short_block = 8;
  static constexpr std::size_t long_block = 128;

  struct Row {
    Element<R>* g;
    Element<R>* sums;
    const Element<R>* divisors;
    std::size_t terms;

    [[nodiscard]] Row part(std::size_t from, std::size_t most) const {
      return {g + from, sums + from, divisors == nullptr ? nullptr : divisors + from,
              std::min(most, terms - from)};
    }
  };

  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  void make_levels() {
    std::size_t terms = terms_;
    while (const std::size_t length = block_length(ring(), RowWork::of_one(terms), true)) {
      levels_.emplace_back(*numbers_, length, (terms + length - 1) / length)
          .set_windows(0, f_, terms, 1);
      terms = length;
    }
  }

  void by_blocks(std::size_t level, const Row& row) {
    if constexpr (Transforming<R>) {
      if (level < levels_.size()) {
        Spectra<R>& spectra = levels_[level];
        for (std::size_t k = 0; k < spectra.blocks_in(row.terms); ++k) {
          if (k > 0) {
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
        return convolve(ring(), row.g, 0, row.terms, row.sums, h);
      }
    }
    by_loops(row);
  }

  /// The terms of g that are not yet known are 0, so a whole product takes just the known ones.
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

  /// 1 / (1 - f), to at least so many terms.
  const Element<R>* inverse(std::size_t terms) {
    if (inverse_.size() < terms) {
      inverse_.assign(terms, ring().zero());
      Elements<R> unit = inverse_;
      unit[0] = ring().one();
      RowSolver(*numbers_, f_, terms).solve(inverse_.data(), unit.data(), nullptr, terms);
    }
    return inverse_.data();
  }

  /// With half of h = 1 / (1 - f), each half of g is h times its sums, once the first half has been
  /// multiplied into those of the second. That half of h is found in the same way.
  void by_newton(Element<R>* g, Element<R>* sums, std::size_t terms) {
    const Element<R>* h = inverse((terms_ + 1) / 2);
    const std::size_t half = std::min(terms, inverse_.size());
    std::size_t given = half;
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
  std::vector<Spectra<R>> levels_;  // Their blocks get shorter.
  Elements<R> inverse_;
};

}  // namespace liftcount::detail
