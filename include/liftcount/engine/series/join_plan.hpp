// Plans how joins.hpp builds the series of all structures, in which each element weighs as its cell
// and each pair as its pair weight. From a cell graph and a matrix of pair weights it makes a
// JoinPlan: a list of joins, with the axes and the estimated cost of each. Every order of joins
// gives the same result, and the planner looks for the order with the least work.
//
// Each cell starts as a table with one axis, and tables are joined two at a time, as in variable
// elimination. Later joins see an axis only through its pair weights towards the cells that are
// still outside its table. So after each join, the axes that agree in those weights are merged. For
// k-coloured graphs, all colours joined so far merge into one axis, and the count takes O(k n^2)
// ring operations in place of O(n^(k-1)).
//
// If only the total is wanted, a group is *closed* once all its cells are in one table. The table
// then keeps only the configurations that fill the group, and the group's axes may merge with those
// of other closed groups. Every other group is *open*.
//
// The planner tries joining the cells in their given order, and greedily by cost. It also tries
// both with a set of *uniform* cells left to the end. Those are cells with one and the same pair
// weight within and between them, so that they need no joins. The cheapest plan is kept.
//
// Cost: for k cells, the given order prices O(k) joins and the greedy order O(k^2). Pricing one
// join reads O(k^2) pair weights. The greedy order is tried only for k <= 48.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// Describes the series of some of the cells.
struct JoinTable {
  static constexpr std::size_t closed = 0;

  std::vector<std::size_t> cells;  // In ascending order.
  std::vector<std::size_t> axes;   // For each axis, one of its cells, which stands for all of them.
  /// For each group of the shape: `closed`, or 1 + the number of an open group. All closed groups
  /// together form one group of the shape.
  std::vector<std::size_t> groups;
  Shape shape;
};

struct Join {
  std::size_t left;  // The numbers of the two tables, as JoinPlan::table takes them.
  std::size_t right;
  std::vector<std::size_t> left_axes;  // For each axis of the left table, its axis in the result.
  std::vector<std::size_t> right_axes;
  /// For each group of the right table, whether this join closes the group.
  std::vector<bool> closes;
  /// Whether whole rows can be convolved; see JoinPlanner::can_join_by_rows.
  bool by_rows = false;
  Cost cost;
  JoinTable result;
};

struct JoinPlan {
  std::vector<Axis> cells;
  Matrix<WeightId> pairs;  // By cell.
  std::vector<std::size_t> group_sizes;
  std::vector<JoinTable> leaves;  // The table of each cell.
  std::vector<Join> joins;
  /// Cells of the last group with one pair weight within and between them all. They are not joined,
  /// but added at the end by the multinomial theorem.
  std::vector<std::size_t> uniform;
  std::size_t root = 0;  // The number of the final table.
  Cost cost;

  /// The leaves are numbered first, and then the results of the joins.
  [[nodiscard]] const JoinTable& table(std::size_t t) const {
    return t < leaves.size() ? leaves[t] : joins[t - leaves.size()].result;
  }
};

class JoinPlanner {
 public:
  /// The plan yields the whole series on the axes of the layout `target`. If `target` is null, it
  /// yields only the totals.
  JoinPlanner(const CellGraph& graph, WeightPool& pool, const Matrix<WeightId>& pairs,
              const Layout* target)
      : deadline_(&pool.deadline()),
        wants_series_(target != nullptr),
        fixed_size_(graph.sizes.count() == 1),
        n_(graph.sizes.last) {
    const std::vector<std::size_t> alike = alike_kinds(pairs.size(), {pairs});
    const Layout layout(graph, pool, wants_series_ ? refined(alike, target->classes()) : alike);
    start_.cells = layout.axes();
    start_.pairs = layout.by_axis(pairs);
    targets_ =
        wants_series_ ? target->images_of(layout) : std::vector<std::size_t>(start_.cells.size());
    for (const Shape::Group& group : layout.shape().groups()) {
      start_.group_sizes.push_back(group.room.limit);
      cells_in_group_.push_back(group.axes);
    }
    for (std::size_t cell = 0; cell < start_.cells.size(); ++cell) add_leaf(cell);
  }

