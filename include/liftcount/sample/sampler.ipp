// Defines the functions that sampler.hpp declares. `make_drawer` prepares the tables for drawing a
// network's models in proportion to their weights, `draw` draws one model, and `default_domain`
// names n elements. These functions stand apart so that a compiled build compiles the sampler only
// once.
#pragma once

#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/logic/normalizer.hpp>
#include <liftcount/sample/model_drawer.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount::detail {

/// Binary evidence can be handled in two ways. Giving each of its elements a kind of its own
/// (`by_names`) lets a method follow tallies too, but suits only a few elements. A sweep takes many
/// elements, but leaves tallies to rejection. If the first way tried passes a limit, the other is
/// tried.
LIFTCOUNT_INLINE std::shared_ptr<ModelDrawer> make_drawer(const MarkovNetwork& network,
                                                          std::vector<std::string> domain,
                                                          const Options& options) {
  constexpr std::size_t max_named = 12;
  const Deadline deadline = planning_deadline(options);
  const auto make = [&](bool by_names) {
    return std::make_shared<ModelDrawer>(network, domain, options, by_names, deadline);
  };
  std::set<std::size_t> none;
  const std::size_t linked =
      normal_form(network.sentence().formula(), domain.size(), deadline, &none).linked.size();
  if (linked == 0 || linked > limits::constants) return make(false);
  const bool names_first =
      Lottery(Resources(options).route_seed, 9).decide(3 * linked <= max_named) &&
      linked <= max_named;
  return within_limits(
      [&] { return make(names_first); },
      [&](const LimitExceeded& first) {
        return within_limits(
            [&] { return make(!names_first); },
            [&](const LimitExceeded& /*second*/) -> std::shared_ptr<ModelDrawer> { throw first; });
      });
}

LIFTCOUNT_INLINE std::vector<std::string> default_domain(const MarkovNetwork& network,
                                                         std::size_t n) {
  const Vocabulary vocabulary(network.sentence().formula());
  check_domain(vocabulary, n, n);
  return padded({vocabulary.constants().begin(), vocabulary.constants().end()}, "e", n);
}

LIFTCOUNT_INLINE Sample draw(ModelDrawer& drawer, FunctionRef<std::uint64_t()> words) {
  return drawer.draw(words);
}

}  // namespace liftcount::detail
