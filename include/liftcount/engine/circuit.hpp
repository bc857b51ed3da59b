// Circuits: a dynamic programme (DP) that is recorded once as a straight-line program, and then
// replayed for every prime and point.
//
// The states of a DP and the transitions between them do not depend on the ring. So a planner
// searches the states once, with hash tables, and gives each state a *slot* for its value. It
// records steps of the form
//
//     slot[s] = sum over the step's terms of slot[term.slot] * factor[term.factor],
//
// where each *factor* is a constant, such as a binomial coefficient times a power of a weight. A
// slot is used again once its state is no longer needed, so a replay holds only the live states.
//
// CircuitBuilder records a Circuit, and gives up with OverBudget if it grows too large. StateTable
// finds the slot of a state meanwhile. `run_circuit` replays the steps in one ring, and returns the
// values of the slots that were set aside as outputs.
//
// Cost: a replay takes one multiplication and addition for each term, and O(log k) multiplications
// for each factor with a k-th power. The recording takes 8 bytes for each step and each term.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/state_numbers.hpp>

namespace liftcount::detail {

struct Circuit {
  /// The constant for `power` elements, or pairs, that each have this weight. It has three forms:
  ///
  ///     C(among, power) weight^power   if they are chosen from `among` candidates;
  ///     weight^power / power!          if among == alone, as in an entry of a series;
  ///     weight^power                   if among == 0.
  ///
  /// So `alone` is a flag, and not a number of candidates: of C(m, k) = m! / (k! (m - k)!), it
  /// keeps 1 / k! alone.
  struct Factor {
    static constexpr std::uint32_t alone = ~std::uint32_t{0};

    WeightId weight;
    std::uint32_t among;
    std::uint64_t power;
  };

  /// Slot 0 and factor 0 hold 1. The outputs are the slots 1..outputs, and start as 0.
  static constexpr std::uint32_t unit = 0;

  std::size_t outputs = 0;
  std::size_t slots = 0;
  std::size_t words = 0;  // The effort of recording the circuit; see CircuitBuilder::spend.
  std::vector<Factor> factors = {{WeightPool::one, 0, 0}};
  /// Each entry {t, a, b} then sets factor t to the product of the factors a and b. The entries are
  /// applied in order, so a later one may use an earlier product.
  std::vector<std::array<std::uint32_t, 3>> products = {};
  /// The steps are stored in blocks, so that a long circuit is never copied while it grows.
  struct Block {
    std::vector<Step> steps;
    std::vector<StepTerm> terms;
  };
  std::vector<Block> blocks = {};

  /// The estimated cost of one replay.
  [[nodiscard]] Cost cost() const {
    double sums = 0;
    std::size_t count = 0;
    for (const Block& block : blocks) {
      sums += 3 * Cost::convolved * static_cast<double>(block.terms.size());
      count += block.steps.size();
    }
    for (const Factor& factor : factors) {
      const auto bits = static_cast<std::size_t>(std::bit_width(factor.power));
      count += 3 + (factor.weight == WeightPool::one ? 0 : 2 * bits);
    }
    return {Cost::product * static_cast<double>(count) + sums,
            static_cast<double>(slots + factors.size())};
  }
};

/// Replays a circuit in one ring, and returns its outputs.
template <Ring R>
Elements<R> run_circuit(const Circuit& circuit, const Arithmetic<R>& numbers,
                        WeightValues<R>& values) {
  const R& ring = numbers.ring();
  Elements<R> factors;
  factors.reserve(circuit.factors.size());
  for (const auto& [weight, among, k] : circuit.factors) {
    if (among == Circuit::Factor::alone) {
      factors.push_back(numbers.inverse_factorials()[k]);
    } else {
      factors.push_back(among == k || among == 0 ? ring.one() : numbers.binomial(among, k));
    }
    multiply_by_power(ring, factors.back(), values(weight), k);
  }
  for (const auto& [target, a, b] : circuit.products)
    factors[target] = ring.mul(factors[a], factors[b]);
  Elements<R> slots(circuit.slots, ring.zero());
  slots[Circuit::unit] = ring.one();
  for (const auto& [steps, terms] : circuit.blocks) {
    run_steps_polling(numbers, steps, terms.data(), factors.data(), slots.data());
  }
  return Elements<R>(slots.data() + 1, slots.data() + 1 + circuit.outputs);
}

/// Thrown when a circuit would pass the size that its planner was allowed.
struct OverBudget : std::exception {
  double spent;   // The words that were spent before the recording was given up.
  double needed;  // A lower bound on the words that the whole recording needs.

  OverBudget(double words_spent, double words_needed) : spent(words_spent), needed(words_needed) {}
};

/// Records a circuit within a budget, which is counted in words of 8 bytes. Each function that
/// charges the budget can throw OverBudget, and also polls the deadline.
class CircuitBuilder {
 public:
  /// The largest budget. It lets steps and terms be numbered in 32 bits.
  static constexpr double largest = 4e9;