  /// The cheapest of a few orders of joining.
  [[nodiscard]] JoinPlan plan() const {
    constexpr std::size_t most_cells_for_search = 48;
    const std::size_t cells = start_.cells.size();
    JoinPlan best = build({}, first_two);
    if (cells < 3) return best;
    const auto consider = [&](const std::vector<std::size_t>& uniform, const PickTables& pick) {
      if (JoinPlan other = build(uniform, pick); other.cost.work < best.cost.work) {
        best = std::move(other);
      }
    };
    if (cells <= most_cells_for_search) consider({}, cheapest_two());
    if (const std::vector<std::size_t> uniform = uniform_cells(); !uniform.empty()) {
      consider(uniform, first_two);
      if (cells <= most_cells_for_search) consider(uniform, cheapest_two());
    }
    return best;
  }

  /// A random order of joining, with a random subset of the uniform cells left to the end.
  [[nodiscard]] JoinPlan drawn_plan(Lottery& lottery) const {
    std::vector<std::size_t> uniform;
    if (lottery.below(2) == 1) uniform = uniform_cells();
    std::erase_if(uniform, [&](std::size_t /*cell*/) { return lottery.below(4) == 0; });
    return build(uniform, [&](const JoinPlan& /*plan*/, const std::vector<std::size_t>& pending) {
      const std::size_t left = lottery.below(pending.size());
      return Places{left, (left + 1 + lottery.below(pending.size() - 1)) % pending.size()};
    });
  }

 private:
  /// Two places in the list of pending tables, which are the tables that are not yet joined.
  using Places = std::pair<std::size_t, std::size_t>;
  /// Given the plan so far and its pending tables, says which two to join next.
  using PickTables = std::function<Places(const JoinPlan&, const std::vector<std::size_t>&)>;

  /// The time for one pair of configurations, outside a convolution.
  static constexpr double pair_work = 8 * Cost::product;
  /// A plan is abandoned once its work reaches this value.
  static constexpr double hopeless = 1e25;

  void add_leaf(std::size_t cell) {
    const std::size_t g = start_.cells[cell].group;
    const bool closed = may_close(g) && cells_in_group_[g] == 1;
    start_.leaves.push_back({{cell},
                             {cell},
                             {closed ? JoinTable::closed : g + 1},
                             Shape({Shape::Group{1, {start_.group_sizes[g], closed}}})});
    const double size = start_.leaves.back().shape.estimated_size();
    start_.cost = start_.cost + Cost{(3 * size + 50) * Cost::product, size};
  }

  /// If several sizes of the domain are wanted, the last group is the one that varies, and stays
  /// open.
  [[nodiscard]] bool may_close(std::size_t g) const {
    return !wants_series_ && (fixed_size_ || g + 1 < start_.group_sizes.size());
  }

  /// A large set of uniform cells, grown greedily from each of several first cells, the *seeds*. It
  /// has at least two cells and leaves at least one cell to be joined, or else it is empty.
  [[nodiscard]] std::vector<std::size_t> uniform_cells() const {
    constexpr std::size_t most_seeds = 64;
    const std::size_t last = start_.group_sizes.size() - 1;
    if (!may_close(last)) return {};
    const std::size_t count = start_.cells.size();
    const std::size_t first = count - cells_in_group_[last];
    std::vector<std::size_t> best;
    for (std::size_t seed = first; seed < std::min(count, first + most_seeds); ++seed) {
      const std::vector<std::size_t> chosen = uniform_cells_with(seed, first);
      if (chosen.size() > std::max<std::size_t>(best.size(), 1) && chosen.size() < count) {
        best = chosen;
      }
    }
    return best;
  }

  /// Starts from the seed, and takes each cell from `first` on that keeps the set uniform.
  [[nodiscard]] std::vector<std::size_t> uniform_cells_with(std::size_t seed,
                                                            std::size_t first) const {
    const WeightId weight = start_.pairs(seed, seed);
    std::vector chosen{seed};
    for (std::size_t i = first; i < start_.cells.size(); ++i) {
      const auto fits = [&](std::size_t j) { return start_.pairs(i, j) == weight; };
      if (i != seed && fits(i) && std::all_of(chosen.begin(), chosen.end(), fits)) {
        chosen.push_back(i);
      }
    }
    return chosen;
  }

  static Places first_two(const JoinPlan& /*plan*/, const std::vector<std::size_t>& /*pending*/) {
    return {0, 1};
  }

