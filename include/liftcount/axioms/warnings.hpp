// Remarks on sentences that are legal, but probably not what was meant.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <liftcount/logic/formula.hpp>

namespace liftcount {

/// On axioms that are legal together but leave no edges, on a quantifier over a predicate's name,
/// and on a predicate that is named as if it spoke of the domain's order, but does not.
std::vector<std::string> warnings(const Formula& sentence);

/// The same, and on a constraint that asks an undirected relation for an odd number of atoms at one
/// of the sizes from `first` to `last`. Of those, the first 1000 are tried.
std::vector<std::string> warnings(const Formula& sentence, std::size_t first, std::size_t last);

}  // namespace liftcount
