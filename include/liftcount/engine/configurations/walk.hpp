// Walks the sum over configurations directly, with two products and one sum for each term.
//
// Without an axiom, the count is the sum of these terms (Beame, Van den Broeck, Gribkoff and Suciu,
// 2015), times the factorials of the groups' sizes:
//
//     term(c) = prod over cells i of w_i^c_i / c_i!  *  prod over i <= j of r_ij^(their pairs).
//
// A *share* is the cells of one group in one bin class (cells/binning.hpp); without held markers
// it is a whole group. A *split* gives each share g its number of elements N_g. Each split has its
// own walk, whose sum goes to one bin.
//
// One cell b of each share is its *base*, and takes the elements that the others leave. The other
// cells are the walk's *axes*. For i and j in shares with the bases b and d, write
//
//     r_ij = r_bd * (r_id / r_bd) * (r_bj / r_bd) * s_ij,    s_ij = r_ij r_bd / (r_id r_bj).
//
// The first factor is the same for all configurations, and the next two depend on one element each.
// So for a constant K, and for a *field* f_i that depends only on the split,
//
//     term(c) = K * prod over axes i of f_i^c_i A_i[c_i] * prod over axes i < j of s_ij^(c_i c_j)
//                 * prod over shares g of B_g[the elements left to its base],
//
// with the tables A_i[k] = w_i^k s_ii^C(k, 2) / k! and B_g[k] = w_b^k / k!. The walk fixes one axis
// after another, and each step on axis i multiplies the field of each later axis j by s_ij. The sum
// along the last axis is a polynomial in that axis's field, and is taken by Horner's rule.
//
// Cost: the number of configurations, which is O(n^(k - 1)) for one group of k cells. Each split,
// and each box within it, also takes O(k^2) powers. The tables take O(k n).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/configurations/bins.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

/// The number of elements in each share.
using Split = std::vector<std::size_t>;

/// The counts low..low + width on one axis.
struct CountRange {
  std::uint32_t low;
  std::uint32_t width;
};

/// The configurations of one split whose count on each axis lies in that axis's range.
using Box = std::vector<CountRange>;

struct WalkPlan {
  struct Share {
    std::size_t bin_class;
    Cell base;
  };
  struct Axis {
    std::size_t share;
    Cell cell;
  };

  Binning binning;
  std::vector<Share> shares = {};
  std::vector<Axis> axes = {};  // In the order of their shares.
  Shape splits = {};            // It has an axis for each share.

  /// Whether axis i is the last of its share.
  [[nodiscard]] bool ends_share(std::size_t i) const {
    return i + 1 == axes.size() || axes[i + 1].share != axes[i].share;
  }

  /// The number of elements in each bin class.
  [[nodiscard]] std::vector<std::size_t> totals_of(const Split& split) const {
    std::vector<std::size_t> totals(binning.of_element.size());
    for (std::size_t g = 0; g < shares.size(); ++g) totals[shares[g].bin_class] += split[g];
    return totals;
  }

  /// The splits whose bins the answer needs.
  [[nodiscard]] std::vector<Split> needed_splits() const {
    std::vector<Split> result;
    splits.walk(splits.rooms(), [&](std::size_t /*index*/, Configuration c) {
      Split split(shares.size());
      for (const auto [share, count] : c) split[share] = count;
      if (binning.lowest_power(totals_of(split))) result.push_back(std::move(split));
    });
    return result;
  }

  /// The box of all configurations of a split.
  [[nodiscard]] Box whole_box(const Split& split) const {
    Box box;
    box.reserve(axes.size());
    for (const Axis& axis : axes) box.push_back({0, narrow(split[axis.share])});
    return box;
  }

  /// For each share, the elements that the box's lowest corner leaves to the base.
  [[nodiscard]] Split left_by(Split split, const Box& box) const {
    for (std::size_t i = 0; i < axes.size(); ++i) split[axes[i].share] -= box[i].low;
    return split;
  }
};

