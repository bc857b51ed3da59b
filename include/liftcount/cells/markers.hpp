// Markers are variables in the weights, which make the count a polynomial. The answer is either a
// sum of some of its coefficients or, for a kept marker, the whole polynomial. For the constraint
// |P| <= 3, each true atom of P is weighed by a marker z, and the answer is the sum of the count's
// coefficients of z^0..z^3. The drivers evaluate the count at d + 1 points, where d bounds its
// degree in z, and take the linear combination of the values that gives this sum.
//
// This file bounds the degree and lowers it. Each term of the count takes a fixed number of weights
// from the pairs, from each group and from each outer factor, which is a weight that multiplies the
// whole count. So the least power of z at each of those sites can be taken out, and the remaining
// exponents can be divided by their gcd. The degree is at most the sum, over elements, pairs and
// factors, of the greatest power that each can carry. Rare pairs are counted separately, as a model
// has only O(n) of them. `make_marker` rewrites the cell graph's weights in place. It returns a
// Marker, which holds the new degree, the map back to the old exponents, and the exponents whose
// coefficients are wanted.
//
// Cost: for each domain size, a few passes over the terms of all weights, and O(c^2) look-ups with
// c cells.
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
  /// Power t of the symbol stands for power offset + stride * t of the original variable. The
  /// offset is that of the largest size.
  std::int64_t offset = 0;
  std::int64_t stride = 1;
  /// Only the degree filter (degree_filter.hpp) sets this, for a test "r mod m". The symbol then
  /// stands for a primitive root of unity of this order, and the answer is the value there.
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

/// Says which terms of the pair weights are *rare*: only O(n) pairs of any model take such a term.
/// Under "at most k", for example, at most k n pairs hold a witness. Rare terms add O(n) to a
/// marker's degree, where other terms add O(n^2).
struct RarePairs {
  /// In a model on n elements, at most n times this many pairs take a rare term.
  std::size_t per_element = 0;
  /// A term is rare if it holds one of these symbols.
  std::vector<Variable> marks = {};

  [[nodiscard]] bool include(const Monomial& monomial) const {
    return std::any_of(monomial.powers().begin(), monomial.powers().end(),
                       [&](const Monomial::Power& power) { return contains(marks, power.first); });
  }
};

/// The greatest powers of a symbol in the terms of the pair weights.
struct PairDegrees {
  std::int64_t in_rare = 0;                    // Among the rare terms.
  std::vector<std::int64_t> in_links;          // Among the other terms of each sort above 0.
  std::map<WeightId, std::int64_t> in_common;  // Among the remaining terms of each weight.

  PairDegrees(const CellGraph& graph, const WeightPool& pool, Variable symbol,
              const RarePairs& rare)
      : in_links(graph.links ? graph.links->counts.size() : 0, 0) {
    for (const WeightId id : graph.pairs.entries()) {
      const auto [entry, is_new] = in_common.try_emplace(id, 0);
      if (!is_new) continue;
      for (const Weight::Term& term : pool[id].terms()) {
        const auto sort = static_cast<std::size_t>(term.monomial.exponent(symbol::link));
        const std::int64_t exponent = term.monomial.exponent(symbol);
        if (rare.include(term.monomial)) {
          in_rare = std::max(in_rare, exponent);
        } else if (sort > 0) {
          in_links[sort] = std::max(in_links[sort], exponent);
        } else {
          entry->second = std::max(entry->second, exponent);
        }
      }
    }
  }
};

