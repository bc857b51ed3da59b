// A truncation keeps some markers as the variables of power series, each cut off above the last
// power that is wanted. Those markers then need no evaluation points.
//
// This file prepares the weights for truncated_powers.hpp, whose recurrence needs polynomials with
// the constant term 1. So each weight is factored as lead * lowest * base, where `lead` has no
// truncated marker, `lowest` is a monomial in those markers, and the base has the constant term 1.
// For example, with the marker z, the weight 2 z + 6 z^2 is 2 * z * (1 + 3 z). Weights with the
// same base share it. With several markers, a weight such as y + z has no such factors, and the
// markers then cannot be truncated together.
//
// Cost: one division of weights for each term of each distinct weight.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>
#include <liftcount/cells/tallies.hpp>
#include <liftcount/engine/cost.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Whether the marker belongs to a constraint, and occurs in some pair weight, but in none of the
/// graph's constant factors.
inline bool counts_pairs(const Marker& marker, const CellGraph& graph, const WeightPool& pool) {
  const auto is_marker = [&](Variable name) { return name == marker.symbol; };
  return symbol::family(marker.symbol) == symbol::Family::marker &&
         pool.mentions(graph.pairs, is_marker) &&
         std::none_of(graph.factors.begin(), graph.factors.end(),
                      [&](const auto& factor) { return pool.mentions(factor.first, is_marker); });
}

struct Truncation {
  /// The factors of one weight.
  struct Parts {
    WeightId lead = WeightPool::zero;
    Monomial lowest = {};
    std::size_t base = 0;  // An index into `bases`.
  };

  std::vector<Marker> markers = {};         // Each marker is cut off above its `degree`.
  Tallies powers = {};                      // Numbers the monomials that are kept.
  std::map<WeightId, Parts> parts = {};     // For each weight that was added.
  Numbering<WeightId> base_numbers = {};    // For each base, its index in `bases`.
  std::vector<Tallies::Sparse> bases = {};  // The terms of each base, without the constant 1.

  Truncation() = default;
  explicit Truncation(std::vector<Marker> truncation) : markers(std::move(truncation)) {
    std::vector<Tallies::Count> counts;
    for (Marker& marker : markers) {
      marker.degree = marker.span().value_or(std::pair{0, 0}).second;
      counts.push_back({marker.symbol, {.low = 0, .high = saturated(marker.degree)}});
    }
    powers = Tallies(std::move(counts));
  }

  [[nodiscard]] bool is_truncated(Variable name) const {
    return std::any_of(markers.begin(), markers.end(),
                       [&](const Marker& marker) { return marker.symbol == name; });
  }

  [[nodiscard]] std::vector<std::size_t> degrees() const {
    std::vector<std::size_t> result;
    result.reserve(markers.size());
    for (const Marker& marker : markers) result.push_back(marker.degree);
    return result;
  }

  /// The greatest total degree of a monomial that is kept.
  [[nodiscard]] std::size_t degree() const {
    std::size_t sum = 0;
    for (const Marker& marker : markers) sum += marker.degree;
    return sum;
  }

  /// Whether the constraints allow the monomial with the number `tally`, for the domain size with
  /// this index.
  [[nodiscard]] bool wants(std::size_t size_index, std::size_t tally) const {
    for (std::size_t m = 0; m < markers.size(); ++m) {
      if (!markers[m].wants(size_index, powers.count(tally, m))) return false;
    }
    return true;
  }

  /// Factors a weight, so that TruncatedPowers can take its powers. Returns false if the weight's
  /// lowest term does not divide all its other terms; the truncation must then not be used.
  bool add(WeightId weight, WeightPool& pool) {
    const auto [entry, is_new] = parts.try_emplace(weight);
    if (!is_new) return true;
    Parts& factors = entry->second;
    if (weight == WeightPool::zero) {
      factors.base = index_of_base(WeightPool::one, pool);
      return true;
    }
    const auto terms = pool.split(weight, [&](Variable name) { return is_truncated(name); });
    factors.lowest = terms.begin()->first;
    factors.lead = terms.begin()->second;
    const std::optional<WeightId> base = over_lowest_term(terms, pool);
    if (!base) return false;
    factors.base = index_of_base(*base, pool);
    return true;
  }

  /// The cost of `products` products, each of powers of `weights` weights.
  [[nodiscard]] Cost cost(double products, double weights) const {
    // For each coefficient, the recurrence has a step for f and a step for each base other than 1.
    double steps = 1;
    double terms = 0;
    for (const Tallies::Sparse& base : bases) {
      if (base.empty()) continue;
      steps += 1;
      terms += 1 + 2 * static_cast<double>(base.size());
    }
    constexpr double to_prepare_step = 400;
    constexpr double to_raise_weight = 40 * Cost::product;
    constexpr double to_record_term = 15;
    const double size = powers.estimated_size();
    const double recurrence = size * (1.5 * Cost::product * steps + 2 * Cost::convolved * terms);
    const double one_product = recurrence + to_prepare_step * steps + to_raise_weight * weights;
    return {products * one_product + to_record_term * size * terms, size * (steps + 2 + terms / 4)};
  }

 private:
  /// The sum of the terms over the first term, or nothing if that would need a negative power.
  static std::optional<WeightId> over_lowest_term(const std::map<Monomial, WeightId>& terms,
                                                  WeightPool& pool) {
    const auto& [lowest, lead] = *terms.begin();
    WeightId base = WeightPool::one;
    for (const auto& [monomial, coefficient] : terms) {
      const Monomial rest = monomial * inverted(lowest);
      for (const Monomial::Power& power : rest.powers()) {
        if (power.second < 0) return std::nullopt;
      }
      if (rest.powers().empty()) continue;
      const WeightId ratio = pool.quotient(coefficient, lead);
      base = pool.add(base, pool.mul(ratio, pool.intern(Weight(rest, 1))));
    }
    return base;
  }

  /// Adds the base to `bases` if it is new.
  std::size_t index_of_base(WeightId base, WeightPool& pool) {
    const std::size_t index = base_numbers(base);
    if (index == bases.size()) bases.push_back(powers.terms(pool.sub(base, WeightPool::one), pool));
    return index;
  }
};

}  // namespace liftcount::detail
