// Computes the series of DAGs and of strongly connected digraphs by *peeling*, which is Robinson's
// recurrence (1973) with cells. Each element *picks* all its incoming arcs, or all its outgoing
// arcs, at once. So a counting quantifier can test their number (see
// witnesses/witness_choices.hpp). Reversing all arcs gives the same recurrences for sources.
//
// Every DAG but the empty one has a sink. So by inclusion and exclusion over sets of sinks, the
// series G of DAGs has G[0] = 1, and for every other configuration c,
//
//     0 = the sum over a + b = c of G[a] N[b] prod_j (-p_j(a))^b_j.
//
// Here p_j(a) is the weight of one sink on axis j together with its choice of parents in a, and N
// is the series of the graphs without arcs, in which each element weighs 1 and each pair `none`.
// For plain DAGs, p(a) = 2^a.
//
// Likewise, every digraph but the empty one has a strong component that no arc leaves. Let S be the
// series of the strongly connected digraphs. Under `none`, H = exp(-S) counts sets of components,
// each with the sign -1. Inclusion and exclusion over sets of components that no arc leaves gives
//
//     0 = the sum over a + b = c of H[a] prod_j (p_j(c)^b_j / b_j!), with `none` divided out of H,
//
// where a holds the chosen components, and each element of b picks its outgoing arcs freely among
// all the other elements of c. For this, the two arcs of a pair must be independent, and p_j weighs
// each arc relative to `none`. The equation gives H[c] from smaller entries, and S = -log H.
//
// Both recurrences see a cell only through `none` and through how it is picked, so they need fewer
// axes than an inverse under the twist `forward`.
//
// `plan_peeling` chooses the axes and the picks. `peeled_dags` then returns G, and
// `peeled_components` returns H, whose log is left to the caller.
//
// Cost: O(n^(2k)) ring operations for n elements on k axes, and O(n^k) evaluations of each p_j.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/witnesses/witness_choices.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/series/twist.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// An *end* is a kind that no element can pick, so that its elements are sinks in every DAG. Ends
/// may be left out of the recurrence, and added to the finished DAGs in one more pass.
struct PeelingPlan {
  Layout layout;  // It tells apart the cells that are picked differently, or differ in `none`.
  Matrix<WeightId> none;    // By axis.
  WitnessChoicePlan picks;  // How the cells in the recurrence pick.
  std::optional<WitnessChoicePlan>
      ends;  // How the ends pick, if they are left out of the recurrence.
  Cost cost;
  std::size_t fewest = 0;  // Once the ends are added, no smaller configuration is needed.
  /// If this twist is given, G is computed as an inverse under it; see twist_of.
  std::optional<Matrix<WeightId>> twist = {};
};

/// If all cells on an axis pick alike and no cell counts witnesses, p_j(a) is w_j prod_i m_ij^a_i
/// for the cells' weight w_j and a matrix m. The recurrence then says that G is the inverse, under
/// the twist m, of the series without arcs that has the cell weights -w. Returns m, or nothing if
/// the picks are not of that form.
inline std::optional<Matrix<WeightId>> twist_of(const WitnessChoicePlan& picks, std::size_t axes) {
  std::vector<bool> known(axes, false);
  Matrix<WeightId> twist(axes, WeightPool::one);
  for (std::size_t cell = 0; cell < picks.cells.size(); ++cell) {
    const std::size_t j = picks.cells[cell].axis;
    if (known[j] || picks.cells[cell].tallies.size() > 1) return std::nullopt;
    known[j] = true;
    for (std::size_t i = 0; i < axes; ++i) {
      const Tallies::Sparse& terms = picks.rows[cell].rows[i];
      twist(i, j) = terms.empty() ? WeightPool::zero : terms[0].weight;
      // If axis i never gets a cell, its column is free, and this choice keeps the twist symmetric.
      if (!known[i]) twist(j, i) = twist(i, j);
    }
  }
  return twist;
}

/// For each kind, whether it is an end: whether its column of `picks` allows no arc.
inline std::vector<bool> never_picked(const Matrix<WeightId>& picks, const Matrix<WeightId>& none) {
  std::vector<bool> result(picks.size(), true);
  for (std::size_t e = 0; e < picks.entries().size(); ++e) {
    if (picks.entries()[e] != none.entries()[e]) result[e % picks.size()] = false;
  }
  return result;
}

/// An end's column of `picks` is never read. So that the end needs no axis of its own, this gives
/// it the column of the first kind that is no end and that `none` treats alike, if there is one.
inline void share_columns_of_ends(Matrix<WeightId>& picks, const std::vector<bool>& ends,
                                  const std::vector<std::size_t>& none_classes) {
  for (std::size_t end = 0; end < ends.size(); ++end) {
    if (!ends[end]) continue;
    for (std::size_t kind = 0; kind < ends.size(); ++kind) {
      if (ends[kind] || none_classes[kind] != none_classes[end]) continue;
      for (std::size_t i = 0; i < ends.size(); ++i) picks(i, end) = picks(i, kind);
      break;
    }
  }
}

