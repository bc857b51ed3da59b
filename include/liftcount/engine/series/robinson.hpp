// Directed graphs by inclusion and exclusion over what has no way out: sinks, or closed strong
// components. Reversing all arcs does the same for sources.
//
// Both recursions see a cell only through how it is picked, so they need fewer axes than an inverse
// under `forward`. And an element picks all its arcs of one direction at once, so their number can
// be tested.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/witness_choices.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/series/twist.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct PeelingPlan {
  Layout layout;          // Tells apart how cells are picked, and all that `none` does.
  Matrix<WeightId> none;  // By axis.
  PickPlan picks;
  std::optional<PickPlan> ends;  // Of the cells that are left out of the recursion.
  Cost cost;
  std::size_t fewest = 0;  // With the ends, no configuration of fewer elements is needed.
  /// If no two cells on an axis pick differently, and none counts: G is an inverse under this
  /// twist.
  std::optional<Matrix<WeightId>> twist = {};
};

/// That twist, from a configuration of G to one of the sinks.
inline std::optional<Matrix<WeightId>> twist_of(const PickPlan& picks, std::size_t axes) {
  std::vector<bool> known(axes, false);
  Matrix<WeightId> twist(axes, WeightPool::one);
  for (std::size_t cell = 0; cell < picks.cells.size(); ++cell) {
    const std::size_t j = picks.cells[cell].axis;
    if (test_and_set(known, j) || picks.cells[cell].tallies.size() > 1) return std::nullopt;
    for (std::size_t i = 0; i < axes; ++i) {
      const Tallies::Sparse& ways = picks.rows[cell].rows[i];
      twist(i, j) = ways.empty() ? WeightPool::zero : ways[0].weight;
      if (!known[i]) twist(j, i) = twist(i, j);  // An axis without cells keeps it symmetric.
    }
  }
  return twist;
}

/// For each kind, whether no element can pick one of it. In a DAG, it is then always a sink.
inline std::vector<bool> never_picked(const Matrix<WeightId>& picks, const Matrix<WeightId>& none) {
  std::vector<bool> result(picks.size(), true);
  for (std::size_t e = 0; e < picks.entries().size(); ++e) {
    if (picks.entries()[e] != none.entries()[e]) result[e % picks.size()] = false;
  }
  return result;
}

/// `picks` is as plan_picks takes it, and `none` marks no witness. The kinds `ends`, if any are
/// given, are never picked, and need no axis of their own; sizes below `fewest` may then be left
/// out. None if there are too many tallies.
inline std::optional<PeelingPlan> plan_peeling(CellGraph graph, WeightPool& pool,
                                               const std::vector<IntegerSet>& counters,
                                               Matrix<WeightId> picks, const Matrix<WeightId>& none,
                                               const std::vector<bool>& ends = {},
                                               std::size_t fewest = 0) {
  const std::vector<std::size_t> apart = alike_rows(none);
  for (std::size_t end = 0; end < ends.size(); ++end) {
    // An end's column is never read, so it takes that of any other kind which `none` treats alike.
    std::size_t like = 0;
    while (like < ends.size() && (ends[like] || apart[like] != apart[end])) ++like;
    for (std::size_t i = 0; ends[end] && like < ends.size() && i < ends.size(); ++i) {
      picks(i, end) = picks(i, like);
    }
  }
  const Layout layout(graph, pool, refined(alike_rows(picks.transposed()), apart));
  const Shape& shape = layout.shape();
  CellGraph only_ends = graph;
  for (std::size_t g = 0; g < graph.groups.size() && !ends.empty(); ++g) {
    for (std::size_t c = 0; c < graph.groups[g].cells.size(); ++c) {
      (ends[graph.groups[g].cells[c].kind] ? graph : only_ends).groups[g].cells[c].weight =
          WeightPool::zero;
    }
  }
  const auto picks_of = [&](const CellGraph& cells) {
    return plan_picks(cells, pool, counters, picks, layout, shape.estimated_size());
  };
  const std::optional<PickPlan> inner = picks_of(graph);
  const std::optional<PickPlan> outer = ends.empty() ? std::nullopt : picks_of(only_ends);
  if (!inner || (!outer && !ends.empty())) return std::nullopt;
  const Cost pass = layout.entrywise_cost({1, WeightPool::one}) +
                    Cost{Cost::product * shape.estimated_splits(), 3 * shape.estimated_size()};
  PeelingPlan plan{layout, layout.by_axis(none), *inner, outer, inner->cost + pass, fewest};
  if (!outer) return plan;
  plan.twist = twist_of(*inner, shape.axes());
  if (plan.twist) plan.cost = layout.pass_cost(*plan.twist);
  const auto n = static_cast<double>(graph.sizes.last + 1);
  const double share = std::min(1.0, 2 * static_cast<double>(graph.sizes.last + 1 - fewest) / n);
  const double powers = row_work(shape).pairs * n * std::log2(n + 1) * Cost::product;
  plan.cost = plan.cost + outer->cost + pass.times(share) + Cost{powers};
  return plan;
}

