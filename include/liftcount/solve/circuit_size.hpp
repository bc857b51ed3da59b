// Foreseeing the size of a circuit from those of smaller domains.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>

#include <liftcount/solve/plan.hpp>

namespace liftcount::detail {

/// Records the circuit of a graph within a number of words, or throws OverBudget. With no plan,
/// the graph is only a sample.
using Recorder = std::function<Circuit(const CellGraph&, Plan*, double)>;

/// Grows a sample of the graph until its circuit has some size, and goes on at that power of n.
/// 0 if the graph is too small for that.
inline double expected_words(const CellGraph& graph, const Recorder& record) {
  constexpr double telling = 3e5;
  constexpr double most = 2e7;
  constexpr double growth = 1.5;
  const auto n = static_cast<double>(graph.sizes.last);
  double before = 0;
  for (int step = 0;; ++step) {
    const double m = 6 * std::pow(growth, step);
    if (2 * m > n) return 0;
    CellGraph sample = graph;
    sample.sizes = {};
    for (Group& group : sample.groups) {
      // Sizes stay even, as an odd one can have no model at all.
      const auto half =
          static_cast<std::size_t>(std::ceil(static_cast<double>(group.size) * m / n / 2));
      group.size = std::min(group.size, 2 * half);
      sample.sizes.first = sample.sizes.last += group.size;
    }
    double words = most;
    try {
      words = record(sample, nullptr, most).bytes() / 8;
    } catch (const OverBudget&) {
      if (before == 0) return most;
    }
    if (words >= telling && before > 0) {
      return words * std::pow(words / before, std::log(n / m) / std::log(growth));
    }
    before = words;
  }
}

}  // namespace liftcount::detail
