#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// ASCII text in units of this many bytes.
std::string widened(std::string_view text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char c : text) {
    bytes += big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
  }
  return bytes;
}

TEST_CASE("a file gives one answer however it was saved", "[io]") {
  const std::string clean =
      "# Graphs\n\\forall X: (~E(X,X)) &\n\\forall X: (\\forall Y: (E(X,Y) -> E(Y,X)))\n\nV = "
      "4\n0.5 1 E\n|E| <= 6\n";
  const std::vector<std::string> variants{
      clean,
      "\xef\xbb\xbf" + clean,
      "\xff\xfe" + widened(clean, 2, false),
      "\xfe\xff" + widened(clean, 2, true),
      widened(clean, 2, false),
      std::string("\xff\xfe\0\0", 4) + widened(clean, 4, false),
      replaced(clean, "Graphs",
               "Gr\xe1"
               "fok \x85 too"),
      replaced(clean, "\n", "\r\n") + "\x1a",
      replaced(clean, "\n", "\r"),
      replaced(clean, " ", "\t"),
      replaced(clean, " ", "\u00a0"),
      replaced(clean, " ", "\xa0"),
      replaced(clean, "E", "Él\u200b"),
      replaced(replaced(replaced(replaced(replaced(clean, "\\forall ", "∀"), "~", "¬"), "&", "∧"),
                        "->", "→"),
               "<=", "≤"),
      replaced(clean, "0.5 1 E\n|E| <= 6", "-(|E| - 2*|E|) < n*(n-1)/2 + 1\n+5e-1 001. E"),
      replaced(clean, "0.5", "1/2"),
  };
  for (const std::string& variant : variants) REQUIRE(count_of(variant) == number("15/4"));
}

TEST_CASE("a file in the first released form keeps its meaning", "[io]") {
  // Every part of the language. Later releases must read this text unchanged.
  const std::string wfomcs = R"(# A comment.
      Connected[E, 1] & ExactlyOne[A, B] & (Z -> A(ann)) &
      \forall X: (\exists_{<=2} Y: (E(X,Y)) & (A(X) <-> \exists_{1 mod 2} Y: (X != Y & E(X,Y))))
      person = {ann, bo, cy, di}
      2/3 -1e1 Z
      |E| + 0 |A| = 2*(n - 1)
      ~B(bo), E(bo,cy))";
  // Paths with bo at an end and cy next to him: ann is the other end, or di is.
  REQUIRE(count_of(wfomcs) == number("2/3") - 10 - 10);
  const Model mln = read_model("~R(X,X).\n0 R(X,Y)\n0 Components[R]\nv = 3\n|R| <= 1\nR(v0,v1)");
  REQUIRE(to_string(wfomc(mln.network(), mln.size(), 3)) == "1.00e+00");
}

TEST_CASE("connectives bind in the stated order", "[io]") {
  REQUIRE(count_of("~A & B | C -> D <-> F V = 1 2 1 F") ==
          count_of("((((~A) & B) | C) -> D) <-> F V = 1 2 1 F"));
  REQUIRE(count_of("A | B & C V = 1") == 5);
  REQUIRE(count_of("A -> B | C V = 1") == 7);
}