/// Gives the ends the weight 0 in `graph`. Returns a copy in which only the ends keep their
/// weights.
inline CellGraph split_off_ends(CellGraph& graph, const std::vector<bool>& ends) {
  CellGraph only_ends = graph;
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    for (std::size_t c = 0; c < graph.groups[g].cells.size(); ++c) {
      CellGraph& without_cell = ends[graph.groups[g].cells[c].kind] ? graph : only_ends;
      without_cell.groups[g].cells[c].weight = WeightPool::zero;
    }
  }
  return only_ends;
}

/// The cost of a plan for domains of up to `largest` elements.
inline Cost peeling_plan_cost(const PeelingPlan& plan, std::size_t largest) {
  constexpr double tables = 3;
  const Shape& shape = plan.layout.shape();
  const Cost pass = plan.layout.entrywise_cost({1, WeightPool::one}) +
                    Cost{Cost::product * shape.estimated_splits(), tables * shape.estimated_size()};
  const Cost recurrence = plan.twist ? plan.layout.pass_cost(*plan.twist) : plan.picks.cost + pass;
  if (!plan.ends) return recurrence;
  // The pass that adds the ends skips the smaller configurations, but still takes their powers.
  const auto n = static_cast<double>(largest + 1);
  const double share = std::min(1.0, 2 * static_cast<double>(largest + 1 - plan.fewest) / n);
  const double powers = row_work(shape).pairs * n * std::log2(n + 1) * Cost::product;
  return recurrence + plan.ends->cost + pass.times(share) + Cost{powers};
}

/// picks(i, j) weighs the pair of a picking element of kind i and an element of kind j, and marks
/// only the first element's witnesses. `none` must mark no witness. If `ends` is not empty, it says
/// which kinds to treat as ends, and configurations of fewer than `fewest` elements may then be
/// left out of the result. There is no plan if a cell has too many tallies.
inline std::optional<PeelingPlan> plan_peeling(CellGraph graph, WeightPool& pool,
                                               const std::vector<IntegerSet>& counters,
                                               Matrix<WeightId> picks, const Matrix<WeightId>& none,
                                               const std::vector<bool>& ends = {},
                                               std::size_t fewest = 0) {
  const std::vector<std::size_t> none_classes = alike_rows(none);
  share_columns_of_ends(picks, ends, none_classes);
  const Layout layout(graph, pool, refined(alike_rows(picks.transposed()), none_classes));
  const auto picks_of = [&](const CellGraph& cells) {
    return plan_witness_choices(cells, pool, counters, picks, layout,
                                layout.shape().estimated_size());
  };
  const bool has_ends = !ends.empty();
  const CellGraph only_ends = has_ends ? split_off_ends(graph, ends) : CellGraph();
  const std::optional<WitnessChoicePlan> inner_picks = picks_of(graph);
  const std::optional<WitnessChoicePlan> end_picks = has_ends ? picks_of(only_ends) : std::nullopt;
  if (!inner_picks || (has_ends && !end_picks)) return std::nullopt;
  PeelingPlan plan{layout, layout.by_axis(none), *inner_picks, end_picks, {}, fewest};
  if (has_ends) plan.twist = twist_of(plan.picks, layout.shape().axes());
  plan.cost = peeling_plan_cost(plan, graph.sizes.last);
  return plan;
}

/// With `sign` 1, adds graphs[a] N[b] prod p_j(a)^b_j to sums[a + b] for all a and b. With `sign`
/// -1, subtracts graphs[a] N[b] prod (-p_j(a))^b_j for all a and all b but 0. The configurations a
/// come in order, so with `sign` -1 and `sums` the same table as `graphs`, this solves the
/// recurrence for G.
template <Ring R>
void add_sinks(const PeelingPlan& plan, const WitnessChoicePlan& sinks, int sign,
               const Elements<R>& graphs, Elements<R>& sums, const Arithmetic<R>& numbers,
               WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& shape = plan.layout.shape();
  const std::size_t last = shape.axes() - 1;
  const auto with_sign = [&](const Element<R>& value) {
    return sign < 0 ? negate(ring, value) : value;
  };
  Elements<R> edgeless = terms_of(
      structures(numbers, shape, Elements<R>(shape.axes(), ring.one()), values(plan.none)));
  if (sign < 0) edgeless[0] = ring.zero();
  const std::size_t fewest = sign < 0 ? 0 : plan.fewest;
  WitnessChoices<R> picks(sinks, shape.axes(), numbers, values);
  Elements<R> row(shape.groups().back().room.limit + 1, ring.zero());
  Elements<R> weights(shape.axes(), ring.zero());  // Each p_j(a), with the sign.
  std::vector<AxisCount> scratch;
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration a) {
    numbers.poll();
    if (ring.is_zero(graphs[index])) return;
    for (std::size_t j = 0; j <= last; ++j) weights[j] = with_sign(picks.weight(j, a, false));
    std::vector<Room> rooms = shape.rooms();
    for (const auto [i, count] : a) rooms[shape.group_of(i)].limit -= count;
    const Element<R> start = with_sign(graphs[index]);
    shape.walk_rows(rooms, [&](std::size_t from, Configuration b, std::size_t length) {
      // The first terms of the row may have too few elements to be needed.
      const std::size_t skipped = fewest - std::min(fewest, total(a) + total(b));
      if (skipped >= length) return;
      Element<R> first = start;
      for (const auto [j, count] : b) multiply_by_power(ring, first, weights[j], count);
      multiply_by_power(ring, first, weights[last], skipped);
      scale(ring, row.data(), &edgeless[from + skipped], length - skipped, first, weights[last],
            ring.one());
      const std::size_t target = shape.index_of_image(scratch, a, {}, b) + skipped;
      add_each(ring, &sums[target], row.data(), length - skipped);
    });
  });
}

