// Weighted model counting for the propositional formulas of one element or one pair.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include <liftcount/cells/weights.hpp>
#include <liftcount/logic/propositions.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// Search with unit propagation, which splits independent atoms apart and remembers its results.
class ModelCounter {
 public:
  using LiteralWeight = std::function<WeightId(Atom, bool)>;

  /// One way for the atoms that `watched` looks at to be, with the weight of its models.
  struct Outcome {
    Prop watched;           // What is left of the watched formula.
    Assignment assignment;  // One assignment that leaves that.
    WeightId weight;
  };

  ModelCounter(Propositions& props, WeightPool& pool, LiteralWeight weight)
      : props_(&props), pool_(&pool), weight_(std::move(weight)) {}

  /// The weighted count of f under `given`, over `atoms`: ascending, and including all of both.
  WeightId count(Prop f, Assignment given, const std::vector<Atom>& atoms) {
    f = props_->propagate(given.empty() ? f : props_->restrict(f, given), given);
    if (f == falsity) return WeightPool::zero;
    return pool_->mul(weight_of_settled(atoms, props_->atoms(f), given), count_own(f));
  }

  /// The same count, split by what the models leave of `watched`, whose other atoms stay open.
  /// Assignments that leave the same are merged as soon as they meet.
  std::vector<Outcome> project(Prop f, Prop watched, const Assignment& given,
                               const std::vector<Atom>& atoms) {
    constexpr Atom finished = ~Atom{0};
    std::map<std::vector<std::uint32_t>, Outcome>
        frontier;  // By the next atom to decide, f and `watched`.
    const auto watched_atoms = [&](Prop g) {
      std::vector<Atom> result;
      for (const Atom a : props_->atoms(g)) {
        if (std::binary_search(atoms.begin(), atoms.end(), a)) result.push_back(a);
      }
      return result;
    };
    const auto open_atoms = [&](Prop own, Prop g) {
      std::vector<Atom> result;
      const std::vector<Atom> seen = watched_atoms(g);
      std::set_union(seen.begin(), seen.end(), props_->atoms(own).begin(), props_->atoms(own).end(),
                     std::back_inserter(result));
      return result;
    };
    const auto advance = [&](Prop own, Outcome from, Assignment step,
                             const std::vector<Atom>& open) {
      own = props_->propagate(props_->restrict(own, step), step);
      from.watched = props_->restrict(from.watched, step);
      if (own == falsity) return;
      const std::vector<Atom> seen = watched_atoms(from.watched);
      WeightId weight = weight_of_settled(open, open_atoms(own, from.watched), step);
      if (seen.empty()) weight = pool_->mul(weight, count_own(std::exchange(own, truth)));
      from.weight = pool_->mul(from.weight, weight);
      if (from.weight == WeightPool::zero) return;
      from.assignment.merge(step);
      const auto [entry, is_new] =
          frontier.try_emplace({seen.empty() ? finished : seen[0], own, from.watched}, from);
      if (!is_new) entry->second.weight = pool_->add(entry->second.weight, from.weight);
    };
    advance(f, {watched, {}, WeightPool::one}, given, atoms);
    std::vector<Outcome> outcomes;
    for (std::size_t steps = 0; !frontier.empty();) {
      auto least = frontier.extract(frontier.begin());
      const auto& key = least.key();
      Outcome& outcome = least.mapped();
      const Atom next = key[0];
      const Prop own = key[1];
      const Prop rest = key[2];
      steps += 64 + props_->atoms(rest).size();
      if (steps > limits::search_steps) throw TooManyCells();
      if (outcome.weight == WeightPool::zero) continue;
      if (next == finished) {
        outcomes.push_back(std::move(outcome));
        continue;
      }
      const std::vector<Atom> open = open_atoms(own, rest);
      for (const bool value : {false, true}) advance(own, outcome, {{next, value}}, open);
    }
    return outcomes;
  }

