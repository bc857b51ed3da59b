// Takes markers out of a cell graph, so that one pass over the configurations gives all their
// powers and they need no evaluation points. Such a marker is *held*.
//
// Each weight is written as a factor with the held markers, times a rest without them. The kinds
// are divided into *bin classes*, such that an element's factor m_q depends only on its class q,
// and a pair's factor M_qr only on its two classes. Let S(t) be the count of the graph of the
// rests, over the structures that have t_q elements in each class q. Then the whole count is
//
//     sum over t of  S(t) * prod over q of m_q^t_q * prod over q <= r of M_qr^(pairs of q and r).
//
// A route adds each of its terms to the *bin* for its t, and engine/configurations/bins.hpp takes
// the sum above. For the distribution of a predicate P that the pair weights see, the two classes
// have m = z and m = 1, and S(t) is already the answer. If the pair weights do not see P, a kind
// adds up cells with and without P, and its m is a polynomial 1 + a z.
//
// Only the first held marker, the *carried* one, may have such polynomials, or occur in pairs. A
// cell is split into one cell for each monomial in the other markers.
//
// Cost: linear in the terms of the weights and in the k^2 pair weights of k kinds, and one
// comparison of each distinct weight with each polynomial found before.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/cells/markers.hpp>

namespace liftcount::detail {

struct Binning {
  /// The term coefficient * z^power, for the carried marker z.
  struct Term {
    std::size_t power;
    WeightId coefficient;
  };
  /// The monomial `lowest` times the polynomial with this number.
  struct Factor {
    Monomial lowest = {};
    std::size_t polynomial = 0;
  };

  /// The graph of the rests. It serves one size, and its outer factors are left to the caller.
  CellGraph graph;
  std::vector<Marker> held;               // The carried marker comes first.
  std::vector<std::size_t> classes = {};  // By kind.
  std::vector<Factor> of_element = {};    // m, by class.
  Matrix<Factor> of_pair = {};            // M, by class.
  /// Each polynomial's terms ascend from the power 0, and are to be divided by the first term. The
  /// polynomial number 0 is 1.
  std::vector<std::vector<Term>> polynomials = {{{0, WeightPool::one}}};
  /// The count is divided by this monomial; see BinningPlanner::shift_for.
  Monomial offset = {};

  /// The highest power of the carried marker that the answer needs.
  [[nodiscard]] std::size_t highest_power() const {
    if (held.empty()) return 0;
    return held[0].is_kept() ? held[0].degree : held[0].span().value_or(std::pair{0, 0}).second;
  }

  /// Calls visit(factor, exponent) for each power in the term of the bin with these totals t.
  void for_each_power(std::span<const std::size_t> totals,
                      FunctionRef<void(const Factor&, std::uint64_t)> visit) const {
    for (std::size_t q = 0; q < totals.size(); ++q) {
      visit(of_element[q], totals[q]);
      visit(of_pair(q, q), pairs_among(totals[q]));
      for (std::size_t r = 0; r < q; ++r) visit(of_pair(r, q), totals[r] * totals[q]);
    }
  }

  /// The lowest power of the carried marker in the term of this bin. None if the term has no power
  /// that the answer needs, so that the bin need not be computed.
  [[nodiscard]] std::optional<std::size_t> lowest_power(std::span<const std::size_t> totals) const {
    std::size_t result = 0;
    for (std::size_t m = held.size(); m-- > 0;) {
      const Marker& marker = held[m];
      std::int64_t lowest = -offset.exponent(marker.symbol);
      std::size_t spread = 0;  // The highest power less the lowest.
      for_each_power(totals, [&](const Factor& factor, std::uint64_t exponent) {
        lowest += factor.lowest.exponent(marker.symbol) * saturated(exponent);
        if (m == 0) spread += polynomials[factor.polynomial].back().power * exponent;
      });
      if (lowest < 0) return std::nullopt;  // No structure has these totals.
      result = static_cast<std::size_t>(lowest);
      const auto overlaps = [&](const Run& run) {
        return run.first <= result + spread && result <= run.last();
      };
      const bool is_needed =
          marker.is_kept() ? result <= marker.degree
          : spread == 0    ? marker.wants(0, result)
                        : std::any_of(marker.wanted[0].begin(), marker.wanted[0].end(), overlaps);
      if (!is_needed) return std::nullopt;
    }
    return result;
  }

