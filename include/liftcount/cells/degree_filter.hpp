// The degree filter removes counting quantifiers: it turns a cell graph with counters into one
// without. It replaces each tested cell by weighted copies, its *variants*, whose terms cancel if
// an element has too few witnesses. Let d be an element's number of witnesses. The k-th finite
// difference of t^d gives
//
//     sum over t = 0..k of (-1)^(k-t) t^d / (t! (k-t)!)  =  0 for d < k,  and 1 for d = k.
//
// For "exactly k", a tested cell therefore becomes one variant for each t. The variant's weight is
// multiplied by z^-k (-1)^(k-t) / (t! (k-t)!), and each of its witnesses weighs t z, where z is
// symbol::excess. Elements with d < k cancel and the others carry z^(d-k). No negative power is
// left, so the constant term in z counts the structures in which every d is k. "At most k" is the
// sum of these filters for 0..k.
//
// "r mod m" needs no z. Let w be a primitive m-th root of unity. Variant t has the factor
// w^(-r t) / m, and each of its witnesses weighs w^t, since
//
//     sum over t = 0..m-1 of w^(-r t) w^(t d) / m  =  1 if d = r modulo m,  and 0 otherwise.
//
// Cost: each test multiplies a cell's variants by k + 1 or by m, and K variants have K^2 pair
// weights.
#pragma once

#include <cstddef>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/cells/roots_of_unity.hpp>
#include <liftcount/cells/tallies.hpp>
#include <liftcount/logic/counts.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount::detail {

/// No counter's set may be a complement.
class DegreeFilter {
 public:
  DegreeFilter(const CellGraph& graph, WeightPool& pool, const std::vector<IntegerSet>& counters)
      : graph_(&graph), pool_(&pool), counters_(&counters) {
    for (const std::size_t k : tested_counters(graph, pool)) {
      if (period_ <= saturated(limits::cells)) period_ = std::lcm(period_, counters[k].modulus);
    }
    // For each kind, the sets of tests that have been counted.
    std::vector<std::map<Monomial, WeightId>> seen(graph.pairs.size());
    for (const Group& group : graph.groups) {
      for (const Cell& cell : group.cells) {
        for (const auto& entry : pool.split(cell.weight, is_test)) {
          if (seen[cell.kind].try_emplace(entry.first).second) kinds_ += variant_count(entry.first);
        }
      }
    }
  }

  /// The order of the root of unity that symbol::root_of_unity stands for.
  [[nodiscard]] std::size_t period() const { return static_cast<std::size_t>(period_); }

  /// The number of kinds in the graph that `apply` makes.
  [[nodiscard]] double kinds() const { return kinds_; }

  [[nodiscard]] bool fits() const { return kinds_ <= limits::cells && period() <= limits::cells; }

