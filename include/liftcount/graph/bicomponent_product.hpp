// Computes the sum Z for a whole graph G from its bicomponents, exactly or modulo a number.
//
// Z is a weighted sum over the subsets of the edges, which generalises the Tutte polynomial
// (expansion.hpp). Each edge in turn is chosen or left out, and the components of the chosen edges
// are called *parts*. An edge between two parts weighs `out` if it is left out, and `joins` if it
// is chosen. An edge inside a part weighs `within` for both choices together. At the end, every
// part weighs `part`, except for one in each component of G. Then
//
//     Z(G) = within^loops * product over the bicomponents B of Z(B).
//
// Every cycle lies within one bicomponent, so the edges of one bicomponent never affect whether an
// edge of another closes a cycle. Each Z(B) is found by the cheapest of three ways: a search over
// proper colourings, a frontier-based search over partitions, or a count over twin classes.
//
// Cost: each Z(B) takes time exponential in the width of B or in its number of twin classes. A
// bicomponent that is listed with several copies is counted only once. Each product takes time
// about linear in the size of its result.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/graph/bicomponent_by_twins.hpp>
#include <liftcount/graph/by_frontier_search.hpp>
#include <liftcount/graph/few_colours.hpp>

namespace liftcount::detail {

class BicomponentProduct {
 public:
  /// `residues` is null unless the products have a modulus.
  BicomponentProduct(Expansion expansion, WholeProducts times, const InResidues* residues,
                     const Resources& resources)
      : expansion_(std::move(expansion)),
        times_(std::move(times)),
        residues_(residues),
        resources_(&resources),
        lottery_(resources.route_seed, 5) {}

  WholePolynomial operator()(const std::vector<Bicomponent>& bicomponents, std::size_t loops) {
    const Estimate product = checked_product_estimate(bicomponents, loops);
    std::vector<ChosenWay> ways;
    ways.reserve(bicomponents.size());
    for (const Bicomponent& bicomponent : bicomponents)
      ways.push_back(cheapest_way(ways_for(bicomponent), *resources_, lottery_));
    std::vector<WholePolynomial> factors = run_ways(ways, product, *resources_);
    for (std::size_t p = 0; p < bicomponents.size(); ++p) {
      if (bicomponents[p].copies > 1) factors[p] = times_.power(factors[p], bicomponents[p].copies);
    }
    if (loops > 0) factors.push_back(times_.power(expansion_.edge.within, loops));
    return times_.of_all(std::move(factors));
  }

 private:
  /// Estimates the final product, and throws if that alone passes a limit.
  [[nodiscard]] Estimate checked_product_estimate(const std::vector<Bicomponent>& bicomponents,
                                                  std::size_t loops) const {
    Extent answer = expansion_.extent(expansion_.edge.within).power(static_cast<double>(loops));
    for (const Bicomponent& bicomponent : bicomponents)
      answer =
          answer + expansion_.extent(bicomponent).power(static_cast<double>(bicomponent.copies));
    if (times_.modulus != 0)
      answer.bits = std::min(answer.bits, 2 * static_cast<double>(bit_length(times_.modulus)));
    const Estimate product{
        .seconds = 2 * answer.seconds(), .bytes = 4 * answer.bytes(), .answer_bits = answer.bits};
    if (!fits(product, *resources_))
      throw refusal(
          product, *resources_,
          "before any counting, just the answer for this graph" + width_phrase(bicomponents),
          false);
    return product;
  }

  /// The words " of width w" for a refusal that comes before any planning. They are left out for a
  /// graph that is too large to order quickly.
  [[nodiscard]] std::string width_phrase(const std::vector<Bicomponent>& bicomponents) const {
    constexpr std::size_t most_pairs = 1 << 20;
    constexpr double order_seconds = 0.05;  // For all the bicomponents together.
    Deadline deadline = planning_deadline(*resources_->options);
    std::size_t width = 0;
    for (const Bicomponent& bicomponent : bicomponents) {
      if (bicomponent.pairs > most_pairs) return "";
      const Adjacency graph = neighbours_in(bicomponent.graph);
      const double seconds = order_seconds / static_cast<double>(bicomponents.size());
      width = std::max(width, width_of(graph, narrow_order(graph, {2, 1, seconds}, deadline)));
    }
    return fmt::format(" of width {}", width);
  }

  /// The ways to a bicomponent's sum: few colours, frontier-based search, and twin classes.
  std::vector<GraphChoice> ways_for(const Bicomponent& bicomponent) {
    constexpr double twin_search_seconds = 0.01;  // A quicker way spares the search for twins.
    constexpr double high_density = 4;
    std::vector<GraphChoice> ways;
    const auto by_twin_classes = [this, &bicomponent] {
      return bicomponent_by_twins(bicomponent, expansion_, *resources_);
    };
    if (resources_->options->engine == Engine::paper) {
      ways.push_back(by_twin_classes());
      return ways;
    }
    if (std::optional<GraphChoice> colourings = by_proper_colourings(bicomponent))
      ways.push_back(*std::move(colourings));
    // The density is the number of adjacent pairs per vertex. The width is at least half of it.
    const auto pairs = static_cast<double>(bicomponent.pairs);
    const double density = pairs / static_cast<double>(bicomponent.graph.vertices());
    const bool expects_twins =
        density > high_density || bicomponent.graph.blocks().size() < bicomponent.graph.vertices();
    GraphChoice twins = expects_twins
                            ? by_twin_classes()
                            : postponed_way(twin_search_seconds, *resources_, by_twin_classes);
    if (density <= 2 * FrontierSearch::widest) {
      const double least_seconds = 1e-6 * pairs + 1e-7 * std::pow(3, density);
      const double rival = expects_twins ? seconds_of(twins, *resources_) : forever;
      ways.push_back(postponed_way(least_seconds, *resources_, [this, &bicomponent, rival] {
        return by_frontier_search(
            std::make_shared<FrontierSearchPlanner>(bicomponent, expansion_, times_, residues_,
                                                    *resources_, lottery_, rival),
            *resources_);
      }));
    } else if (twins.result && !twins.result->cause.empty()) {
      twins.result->cause += " and a width over 16";
    }
    ways.push_back(std::move(twins));
    return ways;
  }

  /// The way by a count of proper colourings, or none unless that count gives the sum. With
  /// (out, joins, within) = (1, -s, 0) for s = 1 or -1, and the weight s q for a part, the sum is
  /// s^rank P(q) / q, where P is the chromatic polynomial.
  [[nodiscard]] std::optional<GraphChoice> by_proper_colourings(
      const Bicomponent& bicomponent) const {
    const EdgeWeights& edge = expansion_.edge;
    const Rational sign = -edge.joins.constant();
    const std::optional<std::size_t> q = few_colours(sign * expansion_.part.constant());
    if (!q || !is_constant(expansion_.part) || abs(sign) != 1 || edge.out != 1 || edge.within != 0)
      return std::nullopt;
    return by_few_colours(bicomponent.graph, ColourRule::differ, *q,
                          rational_power(sign, bicomponent.rank()) / *q, *resources_);
  }

  Expansion expansion_;
  WholeProducts times_;
  const InResidues* residues_;
  const Resources* resources_;
  Lottery lottery_;
};

}  // namespace liftcount::detail
