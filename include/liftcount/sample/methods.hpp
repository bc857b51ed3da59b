// The ways to draw a part of a sentence. Each follows some of what it demands, and leaves the rest
// to rejection.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <liftcount/plan/model_sum.hpp>
#include <liftcount/sample/matrix.hpp>
#include <liftcount/sample/rooted.hpp>

namespace liftcount::detail {

struct Method {
  enum class Kind : std::uint8_t {
    cells,
    picking,
    matrix,
    leaving,
    searching,
    sources,
    sinks,
    ordered,
    rooted,
    blocks
  };

  Kind kind;
  bool follows_tallies;
  bool holds_constraints;  // Those that it can.

  /// Their number and their weight.
  [[nodiscard]] bool follows_components() const {
    return kind == Kind::searching || kind == Kind::rooted || kind == Kind::blocks;
  }

  [[nodiscard]] bool follows_axioms(const GraphRules& rules) const {
    const Demands& demands = rules.demands;
    if (demands.strong || (rules.assembles() && !follows_components())) return false;
    if (demands.treelike) return kind == Kind::rooted || !demands.branching;
    return !demands.acyclic || kind == Kind::sources || kind == Kind::sinks;
  }

  [[nodiscard]] std::string name() const {
    constexpr std::array<const char*, 10> names{"cells",     "picking", "matrix", "leaving",
                                                "searching", "sources", "sinks",  "ordered",
                                                "rooted",    "blocks"};
    return fmt::format("{}{}{}", names.at(static_cast<std::size_t>(kind)),
                       follows_tallies ? " with tallies" : "",
                       holds_constraints ? " holding constraints" : "");
  }

  /// Null for the cells alone. Throws OverBudget if it cannot take the subject.
  [[nodiscard]] std::unique_ptr<Structure> structure(const Subject& subject) const {
    using Rows = UnorderedLeaving::Rows;
    if (kind == Kind::cells) return nullptr;
    if (subject.graph.links) throw OverBudget(0, HUGE_VAL);
    if (kind == Kind::picking) {
      std::optional<PairFactors> factors =
          factor_pairs(subject.pairs(Arcs::any), *subject.pool, is_own);
      if (!factors) throw OverBudget(0, HUGE_VAL);
      return std::make_unique<Picking>(subject, *std::move(factors));
    }
    if (kind == Kind::matrix) {
      const std::vector<std::size_t> tested = tested_counters(subject.graph, *subject.pool);
      const std::optional<Directions> directions =
          split_directions(subject.pairs(Arcs::any), tested, *subject.pool);
      const auto is_complement = [&](std::size_t k) { return (*subject.counters)[k].complemented; };
      if (!directions || std::any_of(tested.begin(), tested.end(), is_complement) ||
          !RowsAndColumns::has_free_diagonal(subject, *directions))
        throw OverBudget(0, HUGE_VAL);
      return std::make_unique<RowsAndColumns>(subject, *directions);
    }
    if (kind == Kind::rooted || kind == Kind::blocks) {
      if (subject.pool->mentions(subject.pairs(Arcs::none), is_witness))
        throw OverBudget(0, HUGE_VAL);
      return std::make_unique<Rooted>(
          subject, kind == Kind::blocks ? std::make_unique<UnorderedLeaving>(subject, Rows::sinks)
                                        : nullptr);
    }
    if (subject.gaps) return std::make_unique<OrderedLeaving>(subject, *subject.gaps);
    return std::make_unique<UnorderedLeaving>(subject, kind == Kind::leaving     ? Rows::one
                                                       : kind == Kind::searching ? Rows::components
                                                       : kind == Kind::sources   ? Rows::sources
                                                                                 : Rows::sinks);
  }
};

/// Those that follow more come first.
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
    add(Kind::rooted, rules.assembles() && !layered && (demands.treelike || !tallies));
    add(Kind::searching, rules.assembles() && !layered && tallies);
    add(Kind::sinks, layered);
    add(Kind::sources, layered);
    add(Kind::blocks, layered && rules.assembles());
    add(Kind::picking, tallies);
    add(Kind::leaving, tallies);
    add(Kind::matrix, tallies);
    add(Kind::cells, !tallies);
  }
  return methods;
}

}  // namespace liftcount::detail
