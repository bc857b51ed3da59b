// A test that skips the counts that are dear must show that it has still compared enough of them.
#pragma once

#include <concepts>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "catch.hpp"

namespace liftcount::test {

class Comparisons {
 public:
  void check(const std::string& kind, bool holds) {
    INFO(kind);
    CHECK(holds);
    ++made_[kind];
  }

  /// Makes the comparison, unless its count is estimated to be dear on every route.
  template <std::predicate Holds>
  void check_unless_dear(const std::string& kind, const Holds& holds) {
    try {
      check(kind, holds());
    } catch (const LimitExceeded& refusal) {
      REQUIRE_THAT(refusal.what(), mentions("limit"));
    }
  }

  /// Each of these kinds must have been checked at least so many times.
  void require(const std::vector<std::string>& kinds, std::size_t least) {
    for (const std::string& kind : kinds) {
      INFO(kind);
      CHECK(made_[kind] >= least);
    }
  }

 private:
  std::map<std::string, std::size_t> made_;
};

}  // namespace liftcount::test
