#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "harness/catch.hpp"
#include "reading_of.hpp"

namespace liftcount::test {
namespace {

std::string colourings_in(const std::string& text, const GraphReadOptions& options = {}) {
  return to_string(chromatic(read_graphs(text, options).at(0)));
}

std::string matrix_file(const std::string& rest) {
  return "%%MatrixMarket matrix coordinate " + rest;
}

TEST_CASE("a triangle and a lone vertex, as people write them", "[io]") {
  const std::vector<std::string> files{
      "0 1\n1 2\n2 0\n3\n",
      "# A comment\na\tb\r\nb\tc # and one more\r\n\r\nc\ta\r\nd",
      "\xef\xbb\xbfsource,target\nann,bo\nbo,cy\ncy,ann\ndi,\n,\n",
      "sep=;\n\"From\";\"To\"\n\"La Paz\";Rome\nRome;\"Oslo, N\"\n\"Oslo, N\";La Paz\nLima;\n",
      ",Source,Target,Type,Weight\n0,a,b,road,1\n1,b,c,rail,1\n2,c,a,road,1.0\n3,d,,,\n",
      "0--1,1--2,2--0; 3",
      "a A\nA \"NA\"\n\"NA\" a\n\"C#\"\n",
      "bé bè\nbè bê\nbê bé\nbe\n",
      "a -> b -> c c->a\nd\n",
      "0 1 {}\n1 2 {}\n0 2 {}\n3\n",
      "source target\ntarget x\nx source\ny\n",
      "node1 node2\nnode2 node3\nnode3 node1\nnode4",
      "c A comment\np edge 4 3\ne 1 2\ne 2 3\ne 3 1\n",
      ">>graph6<<Cw\n",
      "Cw\r\n",
      ">>sparse6<<:CcJ\n",
      ">A geng -d0D3 n=4\nCw\n>Z 1 graphs generated in 0.00 sec\n",
      "&COg?\n",
      "p edge 4 6\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 1\ne 1 3\n",
      "p edge 4 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 1\ne 1 3\n",
      "0 1 {'name': 'a, b -> #c}', 'weight': 1.0}\n1,2,{}\n0\t2\t{3: (4, 5)}\n3\n",
      "(0, 'a)') ((1, 2), 3)\n((1, 2), 3) (4,)\n(4,) (0, 'a)')\n(5, 5)\n",
      "%%MatrixMarket matrix coordinate pattern symmetric\n% x\n4 4 3\n2 1\n3 1\n3 2\n",
      "%MatrixMarket MATRIX Coordinate real general\n4 4 3\n1 2 1.0\n2 3 1e+00\n3 1 +1\n",
      "/* x */ Strict Graph \"g\" { a -- b -- c -- a; b -- a [weight=2]; d }",
      "digraph { rankdir=LR; node [shape=box] a -> {b -> c}\n# d -> a\nd }",
  };
  for (const std::string& file : files) {
    INFO(file);
    REQUIRE(colourings_in(file) == "x^4 - 3*x^3 + 2*x^2");
  }
}

TEST_CASE("formats can be named, and graph6 holds many graphs", "[io]") {
  REQUIRE(read_graphs("C~\nBw\n?\n").size() == 3);
  REQUIRE(read_graphs("~??~" + std::string(325, '~') + "w").at(0).joins().size() == 63 * 62 / 2);
  REQUIRE(colourings_in("Bw\n", {.format = GraphFormat::edges}) == "x");
  REQUIRE_THROWS_WITH(read_graphs("Bw\nBww\n", {.name = "a.G6"}), mentions("a.G6:2:1:"));
}

TEST_CASE("a repeated edge needs a decision", "[io]") {
  const std::string twice = "a b\nb a\n";
  REQUIRE_THROWS_WITH(read_graphs(twice),
                      mentions(":2:1:") && mentions("--multigraph") && mentions("--simple"));
  REQUIRE(to_string(tutte(read_graphs(twice, {.repeats = Repeats::parallel}).at(0))) == "x + y");
  REQUIRE(to_string(tutte(read_graphs(twice, {.repeats = Repeats::merge}).at(0))) == "x");
  REQUIRE(to_string(nonstrict_chromatic(read_graphs(twice, {.directed = true}).at(0))) == "x");
}

TEST_CASE("a line that could be misread is refused", "[io]") {
  const std::vector<std::string> files{
      "",
      "0 1 2.5\n",
      "source,target,weight\na,b,2\n",
      "u,v\n0,1\n1,2\n",
      "My graph\nsource,target\na,b\n",
      "My graph\na,b\nb,c\n",
      "0-1\n1-2\n",
      "0 1, 1 2\n",
      "(0, 1)\n(1, 2)\n",
      "1 2\n1.0 3\n",
      "1 2\n1E+00 3\n",
      "1 2\n１ 3\n",
      "ann bo\nAnn cy\n",
      "ann bo\nann. cy\n",
      "b\u00f6 a\nbo\u0308 c\n",
      "1,NaN\n",
      "1,2\n#REF!,3\n",
      "C# Java\n",
      "```\na b\n```\n",
      "New York -- Rome\n",
      "a <-> b\n",
      "a --\n",
      "\"a,b\n",
      "p edge 3 3\ne 1 2\n",
      "p edge 2 1\ne 1 3\n",
      "(0, 1), (1, 2)\n(2, 3), (3, 0)\n",
      "(0, 1) (1, 1) {}\n(0,1) (0, 0) {}\n",
      "0 1 {'colour': 'r\n",
  };
  for (const std::string& file : files) {
    INFO(file);
    REQUIRE_THROWS_AS(read_graphs(file), InputError);
  }
}

TEST_CASE("sparse6 and digraph6 are read as nauty writes them", "[io]") {
  REQUIRE(reading_of(":Fa@x^\n") == "7 0-1 0-2 1-2 5-6");
  REQUIRE(reading_of("&DI?AO?\n", {.directed = true}) == "5 0-2 0-4 3-1 3-4");
  // With 4 vertices and none but 2 in the last edge, padding of 1s alone would be a loop at 3.
  REQUIRE(reading_of(":CoJ\n") == "4 0-2 1-2");
  REQUIRE(reading_of(":CoN\n") == "4 3-3 0-2 1-2");
  REQUIRE(reading_of(":?\n:@\n:@^\n:~?@?\n") == "0; 1; 1 0-0; 64");
  REQUIRE(reading_of(":Ab\n") == "2 0-1 0-1");
  REQUIRE(reading_of(":Ab\n", {.repeats = Repeats::merge}) == "2 0-1");
  REQUIRE(reading_of("Bw\n;f\n;\n>>digraph6<<&AO\n") ==
          "3 0-1 0-2 1-2; 3 0-2 1-2; 3 0-2 1-2; 2 0-1");
  REQUIRE(reading_of("&AW\n", {.repeats = Repeats::parallel}) == "2 0-1 0-1");
  REQUIRE(reading_of("&AW\n", {.repeats = Repeats::merge}) == "2 0-1");
  REQUIRE(reading_of("&AW\n", {.directed = true}) == "2 0-1 1-0");
  REQUIRE(reading_of("", {.format = GraphFormat::graph6}).empty());
  REQUIRE_THROWS_AS(read_graphs(":~~~~~~~~\n"), LimitExceeded);
}

TEST_CASE("a counted list numbers its vertices from 0 or from 1", "[io]") {
  const GraphReadOptions counted{.format = GraphFormat::counted};
  for (const char* file :
       {"4 2\n0 1\n1 2\n", "# x\n4,2\n1,2\n2,3", "4\n1 2\n2 3\n", "4\n2\n0 1\n1 2\n"}) {
    REQUIRE(reading_of(file, counted) == "4 0-1 1-2");
  }
  REQUIRE(reading_of("2 1\n1 2\n2 1\n",
                     {.format = GraphFormat::counted, .repeats = Repeats::merge}) == "2 0-1");
  REQUIRE_THAT(reading_of("3 2\n0 1\n1 3\n", counted), mentions("too high"));
  REQUIRE_THAT(reading_of("3 2\n0 1\n", counted), mentions("cut short"));
  REQUIRE_THAT(reading_of("3 1\n0 1\n1 2\n", counted), mentions("2 edges, not 1"));
  REQUIRE_THAT(reading_of("3 1\n0 1 7\n", counted), mentions("--ignore-weights"));
}

TEST_CASE("a matrix is one graph however it is stored", "[io]") {
  const std::string both_ways = matrix_file("integer general\n3 3 3\n1 2 1\n2 1 1\n3 3 1\n");
  REQUIRE(reading_of(both_ways) == "3 2-2 0-1");
  REQUIRE(reading_of(both_ways, {.repeats = Repeats::parallel}) == "3 2-2 0-1");
  REQUIRE(reading_of(both_ways, {.directed = true}) == "3 2-2 0-1 1-0");
  REQUIRE(reading_of(matrix_file("complex hermitian\n2 2 1\n2 1 1 0\n")) == "2 0-1");
  REQUIRE(reading_of(matrix_file("real skew-symmetric\n2 2 1\n2 1 -3\n"),
                     {.ignore_weights = true}) == "2 0-1");
}

TEST_CASE("DOT means what it means to Graphviz", "[io]") {
  const std::vector<std::pair<std::string, std::string>> files{
      {"graph { {a b} -- {c d} -- e }", "5 0-2 0-3 1-2 1-3 2-4 3-4"},
      {"graph { a, b -- c }", "3 0-2 1-2"},
      {"graph { subgraph s { a } subgraph s { b } -- c }", "3 0-2 1-2"},
      {"graph { subgraph s { a } { subgraph s { b } -- c } }", "3 1-2"},
      {"graph { a:p:n -- \"a\" + \"b\":s; \"a\\\nb\" -- <<i>a</i>>; <a> -- \"\\\"//\" }",
       "4 0-1 0-3 1-2"},
      {"graph { 1 -- 1.0; -1 --.5 [label=\"]\"; a=<]>][b=c] }", "4 0-1 2-3"},
      {"graph { a -- b; b -- a }", "2 0-1 0-1"},
      {"graph { a -- b [key=0]; b -- a [key=0] }", "2 0-1"},
      {"strict graph { a -- b -- a -- a -- a }", "2 0-0 0-1"},
      {"graph {} digraph { \"node\" }", "0; 1"},
  };
  for (const auto& [file, graphs] : files) {
    REQUIRE(reading_of(file, {.repeats = Repeats::parallel}) == graphs);
  }
  REQUIRE(reading_of("strict digraph { a -> b -> a -> b }", {.directed = true}) == "2 0-1 1-0");
  REQUIRE_THROWS_AS(read_graphs("graph " + std::string(5000, '{')), LimitExceeded);
}

TEST_CASE("weights are dropped on request only", "[io]") {
  for (const std::string& file : std::vector<std::string>{
           "a b 2.5\nb c -1\n", "a b {'weight': 2}\nb c {}\n", "a--b 2\nb--c 0\n",
           "weight,from,to\n2,a,b\n1,b,c\n", "p edge 3 2\ne 1 2 5\ne 2 3\n",
           matrix_file("real symmetric\n3 3 2\n2 1 .5\n3 2 1\n")}) {
    REQUIRE_THAT(reading_of(file), mentions("error: ") && mentions("--ignore-weights"));
    REQUIRE(reading_of(file, {.ignore_weights = true}) == "3 0-1 1-2");
  }
}

TEST_CASE("a file with another reading keeps its answer, with a warning", "[io]") {
  const std::vector<std::vector<std::string>> files{
      {"3 2\n0 1\n1 2\n", "4 0-1 1-3 2-3", "--input counted"},
      {"3\n1 2\n", "3 1-2", "--input counted"},
      {"AB\nBC\n", "2", "no edge"},
      {"1-2, 2-3\n", "2 0-1", "1--2"},
      {"ann-bo bo-cy\n", "2 0-1", "1--2"},
      {"a: b\n", "2 0-1", "adjacency list"},
      {"a -> b, c\n", "3 0-1", "neighbour"},
      {"u,v\na,b\nb,c\n", "5 0-1 2-3 3-4", "header"},
      {"from,to\na,b\nb,c\nTotal,\n", "4 0-1 1-2", "totals"},
      {"1 A\n2 B\n#\n1 2\n", "4 0-1 0-2 2-3", "TGF"},
      {"flowchart\nA --> B\n", "3 1-2", "Mermaid"},
      {"graph TD\nA\n", "3 0-1", "Mermaid"},
      {",0\n0,5\n1,6\n", "4 0-1 2-3", "header"},
      {"a---b\nb---c\n", "4 0-1 2-3", "dash"},
      {"Bo a\nbo a\n", "3 0-1 1-2", "one vertex"},
      {"Bw\nBW\nB w\n", "4 2-3", "graph6"},
      {"\"b\u00f6\" \"bo\u0308\"\n", "2 0-1", "Unicode composition"},
      {"graph { \ud55c -- \u1112\u1161\u11ab }", "2 0-1", "Unicode composition"},
      {"&AW\n", "2 0-1 0-1", "--simple"},
      {":An\n:A", "2 0-1; 2", "cut short"},
      {"p edge 3 1\ne 1 2\ne 2 3\n", "3 0-1 1-2", "2 edges, not 1"},
      {matrix_file("real general\n2 2 1\n2 1 -0.0e1\n"), "2", "no edge"},
      {matrix_file("pattern general\n2 2 2\n1 1\n2 2\n"), "2 0-0 1-1", "diagonal"},
  };
  for (const std::vector<std::string>& file : files) {
    REQUIRE_THAT(reading_of(file[0]),
                 mentions(file[1] + " warning: <input>:") && mentions(file[2]));
  }
  REQUIRE_THAT(reading_of("a--b", {.directed = true}), mentions("2 0-1 warning"));
  REQUIRE_THAT(reading_of("digraph { a -> b [dir=back] }", {.directed = true}),
               mentions("2 0-1 warning"));
  REQUIRE(reading_of("3 2\n0 1\n1 2\n", {.format = GraphFormat::edges}) == "4 0-1 1-3 2-3");
  REQUIRE(reading_of("1 2\n2 3\n3 1\n") == "3 0-1 0-2 1-2");
  REQUIRE(reading_of("host-1 host-2\n") == "2 0-1");
  REQUIRE(reading_of("Bo\nann cy\n") == "3 1-2");
  REQUIRE(reading_of("b\u00e9 be\u0300\n") == "2 0-1");
}

TEST_CASE("an index column is never silently a vertex", "[io]") {
  for (const bool ignore_weights : {false, true}) {
    for (const char* file :
         {",source,target\n0,5,6\n1,6,7\n", "index,source,target\n0,5,6\n1,6,7\n"}) {
      REQUIRE(reading_of(file, {.ignore_weights = ignore_weights}) == "3 0-1 1-2");
    }
  }
  for (const char* file :
       {"0,5,6\n1,6,7\n", "source,target\n0,5,6\n1,6,7\n", "from to\n1 5 6\n2 6 7\n"}) {
    REQUIRE_THAT(reading_of(file, {.ignore_weights = true}), mentions("counts the rows"));
  }
}

TEST_CASE("an edge list that only resembles another format is read in silence", "[io]") {
  for (const char* file : {",5,6\n,6,7\n", "% bip\na1 b1\na2 b1\n", "% bipartite\n1 2\n2 3\n",
                           "1\n2\n3\n#\n1 2\n2 3\n", "1 2\n#\n2 3\n", "graph tree\ntree path\n"}) {
    REQUIRE(reading_of(file) == "3 0-1 1-2");
  }
  REQUIRE(reading_of("graph TD\nA --> B\n", {.format = GraphFormat::edges}) == "4 0-1 2-3");
  REQUIRE(reading_of("% bip\n1 2\n2 3\n", {.format = GraphFormat::edges}) == "3 0-1 1-2");
  REQUIRE(reading_of("a -> b -> a\n", {.directed = true}) == "2 0-1 1-0");
}

TEST_CASE("a refusal names its cause, and no flag turns it into a wrong graph", "[io]") {
  const std::vector<std::pair<std::string, std::string>> files{
      {"BW\nB", "graph6"},
      {":Fa@x\n:Fa@\n", "sparse6"},
      {":Ab\n;\n", "incremental"},
      {":@N\n", "networkx"},
      {"0 1 2\n1 2\n2\n", "adjacency list"},
      {"0 1\n1 {}\n1 0\n", "multi-line"},
      {"0 1 1\n1 0 0\n1 0 0\n", "adjacency matrix"},
      {"3 3 1\n2 1\n", "Matrix Market"},
      {"e 1 2\ne 2 3\n", "DIMACS"},
      {"p tw 3 1\n1 2\n", "p edge"},
      {"1 - 2\n", "two names"},
      {"b\u00f6 bo\u0308\n", "Unicode composition"},
      {matrix_file("pattern general\n2 3 1\n1 3\n"), "not square"},
      {matrix_file("pattern general\n2 2 2\n1 2\n"), "cut short"},
      {matrix_file("pattern general\n2 2 1\n0 1\n"), "1 to 2"},
      {matrix_file("pattern general\n3 3 3\n1 2\n2 1\n2 3\n"), "twice"},
      {matrix_file("real general\n2 2 1\n1 2\n"), "VALUE"},
      {matrix_file("real skew-symmetric\n2 2 1\n1 1 1\n"), "diagonal"},
      {"%%MatrixMarket matrix array real general\n1 1\n0\n", "array format"},
      {"graph { a -> b }", "digraph"},
      {"graph { a -- b", "cut short"},
      {"graph { a -- b; b -- a }", "twice"},
      {"graph { 1a }", "quotes"},
      {"graph { a-1 }", "quotes"},
      {"graph { a – b }", "no symbol"},
      {"graph { \"a }", "never closed"},
      {"graph { a } b", "expected graph"},
      {"Creator \"x\"\ngraph\n[\n]\n", "GML is not read"},
      {"<?xml version=\"1.0\"?><graphml></graphml>", "GraphML is not read"},
      {",0,1\n0,5,6\n1,6,7\n", ",source,target"},
      {"\t0\t1\t2\n7\t5\t6\t0.5\n", "index column"},
      {"\"\",\"V1\",\"V2\"\n\"1\",5,6\n", "index column"},
      {"Unnamed: 0,0,1\n0,5,6\n", "index column"},
      {"index,0,1\n0,5,6\n", "index column"},
      {"% bip unweighted\n% 2 1 2\n1 1\n1 2\n", "KONECT"},
      {"%bip positive\n1 2 5\n2 3 4\n", "KONECT"},
      {"graph TD\nA --> B\n", "Mermaid is not read"},
      {"%% x\nflowchart LR; A[a b] --- B{c}\n", "Mermaid is not read"},
      {"a <-> b\n", "a -> b -> a"},
      {"1 <--> 2\n", "no arrow"},
      {"1 -> 2 <-> 3\n", "no arrow"},
      {"1 <- 2\n", "no arrow"},
      {"1 --- 2\n", "no arrow"},
      {"1 ->> 2\n", "no arrow"},
      {"1 ↔ 2\n", "no arrow"},
      {"New York -- Rome\n", "quotes"},
      {"4 4\n0 1  0 3  1 2  2 3\n", "listg"},
      {"3 0\n\n3 1\n0 2\n3 2\n0 2  1 2\n", "listg"},
      {"\n!Graph 1.\nn=2 $=0 g\n  0 : 1;\n  1 : 0;\n$$\n", "listg"},
      {"\nGraph 1, order 2.\n2 1\n0 1\n", "listg"},
      {"2\n  0 : 1;\n  1 : 0;\n", "listg"},
      {"*Vertices 2\n*Edges\n1 2\n", "Pajek is not read"},
  };
  for (const auto& [file, cause] : files) {
    for (const bool ignore_weights : {false, true}) {
      REQUIRE_THAT(reading_of(file, {.ignore_weights = ignore_weights}),
                   mentions("error: <input>:") && mentions(cause) && !mentions("--ignore-weights"));
    }
  }
  for (const std::string& file : std::vector<std::string>{
           "Bw", ":An", "graph { a -- b }", matrix_file("pattern symmetric\n2 2 1\n2 1\n")}) {
    REQUIRE_THAT(reading_of(file, {.directed = true}), mentions("no directions"));
  }
}

}  // namespace
}  // namespace liftcount::test
