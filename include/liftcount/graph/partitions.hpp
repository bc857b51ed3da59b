// Sweeping a connected graph an edge at a time, along a narrow order.
//
// A state says which vertices of the frontier the chosen edges have joined into one part. With w
// vertices there are at most Bell(w) states, and in a planar graph about Catalan(w). The sweep is
// recorded once, as a circuit in layers.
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
#include <liftcount/graph/folding.hpp>

namespace liftcount::detail {

/// A circuit whose steps read only the layer before theirs. It starts from the unit, and the last
/// layer is its output, unless that is 0.
struct Layers {
  Circuit circuit;
  std::vector<WholePolynomial> factors;  // The circuit's, which have no weights yet.
  std::vector<std::size_t> states;       // The steps of each layer.

  /// Layers take turns between two sets of slots.
  static std::uint32_t slot(std::size_t layer, std::size_t state) {
    return narrow(2 + 2 * state + layer % 2);
  }
  static std::size_t state(std::uint32_t slot) { return slot < 2 ? 0 : slot / 2 - 1; }
};

class PartitionSweep {
 public:
  /// A state is a word, with the number of each vertex's part in 4 bits.
  static constexpr std::size_t widest = 16;

  PartitionSweep(const FoldedGraph& graph, const Vertices& order) : graph_(&graph) {
    const Vertices places = places_in(order);
    std::vector<Vertices> earlier(order.size());  // The edges that end at each place.
    Vertices waiting(order.size(), 0);
    for (std::size_t e = 0; e < graph.edges.size(); ++e) {
      const auto [u, v, weights] = graph.edges[e];
      earlier[std::max(places[u], places[v])].push_back(narrow(e));
      ++waiting[u];
      ++waiting[v];
    }
    ++waiting[order.back()];  // Its part is the one that has no weight.
    Vertices frontier;
    for (std::size_t place = 0; place < order.size(); ++place) {
      const std::uint32_t v = order[place];
      const auto other = [&](std::uint32_t e) {
        return graph.edges[e].from + graph.edges[e].to - v;
      };
      std::sort(
          earlier[place].begin(), earlier[place].end(), [&](std::uint32_t e, std::uint32_t f) {
            return std::pair(waiting[other(e)] != 1, e) < std::pair(waiting[other(f)] != 1, f);
          });
      for (const std::uint32_t e : earlier[place])
        add_move(other(e), v, graph.edges[e].weights, frontier, waiting);
    }
  }

  [[nodiscard]] std::size_t width() const { return width_; }

  /// The terms of the layers from this one on, if each has Catalan(its width)^growth states.
  [[nodiscard]] double foreseen_terms(std::size_t first = 0, double growth = 1) const {
    double terms = 0;
    for (std::size_t layer = first; layer < moves_.size(); ++layer) {
      terms += 2 * std::exp(std::min(growth * log_catalan(moves_[layer].before), 600.0));
    }
    return terms;
  }

