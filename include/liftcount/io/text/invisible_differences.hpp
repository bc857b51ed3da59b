// Two names can look alike and yet differ in a no-break space, a joiner or another invisible
// character. InvisibleDifferences finds such pairs by comparing the names as the Decoder rewrites
// them, so that a reader can say whether it took them for one vertex or two.
//
// Cost: one look-up in a map for each name.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include <liftcount/io/text/decoding.hpp>

namespace liftcount::detail {

class InvisibleDifferences {
 public:
  /// Records a name as it is written. Returns whether it differs from the first name that looked
  /// the same.
  bool clashes(const std::string& name) {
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
  std::map<std::string, std::string> first_;  // The first spelling of each decoded name.
};

}  // namespace liftcount::detail
