// The route that counts with binary evidence by a sweep, a DP that takes one element at a time
// (Kůla, Kuang, Wang, Wang and Kuželka, arXiv:2511.09174).
//
// It applies if the cell graph has links, which are pairs with binary evidence, and no counters,
// since a state holds no tallies. One sort of evidence is taken as the default, and the pairs of
// other sorts form a graph. Pairs without evidence have the sort 0. Each sort that leaves few such
// pairs gets its own offers. A state holds the cells of the frontier of that graph, and only the
// configuration of the elements that have left the frontier. That suffices because all their pairs
// with later elements have the default sort.
//
// The sweep gives the weight T(c) of each configuration c of the swept elements. Either all
// elements are swept, or only the linked elements are, and then
//
//     count = sum over c of T(c) J(c).
//
// J(c) counts the unlinked elements by joins. Each of their cells has its weight multiplied by a
// *field*, the product of its pair weights with all elements of c. The details are in
// engine/width/evidence_sweep.hpp, and the order comes from engine/width/evidence_order.hpp.
//
// If all elements are swept, a marker that occurs only in the weights of cells can be *held*: cells
// with different powers of it get different axes. Then c determines the marker's power, and the
// marker needs no evaluation points.
//
// Cost: O(q^(w + 1) n^k + q w n) ring operations for n elements, q cells, k axes and an order of
// width w. If there are unlinked elements left, each c also takes one count by joins.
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
  std::vector<std::size_t> swept = {};  // For each group, the number of its swept elements.
  /// The joins for the elements that are not swept. Each cell's weight has a symbol for its field.
  /// The sweep keeps a field for each of its own axes too, and those are numbered first.
  std::optional<JoinPlan> unswept_joins = {};
  /// The markers whose powers follow from the configuration, so that they need no points.
  std::vector<Marker> held = {};
  /// For each axis, the powers of the held markers that one element contributes.
  std::vector<Monomial> marks = {};

  static void offer(const Plan& plan, Offers& offers) {
    if (plan.has_counters) return;
    const std::vector<std::size_t>& counts = plan.graph.links->counts;
    std::vector<Matrix<WeightId>> by_sort;
    by_sort.reserve(counts.size());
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
      // A default that leaves far more edges than the best default is not worth planning.
      if (edges[sort] > 2 * (fewest + linked)) continue;
      if (!all_linked) offer_with_default(plan, by_sort, sort, false, offers);
      if (all_linked || sort == 0) offer_with_default(plan, by_sort, sort, true, offers);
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
      if (unswept_joins) {
        for (std::size_t f = sweep.axes; f < sweep.fields.size(); ++f)
          assembly.values().set(symbol::field(f), engine.field(f)[index]);
        weight = ring.mul(weight, joined_totals(*unswept_joins, numbers, assembly.values(), 1)[0]);
      }
      add_each(ring, &outputs[*output], &weight, 1);
    });
    // A route's outputs are divided by the factorials of the groups' sizes. The sweep counts
    // labelled elements, and the joins have divided only by the factorials for the unswept
    // elements.
    for (std::size_t g = 0; g < swept.size(); ++g) {
      const std::size_t size = assembly.plan().graph.groups[g].size;
      scale(ring, outputs.data(), outputs.data(), outputs.size(),
            ring.mul(numbers.factorials()[size - swept[g]], numbers.inverse_factorials()[size]),
            ring.one(), ring.one());
    }
    return outputs;
  }

 private:
  static constexpr double planning_seconds_per_step = 1e-6;  // For each link and swept element.
  static constexpr double join_start_nanoseconds = 3000;
  // One state of the frontier takes a fixed time, and more for each configuration.
  static constexpr double state_nanoseconds = 40;
  static constexpr double configuration_nanoseconds = 5;

  /// The output to which a configuration adds: the power of the kept marker if that is held, and
  /// otherwise 0. None if the configuration breaks a constraint.
  [[nodiscard]] std::optional<std::size_t> output_of(const std::vector<std::size_t>& counts) const {
    std::size_t output = 0;
    for (const Marker& marker : held) {
      std::size_t t = 0;
      for (std::size_t a = 0; a < counts.size(); ++a)
        t += counts[a] * static_cast<std::size_t>(marks[a].exponent(marker.symbol));
      if (marker.is_kept()) {
        // A configuration with a power above the degree cannot occur, and weighs 0.
        output = std::min(t, marker.degree);
      } else if (!marker.wants(0, t)) {
        return std::nullopt;
      }
    }
    return output;
  }

  /// Offers the sweep with this default sort and no held marker. If all elements are swept, a
  /// second offer holds the markers that occur only in the weights of cells.
  static void offer_with_default(const Plan& plan, const std::vector<Matrix<WeightId>>& by_sort,
                                 std::size_t default_sort, bool sweeps_all, Offers& offers) {
    const WeightPool& pool = offers.pool();
    Plan holding = plan;
    std::vector<Marker> held;
    std::erase_if(holding.markers, [&](const Marker& marker) {
      const auto is_this_marker = [&](Variable name) { return name == marker.symbol; };
      bool holds = sweeps_all && marker.period == 0 && marker.degree <= limits::points &&
                   !pool.mentions(plan.graph.pairs, is_this_marker);
      for (const auto& factor : plan.graph.factors)
        holds = holds && !pool.mentions(factor.first, is_this_marker);
      if (holds) held.push_back(marker);
      if (holds && marker.is_kept()) holding.spread_marker = marker;
      return holds;
    });
    const auto offer_lazily = [&](const Plan& offered, const std::vector<Marker>& markers) {
      Planning& planning = offers.planning();
      const std::size_t steps =
          plan.graph.links->pairs.size() + (sweeps_all ? plan.graph.sizes.last : 0);
      offers.add(
          PlanChoice::later(planning_seconds_per_step * static_cast<double>(steps), [=, &planning] {
            return EvidenceSweepRoute{.held = markers}.leaf(offered, by_sort, default_sort,
                                                            sweeps_all, planning);
          }));
    };
    offer_lazily(plan, {});
    if (!held.empty()) offer_lazily(holding, held);
  }

  /// Fills in this route's tables, searches for an order of small width, and returns the finished
  /// plan with its cost.
  PlanChoice leaf(Plan plan, const std::vector<Matrix<WeightId>>& by_sort, std::size_t default_sort,
                  bool sweeps_all, Planning& planning) && {
    WeightPool& pool = *planning.pool;
    const CellGraph& graph = plan.graph;
    std::vector<std::size_t> groups;  // Of each swept element; the linked ones come first.
    Vertices linked;
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      append(linked, graph.groups[g].linked);
      groups.resize(linked.size(), g);
    }
    CellGraph unswept = choose_swept(graph, by_sort[0], sweeps_all, groups);
    const std::vector<std::size_t> axis_kinds =
        set_axes(graph,
                 alike_kinds(graph.pairs.size(),
                             {by_sort[default_sort], by_sort[sweeps_all ? default_sort : 0]}),
                 pool);
    const auto field_of = [&](std::size_t kind, std::size_t sort) {
      std::vector<WeightId> ratios;
      ratios.reserve(axis_kinds.size());
      for (const std::size_t other : axis_kinds) ratios.push_back(by_sort[sort](other, kind));
      return ratios;
    };
    for (const std::size_t kind : axis_kinds) sweep.fields.push_back(field_of(kind, default_sort));
    const double configurations = std::min(simplex_size(sweep.axes - 1, groups.size()), 1e100);
    Cost cost{configurations * Cost::product * static_cast<double>(2 + held.size() * sweep.axes)};
    if (!sweeps_all) {
      Numbering<std::vector<WeightId>> fields;
      for (Group& group : unswept.groups) {
        for (Cell& cell : group.cells) {
          cell.weight = pool.mul(
              cell.weight, pool.intern(symbol::field(sweep.axes + fields(field_of(cell.kind, 0)))));
        }
      }
      append(sweep.fields, fields.keys());
      unswept_joins = JoinPlanner(unswept, pool, unswept.pairs, nullptr).plan();
      cost = cost + (unswept_joins->cost + Cost{join_start_nanoseconds}).times(configurations);
    }
    // An estimate for this many nanoseconds of work shows what all primes and points make of one.
    constexpr double probe = 1e6;
    const double seconds_per_state =
        planning.estimate(routed(plan, {}, {}, {probe})).seconds *
        (state_nanoseconds + configuration_nanoseconds * configurations) / probe;
    plan.evidence_width = order_elements(sweep, *graph.links, by_sort, default_sort, linked, groups,
                                         seconds_per_state, pool.deadline());
    cost = cost + sweep.cost();
    const std::string text =
        fmt::format("sweep over binary evidence of width {}, on {} ax{}s", plan.evidence_width,
                    sweep.axes, sweep.axes == 1 ? 'i' : 'e');
    return planning.leaf(routed(std::move(plan), make_route(std::move(*this)), text, cost));
  }

  /// Sets `swept`, and appends to `groups` the group of each swept element that has no link.
  /// Returns the cell graph of the elements that are not swept.
  CellGraph choose_swept(const CellGraph& graph, const Matrix<WeightId>& unlinked_pairs,
                         bool sweeps_all, std::vector<std::size_t>& groups) {
    CellGraph unswept{.sizes = {}, .pairs = unlinked_pairs};
    for (const Group& group : graph.groups) {
      const std::size_t count = sweeps_all ? group.size : group.linked.size();
      groups.resize(groups.size() + count - group.linked.size(), swept.size());
      swept.push_back(count);
      if (count == group.size) continue;
      unswept.groups.push_back({group.size - count, group.cells});
      unswept.sizes.last += group.size - count;
      unswept.sizes.first = unswept.sizes.last;
    }
    return unswept;
  }

  /// Gives the sweep an axis for each class of alike kinds and each monomial in the held markers.
  /// Returns one kind for each axis.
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
