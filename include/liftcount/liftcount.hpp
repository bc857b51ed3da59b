// liftcount: weighted first-order model counting with graph axioms. This header brings in all that
// is public except the sampler and the MPI executor; docs/cpp.md lists it.
#pragma once

#include <liftcount/axioms/custom.hpp>
#include <liftcount/axioms/warnings.hpp>
#include <liftcount/graph/polynomials.hpp>
#include <liftcount/infer/probability.hpp>
#include <liftcount/infer/rounding.hpp>
#include <liftcount/io/explain.hpp>
#include <liftcount/io/graph_file.hpp>
#include <liftcount/io/model_file.hpp>
#include <liftcount/io/reading.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/paper.hpp>
#include <liftcount/solve/polynomials.hpp>
#include <liftcount/solve/wfomc.hpp>

#ifndef LIFTCOUNT_COMPILED
#include <liftcount/axioms/warnings.ipp>
#include <liftcount/graph/directed_chromatic.ipp>
#include <liftcount/graph/residues.ipp>
#include <liftcount/graph/tutte.ipp>
#include <liftcount/infer/rounding.ipp>
#include <liftcount/io/explain.ipp>
#include <liftcount/io/graph_file.ipp>
#include <liftcount/io/model_file.ipp>
#include <liftcount/io/reading.ipp>
#include <liftcount/plan/planning.ipp>
#include <liftcount/plan/resources.ipp>
#include <liftcount/run/exact.ipp>
#include <liftcount/run/in_ring.ipp>
#include <liftcount/solve/solving.ipp>
#endif
