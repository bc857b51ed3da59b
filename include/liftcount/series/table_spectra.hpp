// The spectra of all rows of two tables, for a product in which each row meets many others.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount::detail {

/// The work of one product on a shape.
inline RowWork row_work(const Shape& shape) {
  const Shape::Group& last = shape.groups().back();
  const auto in_rows = [&](std::size_t sides) {
    return simplex_size(sides * last.axes, last.room.limit) /
           simplex_size(sides * (last.axes - 1), last.room.limit);
  };
  return {shape.estimated_size(), shape.estimated_size() / in_rows(1),
          shape.estimated_splits() / in_rows(2), shape.estimated_splits()};
}

template <Ring R>
class TableSpectra {
 public:
  /// Takes the rows of f at once, and those of g when they are finished.
  TableSpectra(const Arithmetic<R>& numbers, const Shape& shape, std::size_t length,
               const Element<R>* f, const Element<R>* g)
      : f_(f),
        g_(g),
        firsts_(shape.size()),
        spectra_(numbers, length, number_blocks(shape, length)) {
    shape.walk_rows([&](std::size_t index, Configuration /*c*/, std::size_t terms) {
      spectra_.set_windows(firsts_[index], f + index, terms);
    });
  }

  void finish_row(std::size_t index, std::size_t terms) {
    spectra_.set_blocks(firsts_[index], g_ + index, terms);
  }

  /// As in ring.hpp, for rows of f and g.
  void convolve(Element<R>* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Element<R>>> pairs) {
    for (std::size_t k = from / spectra_.length(); k < spectra_.blocks_in(to); ++k) {
      for (const auto& [a, b] : pairs) {
        spectra_.note(firsts_[static_cast<std::size_t>(a - f_)],
                      firsts_[static_cast<std::size_t>(b - g_)], k, k + 1);
      }
      spectra_.add_to(out, from, to, k);
    }
  }

 private:
  std::size_t number_blocks(const Shape& shape, std::size_t length) {
    std::size_t count = 0;
    shape.walk_rows([&](std::size_t index, Configuration /*c*/, std::size_t terms) {
      firsts_[index] = count;
      count += (terms + length - 1) / length;
    });
    return count;
  }

  const Element<R>* f_;
  const Element<R>* g_;
  std::vector<std::size_t>
      firsts_;  // For the index at which a row starts, the place of its first block.
  Spectra<R> spectra_;
};

}  // namespace liftcount::detail
