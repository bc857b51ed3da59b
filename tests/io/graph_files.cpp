#include <string>
#include <vector>

#include "support/catch.hpp"

namespace liftcount::test {
namespace {

std::string colourings_in(const std::string& text, const GraphReadOptions& options = {}) {
  return to_string(chromatic(read_graphs(text, options).at(0)));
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
      ":Fa@x^\n",
  };
  for (const std::string& file : files) {
    INFO(file);
    REQUIRE_THROWS_AS(read_graphs(file), InputError);
  }
}

}  // namespace
}  // namespace liftcount::test
