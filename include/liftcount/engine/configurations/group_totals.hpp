// Takes the sum over configurations by the kinds' totals, for groups of evidence that share kinds.
//
// The pairs' weight depends only on the total c_i of each kind i, and not on the groups from which
// those elements come. If group g has n_g elements, and its cell of kind i weighs w_gi, then
//
//     count = sum over c of  E[c] * prod over i <= j of r_ij^(the pairs of kinds i and j),
//     E[c]  = the coefficient of x^c in  prod over groups g of (sum over i of w_gi x_i)^n_g.
//
// So k kinds have O(n^(k - 1)) terms, however many groups there are. A *cluster* is a set of groups
// that are linked by shared kinds, and a group with a single cell is a cluster by itself. E is the
// product of one table for each cluster. A table grows by one element at a time, that is, by one
// factor sum w_gi x_i. It has no axis for its cluster's first kind, which takes the elements that
// the other kinds leave. The tables need no division or subtraction.
//
// Cost: O(k m^k) ring operations for a cluster with m elements and k kinds, and O(k^2) for each
// choice of one entry from each table.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/configurations/bins.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

struct Cluster {
  std::vector<std::size_t> groups = {};  // Those with more cells come first.
  std::vector<std::size_t> kinds = {};   // Ascending. Axis a of the table is kinds[a + 1].
  std::size_t size = 0;
  Shape shape = {};  // It has no axes if there is only one kind.
};

struct TotalsPlan {
  Binning binning;
  std::vector<Cluster> clusters = {};
  double table_products = 0;  // The estimated products for making the tables,
  double terms = 1;           // the choices of entries that are not 0,
  double entries = 0;         // and the entries of all tables.
};

/// Adds a cluster to the plan, and to its estimates. A kind's total is at most the size of the
/// groups that have the kind, so only a box of the table is not 0.
inline void add_cluster(TotalsPlan& plan, std::vector<std::size_t> members) {
  const CellGraph& graph = plan.binning.graph;
  Cluster cluster;
  std::vector<std::size_t> most(graph.pairs.size());
  for (const std::size_t m : sorted_order(members.size(), [&](std::size_t a, std::size_t b) {
         return graph.groups[members[a]].cells.size() > graph.groups[members[b]].cells.size();
       })) {
    const Group& group = graph.groups[members[m]];
    cluster.groups.push_back(members[m]);
    cluster.size += group.size;
    for (const Cell& cell : group.cells) {
      cluster.kinds.push_back(cell.kind);
      most[cell.kind] += group.size;
    }
  }
  cluster.kinds = distinct(std::move(cluster.kinds));
  const std::size_t axes = cluster.kinds.size() - 1;
  if (axes > 0) cluster.shape = Shape({Shape::Group{axes, {cluster.size, false}}});
  for (std::size_t size = 0; const std::size_t g : cluster.groups) {
    const double before = simplex_size(axes + 1, size);
    size += graph.groups[g].size;
    plan.table_products += 2 * static_cast<double>(graph.groups[g].cells.size()) *
                           (simplex_size(axes + 1, size) - before);
  }
  double box = 1;
  for (const std::size_t kind : cluster.kinds) {
    box = std::min(box * static_cast<double>(most[kind] + 1), size_estimate_cap);
  }
  box /= static_cast<double>(*std::max_element(most.begin(), most.end()) + 1);
  plan.terms =
      std::min(plan.terms * std::min(box, cluster.shape.estimated_size()), size_estimate_cap);
  plan.entries += cluster.shape.estimated_size();
  plan.clusters.push_back(std::move(cluster));
}

inline TotalsPlan plan_totals(Binning binning) {
  TotalsPlan plan{std::move(binning)};
  const CellGraph& graph = plan.binning.graph;
  DisjointSets linked(graph.groups.size());
  std::vector<std::optional<std::size_t>> first_group(graph.pairs.size());
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    if (graph.groups[g].cells.size() == 1) continue;
    for (const Cell& cell : graph.groups[g].cells) {
      linked.unite(g, first_group[cell.kind].value_or(g));
      first_group[cell.kind] = g;
    }
  }
  for (std::vector<std::size_t>& members : linked.parts()) add_cluster(plan, std::move(members));
  return plan;
}

template <Ring R>
class GroupTotals {
 public:
  GroupTotals(const TotalsPlan& plan, const Arithmetic<R>& numbers, ValueOf<R> value_of)
      : plan_(&plan),
        numbers_(&numbers),
        bins_(plan.binning, numbers, value_of),
        totals_(graph().pairs.size()) {
    for (const Cluster& cluster : plan.clusters) tables_.push_back(table_of(cluster, value_of));
    for (const WeightId id : distinct(graph().pairs.entries())) {
      pair_weights_.push_back(id);
      powers_.emplace_back(ring(), value_of(id), pairs_among(graph().sizes.last));
    }
    pair_numbers_ = graph().pairs;
    for (WeightId& id : pair_numbers_.entries()) {
      id = static_cast<WeightId>(std::lower_bound(pair_weights_.begin(), pair_weights_.end(), id) -
                                 pair_weights_.begin());
    }
  }

  /// The binning's outputs, divided by the factorials of the groups' sizes.
  Elements<R> run() && {
    Element<R> factor = ring().one();
    for (const Group& group : graph().groups) {
      factor = ring().mul(factor, numbers_->inverse_factorials()[group.size]);
    }
    add_terms(0, factor);
    return bins_.outputs();
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] const CellGraph& graph() const { return plan_->binning.graph; }

