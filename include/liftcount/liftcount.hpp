// liftcount: weighted first-order model counting with graph axioms. This header brings in all that
// is public except the sampler and the MPI executor; docs/cpp.md lists it.
#pragma once

#include <liftcount/axioms/custom.hpp>
#include <liftcount/axioms/paths.hpp>
#include <liftcount/axioms/warnings.hpp>
#include <liftcount/graph/polynomials.hpp>
#include <liftcount/infer/probability.hpp>
#include <liftcount/infer/rounding.hpp>
#include <liftcount/io/graph/graph_file.hpp>
#include <liftcount/io/model/model_file.hpp>
#include <liftcount/io/text/reading.hpp>
#include <liftcount/io/write/explain.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/paper.hpp>
#include <liftcount/solve/polynomials.hpp>
#include <liftcount/solve/wfomc.hpp>

#ifndef LIFTCOUNT_COMPILED
#include <liftcount/axioms/warnings.ipp>
#include <liftcount/driver/exact.ipp>
#include <liftcount/driver/in_ring.ipp>
#include <liftcount/graph/directed_chromatic.ipp>
#include <liftcount/graph/residues.ipp>
#include <liftcount/graph/tutte.ipp>
#include <liftcount/infer/query.ipp>
#include <liftcount/infer/rounding.ipp>
#include <liftcount/io/graph/graph_file.ipp>
#include <liftcount/io/model/model_file.ipp>
#include <liftcount/io/text/reading.ipp>
#include <liftcount/io/write/explain.ipp>
#include <liftcount/plan/planning.ipp>
#include <liftcount/plan/resources.ipp>
#include <liftcount/solve/solving.ipp>
#endif
