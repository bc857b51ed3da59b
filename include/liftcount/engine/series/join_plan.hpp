// Planning all(w, r): the cells' one-axis series are joined a pair at a time, and after each
// join the axes that everything still outside sees alike are merged. k-coloured graphs then cost
// O(k n^2), not n^(k-1).
//
// Where only the total is wanted, a group is "closed" once all its cells are joined: it keeps just
// its full configurations, and its axes may merge with those of other closed groups.
#pragma once

#include <algorithm>
#include <cstddef>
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

/// The series of some of the cells.
struct JoinTable {
  static constexpr std::size_t closed = 0;

  std::vector<std::size_t> cells;  // Ascending.
  std::vector<std::size_t> axes;   // A cell that stands for each axis.
  /// For each group of the shape: `closed`, or 1 + the number of an open group.
  std::vector<std::size_t> groups;
  Shape shape;
};

struct Join {
  std::size_t left;  // Tables: first come the cells', then those of the joins.
  std::size_t right;
  std::vector<std::size_t> left_axes;  // Where their axes fall in the result.
  std::vector<std::size_t> right_axes;
  /// For each group of the right table: whether this join closes it.
  std::vector<bool> closes;
  /// Both tables end in the one axis of the same group, and these merge: rows can be convolved.
  bool by_rows = false;
  Cost cost;
  JoinTable result;
};

struct JoinPlan {
  std::vector<Axis> cells;
  Matrix<WeightId> pairs;
  std::vector<std::size_t> group_sizes;
  std::vector<JoinTable> leaves;
  std::vector<Join> joins;
  /// Cells of the last group whose mutual weights are all equal. They are not joined, but added
  /// at the end by the multinomial theorem.
  std::vector<std::size_t> uniform;
  std::size_t root = 0;
  Cost cost;

  [[nodiscard]] const JoinTable& table(std::size_t t) const {
    return t < leaves.size() ? leaves[t] : joins[t - leaves.size()].result;
  }
};

