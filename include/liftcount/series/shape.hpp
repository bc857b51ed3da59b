// The set of configurations that a table covers, and each one's place in it.
//
// The axes come in groups, and a group's counts add up to at most its limit, or to exactly that.
// Configurations are stored in lexicographic order, so along the last axis they form rows.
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

struct AxisCount {
  std::size_t axis;
  std::size_t count;
};

/// The non-zero counts, ascending by axis.
using Configuration = std::span<const AxisCount>;

inline std::size_t total(Configuration c) {
  std::size_t sum = 0;
  for (const AxisCount& entry : c) sum += entry.count;
  return sum;
}

/// About how many ways `axes` counts can add up to at most `limit`; for estimates.
inline double simplex_size(std::size_t axes, std::size_t limit) {
  constexpr double vast = 1e150;
  double size = 1;
  for (std::size_t k = 1; k <= std::min(axes, limit) && size < vast; ++k) {
    size *= static_cast<double>(axes + limit + 1 - k) / static_cast<double>(k);
  }
  return size;
}

/// A limit on the sum of some counts.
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
    constexpr double storable = 1e12;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      if (groups_[g].axes == 0) throw Error("a group has no cell; this is a fault of liftcount's");
      estimate_ = std::min(1e150, estimate_ * simplex_size(stored_axes(g), groups_[g].room.limit));
      for (std::size_t later = groups_[g].axes; later-- > 0;) {
        axes_.push_back(
            {g, later + stored_axes(g) + 1 - groups_[g].axes, groups_[g].room.limit, 0});
      }
      ends_.push_back(axes_.size());
    }
    if (estimate_ > storable) return;
    for (std::size_t g = groups_.size(); g-- > 0;) {
      tabulate(stored_axes(g), groups_[g].room.limit);
      for (std::size_t a = ends_[g] - groups_[g].axes; a < ends_[g]; ++a) axes_[a].stride = size_;
      size_ *= simplex(stored_axes(g), groups_[g].room.limit);
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double estimated_size() const { return estimate_; }
  [[nodiscard]] std::size_t axes() const { return axes_.size(); }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] std::size_t group_of(std::size_t axis) const { return axes_[axis].group; }

  /// With a new first axis for each limit in turn, in a group of its own.
  [[nodiscard]] Shape with_axes_before(const std::vector<std::size_t>& limits) const {
    std::vector<Group> groups = groups_;
    for (const std::size_t limit : limits) groups.insert(groups.begin(), {1, {limit, false}});
    return Shape(std::move(groups));
  }

  /// The most elements that a configuration holds.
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

  /// About how many pairs of configurations add up to one of the shape.
  [[nodiscard]] double estimated_splits() const {
    double splits = 1;
    for (const Group& group : groups_) {
      splits = std::min(1e150, splits * simplex_size(2 * group.axes, group.room.limit));
    }
    return splits;
  }

  /// What `count` on this axis adds to an index, when the group's earlier axes hold `used`.
  [[nodiscard]] std::size_t offset(std::size_t axis, std::size_t used, std::size_t count) const {
    const Axis& a = axes_[axis];
    return a.stride * (simplex(a.rank, a.limit - used) - simplex(a.rank, a.limit - used - count));
  }

  /// An axis may appear several times in a row; its counts add up.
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

  /// The index of a and b together, where their axes fall on this shape's as the two maps say.
  /// An empty map leaves the axes as they are.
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
    for (std::size_t i = 1; i < scratch.size(); ++i) {
      for (std::size_t j = i; j > 0 && scratch[j].axis < scratch[j - 1].axis; --j) {
        std::swap(scratch[j], scratch[j - 1]);
      }
    }
    return index(scratch);
  }

  /// The index of c with one more element on this axis; none if its group is full.
  [[nodiscard]] std::optional<std::size_t> index_with_one_more(std::vector<AxisCount>& scratch,
                                                               Configuration c,
                                                               std::size_t axis) const {
    std::size_t used = 0;
    for (const AxisCount& entry : c)
      used += group_of(entry.axis) == group_of(axis) ? entry.count : 0;
    if (used == axes_[axis].limit) return std::nullopt;
    const AxisCount one{axis, 1};
    return index_of_image(scratch, c, {}, {&one, 1});
  }

  /// Visits, in order, the configurations that fit the rooms, one for each group.
  void walk(std::span<const Room> rooms, Visit visit) const {
    Walk{this, rooms, visit, axes()}.start_group(0, 0);
  }

  /// Calls visit(k, index, c) for the configurations that fill every group, where k ascends through
  /// the last group's `count` largest sizes.
  void walk_full(std::size_t count,
                 FunctionRef<void(std::size_t, std::size_t, Configuration)> visit) const {
    std::vector<Room> full = rooms();
    for (Room& room : full) room.exact = true;
    for (std::size_t k = count; k-- > 0; --full.back().limit) {
      walk(full, [&](std::size_t index, Configuration c) { visit(k, index, c); });
    }
  }

  /// Visits the rows: the configurations with nothing on the last axis. No group may be exact.
  void walk_rows(VisitRow visit) const { walk_rows(rooms(), visit); }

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
    std::size_t rank;  // How many stored axes of the group there are from this one on.
    std::size_t limit;
    std::size_t stride;
  };

  /// Steps from one non-zero count to the next, so many axes cost little while n is small.
  struct Walk {
    const Shape* shape;
    std::span<const Room> rooms;
    Visit visit;
    std::size_t axes;
    std::vector<AxisCount> counts = {};

    void start_group(std::size_t g, std::size_t index) {
      if (g == rooms.size()) {
        visit(index, counts);
      } else {
        extend(g, shape->ends_[g] - shape->groups_[g].axes, 0, index);
      }
    }

    void extend(std::size_t g, std::size_t from, std::size_t used, std::size_t index) {
      const std::size_t left = rooms[g].limit - used;
      if (left == 0 || !rooms[g].exact) start_group(g + 1, index);
      if (left == 0) return;
      const std::size_t end = std::min(shape->ends_[g], axes);
      for (std::size_t axis = end; axis-- > from;) {
        for (std::size_t k = rooms[g].exact && axis + 1 == end ? left : 1; k <= left; ++k) {
          counts.push_back({axis, k});
          extend(g, axis + 1, used + k, index + shape->offset(axis, used, k));
          counts.pop_back();
        }
      }
    }
  };

  /// The last axis of an exact group follows from its others.
  [[nodiscard]] std::size_t stored_axes(std::size_t g) const {
    return groups_[g].axes - (groups_[g].room.exact ? 1 : 0);
  }

  [[nodiscard]] std::size_t simplex(std::size_t axes, std::size_t limit) const {
    if (axes <= 1) return axes * limit + 1;
    return axes == 2 ? (limit + 1) * (limit + 2) / 2 : simplices_[axes - 3][limit];
  }

  void tabulate(std::size_t axes, std::size_t limit) {
    for (std::size_t k = 3; k <= axes; ++k) {
      if (simplices_.size() < k - 2) simplices_.push_back({1});
      std::vector<std::size_t>& row = simplices_[k - 3];
      while (row.size() <= limit) row.push_back(row.back() + simplex(k - 1, row.size()));
    }
  }

  std::vector<Group> groups_;
  std::vector<Axis> axes_;
  std::vector<std::size_t> ends_;                    // Of each group's axes.
  std::vector<std::vector<std::size_t>> simplices_;  // For 3 axes and more.
  std::size_t size_ = 1;
  double estimate_ = 1;
};

}  // namespace liftcount::detail
