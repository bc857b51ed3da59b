// The parts of Kuang, Kuželka, Wang and Wang, "Bridging Weighted First Order Model Counting and
// Graph Polynomials", as templates over the number type: 1-types, Algorithms 1 and 2, and the
// reductions. They compute in that type, and need neither the library's planner, nor its arithmetic
// modulo primes, nor its file readers. docs/paper.md walks through them.
#pragma once

#include <liftcount/axioms/directed.hpp>
#include <liftcount/axioms/undirected.hpp>
#include <liftcount/io/write/writing.hpp>
#include <liftcount/paper/algorithms.hpp>
#include <liftcount/paper/one_types.hpp>
#include <liftcount/paper/reductions.hpp>
#include <liftcount/paper/side_conditions.hpp>

#ifndef LIFTCOUNT_COMPILED
#include <liftcount/io/write/writing.ipp>
#include <liftcount/logic/formula.ipp>
#include <liftcount/paper/one_types.ipp>
#endif
