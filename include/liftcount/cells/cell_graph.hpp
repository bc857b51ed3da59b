// The cell graph: the 1-types of a sentence with their weights, and the weights of their pairs.
//
// Its count is `factors` times the sum, over all ways to give each element a cell of its group,
// of the product of all cell weights and all pair weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/cells/weights.hpp>
#include <liftcount/logic/independence.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The domain sizes first..last that one computation serves.
struct Sizes {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] std::size_t count() const { return last - first + 1; }
};

struct Cell {
  std::size_t kind;  // Its row of the pair weights, which cells of different groups can share.
  WeightId weight;

  friend bool operator==(const Cell&, const Cell&) = default;
  friend std::strong_ordering operator<=>(const Cell&, const Cell&) = default;
};

/// Elements that have the same evidence, and so the same cells to choose from.
struct Group {
  std::size_t size;
  std::vector<Cell> cells;
  std::vector<std::uint32_t> linked = {};  // The numbers of those among them that may have links.
};

/// The pairs of elements whose binary evidence matters. Pair weights are then a sum over the sorts
/// of evidence, marked by symbol::link, and each pair takes only its own. All others have sort 0.
struct Links {
  std::vector<Link> pairs;
  std::vector<std::size_t> counts;  // Of the pairs of each sort.
};

struct CellGraph {
  Sizes sizes;
  /// As they are in the largest domain. In a smaller one, the last group is smaller.
  std::vector<Group> groups = {};
  /// By kind. In an ordered domain, the first of the two comes earlier.
  Matrix<WeightId> pairs = {};
  std::vector<std::string> labels = {};                        // Of the kinds.
  std::vector<std::pair<WeightId, std::size_t>> factors = {};  // Each to a power.
  std::shared_ptr<const Links> links = {};  // Null unless there are some; then there is one size.

  [[nodiscard]] std::size_t group_size(std::size_t group, std::size_t n) const {
    return groups[group].size - (group + 1 == groups.size() ? sizes.last - n : 0);
  }

  /// How many pairs of elements join groups g and h, for g <= h.
  [[nodiscard]] std::uint64_t pairs_between(std::size_t g, std::size_t h, std::size_t n) const {
    return g == h ? pairs_among(group_size(g, n)) : group_size(g, n) * group_size(h, n);
  }

  [[nodiscard]] std::size_t cell_count() const {
    std::size_t count = 0;
    for (const Group& group : groups) count += group.cells.size();
    return count;
  }
};

/// Changes each term of every weight, as WeightPool::rewrite does.
inline void rewrite_weights(CellGraph& graph, WeightPool& pool,
                            FunctionRef<Weight(const Weight::Term&)> change) {
  graph.pairs = pool.rewrite(graph.pairs, change);
  for (Group& group : graph.groups) {
    for (Cell& cell : group.cells) cell.weight = pool.rewrite(cell.weight, change);
  }
  for (auto& factor : graph.factors) factor.first = pool.rewrite(factor.first, change);
}

/// The same graph for one domain that is smaller by about this factor.
inline void shrink_groups(CellGraph& graph, double shrink) {
  graph.sizes = {};
  for (Group& group : graph.groups) {
    // Sizes stay even, as an odd one can have no model at all.
    const double half = std::ceil(static_cast<double>(group.size) * shrink / 2);
    group.size = std::min(group.size, 2 * static_cast<std::size_t>(half));
    graph.sizes.first = graph.sizes.last += group.size;
  }
}

/// Which of a pair's arcs are allowed; see the table in docs/how-it-works.md.
enum class Arcs : std::uint8_t { any, none, forward, forward_only, backward, backward_only, some };

/// The pair weights with only those arcs allowed, and the arcs no longer marked.
inline Matrix<WeightId> allowing(Arcs arcs, const Matrix<WeightId>& pairs, WeightPool& pool) {
  return pool.rewrite(pairs, [&](const Weight::Term& term) {
    const bool forth = term.monomial.exponent(symbol::forth) != 0;
    const bool back = term.monomial.exponent(symbol::back) != 0;
    const bool allowed =
        arcs == Arcs::any || (arcs == Arcs::none && !forth && !back) ||
        (arcs == Arcs::forward && !back) || (arcs == Arcs::forward_only && forth && !back) ||
        (arcs == Arcs::backward && !forth) || (arcs == Arcs::backward_only && back && !forth) ||
        (arcs == Arcs::some && (forth || back));
    if (!allowed) return Weight();
    return Weight(term.monomial.without(symbol::forth).without(symbol::back), term.coefficient);
  });
}

/// The part of the pair weights that has this power of a symbol, without it.
inline Matrix<WeightId> with_power(Variable name, std::size_t k, const Matrix<WeightId>& pairs,
                                   WeightPool& pool) {
  return pool.rewrite(pairs, [&](const Weight::Term& term) {
    return term.monomial.exponent(name) == saturated(k)
               ? Weight(term.monomial.without(name), term.coefficient)
               : Weight();
  });
}

