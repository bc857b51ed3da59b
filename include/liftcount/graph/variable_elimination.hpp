// Counts the colourings of a digraph in x colours that rise, or never fall, along its arcs, by
// variable elimination (Zhang and Poole, 1994; Dechter's bucket elimination, 1999).
//
// The vertices are summed out one at a time. Summing out v leaves a table over the colours c of the
// later vertices that share an arc or a table with v:
//
//     F_v(c) = sum over the allowed colours of v of the product of the tables F_u that depend on v,
//
// where each table is used once, when the earliest vertex on which it depends is summed out. This
// is the distributive law, and the last table is the count. The arcs between v and later vertices
// allow v an interval of colours, so each entry is a difference of two prefix sums over v's
// colours.
//
// Cost: about n x^w ring operations for n vertices and tables over w vertices.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/number/tables.hpp>

namespace liftcount::detail {

/// Vertices are numbered in the order in which they are summed out.
class VariableElimination {
 public:
  /// `arcs` has the heads of each vertex's arcs. The digraph is connected, and has no loop.
  VariableElimination(const Adjacency& arcs, const Vertices& order) : steps_(order.size()) {
    constexpr std::size_t hopeless_width =
        64;  // Planning stops here, as such tables can never run.
    const Vertices places = places_in(order);
    for (std::size_t u = 0; u < arcs.size(); ++u) {
      for (const std::uint32_t v : arcs[u]) {
        if (places[u] < places[v]) {
          steps_[places[u]].above.push_back(places[v]);
        } else {
          steps_[places[v]].below.push_back(places[u]);
        }
      }
    }
    for (std::size_t v = 0; v < steps_.size() && width_ < hopeless_width; ++v) {
      Elimination& step = steps_[v];
      for (const std::uint32_t input : step.inputs) {
        step.inner.insert(step.inner.end(), steps_[input].outer.begin() + 1,
                          steps_[input].outer.end());
      }
      step.inner = distinct(std::move(step.inner));
      step.outer = step.inner;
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

  /// The number of colourings that rise along every arc if `strict`, and else that never fall.
  template <Ring R>
  [[nodiscard]] Element<R> count(const Arithmetic<R>& numbers, std::size_t colours,
                                 bool strict) const {
    if (colours == 0) return numbers.ring().zero();
    std::vector<Elements<R>> tables(steps_.size());
    ColourOdometer odometer{colours, std::vector<std::size_t>(steps_.size(), 0)};
    for (std::size_t v = 0; v < steps_.size(); ++v) {
      const Elimination& step = steps_[v];
      const Elements<R> sums = prefix_sums(numbers, step, tables, odometer);
      for (const std::uint32_t input : step.inputs) tables[input] = Elements<R>();
      tables[v] = interval_sums(numbers, step, sums, strict, odometer);
    }
    return tables.back()[0];
  }

 private:
  /// The step that sums out a vertex v. All lists but `inputs` hold only later vertices.
  struct Elimination {
    Vertices below;   // The tails of the arcs that enter v.
    Vertices above;   // The heads of the arcs that leave v.
    Vertices inputs;  // The vertices whose tables have v as their first vertex.
    Vertices inner;   // The vertices other than v on which those tables depend.
    Vertices outer;   // The vertices on which the table F_v depends.
  };

  /// A colour for each vertex, which runs through the entries of a table like an odometer.
  struct ColourOdometer {
    std::size_t colours;
    std::vector<std::size_t> colour;

    /// The current entry of a table over these vertices. The first vertex varies fastest.
    [[nodiscard]] std::size_t index(const Vertices& vertices) const {
      std::size_t sum = 0;
      for (std::size_t i = vertices.size(); i-- > 0;) sum = sum * colours + colour[vertices[i]];
      return sum;
    }

    /// Steps to the next colouring of the vertices. Returns false on wrapping round to all 0.
    bool advance(const Vertices& vertices) {
      for (const std::uint32_t v : vertices) {
        ++colour[v];
        if (colour[v] < colours) return true;
        colour[v] = 0;
      }
      return false;
    }
  };

  /// For each colouring of `inner`, a row of x + 1 sums. Entry b adds up the product of the input
  /// tables over the colours of v below b.
  template <Ring R>
  [[nodiscard]] Elements<R> prefix_sums(const Arithmetic<R>& numbers, const Elimination& step,
                                        const std::vector<Elements<R>>& tables,
                                        ColourOdometer& odometer) const {
    const R& ring = numbers.ring();
    const std::size_t colours = odometer.colours;
    Elements<R> sums;
    do {
      numbers.poll();
      sums.push_back(ring.zero());
      sums.resize(sums.size() + colours, ring.one());
      Element<R>* row = &sums[sums.size() - colours];
      for (const std::uint32_t input : step.inputs) {
        const std::size_t first = odometer.index(steps_[input].outer);
        multiply_each(ring, row, row, &tables[input][first], colours);
      }
      for (std::size_t c = 1; c < colours; ++c) add_each(ring, row + c, row + c - 1, 1);
    } while (odometer.advance(step.inner));
    return sums;
  }

  /// The table F_v. For each colouring of `outer`, the arcs allow v the colours low..end-1.
  template <Ring R>
  [[nodiscard]] static Elements<R> interval_sums(const Arithmetic<R>& numbers,
                                                 const Elimination& step, const Elements<R>& sums,
                                                 bool strict, ColourOdometer& odometer) {
    const R& ring = numbers.ring();
    const std::size_t colours = odometer.colours;
    const std::vector<std::size_t>& colour = odometer.colour;
    Elements<R> table;
    do {
      if (table.size() % 4096 == 0) numbers.poll();
      std::size_t low = 0;
      std::size_t end = colours;
      for (const std::uint32_t u : step.below) low = std::max(low, colour[u] + (strict ? 1 : 0));
      for (const std::uint32_t u : step.above) end = std::min(end, colour[u] + (strict ? 0 : 1));
      const Element<R>* row = &sums[odometer.index(step.inner) * (colours + 1)];
      table.push_back(low < end ? ring.sub(row[end], row[low]) : ring.zero());
    } while (odometer.advance(step.outer));
    return table;
  }

  std::vector<Elimination> steps_;
  std::size_t width_ = 0;
};

}  // namespace liftcount::detail