  /// The graph of all variants, not yet simplified. Requires fits().
  CellGraph apply() {
    root_powers_ = powers_of_root(period());
    CellGraph result{.sizes = graph_->sizes, .factors = graph_->factors, .links = graph_->links};
    Numbering<std::pair<std::size_t, Variant>> kinds;
    for (const Group& group : graph_->groups) {
      Group& variants = result.groups.emplace_back(Group{group.size, {}, group.linked});
      for (const Cell& cell : group.cells) {
        for (const auto& [tests, weight] : pool_->split(cell.weight, is_test)) {
          for (const auto& [variant, coefficient] : variants_of(tests)) {
            const WeightId variant_weight =
                weigh_witnesses(pool_->mul(weight, coefficient), variant, {});
            variants.cells.push_back({kinds({cell.kind, variant}), variant_weight});
          }
        }
      }
    }
    result.pairs = {kinds.size(), WeightPool::zero};
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      const auto& [kind, variant] = kinds.keys()[i];
      result.labels.push_back(graph_->labels[kind] + describe(variant));
      for (std::size_t j = 0; j < kinds.size(); ++j) {
        const auto& second = kinds.keys()[j];
        result.pairs(i, j) =
            weigh_witnesses(graph_->pairs(kind, second.first), variant, second.second);
      }
    }
    return result;
  }

 private:
  /// The value of t for each counter, or `untested`.
  using Variant = std::vector<std::int64_t>;
  static constexpr std::int64_t untested = -1;

  static std::string describe(const Variant& variant) {
    std::string text;
    for (std::size_t counter = 0; counter < variant.size(); ++counter) {
      if (variant[counter] != untested)
        text += fmt::format(", t{} = {}", counter, variant[counter]);
    }
    return text;
  }

  [[nodiscard]] double variant_count(const Monomial& tests) const {
    double count = 1;
    for (const auto& power : tests.powers()) {
      count *= static_cast<double>(counts_to_tell_apart((*counters_)[symbol::number(power.first)]));
    }
    return count;
  }

  [[nodiscard]] const Weight& root_power(std::int64_t k) const {
    return root_powers_[static_cast<std::size_t>((k % period_ + period_) % period_)];
  }

  /// The factor on the weight of variant t, for a counter with this set.
  [[nodiscard]] Weight coefficient(const IntegerSet& set, std::int64_t t) const {
    if (set.modulus > 1) {
      return root_power(-set.rest * t % set.modulus * (period_ / set.modulus)) *
             ratio(1, set.modulus);
    }
    std::vector<Weight::Term> terms;
    for (std::int64_t k = std::max(t, set.low); k <= set.high; ++k) {
      const Integer divisor =
          factorial(static_cast<std::size_t>(t)) * factorial(static_cast<std::size_t>(k - t));
      terms.push_back({Monomial(symbol::excess, -k), ratio((k - t) % 2 == 0 ? 1 : -1, divisor)});
    }
    return Weight::sum_of(std::move(terms));
  }

  /// All variants of a cell that takes these tests, each with the product of its coefficients.
  std::vector<std::pair<Variant, WeightId>> variants_of(const Monomial& tests) {
    std::vector<std::pair<Variant, WeightId>> result{
        {Variant(counters_->size(), untested), WeightPool::one}};
    for (const auto& power : tests.powers()) {
      const std::size_t counter = symbol::number(power.first);
      const IntegerSet& set = (*counters_)[counter];
      for (auto [variant, weight] : std::exchange(result, {})) {
        for (std::int64_t t = 0; t < counts_to_tell_apart(set); ++t) {
          variant[counter] = t;
          result.emplace_back(variant, pool_->mul(weight, pool_->intern(coefficient(set, t))));
        }
      }
    }
    return result;
  }

  /// Replaces the marks of witnesses by their weights, t z or w^t, where t is from the variant of
  /// the pair's first or second element. The witnesses of an untested element weigh 1.
  WeightId weigh_witnesses(WeightId weight, const Variant& first, const Variant& second) {
    return pool_->rewrite(weight, [&](const Weight::Term& term) {
      Monomial rest;
      Rational factor = term.coefficient;
      std::int64_t root_exponent = 0;
      for (const auto& [name, exponent] : term.monomial.powers()) {
        if (name == symbol::root_of_unity) {
          root_exponent += exponent;
        } else if (!is_witness(name)) {
          rest = std::move(rest) * Monomial(name, exponent);
        } else {
          const Variant& variant = symbol::family(name) == symbol::Family::own ? first : second;
          const std::int64_t t = variant[symbol::number(name)];
          if (t == untested) continue;
          if (const std::int64_t modulus = (*counters_)[symbol::number(name)].modulus;
              modulus > 1) {
            root_exponent += t * exponent * (period_ / modulus);
          } else {
            factor *= rational_power(Rational(t), static_cast<std::uint64_t>(exponent));
            rest = std::move(rest) * Monomial(symbol::excess, exponent);
          }
        }
      }
      return Weight(rest, factor) * root_power(root_exponent);
    });
  }

  const CellGraph* graph_;
  WeightPool* pool_;
  const std::vector<IntegerSet>* counters_;
  std::int64_t period_ = 1;
  double kinds_ = 0;
  std::vector<Weight> root_powers_;
};

}  // namespace liftcount::detail
