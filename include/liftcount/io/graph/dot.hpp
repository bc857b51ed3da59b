// Reads graphs in Graphviz's DOT language, by recursive descent:
//
//     graph { a -- b -- c; d -- {a b}; e }
//
// This graph has the edges ab, bc, da and db, and the lone vertex e. Either end of an edge may be a
// subgraph, which stands for all its vertices. Ports (the n in a:n) and most attributes only say
// how a graph is drawn, and are skipped. An attribute that seems to weigh an edge gets a warning. A
// file may hold several graphs.
//
// Cost: linear in the file's length, apart from look-ups of names and edges. Subgraphs can stand
// for quadratically many edges, so check_expansion limits their number.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/graph/dot_tokens.hpp>
#include <liftcount/io/graph/edge_collector.hpp>
#include <liftcount/io/graph/edge_weights.hpp>
#include <liftcount/io/text/composition.hpp>
#include <liftcount/io/text/invisible_differences.hpp>

namespace liftcount::detail {

/// Whether the text starts as "[strict] graph|digraph [NAME] {" does.
inline bool starts_as_dot(const Source& source) {
  DotTokens tokens(source);
  tokens.accept("strict");
  if (!tokens.accept("graph") && !tokens.accept("digraph")) return false;
  if (tokens.peek().kind == DotToken::Kind::name) tokens.take();
  return tokens.peek().is("{");
}

class DotReader {
 public:
  DotReader(const Source& source, const GraphReadOptions& options)
      : source_(&source), options_(&options), tokens_(source) {}

  std::vector<Graph> read() {
    std::vector<Graph> graphs;
    do {
      graphs.push_back(read_graph());
    } while (tokens_.peek().kind != DotToken::Kind::end);
    return graphs;
  }

 private:
  /// A graph or subgraph, or a list of vertices: what may stand at an end of an edge.
  struct Group {
    std::set<std::size_t> vertices;
    std::map<std::string, Group*> named_subgraphs;
  };

  /// What is known of the graph that is being read.
  struct Draft {
    bool is_strict = false;
    bool is_directed = false;
    std::map<std::string, std::size_t> numbers;
    Compositions compositions;
    InvisibleDifferences differences;
    std::deque<Group> subgraphs;
    std::vector<Group*> open;  // From the graph itself to the innermost subgraph.
    std::set<std::pair<Graph::Edge, std::string>> keyed_edges;
    std::vector<Arc> arcs;
  };

  [[noreturn]] void fail_expecting(std::string_view what) const {
    const DotToken& next = tokens_.peek();
    if (next.kind == DotToken::Kind::flaw) source_->fail(next.place, next.text);
    source_->fail(next.place, fmt::format("expected {}, but {}", what,
                                          next.kind == DotToken::Kind::end
                                              ? "the text ends; is it cut short?"
                                              : fmt::format("found \"{}\"", next.text)));
  }

  [[nodiscard]] bool at_name() const { return tokens_.peek().kind == DotToken::Kind::name; }

  DotToken take_name(std::string_view what) {
    if (!at_name()) fail_expecting(what);
    return tokens_.take();
  }

  Graph read_graph() {
    draft_ = {};
    const std::string_view start = tokens_.peek().place;
    draft_.is_strict = tokens_.accept("strict");
    draft_.is_directed = tokens_.accept("digraph");
    if (!draft_.is_directed && !tokens_.accept("graph")) fail_expecting("graph or digraph");
    if (options_->directed && !draft_.is_directed) refuse_directions(*source_, start, "this graph");
    if (at_name()) tokens_.take();
    read_body(draft_.subgraphs.emplace_back());
    EdgeCollector edges(*source_, *options_);
    edges.add(draft_.arcs);
    return source_->at(start, [&] { return edges.graph(draft_.numbers.size()); });
  }

  void read_body(Group& group) {
    constexpr std::size_t max_depth = 100;
    if (draft_.open.size() > max_depth) {
      source_->fail<LimitExceeded>(
          tokens_.peek().place,
          fmt::format("subgraphs are nested too deeply; the limit is {} levels", max_depth));
    }
    if (!tokens_.accept("{")) fail_expecting("\"{\"");
    draft_.open.push_back(&group);
    while (!tokens_.accept("}")) {
      const bool of_edges = tokens_.accept("edge");
      if (of_edges || tokens_.accept("graph") || tokens_.accept("node")) {
        if (!tokens_.peek().is("[")) fail_expecting("\"[\" (a keyword as a name needs \"quotes\")");
        read_attributes(of_edges);
      } else if (!tokens_.accept(";")) {
        read_statement();
      }
    }
    draft_.open.pop_back();
  }