  /// All weights whose values a count with this binning needs.
  [[nodiscard]] std::vector<WeightId> weights() const {
    std::vector<WeightId> all = graph.pairs.entries();
    for (const Group& group : graph.groups) {
      for (const Cell& cell : group.cells) all.push_back(cell.weight);
    }
    for (const std::vector<Term>& terms : polynomials) {
      for (const Term& term : terms) all.push_back(term.coefficient);
    }
    return distinct(std::move(all));
  }
};

/// The markers that a binning can hold, with the carried one first. That is the kept marker, which
/// must be the first of `markers`, or else a marker on pairs if `on_pairs` allows one.
inline std::vector<Marker> markers_to_hold(const std::vector<Marker>& markers,
                                           const CellGraph& graph, const WeightPool& pool,
                                           bool on_pairs) {
  // A marker with a period stands for a root of unity (degree_filter.hpp). A pair's polynomial is
  // divided by its first term, and a sum of such roots there could be 0 at every point.
  for (const Marker& marker : markers) on_pairs = on_pairs && marker.period == 0;
  std::vector<Marker> held;
  for (const Marker& marker : markers) {
    const auto is_this_marker = [&](Variable name) { return name == marker.symbol; };
    const auto holds_it = [&](const auto& factor) {
      return pool.mentions(factor.first, is_this_marker);
    };
    if (marker.period != 0 || marker.degree > limits::points ||
        std::any_of(graph.factors.begin(), graph.factors.end(), holds_it)) {
      continue;
    }
    const bool must_be_carried = pool.mentions(graph.pairs, is_this_marker);
    if (must_be_carried && !on_pairs) continue;
    held.insert(must_be_carried ? held.begin() : held.end(), marker);
    if (must_be_carried || marker.is_kept()) on_pairs = false;
  }
  return held;
}

class BinningPlanner {
 public:
  /// The graph must serve one size, and have neither links nor an order.
  static Binning plan(const CellGraph& graph, WeightPool& pool, std::vector<Marker> held) {
    BinningPlanner planner(graph, pool, std::move(held));
    planner.factor_pairs();
    planner.factor_cells(graph);
    planner.set_classes();
    return std::move(planner.binning_);
  }

 private:
  using Factor = Binning::Factor;

  /// A part of a cell's weight, as factor * rest.
  struct Piece {
    std::size_t kind;
    Factor factor;
    WeightId rest;
  };

  BinningPlanner(const CellGraph& graph, WeightPool& pool, std::vector<Marker> held)
      : pool_(&pool), binning_{graph, std::move(held)} {}

  [[nodiscard]] bool is_carried(Variable name) const {
    return !binning_.held.empty() && name == binning_.held[0].symbol;
  }

  /// Writes a weight as a factor in the carried marker times a rest, which is the coefficient of
  /// its lowest power.
  std::pair<Factor, WeightId> factored(WeightId weight) {
    const auto carried = [&](Variable name) { return is_carried(name); };
    if (!pool_->mentions(weight, carried)) return {{}, weight};
    const Variable z = binning_.held[0].symbol;
    const std::map<Monomial, WeightId> powers = pool_->split(weight, carried);
    const Monomial& lowest = powers.begin()->first;
    std::vector<Binning::Term> terms;
    terms.reserve(powers.size());
    for (const auto& [power, coefficient] : powers) {
      terms.push_back(
          {static_cast<std::size_t>(power.exponent(z) - lowest.exponent(z)), coefficient});
    }
    return {{lowest, number_of(terms)}, terms[0].coefficient};
  }

  /// The number of the polynomial of which these terms are a multiple. It may be new.
  std::size_t number_of(const std::vector<Binning::Term>& terms) {
    std::vector<std::vector<Binning::Term>>& known = binning_.polynomials;
    for (std::size_t p = 0; p < known.size(); ++p) {
      const auto in_proportion = [&](const Binning::Term& a, const Binning::Term& b) {
        return a.power == b.power && pool_->mul(a.coefficient, known[p][0].coefficient) ==
                                         pool_->mul(b.coefficient, terms[0].coefficient);
      };
      if (std::equal(terms.begin(), terms.end(), known[p].begin(), known[p].end(), in_proportion))
        return p;
    }
    known.push_back(terms);
    return known.size() - 1;
  }

  /// The factor as one weight, so that equal factors have equal numbers.
  WeightId key_of(const Factor& factor) {
    return pool_->intern({factor.lowest, Rational(factor.polynomial + 1)});
  }

  void factor_pairs() {
    Matrix<WeightId>& pairs = binning_.graph.pairs;
    const std::vector<WeightId> weights = distinct(pairs.entries());
    std::vector<WeightId> rests;
    std::vector<WeightId> keys;
    for (const WeightId weight : weights) {
      auto [factor, rest] = factored(weight);
      rests.push_back(rest);
      keys.push_back(key_of(factor));
      factors_[keys.back()] = std::move(factor);
    }
    pair_keys_ = pairs;
    for (std::size_t e = 0; e < pairs.entries().size(); ++e) {
      const auto w = static_cast<std::size_t>(
          std::lower_bound(weights.begin(), weights.end(), pairs.entries()[e]) - weights.begin());
      pairs.entries()[e] = rests[w];
      pair_keys_.entries()[e] = keys[w];
    }
  }

