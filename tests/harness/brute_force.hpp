// A counter that tries every world. It reads formulas as they were built and shares nothing else
// with the engines. It knows an axiom only by its side condition; tests check the rest on the
// graph.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include <liftcount/liftcount.hpp>

#include "digraph.hpp"

namespace liftcount::test {

class BruteForce {
 public:
  using Node = detail::FormulaNode;

  BruteForce(const Sentence<Rational>& sentence, std::size_t n)
      : sentence_(sentence), n_(n), place_(n) {
    const detail::Vocabulary vocabulary(sentence.formula());
    for (const auto& [name, arity] : vocabulary.arities()) {
      const std::size_t atoms = arity == 0 ? 1 : arity == 1 ? n : n * n;
      const bool is_order = detail::order_meaning(name).has_value();
      numbers_[name] = relations_.size();
      relations_.push_back({name, atoms, is_order, 0});
      free_atoms_ += is_order ? 0 : atoms;
      ordered_ = ordered_ || is_order;
    }
    for (const std::string& name : vocabulary.constants()) {
      elements_.emplace(name, elements_.size());
    }
    root_ = compiled(node_of(sentence_.formula()));
  }

  [[nodiscard]] std::size_t free_atoms() const { return free_atoms_; }

  /// Tries only the worlds in which this relation is symmetric, and has all loops or none. That
  /// allows larger domains.
  void assume_symmetric(const std::string& name, bool loops) {
    Relation& r = relations_[numbers_.at(name)];
    r.loops = 0;
    for (std::size_t a = 0; a < n_ && loops; ++a) *r.loops |= std::uint64_t{1} << (n_ * a + a);
    free_atoms_ -= r.atoms - n_ * (n_ - 1) / 2;
  }

  /// In the world that is being visited.
  [[nodiscard]] std::uint64_t atoms_of(const std::string& name) const {
    return relations_[numbers_.at(name)].bits;
  }
  [[nodiscard]] Digraph graph(const std::string& name) const { return {n_, atoms_of(name)}; }

  /// The total weight of the models for each value of `key`.
  std::map<std::uint64_t, Rational> by(const std::function<std::uint64_t()>& key) {
    std::map<std::vector<std::uint64_t>, std::size_t> tally;  // By true atoms, and then the key.
    std::iota(place_.begin(), place_.end(), 0);
    do {
      for (std::uint64_t world = 0; world < std::uint64_t{1} << free_atoms_; ++world) {
        enter(world);
        if (!holds(root_)) continue;
        std::vector<std::uint64_t> profile;
        profile.reserve(relations_.size() + 1);
        for (const Relation& r : relations_) {
          profile.push_back(static_cast<std::uint64_t>(std::popcount(r.bits)));
        }
        profile.push_back(key());
        ++tally[profile];
      }
    } while (ordered_ && std::next_permutation(place_.begin(), place_.end()));
    std::map<std::uint64_t, Rational> totals;
    for (const auto& [profile, worlds] : tally) {
      Rational weight = worlds;
      for (const auto& [name, pair] : sentence_.weights()) {
        const std::size_t r = numbers_.at(name);
        for (std::size_t a = 0; a < relations_[r].atoms; ++a) {
          weight *= a < profile[r] ? pair.first : pair.second;
        }
      }
      totals[profile.back()] += weight;
    }
    return totals;
  }

  Rational count() {
    return by([] { return 0; })[0];
  }

  std::map<std::uint64_t, Rational> by_graph(const std::string& name) {
    return by([&] { return atoms_of(name); });
  }

 private:
  struct Relation {
    std::string name;
    std::size_t atoms;
    bool is_order;
    std::uint64_t bits;
    std::optional<std::uint64_t> loops = {};  // Is set if the relation is assumed to be symmetric.
  };

  /// A node with its names looked up.
  struct Compiled {
    const Node* node = nullptr;
    std::size_t relation = 0;
    std::vector<std::size_t> terms;  // Places in `values_`.
    std::vector<Compiled> parts;
    detail::IntegerSet accepted;
  };

  Compiled compiled(const Node& node) {
    Compiled result{
        &node, node.kind == Node::Kind::atom ? numbers_.at(node.name) : 0, {}, {}, node.counts};
    for (const Term& term : node.terms) {
      const auto* name = std::get_if<std::string>(&term);
      result.terms.push_back(name != nullptr ? elements_.at(*name)
                                             : std::get<Variable>(term).name());
      if (name != nullptr) values_.at(result.terms.back()) = result.terms.back();
    }
    for (const Formula& part : node.parts) result.parts.push_back(compiled(node_of(part)));
    if (const auto* constraint = std::any_cast<detail::CardinalityConstraint>(&node.payload)) {
      result.accepted = constraint->accepted(n_);
    }
    return result;
  }

  void enter(std::uint64_t world) {
    for (Relation& r : relations_) {
      if (r.loops) {
        r.bits = Digraph::of_edges(n_, world).bits | *r.loops;
        world >>= n_ * (n_ - 1) / 2;
        continue;
      }
      if (!r.is_order) {
        r.bits = world & ((std::uint64_t{1} << r.atoms) - 1);
        world >>= r.atoms;
        continue;
      }
      r.bits = 0;
      for (std::size_t e = 0; e < r.atoms; ++e) {
        const std::size_t a = place_[e / n_];
        const std::size_t b = place_[e % n_];
        const bool value = r.name == "LEQ" ? a <= b
                           : r.name == "CIRCULAR_PRED"
                               ? a != b && (a + 1) % n_ == b
                               : a + (r.name == "PRED" ? 1 : std::stoul(r.name.substr(4))) == b;
        r.bits |= std::uint64_t{value ? 1U : 0U} << e;
      }
    }
  }

  bool holds(const Compiled& f) {
    std::int64_t count = 0;
    std::size_t index = 0;
    switch (f.node->kind) {
      case Node::Kind::conjunction:
      case Node::Kind::axiom:
        return std::all_of(f.parts.begin(), f.parts.end(),
                           [&](const Compiled& part) { return holds(part); });
      case Node::Kind::negation:
        return !holds(f.parts[0]);
      case Node::Kind::equivalence:
        return holds(f.parts[0]) == holds(f.parts[1]);
      case Node::Kind::equality:
        return values_[f.terms[0]] == values_[f.terms[1]];
      case Node::Kind::atom:
        for (const std::size_t term : f.terms) index = index * n_ + values_[term];
        return ((relations_[f.relation].bits >> index) & 1) != 0;
      case Node::Kind::quantifier:
        index = values_[f.terms[0]];
        for (values_[f.terms[0]] = 0; values_[f.terms[0]] < n_; ++values_[f.terms[0]]) {
          count += holds(f.parts[0]) ? 1 : 0;
        }
        values_[f.terms[0]] = index;
        return f.accepted.contains(count);
      case Node::Kind::constraint:
        for (const auto& [predicate, factor] :
             std::any_cast<const detail::CardinalityConstraint&>(f.node->payload).terms) {
          count += factor * std::popcount(atoms_of(predicate.name));
        }
        return f.accepted.contains(count);
    }
    return false;
  }

  Sentence<Rational> sentence_;
  std::size_t n_;
  std::vector<std::size_t> place_;  // Of each element in the order.
  std::vector<Relation> relations_;
  std::map<std::string, std::size_t> numbers_;
  std::map<std::string, std::size_t> elements_;
  std::array<std::size_t, 128> values_{};  // Of the named elements by number, and of the letters.
  std::size_t free_atoms_ = 0;
  bool ordered_ = false;
  Compiled root_;
};

}  // namespace liftcount::test
