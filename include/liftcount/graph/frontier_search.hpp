// Takes a connected graph and an order of its vertices, and records a circuit that computes the
// graph's sum Z, by frontier-based search (Sekine, Imai and Tani, 1995).
//
// Z is a weighted sum over the subsets of the edges, which generalises the Tutte polynomial
// (expansion.hpp). Each edge in turn is chosen or left out, and the components of the chosen edges
// are called *parts*. An edge between two parts weighs `out` if it is left out, and `joins` if it
// is chosen. An edge inside a part weighs `within` for both choices together. At the end, every
// part but one weighs `part`. These weights are polynomials, and each edge may have its own.
//
// The edges are taken in the order of their later ends. The frontier is the vertices that have both
// a taken edge and an edge still to come. A state is the partition of the frontier into the parts
// that the chosen edges have joined, which is all that later edges depend on. Let Z_k(s) be the
// weight of the choices for the first k edges that lead to the state s. Then Z_0(empty) = 1, and
//
//     Z_(k+1)(t) = sum of Z_k(s) f part^c over the transitions from s to t,
//
// where f is the edge's `within` if its ends share a part of s, and else its `out` or its `joins`,
// and c is the number of parts whose last vertex leaves the frontier in the transition. One part
// must not get the factor `part`, so the order's last vertex is kept in the frontier to the end.
// After the last edge, that vertex alone is the only state, and its weight is Z. The Z_k(s) for one
// k are called a *layer*.
//
// Cost: at most two terms for each edge and state. A frontier of w vertices has at most Bell(w)
// states, and about Catalan(w) if the graph is planar and the order follows a drawing of it, as
// parts then cannot cross. A state must fit in 64 bits, so `record` throws OverBudget if the
// frontier ever has more than 16 vertices.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/engine/circuit.hpp>
#include <liftcount/graph/series_parallel.hpp>

namespace liftcount::detail {

/// A circuit whose steps read only the layer before theirs. It starts from the value 1, and its
/// last layer is the output. That layer has no state if the output is 0.
struct Layers {
  Circuit circuit;                       // It has one block.
  std::vector<WholePolynomial> factors;  // The polynomials that the terms' factors stand for.
  std::vector<std::size_t> states;       // The number of states, or steps, in each layer.

  /// Layers take turns between two sets of slots.
  static std::uint32_t slot(std::size_t layer, std::size_t state) {
    return narrow(2 + 2 * state + layer % 2);
  }
  static std::size_t state(std::uint32_t slot) { return slot < 2 ? 0 : slot / 2 - 1; }
};

class FrontierSearch {
 public:
  /// A state is a word, with the number of each vertex's part in 4 bits.
  static constexpr std::size_t widest = 16;

  FrontierSearch(const ReducedGraph& graph, const Vertices& order) : graph_(&graph) {
    const Vertices places = places_in(order);
    std::vector<Vertices> earlier(order.size());  // The edges that end at each place.
    Vertices waiting(order.size(), 0);  // The number of edges still to come at each vertex.
    for (std::size_t e = 0; e < graph.edges.size(); ++e) {
      const auto [u, v, weights] = graph.edges[e];
      earlier[std::max(places[u], places[v])].push_back(narrow(e));
      ++waiting[u];
      ++waiting[v];
    }
    ++waiting[order.back()];  // It never leaves, so its part gets no factor `part`.
    Vertices frontier;
    for (std::size_t place = 0; place < order.size(); ++place) {
      const std::uint32_t v = order[place];
      const auto other = [&](std::uint32_t e) {
        return graph.edges[e].from + graph.edges[e].to - v;
      };
      // Edges that let their other end leave come first, which keeps the frontier small.
      std::sort(
          earlier[place].begin(), earlier[place].end(), [&](std::uint32_t e, std::uint32_t f) {
            return std::pair(waiting[other(e)] != 1, e) < std::pair(waiting[other(f)] != 1, f);
          });
      for (const std::uint32_t e : earlier[place])
        add_move(other(e), v, graph.edges[e].weights, frontier, waiting);
    }
  }

  [[nodiscard]] std::size_t width() const { return width_; }

  /// The number of terms in the layers from `first` on, if a layer of width w has Catalan(w)^growth
  /// states.
  [[nodiscard]] double foreseen_terms(std::size_t first = 0, double growth = 1) const {
    double terms = 0;
    for (std::size_t layer = first; layer < moves_.size(); ++layer) {
      terms += 2 * std::exp(std::min(growth * log_catalan(moves_[layer].before), 600.0));
    }
    return terms;
  }

