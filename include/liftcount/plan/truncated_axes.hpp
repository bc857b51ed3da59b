// Series whose markers are truncated, that is, kept as power series that are cut off at a low
// power. For such series, TruncatedAxes provides what plan/assembly.hpp needs: the set of entries
// that a table covers (its shape), the twists, and the totals over the powers that the constraints
// accept.
//
// A marker is cut off above the highest power that its constraint accepts, such as z^10 for |E| <=
// 10. That is exact: no power is negative, so a dropped term could only add to other dropped terms.
// It saves evaluating the plan at a point for each possible power of z, of which there may be
// O(n^2).
//
// Each such marker is one more axis, before the axes of the cells. So a table holds one inner table
// for each tally, which here is a tuple of the markers' powers. A pair weight r(z) is split as r(0)
// times r(z) / r(0). The ordinary twist takes r(0), by giving the markers the value 0. The rest is
// an *outer twist*. Let Q(c) be the product of r(z) / r(0) over all pairs within the configuration
// c. The pairs between a and b contribute Q(a + b) / (Q(a) Q(b)), if r(z) / r(0) is the same in
// both directions. So the outer twist divides the factors' entries by Q before a product, and
// multiplies the result's entries by Q afterwards.
//
// Cost: with m tallies, every table is m times as large, and a product of series takes up to m^2
// times as many ring operations. For each configuration, an outer twist also computes Q as a
// truncated series, and multiplies by it in O(m^2) ring operations.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/tally_powers.hpp>
#include <liftcount/plan/plan.hpp>
#include <liftcount/series/twist.hpp>

namespace liftcount::detail {

/// A plan's axes, with those of its truncated markers before them.
template <Ring R>
class TruncatedAxes {
 public:
  TruncatedAxes(const Truncation& truncation, const Shape& inner)
      : truncation_(&truncation), inner_(&inner) {
    if (!truncation.markers.empty()) padded_.emplace(inner.with_axes_before(truncation.degrees()));
  }

  [[nodiscard]] const Shape& shape() const { return padded_ ? *padded_ : *inner_; }

  /// Extends a map between inner axes by the markers' axes, which map to themselves.
  [[nodiscard]] std::vector<std::size_t> padded(const std::vector<std::size_t>& images) const {
    std::vector<std::size_t> result;
    result.reserve(truncation_->markers.size() + images.size());
    for (std::size_t m = 0; m < truncation_->markers.size(); ++m) result.push_back(m);
    for (const std::size_t image : images) result.push_back(truncation_->markers.size() + image);
    return result;
  }

  /// The twist for these pair weights. It must outlive neither this object nor `pairs`. A weight
  /// r(z) with a truncated marker must have a constant term, and r(z) / r(0) must be the same in
  /// both directions. The weight must also have been added to the truncation, whose `parts` record
  /// its split into those two factors.
  ///
  /// At most two calls on one object may need an outer twist, since a third would overwrite the
  /// second's. The assembly needs only those of `none` and `forward`.
  Twist<R> twist(const Arithmetic<R>& numbers, WeightValues<R>& values,
                 const Matrix<WeightId>& pairs) {
    const std::size_t first = truncation_->markers.size();
    Matrix<WeightId> all(first + pairs.size(), WeightPool::one);
    bool has_outer = false;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      for (std::size_t j = 0; j < pairs.size(); ++j) {
        all(first + i, first + j) = pairs(i, j);
        const auto known = truncation_->parts.find(pairs(i, j));
        has_outer = has_outer || (known != truncation_->parts.end() &&
                                  !truncation_->bases[known->second.base].empty());
      }
    }
    Outer* outer = nullptr;
    if (has_outer) {
      std::optional<Outer>& unused = outers_.at(outers_[0] ? 1 : 0);
      outer = &unused.emplace(*this, numbers, values, pairs);
    }
    return {numbers, shape(), values(all), pairs.entries() == pairs.transposed().entries(), outer};
  }

  /// For each of the `count` largest sizes, the sum of the table's entries of that size, over the
  /// tallies that the constraints accept there.
  [[nodiscard]] Elements<R> totals_of(const R& ring, const Elements<R>& table,
                                      std::size_t count) const {
    Elements<R> sums(count, ring.zero());
    inner_->walk_full(count, [&](std::size_t k, std::size_t index, Configuration /*c*/) {
      for (std::size_t tally = 0; index < table.size(); ++tally, index += inner_->size()) {
        if (truncation_->wants(k, tally)) sums[k] = ring.add(sums[k], table[index]);
      }
    });
    return sums;
  }

 private:
  struct Outer final : OuterTwist<R> {
    const TruncatedAxes* axes;
    const Arithmetic<R>* numbers;
    const Matrix<WeightId>* pairs;
    TruncatedPowers<R> powers;

    Outer(const TruncatedAxes& on, const Arithmetic<R>& arithmetic, WeightValues<R>& values,
          const Matrix<WeightId>& twist)
        : axes(&on),
          numbers(&arithmetic),
          pairs(&twist),
          powers(*on.truncation_, arithmetic, values) {}

    void multiply(Elements<R>& table, int sign) override {
      const Shape& inner = *axes->inner_;
      const Tallies& tallies = axes->truncation_->powers;
      Elements<R> terms(tallies.size(), numbers->ring().zero());
      inner.walk(inner.rooms(), [&](std::size_t index, Configuration c) {
        for (std::size_t t = 0; t < terms.size(); ++t) terms[t] = table[t * inner.size() + index];
        powers.add_within(*pairs, c);
        const Element<R>* by = powers.take_bases(numbers->ring().one(), sign);
        terms = tally_product(*numbers, tallies, terms, Elements<R>(by, by + terms.size()));
        for (std::size_t t = 0; t < terms.size(); ++t) table[t * inner.size() + index] = terms[t];
      });
    }
  };

  const Truncation* truncation_;
  const Shape* inner_;
  std::optional<Shape> padded_;
  std::array<std::optional<Outer>, 2> outers_;  // Filled in the order of the calls of `twist`.
};

}  // namespace liftcount::detail
