// Running a long and narrow sweep on whole polynomials. Each layer is a matrix, and they are
// multiplied in a balanced tree. With s states, that costs about s^3 times the answer's size.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/graph/partitions.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

class TransferProduct {
 public:
  explicit TransferProduct(const Layers& layers) : layers_(&layers) {
    const std::vector<Step>& steps = layers.circuit.steps;
    for (const std::size_t states : layers.states) {
      auto [step, term] = starts_.back();
      for (const std::size_t end = step + states; step < end; ++step) term += steps[step].terms;
      starts_.emplace_back(step, term);
    }
  }

  /// Of one core, if the answer grows evenly to this extent, and the coefficients to `most_bits`.
  [[nodiscard]] double seconds(const Extent& whole, double most_bits) const {
    return seconds(0, layers_->states.size(), whole, most_bits);
  }

  [[nodiscard]] WholePolynomial run(const WholeProducts& times, std::size_t threads) const {
    if (layers_->states.back() == 0) return 0;
    return std::move(product(0, layers_->states.size(), times, threads)[0]);
  }

 private:
  [[nodiscard]] std::size_t states_before(std::size_t layer) const {
    return layer == 0 ? 1 : layers_->states[layer - 1];
  }

  /// A place near the middle with few states.
  [[nodiscard]] std::size_t middle(std::size_t from, std::size_t to) const {
    const std::size_t centre = (from + to) / 2;
    const std::size_t reach = std::min<std::size_t>((to - from) / 4, 32);
    std::size_t best = centre;
    for (std::size_t k = centre - reach; k <= centre + reach; ++k) {
      if (states_before(k) < states_before(best)) best = k;
    }
    return best;
  }

  [[nodiscard]] double seconds(std::size_t from, std::size_t to, const Extent& whole,
                               double most_bits) const {
    const auto entries =
        static_cast<double>(states_before(from)) * static_cast<double>(states_before(to));
    if (to - from < 2) return 1e-8 * entries + 1e-6;
    const std::size_t k = middle(from, to);
    Extent own =
        whole.power(static_cast<double>(to - from) / static_cast<double>(layers_->states.size()));
    own.bits = std::min(own.bits, most_bits);
    return seconds(from, k, whole, most_bits) + seconds(k, to, whole, most_bits) +
           entries * static_cast<double>(states_before(k)) * own.seconds();
  }

  /// The layers from..to-1, with a row for each state before them.
  [[nodiscard]] std::vector<WholePolynomial> product(std::size_t from, std::size_t to,
                                                     const WholeProducts& times,
                                                     std::size_t threads) const {
    const std::size_t columns = states_before(to);
    std::vector<WholePolynomial> result(states_before(from) * columns);
    if (to == from + 1) {
      const StepTerm* term = &layers_->circuit.terms[starts_[from].second];
      for (std::size_t j = 0; j < columns; ++j) {
        for (const StepTerm* end = term + layers_->circuit.steps[starts_[from].first + j].terms;
             term != end; ++term) {
          WholePolynomial& entry = result[Layers::state(term->slot) * columns + j];
          entry = std::move(entry) + layers_->factors[term->factor];
        }
      }
      return result;
    }
    const std::array<std::size_t, 3> cuts{from, middle(from, to), to};
    const std::size_t inner = states_before(cuts[1]);
    std::array<std::vector<WholePolynomial>, 2> halves;
    parallel_for(2, threads, [&](std::size_t side) {
      halves[side] = product(cuts[side], cuts[side + 1], times, (threads + 1) / 2);
    });
    // A lone entry's terms are shared among the threads.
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
  std::vector<std::pair<std::size_t, std::size_t>> starts_{
      {0, 0}};  // Each layer's first step and term.
};

}  // namespace liftcount::detail
