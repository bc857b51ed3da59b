// The command that reads graphs.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/liftcount.hpp>

#include "output.hpp"

namespace cli {

inline bool is_directed(const Arguments& arguments) {
  return arguments.kind.ends_with("strict-chromatic");
}

inline std::vector<lc::Graph> graphs_of(const Arguments& arguments, Console& console,
                                        const std::string& name, std::string_view bytes) {
  if (!arguments.complete.empty()) {
    if (is_directed(arguments)) {
      throw lc::InputError(
          "--complete has no directions; give the arcs as an edge list, or use --multipartite");
    }
    return {lc::complete_graph(count("--complete", arguments.complete))};
  }
  if (!arguments.multipartite.empty()) {
    std::vector<std::size_t> sizes;
    for (const std::string& part : split(without_spaces(arguments.multipartite), ",")) {
      sizes.push_back(count("--multipartite", part));
    }
    return {lc::complete_multipartite(sizes)};
  }
  if (arguments.file.empty()) {
    throw lc::InputError("graph needs a file, --complete N or --multipartite A,B,...");
  }
  const std::map<std::string, lc::GraphFormat> formats{
      {"detect", lc::GraphFormat::detect},   {"edges", lc::GraphFormat::edges},
      {"graph6", lc::GraphFormat::graph6},   {"sparse6", lc::GraphFormat::graph6},
      {"digraph6", lc::GraphFormat::graph6}, {"dimacs", lc::GraphFormat::dimacs},
      {"counted", lc::GraphFormat::counted}, {"mtx", lc::GraphFormat::matrix_market},
      {"dot", lc::GraphFormat::dot}};
  const lc::Repeats repeats = arguments.multigraph ? lc::Repeats::parallel
                              : arguments.simple   ? lc::Repeats::merge
                                                   : lc::Repeats::refuse;
  return lc::read_graphs(bytes, {name, formats.at(arguments.input), repeats, is_directed(arguments),
                                 arguments.ignore_weights,
                                 [&](const std::string& warning) { console.warn(warning); }});
}

inline void run_graph(const Arguments& arguments, const Settings& settings, Console& console,
                      const std::string& name, std::string_view bytes) {
  using namespace lc::variables;
  struct Kind {
    lc::Polynomial<lc::Rational> (*compute)(const lc::Graph&, const lc::Point&, const lc::Options&);
    lc::GraphPolynomial name;
    std::vector<lc::Variable> variables;
  };
  using enum lc::GraphPolynomial;
  const std::map<std::string, Kind> kinds{
      {"tutte", {lc::tutte, tutte, {x, y}}},
      {"chromatic", {lc::chromatic, chromatic, {x}}},
      {"flow", {lc::flow, flow, {x}}},
      {"reliability", {lc::reliability, reliability, {p}}},
      {"strict-chromatic", {lc::strict_chromatic, strict_chromatic, {x}}},
      {"nonstrict-chromatic", {lc::nonstrict_chromatic, nonstrict_chromatic, {x}}}};
  const Kind& kind = kinds.at(arguments.kind);
  const Output output(console, arguments, settings);
  const std::vector<lc::Graph> graphs = graphs_of(arguments, console, name, bytes);
  for (const lc::Graph& graph : graphs) {
    if (&graph != graphs.data()) output.separator();
    if (settings.modulus) {
      output.polynomial({},
                        lc::graph_polynomial(kind.name, graph, lc::Modular(1, *settings.modulus),
                                             settings.at, settings.options),
                        kind.variables);
    } else {
      output.polynomial({}, kind.compute(graph, settings.at, settings.options), kind.variables);
    }
  }
}

}  // namespace cli
