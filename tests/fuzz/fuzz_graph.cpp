// libFuzzer target: any bytes are read as graphs, or refused by one of the library's errors.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <liftcount/graph/twins.hpp>
#include <liftcount/io/graph/graph_file.ipp>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace liftcount;
  constexpr std::size_t most_vertices = 1000;
  const GraphReadOptions options{
      .format = size % 7 == 0 ? GraphFormat::counted : GraphFormat::detect,
      .repeats = static_cast<Repeats>(size % 3),
      .directed = size % 2 == 0,
      .ignore_weights = size % 5 < 2,
      .warn = [](const std::string& /*warning*/) {}};
  try {
    for (const Graph& graph : read_graphs({reinterpret_cast<const char*>(data), size}, options)) {
      if (graph.vertices() > most_vertices) continue;
      const detail::TwinFinder twins(graph, options.directed);
      std::size_t vertices = twins.isolated_vertices();
      for (const detail::TwinComponent& component : twins.components()) {
        for (const std::size_t count : component.sizes) vertices += count;
      }
      if (vertices != graph.vertices()) __builtin_trap();
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