/// For each kind, a number that two kinds share if no matrix tells them apart.
inline std::vector<std::size_t> alike_kinds(std::size_t kinds,
                                            const std::vector<Matrix<WeightId>>& matrices) {
  Numbering<std::vector<WeightId>> classes;
  std::vector<std::size_t> result(kinds);
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    std::vector<WeightId> key;
    for (const Matrix<WeightId>& matrix : matrices) {
      matrix.append_row(kind, key);
      matrix.append_column(kind, key);
    }
    result[kind] = classes(key);
  }
  return result;
}

/// For each kind, a number that two kinds share if their rows are the same.
inline std::vector<std::size_t> alike_rows(const Matrix<WeightId>& matrix) {
  Numbering<std::vector<WeightId>> rows;
  std::vector<std::size_t> classes;
  for (std::size_t kind = 0; kind < matrix.size(); ++kind) {
    std::vector<WeightId> row;
    matrix.append_row(kind, row);
    classes.push_back(rows(row));
  }
  return classes;
}

/// For each kind, the first that has its number.
inline std::vector<std::size_t> stand_ins(std::vector<std::size_t> classes) {
  std::map<std::size_t, std::size_t> firsts;
  for (std::size_t kind = 0; kind < classes.size(); ++kind) {
    classes[kind] = firsts.try_emplace(classes[kind], kind).first->second;
  }
  return classes;
}

/// Adds up the cells that all pair weights treat alike, and drops those that then weigh 0.
inline void merge_cells(CellGraph& graph, WeightPool& pool) {
  for (std::size_t before = 0; before != graph.pairs.size();) {
    before = graph.pairs.size();
    const std::vector<std::size_t> classes = alike_kinds(before, {graph.pairs});
    Numbering<std::size_t> used;
    std::vector<std::size_t> kept;
    for (Group& group : graph.groups) {
      std::map<std::size_t, Cell> merged;
      for (const Cell& cell : group.cells) {
        const auto [entry, is_new] = merged.try_emplace(classes[cell.kind], cell);
        if (!is_new) entry->second.weight = pool.add(entry->second.weight, cell.weight);
      }
      group.cells.clear();
      for (const auto& [key, cell] : merged) {
        if (cell.weight == WeightPool::zero) continue;
        group.cells.push_back({used(key), cell.weight});
        if (kept.size() < used.size()) kept.push_back(cell.kind);
      }
      std::sort(group.cells.begin(), group.cells.end());
    }
    graph.pairs = graph.pairs.select(kept);
    std::vector<std::string> labels;
    labels.reserve(kept.size());
    for (const std::size_t kind : kept) labels.push_back(graph.labels[kind]);
    graph.labels = std::move(labels);
  }
}

/// Unites the groups that have the same cells, and puts the largest last if the size is fixed.
/// The weight of a group's only cell becomes a factor first, unless it marks something.
inline void merge_groups(CellGraph& graph, const WeightPool& pool) {
  const bool fixed = graph.sizes.count() == 1;
  Numbering<std::vector<Cell>> distinct;
  std::vector<Group> groups;
  for (std::size_t g = graph.groups.size(); g-- > 0;) {
    Group& group = graph.groups[g];
    if (fixed || g + 1 < graph.groups.size()) {
      if (group.size == 0) continue;
      if (group.cells.size() == 1 && group.cells[0].weight != WeightPool::one &&
          !pool.mentions(group.cells[0].weight, std::not_fn(symbol::is_number))) {
        graph.factors.emplace_back(std::exchange(group.cells[0].weight, WeightPool::one),
                                   group.size);
      }
    }
    if (const std::size_t same = distinct(group.cells); same < groups.size()) {
      groups[same].size += group.size;
      append(groups[same].linked, group.linked);
    } else {
      groups.push_back(std::move(group));
    }
  }
  std::reverse(groups.begin(), groups.end());
  std::sort(groups.begin(), groups.end() - (fixed ? 0 : 1), [](const Group& a, const Group& b) {
    return a.size != b.size ? a.size < b.size : a.cells < b.cells;
  });
  graph.groups = std::move(groups);
}

/// Merges cells and groups, and gives every group a cell. False if the count is 0 at every size.
[[nodiscard]] inline bool simplify(CellGraph& graph, WeightPool& pool) {
  // A group that goes takes kinds with it, so more cells merge, and these may cancel.
  for (std::size_t before = 0; before != graph.groups.size();) {
    before = graph.groups.size();
    merge_cells(graph, pool);
    merge_groups(graph, pool);
  }
  if (graph.groups.empty()) graph.groups.push_back({0, {}});
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    if (graph.groups[g].cells.empty() && graph.group_size(g, graph.sizes.first) > 0) return false;
  }
  if (graph.pairs.size() == 0) {
    graph.pairs = {1, WeightPool::one};
    graph.labels = {"no element"};
  }
  if (graph.groups.back().cells.empty()) graph.groups.back().cells = {{0, WeightPool::zero}};
  return true;
}

}  // namespace liftcount::detail
