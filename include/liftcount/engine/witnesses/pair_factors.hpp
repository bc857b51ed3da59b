// Splits pair weights into two factors that mark different witnesses, which can then be chosen
// independently.
//
// Let r(x, y) be a pair weight, where x and y are two sets of marks of witnesses. Let f(x) be the
// coefficient of its least monomial in y, g(y) the coefficient of its least monomial in x, and the
// *pivot* p the coefficient of the product of these two monomials. Then r is a product of a
// polynomial in x and one in y exactly if
//
//     r p = f g,   and in that case   r = p (f / p) (g / p).
//
// This is the test that a matrix has rank 1. There are two uses:
//
// - If x marks the first element's witnesses and y the second element's, every element picks its
//   witnesses independently (see closed_form.hpp).
// - If x marks the witnesses that the arc from the first element to the second gives to both, and y
//   those of the arc back, the relation is a matrix of independent entries. An element then splits
//   into a *row* and a *column*. For permutations, each row and each column has exactly one arc.
//
// `factor_pairs` returns p, f / p and g / p for every pair weight, or nothing if one fails the
// test. `split_directions` searches for a split into rows and columns. A DP over those would also
// pair an element's row with its own column, so `with_diagonal_divided` divides the weight of that
// pair out of the cells' weights.
//
// Cost: two products of polynomials for each distinct pair weight. The search for rows and columns
// repeats that for up to 2^(k - 1) - 1 splits of k <= 8 counters.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// pairs = pivots * first * second, entry by entry. A pivot is the coefficient of the least
/// monomial in a pair's marks, and is the same whichever element comes first. Both factors are 1
/// where a pair weighs 0.
struct PairFactors {
  Matrix<WeightId> pivots;
  Matrix<WeightId> first;
  Matrix<WeightId> second;
};

/// Factors every pair weight. The first factor has the marks that `in_first` accepts, and the
/// second factor has all other marks of witnesses. Returns nothing if some weight is no such
/// product. Evaluating the factors needs a division by the pivots.
inline std::optional<PairFactors> factor_pairs(const Matrix<WeightId>& pairs, WeightPool& pool,
                                               FunctionRef<bool(Variable)> in_first) {
  const auto in_second = [&](Variable name) { return is_witness(name) && !in_first(name); };
  const auto least_coefficient = [&](WeightId id, FunctionRef<bool(Variable)> marks) {
    return id == WeightPool::zero ? id : pool.split(id, marks).begin()->second;
  };
  PairFactors factors{pairs, pairs, pairs};
  std::vector<WeightId>& pivots = factors.pivots.entries();
  std::vector<WeightId>& firsts = factors.first.entries();
  std::vector<WeightId>& seconds = factors.second.entries();
  std::map<WeightId, std::size_t> first_entry_with;
  for (std::size_t e = 0; e < pairs.entries().size(); ++e) {
    const WeightId pair = pairs.entries()[e];
    const std::size_t same = first_entry_with.try_emplace(pair, e).first->second;
    if (same != e) {
      pivots[e] = pivots[same];
      firsts[e] = firsts[same];
      seconds[e] = seconds[same];
      continue;
    }
    firsts[e] = least_coefficient(pair, in_second);
    seconds[e] = least_coefficient(pair, in_first);
    pivots[e] = least_coefficient(firsts[e], in_first);
    if (pool[pair] * pool[pivots[e]] != pool[firsts[e]] * pool[seconds[e]]) return std::nullopt;
  }
  factors.first = pool.quotient(factors.first, factors.pivots);
  factors.second = pool.quotient(factors.second, factors.pivots);
  return factors;
}

/// Pair weights whose two directions are independent, like the entries (i, j) and (j, i) of a
/// matrix. Each counter then counts along an element's row or along its column. The first factor
/// joins the first element's row to the second element's column. The second factor joins the first
/// element's column to the second element's row.
struct Directions {
  PairFactors factors;
  std::vector<std::size_t> along_rows;  // The counters that count along rows.

