// The route for Biconnected and Bridgeless.
//
// It applies if the plan has no counters, since the formulas of axioms/blocks.hpp cut a graph at
// its vertices or edges, and know no tallies. They count graphs in which an edge weighs
// e = some / none, and all else weighs 1. Here `some` is the weight of a pair with an edge. A
// structure on the configuration c then weighs as much as its graph, times the structure without
// edges, which is c! all(w, none)[c]. The result is the series of the components, which
// plan/assembly.hpp puts together.
//
// One offer takes the formulas on the whole table. With many axes and few elements it is quicker to
// take them for each c alone, on the configurations that c contains. That is the second offer.
//
// If an entry of `none` is 0, or the ring cannot divide, the marker z = symbol::absence is added to
// it. The count is a polynomial in z, and its constant term is the answer. That takes O(n^2)
// evaluation points.
//
// Cost: on k axes, O(k^3 + n^(k / 2)) products of series. The second offer takes that for each c,
// with only the axes and counts of c.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/axioms/blocks.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct BlocksRoute {
  static constexpr std::string_view name = "blocks";

  Layout layout;
  Matrix<WeightId> edges;  // The weights e, by axis.
  Matrix<WeightId> none;
  bool one_at_a_time = false;

  static void offer(const Plan& unrouted, Offers& offers) {
    const Demands& demands = unrouted.rules.demands;
    if (unrouted.has_counters || !(demands.biconnected || demands.bridgeless)) return;
    WeightPool& pool = offers.pool();
    Plan plan = unrouted;
    make_none_invertible(plan, offers);
    set_axes(plan, pool, Yields::components);
    const Matrix<WeightId> some = offers.pairs(plan, Arcs::some);
    const Matrix<WeightId> none = offers.pairs(plan, Arcs::none);
    const Layout layout(plan.graph, pool, {some, none});
    BlocksRoute route{layout, layout.by_axis(pool.quotient(some, none)), layout.by_axis(none)};
    const std::string_view text = demands.biconnected ? "blocks by Lagrange's inversion"
                                                      : "bridges cut by Lagrange's inversion";
    offers.add(plan, route, text, cost_on(layout.shape()));
    if (layout.axes().size() == 1) return;
    route.one_at_a_time = true;
    offers.add(plan, route, std::string(text) + ", for each configuration",
               route.cost_one_at_a_time(plan));
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const Arithmetic<R>& numbers = assembly.numbers();
    const Demands& demands = assembly.plan().rules.demands;
    const Shape& shape = layout.shape();
    const Matrix<Element<R>> e = assembly.values()(edges);
    const auto graphs_on = [&](const Shape& part, const Matrix<Element<R>>& its_edges) {
      const PowerSeries<R> series(numbers, part);
      return terms_of(demands.biconnected ? biconnected_graphs(series, its_edges)
                                          : bridgeless_graphs(series, its_edges));
    };
    Elements<R> table =
        one_at_a_time ? Elements<R>(shape.size(), numbers.ring().zero()) : graphs_on(shape, e);
    const std::size_t fewest = fewest_elements(assembly.plan());
    shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
      // If both axioms are demanded, the single edge must go: it is biconnected and a bridge.
      if (total(c) == 2 && demands.bridgeless) {
        table[index] = numbers.ring().zero();
      } else if (one_at_a_time && total(c) >= fewest) {
        std::vector<std::size_t> axes;
        std::vector<Shape::Group> box;
        for (const auto [axis, count] : c) {
          axes.push_back(axis);
          box.push_back({1, {count, false}});
        }
        table[index] = graphs_on(Shape(std::move(box)), e.select(axes)).back();
      }
    });
    Elements<R> edgeless(shape.size(), numbers.ring().zero());
    fill_structures(numbers, shape, assembly.values()(layout.weights()), assembly.values()(none),
                    Elements<R>(shape.elements() + 1, numbers.ring().one()), edgeless);
    multiply_each(numbers.ring(), table.data(), table.data(), edgeless.data(), table.size());
    return assembly.from_components(assembly.coarsened(std::move(table), layout));
  }

 private:
  /// The fewest elements of a component that the count needs.
  static std::size_t fewest_elements(const Plan& plan) {
    return std::max<std::size_t>(is_one_component(plan) ? plan.graph.sizes.first : 0, 1);
  }

  /// Adds z to each entry of `none` that is 0, or to all entries if the ring may not divide.
  static void make_none_invertible(Plan& plan, Offers& offers) {
    const Matrix<WeightId> none = offers.pairs(plan, Arcs::none);
    const bool may_divide = offers.planning().setting.may_divide;
    if (may_divide && !contains(none.entries(), WeightPool::zero)) return;
    WeightPool& pool = offers.pool();
    for (std::size_t e = 0; e < none.entries().size(); ++e) {
      WeightId& pair = plan.graph.pairs.entries()[e];
      if (!may_divide || none.entries()[e] == WeightPool::zero)
        pair = pool.add(pair, pool.intern(symbol::absence));
    }
    const std::size_t degree =
        checked_degree(degree_bound(plan.graph, pool, symbol::absence, {}, plan.graph.sizes.last));
    Marker marker{symbol::absence, degree};
    marker.wanted.assign(plan.graph.sizes.count(), {Run{0, 1, 1}});  // Only z^0.
    plan.markers.push_back(std::move(marker));
  }

  static Cost cost_on(const Shape& shape) {
    constexpr double start = 300;  // The nanoseconds that a product takes, however short.
    const RowWork rows = row_work(shape);
    const Cost product =
        Cost{start + (3 * rows.pairs + 8 * rows.terms) * Cost::product, rows.terms} +
        Cost::of_rows(rows, rows.rows > 1 ? flat_length(shape) : 0);
    const double products = inversion_products(shape) + 2 * static_cast<double>(shape.axes()) + 1;
    return product.times(products, products) + Cost{shape.estimated_splits() * Cost::convolved};
  }

  /// A configuration of n elements on k axes uses k n / (k + n - 1) of them on average. Each is
  /// taken to use that many, rounded up, and to spread its elements evenly over them.
  [[nodiscard]] Cost cost_one_at_a_time(const Plan& plan) const {
    std::vector<Shape::Group> box;
    for (const auto& [axes, room] : layout.shape().groups()) {
      if (room.limit == 0) continue;
      const std::size_t used = (axes * room.limit - 1) / (axes + room.limit - 1) + 1;
      for (std::size_t a = 0; a < used; ++a) box.push_back({1, {(room.limit + a) / used, false}});
    }
    const double configurations = is_one_component(plan)
                                      ? layout.full_configurations(plan.graph.sizes)
                                      : layout.shape().estimated_size();
    if (box.empty()) return {};
    return cost_on(Shape(std::move(box))).times(configurations) +
           Cost{0, 2 * layout.shape().estimated_size()};
  }
};

}  // namespace liftcount::detail