  CircuitBuilder(std::size_t outputs, double word_budget, Deadline& deadline)
      : word_budget_(static_cast<std::size_t>(std::min(word_budget, largest))),
        deadline_(&deadline) {
    circuit_.outputs = outputs;
    circuit_.slots = outputs + 1;
  }

  /// Ends the block of steps that is being recorded.
  void end_block() {
    if (!block_.steps.empty()) circuit_.blocks.push_back(block_);
    block_.steps.clear();
    block_.terms.clear();
  }

  void end_block_if_long() {
    constexpr std::size_t long_block = 1 << 16;
    if (block_.terms.size() >= long_block) end_block();
  }

  /// Ends the recording.
  Circuit finish() && {
    end_block();
    return std::move(circuit_);
  }

  /// Charges the budget for stored words, or for steps of search that each take about as long as
  /// storing a word. Throws OverBudget.
  void spend(std::size_t words) {
    if (circuit_.words + words > word_budget_) refuse(static_cast<double>(words));
    circuit_.words += words;
    deadline_->poll();
  }

  /// Throws OverBudget at once if the budget has no room for `words` more. Charges nothing.
  void expect(double words) const {
    if (static_cast<double>(circuit_.words) + words > static_cast<double>(word_budget_)) {
      refuse(words);
    }
  }

  /// A slot for a state, which lasts until `release`. The slot may hold an earlier state's value.
  std::uint32_t allocate() {
    if (free_.empty()) return narrow(circuit_.slots++);
    const std::uint32_t slot = free_.back();
    free_.pop_back();
    return slot;
  }

  /// The first of `count` consecutive slots that have not been used.
  std::uint32_t new_slots(std::size_t count) {
    return narrow(std::exchange(circuit_.slots, circuit_.slots + count));
  }
  void release(std::uint32_t slot) { free_.push_back(slot); }

  /// A slot for a partial result, which lasts until `forget_temporaries`.
  std::uint32_t temporary() {
    if (used_temporaries_ == temporaries_.size()) temporaries_.push_back(narrow(circuit_.slots++));
    return temporaries_[used_temporaries_++];
  }

  void forget_temporaries() { used_temporaries_ = 0; }

  /// The index in Circuit::factors of the factor with these members, which is recorded only once.
  /// `among` must be at least `power`, or be the flag Circuit::Factor::alone.
  std::uint32_t factor(WeightId weight, std::uint32_t power, std::uint32_t among) {
    const bool alone = among == Circuit::Factor::alone;
    if (power == 0 || (weight == WeightPool::one && (alone ? power == 1 : among == power))) {
      return Circuit::unit;
    }
    const std::size_t place = alone ? 0 : among - power + 1;
    if (weight < factor_numbers_.size() && power < factor_numbers_[weight].size()) {
      const std::vector<std::uint32_t>& row = factor_numbers_[weight][power];
      if (place < row.size() && row[place] != Circuit::unit) return row[place];
    }
    return new_factor({weight, among, power}, place);
  }

  /// A factor that is a small whole number.
  struct Multiple {
    static constexpr std::uint64_t limit = 1 << 18;
    std::uint32_t value = 1;
    std::uint32_t factor = Circuit::unit;
  };

  /// The multiple a * C(among, count). `value` must be that number, and lie below the limit. Equal
  /// numbers share a factor, so a term with several binomials needs no step for each.
  Multiple times_binomial(Multiple a, std::uint32_t among, std::uint32_t count,
                          std::uint32_t value) {
    if (value == a.value) return a;
    if (value >= multiples_.size() || multiples_[value] == Circuit::unit) {
      new_multiple(value, a.factor, factor(WeightPool::one, count, among));
    }
    return {value, multiples_[value]};
  }

  /// The index of the factor weight^power, where the power may be too large to index a table.
  std::uint32_t high_power(WeightId weight, std::uint64_t power) {
    if (power == 0 || weight == WeightPool::one) return Circuit::unit;
    const std::uint32_t number = high_powers_.number(std::array<std::uint64_t, 2>{weight, power});
    if (number == high_power_factors_.size()) {
      spend(8);
      high_power_factors_.push_back(narrow(circuit_.factors.size()));
      circuit_.factors.push_back({weight, 0, power});
    }
    return high_power_factors_[number];
  }

  /// Records the step that sets the given slot to the sum of the terms.
  void emit(std::uint32_t target, std::span<const StepTerm> terms) {
    spend(1 + terms.size());
    block_.steps.push_back({target, narrow(terms.size())});
    append(block_.terms, terms);
  }

  /// A single term that equals the sum of `terms` times the factor `by`. Records a step into a
  /// temporary slot if that is needed.
  StepTerm times(std::span<const StepTerm> terms, std::uint32_t by) {
    if (terms.size() == 1 && by == Circuit::unit) return terms[0];
    if (terms.size() == 1 && terms[0].factor == Circuit::unit) return {terms[0].slot, by};
    const std::uint32_t slot = temporary();
    emit(slot, terms);
    return {slot, by};
  }

