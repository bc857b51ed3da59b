// The compiled module liftcount._core, which offers the library's public functions on plain Python
// values. _core.pyi has their types, and the modules beside it build the package's interface on
// them.

#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "boundary.hpp"
#include "interruption.hpp"
#include "values.hpp"

namespace binding {
namespace {

template <lc::Number T>
lc::Polynomial<T> connectedness(const std::string& kind, const lc::Sentence<T>& sentence,
                                std::size_t n, const lc::Predicate& r, const lc::Point& at,
                                const lc::Options& options) {
  if (kind == "wcp") return lc::wcp<T>(sentence, n, r, at, options);
  if (kind == "ewcp") return lc::ewcp<T>(sentence, n, r, at, options);
  if (kind == "nscp") return lc::nscp<T>(sentence, n, r, at, options);
  return lc::sscp<T>(sentence, n, r, at, options);
}

/// A model file, read at one size of the domain. Each entry of `weights` replaces the weights of
/// one predicate, and a later entry overrides an earlier one.
class Problem {
 public:
  using Weights = std::vector<std::tuple<std::string, Terms, Terms>>;

  Problem(const nb::bytes& text, const std::string& name, std::optional<std::size_t> size,
          const std::vector<std::string>& conjuncts, const Weights& weights)
      : model_(lc::read_model({text.c_str(), text.size()}, {name, size, conjuncts,
                                                            [this](const std::string& warning) {
                                                              warnings_.push_back(warning);
                                                            }})),
        names_(model_.symbols()) {
    if (model_.symbols().empty() && model_.network().has_soft_rules()) {
      if (!weights.empty())
        throw lc::Unsupported(
            "a model with soft rules is weighed by those alone; add a rule to its text");
      network_ = model_.network();
      return;
    }
    symbolic_ = model_.symbolic_sentence();
    for (const auto& [predicate, if_true, if_false] : weights) {
      const Poly first = polynomial_of(if_true, names_);
      symbolic_.weigh(model_.predicate(predicate), first, polynomial_of(if_false, names_));
    }
    substitute({});
  }

  /// The same problem with these values for names that its weights have.
  [[nodiscard]] Problem at(const Values& values) const {
    Problem result = *this;
    if (!symbols_.empty()) result.substitute(values);
    return result;
  }

  [[nodiscard]] std::size_t size() const { return model_.size(); }
  [[nodiscard]] bool is_markov() const { return model_.is_markov(); }

  [[nodiscard]] std::vector<std::string> symbols() const {
    std::vector<std::string> result;
    result.reserve(symbols_.size());
    for (const auto& entry : symbols_) result.push_back(entry.second);
    return result;
  }

  [[nodiscard]] std::vector<nb::str> text_warnings() const { return texts(warnings_); }
  [[nodiscard]] std::vector<nb::str> warnings(std::size_t last,
                                              const std::vector<std::string>& queries) const {
    lc::Formula formula = network_.sentence().formula();
    for (const std::string& query : queries) formula = formula && model_.query(query);
    return texts(lc::warnings(formula, size(), last));
  }

  [[nodiscard]] std::vector<Ratio> counts(std::size_t last, const Modulus& modulus,
                                          const Settings& settings) const {
    return interruptibly(settings, [&](const lc::Options& options) {
      return exactly_or_modulo(modulus, [&]<lc::Number T>(const lc::Sentence<T>& sentence) {
        std::vector<Ratio> result;
        lc::wfomc_range(
            sentence, size(), last,
            [&](std::size_t /*n*/, const T& count) { result.push_back(plain(count)); }, options);
        return result;
      });
    });
  }

  [[nodiscard]] std::vector<Digits> rounded_counts(std::size_t last, std::size_t digits,
                                                   const Settings& settings) const {
    return interruptibly(settings, [&](const lc::Options& options) {
      std::vector<Digits> result;
      lc::wfomc_range(
          network(), size(), last, digits,
          [&](std::size_t /*n*/, const lc::Decimal& count) { result.push_back(plain(count)); },
          options);
      return result;
    });
  }

