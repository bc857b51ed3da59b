// The bodies of the whole library, for a build without CMake that compiles them once.
//
// Define LIFTCOUNT_COMPILED for every file of the program, and include this header in exactly one
// of them. The other files then see only declarations. The CMake target liftcount::compiled
// compiles the same parts, each as a unit of its own.
#pragma once

#ifndef LIFTCOUNT_COMPILED
#error "<liftcount/src.hpp> needs LIFTCOUNT_COMPILED, defined for every file of the program"
#endif

#include <liftcount/src/any_number.ipp>
#include <liftcount/src/exact.ipp>
#include <liftcount/src/graphs.ipp>
#include <liftcount/src/planning.ipp>
#include <liftcount/src/rings.ipp>
#include <liftcount/src/sampling.ipp>
#include <liftcount/src/text.ipp>
