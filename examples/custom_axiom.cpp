// A new axiom, defined outside the library: every component has an even number of vertices.

#include <fmt/format.h>

#include <cstddef>

#include <liftcount/liftcount.hpp>

using namespace liftcount;

namespace {

Formula even_components(const Predicate& r) {
  return component_axiom<Integer>(
      "EvenComponents", r, [](const auto& components, const auto& /*twist*/) {
        return components.with_sizes([](std::size_t size) { return size % 2 == 0; });
      });
}

}  // namespace

int main() {
  const Predicate E{"E", 2};
  const Sentence<Integer> graphs = undirected(E) && even_components(E);
  for (std::size_t n = 2; n <= 8; n += 2) {
    fmt::print("n = {}: {} graphs, {} forests\n", n, wfomc(graphs, n),
               wfomc(graphs && forest(E), n));
  }
}
