// Makes it a link error to mix translation units that differ in LIFTCOUNT_USE_GMP.
//
// The macro changes what Integer is, but not the names of the classes and inline functions that
// hold one. The linker would keep one copy of each, and run it on integers of the other kind.
//
// So each unit has one of the two functions below, which are never called, and which define two
// symbols. They do so in assembly, where link-time optimisation cannot merge or drop them.
// - The linker keeps one copy of an inline function, so the first symbol is defined twice only if
//   both functions are present.
// - Two definitions are no error if one is in a shared library. The second symbol covers that case:
//   only one of the functions makes it thread-local, and GNU's linkers refuse such a mismatch.
#pragma once

#ifdef __ELF__

#define LIFTCOUNT_FIRST "LIFTCOUNT_USE_GMP_differs_between_units"
#define LIFTCOUNT_SECOND LIFTCOUNT_FIRST "_or_libraries"
// clang-format off
#define LIFTCOUNT_SYMBOLS(section)                                                          \
  ".globl " LIFTCOUNT_FIRST "\n.hidden " LIFTCOUNT_FIRST "\n" LIFTCOUNT_FIRST ":\n"         \
  ".pushsection " section "\n.weak " LIFTCOUNT_SECOND "\n" LIFTCOUNT_SECOND ":\n.zero 1\n"  \
  ".popsection"
// clang-format on

namespace liftcount::detail {

#ifdef LIFTCOUNT_USE_GMP
[[gnu::used]] inline void built_with_gmp() { __asm__(LIFTCOUNT_SYMBOLS(".bss")); }
#else
[[gnu::used]] inline void built_without_gmp() { __asm__(LIFTCOUNT_SYMBOLS(".tbss")); }
#endif

}  // namespace liftcount::detail

#undef LIFTCOUNT_FIRST
#undef LIFTCOUNT_SECOND
#undef LIFTCOUNT_SYMBOLS
#endif
