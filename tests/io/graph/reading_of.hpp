// This file describes what the graph readers make of a text, in a form that tests can compare.
#pragma once

#include <cstddef>
#include <string>

#include "harness/catch.hpp"

namespace liftcount::test {

/// Each graph's number of vertices, loops and edges, and then the warnings. Or the error.
inline std::string reading_of(const std::string& text, GraphReadOptions options = {}) {
  std::string graphs;
  std::string remarks;
  options.warn = [&](const std::string& warning) { remarks += " warning: " + warning; };
  try {
    for (const Graph& graph : read_graphs(text, options)) {
      graphs += fmt::format("{}{}", graphs.empty() ? "" : "; ", graph.vertices());
      for (std::size_t v = 0; v < graph.vertices(); ++v) {
        for (std::size_t k = 0; k < graph.blocks()[v].loops; ++k)
          graphs += fmt::format(" {0}-{0}", v);
      }
      for (const auto& [edge, count] : graph.joins()) {
        for (std::size_t k = 0; k < count; ++k)
          graphs += fmt::format(" {}-{}", edge.first, edge.second);
      }
    }
  } catch (const InputError& error) {
    return fmt::format("error: {}", error.what());
  }
  return graphs + remarks;
}

}  // namespace liftcount::test
