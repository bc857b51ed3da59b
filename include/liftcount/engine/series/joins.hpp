// Computes all(w, r), the series of all structures with cell weights w and pair weights r, by the
// joins that a JoinPlan lists. The plan may ask only for the *totals*, the sums of the entries
// whose configurations hold a whole domain.
//
// The series of one cell i has the entries w_i^k r_ii^C(k, 2) / k!. A structure on two disjoint
// sets of cells consists of a structure on each set and the pairs between them. So if F and G are
// the series of the two sets, their *join* is the series of the union:
//
//     F[a] G[b] prod r_ij^(a_i b_j)  is added to the entry for a + b,
//
// where axes merge if they have the same pair weights towards all cells that are still to be joined
// (see join_plan.hpp). If the last axes of F and G merge, whole rows are convolved at once. The
// pair weight m between those axes is taken out of the convolution by the identity
// m^(i j) = m^C(i + j, 2) / (m^C(i, 2) m^C(j, 2)). If m has no inverse, the join goes entry by
// entry.
//
// The plan may leave out some *uniform* cells, which have one and the same pair weight within and
// between them. They are added to the total at the end, by the multinomial theorem.
//
// Cost: a join takes a few ring operations for each pair (a, b), which is O(n^(k + l)) for n
// elements and tables with k and l axes. Long rows are convolved by transforms.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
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
        // The bound on the exponents allows for one extra element, since the pairs of a further
        // element are weighed even if a configuration already holds the whole domain.
        powers_(ring(), values, plan.pairs,
                pairs_among(std::accumulate(plan.group_sizes.begin(), plan.group_sizes.end(),
                                            std::size_t{1}))) {}

  /// Returns the series on the axes of the plan's target (see layout.hpp). A plan without a target
  /// gives the sum over the configurations that fill every group: one total if the domain's size is
  /// fixed, and otherwise a total for each size of the last group, from 0 up.
  Elements<R> run() {
    std::vector<Elements<R>> tables(plan_->leaves.size());
    for (const Join& join : plan_->joins) tables.push_back(joined(join, tables));
    Elements<R> root = take(plan_->root, tables);
    return plan_->uniform.empty() ? std::move(root) : Elements<R>{with_uniform(root)};
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  const Element<R>& pair(std::size_t i, std::size_t j) { return (*values_)(plan_->pairs(i, j)); }

  /// w^k r^C(k, 2) / k!
  [[nodiscard]] Element<R> one_cell(const Element<R>& w, const Element<R>& r, std::size_t k) const {
    Element<R> value = numbers_->inverse_factorials()[k];
    multiply_by_power(ring(), value, w, k);
    multiply_by_power(ring(), value, r, pairs_among(k));
    return value;
  }

  /// The table of one cell.
  Elements<R> leaf(std::size_t cell) {
    const Room room = plan_->leaves[cell].shape.groups()[0].room;
    const Element<R>& w = (*values_)(plan_->cells[cell].weight);
    if (room.exact) return {one_cell(w, pair(cell, cell), room.limit)};
    Elements<R> table(room.limit + 1, ring().zero());
    scale(ring(), table.data(), numbers_->inverse_factorials().data(), table.size(), ring().one(),
          w, pair(cell, cell));
    return table;
  }

  /// Hands over a table, which is used only once. A cell's table is not made until now.
  Elements<R> take(std::size_t table, std::vector<Elements<R>>& tables) {
    return table < plan_->leaves.size() ? leaf(table) : std::move(tables[table]);
  }

  /// Adds to `powers_` the pairs between the configuration c of a table and `count` elements in
  /// `cell`.
  void add_pairs(const JoinTable& table, Configuration c, std::size_t cell, std::size_t count) {
    for (const AxisCount& entry : c) powers_.add(table.axes[entry.axis], cell, entry.count * count);
  }

  /// The number of elements that the configuration c of a table has in an open group, which is
  /// numbered as in JoinTable::groups.
  static std::size_t used_in(const JoinTable& table, Configuration c, std::size_t group) {
    std::size_t used = 0;
    for (const AxisCount& entry : c) {
      if (table.groups[table.shape.group_of(entry.axis)] == group) used += entry.count;
    }
    return used;
  }

  /// Adds to `powers_` the pairs between a configuration of each of the two tables.
  void add_pairs_between(const JoinTable& a, Configuration in_a, const JoinTable& b,
                         Configuration in_b) {
    for (const AxisCount& entry : in_b) add_pairs(a, in_a, b.axes[entry.axis], entry.count);
  }

  /// Sets the rooms of the right table's open groups to what the configuration c of the left table
  /// leaves. A group that the join closes must be filled exactly.
  void set_right_rooms(const Join& join, Configuration c, std::vector<Room>& rooms) const {
    const JoinTable& a = plan_->table(join.left);
    const JoinTable& b = plan_->table(join.right);
    for (std::size_t h = 0; h < rooms.size(); ++h) {
      const std::size_t group = b.groups[h];
      if (group == JoinTable::closed) continue;
      rooms[h] = {plan_->group_sizes[group - 1] - used_in(a, c, group), join.closes[h]};
    }
  }

  /// The pair weight m between the last axes of the two tables.
  const Element<R>& last_axes_weight(const Join& join) {
    return pair(plan_->table(join.left).axes.back(), plan_->table(join.right).axes.back());
  }

  /// Carries out one join, and uses up its two tables.
  Elements<R> joined(const Join& join, std::vector<Elements<R>>& tables) {
    const std::optional<Element<R>> inverse_m =
        join.by_rows ? ring().inverse(last_axes_weight(join)) : std::nullopt;
    if (inverse_m) {
      // The table of a single cell stays empty here, as `scale_row` makes its row.
      const Elements<R> left = std::move(tables[join.left]);
      const Elements<R> right = std::move(tables[join.right]);
      return joined_by_rows(join, left, right, *inverse_m);
    }
    const Elements<R> left = take(join.left, tables);
    const Elements<R> right = take(join.right, tables);
    return joined_by_entries(join, left, right);
  }

  Elements<R> joined_by_entries(const Join& join, const Elements<R>& left,
                                const Elements<R>& right) {
    const JoinTable& a = plan_->table(join.left);
    const JoinTable& b = plan_->table(join.right);
    Elements<R> out(join.result.shape.size(), ring().zero());
    std::vector<Room> b_rooms = b.shape.rooms();
    std::vector<AxisCount> scratch;
    a.shape.walk(a.shape.rooms(), [&](std::size_t a_index, Configuration in_a) {
      numbers_->poll();
      if (ring().is_zero(left[a_index])) return;
      set_right_rooms(join, in_a, b_rooms);
      b.shape.walk(b_rooms, [&](std::size_t b_index, Configuration in_b) {
        if (ring().is_zero(right[b_index])) return;
        add_pairs_between(a, in_a, b, in_b);
        Element<R> term = ring().mul(left[a_index], right[b_index]);
        if (!powers_.multiply(term)) return;
        const std::size_t index =
            join.result.shape.index_of_image(scratch, in_a, join.left_axes, in_b, join.right_axes);
        add_each(ring(), &out[index], &term, 1);
      });
    });
    return out;
  }

  /// The last group of each table has one axis, so with no room in that group, a walk visits just
  /// the starts of the rows.
  Elements<R> joined_by_rows(const Join& join, const Elements<R>& left, const Elements<R>& right,
                             const Element<R>& inverse_m) {
    const JoinTable& a = plan_->table(join.left);
    const JoinTable& b = plan_->table(join.right);
    Elements<R> out(join.result.shape.size(), ring().zero());
    std::vector<Room> a_rooms = a.shape.rooms();
    std::vector<Room> b_rooms = b.shape.rooms();
    a_rooms.back().limit = 0;
    a.shape.walk(a_rooms, [&](std::size_t a_index, Configuration in_a) {
      numbers_->poll();
      set_right_rooms(join, in_a, b_rooms);
      b_rooms.back().limit = 0;
      b.shape.walk(b_rooms, [&](std::size_t b_index, Configuration in_b) {
        add_pairs_between(a, in_a, b, in_b);
        Element<R> factor = ring().one();
        if (!powers_.multiply(factor)) return;
        add_rows(join, {left.data() + a_index, in_a}, {right.data() + b_index, in_b}, factor,
                 inverse_m, out);
      });
    });
    return out;
  }

  /// A row of a table, with the configuration of its first entry.
  struct Row {
    const Element<R>* terms;
    Configuration start;
  };

  /// out[k] = row[k] * first * ratio^k * step^C(k, 2) for k < count. If the table is that of a
  /// single cell, `row` is not read: the cell's row has this form too, so one pass makes and scales
  /// it.
  void scale_row(Element<R>* out, std::size_t table, const Element<R>* row, std::size_t count,
                 const Element<R>& first, const Element<R>& ratio, const Element<R>& step) {
    if (table >= plan_->leaves.size()) {
      scale(ring(), out, row, count, first, ratio, step);
      return;
    }
    scale(ring(), out, numbers_->inverse_factorials().data(), count, first,
          ring().mul(ratio, (*values_)(plan_->cells[table].weight)),
          ring().mul(step, pair(table, table)));
  }

  /// Adds the join of two rows to `out`. `factor` weighs the pairs between the rows' starts. The
  /// pairs between one row's last axis and the other row's start give a geometric sequence along
  /// the row.
  void add_rows(const Join& join, Row left, Row right, const Element<R>& factor,
                const Element<R>& inverse_m, Elements<R>& out) {
    const JoinTable& a = plan_->table(join.left);
    const JoinTable& b = plan_->table(join.right);
    const Element<R>& m = last_axes_weight(join);
    const std::size_t n = a.shape.groups().back().room.limit;
    Elements<R> buffer(3 * (n + 1), ring().zero());
    Element<R>* f = buffer.data();
    Element<R>* g = f + n + 1;
    Element<R>* sums = g + n + 1;
    add_pairs(b, right.start, a.axes.back(), 1);
    scale_row(f, join.left, left.terms, n + 1, factor, powers_.take(), inverse_m);
    add_pairs(a, left.start, b.axes.back(), 1);
    scale_row(g, join.right, right.terms, n + 1, ring().one(), powers_.take(), inverse_m);
    // A join that closes the group needs only the term that fills the group.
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

  /// The total over the root's table, with all remaining elements of the last group in the uniform
  /// cells. Any two of these elements have the same pair weight. So by the multinomial theorem, the
  /// uniform cells act as one cell, whose weight w is the sum of their weights, each times its
  /// pairs with c.
  Element<R> with_uniform(const Elements<R>& terms) {
    const JoinTable& table = plan_->table(plan_->root);
    const std::size_t representative = plan_->uniform[0];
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
      sum = ring().add(
          sum, ring().mul(terms[index], one_cell(w, pair(representative, representative), rest)));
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