  /// Throws OverBudget as soon as the layers so far foretell more terms than `most_terms`.
  Layers record(const WholePolynomial& part, const WholeProducts& times, double most_terms,
                Deadline& deadline) const {
    if (width_ > widest) throw OverBudget(0, foreseen_terms());
    Layers layers{{.outputs = 1, .slots = 2}, {1}, {}};
    Circuit& circuit = layers.circuit;
    Circuit::Block& block = circuit.blocks.emplace_back();
    std::map<std::size_t, Factors> factors;
    std::vector<Word> states{0};
    std::vector<Arrival> arrivals;
    std::vector<Arrival> scratch;
    for (std::size_t layer = 0; layer < moves_.size() && !states.empty(); ++layer) {
      const Move& move = moves_[layer];
      check_budget(layer, states.size(), block.terms.size(), most_terms);
      const auto [entry, is_new] = factors.try_emplace(move.weights);
      if (is_new) entry->second = add_factors(layers, graph_->weights[move.weights], part, times);
      arrivals.clear();
      for (std::size_t s = 0; s < states.size(); ++s) {
        if (s % 64 == 0) deadline.poll();
        advance(states[s], layer == 0 ? Circuit::unit : Layers::slot(layer - 1, s), move,
                entry->second, arrivals);
      }
      sort_arrivals(arrivals, scratch, move.after);
      states.clear();
      for (const Arrival& arrival : arrivals) {
        if (states.empty() || states.back() != arrival.state) {
          block.steps.push_back(
              {layer + 1 == moves_.size() ? 1 : Layers::slot(layer, states.size()), 0});
          states.push_back(arrival.state);
        }
        ++block.steps.back().terms;
        block.terms.push_back(arrival.term);
      }
      layers.states.push_back(states.size());
      circuit.slots = std::max<std::size_t>(circuit.slots, Layers::slot(0, states.size()));
    }
    return layers;
  }

 private:
  /// The step that takes one edge.
  struct Move {
    std::array<std::size_t, 2> ends;  // Places in the frontier. Those from `before` on are new.
    std::array<bool, 2> leave;        // Whether each end then leaves the frontier.
    std::size_t before;               // The frontier's size before the edge.
    std::size_t after;                // The frontier's size after the edge.
    std::size_t weights;              // The index of the edge's weights.
  };

  /// The three cases for an edge, in the order of `EdgeWeights`.
  static constexpr std::size_t edge_out = 0;
  static constexpr std::size_t edge_joins = 1;
  static constexpr std::size_t edge_within = 2;

  /// A transition: the state that it leads to, and the term that it adds to that state's weight.
  struct Arrival {
    Word state;
    StepTerm term;
  };

  /// For each case of an edge and each number c of parts that leave, the index of f part^c in the
  /// layers' factors. The index 0 means that the weight is 0.
  using Factors = std::array<std::array<std::uint32_t, 3>, 3>;

  /// Throws OverBudget if the `terms` so far and those foreseen pass `most_terms`. Large layers are
  /// extrapolated from their number of states, at most 256 times in a search.
  void check_budget(std::size_t layer, std::size_t states, std::size_t terms,
                    double most_terms) const {
    constexpr std::size_t states_to_extrapolate = 1 << 15;
    const auto spent = static_cast<double>(terms);
    double needed = spent;
    if (states > states_to_extrapolate && (layer % (moves_.size() / 256 + 1) == 0)) {
      needed += foreseen_terms(layer, std::log(states) / log_catalan(moves_[layer].before));
    }
    if (needed > std::min(most_terms, CircuitBuilder::largest)) {
      throw OverBudget(spent, needed > spent ? needed : spent + foreseen_terms(layer));
    }
  }

  /// An approximation to the logarithm of the k-th Catalan number.
  static double log_catalan(std::size_t k) {
    const auto w = static_cast<double>(k);
    return std::max(0.0, w * std::log(4.0) - 1.5 * std::log(w + 0.75) - 0.57);
  }

