// A dynamic programme over sparse states, recorded once as a straight-line program and then run
// for every prime and point without its hash tables.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct Circuit {
  /// weight^power, times (among choose power), or over power! if `among` is `alone`. If it is 0,
  /// there is just the power.
  struct Factor {
    static constexpr std::uint32_t alone = ~std::uint32_t{0};

    WeightId weight;
    std::uint32_t among;
    std::uint64_t power;
  };

  /// Slot 0 and factor 0 hold 1. The outputs are the slots from 1 on, and start as 0.
  static constexpr std::uint32_t unit = 0;

  std::size_t outputs = 0;
  std::size_t slots = 0;
  std::size_t words = 0;  // What recording it took; see CircuitBuilder::spend.
  std::vector<Factor> factors = {{WeightPool::one, 0, 0}};
  std::vector<Step> steps = {};
  std::vector<StepTerm> terms = {};

  [[nodiscard]] Cost cost() const {
    const double sums = 3 * Cost::convolved * static_cast<double>(terms.size());
    std::size_t products = steps.size();
    for (const Factor& factor : factors) {
      const auto bits = static_cast<std::size_t>(std::bit_width(factor.power));
      products += 3 + (factor.weight == WeightPool::one ? 0 : 2 * bits);
    }
    return {Cost::product * static_cast<double>(products) + sums,
            static_cast<double>(slots + factors.size())};
  }
};

template <Ring R>
Elements<R> run_circuit(const Circuit& circuit, const Arithmetic<R>& numbers,
                        WeightValues<R>& values) {
  const R& ring = numbers.ring();
  Elements<R> factors;
  factors.reserve(circuit.factors.size());
  for (const auto& [weight, among, k] : circuit.factors) {
    factors.push_back(among == Circuit::Factor::alone ? numbers.inverse_factorials()[k]
                      : among == k || among == 0      ? ring.one()
                                                      : numbers.binomial(among, k));
    multiply_by_power(ring, factors.back(), values(weight), k);
  }
  Elements<R> slots(circuit.slots, ring.zero());
  slots[Circuit::unit] = ring.one();
  run_steps_polling(numbers, circuit.steps, circuit.terms.data(), factors.data(), slots.data());
  return Elements<R>(slots.data() + 1, slots.data() + 1 + circuit.outputs);
}

/// A circuit would have passed the size that its planner was allowed.
struct OverBudget : std::exception {
  double spent;   // Words, before it was given up.
  double needed;  // At least.

  OverBudget(double words_spent, double words_needed) : spent(words_spent), needed(words_needed) {}
};

class CircuitBuilder {
 public:
  /// Steps and terms are numbered in 32 bits.
  static constexpr double largest = 4e9;

  CircuitBuilder(std::size_t outputs, double most_words, Deadline& deadline)
      : most_words_(static_cast<std::size_t>(std::min(most_words, largest))), deadline_(&deadline) {
    circuit_.outputs = outputs;
    circuit_.slots = outputs + 1;
  }

  Circuit& circuit() { return circuit_; }

  /// Counts words of 8 bytes, or steps of search that take about as long as storing one.
  void spend(std::size_t words) {
    if (circuit_.words + words > most_words_) refuse(static_cast<double>(words));
    circuit_.words += words;
    deadline_->poll();
  }

  /// Gives up at once if this many more words would be too many.
  void expect(double words) const {
    if (static_cast<double>(circuit_.words) + words > static_cast<double>(most_words_)) {
      refuse(words);
    }
  }

  std::uint32_t allocate() {
    if (free_.empty()) return narrow(circuit_.slots++);
    const std::uint32_t slot = free_.back();
    free_.pop_back();
    return slot;
  }

  void release(std::uint32_t slot) { free_.push_back(slot); }

  /// A slot for a partial result, which lasts until `forget_temporaries`.
  std::uint32_t temporary() {
    if (used_temporaries_ == temporaries_.size()) temporaries_.push_back(narrow(circuit_.slots++));
    return temporaries_[used_temporaries_++];
  }

  void forget_temporaries() { used_temporaries_ = 0; }

  std::uint32_t factor(WeightId weight, std::uint32_t power, std::uint32_t among) {
    const bool alone = among == Circuit::Factor::alone;
    if (power == 0 || (weight == WeightPool::one && (alone ? power == 1 : among == power))) {
      return Circuit::unit;
    }
    if (factor_numbers_.size() <= weight) factor_numbers_.resize(weight + 1);
    std::vector<std::vector<std::uint32_t>>& by_power = factor_numbers_[weight];
    if (by_power.size() <= power) by_power.resize(power + 1);
    std::vector<std::uint32_t>& row = by_power[power];
    const std::size_t place = alone ? 0 : among - power + 1;
    if (row.size() <= place) row.resize(place + 1, Circuit::unit);
    if (row[place] == Circuit::unit) {
      row[place] = narrow(circuit_.factors.size());
      circuit_.factors.push_back({weight, among, power});
    }
    return row[place];
  }