  [[nodiscard]] Terms symbolic_count(std::size_t n, const Settings& settings) const {
    return interruptibly(settings, [&](const lc::Options& options) {
      return plain(lc::wfomc(symbolic_, n, options), names_);
    });
  }

  [[nodiscard]] Terms polynomial(const std::string& kind, const std::string& relation,
                                 const Values& values, const Modulus& modulus,
                                 const Settings& settings) const {
    const lc::Predicate r = model_.predicate(relation);
    const lc::Point at = point_of(values);
    return interruptibly(settings, [&](const lc::Options& options) {
      if (kind == "tutte") return plain(lc::tutte(sentence(), size(), r, at, options));
      if (kind == "strict_chromatic")
        return plain(lc::strict_chromatic(sentence(), size(), r, at, options));
      if (kind == "nonstrict_chromatic")
        return plain(lc::nonstrict_chromatic(sentence(), size(), r, at, options));
      if (!symbols_.empty())
        return plain(connectedness(kind, symbolic_, size(), r, at, options), {}, names_);
      return exactly_or_modulo(modulus, [&](const auto& weighted) {
        return plain(connectedness(kind, weighted, size(), r, at, options));
      });
    });
  }

  [[nodiscard]] Ratio probability(const std::string& query, const Settings& settings) const {
    return interruptibly(settings, [&](const lc::Options& options) {
      return plain(lc::probability(sentence(), size(), model_.query(query), options));
    });
  }

  [[nodiscard]] Digits rounded_probability(const std::string& query, std::size_t digits,
                                           const Settings& settings) const {
    return interruptibly(settings, [&](const lc::Options& options) {
      return plain(lc::probability(network(), size(), model_.query(query), digits, options));
    });
  }

  [[nodiscard]] std::map<std::size_t, Ratio> distribution(const std::string& predicate,
                                                          bool components, bool normalize,
                                                          const Settings& settings) const {
    const lc::Statistic of = statistic(predicate, components);
    return interruptibly(settings, [&](const lc::Options& options) {
      return plain_values(normalize ? lc::normalized_distribution(sentence(), size(), of, options)
                                    : lc::distribution(sentence(), size(), of, options));
    });
  }

  [[nodiscard]] std::map<std::size_t, Digits> rounded_distribution(const std::string& predicate,
                                                                   bool components, bool normalize,
                                                                   std::size_t digits,
                                                                   const Settings& settings) const {
    const lc::Statistic of = statistic(predicate, components);
    return interruptibly(settings, [&](const lc::Options& options) {
      return plain_values(normalize
                              ? lc::normalized_distribution(network(), size(), of, digits, options)
                              : lc::distribution(network(), size(), of, digits, options));
    });
  }

  [[nodiscard]] std::vector<lc::Sample> samples(std::size_t count, std::uint64_t seed,
                                                const Settings& settings) const {
    return interruptibly(settings, [&](const lc::Options& options) {
      std::mt19937_64 engine(seed);
      lc::Sampler sampler(network(), model_.domain(), options);
      std::vector<lc::Sample> result;
      while (result.size() < count && !options.stop.stop_requested())
        result.push_back(sampler(engine));
      return result;
    });
  }

  [[nodiscard]] std::string explain(const std::string& format, const Settings& settings) const {
    using enum lc::ExplainFormat;
    const lc::ExplainFormat how =
        choice<lc::ExplainFormat>({{"text", text}, {"json", json}, {"dot", dot}}, format);
    return interruptibly(settings, [&](const lc::Options& options) {
      return lc::explain(network(), size(), how, options);
    });
  }

