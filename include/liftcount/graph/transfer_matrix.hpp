// Evaluates a recorded frontier-based search by the transfer-matrix method. The result is a
// polynomial: the sum, over all paths from the search's first state to its last, of the product of
// the transitions' weights.
//
// The search has one layer for each of its m edges. Layer k is a matrix M_k of whole polynomials.
// Its entry (s, t) is the weight of the transitions from the state s to the state t. There is one
// first state and one last state, so the answer is the only entry of
//
//     M_1 M_2 ... M_m.
//
// The product is taken in a balanced tree, so that factors have similar sizes and fast
// multiplication pays. That suits a long and narrow graph.
//
// Cost: with N states in a layer, about N^3 times the answer's size for each of the O(log m) levels
// of the tree.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/graph/frontier_search.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

class TransferMatrixProduct {
 public:
  explicit TransferMatrixProduct(const Layers& layers) : layers_(&layers) {
    const std::vector<Step>& steps = layers.circuit.blocks[0].steps;
    for (const std::size_t states : layers.states) {
      auto [step, term] = starts_.back();
      for (const std::size_t end = step + states; step < end; ++step) term += steps[step].terms;
      starts_.emplace_back(step, term);
    }
  }

  /// The time on one core, if the products grow evenly to the extent `answer`, and no coefficient
  /// has more than `most_bits` bits.
  [[nodiscard]] double seconds(const Extent& answer, double most_bits) const {
    return seconds(0, layers_->states.size(), answer, most_bits);
  }

  [[nodiscard]] WholePolynomial run(const WholeProducts& times, std::size_t threads) const {
    if (layers_->states.back() == 0) return 0;
    return std::move(product(0, layers_->states.size(), times, threads)[0]);
  }

 private:
  [[nodiscard]] std::size_t states_before(std::size_t layer) const {
    return layer == 0 ? 1 : layers_->states[layer - 1];
  }

  /// Where to split the layers from..to-1: near the middle, at a layer with few states.
  [[nodiscard]] std::size_t middle(std::size_t from, std::size_t to) const {
    const std::size_t centre = (from + to) / 2;
    const std::size_t reach = std::min<std::size_t>((to - from) / 4, 32);
    std::size_t best = centre;
    for (std::size_t k = centre - reach; k <= centre + reach; ++k) {
      if (states_before(k) < states_before(best)) best = k;
    }
    return best;
  }

  [[nodiscard]] double seconds(std::size_t from, std::size_t to, const Extent& answer,
                               double most_bits) const {
    const auto entries =
        static_cast<double>(states_before(from)) * static_cast<double>(states_before(to));
    if (to - from < 2) return 1e-8 * entries + 1e-6;
    const std::size_t k = middle(from, to);
    Extent partial =
        answer.power(static_cast<double>(to - from) / static_cast<double>(layers_->states.size()));
    partial.bits = std::min(partial.bits, most_bits);
    return seconds(from, k, answer, most_bits) + seconds(k, to, answer, most_bits) +
           entries * static_cast<double>(states_before(k)) * partial.seconds();
  }

  /// The transfer matrix of one layer, row by row.
  [[nodiscard]] std::vector<WholePolynomial> layer_matrix(std::size_t layer) const {
    const std::size_t columns = states_before(layer + 1);
    std::vector<WholePolynomial> matrix(states_before(layer) * columns);
    const auto [first_step, first_term] = starts_[layer];
    const StepTerm* term = &layers_->circuit.blocks[0].terms[first_term];
    for (std::size_t j = 0; j < columns; ++j) {
      const StepTerm* end = term + layers_->circuit.blocks[0].steps[first_step + j].terms;
      for (; term != end; ++term) {
        WholePolynomial& entry = matrix[Layers::state(term->slot) * columns + j];
        entry = std::move(entry) + layers_->factors[term->factor];
      }
    }
    return matrix;
  }

  /// The product of the layers from..to-1, row by row, with a row for each state before them.
  [[nodiscard]] std::vector<WholePolynomial> product(std::size_t from, std::size_t to,
                                                     const WholeProducts& times,
                                                     std::size_t threads) const {
    if (to == from + 1) return layer_matrix(from);
    const std::size_t columns = states_before(to);
    std::vector<WholePolynomial> result(states_before(from) * columns);
    const std::array<std::size_t, 3> cuts{from, middle(from, to), to};
    const std::size_t inner = states_before(cuts[1]);
    std::array<std::vector<WholePolynomial>, 2> halves;
    parallel_for(2, threads, [&](std::size_t side) {
      halves[side] = product(cuts[side], cuts[side + 1], times, (threads + 1) / 2);
    });
    // With fewer entries than threads, each term of an entry's sum is a separate task.
    const std::size_t shares = result.size() < threads ? inner : 1;
    std::vector<WholePolynomial> sums(result.size() * shares);
    parallel_for(sums.size(), threads, [&](std::size_t task) {
      const std::size_t entry = task / shares;
      for (std::size_t k = task % shares; k < inner; k += shares) {
        const WholePolynomial& a = halves[0][entry / columns * inner + k];
        const WholePolynomial& b = halves[1][k * columns + entry % columns];
        if (!a.terms().empty() && !b.terms().empty()) sums[task] = times(a, b) + sums[task];
      }
    });
    for (std::size_t task = 0; task < sums.size(); ++task) {
      result[task / shares] = std::move(sums[task]) + result[task / shares];
    }
    return result;
  }

  const Layers* layers_;
  /// The indices of each layer's first step and first term.
  std::vector<std::pair<std::size_t, std::size_t>> starts_{{0, 0}};
};

}  // namespace liftcount::detail
