// A shape is the set of configurations that a table covers, with the index of each in the table.
//
// The axes come in groups. The counts on a group's axes add up to at most the group's limit or, if
// the group is exact, to exactly that limit. Configurations are stored in lexicographic order, so
// those that differ only on the last axis are adjacent, and form a *row*. One group of two axes
// with the limit 2 has three rows:
//
//     (0,0) (0,1) (0,2)   (1,0) (1,1)   (2,0)
//
// Let S(d, m) = C(d + m, d) be the number of ways to put at most m elements on d axes. Suppose that
// a group has m elements left for its last d axes. A way to fill those axes that has k elements on
// the first comes after the S(d, m) - S(d, m - k) ways that have fewer there. The sum of
// these numbers over the axes is the index within the group, as in the combinatorial number system.
// The groups' indices are the digits of the whole index, in mixed radix.
//
// Cost: an index takes O(1) for each non-zero count, and a walk, which visits the configurations in
// order, takes O(1) for each non-zero count that it tries.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/support/containers.hpp>
#include <liftcount/support/error.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// The number of elements on one axis.
struct AxisCount {
  std::size_t axis;
  std::size_t count;
};

/// A configuration is given by its non-zero counts, in ascending order of their axes.
using Configuration = std::span<const AxisCount>;

/// The number of elements of c, written |c| in formulas.
inline std::size_t total(Configuration c) {
  std::size_t sum = 0;
  for (const AxisCount& entry : c) sum += entry.count;
  return sum;
}

/// Estimated sizes stop growing near this value, so that the product of two is still finite.
inline constexpr double size_estimate_cap = 1e150;

/// S(axes, limit) in floating point, for estimates.
inline double simplex_size(std::size_t axes, std::size_t limit) {
  double size = 1;
  for (std::size_t k = 1; k <= std::min(axes, limit) && size < size_estimate_cap; ++k) {
    size *= static_cast<double>(axes + limit + 1 - k) / static_cast<double>(k);
  }
  return size;
}

/// The counts of a group add up to at most `limit`, or to exactly `limit` if the room is `exact`.
struct Room {
  std::size_t limit;
  bool exact;
};

class Shape {
 public:
  struct Group {
    std::size_t axes;  // At least 1.
    Room room;
  };

  using Visit = FunctionRef<void(std::size_t index, Configuration)>;
  using VisitRow = FunctionRef<void(std::size_t index, Configuration, std::size_t length)>;

  Shape() = default;

  /// A shape that is too large to store can be asked for its estimated size only.
  explicit Shape(std::vector<Group> groups) : groups_(std::move(groups)) {
    constexpr double largest_storable = 1e12;
    for (std::size_t g = 0; g < groups_.size(); ++g) add_axes_of_group(g);
    if (estimate_ <= largest_storable) set_strides();
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double estimated_size() const { return estimate_; }
  [[nodiscard]] std::size_t axes() const { return axes_.size(); }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] std::size_t group_of(std::size_t axis) const { return axes_[axis].group; }

  /// This shape with one more axis for each limit, each in a new group. Every new axis is put in
  /// front of all others, so the axis of limits[0] comes just before the old axes.
  [[nodiscard]] Shape with_axes_before(const std::vector<std::size_t>& limits) const {
    std::vector<Group> groups = groups_;
    for (const std::size_t limit : limits) groups.insert(groups.begin(), {1, {limit, false}});
    return Shape(std::move(groups));
  }

  /// The largest number of elements that a configuration holds.
  [[nodiscard]] std::size_t elements() const {
    std::size_t n = 0;
    for (const Group& group : groups_) n += group.room.limit;
    return n;
  }

  [[nodiscard]] std::vector<Room> rooms() const {
    std::vector<Room> result;
    result.reserve(groups_.size());
    for (const Group& group : groups_) result.push_back(group.room);
    return result;
  }

  /// The approximate number of *splits*: pairs of configurations (a, b) with a + b in the shape.
  [[nodiscard]] double estimated_splits() const {
    double splits = 1;
    for (const Group& group : groups_) {
      splits = std::min(size_estimate_cap, splits * simplex_size(2 * group.axes, group.room.limit));
    }
    return splits;
  }

