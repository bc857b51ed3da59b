#include <fmt/format.h>

#include <liftcount/liftcount.hpp>

int main() {
  const auto problem = liftcount::parse<liftcount::Rational>("Connected[E]\nV = 30");
  fmt::print("{}\n", liftcount::wfomc(problem));
}
