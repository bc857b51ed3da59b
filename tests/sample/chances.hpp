// The distribution that brute force gives, and Pearson's test of draws against it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <random>
#include <string>

#include <liftcount/sample.hpp>
#include <liftcount/sample/model_drawer.hpp>

#include "harness/brute_force.hpp"

namespace liftcount::test {

using Chances = std::map<std::uint64_t, double>;

/// The atoms of all predicates but the hidden ones, as brute force numbers them.
inline std::uint64_t key_of(const Sample& sample) {
  std::uint64_t key = 0;
  for (const Sample::Relation& relation : sample.relations) {
    std::uint64_t bits = 0;
    for (const auto& [a, b] : relation.tuples)
      bits |=
          std::uint64_t{1} << (relation.predicate.arity == 2 ? a * sample.domain.size() + b : a);
    key = detail::scatter(key + bits);
  }
  return key;
}

/// `weigh` gives a further weight to the world that is being visited.
inline Chances chances_by_world(const Sentence<Rational>& sentence, std::size_t n,
                                const std::function<double(const BruteForce&)>& weigh) {
  BruteForce worlds(sentence, n);
  const detail::Vocabulary vocabulary(sentence.formula());
  Chances further;
  Chances chances;
  double total = 0;
  for (const auto& [key, weight] : worlds.by([&] {
         std::uint64_t own = 0;
         for (const auto& entry : vocabulary.arities())
           own = detail::scatter(own + worlds.atoms_of(entry.first));
         further[own] = weigh(worlds);
         return own;
       })) {
    const double whole = weight.convert_to<double>() * further[key];
    if (whole > 0) total += chances[key] = whole;
  }
  for (auto& entry : chances) entry.second /= total;
  return chances;
}

/// `weigh` gives a further weight to the graph of E.
inline Chances chances_of(const Sentence<Rational>& sentence, std::size_t n,
                          const std::function<double(const Digraph&)>& weigh) {
  return chances_by_world(sentence, n,
                          [&](const BruteForce& world) { return weigh(world.graph("E")); });
}

/// How many standard deviations Pearson's statistic lies above its mean. Rare models are pooled.
inline double deviation(const Chances& chances, const std::function<std::uint64_t()>& draw,
                        std::size_t draws) {
  std::map<std::uint64_t, double> seen;
  for (std::size_t k = 0; k < draws; ++k) ++seen[draw()];
  for (const auto& entry : seen) {
    if (!chances.contains(entry.first)) return HUGE_VAL;
  }
  std::multimap<double, std::uint64_t> sorted;
  for (const auto& [key, chance] : chances) sorted.emplace(chance, key);
  double sum = 0;
  double bins = 0;
  double expected = 0;
  double got = 0;
  for (const auto& [chance, key] : sorted) {
    got += seen[key];
    expected += chance * static_cast<double>(draws);
    if (expected < 10) continue;
    sum += (got - expected) * (got - expected) / expected;
    ++bins;
    got = expected = 0;
  }
  const double spread = 2 / (9 * std::max(bins - 1, 1.0));  // After Wilson and Hilferty.
  return (std::cbrt(sum / std::max(bins - 1, 1.0)) - 1 + spread) / std::sqrt(spread);
}

inline constexpr double most_deviation = 4.5;

inline double no_weight(const Digraph& /*graph*/) { return 1; }

inline detail::ModelDrawer drawer_for(const MarkovNetwork& network, std::size_t n,
                                      const std::string& only, bool by_names = false) {
  return {network, detail::default_domain(network, n), {.time_limit = 10}, by_names, {}, only};
}

inline double deviation_of(detail::ModelDrawer& drawer, const Chances& chances, std::size_t draws,
                           std::uint64_t seed = 1) {
  std::mt19937_64 engine(seed);
  return deviation(chances, [&] { return key_of(drawer.draw([&] { return engine(); })); }, draws);
}

/// The share of its trials that the most wasteful part keeps.
inline double least_rate(const detail::ModelDrawer& drawer) {
  double rate = 1;
  for (const auto& part : drawer.parts())
    rate = std::min(rate, part->is_proven() ? part->rate() : 0);
  return rate;
}

}  // namespace liftcount::test
