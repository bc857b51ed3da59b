// The sum of expansion.hpp over a whole graph: the product over its pieces, each by its cheapest
// way.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/graph/by_sweep.hpp>
#include <liftcount/graph/by_twins.hpp>
#include <liftcount/graph/few_colours.hpp>
#include <liftcount/paper/reductions.hpp>
#include <liftcount/solve/polynomials.hpp>

namespace liftcount::detail {

inline Polynomial<Rational> substituted(Polynomial<Rational> polynomial, const Point& at) {
  for (const auto& [variable, value] : at) polynomial = polynomial.at(variable, value);
  return polynomial;
}

/// Tutte's expansion at a point, for graphs that each have `fewest` components.
inline ExtraWeight tutte_expansion(std::size_t fewest, const Point& at) {
  ExtraWeight extra = by_components({}, variables::x, -1, at);
  extra.fewest_components = fewest;
  extra.kept_variable = variables::y;
  extra.over_subgraphs = true;
  extra.y = value_at(at, variables::y);
  return extra;
}

/// Where x is a number other than 1, the expansion leaves a factor x - 1 for each component.
inline Polynomial<Rational> without_components(Polynomial<Rational> sum, const Point& at,
                                               std::size_t components) {
  const Rational weight = value_at(at, variables::x).value_or(2) - 1;
  return weight == 0 || weight == 1 ? std::move(sum)
                                    : sum * (1 / rational_power(weight, components));
}

/// Puts a polynomial of degree 1 for the variable.
inline Polynomial<Rational> along(Polynomial<Rational> polynomial, Variable variable,
                                  const Polynomial<Rational>& line) {
  if (line == variable) return polynomial;
  return polynomial.shift(variable, line.constant()).at(variable, line - line.constant());
}

inline bool is_constant(const Polynomial<Rational>& a) { return a == a.constant(); }

/// A piece's sum is joins^rank out^nullity T(bridge / joins, within / out). With twin classes of
/// sizes n_i, T costs about prod n_i^2 for each value of y, times the square root of n if x is
/// free.
inline GraphChoice piece_by_twins(const Piece& piece, const Expansion& expansion,
                                  const Resources& resources) {
  using variables::x;
  using variables::y;
  const EdgeWeights& edge = expansion.edge;
  const Polynomial<Rational> across = expansion.bridge() / edge.joins;
  Point at;
  if (is_constant(across)) at[x] = across.constant();
  if (is_constant(edge.out) && is_constant(edge.within))
    at[y] = edge.within.constant() / edge.out.constant();
  const TwinComponent component = std::move(TwinFinder(piece.graph, false).components()[0]);
  const bool on_paper = resources.options->engine == Engine::paper;
  // The paper's reduction starts from the extended WCP of the subgraphs.
  const auto some_of = [](std::int64_t edges, std::int64_t /*the same*/) {
    Weight subsets = 1;
    for (; edges > 0; --edges) subsets = subsets * (1 + Weight(Monomial(symbol::kept, 2), 1));
    return 1 + (subsets - 1) * symbol::forth * symbol::back;
  };
  ExtraWeight extended = by_components({}, variables::u, 1, {});
  extended.marked = "the edges taken";
  GraphChoice way = on_paper ? by_twins(component, extended, resources, some_of)
                             : by_twins(component, tutte_expansion(1, at), resources);
  if (!way.result || !way.result->run) return way;
  GraphSolver& solver = *way.result;
  solver.run = [=, sum = std::move(solver.run), rank = piece.rank(),
                nullity = piece.nullity()](const Resources& own) {
    Polynomial<Rational> t = on_paper ? substituted(paper::tutte(sum(own), rank + 1), at)
                                      : without_components(sum(own), at, 1);
    Rational factor = rational_power(edge.joins.constant(), rank);
    if (!at.contains(x)) t = along(std::move(t), x, across);
    if (is_constant(edge.out)) {
      factor *= rational_power(edge.out.constant(), nullity);
      if (!at.contains(y)) t = along(std::move(t), y, edge.within / edge.out);
    } else {  // Then `within` is 1.
      std::vector<Polynomial<Rational>::Term> terms = t.terms();
      for (auto& term : terms)
        term.monomial = Monomial(y, saturated(nullity) - term.monomial.exponent(y));
      t = along(Polynomial<Rational>::sum_of(std::move(terms)), y, edge.out);
    }
    return factor == 1 ? t : t * factor;
  };
  return way;
}

class PieceProduct {
 public:
  /// `residues` is null unless the products have a modulus.
  PieceProduct(Expansion expansion, WholeProducts times, const InResidues* residues,
               const Resources& resources)
      : expansion_(std::move(expansion)),
        times_(std::move(times)),
        residues_(residues),
        resources_(&resources),
        lottery_(resources.route_seed, 5) {}

