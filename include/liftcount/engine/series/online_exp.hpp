// E = exp(B) for a recursion in which B is known on a configuration only once E is known on all
// smaller ones. Both have a series for each tally. From theta E = (theta B) E, an entry at a time.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/series/twisted_rows.hpp>

namespace liftcount::detail {

/// Of an exp whose B has only so many of the tallies.
inline Cost growing_exp_cost(const Layout& layout, const Matrix<WeightId>& twist,
                             const Tallies& tallies, double steps, double products) {
  const double size = layout.shape().estimated_size();
  const double tables = steps + tallies.estimated_size();
  return layout.entrywise_cost(twist).times(products) +
         Cost{size * tables * 6 * Cost::product, size * tables + products / 4};
}

template <Ring R>
class GrowingExp {
 public:
  /// B has only the tallies `steps`.
  GrowingExp(const Arithmetic<R>& numbers, const Shape& shape, const TwistedRows<R>& rows,
             const Tallies& tallies, const std::vector<std::size_t>& steps)
      : numbers_(&numbers),
        rows_(&rows),
        size_(shape.size()),
        b_(steps.size() * size_, ring().zero()),
        e_(tallies.size() * size_, ring().zero()),
        products_(tallies.size()),
        entries_(tallies.size(), ring().zero()) {
    for (std::size_t s = 0; s < steps.size(); ++s) {
      for (std::size_t tally = 0; tally < products_.size(); ++tally) {
        if (const std::optional<std::size_t> sum = tallies.sum(tally, steps[s])) {
          products_[*sum].push_back({&b_[s * size_], &e_[tally * size_]});
        }
      }
    }
  }

  /// Adds to an entry of B's series for steps[s].
  void add(std::size_t s, std::size_t index, const Element<R>& value) {
    add_each(ring(), &b_[s * size_ + index], &value, 1);
  }

  /// Finds E on c. Each configuration takes its turn, in order, once B is complete there.
  void advance(std::size_t index, Configuration c) {
    const std::size_t size = total(c);
    if (size == 0) {
      entries_[0] = e_[0] = ring().one();
      return;
    }
    Element<R> factor = numbers_->integers()[size];
    rows_->untwist(factor, index);
    for (std::size_t at = index; at < b_.size(); at += size_) b_[at] = ring().mul(b_[at], factor);
    factor = numbers_->reciprocal(size);
    for (std::size_t tally = 0; tally < entries_.size(); ++tally) {
      entries_[tally] = ring().mul(rows_->product_entry(products_[tally], c, scratch_), factor);
      e_[tally * size_ + index] = entries_[tally];
      rows_->twist(entries_[tally], index);
    }
  }

  /// Of E on the last configuration, by tally.
  [[nodiscard]] const Elements<R>& entries() const { return entries_; }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  const Arithmetic<R>* numbers_;
  const TwistedRows<R>* rows_;
  std::size_t size_;
  Elements<R> b_;  // Where it has had its turn: theta B, with the twist divided out as in `e_`.
  Elements<R> e_;
  std::vector<std::vector<RowPair<Element<R>>>> products_;  // That add up to each tally.
  Elements<R> entries_;
  typename TwistedRows<R>::Scratch scratch_;
};

}  // namespace liftcount::detail