 private:
  /// Puts the values into the weights of `symbolic_`, and derives `symbols_` and `network_` anew.
  void substitute(const Values& values) {
    symbols_.clear();
    lc::Sentence<lc::Rational> numeric(symbolic_.formula());
    for (auto [predicate, pair] : lc::Sentence<Poly>::Weights(symbolic_.weights())) {
      for (const auto& [name, value] : values) {
        const lc::Variable variable = variable_for(name, names_);
        pair = {pair.first.at(variable, rational(value)),
                pair.second.at(variable, rational(value))};
      }
      symbolic_.weigh({predicate}, pair.first, pair.second);
      numeric.weigh({predicate}, pair.first.constant(), pair.second.constant());
      for (const auto& [variable, name] : names_) {
        if (pair.first.degree(variable) + pair.second.degree(variable) > 0)
          symbols_[variable] = name;
      }
    }
    network_ = lc::MarkovNetwork(numeric);
  }

  static std::vector<nb::str> texts(const std::vector<std::string>& messages) {
    std::vector<nb::str> result;
    result.reserve(messages.size());
    for (const std::string& text : messages) result.push_back(text_of(text));
    return result;
  }

  template <std::copyable T>
  static std::map<std::size_t, decltype(plain(std::declval<T>()))> plain_values(
      const std::map<std::size_t, T>& values) {
    std::map<std::size_t, decltype(plain(std::declval<T>()))> result;
    for (const auto& [k, value] : values) result[k] = plain(value);
    return result;
  }

  [[nodiscard]] const lc::MarkovNetwork& network() const {
    if (symbols_.empty()) return network_;
    throw lc::Unsupported(
        fmt::format("the weight {} is a name, and this needs numbers; weigh its predicate anew",
                    symbols_.begin()->second));
  }

  [[nodiscard]] lc::Sentence<lc::Rational> sentence() const {
    if (network().has_soft_rules())
      throw lc::Unsupported("this needs rational weights, and soft rules weigh e^w");
    return network_.sentence();
  }

  [[nodiscard]] lc::Statistic statistic(const std::string& name, bool components) const {
    return components ? lc::components(model_.predicate(name))
                      : lc::true_atoms(model_.predicate(name));
  }

  /// Computes modulo `modulus` if there is one, and otherwise exactly. If a denominator on the way
  /// has no inverse, it computes exactly after all, since the exact answer may still have a
  /// residue.
  template <std::invocable<const lc::Sentence<lc::Rational>&> Compute>
  [[nodiscard]] std::invoke_result_t<Compute, const lc::Sentence<lc::Rational>&> exactly_or_modulo(
      const Modulus& modulus, const Compute& compute) const {
    try {
      if (modulus) return compute(lc::convert(sentence(), lc::Modular(1, *modulus)));
    } catch (const lc::NotInvertible&) {
      return compute(sentence());
    }
    return compute(sentence());
  }