/// An upper bound on the power of a symbol in the count on n elements. No weight may hold a
/// negative power of the symbol.
inline Integer degree_bound(const CellGraph& graph, const WeightPool& pool, Variable symbol,
                            const RarePairs& rare, std::size_t n) {
  Integer degree = 0;
  for (const auto& [weight, times] : graph.factors) {
    degree += Integer(pool[weight].degree(symbol)) * times;
  }
  PairDegrees pairs(graph, pool, symbol, rare);
  for (std::size_t sort = 1; sort < pairs.in_links.size(); ++sort) {
    degree += Integer(pairs.in_links[sort]) * graph.links->counts[sort];
  }
  if (n > 1) {
    degree += Integer(pairs.in_rare) *
              std::min(Integer(Integer(rare.per_element) * n), Integer(pairs_among(n)));
  }
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    std::int64_t in_cells = 0;
    for (const Cell& cell : graph.groups[g].cells) {
      in_cells = std::max(in_cells, pool[cell.weight].degree(symbol));
    }
    degree += Integer(in_cells) * graph.group_size(g, n);
    for (std::size_t h = g; h < graph.groups.size(); ++h) {
      std::int64_t between = 0;
      for (const Cell& a : graph.groups[g].cells) {
        for (const Cell& b : graph.groups[h].cells) {
          between = std::max({between, pairs.in_common[graph.pairs(a.kind, b.kind)],
                              pairs.in_common[graph.pairs(b.kind, a.kind)]});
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

/// The degree of a marker that is evaluated at points. Throws LimitExceeded if it needs too many.
inline std::size_t checked_degree(const Integer& degree) {
  if (degree > limits::points) throw LimitExceeded(too_many_points(degree));
  return degree.convert_to<std::size_t>();
}

/// The range of a symbol's powers at each site of a cell graph.
struct SitePowers {
  PowerRange in_pairs;
  std::vector<PowerRange> in_groups;
  std::vector<PowerRange> in_factors;
  std::int64_t stride = 0;  // Positive, and divides the strides of all sites.

  SitePowers(const CellGraph& graph, const WeightPool& pool, Variable symbol)
      : in_groups(graph.groups.size()), in_factors(graph.factors.size()) {
    for (const WeightId id : graph.pairs.entries()) in_pairs.add(pool[id], symbol);
    stride = in_pairs.stride;
    for (std::size_t g = 0; g < in_groups.size(); ++g) {
      for (const Cell& cell : graph.groups[g].cells) in_groups[g].add(pool[cell.weight], symbol);
      stride = std::gcd(stride, in_groups[g].stride);
    }
    for (std::size_t f = 0; f < in_factors.size(); ++f) {
      in_factors[f].add(pool[graph.factors[f].first], symbol);
      stride = std::gcd(stride, in_factors[f].stride);
    }
    stride = std::max<std::int64_t>(stride, 1);
  }

  [[nodiscard]] const PowerRange& at(WeightSite site) const {
    if (site.kind == WeightSite::Kind::pairs) return in_pairs;
    return site.kind == WeightSite::Kind::group ? in_groups[site.index] : in_factors[site.index];
  }

  /// The power that the count on n elements loses if each site's least power is taken out.
  [[nodiscard]] Integer offset(const CellGraph& graph, std::size_t n) const {
    Integer sum = Integer(in_pairs.base()) * pairs_among(n);
    for (std::size_t g = 0; g < in_groups.size(); ++g) {
      sum += Integer(in_groups[g].base()) * graph.group_size(g, n);
    }
    for (std::size_t f = 0; f < in_factors.size(); ++f) {
      sum += Integer(in_factors[f].base()) * graph.factors[f].second;
    }
    return sum;
  }
};

/// Rewrites the graph so that the symbol's powers start at 0 and have no common divisor, which
/// saves evaluation points. The marker wants the powers whose original exponents lie in
/// accepted(n). If all coefficients are to be kept, `accepted` is empty.
inline Marker make_marker(CellGraph& graph, WeightPool& pool, Variable symbol,
                          const RarePairs& rare,
                          const std::function<IntegerSet(std::size_t)>& accepted) {
  const SitePowers powers(graph, pool, symbol);
  const std::int64_t stride = powers.stride;
  rewrite_weights_by_site(graph, pool, [&](WeightSite site, const Weight::Term& term) {
    const Monomial power(symbol,
                         (term.monomial.exponent(symbol) - powers.at(site).base()) / stride);
    return Weight(term.monomial.without(symbol) * power, term.coefficient);
  });
  Marker marker{.symbol = symbol, .stride = stride};
  for (std::size_t n = graph.sizes.first; n <= graph.sizes.last; ++n) {
    const Integer degree = degree_bound(graph, pool, symbol, rare, n);
    const Integer offset = powers.offset(graph, n);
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
