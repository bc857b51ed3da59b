// Counts the colourings of a connected graph in a given small number q of colours, by a
// frontier-based search that keeps only the states that occur.
//
// A ColourRule says whether the colours at the ends of an arc must differ (a proper colouring),
// rise, or never fall. The vertices are coloured in turn. A state s gives the colours of the
// frontier, which is the coloured vertices that still have an uncoloured neighbour, and N_k(s)
// counts the colourings of the first k vertices that agree with s:
//
//     N_(k+1)(t) = sum of N_k(s) over the states s and the colours c that the edges allow the next
//                  vertex, where t is s and c without the vertices that leave the frontier.
//
// Proper colourings are symmetric in the colours, so their states are taken up to renaming. A state
// with b colours then has one transition, of weight q - b, for all the colours that it lacks.
//
// After the last vertex the frontier is empty, and N of the empty state is the count.
// `by_few_colours` offers this search as a way to count a graph, and estimates its cost by running
// its first steps.
//
// Cost: about q additions of integers for each state. A frontier of w vertices has at most q^w
// states, and often far fewer: the proper colourings of a bipartite graph in two colours need only
// one state, at any width.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <liftcount/graph/edges.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/support/state_numbers.hpp>

namespace liftcount::detail {

/// What an arc asks of the colours of its tail and its head.
enum class ColourRule : std::uint8_t { differ, rise, never_fall };

/// Rearranges `order` so that each vertex but the first comes after one of its neighbours: the next
/// vertex is always the earliest that has a neighbour before it. Otherwise vertices that no path
/// joins yet would be coloured independently, which multiplies the states.
inline Vertices connected_order(const Adjacency& graph, const Vertices& order) {
  const Vertices places = places_in(order);
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> reached;
  std::vector<bool> is_reached(order.size(), false);
  reached.push(0);
  is_reached[order[0]] = true;
  Vertices result;
  while (!reached.empty()) {
    result.push_back(order[reached.top()]);
    reached.pop();
    for (const std::uint32_t u : graph[result.back()]) {
      if (!is_reached[u]) reached.push(places[u]);
      is_reached[u] = true;
    }
  }
  return result;
}

class ColouringSearch {
 public:
  /// A colour is stored in one byte.
  static constexpr std::size_t most_colours = 255;

  /// The graph is connected, and its loops are ignored. The search for an order of the vertices
  /// takes at most about `order_seconds`.
  ColouringSearch(const Graph& graph, ColourRule rule, std::size_t colours, double order_seconds,
                  Deadline& deadline)
      : rule_(rule), colours_(colours), tails_(graph.vertices()), heads_(graph.vertices()) {
    const auto add_arc = [&](std::uint32_t tail, std::uint32_t head) {
      heads_[tail].push_back(head);
      tails_[head].push_back(tail);
    };
    for_each_edge(graph, [&](std::uint32_t u, std::uint32_t v, std::size_t /*count*/, bool both) {
      add_arc(u, v);
      if (both || rule == ColourRule::differ) add_arc(v, u);
    });
    const Adjacency neighbours = neighbours_in(graph);
    const double choices = static_cast<double>(colours) - (rule == ColourRule::differ ? 1 : 0);
    order_ = connected_order(
        neighbours,
        narrow_order(neighbours, {std::max(choices, 1.1), 2e-7, order_seconds}, deadline));
    last_needed_ = last_needed(neighbours, places_in(order_));
    widths_ = frontier_sizes(neighbours, order_);
    counts_.emplace_back(1);
    states_.number({});
  }

  [[nodiscard]] bool is_done() const { return coloured_ == order_.size() || counts_.empty(); }

  /// The number of colourings, once the search is done.
  [[nodiscard]] Integer count() const { return counts_.empty() ? Integer(0) : counts_[0]; }

  /// What colouring the next vertex is expected to take.
  [[nodiscard]] Estimate next_step() const {
    return step_estimate(coloured_, static_cast<double>(counts_.size()));
  }

