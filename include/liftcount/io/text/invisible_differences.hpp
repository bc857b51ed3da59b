// Two names can look alike and differ in a no-break space, a joiner or another invisible character.
// This file finds such pairs, so that a reader can say whether it took them for one vertex or two.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include <liftcount/io/text/decoding.hpp>

namespace liftcount::detail {

class InvisibleDifferences {
 public:
  /// Records a name as it is written. True if it looks like an earlier one but is not that.
  bool has_twin(const std::string& name) {
    const std::string& first = first_.try_emplace(Decoder::decode(name).text, name).first->second;
    return first != name;
  }

  static constexpr std::string_view two_vertices =
      "this name differs from an earlier one only in a special space or an invisible character, "
      "and they are read as two vertices; copy one over the other if they are one";
  static constexpr std::string_view one_vertex =
      "this name differs from an earlier one only in a special space or an invisible character, "
      "and they are read as one vertex; put both in \"quotes\" if they are two";

 private:
  std::map<std::string, std::string> first_;  // By the name as it looks.
};

}  // namespace liftcount::detail
