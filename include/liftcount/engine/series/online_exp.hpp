// Computes E = exp(B) under a symmetric twist *online*, that is, an entry at a time. It serves
// recursions in which B[c] is known only once E is known on all smaller configurations.
//
// The entries of B and E are polynomials with a coefficient for each tally t. A tally is a tuple of
// exponents: a root's numbers of witnesses in rooted_trees.hpp, and the excess in excess.hpp. These
// coefficients form the series B_t and E_t. Let (theta F)[c] = |c| F[c], where |c| is the number of
// elements. Then theta obeys the product rule. So theta E = (theta B) * E, where * is the product
// under the twist (see series/twist.hpp), and
//
//     E_t[c] = 1 / |c| times the sum over tallies p + u = t of ((theta B_p) * E_u)[c].
//
// Since theta B has no constant term, the right side needs E only on configurations smaller than c.
// The recurrence starts from E[0] = 1.
//
// The tables are kept *untwisted*: the entry for c is divided by the weight of all pairs within c,
// as far as the twist's entries have inverses. That takes those weights out of the inner loop (see
// series/twisted_rows.hpp).
//
// Cost: O(n^(2k)) ring operations for each pair of tallies (p, u), with n elements on k axes.
// Transforms are not used.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/series/twisted_rows.hpp>

namespace liftcount::detail {

/// The cost of an OnlineExp in which `steps` is the number of tallies p with a non-zero B_p, and
/// `products` is the number of pairs of tallies (p, u) that are multiplied.
inline Cost online_exp_cost(const Layout& layout, const Matrix<WeightId>& twist,
                            const Tallies& tallies, double steps, double products) {
  const double size = layout.shape().estimated_size();
  const double tables = steps + tallies.estimated_size();
  return layout.entrywise_cost(twist).times(products) +
         Cost{size * tables * 6 * Cost::product, size * tables + products / 4};
}

template <Ring R>
class OnlineExp {
 public:
  /// `steps` lists the tallies p for which B_p may be non-zero. `rows` holds the twist.
  OnlineExp(const Arithmetic<R>& numbers, const Shape& shape, const TwistedRows<R>& rows,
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

  /// Adds `value` to the entry at `index` of B_p, where p = steps[s].
  void add(std::size_t s, std::size_t index, const Element<R>& value) {
    add_each(ring(), &b_[s * size_ + index], &value, 1);
  }

  /// Finds E[c], where c has this index. It must be called for the configurations in the order of
  /// their indices, and B[c] must be complete.
  void advance(std::size_t index, Configuration c) {
    const std::size_t size = total(c);
    if (size == 0) {
      e_[0] = ring().one();
      entries_[0] = ring().one();
      return;
    }
    apply_theta(index, size);
    const Element<R> reciprocal_size = numbers_->reciprocal(size);
    for (std::size_t tally = 0; tally < entries_.size(); ++tally) {
      entries_[tally] =
          ring().mul(rows_->product_entry(products_[tally], c, scratch_), reciprocal_size);
      e_[tally * size_ + index] = entries_[tally];
      rows_->twist(entries_[tally], index);
    }
  }

  /// E_t[c] for each tally t, where c is the configuration of the last call of `advance`.
  [[nodiscard]] const Elements<R>& entries() const { return entries_; }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// Replaces each B_p at this configuration of `size` elements by theta B_p, untwisted.
  void apply_theta(std::size_t index, std::size_t size) {
    Element<R> factor = numbers_->integers()[size];
    rows_->untwist(factor, index);
    for (std::size_t at = index; at < b_.size(); at += size_) b_[at] = ring().mul(b_[at], factor);
  }

  const Arithmetic<R>* numbers_;
  const TwistedRows<R>* rows_;
  std::size_t size_;  // The number of entries of one series.
  Elements<R> b_;  // A table for each step: B_p, or theta B_p untwisted where `advance` has been.
  Elements<R> e_;  // A table for each tally: E_t, untwisted.
  /// For each tally t, the pairs of tables (theta B_p, E_u) with p + u = t.
  std::vector<std::vector<RowPair<Element<R>>>> products_;
  Elements<R> entries_;
  typename TwistedRows<R>::Scratch scratch_;
};

}  // namespace liftcount::detail
