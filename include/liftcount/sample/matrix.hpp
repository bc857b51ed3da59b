// The DP over missing witnesses by rows and columns, for walks. A count puts the diagonal right by
// dividing, which gives negative terms. Here a draw is rejected if an element's row and its own
// column are witnesses of each other; with k witnesses, one in about e^k is kept.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/sample/leaving.hpp>
#include <liftcount/sample/picking.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// No tally may be that of a complement. An axis is a species.
class RowsAndColumns final : public Structure {
 public:
  /// Whether an element's row can meet its own column without a witness, and with the weight 1.
  /// Only then are the draws that are kept weighed as the models are.
  static bool has_free_diagonal(const Subject& subject, const Directions& directions) {
    const auto is_free = [&](const Matrix<WeightId>& factor, std::size_t kind) {
      return subject.pool->rewrite(factor(kind, kind), only_without_witnesses) == WeightPool::one;
    };
    return std::all_of(subject.species.begin(), subject.species.end(), [&](const Species& one) {
      return is_free(directions.factors.first, one.kind) &&
             is_free(directions.factors.second, one.kind);
    });
  }

  RowsAndColumns(const Subject& subject, const Directions& directions)
      : subject_(&subject),
        pivots_(directions.factors.pivots),
        halves_(halves_of(subject, directions)),
        leaving_(halves_, UnorderedLeaving::Rows::one, 2 * subject.graph.pairs.size()),
        writer_(subject) {}

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    return leaving_.axes_of(2 * species).empty() || leaving_.axes_of(2 * species + 1).empty()
               ? Words()
               : Words{narrow(species)};
  }
  [[nodiscard]] Words start(State counts) const override { return joined({whole}, counts); }

  void expand(State state, Terms& terms) override {
    if (state[0] != whole) return leaving_.expand(state, terms);
    const State counts = state.subspan(1);
    std::map<std::uint32_t, std::uint32_t> by_place;
    for (std::size_t e = 0; e < counts.size(); e += 2) {
      times_pivots(
          pivots_, counts, e, [&](std::uint32_t s) { return subject_->species[s].kind; }, terms);
      for (const std::size_t side : {0U, 1U}) by_place[place(counts[e], side)] += counts[e + 1];
    }
    Words places;
    for (const auto& [at, count] : by_place)
      places = joined(std::move(places), std::array{at, count});
    terms.add(leaving_.start(places), {}, {});
  }

  bool walk(Recursion& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, Dice& dice) override {
    std::vector<Vertices> halves;
    for (std::size_t s = 0; s < elements.size(); ++s) {
      for (std::size_t side = 0; side < 2 && !elements[s].empty(); ++side) {
        halves.resize(std::max<std::size_t>(halves.size(), place(s, side) + 1));
        append(halves[place(s, side)], elements[s]);
      }
    }
    writer_.reset(skeleton);
    bool kept = true;
    leaving_.walk_settling(
        recursion, recursion.choose(id, dice).states[0], std::move(halves), skeleton, dice,
        [&](std::uint32_t first, std::uint32_t second, std::uint32_t condition) {
          const WeightId marks = subject_->conditions->keys()[condition].witnesses[0];
          if (marks == WeightPool::one) return;
          kept = kept && first != second;
          if (kept) writer_.add(first, second, marks, skeleton);
        });
    return kept;
  }

 private:
  static constexpr std::uint32_t whole = 2;

  static Weight only_without_witnesses(const Weight::Term& term) {
    for (const Monomial::Power& power : term.monomial.powers()) {
      if (is_witness(power.first)) return 0;
    }
    return {term.monomial, term.coefficient};
  }

  /// Each species gives that of its row, and then that of its column.
  static Subject halves_of(Subject subject, const Directions& directions) {
    const std::size_t kinds = subject.graph.pairs.size();
    subject.graph.pairs = rows_and_columns(kinds, directions);
    for (const Species& species : std::exchange(subject.species, {})) {
      for (const bool row : {true, false}) {
        Monomial marks;
        for (const auto& [name, exponent] : species.marks.powers()) {
          if (!is_test(name) || contains(directions.along_rows, symbol::number(name)) == row)
            marks = std::move(marks) * Monomial(name, exponent);
        }
        subject.species.push_back(
            {species.group, (row ? 1 : 2) * kinds + species.kind, marks, species.weight});
      }
    }
    return subject;
  }

  [[nodiscard]] std::uint32_t place(std::size_t species, std::size_t side) const {
    return leaving_.axes_of(2 * species + side)[0];
  }

  const Subject* subject_;
  Matrix<WeightId> pivots_;
  Subject halves_;
  UnorderedLeaving leaving_;
  WitnessWriter writer_;
};

}  // namespace liftcount::detail
