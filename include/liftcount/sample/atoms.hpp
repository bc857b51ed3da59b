// From a skeleton to a model: the atoms of each element given its species, and of each pair given
// its condition. They are decided a few at a time, by the counts that found the cells.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include <liftcount/cells/enumeration.hpp>
#include <liftcount/sample/skeleton.hpp>

namespace liftcount::detail {

/// For each predicate of the normal form, the arguments of its true atoms. Those it lacks are 0.
using World = List<List<std::array<std::uint32_t, 2>>>;

class AtomDrawer {
 public:
  /// For what one case of the nullary predicates leaves of the clauses. Only the predicates that
  /// are `wanted` are written down.
  AtomDrawer(CellFinder& finder, Prop clauses, const List<bool>& wanted)
      : finder_(&finder), wanted_(&wanted), graph_(finder.graph_of(clauses, &anatomy_)) {
    conditions_({});
    for (std::size_t g = 0; g < graph_.groups.size(); ++g) {
      Map<std::pair<std::size_t, Monomial>, WeightId> sums;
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
  [[nodiscard]] const List<Species>& species() const { return species_; }
  Numbering<Condition>& conditions() { return conditions_; }

  /// Whether a binary predicate can have a loop, or an arc without the arc back.
  bool may_be_directed(std::size_t p) {
    ModelCounter& counter = finder_->counter_;
    if (counter.count(anatomy_.cell, {{atom_at(p, Slot::x), true}}, finder_->cell_atoms_) !=
        WeightPool::zero)
      return true;
    Set<Prop> seen;
    for (const Prop first : anatomy_.kinds.keys()) {
      for (const Assignment& second : anatomy_.examples) {
        const Prop formula = finder_->with_second(first, second);
        const Assignment one_way{{atom_at(p, Slot::xy), true}, {atom_at(p, Slot::yx), false}};
        if (seen.insert(formula) &&
            counter.count(formula, one_way, finder_->pair_atoms_) != WeightPool::zero)
          return true;
      }
    }
    return false;
  }

  /// What has been found for drawing under other values.
  void forget() {
    nullary_ = {};
    cells_ = {};
    pairs_ = {};
  }

  /// Adds values of the nullary predicates that lead to this case. All have the same markers.
  void add_values(const Assignment& given, WeightId weight) {
    values_.push_back(given);
    choice_.weights.push_back(weight);
  }

  /// `linked` has the elements by their numbers in the part's links.
  void draw(const Skeleton& skeleton, const Vertices& linked, DrawValues& values, Dice& dice,
            World& world) {
    const std::size_t n = skeleton.species.size();
    draw_nullary(values, dice, world);
    List<std::size_t> kinds(n);
    cells_.resize(species_.size());
    for (std::uint32_t a = 0; a < n; ++a) {
      const Species& species = species_[skeleton.species[a]];
      std::unique_ptr<Node>& root = cells_[skeleton.species[a]];
      const auto weigh = [&](const Assignment& given) { return cell_weight(species, given); };
      if (!root) root = node(anatomy_.known[species.group], finder_->cell_atoms_, 0, weigh);
      Branch& leaf = descend(*root, finder_->cell_atoms_, weigh, values, dice);
      if (!leaf.kind) leaf.kind = own_kind(leaf.given);
      kinds[a] = *leaf.kind;
      write(leaf, a, a, world);
    }
    if (finder_->pair_atoms_.empty()) return;
    List<List<std::pair<std::uint32_t, std::uint32_t>>> evidence(
        n);  // An earlier element, and what `pair_root` takes.
    for (const auto [first, second, sort] : finder_->part_->links) {
      const auto [a, b] = std::minmax(linked[first], linked[second]);
      evidence[b].emplace_back(a, 2 + 2 * sort + (a == linked[first] ? 0 : 1));
    }
    Words sorts(n, 0);
    for (std::uint32_t b = 0; b < n; ++b) {
      poll(pool().deadline().stop());
      for (const auto& [a, sort] : evidence[b]) sorts[a] = sort;
      for (std::uint32_t a = 0; a < b; ++a) {
        const std::size_t entry = skeleton.at(a, b);
        const auto [first, second] = entry % 2 == 0 ? std::pair(a, b) : std::pair(b, a);
        const std::size_t sort = std::exchange(sorts[a], 0);
        PairRoot& root =
            pair_root(sort == 0 ? 0 : sort ^ (entry % 2), entry / 2, kinds[first], kinds[second]);
        const auto weigh = [&](const Assignment& given) {
          return pair_weight(root.formula, entry / 2, given);
        };
        write(descend(*root.node, finder_->pair_atoms_, weigh, values, dice), first, second, world);
      }
    }
  }

 private:
  using Weigh = Callback<WeightId(const Assignment&)>;
  struct Node;

  struct Branch {
    Assignment given;
    std::unique_ptr<Node> next = {};
    List<Atom> true_atoms = {};  // Once all are given.
    std::optional<std::size_t> kind = {};
  };

  struct Node {
    std::size_t decided;  // The atoms, in all of its branches.
    List<Branch> branches;
    WeightedChoice choice;
  };

  struct PairRoot {
    Prop formula = truth;
    std::unique_ptr<Node> node = {};
  };

  static bool is_mark(Variable name) { return !symbol::is_number(name); }
  [[nodiscard]] WeightPool& pool() const { return *finder_->pool_; }

  /// The first of the graph's kinds whose pairs weigh as those of this one do. Two ways to restrict
  /// the pair formula may leave the same in different words, so the words cannot decide.
  std::size_t stand_in(Prop first, const Assignment& example, std::optional<std::size_t> own = {}) {
    if (const auto* known = stand_ins_.find(first)) return known->second;
    List<WeightId> look;
    List<List<Literal>> sorts = finder_->part_->sorts.keys();
    sorts.emplace_back();
    for (const List<Literal>& evidence : sorts) {
      for (std::size_t j = 0; j < anatomy_.kinds.size(); ++j) {
        look.push_back(
            finder_->pair_weight(finder_->with_second(first, anatomy_.examples[j]), evidence));
        look.push_back(finder_->pair_weight(finder_->with_second(anatomy_.kinds.keys()[j], example),
                                            evidence));
      }
    }
    return stand_ins_[first] = own ? looks_.try_emplace(look, *own).entry->second : looks_.at(look);
  }

  void draw_nullary(DrawValues& values, Dice& dice, World& world) {
    const List<Atom>& atoms = finder_->nullary_atoms_;
    const auto weigh = [&](const Assignment& given) {
      return finder_->counter_.count(finder_->closed_and_open().first, given, atoms);
    };
    const std::size_t k = choice_.draw(values, dice);
    nullary_.resize(values_.size());
    if (!nullary_[k]) nullary_[k] = node(values_[k], atoms, 0, weigh);
    write(descend(*nullary_[k], atoms, weigh, values, dice), 0, 0, world);
  }

  std::size_t own_kind(const Assignment& atoms) {
    const std::size_t kind = own_kinds_(finder_->props().restrict(anatomy_.pair, atoms));
    if (kind == own_examples_.size()) own_examples_.push_back(atoms);
    return kind;
  }

  WeightId cell_weight(const Species& species, const Assignment& given) {
    WeightId sum = WeightPool::zero;
    for (const auto& outcome :
         finder_->counter_.project(anatomy_.cell, anatomy_.pair, given, finder_->cell_atoms_)) {
      const Map<Monomial, WeightId> parts = pool().split(outcome.weight, is_mark);
      const auto* part = parts.find(species.marks);
      if (part != nullptr && stand_in(outcome.watched, outcome.assignment) == species.kind)
        sum = pool().add(sum, part->second);
    }
    return sum;
  }

  WeightId pair_weight(Prop formula, std::size_t number, const Assignment& given) {
    const Condition& condition = conditions_.keys()[number];
    const WeightId all =
        allowing(condition.arcs, {1, finder_->counter_.count(formula, given, finder_->pair_atoms_)},
                 pool())(0, 0);
    if (condition.witnesses.empty()) return all;
    WeightId sum = WeightPool::zero;
    for (const auto& [marks, weight] : pool().split(all, is_witness)) {
      if (condition.witnesses.contains(pool().intern({marks, 1}))) sum = pool().add(sum, weight);
    }
    return sum;
  }

  /// `sort` is 0, or 2 + twice the sort of the pair's evidence, plus 1 if that has the other
  /// element first.
  PairRoot& pair_root(std::size_t sort, std::size_t condition, std::size_t first,
                      std::size_t second) {
    const auto entry = [](auto& list, std::size_t i) -> auto& {
      if (list.size() <= i) list.resize(i + 1);
      return list[i];
    };
    PairRoot& root = entry(entry(entry(entry(pairs_, sort), condition), first), second);
    if (root.node) return root;
    Assignment given = finder_->order_atoms(conditions_.keys()[condition].gap);
    for (const auto& [atom, value] :
         sort == 0 ? List<Literal>() : finder_->part_->sorts.keys()[sort / 2 - 1])
      given[atom ^ narrow(sort % 2)] = value;
    root.formula = finder_->with_second(own_kinds_.keys()[first], own_examples_[second]);
    root.node = node(given, finder_->pair_atoms_, 0, [&](const Assignment& more) {
      return pair_weight(root.formula, condition, more);
    });
    return root;
  }

  /// Decides atoms from number `from` on, until there are enough ways for one wheel.
  [[nodiscard]] std::unique_ptr<Node> node(const Assignment& given, const List<Atom>& atoms,
                                           std::size_t from, Weigh weigh) const {
    constexpr std::size_t enough = 16;
    List<Assignment> ways{given};
    List<WeightId> weights{WeightPool::one};
    for (; from < atoms.size() && ways.size() < enough; ++from) {
      if (given.contains(atoms[from])) continue;
      weights.clear();
      for (Assignment& way : std::exchange(ways, {})) {
        for (const bool value : {false, true}) {
          way[atoms[from]] = value;
          if (weights.emplace_back(weigh(way)) == WeightPool::zero) {
            weights.pop_back();
          } else {
            ways.push_back(way);
          }
        }
      }
    }
    if (ways.empty())
      throw Error(
          "a draw came to a pair or a cell that has no model; this is a fault of liftcount's");
    auto result = std::make_unique<Node>(Node{from, {}, {std::move(weights)}});
    for (Assignment& way : ways) {
      Branch& branch = result->branches.emplace_back(Branch{std::move(way)});
      for (std::size_t k = 0; k < atoms.size() && from == atoms.size(); ++k) {
        if (branch.given.at(atoms[k]) && (*wanted_)[predicate_of(atoms[k])])
          branch.true_atoms.push_back(atoms[k]);
      }
    }
    return result;
  }

  Branch& descend(Node& root, const List<Atom>& atoms, Weigh weigh, DrawValues& values,
                  Dice& dice) const {
    for (Node* at = &root;;) {
      Branch& branch = at->branches[at->choice.draw(values, dice)];
      if (at->decided == atoms.size()) return branch;
      if (!branch.next) branch.next = node(branch.given, atoms, at->decided, weigh);
      at = branch.next.get();
    }
  }

  void write(const Branch& leaf, std::uint32_t x, std::uint32_t y, World& world) const {
    for (const Atom atom : leaf.true_atoms) {
      const std::size_t p = predicate_of(atom);
      world[p].push_back(slot_of(atom) == Slot::yx
                             ? std::array{y, x}
                             : std::array{x, finder_->form_->predicates[p].arity == 2 ? y : 0});
    }
  }

  CellFinder* finder_;
  const List<bool>* wanted_;
  CellFinder::Anatomy anatomy_;
  CellGraph graph_;
  List<Species> species_;
  Numbering<Condition> conditions_;
  Map<List<WeightId>, std::size_t> looks_;
  Map<Prop, std::size_t> stand_ins_;
  // What the atoms that have been drawn leave of the pair formula.
  Numbering<Prop> own_kinds_;
  List<Assignment> own_examples_;
  List<Assignment> values_;
  WeightedChoice choice_;
  List<std::unique_ptr<Node>> nullary_;  // By those values.
  List<std::unique_ptr<Node>> cells_;    // By species.
  List<List<List<List<PairRoot>>>> pairs_;
};

}  // namespace liftcount::detail
