// A layout assigns the cells of a cell graph to the axes of a series, and estimates the cost of
// operations on such a series.
//
// A product of series on k axes takes O(n^(2k)) ring operations, so axes should be few. If the pair
// weights in use treat two cells of one group alike, the cells can share an axis whose weight is
// the sum of their weights. That is the binomial theorem: the sum over a + b = c of
// (v^a / a!) (w^b / b!) is (v + w)^c / c!.
//
// Several planners take a *target*, which is the layout on which their caller wants the result.
//
// Cost: one look-up in a map for each cell, once it is known which kinds are alike.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/engine/cost.hpp>
#include <liftcount/series/flattening.hpp>
#include <liftcount/series/shape.hpp>
#include <liftcount/series/table_spectra.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The cells of one group that share an axis.
struct Axis {
  std::size_t group;
  std::size_t kind;  // The kind of one of the cells, which stands for all of them.
  WeightId weight;   // The sum of the cells' weights.
};

class Layout {
 public:
  Layout() = default;

  /// `seen` lists the matrices of pair weights that will be used. Cells of one group share an axis
  /// if all these matrices treat them alike. No other matrix may then be passed to `by_axis`.
  Layout(const CellGraph& graph, WeightPool& pool, const std::vector<Matrix<WeightId>>& seen)
      : Layout(graph, pool, alike_kinds(graph.pairs.size(), seen)) {}

  /// `classes` gives each kind a number. The cells of one group whose kinds have the same number
  /// share an axis.
  Layout(const CellGraph& graph, WeightPool& pool, std::vector<std::size_t> classes)
      : classes_(std::move(classes)) {
    std::vector<Shape::Group> groups;
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      const std::size_t before = axes_.size();
      for (const Cell& cell : graph.groups[g].cells) {
        const auto [entry, is_new] =
            axis_numbers_.try_emplace({g, classes_[cell.kind]}, axes_.size());
        if (is_new) axes_.push_back({g, cell.kind, WeightPool::zero});
        axes_[entry->second].weight = pool.add(axes_[entry->second].weight, cell.weight);
      }
      groups.push_back({axes_.size() - before, {graph.groups[g].size, false}});
    }
    shape_ = Shape(std::move(groups));
  }

  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<std::size_t>& classes() const { return classes_; }

  [[nodiscard]] std::size_t axis_of(std::size_t group, std::size_t kind) const {
    return axis_numbers_.at({group, classes_[kind]});
  }

  /// For each axis of a layout that tells more cells apart, the axis of this layout that holds its
  /// cells.
  [[nodiscard]] std::vector<std::size_t> images_of(const Layout& finer) const {
    std::vector<std::size_t> result;
    result.reserve(finer.axes_.size());
    for (const Axis& axis : finer.axes_) result.push_back(axis_of(axis.group, axis.kind));
    return result;
  }

  [[nodiscard]] std::vector<WeightId> weights() const {
    std::vector<WeightId> result;
    result.reserve(axes_.size());
    for (const Axis& axis : axes_) result.push_back(axis.weight);
    return result;
  }

  /// Turns a matrix over kinds into a matrix over axes.
  [[nodiscard]] Matrix<WeightId> by_axis(const Matrix<WeightId>& by_kind) const {
    std::vector<std::size_t> kinds;
    kinds.reserve(axes_.size());
    for (const Axis& axis : axes_) kinds.push_back(axis.kind);
    return by_kind.select(kinds);
  }

  /// About how many configurations hold a whole domain of one of these sizes.
  [[nodiscard]] double full_configurations(Sizes sizes) const {
    auto count = static_cast<double>(sizes.count());
    for (const Shape::Group& group : shape_.groups()) {
      count = std::min(size_estimate_cap, count * simplex_size(group.axes - 1, group.room.limit));
    }
    return std::min(count, shape_.estimated_size());
  }

  /// The cost of one product under this twist, a matrix over axes, if the entries of the product
  /// are found one at a time. The product has a term for each *split* c = a + b of each
  /// configuration c.
  [[nodiscard]] Cost entrywise_cost(const Matrix<WeightId>& twist) const {
    constexpr double short_convolution = 2.5 * Cost::convolved;  // For each split.
    const double splits = shape_.estimated_splits();
    const double for_term = scales_rows(twist) ? 4 * Cost::product : short_convolution;
    // The work of finding a pair of rows is shared by the terms of a row.
    const double for_rows =
        (is_plain(twist) ? 2 : 20) * Cost::product / std::sqrt(splits_in_rows());
    return {splits * (for_term + for_rows), 0, splits * short_convolution};
  }

  /// The cost of one product, inverse, log or exp under this twist, a matrix over axes. `before`
  /// has the limits of any further axes that come before the layout's axes.
  [[nodiscard]] Cost pass_cost(const Matrix<WeightId>& twist,
                               const std::vector<std::size_t>& before = {}) const {
    if (before.empty()) return pass_cost_on(shape_, twist);
    return pass_cost_on(shape_.with_axes_before(before), twist);
  }

 private:
  [[nodiscard]] Cost pass_cost_on(const Shape& shape, const Matrix<WeightId>& twist) const {
    constexpr double products_for_entry = 8;
    constexpr double tables = 6;
    const RowWork rows = row_work(shape);
    const double in_rows = splits_in_rows();
    const bool plain = is_plain(twist);
    const double products_for_pair = plain ? 3 : 20 + 4 * std::sqrt(in_rows);
    const Cost overhead{rows.pairs * products_for_pair * Cost::product +
                            products_for_entry * Cost::product * rows.terms,
                        tables * rows.terms};
    if (plain) return overhead + Cost::of_rows(rows, rows.rows > 1 ? flat_length(shape) : 0);
    // Each pair of rows is scaled differently, so no transform is shared between pairs.
    const auto length = static_cast<std::size_t>(std::sqrt(2 * in_rows));
    return overhead + Cost::of_rows(RowWork::of_one(length)).times(rows.pairs);
  }

  static bool is_symmetric(const Matrix<WeightId>& twist) {
    return twist.entries() == twist.transposed().entries();
  }

  /// Whether rows must be scaled before they are convolved. A zero between two axes other than the
  /// last only leaves some splits out.
  static bool scales_rows(const Matrix<WeightId>& twist) {
    for (std::size_t i = 0; i < twist.size(); ++i) {
      if (twist(i, twist.size() - 1) == WeightPool::zero) return true;
    }
    return !is_symmetric(twist);
  }

  /// Whether the twist is *plain*, so that all of it can be divided out of the product; see
  /// series/twisted_rows.hpp.
  static bool is_plain(const Matrix<WeightId>& twist) {
    return is_symmetric(twist) && !contains(twist.entries(), WeightPool::zero);
  }

  /// How many splits a pair of rows holds, on average.
  [[nodiscard]] double splits_in_rows() const {
    const RowWork rows = row_work(shape_);
    return rows.products / rows.pairs;
  }

  std::vector<std::size_t> classes_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> axis_numbers_;  // By group and class.
  std::vector<Axis> axes_;
  Shape shape_;
};

/// The common refinement of two partitions of the kinds: two kinds get the same number if they have
/// the same number in a, and also in b.
inline std::vector<std::size_t> refined(std::vector<std::size_t> a,
                                        const std::vector<std::size_t>& b) {
  Numbering<std::pair<std::size_t, std::size_t>> classes;
  for (std::size_t kind = 0; kind < a.size(); ++kind) a[kind] = classes({a[kind], b[kind]});
  return a;
}

}  // namespace liftcount::detail