  std::vector<std::string> warnings_;
  lc::Model model_;
  Names names_;    // All indeterminates that the weights have had.
  Names symbols_;  // The indeterminates that a weight still has.
  lc::Sentence<Poly> symbolic_;
  lc::MarkovNetwork network_;
};

Terms graph_polynomial(const std::string& kind, std::size_t vertices,
                       const std::vector<lc::Graph::Edge>& edges, const Values& values,
                       const Modulus& modulus, const Settings& settings) {
  using Kind = std::pair<Poly (*)(const lc::Graph&, const lc::Point&, const lc::Options&),
                         lc::GraphPolynomial>;
  using enum lc::GraphPolynomial;
  const Kind chosen =
      choice<Kind>({{"tutte", {lc::tutte, tutte}},
                    {"chromatic", {lc::chromatic, chromatic}},
                    {"flow", {lc::flow, flow}},
                    {"reliability", {lc::reliability, reliability}},
                    {"strict_chromatic", {lc::strict_chromatic, strict_chromatic}},
                    {"nonstrict_chromatic", {lc::nonstrict_chromatic, nonstrict_chromatic}}},
                   kind);
  return interruptibly(settings, [&](const lc::Options& options) {
    const lc::Graph graph(vertices, edges);
    return modulus ? plain(lc::graph_polynomial(chosen.second, graph, lc::Modular(1, *modulus),
                                                point_of(values), options))
                   : plain(chosen.first(graph, point_of(values), options));
  });
}

std::string write_polynomial(const std::vector<std::string>& variables, const Terms& terms,
                             bool latex) {
  lc::Notation notation{.format = latex ? lc::Format::latex : lc::Format::text};
  for (const std::string& name : variables) variable_for(name, notation.names);
  const Poly polynomial = polynomial_of(terms, notation.names);
  return lc::to_string(polynomial, notation);
}

/// A predicate with its arity, whether it is undirected, and its tuples.
using Relation = std::tuple<std::string, std::size_t, bool, decltype(lc::Sample::Relation::tuples)>;

void bind_samples(nb::module_& module) {
  nb::class_<lc::Sample>(module, "Sample")
      .def("__init__",
           [](lc::Sample* self, const std::vector<std::string>& domain,
              const std::vector<Relation>& relations) {
             new (self) lc::Sample{domain, {}};
             for (const auto& [name, arity, undirected, tuples] : relations)
               self->relations.push_back({{name, arity}, tuples, undirected});
           })
      .def_ro("domain", &lc::Sample::domain)
      .def("relations",
           [](const lc::Sample& sample) {
             std::vector<Relation> result;
             result.reserve(sample.relations.size());
             for (const auto& [predicate, tuples, undirected] : sample.relations)
               result.emplace_back(predicate.name, predicate.arity, undirected, tuples);
             return result;
           })
      .def("write",
           [](const lc::Sample& sample, const std::string& format, const std::string& relation) {
             using enum lc::SampleFormat;
             return to_string(
                 sample,
                 choice<lc::SampleFormat>(
                     {{"text", text}, {"json", json}, {"dot", dot}, {"graph6", graph6}}, format),
                 relation);
           });
}

}  // namespace
}  // namespace binding

NB_MODULE(_core, module) {  // NOLINT: nanobind's macro.
  using namespace binding;
  nb::register_exception_translator(translate);
  // Python never frees what a daemon thread holds at exit, and nanobind would report it as leaked.
  nb::set_leak_warnings(false);
  module.attr("version") = LIFTCOUNT_VERSION;
  nb::class_<Settings>(module, "Options")
      .def("__init__", [](Settings* self, const std::string& engine, std::size_t threads,
                          std::size_t memory, double time_limit, const nb::callable& check) {
        const auto chosen = choice<lc::Engine>(
            {{"auto", lc::Engine::automatic}, {"paper", lc::Engine::paper}}, engine);
        new (self) Settings{{chosen, threads, memory, time_limit}, check};
      });
  bind_samples(module);
  nb::class_<Problem>(module, "Problem")
      .def(nb::init<const nb::bytes&, const std::string&, std::optional<std::size_t>,
                    const std::vector<std::string>&, const Problem::Weights&>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("at", &Problem::at)
      .def("size", &Problem::size)
      .def("is_markov", &Problem::is_markov)
      .def("symbols", &Problem::symbols)
      .def("text_warnings", &Problem::text_warnings)
      .def("warnings", &Problem::warnings)
      .def("counts", &Problem::counts, nb::arg(), nb::arg().none(), nb::arg())
      .def("rounded_counts", &Problem::rounded_counts)
      .def("symbolic_count", &Problem::symbolic_count)
      .def("polynomial", &Problem::polynomial, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg())
      .def("probability", &Problem::probability)
      .def("rounded_probability", &Problem::rounded_probability)
      .def("distribution", &Problem::distribution)
      .def("rounded_distribution", &Problem::rounded_distribution)
      .def("samples", &Problem::samples)
      .def("explain", &Problem::explain);
  module.def("graph_polynomial", graph_polynomial, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg().none(), nb::arg());
  module.def("write_polynomial", write_polynomial);
}