/// Sets any number of sinks beside each configuration of `graphs`, in order, and adds that to
/// `sums`. With `sign` -1, it adds minus the terms with one sink or more, each sink weighing minus
/// its weight; `sums` may then be `graphs`.
template <Ring R>
void add_sinks(const PeelingPlan& plan, const PickPlan& sinks, int sign, const Elements<R>& graphs,
               Elements<R>& sums, const Arithmetic<R>& numbers, WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& shape = plan.layout.shape();
  const std::size_t last = shape.axes() - 1;
  const auto with_sign = [&](const Element<R>& value) {
    return sign < 0 ? negate(ring, value) : value;
  };
  Elements<R> edgeless = terms_of(
      structures(numbers, shape, Elements<R>(shape.axes(), ring.one()), values(plan.none)));
  if (sign < 0) edgeless[0] = ring.zero();
  Picks<R> picks(sinks, shape.axes(), numbers, values);
  Elements<R> row(shape.groups().back().room.limit + 1, ring.zero());
  Elements<R> weights(shape.axes(), ring.zero());  // Of one more sink.
  std::vector<AxisCount> scratch;
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration a) {
    numbers.poll();
    if (ring.is_zero(graphs[index])) return;
    for (std::size_t j = 0; j <= last; ++j) weights[j] = with_sign(picks.weight(j, a, false));
    std::vector<Room> rooms = shape.rooms();
    for (const auto [i, count] : a) rooms[shape.group_of(i)].limit -= count;
    const Element<R> start = with_sign(graphs[index]);
    shape.walk_rows(rooms, [&](std::size_t from, Configuration b, std::size_t length) {
      const std::size_t fewest = sign < 0 ? 0 : plan.fewest;
      const std::size_t skipped = fewest - std::min(fewest, total(a) + total(b));
      if (skipped >= length) return;
      Element<R> first = start;
      for (const auto [j, count] : b) multiply_by_power(ring, first, weights[j], count);
      multiply_by_power(ring, first, weights[last], skipped);
      scale(ring, row.data(), &edgeless[from + skipped], length - skipped, first, weights[last],
            ring.one());
      add_each(ring, &sums[shape.index_of_image(scratch, a, {}, b) + skipped], row.data(),
               length - skipped);
    });
  });
}

/// The series G of DAGs satisfies G * I = 1, where I is the edgeless series of the sinks, each with
/// its weight negated. Beside a configuration of G, each sink picks its parents there.
template <Ring R>
Series<R> peeled_dags(const PeelingPlan& plan, const Arithmetic<R>& numbers,
                      WeightValues<R>& values) {
  const Shape& shape = plan.layout.shape();
  Series<R> dags(numbers, shape);
  if (plan.twist) {
    Elements<R> negated(shape.axes(), numbers.ring().zero());
    for (const TestedCell& cell : plan.picks.cells)
      negated[cell.axis] = negate(numbers.ring(), values(cell.passing[0]));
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

/// exp(-S), where S is the series of the strongly connected structures. The picks must be those of
/// a pair's one arc over `none`, and independent of the arc back.
///
/// Each structure but the empty one has a strong component that no arc leaves. So the sum with
/// signs over sets of those is 0: exp(-S) on some elements, and all others picking freely among
/// all.
template <Ring R>
Series<R> peeled_components(const PeelingPlan& plan, const Arithmetic<R>& numbers,
                            WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& shape = plan.layout.shape();
  const std::size_t last = shape.axes() - 1;
  const TwistedRows<R> apart(numbers, shape, values(plan.none), true);
  typename TwistedRows<R>::Scratch scratch;
  Picks<R> picks(plan.picks, shape.axes(), numbers, values);
  Elements<R> closed(shape.size(), ring.zero());  // Both with `none` divided out.
  Elements<R> free(shape.size(), ring.zero());
  Elements<R> weights(shape.axes(), ring.zero());
  closed[0] = ring.one();
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
    if (c.empty()) return;
    std::vector<std::size_t> most(shape.axes(), 0);
    std::vector<Room> rooms(shape.groups().size(), {0, false});
    for (const auto [j, count] : c) {
      weights[j] = picks.weight(j, c, true);
      most[j] = count;
      rooms[shape.group_of(j)].limit += count;
    }
    shape.walk_rows(rooms, [&](std::size_t from, Configuration b, std::size_t /*length*/) {
      Element<R> first = ring.one();
      for (const auto [j, count] : b) {
        if (count > most[j]) return;
        first = ring.mul(first, numbers.inverse_factorials()[count]);
        multiply_by_power(ring, first, weights[j], count);
      }
      scale(ring, &free[from], numbers.inverse_factorials().data(), most[last] + 1, first,
            weights[last], ring.one());
    });
    const RowPair<Element<R>> tables{closed.data(), free.data()};
    closed[index] = negate(ring, apart.product_entry({&tables, 1}, c, scratch));
  });
  return {numbers, shape, apart.twisted(std::move(closed))};
}

}  // namespace liftcount::detail
