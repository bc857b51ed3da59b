// Reading the command line with CLI11, which is slow to compile and so has this unit to itself.

#include "arguments.hpp"

#include <CLI/CLI.hpp>

#include <concepts>
#include <sstream>

namespace cli {
namespace {

class Parser {
 public:
  Parser() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", "liftcount " LIFTCOUNT_VERSION);
    app_.footer(
        "Exit status: 0 answered; 2 wrong input or usage; 3 unsupported or past a limit; 1 other "
        "failure.");
    const std::vector<std::string> plain{"text", "terms", "json", "latex"};

    CLI::App& count =
        command("count", "The weighted model count", "count - -n 1..10 <<< 'Connected[E]'");
    add_answer_options(add_model_options(count), plain);
    text(count, "--at", arguments_.point, "t=2,red=1/2",
         "Fix some or all of the names that are weights");

    CLI::App& poly =
        command("poly", "A polynomial of a sentence", "poly wcp - -p E -n 3 <<< 'Undirected[E]'");
    kind(poly, {"wcp", "ewcp", "nscp", "sscp", "tutte", "strict-chromatic", "nonstrict-chromatic"});
    add_answer_options(add_model_options(poly), plain);
    text(poly, "-p,--predicate", arguments_.relation, "R",
         "The binary predicate whose graph is meant")
        ->required();

    CLI::App& graph =
        command("graph", "A polynomial of a graph", "graph chromatic - <<< 'a--b--c--d--a'");
    kind(graph,
         {"tutte", "chromatic", "flow", "reliability", "strict-chromatic", "nonstrict-chromatic"});
    add_answer_options(add_graph_options(graph), plain);

    CLI::App& prob = command("prob", "The probability of a query",
                             "prob - -n 5 --query 'Connected[E]' <<< 'Undirected[E]'");
    add_answer_options(add_model_options(prob), plain);
    text(prob, "--query", arguments_.queries, "SENTENCE",
         "A literal, sentence or axiom; may be repeated")
        ->required()
        ->allow_extra_args(false);

    CLI::App& dist = command("dist", "The weight of the models by a statistic",
                             "dist - -n 5 --of 'Components[E]' <<< 'Forest[E]'");
    add_answer_options(add_model_options(dist), {"text", "terms", "json", "latex", "chart"});
    text(dist, "--of", arguments_.statistic, "P|Components[R]",
         "Count true atoms, or weak components")
        ->required();
    dist.add_flag("--normalize", arguments_.normalize, "Divide by the total weight");

    CLI::App& sample = command("sample", "Random models, each as likely as its weight says",
                               "sample - -n 5 --samples 3 --seed 1 <<< 'Tree[E]'");
    add_run_options(add_model_options(sample), {"text", "json", "dot", "graph6"});
    sample.get_option("-n")->type_name("N")->description("The domain's size");
    sample.remove_option(sample.get_option("--engine"));
    text(sample, "--samples", arguments_.samples, "K", "How many; default: 1");
    text(sample, "--seed", arguments_.seed, "S",
         "The same seed gives the same models; default: a random one");
    text(sample, "-p,--predicate", arguments_.relation, "R",
         "The binary predicate that graph6 holds");

    add_run_options(
        add_model_options(command("explain", "The normal form, cells, route and estimated cost",
                                  "explain - -n 1000 <<< 'Acyclic[E]'")),
        {"text", "json", "dot"});
  }

  std::variant<Arguments, Usage> parse(int argc, const char* const* argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      std::ostringstream text;
      const int status = app_.exit(error, text, text);
      return Usage{text.str(), status != 0};
    }
    arguments_.command = app_.get_subcommands().front()->get_name();
    return arguments_;
  }

 private:
  CLI::App& command(const std::string& name, const std::string& help, const std::string& example) {
    return *app_.add_subcommand(name, help)->footer("Example, in bash:\n  liftcount " + example);
  }

  template <class Text>
    requires std::same_as<Text, std::string> || std::same_as<Text, std::vector<std::string>>
  static CLI::Option* text(CLI::App& app, const std::string& name, Text& value,
                           const std::string& type, const std::string& help) {
    const auto is_filled = [](const std::string& given) {
      return given.empty() ? "the value is empty" : "";
    };
    return app.add_option(name, value, help)->type_name(type)->check(is_filled);
  }

  void kind(CLI::App& app, const std::vector<std::string>& kinds) {
    text(app, "kind", arguments_.kind, "KIND", "The polynomial")
        ->required()
        ->check(CLI::IsMember(kinds));
    text(app, "--at", arguments_.point, "u=0,v=-1/2", "Fix some or all variables");
  }

  CLI::App& add_model_options(CLI::App& app) {
    text(app, "file", arguments_.file, "FILE", "A .wfomcs or .mln file; - for standard input")
        ->required();
    text(app, "-n", arguments_.sizes, "N|A..B", "The domain's size, or a range of sizes");
    text(app, "--with", arguments_.conjuncts, "SENTENCE", "One more conjunct; may be repeated")
        ->allow_extra_args(false);
    return app;
  }

  CLI::App& add_graph_options(CLI::App& app) {
    CLI::Option* file =
        text(app, "file", arguments_.file, "FILE",
             "An edge list, graph6, sparse6, digraph6, DIMACS, Matrix Market or DOT; - for "
             "standard input");
    CLI::Option* complete =
        text(app, "--complete", arguments_.complete, "N", "The complete graph")->excludes(file);
    text(app, "--multipartite", arguments_.multipartite, "A,B,...",
         "The complete multipartite graph")
        ->excludes(file)
        ->excludes(complete);
    text(app, "--input", arguments_.input, "FORMAT", "The file's format")
        ->check(CLI::IsMember(
            {"edges", "counted", "graph6", "sparse6", "digraph6", "dimacs", "mtx", "dot"}));
    CLI::Option* multigraph =
        app.add_flag("--multigraph", arguments_.multigraph, "A repeated edge is a parallel edge");
    app.add_flag("--simple", arguments_.simple, "A repeated edge counts once")
        ->excludes(multigraph);
    app.add_flag("--ignore-weights", arguments_.ignore_weights,
                 "A weighted edge counts as one edge");
    return app;
  }

  void add_answer_options(CLI::App& app, const std::vector<std::string>& formats) {
    CLI::Option* modulus = text(app, "--mod", arguments_.modulus, "M", "The answer modulo M");
    text(app, "--digits", arguments_.digits, "D", "Round to D digits, all of them right")
        ->excludes(modulus);
    add_run_options(app, formats);
  }

  void add_run_options(CLI::App& app, const std::vector<std::string>& formats) {
    text(app, "--format", arguments_.format, "F", "How to write the answer")
        ->check(CLI::IsMember(formats));
    text(app, "--engine", arguments_.engine, "E", "paper runs the paper's algorithms")
        ->check(CLI::IsMember({"auto", "paper"}));
    text(app, "--threads", arguments_.threads, "T", "Default: the cores that the process may use");
    text(app, "--memory", arguments_.memory, "SIZE",
         "Such as 512M or 8G; default: what the process may use");
    text(app, "--time-limit", arguments_.time_limit, "SECONDS",
         "Refuse work estimated to take longer; default: a day");
  }

  CLI::App app_{"Weighted first-order model counting with graph axioms.", "liftcount"};
  Arguments arguments_;
};

}  // namespace

std::variant<Arguments, Usage> parse_arguments(int argc, const char* const* argv) {
  return Parser().parse(argc, argv);
}

}  // namespace cli
