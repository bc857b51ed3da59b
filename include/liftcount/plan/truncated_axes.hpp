// Series whose markers are truncated, that is, kept as power series that are cut off at a low
// power. TruncatedAxes gives the assembly the shape of such series, their twists, and their totals
// over the powers that the constraints accept.
//
// Each such marker is one more axis, before the axes of the cells. So a table holds one inner table
// for each tally, which here is a tuple of the markers' powers. A pair weight r(z) is split as r(0)
// times r(z) / r(0). The ordinary twist takes r(0), by giving the markers the value 0. The rest is
// an *outer twist*. Let Q(c) be the product of r(z) / r(0) over all pairs within the configuration
// c. The pairs between a and b contribute Q(a + b) / (Q(a) Q(b)), if r(z) / r(0) is the same in
// both directions. So the outer twist divides the factors' entries by Q before a product, and
// multiplies the result's entries by Q afterwards.
//
// Cost: for each configuration, an outer twist computes Q as a truncated series, and multiplies by
// it in O(m^2) ring operations for m tallies.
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
    for (std::size_t m = 0; m < truncation_->markers.size(); ++m) result.push_back(m);
    for (const std::size_t image : images) result.push_back(truncation_->markers.size() + image);
    return result;
  }

  /// The twist must not outlive this object. Pair weights that hold a truncated marker must be
  /// symmetric, have a constant term, and be listed in the truncation's `parts`.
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
  std::array<std::optional<Outer>, 2> outers_;  // For `none` and `forward`.
};

}  // namespace liftcount::detail