/// The series G of DAGs, on the plan's axes.
template <Ring R>
Series<R> peeled_dags(const PeelingPlan& plan, const Arithmetic<R>& numbers,
                      WeightValues<R>& values) {
  const Shape& shape = plan.layout.shape();
  Series<R> dags(numbers, shape);
  if (plan.twist) {
    Elements<R> negated(shape.axes(), numbers.ring().zero());
    for (const TestedCell& cell : plan.picks.cells) {
      negated[cell.axis] = negate(numbers.ring(), values(cell.passing[0]));
    }
    const bool symmetric = plan.twist->entries() == plan.twist->transposed().entries();
    dags = Twist<R>(numbers, shape, values(*plan.twist), symmetric)
               .inverse(structures(numbers, shape, negated, values(plan.none)));
  } else {
    terms_of(dags)[0] = numbers.ring().one();
    add_sinks(plan, plan.picks, -1, terms_of(dags), terms_of(dags), numbers, values);
  }
  if (!plan.ends) return dags;
  Series<R> with_ends(numbers, shape);
  add_sinks(plan, *plan.ends, 1, terms_of(dags), terms_of(with_ends), numbers, values);
  return with_ends;
}

/// Sets table[b] = prod_j weights[j]^b_j / b_j! for each configuration b that c contains.
template <Ring R>
void fill_free_pickers(const Arithmetic<R>& numbers, const Shape& shape, Configuration c,
                       const Elements<R>& weights, Elements<R>& table) {
  const R& ring = numbers.ring();
  const std::size_t last = shape.axes() - 1;
  std::vector<std::size_t> counts(shape.axes(), 0);
  std::vector<Room> rooms(shape.groups().size(), {0, false});
  for (const auto [j, count] : c) {
    counts[j] = count;
    rooms[shape.group_of(j)].limit += count;
  }
  shape.walk_rows(rooms, [&](std::size_t from, Configuration b, std::size_t /*length*/) {
    Element<R> first = ring.one();
    for (const auto [j, count] : b) {
      if (count > counts[j]) return;
      first = ring.mul(first, numbers.inverse_factorials()[count]);
      multiply_by_power(ring, first, weights[j], count);
    }
    scale(ring, &table[from], numbers.inverse_factorials().data(), counts[last] + 1, first,
          weights[last], ring.one());
  });
}

/// The series H = exp(-S), on the plan's axes. The plan's picks must be the weights of one of a
/// pair's two arcs, divided by `none`, and that arc must be independent of the arc back.
template <Ring R>
Series<R> peeled_components(const PeelingPlan& plan, const Arithmetic<R>& numbers,
                            WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& shape = plan.layout.shape();
  const TwistedRows<R> apart(numbers, shape, values(plan.none), true);
  typename TwistedRows<R>::Scratch scratch;
  WitnessChoices<R> picks(plan.picks, shape.axes(), numbers, values);
  Elements<R> closed(shape.size(), ring.zero());   // H, with `none` divided out.
  Elements<R> pickers(shape.size(), ring.zero());  // The factor for b, at the current c.
  Elements<R> weights(shape.axes(), ring.zero());  // Each p_j(c).
  closed[0] = ring.one();
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
    if (c.empty()) return;
    for (const AxisCount& entry : c) weights[entry.axis] = picks.weight(entry.axis, c, true);
    fill_free_pickers(numbers, shape, c, weights, pickers);
    // closed[index] is still 0, so the product is the sum of all terms but H[c].
    const RowPair<Element<R>> tables{closed.data(), pickers.data()};
    closed[index] = negate(ring, apart.product_entry({&tables, 1}, c, scratch));
  });
  return {numbers, shape, apart.twisted(std::move(closed))};
}

}  // namespace liftcount::detail
