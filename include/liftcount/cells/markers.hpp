// Markers: variables of which the answer needs only certain coefficients, or keeps them all.
// The drivers evaluate at many points and take the one linear combination that is wanted.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/logic/counts.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount::detail {

/// The `count` exponents first, first + step, ...
struct Run {
  std::size_t first;
  std::size_t step;
  std::size_t count;

  [[nodiscard]] std::size_t last() const { return first + (count - 1) * step; }
  friend bool operator==(const Run&, const Run&) = default;
};

struct Marker {
  Variable symbol;
  /// An upper bound on the count's degree in the symbol.
  std::size_t degree = 0;
  /// For each size, the ascending runs of exponents whose coefficients are added up.
  std::vector<std::vector<Run>> wanted = {};
  /// Power t of the symbol stands for power offset + stride * t of the original variable.
  std::int64_t offset = 0;
  std::int64_t stride = 1;
  /// If not 0, the answer is the value at a primitive root of unity of this order.
  std::size_t period = 0;

  [[nodiscard]] bool is_kept() const { return symbol == symbol::kept; }

  [[nodiscard]] bool wants(std::size_t size_index, std::size_t t) const {
    return std::any_of(wanted[size_index].begin(), wanted[size_index].end(), [&](const Run& run) {
      return run.first <= t && t <= run.last() && (t - run.first) % run.step == 0;
    });
  }

  /// The least and the greatest exponent that is wanted at any size; none if there is none.
  [[nodiscard]] std::optional<std::pair<std::size_t, std::size_t>> span() const {
    std::optional<std::pair<std::size_t, std::size_t>> result;
    for (const std::vector<Run>& runs : wanted) {
      if (runs.empty()) continue;
      if (!result) result.emplace(runs.front().first, runs.back().last());
      result = {std::min(result->first, runs.front().first),
                std::max(result->second, runs.back().last())};
    }
    return result;
  }
};

/// The least and the greatest power of a symbol in some weights.
struct PowerRange {
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  std::int64_t most = std::numeric_limits<std::int64_t>::min();
  std::int64_t stride = 0;  // Divides all differences of powers.

  void add(const Weight& weight, Variable symbol) {
    for (const Weight::Term& term : weight.terms()) {
      const std::int64_t k = term.monomial.exponent(symbol);
      if (least <= most) stride = std::gcd(stride, k - least);
      least = std::min(least, k);
      most = std::max(most, k);
    }
  }

  [[nodiscard]] std::int64_t base() const { return least <= most ? least : 0; }
};

/// Ways for a pair to be that only O(n) of a model's pairs can take. They add little to a degree.
struct RarePairs {
  /// At most this many pairs for each element are rare.
  std::size_t per_element = 0;
  /// The symbols that mark them.
  std::vector<Variable> marks = {};

  [[nodiscard]] bool include(const Monomial& way) const {
    return std::any_of(way.powers().begin(), way.powers().end(),
                       [&](const Monomial::Power& power) { return contains(marks, power.first); });
  }
};

/// An upper bound on the power of a symbol in the count on n elements. No power is negative.
inline Integer degree_bound(const CellGraph& graph, const WeightPool& pool, Variable symbol,
                            const RarePairs& rare, std::size_t n) {
  Integer degree = 0;
  for (const auto& [weight, times] : graph.factors) {
    degree += Integer(pool[weight].degree(symbol)) * times;
  }
  std::int64_t in_rare = 0;
  std::map<WeightId, std::int64_t> in_common;
  std::vector<std::int64_t> in_links(graph.links ? graph.links->counts.size() : 0, 0);
  for (const WeightId id : graph.pairs.entries()) {
    const auto [entry, is_new] = in_common.try_emplace(id, 0);
    if (!is_new) continue;
    for (const Weight::Term& term : pool[id].terms()) {
      const auto sort = static_cast<std::size_t>(term.monomial.exponent(symbol::link));
      std::int64_t& most = rare.include(term.monomial) ? in_rare
                           : sort > 0                  ? in_links[sort]
                                                       : entry->second;
      most = std::max(most, term.monomial.exponent(symbol));
    }
  }
  for (std::size_t sort = 1; sort < in_links.size(); ++sort)
    degree += Integer(in_links[sort]) * graph.links->counts[sort];
  if (n > 1) {
    degree += Integer(in_rare) *
              std::min(Integer(Integer(rare.per_element) * n), Integer(pairs_among(n)));
  }
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    std::int64_t own = 0;
    for (const Cell& cell : graph.groups[g].cells) {
      own = std::max(own, pool[cell.weight].degree(symbol));
    }
    degree += Integer(own) * graph.group_size(g, n);
    for (std::size_t h = g; h < graph.groups.size(); ++h) {
      std::int64_t between = 0;
      for (const Cell& a : graph.groups[g].cells) {
        for (const Cell& b : graph.groups[h].cells) {
          between = std::max({between, in_common[graph.pairs(a.kind, b.kind)],
                              in_common[graph.pairs(b.kind, a.kind)]});
        }
      }
      if (between > 0) degree += Integer(between) * graph.pairs_between(g, h, n);
    }
  }
  return degree;
}