  /// The greedy order: it picks the join with the least work, counting also the size of its result.
  [[nodiscard]] PickTables cheapest_two() const {
    // A join's score does not change when other tables are joined, so scores are remembered.
    return [this, scores = std::map<Places, double>()](
               const JoinPlan& plan, const std::vector<std::size_t>& pending) mutable {
      const auto score = [&](std::size_t a, std::size_t b) {
        const auto [entry, is_new] = scores.try_emplace({pending[a], pending[b]}, 0);
        if (is_new) {
          const Join candidate = join(plan, pending[a], pending[b]);
          // A large result makes the next join dear.
          entry->second =
              candidate.cost.work + pair_work * candidate.cost.elements * static_cast<double>(n_);
        }
        return entry->second;
      };
      Places best{0, 1};
      for (std::size_t b = 1; b < pending.size(); ++b) {
        for (std::size_t a = 0; a < b; ++a) {
          if (score(a, b) < score(best.first, best.second)) best = {a, b};
        }
      }
      return best;
    };
  }

  /// Joins all cells but the uniform cells, in the order that `pick` gives.
  [[nodiscard]] JoinPlan build(const std::vector<std::size_t>& uniform,
                               const PickTables& pick) const {
    JoinPlan plan = start_;
    plan.uniform = uniform;
    std::vector<std::size_t> pending;
    for (std::size_t cell = 0; cell < plan.cells.size(); ++cell) {
      if (!contains(uniform, cell)) pending.push_back(cell);
    }
    while (pending.size() > 1 && plan.cost.work < hopeless) {
      const auto [left, right] = pick(plan, pending);
      plan.joins.push_back(join(plan, pending[left], pending[right]));
      plan.cost = plan.cost + plan.joins.back().cost;
      pending[left] = plan.leaves.size() + plan.joins.size() - 1;
      pending.erase(iterator_at(pending, right));
    }
    // An abandoned plan must never run, whatever the limit on work.
    if (pending.size() > 1) plan.cost.elements = hopeless;
    plan.root = pending[0];
    plan.cost.work += 2 * pair_work * static_cast<double>(uniform.size()) *
                      plan.table(plan.root).shape.estimated_size();
    return plan;
  }

  /// Describes and prices the join of two tables.
  [[nodiscard]] Join join(const JoinPlan& plan, std::size_t left, std::size_t right) const {
    const JoinTable& a = plan.table(left);
    const JoinTable& b = plan.table(right);
    deadline_->poll();
    Join join{left, right, {}, {}, {}, false, {}, {}};
    JoinTable& result = join.result;
    std::merge(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(),
               std::back_inserter(result.cells));
    std::vector<std::size_t> missing = cells_in_group_;  // The cells outside the result, by group.
    for (const std::size_t cell : result.cells) --missing[plan.cells[cell].group];
    const auto group_after = [&](std::size_t g) {
      return may_close(g) && missing[g] == 0 ? JoinTable::closed : g + 1;
    };
    const std::vector<std::size_t> axes = merge_axes(a, b, group_after, result);
    join.left_axes = {axes.begin(), axes.begin() + std::ssize(a.axes)};
    join.right_axes = {axes.begin() + std::ssize(a.axes), axes.end()};
    for (const std::size_t group : b.groups) {
      join.closes.push_back(group != JoinTable::closed &&
                            group_after(group - 1) == JoinTable::closed);
    }
    join.by_rows = can_join_by_rows(a, b, join);
    join.cost = cost_of(a, b, join);
    return join;
  }

  /// Rows can be convolved if both tables end in the same open group, each has only one axis in
  /// that group, and these two axes merge. The join must also close the group, or leave it only
  /// that one axis. The two axes' pair weight is divided out, so it must not be 0.
  [[nodiscard]] bool can_join_by_rows(const JoinTable& a, const JoinTable& b,
                                      const Join& join) const {
    if (a.groups.back() != b.groups.back() || a.groups.back() == JoinTable::closed) return false;
    if (a.shape.groups().back().axes != 1 || b.shape.groups().back().axes != 1) return false;
    if (join.left_axes.back() != join.right_axes.back()) return false;
    const bool gives_entry_or_row =
        join.closes.back() || join.result.shape.groups().back().axes == 1;
    return gives_entry_or_row && start_.pairs(a.axes.back(), b.axes.back()) != WeightPool::zero;
  }

