// Lists the methods by which one independent part of a sentence can be drawn.
//
// A method is a recurrence for the recursive method, with a choice of what the recurrence enforces
// ("follows"): the axioms, the counting quantifiers' tallies, and the cardinality constraints.
// Whatever a method does not follow is left to rejection sampling, so each method that applies is
// exact (see rejection_sampling.hpp). The methods differ only in cost, by which part_planner.hpp
// chooses. docs/sampling.md has a table of them.
//
// `methods_for` lists the methods that suit a part's axioms, order, counting quantifiers and
// constraints. Method::pair_recursion then builds a method's recurrence for the pairs, or finds
// that it does not apply.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/plan/model_sum.hpp>
#include <liftcount/sample/reach_search.hpp>
#include <liftcount/sample/rooted_decomposition.hpp>
#include <liftcount/sample/rows_and_columns.hpp>

namespace liftcount::detail {

struct Method {
  enum class Kind : std::uint8_t {
    cells,                  // The configuration alone; all pairs are then independent.
    independent_witnesses,  // independent_witnesses.hpp
    rows_and_columns,       // rows_and_columns.hpp
    witness_dp,             // witness_recursion.hpp, with no axiom.
    component_search,       // That DP, as a search of each component.
    reach_search,           // That DP, as a search from the sources of Reachable.
    sources,                // That DP, on a DAG from its sources.
    sinks,                  // That DP, on a DAG from its sinks.
    ordered,                // That DP, along a linear order.
    rooted,                 // rooted_decomposition.hpp
    blocks                  // Components as in `rooted`, each drawn as in `sinks`.
  };

  Kind kind;
  bool follows_tallies;
  bool tracks_constraints;  // Whether states carry constraints, where possible.

  /// Whether the recurrence enforces the number of weak components, and weighs them.
  [[nodiscard]] bool follows_components() const {
    return kind == Kind::component_search || kind == Kind::rooted || kind == Kind::blocks;
  }

  /// Whether the recurrence enforces all that the rules ask of the relation's graph.
  [[nodiscard]] bool follows_axioms(GraphRules rules) const {
    Demands& demands = rules.demands;
    if (kind == Kind::reach_search ||
        (kind == Kind::rooted && demands.needs_sources_in_components()))
      demands.reach.reset();  // It is followed, so only the other demands are in question.
    if (demands.reach || demands.cuts_components()) return false;
    if (demands.complete && kind != Kind::rooted) return false;
    if (demands.strong || (rules.assembles() && !follows_components())) return false;
    if (demands.treelike) return kind == Kind::rooted || !demands.branching;
    return !demands.acyclic || kind == Kind::sources || kind == Kind::sinks;
  }

  [[nodiscard]] std::string name() const {
    constexpr std::array<const char*, 11> names{"cells",
                                                "independent witnesses",
                                                "rows and columns",
                                                "witness DP",
                                                "component search",
                                                "reach search",
                                                "sources",
                                                "sinks",
                                                "ordered",
                                                "rooted",
                                                "blocks"};
    return fmt::format("{}{}{}", names.at(static_cast<std::size_t>(kind)),
                       follows_tallies ? " with tallies" : "",
                       tracks_constraints ? " tracking constraints" : "");
  }

  /// The method's recurrence for the pairs, or std::nullopt if the method does not apply to the
  /// problem. `cells` always applies and needs no such recurrence, so it gives a null pointer.
  [[nodiscard]] std::optional<std::unique_ptr<PairRecursion>> pair_recursion(
      const SamplingProblem& problem) const {
    using Mode = UnorderedWitnessRecursion::Mode;
    if (kind == Kind::cells) return std::unique_ptr<PairRecursion>();
    // A recurrence for the pairs takes the elements on one axis to be alike, which linked elements
    // are not.
    if (problem.graph.links) return std::nullopt;
    if (kind == Kind::independent_witnesses) {
      std::optional<PairFactors> factors =
          factor_pairs(problem.pairs(Arcs::any), *problem.pool, is_own);
      if (!factors) return std::nullopt;
      return std::make_unique<IndependentWitnesses>(problem, *std::move(factors));
    }
    if (kind == Kind::rows_and_columns) {
      const std::vector<std::size_t> tested = tested_counters(problem.graph, *problem.pool);
      const std::optional<Directions> directions =
          split_directions(problem.pairs(Arcs::any), tested, *problem.pool);
      const auto is_complement = [&](std::size_t k) { return (*problem.counters)[k].complemented; };
      if (!directions || std::any_of(tested.begin(), tested.end(), is_complement) ||
          !RowsAndColumns::has_free_diagonal(problem, *directions))
        return std::nullopt;
      return std::make_unique<RowsAndColumns>(problem, *directions);
    }
    if (kind == Kind::rooted || kind == Kind::blocks) {
      // Components and branches are drawn separately, so a pair without an arc must hold no
      // witness.
      if (problem.pool->mentions(problem.pairs(Arcs::none), is_witness)) return std::nullopt;
      return std::make_unique<RootedDecomposition>(
          problem, kind == Kind::blocks
                       ? std::make_unique<UnorderedWitnessRecursion>(problem, Mode::sinks)
                       : nullptr);
    }
    if (kind == Kind::reach_search) return std::make_unique<ReachSearch>(problem);
    if (problem.gaps) return std::make_unique<OrderedWitnessRecursion>(problem, *problem.gaps);
    Mode mode = Mode::sinks;
    if (kind == Kind::witness_dp) mode = Mode::plain;
    if (kind == Kind::component_search) mode = Mode::components;
    if (kind == Kind::sources) mode = Mode::sources;
    return std::make_unique<UnorderedWitnessRecursion>(problem, mode);
  }
};

/// The methods worth examining for a part. Methods that follow more of the sentence come first.
inline std::vector<Method> methods_for(const GraphRules& rules, bool ordered, bool has_tallies,
                                       bool has_constraints) {
  using Kind = Method::Kind;
  const Demands& demands = rules.demands;
  const bool layered = demands.acyclic && !demands.treelike;
  std::vector<Method> methods;
  for (const bool tallies : {true, false}) {
    const auto add = [&](Kind kind, bool applies) {
      if (!applies || (tallies && !has_tallies)) return;
      if (has_constraints) methods.push_back({kind, tallies, true});
      methods.push_back({kind, tallies, false});
    };
    add(Kind::ordered, ordered);
    if (ordered) continue;
    add(Kind::reach_search, demands.reach.has_value());
    add(Kind::rooted, rules.assembles() && !layered && (demands.treelike || !tallies));
    add(Kind::component_search, rules.assembles() && !layered && tallies);
    add(Kind::sinks, layered);
    add(Kind::sources, layered);
    add(Kind::blocks, layered && rules.assembles());
    add(Kind::independent_witnesses, tallies);
    add(Kind::witness_dp, tallies);
    add(Kind::rows_and_columns, tallies);
    add(Kind::cells, !tallies);
  }
  return methods;
}

}  // namespace liftcount::detail
