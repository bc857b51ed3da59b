// The public interface for drawing random models, each with a chance in exact proportion to its
// weight.
//
// A Sampler tabulates a recurrence for the weighted count, and each draw retraces the recurrence
// with random choices (the recursive method). What the recurrence does not enforce is left to
// rejection sampling. See docs/sampling.md for the algorithms, and model_drawer.hpp for the code.
//
// Cost: the tables are filled once, in time polynomial in n for a fixed sentence and evidence. A
// trial then takes about n^2 steps. A draw is one trial if nothing is left to rejection, but
// otherwise may need exponentially many.
#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/infer/network.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/options.hpp>

namespace liftcount {

/// One model.
struct Sample {
  struct Relation {
    Predicate predicate;
    /// The arguments of the true atoms, ascending. An element is given by its index in the domain,
    /// and arguments beyond the arity are 0.
    std::vector<std::array<std::size_t, 2>> tuples;
    /// Whether the sentence makes the relation symmetric and free of loops. `tuples` then has both
    /// arcs of each edge.
    bool undirected = false;
  };

  std::vector<std::string> domain;
  std::vector<Relation> relations;  // One for each predicate of the sentence, sorted by name.
};

namespace detail {

class ModelDrawer;

std::shared_ptr<ModelDrawer> make_drawer(const MarkovNetwork& network,
                                         std::vector<std::string> domain, const Options& options);
std::vector<std::string> default_domain(const MarkovNetwork& network, std::size_t n);
Sample draw(ModelDrawer& drawer, FunctionRef<std::uint64_t()> words);

/// 64 uniform bits, in the same way under every standard library.
template <std::uniform_random_bit_generator Engine>
std::uint64_t random_word(Engine& engine) {
  constexpr std::uint64_t range = Engine::max() - Engine::min();
  if constexpr (range == ~std::uint64_t{0}) {
    return engine();
  } else {
    constexpr int bits = static_cast<int>(std::bit_width(range + 1)) - 1;
    std::uint64_t word = 0;
    for (int have = 0; have < 64;) {
      const std::uint64_t drawn = engine() - Engine::min();
      if (drawn >> bits != 0) continue;
      word = word << bits | drawn;
      have += bits;
    }
    return word;
  }
}

}  // namespace detail

/// Draws models independently, each with a chance in exact proportion to its weight. It fills its
/// tables once, but draws add to its caches, so only one thread at a time may use it.
class Sampler {
 public:
  /// The domain must have every element that the network names. Throws InputError if a weight is
  /// negative or there is no model, Unsupported for a custom axiom, and LimitExceeded if the tables
  /// or one draw are expected to pass a limit.
  Sampler(const MarkovNetwork& network, std::vector<std::string> domain,
          const Options& options = {})
      : drawer_(detail::make_drawer(network, std::move(domain), options)) {}

  /// The named elements come first, and then e0, e1, ...
  Sampler(const MarkovNetwork& network, std::size_t n, const Options& options = {})
      : Sampler(network, detail::default_domain(network, n), options) {}

  Sampler(const Sentence<Rational>& sentence, std::size_t n, const Options& options = {})
      : Sampler(MarkovNetwork(sentence), n, options) {}

  Sampler(Sampler&&) noexcept = default;
  Sampler& operator=(Sampler&&) noexcept = default;

  template <std::uniform_random_bit_generator Engine>
  Sample operator()(Engine& engine) {
    return detail::draw(*drawer_, [&] { return detail::random_word(engine); });
  }

 private:
  std::shared_ptr<detail::ModelDrawer> drawer_;
};

}  // namespace liftcount
