// The command line, as it was typed.
#pragma once

#include <string>
#include <variant>
#include <vector>

namespace cli {

/// What was typed. Values that need more than CLI11 can check stay text; see settings.hpp.
struct Arguments {
  std::string command;
  std::string kind;
  std::string file;
  std::string sizes;
  std::vector<std::string> conjuncts;
  std::string relation;
  std::string point;
  std::vector<std::string> queries;
  std::string statistic;
  bool normalize = false;
  std::string samples = "1";
  std::string seed;

  std::string complete;
  std::string multipartite;
  std::string input = "detect";
  bool multigraph = false;
  bool simple = false;
  bool ignore_weights = false;

  std::string format = "text";
  std::string modulus;
  std::string digits;
  std::string engine = "auto";
  std::string threads;
  std::string memory;
  std::string time_limit;
};

/// What to print in place of an answer: the help, the version, or what is wrong.
struct Usage {
  std::string text;
  bool is_mistake;
};

std::variant<Arguments, Usage> parse_arguments(int argc, const char* const* argv);

}  // namespace cli