  /// Throws OverBudget as soon as the layers so far foretell more terms than `most`.
  Layers record(const WholePolynomial& part, const WholeProducts& times, double most,
                Deadline& deadline) const {
    constexpr std::size_t telling = 1 << 15;
    if (width_ > widest) throw OverBudget(0, foreseen_terms());
    Layers layers{{.outputs = 1, .slots = 2}, {1}, {}};
    Circuit& circuit = layers.circuit;
    std::map<std::size_t, Factors> factors;
    std::vector<Word> states{0};
    std::vector<Arrival> arrivals;
    std::vector<Arrival> scratch;
    for (std::size_t layer = 0; layer < moves_.size() && !states.empty(); ++layer) {
      const Move& move = moves_[layer];
      const auto spent = static_cast<double>(circuit.terms.size());
      double needed = spent;
      if (states.size() > telling && (layer % (moves_.size() / 256 + 1) == 0)) {
        needed += foreseen_terms(layer, std::log(states.size()) / log_catalan(move.before));
      }
      if (needed > std::min(most, CircuitBuilder::largest)) {
        throw OverBudget(spent, needed > spent ? needed : spent + foreseen_terms(layer));
      }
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
          circuit.steps.push_back(
              {layer + 1 == moves_.size() ? 1 : Layers::slot(layer, states.size()), 0});
          states.push_back(arrival.state);
        }
        ++circuit.steps.back().terms;
        circuit.terms.push_back(arrival.term);
      }
      layers.states.push_back(states.size());
      circuit.slots = std::max<std::size_t>(circuit.slots, Layers::slot(0, states.size()));
    }
    return layers;
  }

 private:
  /// An edge between two places of the frontier. Those from `before` on are new.
  struct Move {
    std::array<std::size_t, 2> ends;
    std::array<bool, 2> leave;
    std::size_t before;
    std::size_t after;
    std::size_t weights;
  };

  struct Arrival {
    Word state;
    StepTerm term;
  };

  /// For `out`, `joins` and `within`, and for each number of parts that leave: 0 if it weighs 0.
  using Factors = std::array<std::array<std::uint32_t, 3>, 3>;

  static double log_catalan(std::size_t k) {
    const auto w = static_cast<double>(k);
    return std::max(0.0, w * std::log(4.0) - 1.5 * std::log(w + 0.75) - 0.57);
  }

  void add_move(std::uint32_t u, std::uint32_t v, std::size_t weights, Vertices& frontier,
                Vertices& waiting) {
    Move& move = moves_.emplace_back(
        Move{{}, {--waiting[u] == 0, --waiting[v] == 0}, frontier.size(), 0, weights});
    for (const std::size_t side : {0U, 1U}) {
      const std::uint32_t end = side == 0 ? u : v;
      move.ends[side] = static_cast<std::size_t>(std::find(frontier.begin(), frontier.end(), end) -
                                                 frontier.begin());
      if (move.ends[side] == frontier.size()) frontier.push_back(end);
    }
    std::erase_if(frontier, [&](std::uint32_t w) { return waiting[w] == 0; });
    width_ = std::max(width_, move.after = frontier.size());
  }

  static Factors add_factors(Layers& layers, const EdgeWeights& edge, const WholePolynomial& part,
                             const WholeProducts& times) {
    const std::array<const WholePolynomial*, 3> ways{&edge.out, &edge.joins, &edge.within};
    Factors numbers{};
    for (std::size_t way = 0; way < 3; ++way) {
      WholePolynomial weight = *ways[way];
      for (std::size_t parts = 0; parts < (way == 0 ? 3 : 2) && !weight.terms().empty(); ++parts) {
        numbers[way][parts] = narrow(layers.factors.size());
        layers.factors.push_back(weight);
        weight = times(weight, part);
      }
    }
    return numbers;
  }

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
    const auto arrive = [&](std::size_t way) {
      std::array<std::uint8_t, widest + 2> numbers{};  // Parts are numbered as they first appear.
      numbers.fill(unseen);
      std::uint8_t count = 0;
      Word next = 0;
      for (std::size_t i = 0, shift = 0; i < size; ++i) {
        if (i == first_gone || i == second_gone) continue;
        std::uint8_t& number = numbers[way == 1 && parts[i] == b ? a : parts[i]];
        const bool is_new = number == unseen;
        number = is_new ? count : number;
        count = static_cast<std::uint8_t>(count + (is_new ? 1 : 0));
        next |= Word{number} << shift;
        shift += 4;
      }
      const std::size_t left =
          (numbers[a] == unseen ? 1U : 0U) + (way == 0 && numbers[b] == unseen ? 1U : 0U);
      if (factors[way][left] != 0) arrivals.push_back({next, {slot, factors[way][left]}});
    };
    if (a == b) return arrive(2);
    arrive(0);
    arrive(1);
  }

  /// By their states, a few digits at a time. The first vertex is always in part 0.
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

  const FoldedGraph* graph_;
  std::vector<Move> moves_;
  std::size_t width_ = 0;
};

}  // namespace liftcount::detail
