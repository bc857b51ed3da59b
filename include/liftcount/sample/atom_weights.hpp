// The weight of the ways to complete a partial assignment to the atoms of one element, of one pair,
// or of the nullary predicates. A draw decides atoms in proportion to these weights.
//
// An AtomWeights serves one case of one part of the sentence. It also builds that case's cell
// graph, splits the cells into species, and numbers the conditions that a skeleton can put on a
// pair. An element's completions are the 1-types of its species. A pair's completions are the
// *2-tables*, or values of all atoms between its two elements, that satisfy the sentence and the
// pair's condition.
//
// All these weights are symbolic, so draws under different tilts can share them.
//
// Cost: each weight is a propositional weighted model count, by the ModelCounter that found the
// cells. Its time may be exponential in the number of predicates, but does not depend on n.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <liftcount/cells/enumeration.hpp>
#include <liftcount/sample/skeleton.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

class AtomWeights {
 public:
  /// `clauses` is what one case of the nullary predicates leaves of the sentence.
  AtomWeights(CellFinder& finder, Prop clauses)
      : finder_(&finder), graph_(finder.graph_of(clauses, &anatomy_)) {
    conditions_({});
    for (std::size_t g = 0; g < graph_.groups.size(); ++g) {
      std::map<std::pair<std::size_t, Monomial>, WeightId> sums;
      for (const Cell& cell : graph_.groups[g].cells) {
        const std::size_t kind =
            stand_in(anatomy_.kinds.keys()[cell.kind], anatomy_.examples[cell.kind], cell.kind);
        for (const auto& [marks, weight] : pool().split(cell.weight, is_mark)) {
          WeightId& sum = sums[{kind, marks}];
          sum = pool().add(sum, pool().mul(weight, pool().intern({marks, 1})));
        }
      }
      for (const auto& [key, sum] : sums) species_.push_back({g, key.first, key.second, sum});
    }
  }

  [[nodiscard]] const CellGraph& graph() const { return graph_; }
  [[nodiscard]] const std::vector<Species>& species() const { return species_; }
  Numbering<Condition>& conditions() { return conditions_; }
  [[nodiscard]] WeightPool& pool() const { return *finder_->pool_; }
  [[nodiscard]] const NormalForm& form() const { return *finder_->form_; }
  [[nodiscard]] const IndependentPart& part() const { return *finder_->part_; }

  /// Whether a binary predicate can have a loop, or an arc without the arc back.
  bool may_be_directed(std::size_t p) {
    ModelCounter& counter = finder_->counter_;
    if (counter.count(anatomy_.cell, {{atom_at(p, Slot::x), true}}, cell_atoms()) !=
        WeightPool::zero)
      return true;
    std::set<Prop> seen;
    for (const Prop first : anatomy_.kinds.keys()) {
      for (const Assignment& second : anatomy_.examples) {
        const Prop formula = finder_->with_second(first, second);
        const Assignment one_way{{atom_at(p, Slot::xy), true}, {atom_at(p, Slot::yx), false}};
        if (seen.insert(formula).second &&
            counter.count(formula, one_way, pair_atoms()) != WeightPool::zero)
          return true;
      }
    }
    return false;
  }

  // The nullary predicates.

  [[nodiscard]] const std::vector<Atom>& nullary_atoms() const { return finder_->nullary_atoms_; }

  /// Adds a partial assignment that leads to this case. All of them must have the same markers.
  void add_nullary_values(const Assignment& given, WeightId weight) {
    nullary_values_.push_back(given);
    nullary_weights_.push_back(weight);
  }
  [[nodiscard]] const std::vector<Assignment>& nullary_values() const { return nullary_values_; }
  [[nodiscard]] const std::vector<WeightId>& nullary_weights() const { return nullary_weights_; }

  WeightId nullary_weight(const Assignment& given) {
    return finder_->counter_.count(finder_->closed_and_open().first, given, nullary_atoms());
  }

  // One element.

  [[nodiscard]] const std::vector<Atom>& cell_atoms() const { return finder_->cell_atoms_; }

  /// The unary evidence on the elements of this species.
  [[nodiscard]] const Assignment& evidence_on(const Species& species) const {
    return anatomy_.known[species.group];
  }

