// Keeps the transforms of all rows of two tables f and g, for the product of the tables.
//
// A row of the product is a sum of products of a row of f and a row of g, and each row takes part
// in many such sums. The transform is linear. So each row is transformed only once, in blocks, the
// sums are taken over the spectra, and each block of the result is transformed back once.
//
// Cost: with blocks of L terms, O(L log L) ring operations for each block of the three tables, and
// O(L) for each pair of blocks that are multiplied.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount::detail {

/// The numbers of terms, rows, pairs of rows and pairs of terms in one product on this shape.
inline RowWork row_work(const Shape& shape) {
  const Shape::Group& last = shape.groups().back();
  // For the argument 1, this gives the average number of terms in a row. For 2, it gives the
  // average number of splits in a pair of rows.
  const auto along_last_axis = [&](std::size_t tables) {
    return simplex_size(tables * last.axes, last.room.limit) /
           simplex_size(tables * (last.axes - 1), last.room.limit);
  };
  return {.terms = shape.estimated_size(),
          .rows = shape.estimated_size() / along_last_axis(1),
          .pairs = shape.estimated_splits() / along_last_axis(2),
          .products = shape.estimated_splits()};
}

template <Ring R>
class TableSpectra {
 public:
  /// Transforms all rows of f, in blocks of `length` terms. The rows of g may still be unknown.
  TableSpectra(const Arithmetic<R>& numbers, const Shape& shape, std::size_t length,
               const Element<R>* f, const Element<R>* g)
      : f_(f),
        g_(g),
        first_blocks_(shape.size()),
        spectra_(numbers, length, number_blocks(shape, length)) {
    shape.walk_rows([&](std::size_t index, Configuration /*c*/, std::size_t terms) {
      spectra_.set_windows(first_blocks_[index], f + index, terms);
    });
  }

  /// Transforms the row of g that starts at `index`. That must be done before the row is
  /// multiplied.
  void finish_row(std::size_t index, std::size_t terms) {
    spectra_.set_blocks(first_blocks_[index], g_ + index, terms);
  }

  /// Adds the terms from..to-1 of the products of the pairs to `out`. Each pair points to the start
  /// of a row of f and to the start of a finished row of g.
  void convolve(Element<R>* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Element<R>>> pairs) {
    for (std::size_t k = from / spectra_.length(); k < spectra_.blocks_in(to); ++k) {
      for (const auto& [a, b] : pairs) {
        spectra_.note(first_blocks_[static_cast<std::size_t>(a - f_)],
                      first_blocks_[static_cast<std::size_t>(b - g_)], k, k + 1);
      }
      spectra_.add_to(out, from, to, k);
    }
  }

 private:
  /// Numbers the blocks of all rows, and returns how many there are.
  std::size_t number_blocks(const Shape& shape, std::size_t length) {
    std::size_t count = 0;
    shape.walk_rows([&](std::size_t index, Configuration /*c*/, std::size_t terms) {
      first_blocks_[index] = count;
      count += (terms + length - 1) / length;
    });
    return count;
  }

  const Element<R>* f_;
  const Element<R>* g_;
  /// At the index where a row starts, the number of the row's first block.
  std::vector<std::size_t> first_blocks_;
  Spectra<R> spectra_;
};

}  // namespace liftcount::detail