  /// Visits each assignment of `atoms` that does not make f false, with its weight and what it
  /// leaves of f.
  void list(Prop f, const std::vector<Atom>& atoms,
            FunctionRef<void(const Assignment&, WeightId, Prop)> visit) {
    Assignment chosen;
    std::size_t steps = 0;
    const auto extend = [&](const auto& self, std::size_t k, Prop rest, WeightId weight) -> void {
      if (rest == falsity) return;
      steps += 16;
      if (steps > limits::search_steps || k > limits::cells) throw TooManyCells();
      if (k == atoms.size()) return visit(chosen, weight, rest);
      for (const bool value : {false, true}) {
        chosen[atoms[k]] = value;
        self(self, k + 1, props_->restrict(rest, {{atoms[k], value}}),
             pool_->mul(weight, literal(atoms[k], value)));
      }
    };
    extend(extend, 0, f, WeightPool::one);
  }

  /// Thrown without a message, which the caller can word better.
  struct TooManyCells : std::exception {};

 private:
  WeightId literal(Atom a, bool value) {
    const auto [entry, is_new] = literals_.try_emplace(2 * a + (value ? 1 : 0), WeightPool::zero);
    if (is_new) entry->second = weight_(a, value);
    return entry->second;
  }

  /// The weight of the atoms that were open and are no more: assigned, or free to be either.
  WeightId weight_of_settled(const std::vector<Atom>& before, const std::vector<Atom>& after,
                             const Assignment& assigned) {
    std::vector<Atom> settled;
    std::set_difference(before.begin(), before.end(), after.begin(), after.end(),
                        std::back_inserter(settled));
    std::vector<WeightId> factors;
    factors.reserve(settled.size());
    for (const Atom a : settled) {
      const auto entry = assigned.find(a);
      factors.push_back(entry != assigned.end() ? literal(a, entry->second)
                                                : pool_->add(literal(a, true), literal(a, false)));
    }
    return pool_->product(std::move(factors));
  }

  /// Over f's own atoms.
  WeightId count_own(Prop f) {
    if (f <= falsity) return f == truth ? WeightPool::one : WeightPool::zero;
    if (const auto entry = counts_.find(f); entry != counts_.end()) return entry->second;
    const std::vector<Atom>& atoms = props_->atoms(f);
    if (is_negated(f)) {
      return counts_[f] =
                 pool_->sub(weight_of_settled(atoms, {}, {}), count(negated(f), {}, atoms));
    }
    std::vector<WeightId> factors = independent_conjuncts(f);
    if (factors.size() > 1) {
      for (WeightId& part : factors) part = count(part, {}, props_->atoms(part));
      return counts_[f] = pool_->product(std::move(factors));
    }
    const Atom pivot = busiest_atom(f);
    const WeightId if_false = count(f, {{pivot, false}}, atoms);
    return counts_[f] = pool_->add(if_false, count(f, {{pivot, true}}, atoms));
  }

  std::vector<Prop> independent_conjuncts(Prop f) {
    const std::vector<Prop> parts = props_->conjuncts(f);
    DisjointSets linked(parts.size());
    std::map<Atom, std::size_t> first_use;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      for (const Atom a : props_->atoms(parts[i])) {
        linked.unite(i, first_use.try_emplace(a, i).first->second);
      }
    }
    std::vector<Prop> result;
    for (const std::vector<std::size_t>& members : linked.parts()) {
      std::vector<Prop> chosen;
      chosen.reserve(members.size());
      for (const std::size_t i : members) chosen.push_back(parts[i]);
      result.push_back(props_->all(chosen));
    }
    return result;
  }

  /// Of the atoms in the most parts, the one first met midway, which tends to cut a chain in half.
  Atom busiest_atom(Prop f) const {
    std::map<Atom, std::size_t> uses;
    std::vector<Atom> met;
    std::size_t most = 0;
    for (const Prop part : props_->parts(f)) {
      for (const Atom a : props_->atoms(part)) {
        if (++uses[a] == 1) met.push_back(a);
        most = std::max(most, uses[a]);
      }
    }
    std::erase_if(met, [&](Atom a) { return uses[a] < most; });
    return met.empty() ? props_->atoms(f)[0] : met[met.size() / 2];
  }

  Propositions* props_;
  WeightPool* pool_;
  LiteralWeight weight_;
  std::map<std::uint32_t, WeightId> literals_;
  std::unordered_map<std::uint64_t, WeightId> counts_;
};

}  // namespace liftcount::detail