  /// What the rest of the search is expected to take, if the states grow exponentially with the
  /// frontier's size at the rate that they have so far.
  [[nodiscard]] Estimate remainder() const {
    const double rate = std::log(static_cast<double>(counts_.size())) /
                        static_cast<double>(std::max<std::size_t>(frontier_.size(), 1));
    Estimate sum = next_step();
    for (std::size_t k = coloured_ + 1; k < order_.size(); ++k)
      sum = sum + step_estimate(k, std::exp(std::min(rate * widths_[k - 1], 200.0)));
    return sum;
  }

  /// Goes from N_k to N_(k+1).
  void colour_next_vertex(const std::stop_token& stop) {
    const Step step = advance_frontier();
    const StateNumbers<Colour> states = std::exchange(states_, {});
    const std::vector<Integer> counts = std::exchange(counts_, {});
    for (std::size_t s = 0; s < states.size(); ++s) {
      if (s % 1024 == 0) poll(stop);
      if (rule_ == ColourRule::differ) {
        add_proper_colours(step, states[s], counts[s]);
      } else {
        add_ordered_colours(step, states[s], counts[s]);
      }
    }
  }

 private:
  using Colour = std::uint8_t;
  using State = StateNumbers<Colour>::State;

  /// How the next vertex meets the frontier. The lists hold places in the frontier.
  struct Step {
    Vertices tails;      // The tails of the arcs that enter the vertex.
    Vertices heads;      // The heads of the arcs that leave the vertex.
    Vertices kept;       // The vertices that stay in the frontier.
    bool stays = false;  // Whether the vertex itself joins the frontier, at its end.
  };

  [[nodiscard]] Estimate step_estimate(std::size_t k, double states) const {
    const auto width = static_cast<double>(widths_[k] + 1);
    const auto q = static_cast<double>(colours_);
    const double choices = rule_ == ColourRule::differ ? std::min(q - 1, width) : (q + 1) / 2;
    const double count_bytes = static_cast<double>(k) * std::log2(q + 1) / 8;
    return {.seconds = 1e-6 + states * choices * (1e-7 + 5e-9 * width + 1e-10 * count_bytes),
            .bytes = states * (1 + choices) * (100 + 2 * width + count_bytes)};
  }

  Step advance_frontier() {
    const std::uint32_t v = order_[coloured_];
    const Vertices tails = distinct(tails_[v]);
    const Vertices heads = distinct(heads_[v]);
    Step step;
    const Vertices before = std::exchange(frontier_, {});
    for (std::uint32_t place = 0; place < before.size(); ++place) {
      const std::uint32_t u = before[place];
      if (std::binary_search(tails.begin(), tails.end(), u)) step.tails.push_back(place);
      if (std::binary_search(heads.begin(), heads.end(), u)) step.heads.push_back(place);
      if (last_needed_[u] == coloured_) continue;
      step.kept.push_back(place);
      frontier_.push_back(u);
    }
    step.stays = last_needed_[v] > coloured_;
    if (step.stays) frontier_.push_back(v);
    ++coloured_;
    return step;
  }

  /// The state's colours are 0..used-1, and the colour `used` stands for all the others.
  void add_proper_colours(const Step& step, State state, const Integer& count) {
    const std::size_t used = state.empty() ? 0 : *std::max_element(state.begin(), state.end()) + 1U;
    std::bitset<most_colours> taken;
    for (const std::uint32_t place : step.tails) taken.set(state[place]);
    for (std::size_t colour = 0; colour < used; ++colour) {
      if (!taken[colour]) count_after(step, state, colour) += count;
    }
    if (used < colours_) count_after(step, state, used) += count * (colours_ - used);
  }

  void add_ordered_colours(const Step& step, State state, const Integer& count) {
    const std::size_t gap = rule_ == ColourRule::rise ? 1 : 0;
    std::size_t least = 0;
    std::size_t end = colours_;
    for (const std::uint32_t place : step.tails) least = std::max(least, state[place] + gap);
    for (const std::uint32_t place : step.heads) end = std::min(end, state[place] + (1 - gap));
    for (std::size_t colour = least; colour < end; ++colour)
      count_after(step, state, colour) += count;
  }

  /// The count of the state that follows if the vertex takes this colour.
  Integer& count_after(const Step& step, State state, std::size_t colour) {
    next_.clear();
    for (const std::uint32_t place : step.kept) next_.push_back(state[place]);
    if (step.stays) next_.push_back(static_cast<Colour>(colour));
    if (rule_ == ColourRule::differ) rename_by_first_appearance(next_);
    const std::size_t number = states_.number(next_);
    if (number == counts_.size()) counts_.emplace_back(0);
    return counts_[number];
  }