/// Chooses the bases. The walk divides by a base's weights, so there is no plan if a share has
/// several cells, and each of them weighs 0 or has a pair weight 0.
inline std::optional<WalkPlan> plan_walk(Binning binning) {
  WalkPlan plan{std::move(binning)};
  const CellGraph& graph = plan.binning.graph;
  const auto can_be_base = [&](const Cell& cell) {
    std::vector<WeightId> row{cell.weight};
    graph.pairs.append_row(cell.kind, row);
    return !contains(row, WeightPool::zero);
  };
  std::vector<Shape::Group> groups;
  for (const Group& group : graph.groups) {
    std::map<std::size_t, std::vector<Cell>> by_class;
    for (const Cell& cell : group.cells) by_class[plan.binning.classes[cell.kind]].push_back(cell);
    groups.push_back({by_class.size(), {group.size, true}});
    for (const auto& [bin_class, cells] : by_class) {
      const auto base = std::find_if(cells.begin(), cells.end(), [&](const Cell& cell) {
        return cells.size() == 1 || can_be_base(cell);
      });
      if (base == cells.end()) return std::nullopt;
      for (const Cell& cell : cells) {
        if (cell.kind != base->kind) plan.axes.push_back({plan.shares.size(), cell});
      }
      plan.shares.push_back({bin_class, *base});
    }
  }
  plan.splits = Shape(std::move(groups));
  return plan;
}

/// The terms of a walk in one ring. Several threads may use it at once.
template <Ring R>
class Walk {
 public:
  /// The factors that the terms of a box share. For a whole split, they are K and the fields f_i.
  struct Start {
    Element<R> factor;
    Elements<R> fields;
  };

  /// Throws NotInvertible if a pair weight of a base has no inverse.
  Walk(const WalkPlan& plan, const Arithmetic<R>& numbers, ValueOf<R> value_of)
      : plan_(&plan),
        numbers_(&numbers),
        between_bases_(shares(), ring().one()),
        s_(axes(), ring().one()) {
    const auto pair = [&](const Cell& a, const Cell& b) {
      return value_of(plan.binning.graph.pairs(a.kind, b.kind));
    };
    for (std::size_t g = 0; g < shares(); ++g) {
      for (std::size_t h = 0; h < shares(); ++h) {
        between_bases_(g, h) = pair(plan.shares[g].base, plan.shares[h].base);
      }
      base_tables_.push_back(table(g, value_of(plan.shares[g].base.weight), ring().one()));
    }
    for (const auto& [g, cell] : plan.axes) {
      Elements<R>& ratios = field_ratios_.emplace_back();
      for (std::size_t h = 0; h < shares(); ++h) {
        ratios.push_back(quotient(pair(cell, plan.shares[h].base), between_bases_(g, h)));
      }
    }
    for (std::size_t i = 0; i < axes(); ++i) {
      const auto& [g, cell] = plan.axes[i];
      for (std::size_t j = 0; j <= i; ++j) {
        const auto& [h, other] = plan.axes[j];
        s_(i, j) = s_(j, i) = quotient(
            pair(cell, other), ring().mul(field_ratios_[i][h], pair(plan.shares[g].base, other)));
      }
      axis_tables_.push_back(table(g, value_of(cell.weight), s_(i, i)));
    }
  }

  [[nodiscard]] const WalkPlan& plan() const { return *plan_; }
  [[nodiscard]] const Matrix<Element<R>>& s() const { return s_; }

  [[nodiscard]] Start start_of(const Split& split) const {
    Start start{ring().one(), Elements<R>(axes(), ring().one())};
    for (std::size_t g = 0; g < shares(); ++g) {
      multiply_by_power(ring(), start.factor, between_bases_(g, g), pairs_among(split[g]));
      for (std::size_t h = 0; h < g; ++h) {
        multiply_by_power(ring(), start.factor, between_bases_(g, h), split[g] * split[h]);
      }
      for (std::size_t i = 0; i < axes() && split[g] > 0; ++i) {
        const std::size_t others = split[g] - (plan_->axes[i].share == g ? 1 : 0);
        multiply_by_power(ring(), start.fields[i], field_ratios_[i][g], others);
      }
    }
    return start;
  }

  /// Moves a split's start to the lowest corner c of a box. The factor then holds all of term(c)
  /// but the tables, and the field of axis i holds s_ij^c_j for each other axis j.
  [[nodiscard]] Start at_corner(Start start, const Box& box) const {
    for (std::size_t i = 0; i < axes(); ++i) {
      multiply_by_power(ring(), start.factor, start.fields[i], box[i].low);
      for (std::size_t j = 0; j < axes(); ++j) {
        if (j != i) multiply_by_power(ring(), start.fields[j], s_(i, j), box[i].low);
      }
    }
    return start;
  }

  /// The term at a box's lowest corner, given at_corner and left_by for that box.
  [[nodiscard]] Element<R> corner_term(const Start& corner, const Split& left,
                                       const Box& box) const {
    Element<R> term = corner.factor;
    for (std::size_t i = 0; i < axes(); ++i) term = ring().mul(term, axis_tables_[i][box[i].low]);
    for (std::size_t g = 0; g < shares(); ++g) term = ring().mul(term, base_tables_[g][left[g]]);
    return term;
  }

