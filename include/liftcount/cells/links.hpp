// Putting the pair weights for each sort of binary evidence into one cell graph.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <liftcount/cells/common_factor.hpp>
#include <liftcount/cells/tallies.hpp>

namespace liftcount::detail {

/// A term that all the weights are multiples of. It marks no witness, as those belong to their
/// pair.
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

/// `by_sort` has the weights of a pair with each sort of evidence, and last of one without any.
/// Sorts that differ only by a factor become one, so evidence that no cell feels leaves no link.
inline void set_links(CellGraph& graph, std::vector<Link> links,
                      const std::vector<Matrix<WeightId>>& by_sort, WeightPool& pool) {
  std::vector<std::size_t> given(by_sort.size(), 0);
  for (const Link& link : links) ++given[link.sort];
  given.back() = pairs_among(graph.sizes.last) - links.size();
  Numbering<std::vector<WeightId>> merged;
  if (given.back() == 0) merged({});
  std::vector<std::size_t> images(by_sort.size());
  std::vector<std::size_t> counts(by_sort.size(), 0);
  graph.pairs = {by_sort[0].size(), WeightPool::zero};
  for (std::size_t sort = by_sort.size(); sort-- > 0;) {
    if (given[sort] == 0) continue;
    const Weight::Term common = common_term(by_sort[sort], pool);
    graph.factors.emplace_back(pool.intern({common.monomial, common.coefficient}), given[sort]);
    const Matrix<WeightId> rest = pool.rewrite(by_sort[sort], [&](const Weight::Term& term) {
      return Weight(term.monomial * inverted(common.monomial),
                    term.coefficient / common.coefficient);
    });
    const std::size_t image = images[sort] = merged(rest.entries());
    if (std::exchange(counts[image], counts[image] + given[sort]) > 0) continue;
    const WeightId mark = pool.intern({Monomial(symbol::link, saturated(image)), 1});
    for (std::size_t e = 0; e < rest.entries().size(); ++e) {
      graph.pairs.entries()[e] =
          pool.add(graph.pairs.entries()[e], pool.mul(mark, rest.entries()[e]));
    }
  }
  for (Link& link : links) link.sort = narrow(images[link.sort]);
  std::erase_if(links, [](const Link& link) { return link.sort == 0; });
  counts.resize(merged.size());
  if (!links.empty())
    graph.links = std::make_shared<const Links>(Links{std::move(links), std::move(counts)});
}

}  // namespace liftcount::detail