  /// Fills in the result's axes, groups and shape. Returns the result's axis for each axis of a,
  /// and then for each axis of b. group_after(g) is what group g becomes, as in JoinTable::groups.
  std::vector<std::size_t> merge_axes(const JoinTable& a, const JoinTable& b,
                                      FunctionRef<std::size_t(std::size_t)> group_after,
                                      JoinTable& result) const {
    std::vector<std::size_t> members = a.axes;
    append(members, b.axes);
    std::vector<bool> inside(start_.cells.size(), false);
    std::size_t closed_size = 0;
    for (const std::size_t cell : result.cells) inside[cell] = true;
    for (std::size_t g = 0; g < cells_in_group_.size(); ++g) {
      if (group_after(g) == JoinTable::closed) closed_size += start_.group_sizes[g];
    }
    // Axes merge if they have the same *view*: the same group, the same axis of the target, and
    // the same pair weights towards all cells outside. The map sorts the views by group.
    std::map<std::vector<std::uint32_t>, std::vector<std::size_t>> by_view;
    for (std::size_t m = 0; m < members.size(); ++m) {
      std::vector view{narrow(group_after(start_.cells[members[m]].group)),
                       narrow(targets_[members[m]])};
      for (std::size_t cell = 0; cell < inside.size(); ++cell) {
        if (!inside[cell]) view.push_back(start_.pairs(members[m], cell));
      }
      by_view[view].push_back(m);
    }
    std::vector<std::size_t> images(members.size());
    std::vector<Shape::Group> groups;
    for (const auto& [view, alike] : by_view) {
      for (const std::size_t m : alike) images[m] = result.axes.size();
      result.axes.push_back(members[alike[0]]);
      if (result.groups.empty() || result.groups.back() != view[0]) {
        const bool closed = view[0] == JoinTable::closed;
        result.groups.push_back(view[0]);
        groups.push_back({0, {closed ? closed_size : start_.group_sizes[view[0] - 1], closed}});
      }
      ++groups.back().axes;
    }
    result.shape = Shape(std::move(groups));
    return images;
  }

  /// The approximate number of pairs of configurations, one of each table, that a join visits.
  static double estimated_pairs(const JoinTable& a, const JoinTable& b, const Join& join) {
    double pairs = a.shape.estimated_size();
    for (std::size_t h = 0; h < b.groups.size(); ++h) {
      const auto [axes, room] = b.shape.groups()[h];
      const auto same = std::find(a.groups.begin(), a.groups.end(), b.groups[h]);
      const bool shared = same != a.groups.end() && !room.exact;
      const std::size_t a_axes =
          shared ? a.shape.groups()[static_cast<std::size_t>(same - a.groups.begin())].axes : 0;
      pairs *= simplex_size(a_axes + axes - (room.exact || join.closes[h] ? 1 : 0), room.limit) /
               simplex_size(a_axes, room.limit);
    }
    return pairs;
  }

  static Cost cost_of(const JoinTable& a, const JoinTable& b, const Join& join) {
    // Estimates of the multiplications that scale rows before and after their convolution.
    constexpr double scaling_for_one_entry = 6;
    constexpr double scaling_for_whole_row = 18;
    const double pairs = estimated_pairs(a, b, join);
    const double size = join.result.shape.estimated_size();
    if (!join.by_rows) return {pairs * pair_work, size};
    if (join.closes.back())
      return {pairs * (Cost::convolved + scaling_for_one_entry * Cost::product), size, pairs};
    const RowWork row = RowWork::of_one(b.shape.groups().back().room.limit + 1);
    return Cost{pairs * scaling_for_whole_row * Cost::product / row.terms, size} +
           Cost::of_rows(row).times(pairs / row.products);
  }

  Deadline* deadline_;
  bool wants_series_;
  bool fixed_size_;
  std::size_t n_;                     // The largest size of the domain.
  JoinPlan start_;                    // The plan with its leaves and no joins.
  std::vector<std::size_t> targets_;  // For each cell, its axis in the target, or 0 without one.
  std::vector<std::size_t> cells_in_group_;
};

}  // namespace liftcount::detail
