// The tests by which rejection sampling checks a drawn world for the counting quantifiers and graph
// axioms that its method did not follow.
//
// Witnesses are counted directly. Weak components are found by union-find, and strong components by
// Kosaraju's algorithm. A graph with k weak components is a forest if and only if it has n - k
// edges. A graph without loops is acyclic if and only if it has n strong components.
//
// Cost: nearly linear in n and the number of true atoms.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/sample/atom_drawer.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Whether each tested element has a number of witnesses that its counter allows.
inline bool passes_tests(const World& world, const NormalForm& form, const IndependentPart& part,
                         std::size_t n) {
  using Role = NormalPredicate::Role;
  // The numbers of witnesses, by counter and element. If nothing can be a witness, a test may lie
  // in a part that has no predicate for the witnesses; its counts are then 0.
  std::map<std::size_t, std::vector<std::int64_t>> witnesses;
  const auto witnesses_of = [&](std::size_t p) -> std::vector<std::int64_t>& {
    std::vector<std::int64_t>& counts = witnesses[form.predicates[p].counter];
    counts.resize(n);
    return counts;
  };
  for (const std::size_t p : part.predicates) {
    if (form.predicates[p].role != Role::counted) continue;
    std::vector<std::int64_t>& counts = witnesses_of(p);
    for (const auto& arguments : world[p]) counts[arguments[0]] += form.predicates[p].witnesses;
  }
  for (const std::size_t p : part.predicates) {
    if (form.predicates[p].role != Role::test) continue;
    const std::vector<std::int64_t>& counts = witnesses_of(p);
    for (const auto& arguments : world[p]) {
      if (!form.counters[form.predicates[p].counter].contains(counts[arguments[0]])) return false;
    }
  }
  return true;
}

using ArcList = std::vector<std::array<std::uint32_t, 2>>;

/// The number of strong components. A depth-first search orders the vertices by finishing time. A
/// second search, on the reversed arcs and from the last finished vertex down, then starts once for
/// each strong component.
inline std::size_t strong_components(const ArcList& arcs, std::size_t n) {
  Vertices starts(n);
  std::iota(starts.begin(), starts.end(), 0);
  std::size_t searches = 0;
  for (const std::size_t tail : {0U, 1U}) {
    Adjacency heads(n);
    for (const auto& arc : arcs) heads[arc[tail]].push_back(arc[1 - tail]);
    std::vector<bool> seen(n, false);
    Vertices finished;
    searches = 0;
    for (; !starts.empty(); starts.pop_back()) {
      if (test_and_set(seen, starts.back())) continue;
      ++searches;
      for (Vertices path{starts.back()}; !path.empty();) {
        Vertices& left = heads[path.back()];
        if (left.empty()) {
          finished.push_back(path.back());
          path.pop_back();
          continue;
        }
        const std::uint32_t next = left.back();
        left.pop_back();
        if (!test_and_set(seen, next)) path.push_back(next);
      }
    }
    starts = std::move(finished);
  }
  return searches;
}

/// The number of weak components, or none if the graph violates the demands. The axioms' first-
/// order side conditions, such as symmetry, must already hold.
inline std::optional<std::size_t> components_if_allowed(const ArcList& arcs, std::size_t n,
                                                        const Demands& demands) {
  DisjointSets parts(n);
  std::size_t components = n;
  std::vector<bool> has_parent(n, false);
  for (const auto [a, b] : arcs) {
    components -= parts.find(a) != parts.find(b) ? 1U : 0U;
    parts.unite(a, b);
    if (demands.branching && test_and_set(has_parent, b)) return std::nullopt;
  }
  if (demands.weak.value_or(components) != components) return std::nullopt;
  if (demands.treelike && arcs.size() != (n - components) * (demands.symmetric ? 2 : 1))
    return std::nullopt;
  const std::optional<std::size_t> strong = demands.acyclic ? n : demands.strong;
  if (strong && strong_components(arcs, n) != *strong) return std::nullopt;
  return components;
}

}  // namespace liftcount::detail
