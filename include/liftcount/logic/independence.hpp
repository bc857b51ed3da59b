// Splits a normal form into parts that share no predicate. A model is then a free choice of a model
// of each part, so the parts' counts multiply (the decomposition rule). Two parts with a and b
// cells could have a * b cells if they were counted together. Each part gets the clauses,
// constraints and evidence on its predicates, with its elements grouped by that evidence.
//
// The parts are the connected components of the graph that joins the predicates of each clause, of
// each constraint and of each axiom. There are three exceptions:
// - Equality and the predicates that name elements have only one interpretation, so they join
//   nothing.
// - All order predicates speak of the same order, so they are in one part.
// - In some components, the weight of a pair does not depend on the cells of its elements. Those
//   that need nothing special (see `part_numbers`) share one part. Together they still have one
//   kind, so they cost no more.
//
// Cost: nearly linear in the size of the normal form, with union-find and a sort of the evidence.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include <liftcount/logic/normal_form.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Two elements that have binary evidence together, and the number of its sort.
struct Link {
  std::uint32_t first;
  std::uint32_t second;
  std::uint32_t sort;
};

struct IndependentPart {
  std::vector<std::size_t> predicates;
  std::vector<Prop> clauses;
  std::vector<std::size_t> constraints;
  /// For each set of literals that some elements have, those elements.
  std::map<std::vector<Literal>, std::vector<std::string>> evidence;
  /// The same for the elements that have links, by their numbers. They are not in `evidence`.
  std::map<std::vector<Literal>, std::vector<std::uint32_t>> linked = {};
  std::vector<Link> links = {};
  Numbering<std::vector<Literal>> sorts = {};  // Each sort is a set of literals on a pair.
};

/// Whether the clause says something of two different elements together.
inline bool spans_a_pair(const NormalForm& form, Prop clause) {
  bool at_x = false;
  bool at_y = false;
  for (const Atom a : form.props.atoms(clause)) {
    if (form.predicates[predicate_of(a)].arity == 0) continue;
    at_x = at_x || slot_of(a) != Slot::y;
    at_y = at_y || slot_of(a) != Slot::x;
  }
  return at_x && at_y;
}

/// Whether the predicate names an element. The evidence fixes all its atoms, so it ties no clauses
/// together, and every part that uses it gets a copy.
inline bool is_name(const NormalForm& form, std::size_t predicate) {
  return form.predicates[predicate].role == NormalPredicate::Role::name;
}

/// The predicate that decides the clause's part: the highest in number of its predicates that are
/// not names, or else equality, which is predicate 0.
inline std::size_t anchor_of(const NormalForm& form, Prop clause) {
  std::size_t anchor = 0;
  for (const Atom a : form.props.atoms(clause)) {
    if (!is_name(form, predicate_of(a))) anchor = std::max(anchor, predicate_of(a));
  }
  return anchor;
}

/// Sets of predicates that an axiom or the extra weight looks at together.
using Watched = std::vector<std::vector<std::size_t>>;

/// For each predicate, the number of its part. Part 0 is the component of predicate 0, which is
/// equality. The order predicates are joined to it, and the clauses with only equality and names go
/// there too. Any other component gets a part to itself if it is costly: its pair weights may
/// depend on the cells, or it has a counter, a constraint, binary evidence, a nullary predicate or
/// a `watched` predicate. Part 1 holds all other components.
inline std::vector<std::size_t> part_numbers(const NormalForm& form, const Watched& watched) {
  const std::size_t count = form.predicates.size();
  DisjointSets linked(count);
  std::vector<bool> costly(count, false);
  for (std::size_t p = 0; p < count; ++p) {
    if (form.predicates[p].order) linked.unite(p, 0);
    costly[p] = form.predicates[p].role == NormalPredicate::Role::counted;
  }
  for (const std::vector<std::size_t>& together : watched) {
    for (const std::size_t p : together) linked.unite(p, together[0]);
    costly[together[0]] = true;
  }
  for (const PairLiteral& given : form.pair_evidence)
    costly[predicate_of(given.literal.first)] = true;
  for (const Prop clause : form.clauses) {
    const bool spans = spans_a_pair(form, clause);
    const std::size_t anchor = anchor_of(form, clause);
    for (const Atom a : form.props.atoms(clause)) {
      if (a == NormalForm::equality) continue;
      const std::size_t p = predicate_of(a);
      if (!is_name(form, p)) linked.unite(p, anchor);
      if (form.predicates[p].arity == 0 || (spans && slot_of(a) < Slot::xy)) costly[anchor] = true;
    }
  }
  for (const NormalConstraint& constraint : form.constraints) {
    for (const auto& term : constraint.terms) {
      linked.unite(term.first, constraint.terms[0].first);
      costly[term.first] = true;
    }
  }
  std::vector<std::size_t> numbers(count, 0);
  std::size_t next = 2;
  for (const std::vector<std::size_t>& members : linked.parts()) {
    if (members[0] == 0) continue;
    const bool alone =
        std::any_of(members.begin(), members.end(), [&](std::size_t p) { return costly[p]; });
    for (const std::size_t p : members) numbers[p] = alone ? next : 1;
    if (alone) ++next;
  }
  return numbers;
}