  /// A row of a table, whose entries differ only on the last axis.
  struct Row {
    std::size_t index;
    std::size_t used;  // The elements on the other axes.
    /// For each of those axes, the row with one element fewer there, if there is one.
    std::vector<std::optional<std::size_t>> below;
  };

  static std::vector<Row> rows_of(const Shape& shape) {
    std::vector<Row> rows;
    shape.walk_rows([&](std::size_t index, Configuration c, std::size_t /*length*/) {
      Row& row = rows.emplace_back(Row{index, total(c), {}});
      row.below.resize(shape.axes() - 1);
      std::vector<AxisCount> smaller(c.begin(), c.end());
      for (AxisCount& entry : smaller) {
        --entry.count;
        row.below[entry.axis] = shape.index(smaller);
        ++entry.count;
      }
    });
    return rows;
  }

  [[nodiscard]] Elements<R> table_of(const Cluster& cluster, ValueOf<R> value_of) const {
    if (cluster.kinds.size() == 1) {
      const Group& group = graph().groups[cluster.groups[0]];
      return {power(ring(), value_of(group.cells[0].weight), group.size)};
    }
    constexpr double entries_for_a_thread = 2e4;
    const std::vector<Row> rows = rows_of(cluster.shape);
    Elements<R> table(cluster.shape.size(), ring().zero());
    Elements<R> next = table;
    table[0] = ring().one();
    std::size_t size = 0;
    for (const std::size_t g : cluster.groups) {
      Elements<R> weights(cluster.kinds.size(), ring().zero());
      for (const Cell& cell : graph().groups[g].cells) {
        const auto place = std::lower_bound(cluster.kinds.begin(), cluster.kinds.end(), cell.kind);
        weights[static_cast<std::size_t>(place - cluster.kinds.begin())] = value_of(cell.weight);
      }
      for (const std::size_t end = size + graph().groups[g].size; size < end; table.swap(next)) {
        const bool is_large = simplex_size(cluster.shape.axes(), ++size) > entries_for_a_thread;
        parallel_for(rows.size(), is_large ? numbers_->threads() : 1, [&](std::size_t r) {
          if (rows[r].used <= size) fill_row(rows[r], size - rows[r].used, weights, table, next);
        });
      }
    }
    return table;
  }

  /// Sets the entries 0..last of a row of `next`, which has one element more than `table`.
  void fill_row(const Row& row, std::size_t last, const Elements<R>& weights,
                const Elements<R>& table, Elements<R>& next) const {
    numbers_->poll();
    Element<R>* out = &next[row.index];
    std::fill(out, out + last + 1, ring().zero());
    const auto add = [&](Element<R>* to, std::size_t from, std::size_t count, const Element<R>& w) {
      for (std::size_t k = 0; k < count && !ring().is_zero(w); ++k) {
        if (!ring().is_zero(table[from + k]))
          to[k] = ring().add(to[k], ring().mul(table[from + k], w));
      }
    };
    add(out, row.index, last, weights.front());
    add(out + 1, row.index, last, weights.back());
    for (std::size_t axis = 0; axis < row.below.size(); ++axis) {
      if (const auto below = row.below[axis]) add(out, *below, last + 1, weights[axis + 1]);
    }
  }

  /// Goes through the entries of the tables from number t on. `totals_` and `weight` hold the
  /// entries that have been chosen from the earlier tables.
  void add_terms(std::size_t t, const Element<R>& weight) {
    if (t == tables_.size()) return add_term(weight);
    const Cluster& cluster = plan_->clusters[t];
    const std::vector<std::size_t> before = totals_;
    cluster.shape.walk(cluster.shape.rooms(), [&](std::size_t index, Configuration c) {
      if (ring().is_zero(tables_[t][index])) return;
      totals_ = before;
      totals_[cluster.kinds[0]] += cluster.size - total(c);
      for (const auto [axis, count] : c) totals_[cluster.kinds[axis + 1]] += count;
      add_terms(t + 1, ring().mul(weight, tables_[t][index]));
    });
  }

  void add_term(const Element<R>& weight) {
    numbers_->poll();
    Element<R> term = weight;
    class_totals_.assign(plan_->binning.of_element.size(), 0);
    for (std::size_t i = 0; i < totals_.size(); ++i) {
      class_totals_[plan_->binning.classes[i]] += totals_[i];
      for (std::size_t j = 0; j <= i && totals_[i] > 0; ++j) {
        powers_[pair_numbers_(i, j)].multiply(
            term, i == j ? pairs_among(totals_[i]) : totals_[i] * totals_[j]);
      }
    }
    bins_.add(class_totals_, term);
  }

  const TotalsPlan* plan_;
  const Arithmetic<R>* numbers_;
  Bins<R> bins_;
  std::vector<Elements<R>> tables_;     // By cluster.
  std::vector<WeightId> pair_weights_;  // The distinct ones, ascending.
  std::vector<PowerTable<R>> powers_;   // Of each of those.
  Matrix<WeightId> pair_numbers_;       // For each pair of kinds, the number of its weight there.
  std::vector<std::size_t> totals_;     // By kind.
  std::vector<std::size_t> class_totals_;
};

}  // namespace liftcount::detail