  /// What `count` elements on this axis add to an index, if the earlier axes of the same group hold
  /// `used` elements.
  [[nodiscard]] std::size_t offset(std::size_t axis, std::size_t used, std::size_t count) const {
    const Axis& a = axes_[axis];
    return a.stride * (simplex(a.rank, a.limit - used) - simplex(a.rank, a.limit - used - count));
  }

  /// The index of c. An axis may appear in several adjacent entries of c, whose counts then add up.
  [[nodiscard]] std::size_t index(Configuration c) const {
    std::size_t index = 0;
    std::size_t used = 0;
    for (std::size_t e = 0; e < c.size(); ++e) {
      if (e > 0 && group_of(c[e].axis) != group_of(c[e - 1].axis)) used = 0;
      index += offset(c[e].axis, used, c[e].count);
      used += c[e].count;
    }
    return index;
  }

  /// The index of a + b, where axis i of a stands for axis a_axes[i] of this shape, and likewise
  /// for b. An empty map leaves the axes as they are. `scratch` only saves allocations.
  [[nodiscard]] std::size_t index_of_image(std::vector<AxisCount>& scratch, Configuration a,
                                           std::span<const std::size_t> a_axes,
                                           Configuration b = {},
                                           std::span<const std::size_t> b_axes = {}) const {
    if (size_ == 1) return 0;
    scratch.clear();
    for (const auto [axis, count] : a) {
      scratch.push_back({a_axes.empty() ? axis : a_axes[axis], count});
    }
    for (const auto [axis, count] : b) {
      scratch.push_back({b_axes.empty() ? axis : b_axes[axis], count});
    }
    sort_by_axis(scratch);
    return index(scratch);
  }

  /// The index of c with one more element on this axis, or nothing if c already fills the axis's
  /// group.
  [[nodiscard]] std::optional<std::size_t> index_with_one_more(std::vector<AxisCount>& scratch,
                                                               Configuration c,
                                                               std::size_t axis) const {
    std::size_t used = 0;
    for (const AxisCount& entry : c) {
      if (group_of(entry.axis) == group_of(axis)) used += entry.count;
    }
    if (used == axes_[axis].limit) return std::nullopt;
    const AxisCount added{axis, 1};
    return index_of_image(scratch, c, {}, {&added, 1});
  }

  /// Calls visit(index, c), by ascending index, for each configuration c that fits `rooms`, which
  /// has a room for each group. So a configuration comes after all that it contains.
  void walk(std::span<const Room> rooms, Visit visit) const {
    Walk{this, rooms, visit, axes()}.start_group(0, 0);
  }

  /// Calls visit(k, index, c) for the configurations that fill every group, for each of the `count`
  /// largest sizes of the last group. The smallest of these sizes has k = 0. The largest, which is
  /// the group's limit, has k = count - 1 and is visited first.
  void walk_full(std::size_t count,
                 FunctionRef<void(std::size_t, std::size_t, Configuration)> visit) const {
    std::vector<Room> full = rooms();
    for (Room& room : full) room.exact = true;
    for (std::size_t k = count; k-- > 0; --full.back().limit) {
      walk(full, [&](std::size_t index, Configuration c) { visit(k, index, c); });
    }
  }

  /// Calls visit(index, c, length) for each row, where c is the first configuration of the row and
  /// so has no element on the last axis. No group may be exact.
  void walk_rows(VisitRow visit) const { walk_rows(rooms(), visit); }

  /// Visits only the parts of rows that fit the rooms `within`.
  void walk_rows(std::span<const Room> within, VisitRow visit) const {
    const auto with_length = [&](std::size_t index, Configuration c) {
      std::size_t length = within.back().limit + 1;
      for (const AxisCount& entry : c) {
        if (group_of(entry.axis) + 1 == groups_.size()) length -= entry.count;
      }
      visit(index, c, length);
    };
    Walk{this, within, with_length, axes() - 1}.start_group(0, 0);
  }

 private:
  struct Axis {
    std::size_t group;
    std::size_t rank;    // How many of the group's `stored_axes` lie from this axis on.
    std::size_t limit;   // The group's limit.
    std::size_t stride;  // The number of configurations of all later groups.
  };

