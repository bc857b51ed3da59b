// Fixed limits on the size of the input, of the work that it leads to, and of the answer. A task
// that cannot be done within them causes LimitExceeded. docs/limits.md lists them for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace liftcount::detail::limits {

/// Formulas are walked recursively; this depth fits an 8 MiB stack, under sanitizers too.
inline constexpr std::size_t nesting = 2500;
inline constexpr std::size_t file_bytes = std::size_t{256} << 20;
/// The digits of one written number, counting the zeros that its exponent stands for.
inline constexpr std::size_t number_digits = 100'000;
/// This limit also keeps n below every prime in use, so that n! has an inverse.
inline constexpr std::size_t domain_size = 10'000'000;
/// The cells of one cell graph, after merging. It also bounds the cases of the nullary predicates,
/// the 1-types that are listed, and the degree filter's period.
inline constexpr std::size_t cells = 4096;
/// The work of one search for cells, or for cases of the nullary predicates, in atoms looked at.
inline constexpr std::size_t search_steps = 1 << 24;
/// The memory, in 32-bit words, for the subformulas that arise in finding cells and pair weights.
inline constexpr std::size_t proposition_words = 1 << 28;
/// The named elements that need a predicate to identify them. Elements that occur only in unary
/// evidence, or in binary evidence that is kept as links, do not count.
inline constexpr std::size_t constants = 256;
/// The absolute value of a cardinality constraint's coefficient, once denominators are cleared.
inline constexpr std::int64_t coefficient = std::int64_t{1} << 40;
/// The digits that may be asked of a rounded answer.
inline constexpr std::size_t decimal_digits = 100'000;
/// The precision of the balls behind a rounded answer, beyond four bits for each digit asked for.
/// In sampling, it is the whole precision that one random choice may use.
inline constexpr std::size_t guard_bits = 1 << 20;
/// The edges that a `Graph` may have between the same two vertices, or as loops on one.
inline constexpr std::size_t parallel_edges = 100'000;
/// The number of counts behind one query that has axioms or constraints under connectives.
inline constexpr std::size_t query_terms = 1024;
/// The length of an exact answer. GMP's limit is 2^37 bits.
inline constexpr double answer_bits = 0x1p35;
/// The number of points at which one marker is evaluated.
inline constexpr std::size_t points = std::size_t{1} << 27;

}  // namespace liftcount::detail::limits
