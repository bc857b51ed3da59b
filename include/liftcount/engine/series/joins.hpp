// all(w, r): the weight of all structures on each configuration, by the joins of a JoinPlan.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include <liftcount/engine/series/join_plan.hpp>
#include <liftcount/engine/series/pair_powers.hpp>
#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

template <Ring R>
class JoinEngine {
 public:
  JoinEngine(const JoinPlan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : plan_(&plan),
        numbers_(&numbers),
        values_(&values),
        // One element more than there are: its weight is worked out even where none is left.
        powers_(ring(), values, plan.pairs,
                pairs_among(std::accumulate(plan.group_sizes.begin(), plan.group_sizes.end(),
                                            std::size_t{1}))) {}

  /// The series on the plan's target. Without a target: the total, or if the size is not fixed,
  /// the total for each size of the last group from 0 up.
  Elements<R> run() {
    std::vector<Elements<R>> tables(plan_->leaves.size());
    for (const Join& join : plan_->joins) tables.push_back(joined(join, tables));
    Elements<R> root = take(plan_->root, tables);
    return plan_->uniform.empty() ? std::move(root) : Elements<R>{with_uniform(root)};
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  const Element<R>& pair(std::size_t i, std::size_t j) { return (*values_)(plan_->pairs(i, j)); }

  /// w^k r^(k choose 2) / k!
  [[nodiscard]] Element<R> one_cell(const Element<R>& w, const Element<R>& r, std::size_t k) const {
    Element<R> value = numbers_->inverse_factorials()[k];
    multiply_by_power(ring(), value, w, k);
    multiply_by_power(ring(), value, r, pairs_among(k));
    return value;
  }

  Elements<R> leaf(std::size_t cell) {
    const Room room = plan_->leaves[cell].shape.groups()[0].room;
    const Element<R>& w = (*values_)(plan_->cells[cell].weight);
    if (room.exact) return {one_cell(w, pair(cell, cell), room.limit)};
    Elements<R> table(room.limit + 1, ring().zero());
    scale(ring(), table.data(), numbers_->inverse_factorials().data(), table.size(), ring().one(),
          w, pair(cell, cell));
    return table;
  }

  Elements<R> take(std::size_t table, std::vector<Elements<R>>& tables) {
    return table < plan_->leaves.size() ? leaf(table) : std::move(tables[table]);
  }

  /// Notes the pairs between the elements of a configuration and `count` elements in `cell`.
  void add_pairs(const JoinTable& table, Configuration c, std::size_t cell, std::size_t count) {
    for (const AxisCount& entry : c) powers_.add(table.axes[entry.axis], cell, entry.count * count);
  }

  /// How many elements of the open group `group` a configuration of the table holds.
  static std::size_t used_in(const JoinTable& table, Configuration c, std::size_t group) {
    std::size_t used = 0;
    for (const AxisCount& entry : c) {
      if (table.groups[table.shape.group_of(entry.axis)] == group) used += entry.count;
    }
    return used;
  }

  Elements<R> joined(const Join& join, std::vector<Elements<R>>& tables) {
    const JoinTable& a = plan_->table(join.left);
    const JoinTable& b = plan_->table(join.right);
    const std::optional<Element<R>> untwist =
        join.by_rows ? ring().inverse(pair(a.axes.back(), b.axes.back())) : std::nullopt;
    // A cell's own row is made as it is scaled; see `scale_row`.
    const Elements<R> left = untwist ? std::move(tables[join.left]) : take(join.left, tables);
    const Elements<R> right = untwist ? std::move(tables[join.right]) : take(join.right, tables);
    Elements<R> out(join.result.shape.size(), ring().zero());
    std::vector<Room> a_rooms = a.shape.rooms();
    std::vector<Room> b_rooms = b.shape.rooms();
    if (untwist) a_rooms.back().limit = 0;
    std::vector<AxisCount> scratch;
    Configuration first;
    std::size_t first_index = 0;
    const auto add_term = [&](std::size_t index, Configuration second) {
      if (!untwist && ring().is_zero(right[index])) return;
      for (const AxisCount& entry : second) add_pairs(a, first, b.axes[entry.axis], entry.count);
      Element<R> term = untwist ? ring().one() : ring().mul(left[first_index], right[index]);
      if (!powers_.multiply(term)) return;
      if (untwist) {
        add_rows(join, {left.data() + first_index, first}, {right.data() + index, second}, term,
                 *untwist, out);
        return;
      }
      const std::size_t place =
          join.result.shape.index_of_image(scratch, first, join.left_axes, second, join.right_axes);
      add_each(ring(), &out[place], &term, 1);
    };
    a.shape.walk(a_rooms, [&](std::size_t index, Configuration c) {
      numbers_->poll();
      if (!untwist && ring().is_zero(left[index])) return;
      for (std::size_t h = 0; h < b_rooms.size(); ++h) {
        if (b.groups[h] == JoinTable::closed) continue;
        b_rooms[h] = {plan_->group_sizes[b.groups[h] - 1] - used_in(a, c, b.groups[h]),
                      join.closes[h]};
      }
      if (untwist) b_rooms.back().limit = 0;
      first = c;
      first_index = index;
      b.shape.walk(b_rooms, add_term);
    });
    return out;
  }

  struct Row {
    const Element<R>* terms;
    Configuration start;
  };

  /// As `scale` does, for a row of a table.
  void scale_row(Element<R>* out, std::size_t table, const Element<R>* row, std::size_t count,
                 const Element<R>& first, const Element<R>& ratio, const Element<R>& step) {
    if (table >= plan_->leaves.size()) return scale(ring(), out, row, count, first, ratio, step);
    scale(ring(), out, numbers_->inverse_factorials().data(), count, first,
          ring().mul(ratio, (*values_)(plan_->cells[table].weight)),
          ring().mul(step, pair(table, table)));
  }

  /// The join of two whole rows. m^(i j) = m^(i+j choose 2) / m^(i choose 2) / m^(j choose 2)
  /// takes the weight m between their last axes out of the convolution.
  void add_rows(const Join& join, Row left, Row right, const Element<R>& factor,
                const Element<R>& untwist, Elements<R>& out) {
    const JoinTable& a = plan_->table(join.left);
    const JoinTable& b = plan_->table(join.right);
    const Element<R>& m = pair(a.axes.back(), b.axes.back());
    const std::size_t n = a.shape.groups().back().room.limit;
    Elements<R> buffer(3 * (n + 1), ring().zero());
    Element<R>* f = buffer.data();
    Element<R>* g = f + n + 1;
    Element<R>* sums = g + n + 1;
    add_pairs(b, right.start, a.axes.back(), 1);
    scale_row(f, join.left, left.terms, n + 1, factor, powers_.take(), untwist);
    add_pairs(a, left.start, b.axes.back(), 1);
    scale_row(g, join.right, right.terms, n + 1, ring().one(), powers_.take(), untwist);
    const std::size_t from = join.closes.back() ? n : 0;
    multiply_long(*numbers_, sums, from, n + 1, f, g);
    scale(ring(), sums + from, sums + from, n + 1 - from, power(ring(), m, pairs_among(from)),
          ring().one(), m);
    std::vector<AxisCount> start(left.start.begin(), left.start.end());
    start.push_back({a.axes.size() - 1, from});
    std::vector<AxisCount> scratch;
    Element<R>* row = &out[join.result.shape.index_of_image(scratch, start, join.left_axes,
                                                            right.start, join.right_axes)];
    add_each(ring(), row, sums + from, n + 1 - from);
  }

  /// The last group's other elements take the uniform cells, which to them are as one cell.
  Element<R> with_uniform(const Elements<R>& terms) {
    const JoinTable& table = plan_->table(plan_->root);
    const std::size_t any = plan_->uniform[0];
    Element<R> sum = ring().zero();
    table.shape.walk(table.shape.rooms(), [&](std::size_t index, Configuration c) {
      numbers_->poll();
      if (ring().is_zero(terms[index])) return;
      Element<R> w = ring().zero();
      for (const std::size_t cell : plan_->uniform) {
        add_pairs(table, c, cell, 1);
        w = ring().add(w, ring().mul(powers_.take(), (*values_)(plan_->cells[cell].weight)));
      }
      const std::size_t rest =
          plan_->group_sizes.back() - used_in(table, c, plan_->group_sizes.size());
      sum = ring().add(sum, ring().mul(terms[index], one_cell(w, pair(any, any), rest)));
    });
    return sum;
  }

  const JoinPlan* plan_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  PairPowers<R> powers_;
};

/// The totals of a plan without a target, for the `count` largest sizes.
template <Ring R>
Elements<R> joined_totals(const JoinPlan& plan, const Arithmetic<R>& numbers,
                          WeightValues<R>& values, std::size_t count) {
  Elements<R> table = JoinEngine<R>(plan, numbers, values).run();
  table.erase(table.begin(), iterator_at(table, table.size() - count));
  return table;
}

}  // namespace liftcount::detail
