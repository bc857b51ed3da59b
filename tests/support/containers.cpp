// The small containers that several layers share, on seeded random input.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <random>
#include <vector>

#include <liftcount/support/containers.hpp>
#include <liftcount/support/state_numbers.hpp>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

TEST_CASE("a sorted order keeps the order of ties", "[containers]") {
  std::mt19937 random(3);  // NOLINT(cert-msc51-cpp): the cases must repeat.
  for (std::vector<std::size_t> keys; keys.size() < 100; keys.push_back(random() % 9)) {
    std::vector<std::size_t> expected;
    for (std::size_t key = 0; key < 9; ++key) {
      for (std::size_t i = 0; i < keys.size(); ++i) {
        if (keys[i] == key) expected.push_back(i);
      }
    }
    const auto less = [&](std::size_t i, std::size_t j) { return keys[i] < keys[j]; };
    REQUIRE(detail::sorted_order(keys.size(), less) == expected);
  }
}

TEST_CASE("states are numbered in the order in which they are first met", "[containers]") {
  std::mt19937 random(4);  // NOLINT(cert-msc51-cpp): the cases must repeat.
  using Numbers = detail::StateNumbers<std::uint32_t>;
  const bool has_one_width = GENERATE(false, true);
  Numbers states = has_one_width ? Numbers(5) : Numbers();
  std::map<std::vector<std::uint32_t>, std::size_t> expected;
  for (std::size_t step = 0; step < 2000; ++step) {
    std::vector<std::uint32_t> state(has_one_width ? 5 : random() % 6);
    for (std::uint32_t& entry : state) entry = static_cast<std::uint32_t>(random() % 4);
    const std::size_t number = states.number(state);
    REQUIRE(number == expected.try_emplace(state, expected.size()).first->second);
    REQUIRE(std::vector(states[number].begin(), states[number].end()) == state);
  }
}

}  // namespace
}  // namespace liftcount::test
