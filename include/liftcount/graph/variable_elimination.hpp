// The colourings of one digraph that rise, or never fall, along its arcs, by summing out a vertex
// at a time. That leaves a table over the colours of its neighbours, which are then neighbours of
// each other. With x colours and tables over w vertices, it costs about n x^w.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/number/tables.hpp>

namespace liftcount::detail {

/// Vertices are numbered in the order in which they are summed out.
class ColourTables {
 public:
  /// `arcs` has the heads of each vertex's arcs. The digraph is connected, and has no loop.
  ColourTables(const Adjacency& arcs, const Vertices& order) : steps_(order.size()) {
    constexpr std::size_t hopeless = 64;
    const Vertices places = places_in(order);
    for (std::size_t u = 0; u < arcs.size(); ++u) {
      for (const std::uint32_t v : arcs[u]) {
        (places[u] < places[v] ? steps_[places[u]].above : steps_[places[v]].below)
            .push_back(std::max(places[u], places[v]));
      }
    }
    for (std::size_t v = 0; v < steps_.size() && width_ < hopeless; ++v) {
      Elimination& step = steps_[v];
      for (const std::uint32_t input : step.inputs) {
        step.inner.insert(step.inner.end(), steps_[input].outer.begin() + 1,
                          steps_[input].outer.end());
      }
      step.outer = step.inner = distinct(std::move(step.inner));
      for (const Vertices* ends : {&step.above, &step.below})
        step.outer.insert(step.outer.end(), ends->begin(), ends->end());
      step.outer = distinct(std::move(step.outer));
      if (!step.outer.empty()) steps_[step.outer[0]].inputs.push_back(narrow(v));
      width_ = std::max({width_, step.inner.size() + 1, step.outer.size()});
    }
  }

  [[nodiscard]] std::size_t width() const { return width_; }

  [[nodiscard]] Cost cost(std::size_t colours) const {
    const auto x = static_cast<double>(colours);
    const auto size = [&](std::size_t vertices) { return std::min(std::pow(x, vertices), 1e100); };
    Cost sum{size(width_), 3 * size(width_)};
    for (const Elimination& step : steps_) {
      sum.work += 100 +
                  size(step.inner.size() + 1) * Cost::product *
                      static_cast<double>(step.inputs.size() + 1) +
                  size(step.outer.size()) * 2 * Cost::product;
    }
    return sum;
  }

  template <Ring R>
  [[nodiscard]] Element<R> count(const Arithmetic<R>& numbers, std::size_t colours,
                                 bool strict) const {
    const R& ring = numbers.ring();
    if (colours == 0) return ring.zero();
    std::vector<Elements<R>> tables(steps_.size());  // A table's first vertex varies fastest.
    std::vector<std::size_t> colour(steps_.size(), 0);
    const auto index = [&](const Vertices& vertices) {
      std::size_t sum = 0;
      for (auto v = vertices.rbegin(); v != vertices.rend(); ++v) sum = sum * colours + colour[*v];
      return sum;
    };
    const auto next = [&](const Vertices& vertices) {
      return std::any_of(vertices.begin(), vertices.end(), [&](std::uint32_t v) {
        return (colour[v] = colour[v] + 1 == colours ? 0 : colour[v] + 1) != 0;
      });
    };
    for (std::size_t v = 0; v < steps_.size(); ++v) {
      const Elimination& step = steps_[v];
      Elements<R>
          sums;  // For each colouring of `inner`, the sum over the colours of v below each bound.
      do {
        numbers.poll();
        sums.push_back(ring.zero());
        sums.resize(sums.size() + colours, ring.one());
        Element<R>* row = &sums[sums.size() - colours];
        for (const std::uint32_t input : step.inputs) {
          const Vertices& own = steps_[input].outer;
          multiply_each(ring, row, row, &tables[input][index(own)], colours);
        }
        for (std::size_t c = 1; c < colours; ++c) add_each(ring, row + c, row + c - 1, 1);
      } while (next(step.inner));
      for (const std::uint32_t input : step.inputs) tables[input] = Elements<R>();
      do {
        if (tables[v].size() % 4096 == 0) numbers.poll();
        std::size_t low = 0;
        std::size_t end = colours;
        for (const std::uint32_t u : step.below) low = std::max(low, colour[u] + (strict ? 1 : 0));
        for (const std::uint32_t u : step.above) end = std::min(end, colour[u] + (strict ? 0 : 1));
        const Element<R>* row = &sums[index(step.inner) * (colours + 1)];
        tables[v].push_back(low < end ? ring.sub(row[end], row[low]) : ring.zero());
      } while (next(step.outer));
    }
    return tables.back()[0];
  }

 private:
  /// Each list has only later vertices, but for `inputs`.
  struct Elimination {
    Vertices below;   // The tails of the vertex's arcs,
    Vertices above;   // and their heads.
    Vertices inputs;  // The vertices whose tables start with this one.
    Vertices inner;   // The others in those tables.
    Vertices outer;   // All that its own table is over.
  };

  std::vector<Elimination> steps_;
  std::size_t width_ = 0;
};

}  // namespace liftcount::detail