TEST_CASE("mistakes are placed and explained", "[io]") {
  const std::vector<std::pair<std::string, std::vector<std::string>>> mistakes{
      {"\\forall X: (P(X)\nV = 3", {":2:1:", "\")\""}},
      {"\\foral X: (P(X))\nV = 3", {":1:1:", "did you mean \\forall?"}},
      {"Conected[E]\nV = 3", {":1:1:", "did you mean Connected?"}},
      {"\\forall X: (Smokes(X))\nV = 3\n2 1 smokes",
       {":3:5:", "did you mean Smokes?", "\n  2 1 smokes\n      ^"}},
      {"\\forall X: (P(X))\nV = 3\n|Q| = 1", {":3:2:", "no predicate Q"}},
      {"\\forall X: (P(X))\nV = 3\n2 1 P\n3 1 P", {":4:5:", "weights already"}},
      {"\\forall X: (P(X))\nV = 3\n2,5 1 P", {":3:2:", "decimal point"}},
      {"\\forall X: (P(X))\nV = 3\n1/0 1 P", {":3:3:", "zero"}},
      {"\\forall X: (P(X))\nV = 3\n|P| = 2n", {":3:8:", "2*n"}},
      {"\\forall X: (P(X))\nV = 3\n|P| = 1/(n-3)", {":3:7:", "divides by zero"}},
      {"∀X: (P(X) ∧ P(X,X))\nV = 3", {":1:13:", "arity"}},
      {"\\forall X: (R(X,Y))\nV = 3", {":1:17:", "Y is free"}},
      {"\\exists Y: R(X,Y) & P(Y).\nV = 3", {":1:23:", "parentheses"}},
      {"A -> B -> C\nV = 3", {":1:8:", "parentheses"}},
      {"\\forall X: (P(X)) &\nV = 3", {":2:1:", "expected a formula"}},
      {"\\forall X: (P(X))\n", {"domain"}},
      {"\\forall X: (P(X))\nV = 2.5", {":2:5:", "whole number"}},
      {"\\forall X: (P(X))\nV = {ann, ann}", {":2:11:", "twice"}},
      {"\\forall X: (P(X))\nV = {anna}\nP(ann)", {":3:3:", "did you mean anna?"}},
      {"\\forall X: (P(X))\nv = 3\nP(v3)", {":3:3:", "v0 to v2"}},
      {"\\exists_{2} X: (P(X))\nV = 3", {":1:10:", "comparison"}},
      {"1.5 P(X).\nV = 3", {":1:9:", "not both"}},
      {"# nothing\n", {"empty"}},
      {"\x01\x02\x03", {":1:1:", "control character"}},
  };
  for (const auto& mistake : mistakes) {
    INFO(mistake.first);
    REQUIRE_THROWS_AS(read_model(mistake.first), InputError);
    for (const std::string& part : mistake.second) {
      REQUIRE_THROWS_WITH(read_model(mistake.first), mentions(part));
    }
  }
}

TEST_CASE("what is outside the logic or past a limit is told apart from a mistake", "[io]") {
  const std::string transitive =
      R"(\forall X: (\forall Y: (\forall Z: (R(X,Y) & R(Y,Z) -> R(X,Z)))) V = 3)";
  REQUIRE_THROWS_AS(read_model(transitive), Unsupported);
  REQUIRE_THROWS_WITH(read_model(transitive), mentions(":1:37: three variables"));
  REQUIRE_THROWS_AS(read_model("Tree[E] | A V = 3"), Unsupported);
  REQUIRE_THROWS_AS(read_model("R(a,a,a) V = {a}"), Unsupported);
  REQUIRE_THROWS_AS(read_model("A V = 99999999999999999999999"), LimitExceeded);
  REQUIRE_THROWS_AS(read_model("A V = 1 1e999999999999 1 A"), LimitExceeded);
  const auto nested = [](const std::string& open, std::size_t depth) {
    return replaced(std::string(depth, '@'), "@", open) + "B" + std::string(depth, ')') + " V = 1";
  };
  REQUIRE(count_of(nested("(A <-> ", 2400)) == 2);
  REQUIRE(count_of(nested("(A | C & ", 1200)) == 5);
  REQUIRE_THROWS_AS(read_model(nested("(", 20000)), LimitExceeded);
  REQUIRE_THROWS_AS(read_model(replaced(std::string(20000, '@'), "@", "A <-> ") + "A V = 1"),
                    LimitExceeded);
}