class JoinPlanner {
 public:
  /// With a target, the plan yields the whole series on its axes; without, the totals.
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
    for (std::size_t cell = 0; cell < start_.cells.size(); ++cell) {
      const std::size_t g = start_.cells[cell].group;
      const bool closed = may_close(g) && cells_in_group_[g] == 1;
      start_.leaves.push_back({{cell},
                               {cell},
                               {closed ? JoinTable::closed : g + 1},
                               Shape({Shape::Group{1, {start_.group_sizes[g], closed}}})});
      const double size = start_.leaves.back().shape.estimated_size();
      start_.cost = start_.cost + Cost{(3 * size + 50) * Cost::product, size};
    }
  }

  /// The cheapest of a few orders of joining.
  [[nodiscard]] JoinPlan plan() const {
    constexpr std::size_t most_cells_for_search = 48;
    const std::size_t cells = start_.cells.size();
    JoinPlan best = build({}, first_two);
    if (cells < 3) return best;
    const auto consider = [&](const std::vector<std::size_t>& uniform, const Pick& pick) {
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

  /// Any order of joining, with any of the uniform cells left to the end.
  [[nodiscard]] JoinPlan drawn_plan(Lottery& lottery) const {
    std::vector<std::size_t> uniform;
    if (lottery.below(2) == 1) uniform = uniform_cells();
    std::erase_if(uniform, [&](std::size_t /*cell*/) { return lottery.below(4) == 0; });
    return build(uniform, [&](const JoinPlan& /*plan*/, const std::vector<std::size_t>& open) {
      const std::size_t left = lottery.below(open.size());
      return Places{left, (left + 1 + lottery.below(open.size() - 1)) % open.size()};
    });
  }

 private:
  /// Says which two of the open tables to join next, by their places in that list.
  using Places = std::pair<std::size_t, std::size_t>;
  using Pick = std::function<Places(const JoinPlan&, const std::vector<std::size_t>&)>;

  /// For one pair of configurations, outside a convolution.
  static constexpr double pair_work = 8 * Cost::product;
  static constexpr double hopeless = 1e25;

  [[nodiscard]] bool may_close(std::size_t g) const {
    return !wants_series_ && (fixed_size_ || g + 1 < start_.group_sizes.size());
  }

  /// A large set of cells of the last group with one weight between any two elements in them.
  [[nodiscard]] std::vector<std::size_t> uniform_cells() const {
    constexpr std::size_t most_starts = 64;
    const std::size_t last = start_.group_sizes.size() - 1;
    const std::size_t count = start_.cells.size();
    const std::size_t first = count - cells_in_group_[last];
    std::vector<std::size_t> best;
    for (std::size_t seed = first; may_close(last) && seed < std::min(count, first + most_starts);
         ++seed) {
      const WeightId weight = start_.pairs(seed, seed);
      std::vector chosen{seed};
      for (std::size_t i = first; i < count; ++i) {
        const auto fits = [&](std::size_t j) { return start_.pairs(i, j) == weight; };
        if (i != seed && fits(i) && std::all_of(chosen.begin(), chosen.end(), fits)) {
          chosen.push_back(i);
        }
      }
      if (chosen.size() > std::max<std::size_t>(best.size(), 1) && chosen.size() < count) {
        best = chosen;
      }
    }
    return best;
  }

  static Places first_two(const JoinPlan& /*plan*/, const std::vector<std::size_t>& /*open*/) {
    return {0, 1};
  }

  [[nodiscard]] Pick cheapest_two() const {
    // A join's score does not change when other tables are joined.
    return [this, scores = std::map<Places, double>()](
               const JoinPlan& plan, const std::vector<std::size_t>& open) mutable {
      const auto score = [&](std::size_t a, std::size_t b) {
        const auto [entry, is_new] = scores.try_emplace({open[a], open[b]}, 0);
        if (is_new) {
          const Join candidate = join(plan, open[a], open[b]);
          // A large result makes the next join dear.
          entry->second =
              candidate.cost.work + pair_work * candidate.cost.elements * static_cast<double>(n_);
        }
        return entry->second;
      };
      Places best{0, 1};
      for (std::size_t b = 1; b < open.size(); ++b) {
        for (std::size_t a = 0; a < b; ++a) {
          if (score(a, b) < score(best.first, best.second)) best = {a, b};
        }
      }
      return best;
    };
  }

  [[nodiscard]] JoinPlan build(const std::vector<std::size_t>& uniform, const Pick& pick) const {
    JoinPlan plan = start_;
    plan.uniform = uniform;
    std::vector<std::size_t> open;
    for (std::size_t cell = 0; cell < plan.cells.size(); ++cell) {
      if (!contains(uniform, cell)) open.push_back(cell);
    }
    while (open.size() > 1 && plan.cost.work < hopeless) {
      const auto [left, right] = pick(plan, open);
      plan.cost = plan.cost + plan.joins.emplace_back(join(plan, open[left], open[right])).cost;
      open[left] = plan.leaves.size() + plan.joins.size() - 1;
      open.erase(iterator_at(open, right));
    }
    if (open.size() > 1) plan.cost.elements = hopeless;  // So that no limit lets it run.
    plan.root = open[0];
    plan.cost.work += 2 * pair_work * static_cast<double>(uniform.size()) *
                      plan.table(plan.root).shape.estimated_size();
    return plan;
  }

  [[nodiscard]] Join join(const JoinPlan& plan, std::size_t left, std::size_t right) const {
    const JoinTable& a = plan.table(left);
    const JoinTable& b = plan.table(right);
    deadline_->poll();
    Join join{left, right, {}, {}, {}, false, {}, {}};
    JoinTable& result = join.result;
    std::merge(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(),
               std::back_inserter(result.cells));
    std::vector<std::size_t> missing = cells_in_group_;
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
    join.by_rows = a.groups.back() == b.groups.back() && a.groups.back() != JoinTable::closed &&
                   a.shape.groups().back().axes == 1 && b.shape.groups().back().axes == 1 &&
                   join.left_axes.back() == join.right_axes.back() &&
                   (join.closes.back() || result.shape.groups().back().axes == 1) &&
                   plan.pairs(a.axes.back(), b.axes.back()) != WeightPool::zero;
    join.cost = cost_of(a, b, join);
    return join;
  }

  /// Fills in the result's axes, groups and shape, and returns where a's and b's axes fall.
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
    // What the outside sees of an axis: its group, its target, and its row towards other cells.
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

  static Cost cost_of(const JoinTable& a, const JoinTable& b, const Join& join) {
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
    const double size = join.result.shape.estimated_size();
    if (!join.by_rows) return {pairs * pair_work, size};
    if (join.closes.back()) return {pairs * (Cost::convolved + 6 * Cost::product), size, pairs};
    const RowWork row = RowWork::of_one(b.shape.groups().back().room.limit + 1);
    return Cost{pairs * 18 * Cost::product / row.terms, size} +
           Cost::of_rows(row).times(pairs / row.products);
  }

  Deadline* deadline_;
  bool wants_series_;
  bool fixed_size_;
  std::size_t n_;
  JoinPlan start_;
  std::vector<std::size_t> targets_;
  std::vector<std::size_t> cells_in_group_;
};

}  // namespace liftcount::detail