  /// Reads NAME = VALUE, or a chain of groups with an edge from each vertex of a group to each
  /// vertex of the next.
  void read_statement() {
    std::deque<Group> lists;
    std::vector<const Group*> groups;
    std::vector<std::string_view> arrows;
    do {
      if (!at_name()) {
        groups.push_back(&read_subgraph());
        continue;
      }
      const DotToken name = tokens_.take();
      if (groups.empty() && tokens_.accept("=")) {
        take_name("a value");
        return;
      }
      groups.push_back(&lists.emplace_back(read_vertices(name)));
    } while (accept_arrow(arrows));
    const std::optional<std::string> key = read_attributes(!arrows.empty());
    for (std::size_t k = 0; k < arrows.size(); ++k)
      join(*groups[k], *groups[k + 1], key, arrows[k]);
  }

  bool accept_arrow(std::vector<std::string_view>& arrows) {
    if (!tokens_.peek().is("--") && !tokens_.peek().is("->")) return false;
    if (tokens_.peek().is("->") != draft_.is_directed) {
      source_->fail(tokens_.peek().place, "a graph has edges a -- b, and a digraph has a -> b");
    }
    arrows.push_back(tokens_.take().place);
    return true;
  }

  /// If the enclosing graph already has a subgraph of this name, that subgraph is continued, and
  /// keeps its vertices.
  const Group& read_subgraph() {
    if (!tokens_.accept("subgraph") && !tokens_.peek().is("{")) {
      fail_expecting("a vertex, a subgraph or \"}\"");
    }
    Group* unnamed = nullptr;
    Group*& group = at_name() ? draft_.open.back()->named_subgraphs[tokens_.take().text] : unnamed;
    if (group == nullptr) group = &draft_.subgraphs.emplace_back();
    read_body(*group);
    return *group;
  }

  /// Reads a list such as a, b:port, c, whose first name was already taken. The vertices also join
  /// every open subgraph.
  Group read_vertices(DotToken name) {
    Group list;
    while (true) {
      const auto [entry, is_new] = draft_.numbers.try_emplace(name.text, draft_.numbers.size());
      if (is_new) check_new_name(name);
      list.vertices.insert(entry->second);
      for (Group* group : draft_.open) group->vertices.insert(entry->second);
      while (tokens_.accept(":")) take_name("a port");
      if (!tokens_.accept(",")) return list;
      name = take_name("a vertex");
    }
  }

  /// Warns if a new vertex's name looks like an earlier name, or like two names.
  void check_new_name(const DotToken& name) {
    if (const auto clash = draft_.compositions.clash(name.text)) {
      if (!std::exchange(has_warned_of_names_, true)) {
        source_->warn(name.place, *clash + ", or they stay two vertices");
      }
    }
    if (source_->has_rewrites() && draft_.differences.clashes(name.text)) {
      source_->warn_once(name.place, InvisibleDifferences::two_vertices);
    }
    if (name.place.find(' ') != std::string_view::npos) {
      source_->warn_once(name.place,
                         "this is read as one name with a special space in it, as Graphviz reads "
                         "it; put it in \"quotes\", or write a plain space between two names");
    }
  }

  /// Reads any lists of attributes. Returns the value of `key`, which names an edge, if there is
  /// one.
  std::optional<std::string> read_attributes(bool of_edges) {
    std::optional<std::string> key;
    while (tokens_.accept("[")) {
      while (!tokens_.accept("]")) {
        const DotToken name = take_name("an attribute or \"]\"");
        const std::string value = tokens_.accept("=") ? take_name("a value").text : "";
        if (name.text == "key") key = value;
        if (of_edges && suggests_weights(name.text) && !is_unit_weight(value)) {
          warn_of_skipped_weights(*source_, *options_, name.place, name.text);
        }
        if (name.text == "dir" && value != "forward" && options_->directed) {
          source_->warn_once(
              name.place,
              "dir only changes the drawing, and a -> b is read as an arc from a to b; write "
              "the arcs that are meant");
        }
        if (!tokens_.accept(",")) tokens_.accept(";");
      }
    }
    return key;
  }

  /// Adds an edge from each tail to each head. An edge that comes again in a strict graph, or with
  /// the same key, is the same edge.
  void join(const Group& tails, const Group& heads, const std::optional<std::string>& key,
            std::string_view place) {
    total_edges_ += tails.vertices.size() * heads.vertices.size();
    check_expansion(*source_, place, total_edges_);
    if (heads.vertices.empty()) return;
    for (const std::size_t tail : tails.vertices) {
      for (const std::size_t head : heads.vertices) {
        const Graph::Edge edge =
            draft_.is_directed ? Graph::Edge{tail, head} : undirected_edge({tail, head});
        if ((!draft_.is_strict && !key) ||
            draft_.keyed_edges.insert({edge, draft_.is_strict ? "" : key.value_or("")}).second) {
          draft_.arcs.push_back({edge, place});
        }
      }
    }
  }

  const Source* source_;
  const GraphReadOptions* options_;
  DotTokens tokens_;
  Draft draft_;
  std::size_t total_edges_ = 0;
  bool has_warned_of_names_ = false;
};

}  // namespace liftcount::detail