TEST_CASE("sizes and conjuncts can come from outside the file", "[io]") {
  const std::string text = "Undirected[E] V = {a, b} E(a,b)";
  const Model model = read_model(text, {.size = 4, .conjuncts = {"Tree[E]", "|E| = 6"}});
  REQUIRE(wfomc(model.network().sentence(), model.size()) == 8);
  REQUIRE_THROWS_WITH(read_model(text, {.size = 1}), mentions("lists 2 elements"));
  REQUIRE_THROWS_AS(parse<Rational>("0.5 P(X) V = 2"), Unsupported);
}

TEST_CASE("explain shows the normal form, cells, route and cost", "[io]") {
  const Model model =
      read_model(R"(Connected[E] & \forall X: (\exists_{=3} Y: (E(X,Y)) | Größe(X)) V = 30)");
  REQUIRE_THAT(explain(model.network(), 30), mentions("~E(X,X)") && mentions("exactly 3") &&
                                                 mentions("Cells") && mentions("Route: ") &&
                                                 mentions("Estimated time") &&
                                                 mentions("Estimated memory"));
  REQUIRE_THAT(explain(model.network(), 30, ExplainFormat::dot),
               mentions("digraph cells {") && mentions("p0c0 -> p0c0 [label=\""));
  REQUIRE_THAT(explain(model.network(), 30, ExplainFormat::json),
               mentions("Größe(X)") && mentions("\"route\": \""));
  REQUIRE(json_string("\\a\"\n") == R"("\\a\"\u000a")");
}

TEST_CASE("JSON strings are UTF-8, whatever the bytes", "[io]") {
  REQUIRE(json_string("é\xe9 \x80 \xc3") == "\"éé € Ã\"");
  REQUIRE(json_string("\xed\xa0\x80") == "\"í\u00a0€\"");
}

std::vector<std::string> warnings_on(const std::string& text,
                                     std::vector<std::string> conjuncts = {}) {
  std::vector<std::string> given;
  read_model(text, {.conjuncts = std::move(conjuncts),
                    .warn = [&](const std::string& warning) { given.push_back(warning); }});
  return given;
}

TEST_CASE("an element's name that is read as a variable gets a warning", "[io]") {
  const std::vector<std::string> given = warnings_on("P(X) | Q(A).\n1 Q(A)\nV = {A, B}", {"P(B)"});
  REQUIRE(given.size() == 2);
  REQUIRE_THAT(given[0], mentions(":1:10: A is read as a variable"));
  REQUIRE_THAT(given[1], mentions("--with:1:3: B is read as a variable"));
  REQUIRE(warnings_on("\\exists A: (P(A) | Q(X)).\nV = {A, B}\nP(B)").empty());
  REQUIRE_THROWS_WITH(read_model("P(A) V = {A}"), mentions("if an element is meant"));
}

TEST_CASE("an element's name that is read as an axiom's predicate gets a warning", "[io]") {
  for (const std::string axiom :
       {"Reachable[E, ann]", "Reachable[E, S, ann]", "DirectedTree[E, ann]"}) {
    REQUIRE_THAT(warnings_on(axiom + " V = {ann, bo}").at(0), mentions("ann is read as a unary"));
    REQUIRE(warnings_on(axiom + " V = {bo}").empty());
  }
}

TEST_CASE("the weights of PRED under two names multiply", "[io]") {
  const std::string text = R"(\forall X: (~PRED(X,X) & ~PRED1(X,X)) V = 3 2 1 PRED 5 1 PRED1)";
  REQUIRE(count_of(text) == 6 * 10 * 10);
  REQUIRE_THAT(warnings_on(text).at(0), mentions("multiplied"));
  REQUIRE_THROWS_WITH(read_model(text + " 3 1 PRED1"), mentions("weights already"));
}

