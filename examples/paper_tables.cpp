// Prints the tables of polynomials in Kuang, Kuželka, Wang and Wang, "Bridging Weighted First Order
// Model Counting and Graph Polynomials".

#include <fmt/format.h>

#include <cstddef>
#include <string_view>

#include <liftcount/liftcount.hpp>

using namespace liftcount;
using namespace liftcount::variables;

int main() {
  const Predicate E{"E", 2};
  const Predicate Red{"Red", 1};
  const Predicate Root{"Root", 1};
  const Formula digraphs = forall(x, !E(x, x));
  const Formula graphs = digraphs && forall(x, y, implies(E(x, y), E(y, x)));
  const Formula two_coloured = graphs && forall(x, y, implies(E(x, y), iff(Red(x), !Red(y))));
  const Formula one_parent = forall(x, Root(x) || exists(y, E(y, x))) && cardinality(Root) == 1 &&
                             cardinality(E) == [](std::size_t n) { return n - 1; };

  const auto table = [&](std::string_view title, const auto& polynomial, const Formula& sentence) {
    fmt::print("{}\n", title);
    for (std::size_t n = 1; n <= 6; ++n) {
      fmt::print("  n = {}: {}\n", n, polynomial(sentence, n, E, {}, {}));
    }
  };
  table("WCP of graphs", wcp<Rational>, graphs);
  table("WCP of two-coloured graphs", wcp<Rational>, two_coloured);
  table("Extended WCP of graphs", ewcp<Rational>, graphs);
  table("NSCP of digraphs", nscp<Rational>, digraphs);
  table("NSCP of tournaments", nscp<Rational>, tournament(E));
  table("SSCP of digraphs", sscp<Rational>, digraphs);
  table("SSCP of the sentence for directed trees", sscp<Rational>, one_parent);

  const Polynomial<Rational> strong =
      -nscp<Rational>(digraphs, 6, E).shift(u, -1).at(v, -2).coefficient(u, 1);
  fmt::print("Strongly connected digraphs on 6 vertices, by the paper's theorem: {}\n", strong);
}
