#include <algorithm>
#include <cstddef>
#include <fstream>
#include <map>
#include <sstream>
#include <string>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

/// Through <liftcount/paper.hpp>. The sentence for directed trees has two constraints, which are
/// met as in the paper: by variables as weights, of which one coefficient is taken.
Polynomial<Rational> by_the_parts(const std::string& kind, const std::string& text, std::size_t n) {
  const paper::Order order = kind == "sscp" ? paper::Order::strict : paper::Order::non_strict;
  const std::size_t constraints = text.find("V = 1");
  const Sentence<Rational> sentence = sentence_of(text.substr(0, constraints));
  if (constraints == std::string::npos) {
    const OneTypes<Rational> types = one_types(sentence, edge());
    return kind == "wcp"    ? paper::layered(types, n)
           : kind == "ewcp" ? paper::extended_layered(types, n)
                            : paper::grid(types, n, order);
  }
  // One root, from the values at Root = 0..n; the arcs are marked by z.
  Polynomial<Rational> sum;
  for (std::size_t i = 0; i <= n; ++i) {
    Polynomial<Rational> basis = 1;
    for (std::size_t j = 0; j <= n; ++j) {
      if (j != i) basis = basis * (Polynomial<Rational>(p) - Rational(j)) / (Rational(i) - j);
    }
    const OneTypes<Rational> types =
        one_types(Sentence<Rational>(sentence).weigh({"Root", 1}, i), edge());
    sum = sum + basis.coefficient(p, 1) * paper::extended_grid(types, n, order);
  }
  return sum.coefficient(paper::z, detail::saturated(n - 1));
}

TEST_CASE("both engines and the public parts give every row of the paper's tables", "[paper]") {
  const std::string digraphs = R"(\forall X: (~E(X,X)))";
  const std::string graphs = digraphs + R"( & \forall X: (\forall Y: (E(X,Y) -> E(Y,X))))";
  const std::map<std::string, std::string> sentences{
      {"digraphs", digraphs},
      {"graphs", graphs},
      {"two-coloured-graphs",
       graphs +
           R"( & ExactlyOne[A, B] & \forall X: (\forall Y: (A(X) & A(Y) | B(X) & B(Y) -> ~E(X,Y))))"},
      {"tournaments", "Tournament[E]"},
      {"directed-trees",
       R"(\forall X: (~Root(X) -> \exists Y: (E(Y,X))) V = 1 |Root| = 1 |E| = n - 1)"}};
  const std::map<std::string, decltype(&wcp<Rational>)> kinds{{"wcp", wcp<Rational>},
                                                              {"ewcp", ewcp<Rational>},
                                                              {"nscp", nscp<Rational>},
                                                              {"sscp", sscp<Rational>}};
  std::ifstream file(LIFTCOUNT_TESTS "/paper/paper_tables.txt");
  std::size_t rows = 0;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with('#')) continue;
    std::istringstream row(line);
    std::string kind;
    std::string sentence;
    std::string terms;
    std::size_t n = 0;
    std::getline(row >> kind >> sentence >> n >> std::ws, terms);
    std::replace(terms.begin(), terms.end(), ',', '\n');
    const Notation notation{Format::terms, kind == "wcp" ? std::vector{u} : std::vector{u, v}};
    for (const Engine engine : {Engine::automatic, Engine::paper}) {
      INFO(kind << " of " << sentence << ", n = " << n);
      REQUIRE(to_string(kinds.at(kind)(sentence_of(sentences.at(sentence)), n, edge(), {},
                                       {.engine = engine}),
                        notation) == terms);
    }
    // The constrained sentence takes n^3 runs of Algorithm 2, on three kinds of 1-type.
    if (sentence != "directed-trees" || n <= 2 + rounds(2)) {
      INFO(kind << " of " << sentence << ", n = " << n << ", by the parts");
      REQUIRE(to_string(by_the_parts(kind, sentences.at(sentence), n), notation) == terms);
    }
    ++rows;
  }
  REQUIRE(rows == 42);
}

TEST_CASE("the paper's theorems can be written as they stand", "[paper]") {
  const Predicate E = edge();
  const Sentence<Rational> digraph = forall(x, !E(x, x));
  REQUIRE(-nscp(digraph, 6, E).shift(u, -1).at(v, -2).coefficient(u, 1) == 734774776);
  REQUIRE(sscp(digraph, 6, E).at(u, 0).at(v, -2) == 3781503);
  REQUIRE(ewcp(digraph && undirected(E), 6, E).shift(u, -1).coefficient(u, 1).coefficient(v, 10) ==
          1296);
}

}  // namespace
}  // namespace liftcount::test
