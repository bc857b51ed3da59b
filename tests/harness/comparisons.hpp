// A test that skips the counts that are dear must show that it has still compared enough of them.
#pragma once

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