  static void rename_by_first_appearance(std::vector<Colour>& state) {
    std::array<Colour, most_colours> names{};  // 1 + the new name, or 0 if there is none yet.
    Colour named = 0;
    for (Colour& colour : state) {
      if (names[colour] == 0) names[colour] = ++named;
      colour = static_cast<Colour>(names[colour] - 1);
    }
  }

  ColourRule rule_;
  std::size_t colours_;
  Adjacency tails_;  // For each vertex, the tails of the arcs that enter it.
  Adjacency heads_;  // For each vertex, the heads of the arcs that leave it.
  Vertices order_;
  Vertices last_needed_;
  Vertices widths_;  // The frontier's size after each vertex of the order.

  std::size_t coloured_ = 0;  // k
  Vertices frontier_;
  StateNumbers<Colour> states_;
  std::vector<Integer> counts_;  // N_k, by the state's number.
  std::vector<Colour> next_;
};

/// The number of colours, if x is a whole number that the search can take.
inline std::optional<std::size_t> few_colours(const Rational& x) {
  if (bottom(x) != 1 || x < 1 || x > ColouringSearch::most_colours) return std::nullopt;
  return top(x).convert_to<std::size_t>();
}

/// The way that gives `factor` times the number of colourings. Only running the search shows how
/// many states occur, so it is begun at once, for about `trial` seconds. Finding the order of the
/// vertices takes up to `trial` / 2 seconds more. The estimate is for what is left.
inline GraphChoice begun_colouring_search(const Graph& graph, ColourRule rule, std::size_t colours,
                                          const Rational& factor, const Resources& resources,
                                          double trial) {
  // A state is reckoned at over 100 bytes, so this cap keeps the number of states below 2^32.
  constexpr double most_states_bytes = 1e11;
  if (trial <= 0) return abandoned_way();
  Deadline deadline = planning_deadline(*resources.options);
  const auto search = std::make_shared<ColouringSearch>(graph, rule, colours, trial / 2, deadline);
  const double memory = std::min(resources.memory, most_states_bytes);
  while (!search->is_done() && search->next_step().bytes <= memory) {
    trial -= search->next_step().seconds;
    if (trial < 0) break;
    search->colour_next_vertex(resources.stop());
  }
  const auto finish = [search, factor, memory](const Resources& given) {
    Estimate spent;
    while (!search->is_done()) {
      spent = spent + search->next_step();
      if (!fits(spent, given) || spent.bytes > memory)
        throw refusal(spent, given, "at the least, the colourings of this graph", false);
      search->colour_next_vertex(given.stop());
    }
    return Polynomial<Rational>(factor * search->count());
  };
  return ready_way(search->is_done() ? Estimate() : search->remainder(), {finish});
}

/// The way of `begun_colouring_search`, with a `trial` time that is a small share of what the best
/// other way would take. The graph must outlast the planning.
inline GraphChoice by_few_colours(const Graph& graph, ColourRule rule, std::size_t colours,
                                  const Rational& factor, const Resources& resources) {
  constexpr double rival_per_trial = 8;
  constexpr double seconds_to_list_a_pair = 2e-7;
  const double time_limit = resources.options->time_limit;
  const double longest_trial = std::min(2.0, time_limit / 2);
  double listing = 0;
  for (const auto& entry : graph.joins())
    listing += seconds_to_list_a_pair * static_cast<double>(pairs_of(graph, entry.first));
  const auto plan_it = [=, &graph, &resources](double rival) -> std::optional<GraphChoice> {
    const double trial =
        rival < time_limit ? std::min(rival / rival_per_trial, longest_trial) : longest_trial;
    GraphChoice way =
        begun_colouring_search(graph, rule, colours, factor, resources, trial - listing);
    if (trial < longest_trial && seconds_of(way, resources) > rival) return std::nullopt;
    return way;
  };
  return budgeted_way(rival_per_trial * listing, "", resources, plan_it);
}

}  // namespace liftcount::detail