  void add_move(std::uint32_t u, std::uint32_t v, std::size_t weights, Vertices& frontier,
                Vertices& waiting) {
    --waiting[u];
    --waiting[v];
    Move& move = moves_.emplace_back(
        Move{{}, {waiting[u] == 0, waiting[v] == 0}, frontier.size(), 0, weights});
    for (const std::size_t side : {0U, 1U}) {
      const std::uint32_t end = side == 0 ? u : v;
      move.ends[side] = static_cast<std::size_t>(std::find(frontier.begin(), frontier.end(), end) -
                                                 frontier.begin());
      if (move.ends[side] == frontier.size()) frontier.push_back(end);
    }
    std::erase_if(frontier, [&](std::uint32_t w) { return waiting[w] == 0; });
    move.after = frontier.size();
    width_ = std::max(width_, move.after);
  }

  static Factors add_factors(Layers& layers, const EdgeWeights& edge, const WholePolynomial& part,
                             const WholeProducts& times) {
    const std::array<const WholePolynomial*, 3> case_weights{&edge.out, &edge.joins, &edge.within};
    Factors numbers{};
    for (std::size_t edge_case = 0; edge_case < 3; ++edge_case) {
      WholePolynomial weight = *case_weights[edge_case];
      for (std::size_t parts = 0;
           parts < (edge_case == edge_out ? 3 : 2) && !weight.terms().empty(); ++parts) {
        numbers[edge_case][parts] = narrow(layers.factors.size());
        layers.factors.push_back(weight);
        weight = times(weight, part);
      }
    }
    return numbers;
  }

  /// Appends the transitions from one state, whose weight is in `slot`, to `arrivals`.
  static void advance(Word state, std::uint32_t slot, const Move& move, const Factors& factors,
                      std::vector<Arrival>& arrivals) {
    constexpr std::uint8_t unseen = 255;
    std::array<std::uint8_t, widest + 2> parts{};
    const std::size_t size = std::max({move.before, move.ends[0] + 1, move.ends[1] + 1});
    for (std::size_t i = 0; i < size; ++i)
      parts[i] = static_cast<std::uint8_t>(i < move.before ? state >> (4 * i) & 15 : i);
    const std::uint8_t a = parts[move.ends[0]];
    const std::uint8_t b = parts[move.ends[1]];
    const std::size_t first_gone = move.leave[0] ? move.ends[0] : size;
    const std::size_t second_gone = move.leave[1] ? move.ends[1] : size;
    const auto arrive = [&](std::size_t edge_case) {
      std::array<std::uint8_t, widest + 2> numbers{};  // Parts are numbered as they first appear.
      numbers.fill(unseen);
      std::uint8_t count = 0;
      Word next = 0;
      for (std::size_t i = 0, shift = 0; i < size; ++i) {
        if (i == first_gone || i == second_gone) continue;
        std::uint8_t& number = numbers[edge_case == edge_joins && parts[i] == b ? a : parts[i]];
        const bool is_new = number == unseen;
        number = is_new ? count : number;
        count = static_cast<std::uint8_t>(count + (is_new ? 1 : 0));
        next |= Word{number} << shift;
        shift += 4;
      }
      const std::size_t closed_parts = (numbers[a] == unseen ? 1U : 0U) +
                                       (edge_case == edge_out && numbers[b] == unseen ? 1U : 0U);
      if (factors[edge_case][closed_parts] != 0)
        arrivals.push_back({next, {slot, factors[edge_case][closed_parts]}});
    };
    if (a == b) {
      arrive(edge_within);
    } else {
      arrive(edge_out);
      arrive(edge_joins);
    }
  }

  /// A radix sort by state. It skips the lowest 4 bits, as the first vertex is always in part 0.
  static void sort_arrivals(std::vector<Arrival>& arrivals, std::vector<Arrival>& scratch,
                            std::size_t width) {
    const std::size_t bits = arrivals.size() < 1024 ? 4 : 12;
    scratch.resize(arrivals.size());
    for (std::size_t shift = 4; shift < 4 * width; shift += bits) {
      std::vector<std::size_t> starts((std::size_t{1} << bits) + 1, 0);
      const auto digit = [&](const Arrival& arrival) {
        return arrival.state >> shift & (starts.size() - 2);
      };
      for (const Arrival& arrival : arrivals) ++starts[digit(arrival) + 1];
      for (std::size_t d = 1; d < starts.size(); ++d) starts[d] += starts[d - 1];
      for (const Arrival& arrival : arrivals) scratch[starts[digit(arrival)]++] = arrival;
      std::swap(arrivals, scratch);
    }
  }

  const ReducedGraph* graph_;
  std::vector<Move> moves_;
  std::size_t width_ = 0;
};

}  // namespace liftcount::detail
