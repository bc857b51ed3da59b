// Weighted model counting for the propositional formulas of one element or one pair. `count`
// returns the sum, over a formula's satisfying assignments, of the product of their literals'
// symbolic weights. `list` visits the assignments one by one.
//
// The search is DPLL with unit propagation and component caching (Sang, Bacchus, Beame, Kautz and
// Pitassi, 2004). With W(f) the weighted count over the atoms of f, and w the weight of a literal,
//
//     W(f)     = w(a) W(f with a true) + w(~a) W(f with a false),
//     W(f & g) = W(f) W(g)   if f and g share no atom,
//     W(~f)    = (product over the atoms a of w(a) + w(~a)) - W(f).
//
// An atom that drops out of a formula without being assigned contributes w(a) + w(~a).
//
// `project` splits the count by the residual of a second, watched formula: what that formula
// becomes when the model's values are put in. It decides the watched atoms in ascending order, and
// merges branches that agree in the residuals of both formulas, as in the top-down construction of
// a decision diagram.
//
// Cost: exponential in the number of atoms at worst. `project` and `list` throw TooManyCells after
// limits::search_steps steps.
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

class ModelCounter {
 public:
  using LiteralWeight = std::function<WeightId(Atom, bool)>;

  /// The models that leave one residual of the watched formula.
  struct Outcome {
    Prop watched;           // The residual.
    Assignment assignment;  // One assignment that leaves this residual.
    WeightId weight;        // The total weight of the models.
  };

  ModelCounter(Propositions& props, WeightPool& pool, LiteralWeight weight)
      : props_(&props), pool_(&pool), weight_(std::move(weight)) {}

  /// The weighted count of the assignments to `atoms` that satisfy f and agree with `given`.
  /// `atoms` must be ascending, and include the atoms of f and of `given`.
  WeightId count(Prop f, Assignment given, const std::vector<Atom>& atoms) {
    f = props_->propagate(given.empty() ? f : props_->restrict(f, given), given);
    if (f == falsity) return WeightPool::zero;
    return pool_->mul(weight_of_settled(atoms, props_->atoms(f), given), cached_count(f));
  }

  /// The same count, split by the residual of `watched`. The atoms of `watched` that are not among
  /// `atoms` stay unassigned.
  std::vector<Outcome> project(Prop f, Prop watched, const Assignment& given,
                               const std::vector<Atom>& atoms) {
    constexpr Atom finished = ~Atom{0};
    constexpr std::size_t steps_for_a_branch = 64;
    // A branch's key is the next atom to decide, the residual of f and the residual of `watched`.
    std::map<std::vector<std::uint32_t>, Outcome> frontier;
    const auto watched_atoms = [&](Prop g) {
      std::vector<Atom> result;
      for (const Atom a : props_->atoms(g)) {
        if (std::binary_search(atoms.begin(), atoms.end(), a)) result.push_back(a);
      }
      return result;
    };
    const auto open_atoms = [&](Prop residual, Prop g) {
      std::vector<Atom> result;
      const std::vector<Atom> seen = watched_atoms(g);
      std::set_union(seen.begin(), seen.end(), props_->atoms(residual).begin(),
                     props_->atoms(residual).end(), std::back_inserter(result));
      return result;
    };
    // Extends a branch by the values in `step` and those that they force, and files the result.
    const auto advance = [&](Prop residual, Outcome from, Assignment step,
                             const std::vector<Atom>& open) {
      residual = props_->propagate(props_->restrict(residual, step), step);
      from.watched = props_->restrict(from.watched, step);
      if (residual == falsity) return;
      const std::vector<Atom> seen = watched_atoms(from.watched);
      WeightId weight = weight_of_settled(open, open_atoms(residual, from.watched), step);
      if (seen.empty()) weight = pool_->mul(weight, cached_count(std::exchange(residual, truth)));
      from.weight = pool_->mul(from.weight, weight);
      if (from.weight == WeightPool::zero) return;
      from.assignment.merge(step);
      const auto [entry, is_new] =
          frontier.try_emplace({seen.empty() ? finished : seen[0], residual, from.watched}, from);
      if (!is_new) entry->second.weight = pool_->add(entry->second.weight, from.weight);
    };
    advance(f, {watched, {}, WeightPool::one}, given, atoms);
    std::vector<Outcome> outcomes;
    for (std::size_t steps = 0; !frontier.empty();) {
      auto least = frontier.extract(frontier.begin());
      const auto& key = least.key();
      Outcome& outcome = least.mapped();
      const Atom next = key[0];
      const Prop residual = key[1];
      const Prop rest = key[2];
      steps += steps_for_a_branch + props_->atoms(rest).size();
      if (steps > limits::search_steps) throw TooManyCells();
      if (outcome.weight == WeightPool::zero) continue;
      if (next == finished) {
        outcomes.push_back(std::move(outcome));
        continue;
      }
      const std::vector<Atom> open = open_atoms(residual, rest);
      for (const bool value : {false, true}) advance(residual, outcome, {{next, value}}, open);
    }
    return outcomes;
  }