  /// The sum of the terms in a box, where `start` is that of the split.
  [[nodiscard]] Element<R> sum(const Split& split, const Start& start, const Box& box) const {
    Start corner = at_corner(start, box);
    const Split left = plan_->left_by(split, box);
    for (std::size_t g = 0, i = 0; g < shares(); ++g) {
      while (i < axes() && plan_->axes[i].share < g) ++i;
      const bool has_axes = i < axes() && plan_->axes[i].share == g;
      if (!has_axes) corner.factor = ring().mul(corner.factor, base_tables_[g][left[g]]);
    }
    if (axes() == 0) return corner.factor;
    corner.fields.resize(axes() * axes(), ring().zero());
    return ring().mul(corner.factor,
                      sum_from(0, box, left, left[plan_->axes[0].share], corner.fields.data()));
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] std::size_t axes() const { return plan_->axes.size(); }
  [[nodiscard]] std::size_t shares() const { return plan_->shares.size(); }

  [[nodiscard]] Element<R> quotient(const Element<R>& a, const Element<R>& b) const {
    return ring().mul(a, reciprocal(ring(), b));
  }

  /// w^k step^C(k, 2) / k!, for all k up to the size of the share's group.
  [[nodiscard]] Elements<R> table(std::size_t share, const Element<R>& w,
                                  const Element<R>& step) const {
    const Shape& splits = plan_->splits;
    Elements<R> result(splits.groups()[splits.group_of(share)].room.limit + 1, ring().zero());
    scale(ring(), result.data(), numbers_->inverse_factorials().data(), result.size(), ring().one(),
          w, step);
    return result;
  }

  /// The sum over the counts on the axes from i on. The base of i's share has `room` elements that
  /// these axes may still take. `fields` starts with a row of the current fields, one for each
  /// axis. The space after that row is scratch for the later axes' rows.
  Element<R> sum_from(std::size_t i, const Box& box, const Split& left, std::size_t room,
                      Element<R>* fields) const {
    const std::size_t steps = std::min<std::size_t>(box[i].width, room);
    const Element<R>* a = &axis_tables_[i][box[i].low];
    const Element<R>* b = base_tables_[plan_->axes[i].share].data();
    if (i + 1 == axes()) return line(a, b + room, steps, fields[i]);
    numbers_->poll();
    Element<R>* later = fields + axes();
    std::copy(fields + i + 1, fields + axes(), later + i + 1);
    Element<R> sum = ring().zero();
    Element<R> field_power = ring().one();
    for (std::size_t d = 0; d <= steps; ++d) {
      const bool ends = plan_->ends_share(i);
      Element<R> term = ring().mul(field_power, ends ? ring().mul(a[d], b[room - d]) : a[d]);
      const std::size_t next_room = ends ? left[plan_->axes[i + 1].share] : room - d;
      sum = ring().add(sum, ring().mul(term, sum_from(i + 1, box, left, next_room, later)));
      field_power = ring().mul(field_power, fields[i]);
      multiply_each(ring(), later + i + 1, later + i + 1, &s_(i, i + 1), axes() - i - 1);
    }
    return sum;
  }

  /// The sum over d = 0..steps of a[d] b[-d] x^d.
  Element<R> line(const Element<R>* a, const Element<R>* b, std::size_t steps,
                  const Element<R>& x) const {
    Element<R> sum = ring().zero();
    for (std::size_t d = steps; d > 0; --d) {
      sum = ring().mul(ring().add(sum, ring().mul(a[d], *(b - d))), x);
    }
    return ring().add(sum, ring().mul(*a, *b));
  }

  const WalkPlan* plan_;
  const Arithmetic<R>* numbers_;
  Matrix<Element<R>> between_bases_;       // r_bd, by share.
  Matrix<Element<R>> s_;                   // By axis.
  std::vector<Elements<R>> field_ratios_;  // r_id / r_bd, for each axis i and each share's base d.
  std::vector<Elements<R>> axis_tables_;   // A
  std::vector<Elements<R>> base_tables_;   // B
};

/// The binning's outputs from all terms of the walk.
template <Ring R>
Elements<R> whole_walk(const WalkPlan& plan, const Arithmetic<R>& numbers, ValueOf<R> value_of) {
  const Walk<R> walk(plan, numbers, value_of);
  Bins<R> bins(plan.binning, numbers, value_of);
  for (const Split& split : plan.needed_splits()) {
    numbers.poll();
    bins.add(plan.totals_of(split), walk.sum(split, walk.start_of(split), plan.whole_box(split)));
  }
  return bins.outputs();
}

}  // namespace liftcount::detail