  /// Replaces the terms of `sum` from the place `first` on by one term, their sum times `by`. A
  /// nested sum is recorded in this way from the inside out, as in Horner's rule.
  void scale_tail(std::vector<StepTerm>& sum, std::size_t first, std::uint32_t by) {
    if (by == Circuit::unit) return;
    sum[first] = times(std::span(sum).subspan(first), by);
    sum.resize(first + 1);
  }

  /// Records the step that adds a term to the given slot.
  void add_to(std::uint32_t target, StepTerm term) {
    emit(target, std::array{StepTerm{target, Circuit::unit}, term});
  }

 private:
  /// Records a factor at this place of its row in `factor_numbers_`. It is kept out of line so that
  /// `factor`, which the DPs call for every transition, is short enough to be inlined.
  [[gnu::noinline]] std::uint32_t new_factor(const Circuit::Factor& factor, std::size_t place) {
    if (factor_numbers_.size() <= factor.weight) factor_numbers_.resize(factor.weight + 1);
    std::vector<std::vector<std::uint32_t>>& by_power = factor_numbers_[factor.weight];
    if (by_power.size() <= factor.power) by_power.resize(factor.power + 1);
    std::vector<std::uint32_t>& row = by_power[factor.power];
    if (row.size() <= place) row.resize(place + 1, Circuit::unit);
    row[place] = narrow(circuit_.factors.size());
    circuit_.factors.push_back(factor);
    return row[place];
  }

  [[gnu::noinline]] void new_multiple(std::uint32_t value, std::uint32_t a, std::uint32_t b) {
    if (multiples_.size() <= value) multiples_.resize(value + 1, Circuit::unit);
    multiples_[value] = narrow(circuit_.factors.size());
    circuit_.factors.push_back({WeightPool::one, 0, 0});
    circuit_.products.push_back({multiples_[value], a, b});
  }

  [[noreturn]] void refuse(double more) const {
    const auto spent = static_cast<double>(circuit_.words);
    throw OverBudget(spent, spent + more);
  }

  Circuit circuit_;
  Circuit::Block block_;
  std::vector<std::uint32_t> free_;
  std::vector<std::uint32_t> temporaries_;
  std::size_t used_temporaries_ = 0;
  /// The index of each factor, at [weight][power][place]. The place is 0 for the flag `alone`, and
  /// otherwise among - power + 1. An entry is Circuit::unit until its factor is recorded.
  std::vector<std::vector<std::vector<std::uint32_t>>> factor_numbers_;
  StateNumbers<std::uint64_t> high_powers_{2};  // Each is a weight and a power.
  std::vector<std::uint32_t> high_power_factors_;
  /// The factor of each small whole number, or Circuit::unit if it has none yet.
  std::vector<std::uint32_t> multiples_;
  std::size_t word_budget_;
  Deadline* deadline_;
};

/// The number of a circuit's outputs. If a whole series is wanted, `target` is its layout, and each
/// entry of the series is an output. If `target` is null, the outputs are the totals, one for each
/// domain size. Throws OverBudget if the series has more entries than the budget has words.
inline std::size_t output_count(Sizes sizes, const Layout* target, double word_budget) {
  if (target == nullptr) return sizes.count();
  const double size = target->shape().estimated_size();
  if (size > std::min(word_budget, CircuitBuilder::largest)) throw OverBudget(0, size);
  return target->shape().size();
}

/// The states of one layer of a DP, each with its slot. A state is an array of `width` counts.
class StateTable {
 public:
  using State = StateNumbers<std::uint32_t>::State;

  explicit StateTable(std::size_t width) : states_(width) {}

  [[nodiscard]] std::size_t size() const { return slots_.size(); }
  [[nodiscard]] State state(std::size_t i) const { return states_[i]; }
  [[nodiscard]] std::uint32_t slot(std::size_t i) const { return slots_[i]; }

  /// The state's slot, and whether the state is new. A new state gets its slot from the builder,
  /// and is charged one word for every 8 of its counts, so that long states use up the budget
  /// sooner. That is a rough charge for effort, and not the state's memory, which is a word for
  /// every 2 counts but is freed with the layer. Throws OverBudget.
  std::pair<std::uint32_t, bool> find(State wanted, CircuitBuilder& builder) {
    const std::uint32_t number = states_.number(wanted);
    if (number < slots_.size()) return {slots_[number], false};
    builder.spend(wanted.size() / 8);
    slots_.push_back(builder.allocate());
    return {slots_.back(), true};
  }

 private:
  StateNumbers<std::uint32_t> states_;
  std::vector<std::uint32_t> slots_;  // By the state's number.
};

}  // namespace liftcount::detail
