// The Tutte polynomial of one narrow graph, or a relative, by replaying its sweep. The functions
// for graphs plan it themselves, so it makes no offer.
#pragma once

#include <string_view>

#include <liftcount/engine/circuit.hpp>
#include <liftcount/plan/assembly.hpp>

namespace liftcount::detail {

struct PartitionsRoute {
  static constexpr std::string_view name = "partitions";

  Circuit circuit;

  template <Transforming R>
  Elements<R> run(Assembly<R>& assembly) const {
    return run_circuit(circuit, assembly.numbers(), assembly.values());
  }
};

}  // namespace liftcount::detail