TEST_CASE("names that differ only in Unicode composition are told so", "[io]") {
  const auto says_so = mentions("Unicode composition");
  const std::string text = "\\forall X: (Vi\u1ec7t(X)) V = {zo\u00eb} ";
  for (const char* more : {"2 1 Vie\u0323\u0302t", "Vi\u1ec7t(zoe\u0308)"}) {
    REQUIRE_THROWS_WITH(read_model(text + more), says_so);
  }
  // Evidence may bring a predicate of its own, so this file has a meaning, and keeps it.
  std::string warned;
  const Model two = read_model(text + "Vi\u00ea\u0323t(zo\u00eb)",
                               {.warn = [&](const std::string& warning) { warned += warning; }});
  REQUIRE(wfomc(two.network().sentence(), 1) == 1);
  REQUIRE_THAT(warned, says_so);
  REQUIRE_THROWS_WITH(read_model(text, {.conjuncts = {"Vi\u1ec7t(zoe\u0308)"}}), says_so);
  REQUIRE_THROWS_WITH(read_model(text).query("Vi\u1ec7t(zoe\u0308)"), says_so);
  REQUIRE_THROWS_WITH(read_model(text).predicate("Vi\u1eb9\u0302t"), says_so);
  REQUIRE_THROWS_WITH(read_model("P(\u0438\u03060) \u0439 = 1"), says_so);
  REQUIRE(count_of("\u00e9 | e\u0300 V = 1") == 3);
}

