// The cell graph: the cells (1-types) of a sentence with their weights, and the weights of their
// pairs. Once each element has a cell, the atoms of different pairs are independent. So the
// weighted model count is (Beame, Van den Broeck, Gribkoff and Suciu, 2015)
//
//     F * sum over c of  prod over elements a of w(c(a))  *  prod over a < b of r(c(a), c(b)),
//
// where c gives each element a cell of its group, w is a cell's weight, r is the pair weight of the
// two cells' kinds, and F is the product of `factors`. Under an order or binary evidence, r also
// depends on the pair's gap or sort. The weights may hold marks and markers (symbols.hpp), by which
// a route then selects the terms that it needs.
//
// `simplify` keeps this sum and shortens it. Cells with equal rows and columns of r enter the sum
// only through the sum of their weights, and groups with equal cells are interchangeable. It merges
// both in place. The other functions rewrite a graph's weights, or select the terms of its pair
// weights that have certain arcs or a certain power of a symbol.
//
// Cost: a round of merging compares the rows of k kinds in O(k^2 log k) steps. Rounds are repeated
// while they remove a kind or a group.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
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
  std::size_t kind;  // The cell's row of the pair weights. Several cells can share a row.
  WeightId weight;

  friend bool operator==(const Cell&, const Cell&) = default;
  friend std::strong_ordering operator<=>(const Cell&, const Cell&) = default;
};

/// Elements that have the same evidence, and so the same cells to choose from.
struct Group {
  std::size_t size;
  std::vector<Cell> cells;
  std::vector<std::uint32_t> linked = {};  // The numbers of its elements that may have links.
};

/// The pairs of elements whose binary evidence matters. With links, a pair weight is a polynomial
/// in symbol::link, and a pair with evidence of sort s takes only the coefficient of power s. A
/// pair that is not listed has sort 0.
struct Links {
  std::vector<Link> pairs;
  std::vector<std::size_t> counts;  // The number of pairs of each sort.
};

struct CellGraph {
  Sizes sizes;
  /// The groups of the largest domain. In a smaller domain, only the last group is smaller.
  std::vector<Group> groups = {};
  /// The pair weights, by kind. In an ordered domain, the row is that of the earlier element.
  Matrix<WeightId> pairs = {};
  /// A description of each kind, for `explain`.
  std::vector<std::string> labels = {};
  /// Weights that multiply the whole count, each with its exponent.
  std::vector<std::pair<WeightId, std::size_t>> factors = {};
  /// Null if no pair has a link. A graph with links serves a single domain size.
  std::shared_ptr<const Links> links = {};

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

/// Where a weight stands in a cell graph. Each term of the count takes a fixed number of weights
/// from a site: one for each pair, one for each element of a group, or a factor's exponent.
struct WeightSite {
  enum class Kind : std::uint8_t { pairs, group, factor };

  Kind kind;
  std::size_t index = 0;  // The number of the group or factor.
};

/// Replaces each term of every weight by change(the weight's site, the term).
inline void rewrite_weights_by_site(CellGraph& graph, WeightPool& pool,
                                    FunctionRef<Weight(WeightSite, const Weight::Term&)> change) {
  WeightSite site{WeightSite::Kind::pairs};
  const auto change_at_site = [&](const Weight::Term& term) { return change(site, term); };
  graph.pairs = pool.rewrite(graph.pairs, change_at_site);
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    site = {WeightSite::Kind::group, g};
    for (Cell& cell : graph.groups[g].cells)
      cell.weight = pool.rewrite(cell.weight, change_at_site);
  }
  for (std::size_t f = 0; f < graph.factors.size(); ++f) {
    site = {WeightSite::Kind::factor, f};
    graph.factors[f].first = pool.rewrite(graph.factors[f].first, change_at_site);
  }
}

/// Replaces each term of every weight by change(the term).
inline void rewrite_weights(CellGraph& graph, WeightPool& pool,
                            FunctionRef<Weight(const Weight::Term&)> change) {
  rewrite_weights_by_site(
      graph, pool, [&](WeightSite /*site*/, const Weight::Term& term) { return change(term); });
}

/// Multiplies each group's size by about `shrink`, which is at most 1. The graph then serves one
/// size.
inline void shrink_groups(CellGraph& graph, double shrink) {
  graph.sizes = {};
  for (Group& group : graph.groups) {
    // A reduced size is rounded up to an even number, as some sentences have no model at odd sizes.
    const double half = std::ceil(static_cast<double>(group.size) * shrink / 2);
    group.size = std::min(group.size, 2 * static_cast<std::size_t>(half));
    graph.sizes.last += group.size;
  }
  graph.sizes.first = graph.sizes.last;
}

/// Which of a pair's arcs are allowed; see the table in docs/how-it-works.md.
enum class Arcs : std::uint8_t {
  any,
  none,
  forward,
  forward_only,
  backward,
  backward_only,
  some,
  not_spreading
};

/// The terms of the pair weights that `arcs` allows, with the marks of the arcs removed.
inline Matrix<WeightId> allowing(Arcs arcs, const Matrix<WeightId>& pairs, WeightPool& pool) {
  return pool.rewrite(pairs, [&](const Weight::Term& term) {
    const bool forth = term.monomial.exponent(symbol::forth) != 0;
    const bool back = term.monomial.exponent(symbol::back) != 0;
    const bool allowed =
        arcs == Arcs::any || (arcs == Arcs::none && !forth && !back) ||
        (arcs == Arcs::forward && !back) || (arcs == Arcs::forward_only && forth && !back) ||
        (arcs == Arcs::backward && !forth) || (arcs == Arcs::backward_only && back && !forth) ||
        (arcs == Arcs::some && (forth || back)) ||
        (arcs == Arcs::not_spreading && term.monomial.exponent(symbol::spreading) == 0);
    if (!allowed) return Weight();
    return Weight(
        term.monomial.without(symbol::forth).without(symbol::back).without(symbol::spreading),
        term.coefficient);
  });
}

/// The coefficient of name^k in each pair weight.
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

/// Given each kind's class, returns for each kind the first kind of the same class.
inline std::vector<std::size_t> class_representatives(std::vector<std::size_t> classes) {
  std::map<std::size_t, std::size_t> firsts;
  for (std::size_t kind = 0; kind < classes.size(); ++kind) {
    classes[kind] = firsts.try_emplace(classes[kind], kind).first->second;
  }
  return classes;
}

/// Adds up the cells that all pair weights treat alike, and drops the sums that weigh 0. Dropping a
/// kind can make other kinds alike, so this repeats until no kind goes.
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

/// Unites the groups that have the same cells, and sorts the groups by size. If the graph serves
/// several sizes, the group whose size varies stays last. Before that, if a group of fixed size has
/// a single cell, that cell's weight becomes a factor, unless the weight holds a mark or a marker.
inline void merge_groups(CellGraph& graph, const WeightPool& pool) {
  const bool fixed = graph.sizes.count() == 1;
  Numbering<std::vector<Cell>> cell_lists;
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
    if (const std::size_t same = cell_lists(group.cells); same < groups.size()) {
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

/// Merges cells and groups, and gives every group a cell. Returns false if a group that is never
/// empty has no cell, so that the count is 0 at every size.
[[nodiscard]] inline bool simplify(CellGraph& graph, WeightPool& pool) {
  // Removing a group can remove kinds. More cells then merge, and their weights may cancel.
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
