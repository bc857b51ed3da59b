// Computes products of the form prod r_ij^e_ij, where r is a matrix of pair weights and e_ij is a
// number of pairs of elements.
//
// Many entries of r are equal, so the exponents of equal entries are added first. The power of each
// distinct weight then comes from a PowerTable (see number/tables.hpp), which is made when it is
// first needed. Nothing is divided, so weights may be 0.
//
// Cost: one addition of integers for each exponent, and at most two multiplications for each
// distinct weight in the product. A weight's table takes O(sqrt(e)) multiplications, once, for
// exponents up to e.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/axis_pairs.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/series/shape.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Collects the factors of one product at a time.
template <Ring R>
class PairPowers {
 public:
  /// The exponents of one product must add up to at most `largest`.
  PairPowers(const R& ring, WeightValues<R>& values, const Matrix<WeightId>& pairs,
             std::uint64_t largest)
      : ring_(&ring), values_(&values), weight_numbers_(pairs), largest_exponent_(largest) {
    // The weights 0 and 1 are numbered first, so their numbers equal their ids in the pool.
    distinct_(WeightPool::zero);
    distinct_(WeightPool::one);
    for (WeightId& id : weight_numbers_.entries()) id = narrow(distinct_(id));
    exponents_.resize(distinct_.size());
    tables_.resize(distinct_.size());
  }

  /// Adds the factor r_ij^exponent to the product.
  void add(std::size_t i, std::size_t j, std::uint64_t exponent) {
    const std::size_t number = weight_numbers_(i, j);
    if (number == WeightPool::one || exponent == 0) return;
    if (exponents_[number] == 0) touched_.push_back(number);
    exponents_[number] += exponent;
  }

  /// Adds a factor for each pair of elements of c.
  void add_within(Configuration c) {
    for_each_axis_pair(
        c, [this](std::size_t i, std::size_t j, std::uint64_t count) { add(i, j, count); });
  }

  /// Multiplies `value` by the product, and starts a new product. If a factor is the weight 0, it
  /// returns false instead, and the caller must take the value to be 0.
  bool multiply(Element<R>& value) {
    const bool nonzero = exponents_[WeightPool::zero] == 0;
    for (const std::size_t number : touched_) {
      const std::uint64_t exponent = std::exchange(exponents_[number], 0);
      if (!nonzero) continue;
      std::optional<PowerTable<R>>& table = tables_[number];
      if (!table) table.emplace(*ring_, (*values_)(distinct_.keys()[number]), largest_exponent_);
      table->multiply(value, exponent);
    }
    touched_.clear();
    return nonzero;
  }

  /// Returns the product, and starts a new product.
  Element<R> take() {
    Element<R> value = ring_->one();
    return multiply(value) ? value : ring_->zero();
  }

 private:
  const R* ring_;
  WeightValues<R>* values_;
  Numbering<WeightId> distinct_;
  Matrix<WeightId> weight_numbers_;  // For each entry of r, its number in `distinct_`.
  std::uint64_t largest_exponent_;
  std::vector<std::uint64_t> exponents_;  // For each distinct weight.
  std::vector<std::size_t> touched_;      // The weights whose exponents are not 0.
  std::vector<std::optional<PowerTable<R>>> tables_;
};

}  // namespace liftcount::detail
