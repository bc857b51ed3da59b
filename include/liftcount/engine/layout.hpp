// The cells of a graph in one list, and the axes into which a series gathers them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/series/shape.hpp>
#include <liftcount/support/list.hpp>
#include <liftcount/support/map.hpp>

namespace liftcount::detail {

/// What one evaluation takes: nanoseconds on the AVX2 kernel, and ring elements held at once.
/// Estimates choose routes and refuse work; no answer rests on them.
struct Cost {
  double work = 0;
  double elements = 0;
  double convolving = 0;  // The part of the work that is in long sums of products.

  /// Of one product inside a convolution, and of one outside.
  static constexpr double convolved = 1;
  static constexpr double product = 6;

  friend Cost operator+(const Cost& a, const Cost& b) {
    return {a.work + b.work, a.elements + b.elements, a.convolving + b.convolving};
  }

  /// Done so many times over, with so many times the elements.
  [[nodiscard]] Cost times(double passes, double tables = 1) const {
    return {work * passes, elements * tables, convolving * passes};
  }
};

/// Cells of one group that some pair weights treat alike, added up.
struct Axis {
  std::size_t group;
  std::size_t kind;  // That of any of its cells.
  WeightId weight;
};

/// A graph's cells, gathered into as few axes as the matrices `seen` allow. Only those matrices
/// may then be read by axis, and `weight` is only a sum.
class Layout {
 public:
  Layout() = default;

  Layout(const CellGraph& graph, WeightPool& pool, const List<Matrix<WeightId>>& seen)
      : Layout(graph, pool, alike_kinds(graph.pairs.size(), seen)) {}

  /// `classes` has a number for each kind; the cells of a group with one number are gathered.
  Layout(const CellGraph& graph, WeightPool& pool, List<std::size_t> classes)
      : classes_(std::move(classes)) {
    List<Shape::Group> groups;
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      const std::size_t before = axes_.size();
      for (const Cell& cell : graph.groups[g].cells) {
        const auto [entry, is_new] = numbers_.try_emplace({g, classes_[cell.kind]}, axes_.size());
        if (is_new) axes_.push_back({g, cell.kind, WeightPool::zero});
        axes_[entry->second].weight = pool.add(axes_[entry->second].weight, cell.weight);
      }
      groups.push_back({axes_.size() - before, {graph.groups[g].size, false}});
    }
    shape_ = Shape(std::move(groups));
  }

  [[nodiscard]] const List<Axis>& axes() const { return axes_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const List<std::size_t>& classes() const { return classes_; }

  [[nodiscard]] std::size_t axis_of(std::size_t group, std::size_t kind) const {
    return numbers_.at({group, classes_[kind]});
  }

  /// Where the axes of a layout that tells more cells apart fall in this one.
  [[nodiscard]] List<std::size_t> images_of(const Layout& finer) const {
    List<std::size_t> result;
    result.reserve(finer.axes_.size());
    for (const Axis& axis : finer.axes_) result.push_back(axis_of(axis.group, axis.kind));
    return result;
  }

  [[nodiscard]] List<WeightId> weights() const {
    List<WeightId> result;
    result.reserve(axes_.size());
    for (const Axis& axis : axes_) result.push_back(axis.weight);
    return result;
  }

  /// A matrix over kinds, as one over axes.
  [[nodiscard]] Matrix<WeightId> by_axis(const Matrix<WeightId>& by_kind) const {
    List<std::size_t> kinds;
    kinds.reserve(axes_.size());
    for (const Axis& axis : axes_) kinds.push_back(axis.kind);
    return by_kind.select(kinds);
  }

  /// About how many configurations hold a whole domain of one of these sizes.
  [[nodiscard]] double full_configurations(Sizes sizes) const {
    auto count = static_cast<double>(sizes.count());
    for (const Shape::Group& group : shape_.groups()) {
      count = std::min(1e150, count * simplex_size(group.axes - 1, group.room.limit));
    }
    return std::min(count, shape_.estimated_size());
  }

  /// Of one product under this twist, if its entries are taken one at a time.
  [[nodiscard]] Cost entrywise_cost(const Matrix<WeightId>& twist) const {
    const double splits = shape_.estimated_splits();
    const double in_rows = splits_in_rows();
    // A zero between two earlier axes only leaves some splits out.
    bool scales = twist.entries() != twist.transposed().entries();
    for (std::size_t i = 0; i < twist.size(); ++i)
      scales = scales || twist(i, twist.size() - 1) == WeightPool::zero;
    const double term = scales ? 4 * Cost::product : 2.5 * Cost::convolved;
    const double for_rows = (is_plain(twist) ? 2 : 20) * Cost::product / std::sqrt(in_rows);
    return {splits * (term + for_rows), 0, splits * 2.5 * Cost::convolved};
  }

  /// Of one product, inverse, log or exp under this twist, a matrix over axes. Further axes
  /// before these may multiply the splits and the size.
  [[nodiscard]] Cost pass_cost(const Matrix<WeightId>& twist, double more_splits = 1,
                               double more_size = 1) const {
    const double size = shape_.estimated_size() * more_size;
    const double splits = shape_.estimated_splits() * more_splits;
    const double in_rows = splits_in_rows();
    const double for_rows = is_plain(twist) ? 3 : 20 + 4 * std::sqrt(in_rows);
    return {
        splits * (Cost::convolved + for_rows * Cost::product / in_rows) + 8 * Cost::product * size,
        6 * size, splits * Cost::convolved};
  }

 private:
  /// Whether the twist can be divided out.
  static bool is_plain(const Matrix<WeightId>& twist) {
    return twist.entries() == twist.transposed().entries() &&
           !twist.entries().contains(WeightPool::zero);
  }

  /// How many splits a pair of rows holds, on average.
  [[nodiscard]] double splits_in_rows() const {
    const Shape::Group& last = shape_.groups().back();
    return simplex_size(2 * last.axes, last.room.limit) /
           simplex_size(2 * last.axes - 2, last.room.limit);
  }

  List<std::size_t> classes_;
  Map<std::pair<std::size_t, std::size_t>, std::size_t> numbers_;
  List<Axis> axes_;
  Shape shape_;
};

/// Numbers that two kinds share if they share a number in both lists.
inline List<std::size_t> refined(List<std::size_t> a, const List<std::size_t>& b) {
  Numbering<std::pair<std::size_t, std::size_t>> classes;
  for (std::size_t kind = 0; kind < a.size(); ++kind) a[kind] = classes({a[kind], b[kind]});
  return a;
}

}  // namespace liftcount::detail
