// Completes a skeleton to a model, by drawing the atoms of each element given its species, and the
// atoms of each pair given its condition. All these draws are independent.
//
// Atoms are decided a few at a time, by the chain rule: a partial assignment is extended to each
// longer one with a chance in proportion to the weight of that one's completions. The product of
// these chances is the whole assignment's share of the weight. The choices form a decision tree,
// whose nodes are built when a draw first reaches them.
//
// A pair's atoms depend on its two elements only through their *drawn kinds*: what the 1-types that
// were drawn for them leave of the pair formula. Pairs with the same drawn kinds, condition and
// evidence share a tree.
//
// Cost: O(n^2) random choices for a model, once the trees are built. Each new node takes some
// propositional counts (see atom_weights.hpp).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/sample/atom_weights.hpp>

namespace liftcount::detail {

/// For each predicate of the normal form, the arguments of its true atoms. Arguments beyond the
/// arity are 0.
using World = std::vector<std::vector<std::array<std::uint32_t, 2>>>;

/// The trees hold chances, so a drawer serves one set of values, and cannot be copied.
class AtomDrawer {
 public:
  /// Only the true atoms of the predicates that are `wanted` are recorded.
  AtomDrawer(AtomWeights& weights, DrawValues& values, const std::vector<bool>& wanted)
      : weights_(&weights), values_(&values), wanted_(&wanted) {}
  AtomDrawer(const AtomDrawer&) = delete;
  AtomDrawer& operator=(const AtomDrawer&) = delete;

  /// `linked` has the elements with binary evidence, by their numbers in the part's links.
  void draw(const Skeleton& skeleton, const Vertices& linked, RandomSource& rng, World& world) {
    draw_nullary(rng, world);
    std::vector<std::size_t> kinds;
    kinds.reserve(skeleton.species.size());
    for (std::uint32_t a = 0; a < skeleton.species.size(); ++a)
      kinds.push_back(draw_element(a, skeleton.species[a], rng, world));
    if (!weights_->pair_atoms().empty()) draw_pairs(skeleton, linked, kinds, rng, world);
  }

 private:
  using Weigh = FunctionRef<WeightId(const Assignment&)>;
  struct Node;

  struct Branch {
    Assignment given;
    std::unique_ptr<Node> next = {};
    // At a leaf: the wanted atoms that are true, and for an element its drawn kind.
    std::vector<Atom> true_atoms = {};
    std::optional<std::size_t> kind = {};
  };

  struct Node {
    std::size_t decided;  // The number of atoms that each branch has decided.
    std::vector<Branch> branches;
    WeightedChoice choice;
  };

  struct PairTree {
    Prop formula = truth;
    std::unique_ptr<Node> root = {};
  };

  void draw_nullary(RandomSource& rng, World& world) {
    const std::vector<Atom>& atoms = weights_->nullary_atoms();
    const auto weigh = [&](const Assignment& given) { return weights_->nullary_weight(given); };
    if (!nullary_choice_) nullary_choice_.emplace(weights_->nullary_weights(), *values_);
    const std::size_t k = nullary_choice_->draw(rng);
    std::unique_ptr<Node>& root = grown_to(nullary_trees_, k);
    if (!root) root = node(weights_->nullary_values()[k], atoms, 0, weigh);
    record(descend(*root, atoms, weigh, rng), 0, 0, world);
  }

  /// Draws the 1-type of element a, which has species s, and returns its drawn kind.
  std::size_t draw_element(std::uint32_t a, std::size_t s, RandomSource& rng, World& world) {
    const std::vector<Atom>& atoms = weights_->cell_atoms();
    const Species& species = weights_->species()[s];
    const auto weigh = [&](const Assignment& given) {
      return weights_->cell_weight(species, given);
    };
    std::unique_ptr<Node>& root = grown_to(cell_trees_, s);
    if (!root) root = node(weights_->evidence_on(species), atoms, 0, weigh);
    Branch& leaf = descend(*root, atoms, weigh, rng);
    if (!leaf.kind) leaf.kind = weights_->drawn_kind(leaf.given);
    record(leaf, a, a, world);
    return *leaf.kind;
  }

