// The cells of a graph in one list, and the axes into which a series gathers them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/series/flattening.hpp>

namespace liftcount::detail {

/// What one evaluation takes: nanoseconds on the AVX2 kernel, and ring elements held at once.
/// Estimates choose routes and refuse work; no answer rests on them.
struct Cost {
  double work = 0;
  double elements = 0;
  double convolving = 0;  // The part of the work that is in long sums of products.

  double transformed = 0;  // The part of that which transforms can take,
  double saved = 0;        // and what they save of it, if they may be of any length.
  double spectra = 0;      // The elements that they hold.
  std::size_t points = 0;  // Of the longest that pays.

  /// Of one product inside a convolution, and of one outside.
  static constexpr double convolved = 1;
  static constexpr double product = 6;

  friend Cost operator+(const Cost& a, const Cost& b) {
    return {a.work + b.work,
            a.elements + b.elements,
            a.convolving + b.convolving,
            a.transformed + b.transformed,
            a.saved + b.saved,
            a.spectra + b.spectra,
            std::max(a.points, b.points)};
  }

  /// Done so many times over, with so many times the elements.
  [[nodiscard]] Cost times(double passes, double tables = 1) const {
    return {work * passes,
            elements * tables,
            convolving * passes,
            transformed * passes,
            saved * passes,
            spectra,
            points};
  }

  /// Of products of rows, which may also be taken as one row of length `flat`.
  static Cost of_rows(const RowWork& rows, double flat = 0) {
    const double work = rows.products * convolved;
    Blocking best = best_blocking(rows, Blocking::any_length);
    double spectra = 5 * rows.terms;
    if (const Blocking as_one = flat_blocking(flat, Blocking::any_length);
        as_one.length > 0 && as_one.work < best.work) {
      best = as_one;
      spectra = 9 * flat;
    }
    if (best.length == 0) return {work, 0, work};
    return {work,
            0,
            work,
            work,
            work - best.work * convolved,
            spectra,
            rows.rows > 1 ? 2 * best.length : points_for_row(static_cast<std::size_t>(rows.terms))};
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

  Layout(const CellGraph& graph, WeightPool& pool, const std::vector<Matrix<WeightId>>& seen)
      : Layout(graph, pool, alike_kinds(graph.pairs.size(), seen)) {}

  /// `classes` has a number for each kind; the cells of a group with one number are gathered.
  Layout(const CellGraph& graph, WeightPool& pool, std::vector<std::size_t> classes)
      : classes_(std::move(classes)) {
    std::vector<Shape::Group> groups;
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

  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<std::size_t>& classes() const { return classes_; }

  [[nodiscard]] std::size_t axis_of(std::size_t group, std::size_t kind) const {
    return numbers_.at({group, classes_[kind]});
  }

  /// Where the axes of a layout that tells more cells apart fall in this one.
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

  /// A matrix over kinds, as one over axes.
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

  /// Of one product, inverse, log or exp under this twist, a matrix over axes. There may be further
  /// axes before these, each with its limit.
  [[nodiscard]] Cost pass_cost(const Matrix<WeightId>& twist,
                               const std::vector<std::size_t>& before = {}) const {
    const Shape padded = shape_.with_axes_before(before);
    const RowWork rows = row_work(padded);
    const double size = rows.terms;
    const double in_rows = splits_in_rows();
    const double for_rows = is_plain(twist) ? 3 : 20 + 4 * std::sqrt(in_rows);
    // Unless the twist is plain, each pair of rows is scaled and so transformed by itself.
    const auto length = static_cast<std::size_t>(std::sqrt(2 * in_rows));
    return Cost{rows.pairs * for_rows * Cost::product + 8 * Cost::product * size, 6 * size} +
           (is_plain(twist) ? Cost::of_rows(rows, rows.rows > 1 ? flat_length(padded) : 0)
                            : Cost::of_rows(RowWork::of_one(length)).times(rows.pairs));
  }

 private:
  /// Whether the twist can be divided out.
  static bool is_plain(const Matrix<WeightId>& twist) {
    return twist.entries() == twist.transposed().entries() &&
           !contains(twist.entries(), WeightPool::zero);
  }

  /// How many splits a pair of rows holds, on average.
  [[nodiscard]] double splits_in_rows() const {
    const RowWork rows = row_work(shape_);
    return rows.products / rows.pairs;
  }

  std::vector<std::size_t> classes_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> numbers_;
  std::vector<Axis> axes_;
  Shape shape_;
};

/// Numbers that two kinds share if they share a number in both lists.
inline std::vector<std::size_t> refined(std::vector<std::size_t> a,
                                        const std::vector<std::size_t>& b) {
  Numbering<std::pair<std::size_t, std::size_t>> classes;
  for (std::size_t kind = 0; kind < a.size(); ++kind) a[kind] = classes({a[kind], b[kind]});
  return a;
}

}  // namespace liftcount::detail
