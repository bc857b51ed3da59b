// Products of pair weights raised to products of counts, by table look-up.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/axis_pairs.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount::detail {

/// Collects exponents for the entries of a matrix, then multiplies once for each distinct weight.
/// Nothing is divided, so weights may be 0.
template <Ring R>
class PairPowers {
 public:
  /// The exponents of one product may add up to `largest`.
  PairPowers(const R& ring, WeightValues<R>& values, const Matrix<WeightId>& pairs,
             std::uint64_t largest)
      : ring_(&ring), values_(&values), numbers_(pairs), largest_(largest) {
    distinct_(WeightPool::zero);
    distinct_(WeightPool::one);
    for (WeightId& id : numbers_.entries()) id = narrow(distinct_(id));
    exponents_.resize(distinct_.size());
    tables_.resize(distinct_.size());
  }

  void add(std::size_t i, std::size_t j, std::uint64_t exponent) {
    const std::size_t number = numbers_(i, j);
    if (number == WeightPool::one || exponent == 0) return;
    if (exponents_[number] == 0) touched_.push_back(number);
    exponents_[number] += exponent;
  }

  /// Adds all pairs among the elements of a configuration.
  void add_within(Configuration c) {
    for_each_axis_pair(
        c, [this](std::size_t i, std::size_t j, std::uint64_t count) { add(i, j, count); });
  }

  /// Multiplies by what was added, and starts afresh. False, with the value spoilt, if that is 0.
  bool multiply(Element<R>& value) {
    const bool nonzero = exponents_[WeightPool::zero] == 0;
    for (const std::size_t number : touched_) {
      const std::uint64_t exponent = std::exchange(exponents_[number], 0);
      if (!nonzero) continue;
      std::optional<PowerTable<R>>& table = tables_[number];
      if (!table) table.emplace(*ring_, (*values_)(distinct_.keys()[number]), largest_);
      table->multiply(value, exponent);
    }
    touched_.clear();
    return nonzero;
  }

  /// What was added, as an element.
  Element<R> take() {
    Element<R> value = ring_->one();
    return multiply(value) ? value : ring_->zero();
  }

 private:
  const R* ring_;
  WeightValues<R>* values_;
  Numbering<WeightId> distinct_;
  Matrix<WeightId> numbers_;
  std::uint64_t largest_;
  std::vector<std::uint64_t> exponents_;
  std::vector<std::size_t> touched_;
  std::vector<std::optional<PowerTable<R>>> tables_;
};

}  // namespace liftcount::detail
