#include "program.hpp"

#include <cstdlib>
#include <cstring>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <new>
#include <string>

#include "graph_command.hpp"
#include "model_commands.hpp"

namespace cli {
namespace {

enum Status : std::uint8_t { answered = 0, failure = 1, wrong_input = 2, refused = 3 };

constexpr const char* out_of_memory =
    "out of memory; --mod, --digits or a smaller size would help, and --memory refuses in "
    "advance\n";

#ifdef LIFTCOUNT_USE_GMP
/// GMP cannot recover from a failed allocation, and would abort without our advice.
void* reallocate_or_exit(void* block, std::size_t /*old_size*/, std::size_t size) {
  void* resized = std::realloc(block, size);  // NOLINT(*-no-malloc): GMP frees it.
  if (resized == nullptr) {
    static_cast<void>(std::fputs(out_of_memory, stderr));
    std::_Exit(refused);
  }
  return resized;
}

void watch_allocations() {
  mp_set_memory_functions([](std::size_t size) { return reallocate_or_exit(nullptr, 0, size); },
                          reallocate_or_exit, nullptr);
}
#else
void watch_allocations() {}
#endif

std::string read_input(const std::string& path, const std::string& name) {
  if (path.empty()) return {};
  if (path == "-") return lc::read_all(std::cin, name);
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw lc::InputError(path + ": this is a folder, not a file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw lc::InputError(
        fmt::format("{}: cannot open this file: {}", path, std::generic_category().message(errno)));
  }
  return lc::read_all(file, name);
}

/// The first process's bytes, so that the others need neither the file nor standard input.
std::string from_first_process(std::string bytes, lc::Executor& executor) {
  lc::Executor::Words words{bytes.size()};
  words.resize(2 + bytes.size() / sizeof(words[0]));
  std::memcpy(&words[1], bytes.data(), bytes.size());
  words = executor.exchange(std::move(words)).front();
  bytes.resize(words[0]);
  std::memcpy(bytes.data(), &words[1], bytes.size());
  return bytes;
}

void run_command(const Arguments& arguments, lc::Executor* executor) {
  const bool is_first = executor == nullptr || executor->rank() == 0;
  Settings settings(arguments);
  const std::string name = arguments.file == "-" ? "<stdin>" : arguments.file;
  std::string bytes = is_first ? read_input(arguments.file, name) : std::string();
  if (executor != nullptr) bytes = from_first_process(std::move(bytes), *executor);
  Console console(!is_first);
  settings.options.executor = executor;
  settings.options.progress = [&](double fraction) { console.report(fraction); };
  if (arguments.command == "graph") {
    run_graph(arguments, settings, console, name, bytes);
  } else {
    ModelCommands(arguments, settings, console, name, bytes).run();
  }
}

Status fail(Status status, const std::string& message) {
  Console::note(message + "\n");
  return status;
}

}  // namespace

int run(int argc, const char* const* argv, liftcount::Executor* executor) {
  watch_allocations();
  try {
    Parser parser;
    try {
      run_command(parser.parse(argc, argv), executor);
    } catch (const CLI::ParseError& error) {
      return parser.report(error) ? wrong_input : answered;
    }
    return answered;
  } catch (const lc::InputError& error) {
    return fail(wrong_input, error.what());
  } catch (const lc::Unsupported& error) {
    return fail(refused, error.what());
  } catch (const lc::LimitExceeded& error) {
    return fail(refused, error.what());
  } catch (const std::bad_alloc&) {
    static_cast<void>(std::fputs(out_of_memory, stderr));
    return refused;
  } catch (const std::exception& error) {
    return fail(failure, error.what());
  }
}

}  // namespace cli