  WholePolynomial operator()(const std::vector<Piece>& pieces, std::size_t loops) {
    Extent whole = expansion_.extent(expansion_.edge.within).power(static_cast<double>(loops));
    for (const Piece& piece : pieces)
      whole = whole + expansion_.extent(piece).power(static_cast<double>(piece.copies));
    if (times_.modulus != 0)
      whole.bits = std::min(whole.bits, 2 * static_cast<double>(bit_length(times_.modulus)));
    const Estimate product{
        .seconds = 2 * whole.seconds(), .bytes = 4 * whole.bytes(), .answer_bits = whole.bits};
    if (!fits(product, *resources_))
      throw refusal(product, *resources_,
                    "before any counting, just the answer for this graph" + of_width(pieces),
                    false);
    std::vector<ChosenWay> ways;
    for (const Piece& piece : pieces)
      ways.push_back(cheapest_way(ways_for(piece), *resources_, lottery_));
    std::vector<WholePolynomial> factors = run_ways(ways, product, *resources_);
    for (std::size_t p = 0; p < pieces.size(); ++p) {
      if (pieces[p].copies > 1) factors[p] = times_.power(factors[p], pieces[p].copies);
    }
    if (loops > 0) factors.push_back(times_.power(expansion_.edge.within, loops));
    return times_.of_all(std::move(factors));
  }

 private:
  /// For a refusal that comes before any planning.
  [[nodiscard]] std::string of_width(const std::vector<Piece>& pieces) const {
    constexpr std::size_t most_pairs = 1 << 20;
    Deadline deadline = planning_deadline(*resources_->options);
    std::size_t width = 0;
    for (const Piece& piece : pieces) {
      if (piece.pairs > most_pairs) return "";
      const Adjacency graph = neighbours_in(piece.graph);
      width = std::max(
          width,
          width_of(graph, narrow_order(graph, {2, 1, 0.05 / static_cast<double>(pieces.size())},
                                       deadline)));
    }
    return fmt::format(" of width {}", width);
  }

  /// The ways to a piece's sum: few colours where they apply, the sweep, and twin classes.
  std::vector<GraphChoice> ways_for(const Piece& piece) {
    constexpr double quick = 0.01;  // Seconds. Against a quicker way, twins are not looked for.
    constexpr double dense = 4;
    std::vector<GraphChoice> ways;
    const auto by_twin_classes = [this, &piece] {
      return piece_by_twins(piece, expansion_, *resources_);
    };
    if (resources_->options->engine == Engine::paper) {
      ways.push_back(by_twin_classes());
      return ways;
    }
    if (std::optional<GraphChoice> colourings = by_proper_colourings(piece))
      ways.push_back(*std::move(colourings));
    // The neighbouring pairs for each vertex. The width is at least half of that.
    const auto pairs = static_cast<double>(piece.pairs);
    const double density = pairs / static_cast<double>(piece.graph.vertices());
    const bool expects_twins =
        density > dense || piece.graph.blocks().size() < piece.graph.vertices();
    GraphChoice twins =
        expects_twins ? by_twin_classes() : postponed_way(quick, *resources_, by_twin_classes);
    if (density <= 2 * PartitionSweep::widest) {
      const double least = 1e-6 * pairs + 1e-7 * std::pow(3, density);
      const double rival = expects_twins ? seconds_of(twins, *resources_) : forever;
      ways.push_back(postponed_way(least, *resources_, [this, &piece, rival] {
        return by_sweep(std::make_shared<SweepPlanner>(piece, expansion_, times_, residues_,
                                                       *resources_, lottery_, rival),
                        *resources_);
      }));
    } else if (twins.result && !twins.result->cause.empty()) {
      twins.result->cause += " and a width over 16";
    }
    ways.push_back(std::move(twins));
    return ways;
  }

  /// The way by a count of proper colourings, or none unless that count gives the sum. With the
  /// edge weights (1, -s, 0) for s = 1 or -1 and the weight s q for a part, the sum is
  /// s^rank P(q) / q, where P is the chromatic polynomial.
  [[nodiscard]] std::optional<GraphChoice> by_proper_colourings(const Piece& piece) const {
    const EdgeWeights& edge = expansion_.edge;
    const Rational sign = -edge.joins.constant();
    const std::optional<std::size_t> q = few_colours(sign * expansion_.part.constant());
    if (!q || !is_constant(expansion_.part) || abs(sign) != 1 || edge.out != 1 || edge.within != 0)
      return std::nullopt;
    return by_few_colours(piece.graph, ColourRule::differ, *q,
                          rational_power(sign, piece.rank()) / *q, *resources_);
  }

  Expansion expansion_;
  WholeProducts times_;
  const InResidues* residues_;
  const Resources* resources_;
  Lottery lottery_;
};

}  // namespace liftcount::detail
