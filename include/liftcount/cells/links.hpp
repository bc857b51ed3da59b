// Puts the pair weights for all sorts of binary evidence into one cell graph.
//
// Let r_s be the matrix of pair weights under evidence of sort s, and let m_s pairs have that sort.
// Write r_s = f_s q_s, where the common factor f_s of all entries is a number times a monomial.
// Whatever their cells, those pairs contribute f_s^m_s, which becomes a factor of the graph. Sorts
// with equal matrices q_s are merged, and the graph's pair weights become
//
//     sum over the merged sorts s of symbol::link^s * q_s.
//
// Here symbol::link is a variable, and a pair of sort s later takes only the coefficient of its
// s-th power. `set_links` changes the graph in place. The merged sort 0 is that of the pairs
// without evidence. Evidence that only scales all pair weights alike is merged into sort 0, and so
// leaves no link.
//
// Cost: O(k^2) operations on weights for each sort, with k kinds, and one pass over the links.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <liftcount/cells/common_factor.hpp>
#include <liftcount/cells/tallies.hpp>

namespace liftcount::detail {

/// A term that divides all the weights. It holds no mark of a witness, since such a mark must stay
/// with its pair.
inline Weight::Term common_term(const Matrix<WeightId>& pairs, const WeightPool& pool) {
  std::vector<const Weight::Term*> terms;
  for (const WeightId id : distinct(pairs.entries())) {
    for (const Weight::Term& term : pool[id].terms()) terms.push_back(&term);
  }
  if (terms.empty()) return {{}, 1};
  Monomial monomial;
  for (auto [name, least] : terms[0]->monomial.powers()) {
    for (const Weight::Term* term : terms) least = std::min(least, term->monomial.exponent(name));
    if (!is_witness(name)) monomial = std::move(monomial) * Monomial(name, least);
  }
  return {monomial, shared_factor(distinct(pairs.entries()), pool)};
}

/// Gives the graph its links, and the pair weights and factors described above. by_sort[s] holds
/// the pair weights under evidence of sort s. Its last matrix is for pairs without evidence.
inline void set_links(CellGraph& graph, std::vector<Link> links,
                      const std::vector<Matrix<WeightId>>& by_sort, WeightPool& pool) {
  std::vector<std::size_t> pairs_of_sort(by_sort.size(), 0);
  for (const Link& link : links) ++pairs_of_sort[link.sort];
  pairs_of_sort.back() = pairs_among(graph.sizes.last) - links.size();
  Numbering<std::vector<WeightId>> merged;
  if (pairs_of_sort.back() == 0) merged({});  // Keeps sort 0 unused if every pair has evidence.
  std::vector<std::size_t> merged_sort_of(by_sort.size());
  std::vector<std::size_t> counts(by_sort.size(), 0);
  graph.pairs = {by_sort[0].size(), WeightPool::zero};
  for (std::size_t sort = by_sort.size(); sort-- > 0;) {
    if (pairs_of_sort[sort] == 0) continue;
    const Weight::Term common = common_term(by_sort[sort], pool);
    graph.factors.emplace_back(pool.intern({common.monomial, common.coefficient}),
                               pairs_of_sort[sort]);
    const Matrix<WeightId> rest = pool.rewrite(by_sort[sort], [&](const Weight::Term& term) {
      return Weight(term.monomial * inverted(common.monomial),
                    term.coefficient / common.coefficient);
    });
    const std::size_t merged_sort = merged(rest.entries());
    merged_sort_of[sort] = merged_sort;
    const bool is_new = counts[merged_sort] == 0;
    counts[merged_sort] += pairs_of_sort[sort];
    if (!is_new) continue;
    const WeightId mark = pool.intern({Monomial(symbol::link, saturated(merged_sort)), 1});
    for (std::size_t e = 0; e < rest.entries().size(); ++e) {
      graph.pairs.entries()[e] =
          pool.add(graph.pairs.entries()[e], pool.mul(mark, rest.entries()[e]));
    }
  }
  for (Link& link : links) link.sort = narrow(merged_sort_of[link.sort]);
  std::erase_if(links, [](const Link& link) { return link.sort == 0; });
  counts.resize(merged.size());
  if (!links.empty())
    graph.links = std::make_shared<const Links>(Links{std::move(links), std::move(counts)});
}

}  // namespace liftcount::detail
