// Names all that the second release's manual added to the public interface, and checks what it
// means. It must compile and pass as it stands, with either target: never edit it to fit.

#include <fmt/format.h>

#include <concepts>
#include <cstddef>
#include <map>
#include <random>
#include <source_location>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/liftcount.hpp>
#include <liftcount/paper.hpp>
#include <liftcount/sample.hpp>

using namespace liftcount;
using namespace liftcount::variables;

namespace {

using Poly = Polynomial<Rational>;

void check(bool holds, std::source_location place = std::source_location::current()) {
  if (!holds) throw std::logic_error(fmt::format("the check in line {} fails", place.line()));
}

template <std::derived_from<Error> Failure, std::invocable Action>
bool throws(const Action& action) {
  try {
    action();
  } catch (const Failure&) {
    return true;
  }
  return false;
}

Predicate edge() { return {"E", 2}; }

Formula simple_graphs() { return forall(x, y, !edge()(x, x) && iff(edge()(x, y), edge()(y, x))); }

/// The 1-types of a sentence whose weights are 1.
OneTypes<Rational> types_of(const Formula& formula, const Predicate& relation = edge()) {
  return one_types(Sentence<Rational>(formula), relation);
}

void tables_of_types() {
  const Predicate red{"Red", 1};
  Sentence<Integer> sentence =
      undirected(edge()) && forall(x, y, !(edge()(x, y) && red(x) && red(y)));
  sentence.weigh(red, 2);
  const OneTypes<Integer> types = one_types(sentence, edge());
  check(types.size() == 2 && types.one() == 1 && types.shared_weight(0) == 1);
  const OneType<Integer>& type = types[1];
  check(type.weight == 2 && !type.loop && type.literals.at(0) == "~E(X,X)");
  const PairWeights<Integer>& pair = types.pair(1, 0);
  check(pair.any == 2 && pair.none == 1 && pair.forward == 1 && pair.backward == 1);
  check(paper::total(paper::layered(types, 3)) == 112);
  check(throws<Unsupported>([] { types_of(connected(edge())); }));

  OneTypes<Rational> by_hand({{.weight = 1}}, Rational(1));
  by_hand.set_pair(0, 0, {.any = 2, .none = 1, .forward = 1});
  check(paper::components(paper::layered(by_hand, 4), 1) == 38);
}

void undirected_reductions() {
  const OneTypes<Rational> graphs = types_of(simple_graphs());
  check(paper::total(paper::connected(paper::layered(graphs, 4), 2)) == 19);
  const Poly coloured = paper::layered(types_of(simple_graphs() && paper::coloured(edge())), 4);
  check(paper::total(paper::bipartite(coloured)) == 41);
  check(paper::total(paper::bipartite(coloured, Rational(1))) == 41);
  const Poly extended = paper::extended_layered(graphs, 4);
  check(paper::total(paper::tree(extended, 4)) == 16);
  check(paper::total(paper::forest(extended, 4)) == 38);

  const Predicate part{"S", 2};
  const Formula complete = forall(x, y, iff(edge()(x, y), !equal(x, y)));
  const Poly subgraphs =
      paper::extended_layered(types_of(complete && paper::subgraph(edge(), part), part), 3);
  check(to_string(paper::tutte(subgraphs, 3)) == "x^2 + x + y");
  check(paper::tutte(subgraphs, 3, 1) == paper::tutte(subgraphs, 3));
}

void directed_reductions() {
  const Formula loopless = forall(x, !edge()(x, x));
  const OneTypes<Rational> digraphs = types_of(loopless);
  const Poly strict = paper::grid(digraphs, 3, paper::Order::strict);
  check(paper::total(paper::acyclic(strict, 3)) == 25);
  check(paper::strongly_connected(paper::grid(digraphs, 3, paper::Order::non_strict)) == 18);
  check(paper::directed_chromatic(strict, Rational(64)).at(x, 1) == Rational(1, 64));
  const Poly dags = paper::acyclic(paper::extended_grid(digraphs, 3, paper::Order::strict), 3);
  check(paper::total(paper::polytree(dags, 3)) == 12);
  check(paper::total(paper::polyforest(dags, 3)) == 19);

  const Poly one_parent = paper::grid_with_one_parent(digraphs, 3);
  check(one_parent == sscp(Sentence<Rational>(loopless && paper::one_parent(edge())), 3, edge()));
  check(paper::total(paper::directed_tree(one_parent, 3)) == 9);
  check(paper::total(paper::directed_forest(one_parent, 3)) == 16);

  const Predicate below{"S", 2};
  const OneTypes<Rational> tournaments =
      types_of(paper::reflexive_tournament(edge(), below), below);
  check(paper::total(paper::linear_order(paper::grid(tournaments, 3, paper::Order::strict), 3)) ==
        6);
}

void sentences_and_graphs() {
  Sentence<Rational> ordered = forall(x, y, !Predicate{"PRED1", 2}(x, x));
  check(ordered.weigh({"PRED1", 2}, 2).weights().contains("PRED"));
  check(warnings(undirected(edge()) && cardinality(edge()) == 3, 4, 5).size() == 1);
  Sentence<Poly> marked = connected(edge());
  check(to_string(wfomc(marked.weigh(edge(), Poly(Variable('t'))), 3)) == "t^6 + 3*t^4");

  const Graph triangle = complete_graph(3);
  const Modular one(1, 5);
  const auto at_3 = [&](GraphPolynomial kind, Variable variable) {
    return graph_polynomial(kind, triangle, one, {{variable, 3}}, Options()).constant().value();
  };
  check(to_string(graph_polynomial(GraphPolynomial::tutte, triangle, one)) == "x^2 + x + y");
  check(at_3(GraphPolynomial::chromatic, x) == 1 && at_3(GraphPolynomial::flow, x) == 2);
  check(at_3(GraphPolynomial::reliability, p) == 3);
  check(at_3(GraphPolynomial::strict_chromatic, x) == 0);
  check(at_3(GraphPolynomial::nonstrict_chromatic, x) == 3);
}

void random_models() {
  std::mt19937_64 engine(1);  // NOLINT(cert-msc*): a test must repeat.
  const Sentence<Rational> trees = tree(edge());
  Sampler first(trees, 2, Options());
  Sampler sampler = std::move(first);
  const Sample sample = sampler(engine);
  check(sample.domain == std::vector<std::string>{"e0", "e1"});
  const auto& relation = sample.relations.at(0);
  check(relation.predicate.name == "E" && relation.undirected && relation.tuples.size() == 2);
  check(relation.tuples[0][0] == 0 && relation.tuples[0][1] == 1);
  check(to_string(sample, SampleFormat::text) == "E(e0,e1), E(e1,e0)");
  check(to_string(sample, SampleFormat::json).starts_with(R"({"domain": ["e0", "e1"])"));
  check(to_string(sample, SampleFormat::dot).find("->") != std::string::npos);
  check(to_string(sample, SampleFormat::graph6, "E") == "A_");

  const MarkovNetwork network(trees);
  check(Sampler(network, 5)(engine).relations[0].tuples.size() == 8);
  check(Sampler(network, std::vector<std::string>{"a", "b"})(engine).domain[1] == "b");
}

void reading_and_writing() {
  const std::string text = "Connected[E]\nV = {a, b, c}\nred 1 E";
  const Model model = read_model(text);
  check(model.domain() == std::vector<std::string>{"a", "b", "c"});
  check(model.predicate("E").arity == 2);
  check(throws<Error>([&] { static_cast<void>(model.network()); }));
  const Poly count = wfomc(model.symbolic_sentence(), model.size());
  check(model.symbols().size() == 1);
  check(to_string(count, {.names = model.symbols()}) == "red^6 + 3*red^4");
  check(to_string(wfomc(parse<Poly>("Tree[E]\nV = 3\nt 1 E"))) == "3*t^4");

  std::size_t warned = 0;
  const auto warn = [&](const std::string& /*warning*/) { ++warned; };
  static_cast<void>(read_model("1.5 P(X)\nV = {X, b}", {.warn = warn}));
  check(warned == 1);

  const auto vertices = [](const char* bytes, GraphFormat format) {
    return read_graphs(bytes, {.format = format}).at(0).vertices();
  };
  check(vertices("4 1\n1 2\n", GraphFormat::counted) == 4);
  check(vertices("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
                 GraphFormat::matrix_market) == 3);
  check(vertices("graph { a -- b; c }", GraphFormat::dot) == 3);
  check(vertices(":Fa@x^\n", GraphFormat::graph6) == 7);
  check(read_graphs("a b 0.5\n", {.ignore_weights = true}).at(0).vertices() == 2);
  static_cast<void>(read_graphs("3 2\n1 2\n1 3\n", {.warn = warn}));
  check(warned == 2);
  check(json_string("\xff").starts_with('"'));
}

}  // namespace

int main() {
  tables_of_types();
  undirected_reductions();
  directed_reductions();
  sentences_and_graphs();
  random_models();
  reading_and_writing();
  fmt::print("all that the second release added holds\n");
}
