#include "program.hpp"

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <new>
#include <string>
#include <thread>
#include <variant>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "graph_command.hpp"
#include "model_commands.hpp"

namespace cli {
namespace {

enum Status : std::uint8_t { answered = 0, failure = 1, wrong_input = 2, refused = 3 };

constexpr const char* out_of_memory =
    "out of memory; --mod, --digits or a smaller size would help, and --memory refuses in "
    "advance\n";

#ifdef LIFTCOUNT_USE_GMP
/// GMP cannot recover from a failed allocation, and would abort without our advice. This may run
/// on any thread, so it cannot ask the other processes. They probably fail too, so all but the
/// first leave it some time to speak and to end the run.
template <bool is_first>
void* reallocate_or_exit(void* block, std::size_t /*old_size*/, std::size_t size) {
  void* resized = std::realloc(block, size);  // NOLINT(*-no-malloc): GMP frees it.
  if (resized == nullptr) {
    if (!is_first) std::this_thread::sleep_for(std::chrono::seconds(5));
    static_cast<void>(std::fputs(out_of_memory, stderr));
    std::_Exit(refused);
  }
  return resized;
}

template <bool is_first>
void* allocate_or_exit(std::size_t size) {
  return reallocate_or_exit<is_first>(nullptr, 0, size);
}

void watch_allocations(bool is_first) {
  mp_set_memory_functions(is_first ? allocate_or_exit<true> : allocate_or_exit<false>,
                          is_first ? reallocate_or_exit<true> : reallocate_or_exit<false>, nullptr);
}
#else
void watch_allocations(bool /*is_first*/) {}
#endif

/// By default glibc returns large freed blocks to the system. A count that allocates the same
/// tables for each batch of primes would then spend up to a third of its time on page faults.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int largest_block = 30 << 20;
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread allocates yet.
  mallopt(M_MMAP_THRESHOLD, largest_block);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_block);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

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

void run_command(const Arguments& arguments, lc::Executor* executor, bool is_first) {
  Settings settings(arguments);
  const std::string name = arguments.file == "-" ? "<stdin>" : arguments.file;
  std::string bytes = is_first ? read_input(arguments.file, name) : std::string();
  if (executor != nullptr) bytes = from_first_process(std::move(bytes), *executor);
  Console console(!is_first);
  settings.options.executor = executor;
  settings.options.progress = [&](double fraction) { console.report(fraction); };
  if (arguments.command == "graph") {
    run_graph(arguments, settings, console, name, bytes);
    return;
  }
  lc::Model model = read_model(arguments, settings, console, name, bytes);
  if (arguments.command == "count" && !(model.symbols().empty() && settings.given.empty())) {
    count_in_names(model, arguments, settings, console);
  } else {
    ModelCommands(arguments, settings, console, std::move(model)).run();
  }
}

}  // namespace

int run(int argc, const char* const* argv, liftcount::Executor* executor,
        const std::function<void()>& await_turn) {
  const bool is_first = executor == nullptr || executor->rank() == 0;
  watch_allocations(is_first);
  keep_freed_memory();
  const auto fail = [&](Status status, const std::string& message) {
    await_turn();
    Console::note(message + "\n");
    return status;
  };
  try {
    const std::variant<Arguments, Usage> parsed = parse_arguments(argc, argv);
    if (const auto* usage = std::get_if<Usage>(&parsed)) {
      const std::string text = usage->text.substr(0, usage->text.find_last_not_of('\n') + 1);
      if (usage->is_mistake) return fail(wrong_input, text);
      Console(!is_first).answer(text);
    } else {
      run_command(std::get<Arguments>(parsed), executor, is_first);
    }
    return answered;
  } catch (const lc::InputError& error) {
    return fail(wrong_input, error.what());
  } catch (const lc::Unsupported& error) {
    return fail(refused, error.what());
  } catch (const lc::LimitExceeded& error) {
    return fail(refused, error.what());
  } catch (const std::bad_alloc&) {
    await_turn();
    static_cast<void>(std::fputs(out_of_memory, stderr));
    return refused;
  } catch (const std::exception& error) {
    return fail(failure, error.what());
  }
}

}  // namespace cli