  /// Those of an element's tests that its row takes, or those that its column takes.
  [[nodiscard]] Monomial tests_of(bool row, const Monomial& tests) const {
    Monomial kept = tests;
    for (const Monomial::Power& power : tests.powers()) {
      if (contains(along_rows, symbol::number(power.first)) != row)
        kept = kept.without(power.first);
    }
    return kept;
  }
};

/// Tries each way to share the `tested` counters between rows and columns, with at least one
/// counter for each. Returns nothing if none of them factors the pair weights.
inline std::optional<Directions> split_directions(const Matrix<WeightId>& pairs,
                                                  const std::vector<std::size_t>& tested,
                                                  WeightPool& pool) {
  constexpr std::size_t counter_limit = 8;
  if (tested.size() < 2 || tested.size() > counter_limit) return std::nullopt;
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

/// The pair weights between rows and columns, as a matrix over 3 * kinds kinds. The first third are
/// the whole elements, which occur only as starts. The second third are their rows, and the last
/// third their columns. Only the pair of a row and a column has a weight other than 1.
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

/// The quotient of two polynomials in tallies, with a coefficient for every tally. It is found by
/// long division in ascending order of the tallies. Returns nothing if the divisor's constant term
/// is not 1, or if another of its terms fails to raise a tally, as can happen if witnesses are
/// counted modulo some number.
inline std::optional<std::vector<WeightId>> tally_quotient(const Tallies& tallies,
                                                           WeightId dividend, WeightId divisor,
                                                           WeightPool& pool) {
  std::vector<WeightId> rest(tallies.size(), WeightPool::zero);
  for (const auto& [tally, part] : tallies.terms(dividend, pool)) rest[tally] = part;
  const Tallies::Sparse divisor_terms = tallies.terms(divisor, pool);
  for (std::size_t tally = 0; tally < rest.size(); ++tally) {
    if (rest[tally] == WeightPool::zero) continue;
    for (const auto& [step, part] : divisor_terms) {
      const std::optional<std::size_t> sum = tallies.sum(tally, step);
      if (step == 0 ? part != WeightPool::one : sum && *sum <= tally) return std::nullopt;
      if (step != 0 && sum) rest[*sum] = pool.sub(rest[*sum], pool.mul(rest[tally], part));
    }
  }
  return rest;
}

/// A DP over rows and columns lets an element's row meet the same element's column like any other
/// column. But the cell's weight already accounts for that diagonal entry, which is the element's
/// loop. So this divides each cell's weight, as a polynomial in tallies, by the weight of the
/// entry. For example, let x mark a witness of the row and y one of the column. An arc that may be
/// present or not weighs 1 + x y, so a cell that forbids the loop gets the factor 1 / (1 + x y).
/// Returns nothing if there is no such quotient.
inline std::optional<CellGraph> with_diagonal_divided(CellGraph graph, const Directions& directions,
                                                      const std::vector<IntegerSet>& counters,
                                                      WeightPool& pool) {
  const auto as_loop = [](const Weight::Term& term) {
    Monomial marks;
    for (const auto& [name, exponent] : term.monomial.powers()) {
      const Variable on_loop = is_other(name) ? symbol::own(symbol::number(name)) : name;
      marks = std::move(marks) * Monomial(on_loop, exponent);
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
        const auto divided = tally_quotient(tallies, weight, entry, pool);
        if (!divided) return std::nullopt;
        for (std::size_t tally = 0; tally < divided->size(); ++tally) {
          const WeightId coefficient = (*divided)[tally];
          if (coefficient == WeightPool::zero) continue;
          const WeightId marks = pool.intern(Weight(tests * tallies.marks(tally), 1));
          quotient = pool.add(quotient, pool.mul(marks, coefficient));
        }
      }
      cell.weight = quotient;
    }
  }
  return graph;
}

}  // namespace liftcount::detail