std::string error_in(const std::string& text) {
  try {
    read_model(text, {.name = "a.mln"});
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST_CASE("Alchemy's syntax is refused with a translation that can be read", "[io]") {
  const std::vector<std::pair<std::string, std::string>> files{
      {"1.5 ~P(X) v Q(X)\nv = 2\n|P| = 1", "1.5 ~P(X) | Q(X)\nv = 2\n|P| = 1"},
      {"-1 P(x)\nv = 2\nP(v0)", "-1 P(X)\nv = 2\nP(v0)"},
      {"// Staff\nperson = {A, Bo}\nBoss(person, person!)\nIdle(person)\nRich(person) /* x\n*/\n"
       "2 Boss(p, v) ^ !Rich(A) => (Rich(p) <=> Rich(v))\n"
       "FORALL x (EXIST y Boss(y, x) ^ x != y) v Rich(Bo).",
       "2 Boss(X, Y) & ~Rich(A_) -> (Rich(X) <-> Rich(Y))\n"
       "\\forall Y: ((\\exists X: (Boss(X, Y) & Y != X)) | Rich(Bo)).\n"
       "\\exists_{=1} Y: (Boss(X,Y)).\nIdle(X) | ~Idle(X).\nperson = {A_, Bo}"},
  };
  for (const auto& [file, translation] : files) {
    REQUIRE_THAT(error_in(file), mentions("Alchemy") &&
                                     mentions("to:" + replaced("\n" + translation, "\n", "\n  ")));
    REQUIRE(error_in(translation).empty());
  }
  for (const char* file :
       {"R(person, course)\n1 R(x, y)", "1 P(+x) ^ Q(x)", "1 *P(x) ^ Q(x)", "1 P(f(x)) ^ Q(x)"}) {
    REQUIRE_THAT(error_in(file), mentions("Alchemy") && mentions("no counterpart"));
  }
  for (const char* file : {"P(X).\nv = 2\n|P| => n^2", "P(c).\nV = {a, b}", "P(an)\nV = {ann}"}) {
    REQUIRE_THAT(error_in(file), mentions("a.mln:") && !mentions("Alchemy"));
  }
  REQUIRE_THROWS_WITH(read_model("A | B V = 1").query("A ^ B"), mentions("Alchemy"));
}

TEST_CASE("ProbLog is named, and is not taken for Alchemy", "[io]") {
  for (const char* file : {"0.5::wet(X) :- day(X).\nday(mon).", "% Rain\n0.3::rain.",
                           "wet(a) :- \\+dry(a).", "day(mon).\nquery(day(mon))."}) {
    REQUIRE_THAT(error_in(file), mentions("ProbLog") && !mentions("Alchemy"));
  }
  REQUIRE_THAT(error_in("# a :- b\n\\forall X:-P(X)."), mentions("a.mln:") && !mentions("ProbLog"));
}

TEST_CASE("evidence may have brackets", "[io]") {
  const std::string start = "\\forall X: (P(X) | Q(X)) & (Z | ~Z)\nV = {a, b}\n2 3 P\n5 7 Z\n";
  const std::vector<std::pair<std::string, std::string>> spellings{
      {"~(P(a))", "~P(a)"},
      {"((~P(a)))", "~P(a)"},
      {"~~P(a)", "P(a)"},
      {"~(~(P(a)))", "P(a)"},
      {"(P(a), ~Q(b))", "P(a), ~Q(b)"},
      {"P(a) & ~(Q(b))", "P(a), ~Q(b)"},
      {"Z\n(~P(a))", "Z, ~P(a)"},
      {"~(Z)\n|P| = 1\n(P(a))", "~Z, P(a), ~P(b)"},
      {"P(a) |Q| = 1", "P(a)\n|Q| = 1"},
  };
  for (const auto& [written, plain] : spellings) {
    REQUIRE(count_of(start + written) == count_of(start + plain));
  }
  REQUIRE(count_of("\\forall X: (P(X) | Q(X))\nV = {a, b}\n~(P(a))") == 3);
  for (const char* formula : {"~(P(a) & Q(a))", "P(a) | Q(a)", "(P(a) -> Q(a))"}) {
    REQUIRE_THROWS_WITH(read_model(start + formula), mentions("list of literals"));
  }
  REQUIRE_THROWS_AS(read_model(start + "~(P(a), Q(a))"), InputError);
}

TEST_CASE("a name that cannot mean what it seems to gets a warning", "[io]") {
  const auto remarks = [](const std::string& body) {
    std::string all;
    const std::string text = "\\forall X: (\\forall Y: (" + body + "))";
    for (const std::string& warning : warnings(sentence_of(text).formula())) all += warning;
    return all;
  };
  const std::vector<std::pair<std::string, std::string>> slips{
      {"\\exists C: (C(X) <-> ~C(Y))", "the predicate C"},
      {"\\forall R: (R(X,Y))", "the predicate R"},
      {"PRE2(X,Y)", "mean PRED2,"},
      {"PRED_3(X,Y)", "mean PRED3,"},
      {"CIRCULARPRED(X,Y)", "mean CIRCULAR_PRED,"},
      {"PRED(X,Y) -> leq(X,Y)", "mean LEQ,"},
      {"SUC(X,Y) -> LEQ(X,Y)", "SUC is an ordinary"},
      {"GEQ(X,Y) | PRED(X,Y)", "LEQ(Y,X)"},
  };
  for (const auto& [body, remark] : slips) REQUIRE_THAT(remarks(body), mentions(remark));
  for (const char* body : {"\\exists C: (C(C))", "\\exists C: (P(X))", "SUC(X,Y)", "pred(X,Y)",
                           "PRE(X)", "PREY(X,Y) -> LEQ(X,Y)", "SUC(X,Y) <-> PRED(Y,X)"}) {
    REQUIRE(remarks(body).empty());
  }
}

TEST_CASE("long numbers are written alike on any number of threads", "[io]") {
  const Integer ten = detail::integer_power(10, 150'000);
  for (const Rational& value :
       {Rational(ten), Rational(ten + 7), Rational(1 - ten),
        detail::ratio(-detail::integer_power(3, 300'001), Integer(1) << 400'000)}) {
    const std::string expected = to_string(value);
    for (const std::size_t threads : {1U, 2U, 5U}) {
      const bool same = to_string(Polynomial<Rational>(value), {.threads = threads}) == expected;
      REQUIRE(same);
    }
  }
}

}  // namespace
}  // namespace liftcount::test