  /// The weight of the 1-types of this species that agree with `given`.
  WeightId cell_weight(const Species& species, const Assignment& given) {
    WeightId sum = WeightPool::zero;
    for (const auto& outcome :
         finder_->counter_.project(anatomy_.cell, anatomy_.pair, given, cell_atoms())) {
      const std::map<Monomial, WeightId> parts = pool().split(outcome.weight, is_mark);
      const auto part = parts.find(species.marks);
      if (part != parts.end() && stand_in(outcome.watched, outcome.assignment) == species.kind)
        sum = pool().add(sum, part->second);
    }
    return sum;
  }

  /// The *drawn kind* of the whole 1-type `atoms`: a number for what it leaves of the pair formula.
  std::size_t drawn_kind(const Assignment& atoms) {
    const std::size_t kind = drawn_kinds_(finder_->props().restrict(anatomy_.pair, atoms));
    if (kind == drawn_examples_.size()) drawn_examples_.push_back(atoms);
    return kind;
  }

  // One pair.

  [[nodiscard]] const std::vector<Atom>& pair_atoms() const { return finder_->pair_atoms_; }

  /// What a pair must satisfy if its two elements have these drawn kinds.
  Prop pair_formula(std::size_t first, std::size_t second) {
    return finder_->with_second(drawn_kinds_.keys()[first], drawn_examples_[second]);
  }

  /// The values that the order predicates have on a pair under the condition with this number.
  [[nodiscard]] Assignment order_atoms(std::size_t condition) const {
    return finder_->order_atoms(conditions_.keys()[condition].gap);
  }

  /// The weight of the 2-tables that satisfy the formula, meet the condition with this number, and
  /// agree with `given`.
  WeightId pair_weight(Prop formula, std::size_t number, const Assignment& given) {
    const Condition& condition = conditions_.keys()[number];
    const WeightId all = condition.allowed_terms(
        {1, finder_->counter_.count(formula, given, pair_atoms())}, pool())(0, 0);
    if (condition.witnesses.empty()) return all;
    WeightId sum = WeightPool::zero;
    for (const auto& [marks, weight] : pool().split(all, is_witness)) {
      if (contains(condition.witnesses, pool().intern({marks, 1}))) sum = pool().add(sum, weight);
    }
    return sum;
  }

 private:
  static bool is_mark(Variable name) { return !symbol::is_number(name); }

  /// The first of the graph's kinds whose pairs all weigh as those of the given 1-type do. Weights
  /// are compared and not formulas, since equivalent restrictions of the pair formula may be
  /// written differently.
  /// `new_kind` is the number to use if there is no such kind yet.
  std::size_t stand_in(Prop first, const Assignment& example,
                       std::optional<std::size_t> new_kind = {}) {
    if (const auto known = stand_ins_.find(first); known != stand_ins_.end()) return known->second;
    std::vector<WeightId> weights;
    std::vector<std::vector<Literal>> sorts = part().sorts.keys();
    sorts.emplace_back();
    for (const std::vector<Literal>& evidence : sorts) {
      for (std::size_t j = 0; j < anatomy_.kinds.size(); ++j) {
        weights.push_back(
            finder_->pair_weight(finder_->with_second(first, anatomy_.examples[j]), evidence));
        weights.push_back(finder_->pair_weight(
            finder_->with_second(anatomy_.kinds.keys()[j], example), evidence));
      }
    }
    return stand_ins_[first] = new_kind
                                   ? kind_by_weights_.try_emplace(weights, *new_kind).first->second
                                   : kind_by_weights_.at(weights);
  }

  CellFinder* finder_;
  CellFinder::Anatomy anatomy_;
  CellGraph graph_;
  std::vector<Species> species_;
  Numbering<Condition> conditions_;
  std::map<std::vector<WeightId>, std::size_t> kind_by_weights_;
  std::map<Prop, std::size_t> stand_ins_;
  Numbering<Prop> drawn_kinds_;
  std::vector<Assignment> drawn_examples_;  // A 1-type of each drawn kind.
  std::vector<Assignment> nullary_values_;
  std::vector<WeightId> nullary_weights_;
};

}  // namespace liftcount::detail
