// The paper's social network: friends of smokers tend to smoke, and each further group of people
// with no friends outside it makes a world less likely.

#include <fmt/format.h>

#include <cstddef>

#include <liftcount/liftcount.hpp>

using namespace liftcount;
using namespace liftcount::variables;

int main() {
  constexpr std::size_t people = 30;
  constexpr std::size_t digits = 6;
  const Predicate friends{"friends", 2};
  const Predicate smokes{"smokes", 1};

  for (const int compactness : {0, 1, 2, 4}) {
    MarkovNetwork network(undirected(friends) && smokes("ann"));
    network.add_soft(parse_number("1.1"), implies(friends(x, y) && smokes(x), smokes(y)));
    network.add_soft(parse_number("-1.5"), friends(x, y));
    network.add_soft_components(-compactness, friends);
    fmt::print("compactness {}: P(connected) = {}, P(Bo smokes) = {}\n", compactness,
               probability(network, people, connected(friends), digits),
               probability(network, people, smokes("bo"), digits));
  }
}