  /// A group's cells, split by all symbols that are neither numbers nor the carried marker. Held
  /// markers among those go to a piece's factor, and the other symbols to its rest.
  std::vector<Piece> pieces_of(const Group& group) {
    const auto splits = [&](Variable name) {
      return !binning_.held.empty() && !symbol::is_number(name) && !is_carried(name);
    };
    std::vector<Piece> pieces;
    for (const Cell& cell : group.cells) {
      for (const auto& [symbols, weight] : pool_->split(cell.weight, splits)) {
        auto [factor, rest] = factored(weight);
        Monomial others = symbols;
        for (const Marker& marker : binning_.held) {
          factor.lowest = factor.lowest * Monomial(marker.symbol, symbols.exponent(marker.symbol));
          others = others.without(marker.symbol);
        }
        pieces.push_back({cell.kind, factor, pool_->mul(rest, pool_->intern({others, 1}))});
      }
    }
    if (pieces.empty()) pieces.push_back({group.cells[0].kind, {}, WeightPool::zero});
    return pieces;
  }

  /// A marker's least power has been taken out of each group (markers.hpp). So a kind may weigh z
  /// in one group, and 1 in a group whose evidence makes the marked atom true. This returns the
  /// monomial by which a group's weights are multiplied, so that such a kind stays in one class.
  [[nodiscard]] Monomial shift_for(const std::vector<Piece>& pieces) const {
    for (const auto& [kind, factor] : kinds_.keys()) {
      if (kind != pieces[0].kind) continue;
      const Monomial shift = factors_.at(factor).lowest * inverted(pieces[0].factor.lowest);
      const auto is_positive = [](const Monomial::Power& power) { return power.second > 0; };
      if (std::all_of(shift.powers().begin(), shift.powers().end(), is_positive)) return shift;
    }
    return {};
  }

  /// Makes a new kind of each old kind and factor. The groups with the most cells go first.
  void factor_cells(const CellGraph& graph) {
    const std::vector<Group>& groups = graph.groups;
    for (const std::size_t g : sorted_order(groups.size(), [&](std::size_t a, std::size_t b) {
           return groups[a].cells.size() > groups[b].cells.size();
         })) {
      const std::vector<Piece> pieces = pieces_of(groups[g]);
      const Monomial shift = shift_for(pieces);
      for (const auto& [name, exponent] : shift.powers()) {
        binning_.offset = binning_.offset * Monomial(name, exponent * saturated(groups[g].size));
      }
      std::map<std::size_t, WeightId> by_kind;
      for (const Piece& piece : pieces) {
        const Factor factor{piece.factor.lowest * shift, piece.factor.polynomial};
        factors_[key_of(factor)] = factor;
        WeightId& weight = by_kind[kinds_({piece.kind, key_of(factor)})];
        weight = pool_->add(weight, piece.rest);
      }
      std::vector<Cell>& cells = binning_.graph.groups[g].cells;
      cells.clear();
      for (const auto& [kind, weight] : by_kind) cells.push_back({kind, weight});
    }
  }

  /// Two new kinds are in one class if their factors are equal, for elements and for all pairs.
  void set_classes() {
    std::vector<std::size_t> old_kinds;
    std::vector<std::size_t> examples;  // An old kind of each class.
    const std::vector<std::size_t> rows = alike_rows(pair_keys_);
    Numbering<std::pair<std::size_t, WeightId>> classes;
    for (const auto& [kind, factor] : kinds_.keys()) {
      old_kinds.push_back(kind);
      binning_.classes.push_back(classes({rows[kind], factor}));
      if (examples.size() == classes.size()) continue;
      examples.push_back(kind);
      binning_.of_element.push_back(factors_.at(factor));
    }
    binning_.graph.pairs = binning_.graph.pairs.select(old_kinds);
    binning_.graph.labels.assign(old_kinds.size(), {});
    const Matrix<WeightId> keys = pair_keys_.select(examples);
    binning_.of_pair = {examples.size(), {}};
    for (std::size_t e = 0; e < keys.entries().size(); ++e) {
      binning_.of_pair.entries()[e] = factors_.at(keys.entries()[e]);
    }
  }

  WeightPool* pool_;
  Binning binning_;
  std::map<WeightId, Factor> factors_;  // By key_of.
  Matrix<WeightId> pair_keys_;          // The key of each pair's factor, by old kind.
  Numbering<std::pair<std::size_t, WeightId>> kinds_;  // An old kind, and the key of a factor.
};

}  // namespace liftcount::detail
