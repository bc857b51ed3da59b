// ProbLog programs, such as "0.3::rain. wet :- rain.", are recognised but not read. A program means
// its least model, and not all models of a sentence, so no line-by-line translation exists. When a
// model file fails to be read and looks like ProbLog, the error gets a note that says so.
//
// Cost: linear in the text's length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

/// Whether some line, without its comment, has "::", ":-" or "\+" and none of our quantifiers, or
/// is like "query(wet(mon)).".
inline bool looks_like_problog(std::string_view text) {
  while (!text.empty()) {
    const std::string_view raw_line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(raw_line.size() + 1, text.size()));
    const std::string_view line =
        trimmed(raw_line.substr(0, std::min(raw_line.find_first_of("#%"), raw_line.find("//"))));
    const auto has = [&](std::string_view mark) {
      return line.find(mark) != std::string_view::npos;
    };
    if ((has("::") || has(":-") || has("\\+")) && !has("\\forall") && !has("\\exists")) return true;
    if ((line.starts_with("query(") || line.starts_with("evidence(")) && line.ends_with(").") &&
        line.find('(', line.find('(') + 1) < line.find(')')) {
      return true;
    }
  }
  return false;
}

inline constexpr std::string_view problog_note =
    "\nThis looks like ProbLog or Prolog, which is not read. Write a sentence instead: give a fact "
    "p::F(X) the weights p and 1 - p, and define each head by <-> from the bodies of all its "
    "clauses. That means the same if no predicate depends on itself.";

}  // namespace liftcount::detail
