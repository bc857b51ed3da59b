#include <algorithm>
#include <cstddef>
#include <fstream>
#include <map>
#include <sstream>
#include <string>

#include "support/catch.hpp"

namespace liftcount::test {
namespace {

TEST_CASE("both engines give every row of the paper's tables", "[solve]") {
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
  std::ifstream file(LIFTCOUNT_TESTS "/solve/paper_tables.txt");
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
    ++rows;
  }
  REQUIRE(rows == 42);
}

TEST_CASE("the paper's theorems can be written as they stand", "[solve]") {
  const Predicate E = edge();
  const Sentence<Rational> digraph = forall(x, !E(x, x));
  REQUIRE(-nscp(digraph, 6, E).shift(u, -1).at(v, -2).coefficient(u, 1) == 734774776);
  REQUIRE(sscp(digraph, 6, E).at(u, 0).at(v, -2) == 3781503);
  REQUIRE(ewcp(digraph && undirected(E), 6, E).shift(u, -1).coefficient(u, 1).coefficient(v, 10) ==
          1296);
}

}  // namespace
}  // namespace liftcount::test