  /// A pair's evidence is coded as 0 if there is none. Otherwise the code is 2 + twice the number
  /// of its sort of evidence, plus 1 if that is written with the pair's second element first.
  void draw_pairs(const Skeleton& skeleton, const Vertices& linked,
                  const std::vector<std::size_t>& kinds, RandomSource& rng, World& world) {
    const std::size_t n = kinds.size();
    // For each element, the earlier ones with which it has evidence, and the codes.
    std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> evidence(n);
    for (const auto [first, second, sort] : weights_->part().links) {
      const auto [a, b] = std::minmax(linked[first], linked[second]);
      evidence[b].emplace_back(a, 2 + 2 * sort + (a == linked[first] ? 0 : 1));
    }
    Words codes(n, 0);
    for (std::uint32_t b = 0; b < n; ++b) {
      poll(weights_->pool().deadline().stop());
      for (const auto& [a, code] : evidence[b]) codes[a] = code;
      for (std::uint32_t a = 0; a < b; ++a) {
        const std::size_t condition = skeleton.at(a, b) / 2;
        const std::size_t swapped = skeleton.at(a, b) % 2;
        const auto [first, second] = swapped == 0 ? std::pair(a, b) : std::pair(b, a);
        const std::size_t code = std::exchange(codes[a], 0);
        PairTree& tree =
            pair_tree(code == 0 ? 0 : code ^ swapped, condition, kinds[first], kinds[second]);
        const auto weigh = [&](const Assignment& given) {
          return weights_->pair_weight(tree.formula, condition, given);
        };
        record(descend(*tree.root, weights_->pair_atoms(), weigh, rng), first, second, world);
      }
    }
  }

  /// The tree for the pairs with this code of evidence, this condition and these drawn kinds.
  PairTree& pair_tree(std::size_t code, std::size_t condition, std::size_t first,
                      std::size_t second) {
    PairTree& tree =
        grown_to(grown_to(grown_to(grown_to(pair_trees_, code), condition), first), second);
    if (tree.root) return tree;
    Assignment given = weights_->order_atoms(condition);
    if (code != 0) {
      for (const auto& [atom, value] : weights_->part().sorts.keys()[code / 2 - 1])
        given[atom ^ narrow(code % 2)] = value;  // The last bit tells R(x, y) from R(y, x).
    }
    tree.formula = weights_->pair_formula(first, second);
    tree.root = node(given, weights_->pair_atoms(), 0, [&](const Assignment& more) {
      return weights_->pair_weight(tree.formula, condition, more);
    });
    return tree;
  }

  template <std::default_initializable T>
  static T& grown_to(std::vector<T>& items, std::size_t i) {
    if (items.size() <= i) items.resize(i + 1);
    return items[i];
  }

  /// A node that extends `given` by the atoms from number `from` on, until it has enough branches.
  [[nodiscard]] std::unique_ptr<Node> node(const Assignment& given, const std::vector<Atom>& atoms,
                                           std::size_t from, Weigh weigh) const {
    constexpr std::size_t enough = 16;
    std::vector<Assignment> extensions{given};
    std::vector<WeightId> weights{WeightPool::one};
    for (; from < atoms.size() && extensions.size() < enough; ++from) {
      if (given.contains(atoms[from])) continue;
      weights.clear();
      for (Assignment& extension : std::exchange(extensions, {})) {
        for (const bool value : {false, true}) {
          extension[atoms[from]] = value;
          const WeightId weight = weigh(extension);
          if (weight == WeightPool::zero) continue;
          weights.push_back(weight);
          extensions.push_back(extension);
        }
      }
    }
    if (extensions.empty())
      throw Error(
          "a draw came to a pair or a cell that has no model; this is a fault of liftcount's");
    auto result = std::make_unique<Node>(Node{from, {}, {std::move(weights), *values_}});
    for (Assignment& extension : extensions) {
      Branch& branch = result->branches.emplace_back(Branch{std::move(extension)});
      if (from < atoms.size()) continue;
      for (const Atom atom : atoms) {
        if (branch.given.at(atom) && (*wanted_)[predicate_of(atom)])
          branch.true_atoms.push_back(atom);
      }
    }
    return result;
  }

  /// Walks from the root to a random leaf.
  Branch& descend(Node& root, const std::vector<Atom>& atoms, Weigh weigh,
                  RandomSource& rng) const {
    for (Node* at = &root;;) {
      Branch& branch = at->branches[at->choice.draw(rng)];
      if (at->decided == atoms.size()) return branch;
      if (!branch.next) branch.next = node(branch.given, atoms, at->decided, weigh);
      at = branch.next.get();
    }
  }

  void record(const Branch& leaf, std::uint32_t x, std::uint32_t y, World& world) const {
    for (const Atom atom : leaf.true_atoms) {
      const std::size_t p = predicate_of(atom);
      world[p].push_back(slot_of(atom) == Slot::yx
                             ? std::array{y, x}
                             : std::array{x, weights_->form().predicates[p].arity == 2 ? y : 0});
    }
  }

  AtomWeights* weights_;
  DrawValues* values_;
  const std::vector<bool>* wanted_;
  std::optional<WeightedChoice> nullary_choice_;
  std::vector<std::unique_ptr<Node>> nullary_trees_;  // By the assignment that leads to the case.
  std::vector<std::unique_ptr<Node>> cell_trees_;     // By species.
  std::vector<std::vector<std::vector<std::vector<PairTree>>>>
      pair_trees_;  // By the arguments of `pair_tree`.
};

}  // namespace liftcount::detail
