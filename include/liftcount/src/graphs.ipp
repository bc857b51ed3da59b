// The compiled part for the polynomials of graphs.
#pragma once

#include <liftcount/graph/residues.ipp>

namespace liftcount {

template Polynomial<Modular> graph_polynomial(GraphPolynomial, const Graph&, const Modular&,
                                              const Point&, const Options&);

}  // namespace liftcount