  /// A depth-first enumeration. It steps from one non-zero count to the next, so a shape with many
  /// axes and few elements is cheap to walk.
  struct Walk {
    const Shape* shape;
    std::span<const Room> rooms;
    Visit visit;
    std::size_t axes;  // Only the axes below this number get elements.
    std::vector<AxisCount> counts = {};

    void start_group(std::size_t g, std::size_t index) {
      if (g == rooms.size()) {
        visit(index, counts);
      } else {
        extend(g, shape->ends_[g] - shape->groups_[g].axes, 0, index);
      }
    }

    /// Visits all ways to go on from `counts`, which has `used` elements in group g, by putting
    /// more elements on the axes from `from` on.
    void extend(std::size_t g, std::size_t from, std::size_t used, std::size_t index) {
      const std::size_t left = rooms[g].limit - used;
      if (left == 0 || !rooms[g].exact) start_group(g + 1, index);
      if (left == 0) return;
      const std::size_t end = std::min(shape->ends_[g], axes);
      for (std::size_t axis = end; axis-- > from;) {
        const bool takes_all_left = rooms[g].exact && axis + 1 == end;
        for (std::size_t k = takes_all_left ? left : 1; k <= left; ++k) {
          counts.push_back({axis, k});
          extend(g, axis + 1, used + k, index + shape->offset(axis, used, k));
          counts.pop_back();
        }
      }
    }
  };

  void add_axes_of_group(std::size_t g) {
    const Group& group = groups_[g];
    if (group.axes == 0) throw Error("a group has no cell; this is a fault of liftcount's");
    estimate_ =
        std::min(size_estimate_cap, estimate_ * simplex_size(stored_axes(g), group.room.limit));
    for (std::size_t earlier = 0; earlier < group.axes; ++earlier) {
      axes_.push_back({g, stored_axes(g) - earlier, group.room.limit, 0});
    }
    ends_.push_back(axes_.size());
  }

  /// Sets the stride of each axis, and finds the exact size.
  void set_strides() {
    for (std::size_t g = groups_.size(); g-- > 0;) {
      tabulate(stored_axes(g), groups_[g].room.limit);
      for (std::size_t a = ends_[g] - groups_[g].axes; a < ends_[g]; ++a) axes_[a].stride = size_;
      size_ *= simplex(stored_axes(g), groups_[g].room.limit);
    }
  }

  /// An insertion sort, since the entries are few and almost in order.
  static void sort_by_axis(std::vector<AxisCount>& entries) {
    for (std::size_t i = 1; i < entries.size(); ++i) {
      for (std::size_t j = i; j > 0 && entries[j].axis < entries[j - 1].axis; --j) {
        std::swap(entries[j], entries[j - 1]);
      }
    }
  }

  /// The number of a group's axes that bear on the index. In an exact group, the count on the last
  /// axis follows from the other counts.
  [[nodiscard]] std::size_t stored_axes(std::size_t g) const {
    return groups_[g].axes - (groups_[g].room.exact ? 1 : 0);
  }

  /// S(axes, limit), exactly.
  [[nodiscard]] std::size_t simplex(std::size_t axes, std::size_t limit) const {
    if (axes <= 1) return axes * limit + 1;
    return axes == 2 ? (limit + 1) * (limit + 2) / 2 : simplices_[axes - 3][limit];
  }

  /// Extends the table of S by S(d, m) = S(d, m - 1) + S(d - 1, m).
  void tabulate(std::size_t axes, std::size_t limit) {
    for (std::size_t k = 3; k <= axes; ++k) {
      if (simplices_.size() < k - 2) simplices_.push_back({1});
      std::vector<std::size_t>& row = simplices_[k - 3];
      while (row.size() <= limit) row.push_back(row.back() + simplex(k - 1, row.size()));
    }
  }

  std::vector<Group> groups_;
  std::vector<Axis> axes_;
  std::vector<std::size_t> ends_;                    // For each group, its last axis plus 1.
  std::vector<std::vector<std::size_t>> simplices_;  // S(d, m) is at [d - 3][m].
  std::size_t size_ = 1;
  double estimate_ = 1;
};

}  // namespace liftcount::detail
