// Binary evidence of small width, by a sweep over the elements that have it. The others are swept
// too, or counted by joins for each configuration of those.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/series/joins.hpp>
#include <liftcount/engine/width/evidence_order.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/offers.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct EvidenceSweepRoute {
  static constexpr std::string_view name = "evidence sweep";

  EvidenceSweep sweep = {};
  std::vector<std::size_t> swept = {};  // How many of each group.
  /// For the other elements. A cell's weight has the symbol of its field, which follows the axes'
  /// own.
  std::optional<JoinPlan> others = {};
  /// Markers whose power follows from the configuration, so that they need no points,
  std::vector<Marker> held = {};
  std::vector<Monomial> marks = {};  // and their powers for an element on each axis.

  static void offer(const Plan& plan, Offers& offers) {
    if (plan.has_counters) return;
    const std::vector<std::size_t>& counts = plan.graph.links->counts;
    std::vector<Matrix<WeightId>> by_sort;
    for (std::size_t sort = 0; sort < counts.size(); ++sort) {
      by_sort.push_back(offers.pool().rewrite(
          with_power(symbol::link, sort, plan.graph.pairs, offers.pool()), without_witnesses));
    }
    std::size_t linked = 0;
    for (const Group& group : plan.graph.groups) linked += group.linked.size();
    const bool all_linked = linked == plan.graph.sizes.last;
    const std::vector<std::size_t> edges = edges_by_default(*plan.graph.links, by_sort, linked);
    const std::size_t fewest = *std::min_element(edges.begin(), edges.end());
    for (std::size_t sort = 0; sort < counts.size(); ++sort) {
      if (edges[sort] > 2 * (fewest + linked)) continue;
      if (!all_linked) add(plan, by_sort, sort, false, offers);
      if (all_linked || sort == 0) add(plan, by_sort, sort, true, offers);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const R& ring = assembly.ring();
    const Arithmetic<R>& numbers = assembly.numbers();
    const EvidenceEngine<R> engine(sweep, numbers, assembly.values());
    Elements<R> outputs(assembly.plan().outputs(), ring.zero());
    std::vector<std::size_t> counts(sweep.axes);
    std::size_t next = 0;
    walk_counts(counts, 0, sweep.elements.size(), [&] {
      const std::size_t index = next++;
      Element<R> weight = engine.weights()[index];
      const std::optional<std::size_t> output = output_of(counts);
      if (!output || ring.is_zero(weight)) return;
      if (others) {
        for (std::size_t f = sweep.axes; f < sweep.fields.size(); ++f)
          assembly.values().set(symbol::field(f), engine.field(f)[index]);
        weight = ring.mul(weight, joined_totals(*others, numbers, assembly.values(), 1)[0]);
      }
      add_each(ring, &outputs[*output], &weight, 1);
    });
    // Outputs are over the factorials of the groups' sizes, but the swept elements have their
    // labels.
    for (std::size_t g = 0; g < swept.size(); ++g) {
      const std::size_t size = assembly.plan().graph.groups[g].size;
      scale(ring, outputs.data(), outputs.data(), outputs.size(),
            ring.mul(numbers.factorials()[size - swept[g]], numbers.inverse_factorials()[size]),
            ring.one(), ring.one());
    }
    return outputs;
  }

 private:
  /// None if the configuration breaks a constraint.
  [[nodiscard]] std::optional<std::size_t> output_of(const std::vector<std::size_t>& counts) const {
    std::size_t output = 0;
    for (const Marker& marker : held) {
      std::size_t t = 0;
      for (std::size_t a = 0; a < counts.size(); ++a)
        t += counts[a] * static_cast<std::size_t>(marks[a].exponent(marker.symbol));
      if (marker.is_kept()) {
        output = std::min(t, marker.degree);  // No element can take a configuration past that.
      } else if (!marker.wants(0, t)) {
        return std::nullopt;
      }
    }
    return output;
  }

  /// Offers the sweep with this default: with no marker held, and if it takes `everyone`, with
  /// those that only cells have.
  static void add(const Plan& plan, const std::vector<Matrix<WeightId>>& by_sort, std::size_t usual,
                  bool everyone, Offers& offers) {
    const WeightPool& pool = offers.pool();
    Plan holding = plan;
    std::vector<Marker> held;
    std::erase_if(holding.markers, [&](const Marker& marker) {
      const auto is_own = [&](Variable name) { return name == marker.symbol; };
      bool can = everyone && marker.period == 0 && marker.degree <= limits::points &&
                 !pool.mentions(plan.graph.pairs, is_own);
      for (const auto& factor : plan.graph.factors)
        can = can && !pool.mentions(factor.first, is_own);
      if (can) held.push_back(marker);
      if (can && marker.is_kept()) holding.spread_marker = marker;
      return can;
    });
    const auto later = [&](const Plan& own, const std::vector<Marker>& markers) {
      Planning& planning = offers.planning();
      const std::size_t steps =
          plan.graph.links->pairs.size() + (everyone ? plan.graph.sizes.last : 0);
      offers.add(PlanChoice::later(1e-6 * static_cast<double>(steps), [=, &planning] {
        return EvidenceSweepRoute{.held = markers}.leaf(own, by_sort, usual, everyone, planning);
      }));
    };
    later(plan, {});
    if (!held.empty()) later(holding, held);
  }

  PlanChoice leaf(Plan plan, const std::vector<Matrix<WeightId>>& by_sort, std::size_t usual,
                  bool everyone, Planning& planning) && {
    WeightPool& pool = *planning.pool;
    const CellGraph& graph = plan.graph;
    std::vector<std::size_t> groups;  // Of each swept element; the linked ones come first.
    Vertices linked;
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      append(linked, graph.groups[g].linked);
      groups.resize(linked.size(), g);
    }
    CellGraph rest{.sizes = {}, .pairs = by_sort[0]};
    for (const Group& group : graph.groups) {
      const std::size_t count = everyone ? group.size : group.linked.size();
      groups.resize(groups.size() + count - group.linked.size(), swept.size());
      swept.push_back(count);
      if (count == group.size) continue;
      rest.groups.push_back({group.size - count, group.cells});
      rest.sizes.first = rest.sizes.last += group.size - count;
    }
    const std::vector<std::size_t> axis_kinds = set_axes(
        graph, alike_kinds(graph.pairs.size(), {by_sort[usual], by_sort[everyone ? usual : 0]}),
        pool);
    const auto field_of = [&](std::size_t kind, std::size_t sort) {
      std::vector<WeightId> ratios;
      for (const std::size_t other : axis_kinds) ratios.push_back(by_sort[sort](other, kind));
      return ratios;
    };
    for (const std::size_t kind : axis_kinds) sweep.fields.push_back(field_of(kind, usual));
    const double configurations = std::min(simplex_size(sweep.axes - 1, groups.size()), 1e100);
    Cost cost{configurations * Cost::product * static_cast<double>(2 + held.size() * sweep.axes)};
    if (!everyone) {
      Numbering<std::vector<WeightId>> fields;
      for (Group& group : rest.groups) {
        for (Cell& cell : group.cells) {
          cell.weight = pool.mul(
              cell.weight, pool.intern(symbol::field(sweep.axes + fields(field_of(cell.kind, 0)))));
        }
      }
      append(sweep.fields, fields.keys());
      others = JoinPlanner(rest, pool, rest.pairs, nullptr).plan();
      cost = cost + (others->cost + Cost{3000}).times(configurations);
    }
    constexpr double probe = 1e6;  // Nanoseconds, from which the time for one state is scaled.
    const double seconds = planning.estimate(routed(plan, {}, {}, {probe})).seconds *
                           (40 + 5 * configurations) / probe;
    plan.evidence_width = order_elements(sweep, *graph.links, by_sort, usual, linked, groups,
                                         seconds, pool.deadline());
    cost = cost + sweep.cost();
    const std::string text =
        fmt::format("sweep over binary evidence of width {}, on {} ax{}s", plan.evidence_width,
                    sweep.axes, sweep.axes == 1 ? 'i' : 'e');
    return planning.leaf(routed(std::move(plan), make_route(std::move(*this)), text, cost));
  }

  /// An axis is a class of kinds with a power of each held marker. Returns a kind for each.
  std::vector<std::size_t> set_axes(const CellGraph& graph, const std::vector<std::size_t>& classes,
                                    WeightPool& pool) {
    const auto is_held = [&](Variable symbol) {
      return std::any_of(held.begin(), held.end(),
                         [&](const Marker& marker) { return marker.symbol == symbol; });
    };
    Numbering<std::pair<std::size_t, WeightId>> axes;
    std::vector<std::size_t> kinds;
    for (std::size_t g = 0; g < swept.size(); ++g) {
      std::vector<EvidenceSweep::Choice>& choices = sweep.groups.emplace_back();
      for (const Cell& cell : swept[g] == 0 ? std::vector<Cell>() : graph.groups[g].cells) {
        for (const auto& [mark, weight] : pool.split(cell.weight, is_held)) {
          choices.push_back(
              {cell.kind, weight, axes({classes[cell.kind], pool.intern({mark, 1})})});
          if (kinds.size() == axes.size()) continue;
          kinds.push_back(cell.kind);
          marks.push_back(mark);
        }
      }
    }
    sweep.axes = axes.size();
    return kinds;
  }
};

}  // namespace liftcount::detail
