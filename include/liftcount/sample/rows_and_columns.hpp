// Draws a relation as a matrix with constraints on its rows and its columns, such as k ones in
// each. It applies if the two directions of every pair are independent.
//
// Each element is split into a row and a column, each with its own tests. The rows and columns are
// the elements of a bipartite problem, which witness_recursion.hpp draws. For a configuration c,
//
//     V(c) = (the product of the pivots of all pairs) * W(c rows and c columns),
//
// is the weight of all ways to set the pairs. Here W is the value of that recurrence. A pair's
// weight is the product of a factor for each direction and a *pivot*, which marks no witness (see
// pair_factors.hpp). A walk writes each pair's witnesses into the skeleton as its condition.
//
// W also pairs each element's row with the same element's column, and that is no pair of the model.
// A count corrects this diagonal by a division, which gives negative terms. Here a draw is rejected
// if the diagonal has a witness. The method is used only if a diagonal without witnesses weighs 1
// (`has_free_diagonal`), so the draws that are kept have the weights of the models.
//
// Cost: that of witness_recursion.hpp on 2n elements. With k ones in each row and column, about one
// draw in e^k is kept.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/sample/independent_witnesses.hpp>
#include <liftcount/sample/witness_recursion.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The recurrence for V(c) above, whose one term leads to W. There the columns are the late kinds,
/// so all rows are eliminated first. No tested counter may have a complemented set. An axis is a
/// species.
class RowsAndColumns final : public PairRecursion {
 public:
  /// Whether an element's row can meet its own column without a witness, and with the weight 1.
  /// Only then are the draws that are kept weighed as the models are.
  static bool has_free_diagonal(const SamplingProblem& problem, const Directions& directions) {
    const auto is_free = [&](const Matrix<WeightId>& factor, std::size_t kind) {
      return problem.pool->rewrite(factor(kind, kind), only_without_witnesses) == WeightPool::one;
    };
    return std::all_of(problem.species.begin(), problem.species.end(), [&](const Species& species) {
      return is_free(directions.factors.first, species.kind) &&
             is_free(directions.factors.second, species.kind);
    });
  }

  RowsAndColumns(const SamplingProblem& problem, const Directions& directions)
      : problem_(&problem),
        pivots_(directions.factors.pivots),
        bipartite_(bipartite_problem(problem, directions)),
        bipartite_recursion_(bipartite_, UnorderedWitnessRecursion::Mode::plain,
                             2 * problem.graph.pairs.size()),
        writer_(problem) {}

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    return bipartite_recursion_.axes_of(2 * species).empty() ||
                   bipartite_recursion_.axes_of(2 * species + 1).empty()
               ? Words()
               : Words{narrow(species)};
  }
  [[nodiscard]] Words start(State counts) const override { return joined({initial_tag}, counts); }

  void expand(State state, Terms& terms) override {
    if (state[0] != initial_tag) return bipartite_recursion_.expand(state, terms);
    const State counts = state.subspan(1);
    std::map<std::uint32_t, std::uint32_t> bucket_sizes;
    for (std::size_t e = 0; e < counts.size(); e += 2) {
      times_pivots(
          pivots_, counts, e, [&](std::uint32_t s) { return problem_->species[s].kind; }, terms);
      for (const std::size_t side : {0U, 1U})
        bucket_sizes[bucket(counts[e], side)] += counts[e + 1];
    }
    Words buckets;
    for (const auto& [at, count] : bucket_sizes)
      buckets = joined(std::move(buckets), std::array{at, count});
    terms.add(bipartite_recursion_.start(buckets), {}, {});
  }

  bool walk(RecursiveSampler& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, RandomSource& rng) override {
    std::vector<Vertices> by_bucket;
    for (std::size_t s = 0; s < elements.size(); ++s) {
      for (std::size_t side = 0; side < 2 && !elements[s].empty(); ++side) {
        by_bucket.resize(std::max<std::size_t>(by_bucket.size(), bucket(s, side) + 1));
        append(by_bucket[bucket(s, side)], elements[s]);
      }
    }
    writer_.reset(skeleton);
    bool kept = true;
    bipartite_recursion_.walk_settling(
        recursion, recursion.choose(id, rng).states[0], std::move(by_bucket), skeleton, rng,
        [&](std::uint32_t first, std::uint32_t second, std::uint32_t condition) {
          const WeightId marks = problem_->conditions->keys()[condition].witnesses[0];
          if (marks == WeightPool::one) return;
          kept = kept && first != second;
          if (kept) writer_.add(first, second, marks, skeleton);
        });
    return kept;
  }

 private:
  /// The first word of a state V(c). The states of W begin with 1.
  static constexpr std::uint32_t initial_tag = 2;

  static Weight only_without_witnesses(const Weight::Term& term) {
    for (const Monomial::Power& power : term.monomial.powers()) {
      if (is_witness(power.first)) return 0;
    }
    return {term.monomial, term.coefficient};
  }

  /// The bipartite problem, in which species s becomes the row species 2s and the column species
  /// 2s + 1.
  static SamplingProblem bipartite_problem(SamplingProblem problem, const Directions& directions) {
    const std::size_t kinds = problem.graph.pairs.size();
    problem.graph.pairs = rows_and_columns(kinds, directions);
    for (const Species& species : std::exchange(problem.species, {})) {
      for (const bool row : {true, false}) {
        Monomial marks;
        for (const auto& [name, exponent] : species.marks.powers()) {
          if (!is_test(name) || contains(directions.along_rows, symbol::number(name)) == row)
            marks = std::move(marks) * Monomial(name, exponent);
        }
        problem.species.push_back(
            {species.group, (row ? 1 : 2) * kinds + species.kind, marks, species.weight});
      }
    }
    return problem;
  }

  /// The bucket in which a species' row (side 0) or column (side 1) starts.
  [[nodiscard]] std::uint32_t bucket(std::size_t species, std::size_t side) const {
    return bipartite_recursion_.axes_of(2 * species + side)[0];
  }

  const SamplingProblem* problem_;
  Matrix<WeightId> pivots_;
  SamplingProblem bipartite_;
  UnorderedWitnessRecursion bipartite_recursion_;
  WitnessWriter writer_;
};

}  // namespace liftcount::detail
