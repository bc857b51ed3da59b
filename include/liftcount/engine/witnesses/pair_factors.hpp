// Pair weights that are a product of two factors, each with its own marks of witnesses.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// pairs = pivots * first * second, entry by entry. A pivot is the coefficient of a pair's least
/// marks, which is the same seen from either element. Both factors are 1 where a pair weighs 0.
struct PairFactors {
  Matrix<WeightId> pivots;
  Matrix<WeightId> first;
  Matrix<WeightId> second;
};

/// The first factor has the marks that `in_first` accepts, and the second all other witnesses. None
/// unless there are such factors. Their values need a division by the pivots.
inline std::optional<PairFactors> factor_pairs(const Matrix<WeightId>& pairs, WeightPool& pool,
                                               FunctionRef<bool(Variable)> in_first) {
  const auto in_second = [&](Variable name) { return is_witness(name) && !in_first(name); };
  const auto least = [&](WeightId id, FunctionRef<bool(Variable)> marks) {
    return id == WeightPool::zero ? id : pool.split(id, marks).begin()->second;
  };
  PairFactors factors{pairs, pairs, pairs};
  std::map<WeightId, std::size_t> done;
  for (std::size_t e = 0; e < pairs.entries().size(); ++e) {
    const WeightId pair = pairs.entries()[e];
    const std::size_t same = done.try_emplace(pair, e).first->second;
    WeightId& pivot = factors.pivots.entries()[e] = factors.pivots.entries()[same];
    WeightId& first = factors.first.entries()[e] = factors.first.entries()[same];
    WeightId& second = factors.second.entries()[e] = factors.second.entries()[same];
    if (same != e) continue;
    first = least(pair, in_second);
    second = least(pair, in_first);
    pivot = least(first, in_first);
    if (pool[pair] * pool[pivot] != pool[first] * pool[second]) return std::nullopt;
  }
  factors.first = pool.quotient(factors.first, factors.pivots);
  factors.second = pool.quotient(factors.second, factors.pivots);
  return factors;
}

/// Pairs whose two directions are independent, as in a matrix. Each counter then counts along an
/// element's row or along its column. The first factor joins the row of a pair's first element to
/// the column of its second, and the second factor its column to the other's row.
struct Directions {
  PairFactors factors;
  std::vector<std::size_t> along_rows;

  /// The tests of the row, or those of the column.
  [[nodiscard]] Monomial tests_of(bool row, const Monomial& tests) const {
    Monomial kept = tests;
    for (const Monomial::Power& power : tests.powers()) {
      if (contains(along_rows, symbol::number(power.first)) != row)
        kept = kept.without(power.first);
    }
    return kept;
  }
};

/// None unless the directions are independent, with some of the counters `tested` along each.
inline std::optional<Directions> split_directions(const Matrix<WeightId>& pairs,
                                                  const std::vector<std::size_t>& tested,
                                                  WeightPool& pool) {
  constexpr std::size_t most_counters = 8;
  if (tested.size() < 2 || tested.size() > most_counters) return std::nullopt;
  for (std::size_t subset = 1; 2 * subset < std::size_t{1} << tested.size(); ++subset) {
    std::vector<std::size_t> along_rows;
    for (std::size_t k = 0; k < tested.size(); ++k) {
      if ((subset >> k) % 2 == 1) along_rows.push_back(tested[k]);
    }
    const auto in_first = [&](Variable name) {
      return is_witness(name) && contains(along_rows, symbol::number(name)) == is_own(name);
    };
    if (auto factors = factor_pairs(pairs, pool, in_first)) {
      return Directions{*std::move(factors), along_rows};
    }
  }
  return std::nullopt;
}

/// Over three times the kinds: the whole elements, which only start; their rows; their columns.
inline Matrix<WeightId> rows_and_columns(std::size_t kinds, const Directions& directions) {
  Matrix<WeightId> pairs(3 * kinds, WeightPool::one);
  for (std::size_t i = 0; i < kinds; ++i) {
    for (std::size_t j = 0; j < kinds; ++j) {
      pairs(kinds + i, 2 * kinds + j) = directions.factors.first(i, j);
      pairs(2 * kinds + i, kinds + j) = directions.factors.second(i, j);
    }
  }
  return pairs;
}

/// An element's own row and column meet like any other two, but should meet as its loops do. So
/// this divides each cell's weight, in its tallies, by that factor: a forbidden loop is 1 / (1 + x
/// y) of a free entry. None if there is no such quotient.
inline std::optional<CellGraph> with_diagonal_divided(CellGraph graph, const Directions& directions,
                                                      const std::vector<IntegerSet>& counters,
                                                      WeightPool& pool) {
  const auto as_loop = [](const Weight::Term& term) {
    Monomial marks;
    for (const auto& [name, exponent] : term.monomial.powers()) {
      const Variable own = is_other(name) ? symbol::own(symbol::number(name)) : name;
      marks = std::move(marks) * Monomial(own, exponent);
    }
    return Weight(marks, term.coefficient);
  };
  for (Group& group : graph.groups) {
    for (Cell& cell : group.cells) {
      const WeightId entry = pool.rewrite(directions.factors.first(cell.kind, cell.kind), as_loop);
      if (!pool.split(entry, is_witness).begin()->first.powers().empty()) return std::nullopt;
      WeightId quotient = WeightPool::zero;
      for (const auto& [tests, weight] : pool.split(cell.weight, is_test)) {
        const Tallies tallies(tests, counters);
        if (tallies.estimated_size() > Tallies::most) return std::nullopt;
        // The divisor's constant term is 1, so long division takes the tallies in ascending order.
        std::vector<WeightId> rest(tallies.size(), WeightPool::zero);
        for (const auto& [tally, part] : tallies.terms(weight, pool)) rest[tally] = part;
        const Tallies::Sparse divisor = tallies.terms(entry, pool);
        for (std::size_t tally = 0; tally < rest.size(); ++tally) {
          if (rest[tally] == WeightPool::zero) continue;
          for (const auto& [step, part] : divisor) {
            const std::optional<std::size_t> sum = tallies.sum(tally, step);
            if (step == 0 ? part != WeightPool::one : sum && *sum <= tally) return std::nullopt;
            if (step != 0 && sum) rest[*sum] = pool.sub(rest[*sum], pool.mul(rest[tally], part));
          }
          const WeightId marks = pool.intern(Weight(tests * tallies.marks(tally), 1));
          quotient = pool.add(quotient, pool.mul(marks, rest[tally]));
        }
      }
      cell.weight = quotient;
    }
  }
  return graph;
}

}  // namespace liftcount::detail
