// The Tutte polynomial of a block-structured graph: a clique joined to an independent set.

#include <fmt/format.h>

#include <cstddef>

#include <liftcount/liftcount.hpp>

using namespace liftcount;
using namespace liftcount::variables;

namespace {

Graph split_graph(std::size_t clique_size, std::size_t independent_size) {
  Graph graph;
  const std::size_t clique = graph.add_block(clique_size);
  graph.join(clique, clique);
  graph.join(clique, graph.add_block(independent_size));
  return graph;
}

}  // namespace

int main() {
  fmt::print("T = {}\n", tutte(split_graph(2, 2)));
  fmt::print("spanning trees with blocks of 20 and 30: {}\n",
             tutte(split_graph(20, 30), {{x, 1}, {y, 1}}));
  fmt::print("acyclic orientations with blocks of 10 and 15: {}\n",
             tutte(split_graph(10, 15), {{x, 2}, {y, 0}}));
}
