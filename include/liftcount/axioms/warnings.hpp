// Declares `warnings`, which remarks on sentences that are legal but probably not what was meant. A
// warning never changes a count.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <liftcount/logic/formula.hpp>

namespace liftcount {

/// Returns a message for each of these: axioms that are legal together but leave no edges; a
/// quantifier over a predicate's name; and an ordinary predicate that is named as if it spoke of
/// the domain's order.
std::vector<std::string> warnings(const Formula& sentence);

/// Also warns of a constraint that asks an undirected relation for an odd number of atoms, at one
/// of the domain sizes from `first` to `last`. Only the first 1000 of those sizes are tried.
std::vector<std::string> warnings(const Formula& sentence, std::size_t first, std::size_t last);

}  // namespace liftcount
