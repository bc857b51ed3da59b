// The public function that writes a random model as evidence, JSON, DOT or graph6. sample_text.ipp
// has the body.
#pragma once

#include <cstdint>
#include <string>

#include <liftcount/sample/sampler.hpp>

namespace liftcount {

enum class SampleFormat : std::uint8_t {
  text,    ///< One line of the true atoms, as evidence.
  json,    ///< One line: {"domain": [...], "relations": [{"predicate", "arity", "tuples"}]}
  dot,     ///< For Graphviz, with colours for the unary predicates and a style for each relation.
  graph6,  ///< One relation, as digraph6 unless it is undirected.
};

/// The text has no final newline. For graph6, `relation` names the binary predicate to write, and
/// may be left out if there is just one. Throws InputError if that picks no single predicate.
std::string to_string(const Sample& sample, SampleFormat format = SampleFormat::text,
                      const std::string& relation = "");

}  // namespace liftcount
