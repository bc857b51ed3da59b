// Properties of small digraphs, straight from their definitions.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace liftcount::test {

/// Bit n * a + b is the arc from a to b.
struct Digraph {
  std::size_t n;
  std::uint64_t bits;

  [[nodiscard]] bool arc(std::size_t a, std::size_t b) const {
    return ((bits >> (n * a + b)) & 1) != 0;
  }
  [[nodiscard]] std::size_t arcs() const { return static_cast<std::size_t>(std::popcount(bits)); }
  void add(std::size_t a, std::size_t b) { bits |= std::uint64_t{1} << (n * a + b); }

  template <std::predicate<std::size_t, std::size_t> Holds>
  [[nodiscard]] bool all_pairs(const Holds& holds) const {
    for (std::size_t e = 0; e < n * n; ++e) {
      if (!holds(e / n, e % n)) return false;
    }
    return true;
  }

  /// The symmetric graph without loops that has one edge for each bit of `edges`.
  static Digraph of_edges(std::size_t n, std::uint64_t edges) {
    Digraph graph{n, 0};
    for (std::size_t a = 0; a < n; ++a) {
      for (std::size_t b = 0; b < a; ++b, edges >>= 1) {
        if ((edges & 1) == 0) continue;
        graph.add(a, b);
        graph.add(b, a);
      }
    }
    return graph;
  }

  [[nodiscard]] Digraph reversed() const {
    Digraph result{n, 0};
    for (std::size_t e = 0; e < n * n; ++e) {
      if (arc(e / n, e % n)) result.add(e % n, e / n);
    }
    return result;
  }

  [[nodiscard]] Digraph both_ways() const { return {n, bits | reversed().bits}; }

  /// Paths of one arc or more.
  [[nodiscard]] Digraph closure() const {
    Digraph reach = *this;
    for (std::size_t via = 0; via < n; ++via) {
      for (std::size_t e = 0; e < n * n; ++e) {
        if (reach.arc(e / n, via) && reach.arc(via, e % n)) reach.add(e / n, e % n);
      }
    }
    return reach;
  }

  [[nodiscard]] std::size_t strong_components() const {
    const Digraph reach = closure();
    std::size_t count = 0;
    for (std::size_t a = 0; a < n; ++a) {
      bool leads = true;
      for (std::size_t b = 0; b < a; ++b) leads = leads && !(reach.arc(a, b) && reach.arc(b, a));
      count += leads ? 1 : 0;
    }
    return count;
  }

  [[nodiscard]] std::size_t weak_components() const { return both_ways().strong_components(); }

  [[nodiscard]] std::size_t in_degree(std::size_t b) const {
    std::size_t degree = 0;
    for (std::size_t a = 0; a < n; ++a) degree += arc(a, b) ? 1U : 0U;
    return degree;
  }

  [[nodiscard]] bool in_degrees_at_most_1() const {
    return all_pairs([&](std::size_t a, std::size_t /*b*/) { return in_degree(a) <= 1; });
  }

  /// The colourings in which `allowed` accepts the colours at the ends of every arc.
  template <std::predicate<std::size_t, std::size_t> Allowed>
  [[nodiscard]] std::size_t colourings(std::size_t colours, const Allowed& allowed) const {
    std::size_t count = 0;
    for (std::vector<std::size_t> colour(n + 1, 0); colour[n] == 0 && (colours > 0 || n == 0);) {
      count += all_pairs([&](std::size_t a, std::size_t b) {
        return !arc(a, b) || allowed(colour[a], colour[b]);
      })
                   ? 1U
                   : 0U;
      for (std::size_t a = 0; ++colour[a] == colours && a < n; ++a) colour[a] = 0;
    }
    return count;
  }

  [[nodiscard]] bool is_simple() const {
    return all_pairs(
        [&](std::size_t a, std::size_t b) { return arc(a, b) == (a != b && arc(b, a)); });
  }
  [[nodiscard]] bool is_acyclic() const {
    const Digraph reach = closure();
    return all_pairs([&](std::size_t a, std::size_t /*b*/) { return !reach.arc(a, a); });
  }
  [[nodiscard]] bool is_two_colourable() const { return colourings(2, std::not_equal_to<>()) > 0; }
  [[nodiscard]] bool is_forest() const {
    return is_simple() && arcs() == 2 * (n - weak_components());
  }
  [[nodiscard]] bool is_polyforest() const { return is_acyclic() && both_ways().is_forest(); }
  [[nodiscard]] bool is_permutation() const {
    return arcs() == n && in_degrees_at_most_1() && reversed().in_degrees_at_most_1();
  }
  [[nodiscard]] bool is_equivalence() const {
    return reversed().bits == bits && closure().bits == bits &&
           all_pairs([&](std::size_t a, std::size_t /*b*/) { return arc(a, a); });
  }
  [[nodiscard]] bool is_biconnected() const {
    if (n < 2 || !is_simple() || weak_components() != 1) return false;
    for (std::size_t cut = 0; cut < n; ++cut) {
      Digraph rest{n, 0};
      for (std::size_t e = 0; e < n * n; ++e) {
        if (e / n != cut && e % n != cut && arc(e / n, e % n)) rest.add(e / n, e % n);
      }
      if (rest.weak_components() != 2) return false;  // One component is the vertex `cut`.
    }
    return true;
  }
  /// Each edge lies on a cycle: another path joins its ends.
  [[nodiscard]] bool is_bridgeless() const {
    return is_simple() && all_pairs([&](std::size_t a, std::size_t b) {
             const Digraph rest{n, bits & ~(std::uint64_t{1} << (n * a + b))};
             return a > b || !arc(a, b) || rest.closure().arc(a, b);
           });
  }
  /// The vertices to which a path, perhaps empty, leads from the sources. Bit a is the vertex a.
  [[nodiscard]] std::uint64_t reached_from(std::uint64_t sources) const {
    const Digraph reach = closure();
    std::uint64_t reached = sources;
    for (std::size_t e = 0; e < n * n; ++e) {
      if (((sources >> e / n) & 1) != 0 && reach.arc(e / n, e % n))
        reached |= std::uint64_t{1} << e % n;
    }
    return reached;
  }
  /// Exactly one arc between two vertices, and these loops.
  [[nodiscard]] bool is_total(bool loops) const {
    return all_pairs([&](std::size_t a, std::size_t b) {
      return a == b ? arc(a, a) == loops : arc(a, b) != arc(b, a);
    });
  }
};

}  // namespace liftcount::test