  /// A factor that is not looked up again.
  std::uint32_t high_power(WeightId weight, std::uint64_t power) {
    if (power == 0 || weight == WeightPool::one) return Circuit::unit;
    spend(2);
    circuit_.factors.push_back({weight, 0, power});
    return narrow(circuit_.factors.size() - 1);
  }

  void emit(std::uint32_t target, std::span<const StepTerm> terms) {
    spend(1 + terms.size());
    circuit_.steps.push_back({target, narrow(terms.size())});
    for (const StepTerm& term : terms) circuit_.terms.push_back(term);
  }

  /// One term for the sum of `terms` times a factor.
  StepTerm times(std::span<const StepTerm> terms, std::uint32_t by) {
    if (terms.size() == 1 && by == Circuit::unit) return terms[0];
    if (terms.size() == 1 && terms[0].factor == Circuit::unit) return {terms[0].slot, by};
    const std::uint32_t slot = temporary();
    emit(slot, terms);
    return {slot, by};
  }

  void add_to(std::uint32_t target, StepTerm term) {
    emit(target, std::array{StepTerm{target, Circuit::unit}, term});
  }

 private:
  [[noreturn]] void refuse(double more) const {
    const auto spent = static_cast<double>(circuit_.words);
    throw OverBudget(spent, spent + more);
  }

  Circuit circuit_;
  std::vector<std::uint32_t> free_;
  std::vector<std::uint32_t> temporaries_;
  std::size_t used_temporaries_ = 0;
  std::vector<std::vector<std::vector<std::uint32_t>>> factor_numbers_;  // By weight and power.
  std::size_t most_words_;
  Deadline* deadline_;
};

/// The outputs are the series on a target's axes, or else the totals. Throws OverBudget.
inline std::size_t output_count(Sizes sizes, const Layout* target, double most_words) {
  if (target == nullptr) return sizes.count();
  const double size = target->shape().estimated_size();
  if (size > std::min(most_words, CircuitBuilder::largest)) throw OverBudget(0, size);
  return target->shape().size();
}

/// The states of one layer, each a fixed number of counts, and their slots. Open addressing.
class StateTable {
 public:
  using State = std::span<const std::uint32_t>;

  explicit StateTable(std::size_t width) : width_(width) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] State state(std::size_t i) const { return {&records_[i * (width_ + 1)], width_}; }
  [[nodiscard]] std::uint32_t slot(std::size_t i) const {
    return records_[i * (width_ + 1) + width_];
  }

  /// The state's slot, and whether the state is new.
  std::pair<std::uint32_t, bool> find(State wanted, CircuitBuilder& builder) {
    if (2 * size_ >= buckets_.size()) grow();
    std::uint32_t& bucket = bucket_of(wanted);
    if (bucket != 0) return {slot(bucket - 1), false};
    bucket = narrow(++size_);
    builder.spend(width_ / 8);
    append(records_, wanted);
    return {records_.emplace_back(builder.allocate()), true};
  }

 private:
  std::uint32_t& bucket_of(State wanted) {
    std::uint64_t key = 0;
    for (const std::uint32_t count : wanted) key = (key + count) * 0x9e3779b97f4a7c15;
    for (std::size_t b = (key ^ (key >> 32)) * 0x9e3779b97f4a7c15 >> 32;; ++b) {
      std::uint32_t& bucket = buckets_[b & (buckets_.size() - 1)];
      if (bucket == 0) return bucket;
      const State found = state(bucket - 1);
      std::uint32_t difference = 0;
      for (std::size_t i = 0; i < width_; ++i) difference |= found[i] ^ wanted[i];
      if (difference == 0) return bucket;
    }
  }

  void grow() {
    buckets_.assign(std::max<std::size_t>(16, 4 * buckets_.size()), 0);
    for (std::size_t i = 0; i < size_; ++i) bucket_of(state(i)) = narrow(i + 1);
  }

  std::size_t width_;
  std::size_t size_ = 0;
  std::vector<std::uint32_t> records_;
  std::vector<std::uint32_t> buckets_;  // 1 + a record's number, or 0.
};

}  // namespace liftcount::detail