/// Gives each part the links on its predicates, where number[p] is the part of predicate p.
/// Returns, for each element of form.linked, the parts in which it has a link.
inline std::vector<std::vector<std::size_t>> share_links(const NormalForm& form,
                                                         const std::vector<std::size_t>& number,
                                                         std::vector<IndependentPart>& parts) {
  const std::vector<PairLiteral>& given = form.pair_evidence;
  const auto pair_of = [&](std::size_t i) {
    return std::tuple(number[predicate_of(given[i].literal.first)], given[i].first,
                      given[i].second);
  };
  const std::vector<std::size_t> order =
      sorted_order(given.size(), [&](std::size_t i, std::size_t j) {
        return pair_of(i) != pair_of(j) ? pair_of(i) < pair_of(j)
                                        : given[i].literal < given[j].literal;
      });
  std::vector<std::vector<std::size_t>> linked_in(form.linked.size());
  std::vector<Literal> on_pair;
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (!contains(on_pair, given[order[k]].literal)) on_pair.push_back(given[order[k]].literal);
    if (k + 1 < order.size() && pair_of(order[k + 1]) == pair_of(order[k])) continue;
    const auto [part, first, second] = pair_of(order[k]);
    parts[part].links.push_back({first, second, narrow(parts[part].sorts(on_pair))});
    on_pair.clear();
    for (const std::uint32_t end : {first, second}) {
      if (linked_in[end].empty() || linked_in[end].back() != part) linked_in[end].push_back(part);
    }
  }
  return linked_in;
}

/// Gives each part the binary and unary evidence on its predicates. parts_with(p) lists the parts
/// that hold predicate p.
inline void share_evidence(const NormalForm& form, const std::vector<std::size_t>& number,
                           FunctionRef<std::vector<std::size_t>(std::size_t)> parts_with,
                           std::vector<IndependentPart>& parts) {
  const std::vector<std::vector<std::size_t>> linked_in = share_links(form, number, parts);
  const auto add_element = [&](const std::string& name) {
    std::map<std::size_t, std::vector<Literal>> by_part;
    if (const auto unary = form.evidence.find(name); unary != form.evidence.end()) {
      for (const Literal& literal : unary->second) {
        for (const std::size_t part : parts_with(predicate_of(literal.first))) {
          by_part[part].push_back(literal);
        }
      }
    }
    const auto linked = form.linked.find(name);
    const std::vector<std::size_t> with_links =
        linked == form.linked.end() ? std::vector<std::size_t>() : linked_in[linked->second];
    for (const std::size_t part : with_links) by_part.try_emplace(part);
    for (auto& [part, literals] : by_part) {
      std::sort(literals.begin(), literals.end());
      literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
      if (contains(with_links, part)) {
        parts[part].linked[literals].push_back(narrow(linked->second));
      } else {
        parts[part].evidence[literals].push_back(name);
      }
    }
  };
  for (const auto& entry : form.linked) add_element(entry.first);
  for (const auto& entry : form.evidence) {
    if (!form.linked.contains(entry.first)) add_element(entry.first);
  }
}

/// The parts, of which there is at least one. Each `watched` set lies in one part, which it shares
/// only with the predicates that clauses or constraints tie to it.
inline std::vector<IndependentPart> independent_parts(const NormalForm& form,
                                                      const Watched& watched) {
  const std::vector<std::size_t> number = part_numbers(form, watched);
  std::vector<IndependentPart> parts(*std::max_element(number.begin(), number.end()) + 1);
  std::map<std::size_t, std::vector<std::size_t>> users;  // The parts that have each name.
  for (const Prop clause : form.clauses) {
    const std::size_t part = number[anchor_of(form, clause)];
    parts[part].clauses.push_back(clause);
    for (const Atom a : form.props.atoms(clause)) {
      if (is_name(form, predicate_of(a))) users[predicate_of(a)].push_back(part);
    }
  }
  const auto parts_with = [&](std::size_t p) {
    return is_name(form, p) ? distinct(users[p]) : std::vector{number[p]};
  };
  for (std::size_t p = 1; p < number.size(); ++p) {
    for (const std::size_t part : parts_with(p)) parts[part].predicates.push_back(p);
  }
  for (std::size_t c = 0; c < form.constraints.size(); ++c) {
    const auto& terms = form.constraints[c].terms;
    parts[terms.empty() ? 0 : number[terms[0].first]].constraints.push_back(c);
  }
  share_evidence(form, number, parts_with, parts);
  std::erase_if(parts, [](const IndependentPart& part) {
    return part.predicates.empty() && part.clauses.empty() && part.constraints.empty();
  });
  if (parts.empty()) parts.emplace_back();
  return parts;
}

}  // namespace liftcount::detail