/// The t in 0..degree for which offset + stride * t is accepted, as runs. A set with a modulus is
/// never complemented here.
inline std::vector<Run> accepted_runs(const IntegerSet& accepted, std::int64_t offset,
                                      std::int64_t stride, std::size_t degree) {
  const Integer end = Integer(degree) + 1;
  const auto clamped = [&](const Integer& t) {
    return Integer(std::clamp(t, Integer(0), end)).convert_to<std::size_t>();
  };
  std::size_t first = clamped(round_up(ratio(Integer(accepted.low) - offset, stride)));
  const std::size_t past =
      std::max(first, clamped(round_down(ratio(Integer(accepted.high) - offset, stride)) + 1));
  std::vector<Run> runs{{0, 1, first}, {past, 1, degree + 1 - past}};
  if (!accepted.complemented) {
    while (first < past && !accepted.contains(offset + stride * saturated(first))) ++first;
    const auto step =
        static_cast<std::size_t>(accepted.modulus / std::gcd(accepted.modulus, stride));
    runs = {{first, step, (past - first + step - 1) / step}};
  }
  std::erase_if(runs, [](const Run& run) { return run.count == 0; });
  return runs;
}

inline std::string too_many_points(const Integer& degree) {
  return fmt::format(
      "a constraint, counting quantifier or variable needs {} evaluation points, past the limit "
      "of {}; a smaller domain would help",
      degree, limits::points);
}

/// For a marker that is evaluated at points.
inline std::size_t checked_degree(const Integer& degree) {
  if (degree > limits::points) throw LimitExceeded(too_many_points(degree));
  return degree.convert_to<std::size_t>();
}

/// Rewrites the graph so that the symbol's powers start at 0 and have no common divisor, which
/// saves evaluation points, and says which of them `accepted` wants. A kept marker passes none.
inline Marker make_marker(CellGraph& graph, WeightPool& pool, Variable symbol,
                          const RarePairs& rare,
                          const std::function<IntegerSet(std::size_t)>& accepted) {
  PowerRange in_pairs;
  std::vector<PowerRange> in_groups(graph.groups.size());
  std::vector<PowerRange> in_factors(graph.factors.size());
  for (const WeightId id : graph.pairs.entries()) in_pairs.add(pool[id], symbol);
  std::int64_t stride = in_pairs.stride;
  for (std::size_t g = 0; g < in_groups.size(); ++g) {
    for (const Cell& cell : graph.groups[g].cells) in_groups[g].add(pool[cell.weight], symbol);
    stride = std::gcd(stride, in_groups[g].stride);
  }
  for (std::size_t f = 0; f < in_factors.size(); ++f) {
    in_factors[f].add(pool[graph.factors[f].first], symbol);
    stride = std::gcd(stride, in_factors[f].stride);
  }
  stride = std::max<std::int64_t>(stride, 1);
  const auto lowered = [&](const PowerRange& range) {
    return [&, base = range.base()](const Weight::Term& term) {
      const Monomial power(symbol, (term.monomial.exponent(symbol) - base) / stride);
      return Weight(term.monomial.without(symbol) * power, term.coefficient);
    };
  };
  graph.pairs = pool.rewrite(graph.pairs, lowered(in_pairs));
  for (std::size_t g = 0; g < in_groups.size(); ++g) {
    for (Cell& cell : graph.groups[g].cells) {
      cell.weight = pool.rewrite(cell.weight, lowered(in_groups[g]));
    }
  }
  Integer fixed_offset = 0;
  for (std::size_t f = 0; f < in_factors.size(); ++f) {
    graph.factors[f].first = pool.rewrite(graph.factors[f].first, lowered(in_factors[f]));
    fixed_offset += Integer(in_factors[f].base()) * graph.factors[f].second;
  }
  Marker marker{.symbol = symbol, .stride = stride};
  for (std::size_t n = graph.sizes.first; n <= graph.sizes.last; ++n) {
    const Integer degree = degree_bound(graph, pool, symbol, rare, n);
    Integer offset = fixed_offset + Integer(in_pairs.base()) * pairs_among(n);
    for (std::size_t g = 0; g < in_groups.size(); ++g) {
      offset += Integer(in_groups[g].base()) * graph.group_size(g, n);
    }
    if (abs(offset) + Integer(stride) * degree >= IntegerSet::unbounded / 2) {
      throw LimitExceeded("the left side of a cardinality constraint can pass the limit of 2^61");
    }
    marker.degree = degree.convert_to<std::size_t>();
    marker.offset = offset.convert_to<std::int64_t>();
    if (accepted) {
      marker.wanted.push_back(accepted_runs(accepted(n), marker.offset, stride, marker.degree));
    }
  }
  return marker;
}

}  // namespace liftcount::detail