  /// Visits each assignment to `atoms` that does not reduce f to `falsity`, with its weight and the
  /// residual of f.
  void list(Prop f, const std::vector<Atom>& atoms,
            FunctionRef<void(const Assignment&, WeightId, Prop)> visit) {
    constexpr std::size_t steps_for_a_branch = 16;
    Assignment chosen;
    std::size_t steps = 0;
    const auto extend = [&](const auto& self, std::size_t k, Prop rest, WeightId weight) -> void {
      if (rest == falsity) return;
      steps += steps_for_a_branch;
      if (steps > limits::search_steps || k > limits::cells) throw TooManyCells();
      if (k == atoms.size()) {
        visit(chosen, weight, rest);
        return;
      }
      for (const bool value : {false, true}) {
        chosen[atoms[k]] = value;
        self(self, k + 1, props_->restrict(rest, {{atoms[k], value}}),
             pool_->mul(weight, literal(atoms[k], value)));
      }
    };
    extend(extend, 0, f, WeightPool::one);
  }

  /// Thrown when a search passes its limit. The caller knows the sentence, and words the message.
  struct TooManyCells : std::exception {};

 private:
  WeightId literal(Atom a, bool value) {
    const auto [entry, is_new] = literals_.try_emplace(2 * a + (value ? 1 : 0), WeightPool::zero);
    if (is_new) entry->second = weight_(a, value);
    return entry->second;
  }

  /// The weight of the atoms that are in `before` but not in `after`. Each is either assigned, or
  /// free to take both values.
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

  /// W(f), from the cache if it is there.
  WeightId cached_count(Prop f) {
    if (f <= falsity) return f == truth ? WeightPool::one : WeightPool::zero;
    if (const auto entry = counts_.find(f); entry != counts_.end()) return entry->second;
    const WeightId result = count_by_rules(f);
    counts_[f] = result;
    return result;
  }

  /// W(f), by one of the three rules above.
  WeightId count_by_rules(Prop f) {
    const std::vector<Atom>& atoms = props_->atoms(f);
    if (is_negated(f)) {
      return pool_->sub(weight_of_settled(atoms, {}, {}), count(negated(f), {}, atoms));
    }
    std::vector<WeightId> factors = components_of(f);
    if (factors.size() > 1) {
      // Each component is replaced by its count; formulas and weights are both named by numbers.
      for (WeightId& part : factors) part = count(part, {}, props_->atoms(part));
      return pool_->product(std::move(factors));
    }
    const Atom pivot = branching_atom(f);
    const WeightId if_false = count(f, {{pivot, false}}, atoms);
    return pool_->add(if_false, count(f, {{pivot, true}}, atoms));
  }

  /// The components of f: formulas that share no atom, and whose conjunction is f.
  std::vector<Prop> components_of(Prop f) {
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

  /// An atom that occurs in the most parts of f. Among ties it is the middle one in order of
  /// appearance, which tends to cut a chain of clauses in half.
  Atom branching_atom(Prop f) const {
    std::map<Atom, std::size_t> uses;
    std::vector<Atom> met;
    std::size_t most_uses = 0;
    for (const Prop part : props_->parts(f)) {
      for (const Atom a : props_->atoms(part)) {
        if (++uses[a] == 1) met.push_back(a);
        most_uses = std::max(most_uses, uses[a]);
      }
    }
    std::erase_if(met, [&](Atom a) { return uses[a] < most_uses; });
    return met.empty() ? props_->atoms(f)[0] : met[met.size() / 2];
  }

  Propositions* props_;
  WeightPool* pool_;
  LiteralWeight weight_;
  std::map<std::uint32_t, WeightId> literals_;
  std::unordered_map<std::uint64_t, WeightId> counts_;
};

}  // namespace liftcount::detail
