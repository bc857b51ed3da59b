// Shares a list of independent tasks among threads and processes, and gives every process the
// results of all tasks. Task t belongs to the process of rank t modulo the number of processes.
// The results come in the order of the tasks, so they do not depend on who computed them.
//
// Cost: beside the tasks, one exchange in which each process sends its results to all others.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <liftcount/support/containers.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/options.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

/// The threads of this process, and the other processes, that share one piece of work.
struct Team {
  std::size_t threads = 1;
  Executor* executor = nullptr;  // Null if this process works alone.

  [[nodiscard]] std::size_t processes() const {
    return executor != nullptr ? executor->processes() : 1;
  }
  [[nodiscard]] std::size_t rank() const { return executor != nullptr ? executor->rank() : 0; }
  /// How many of `count` tasks this process runs.
  [[nodiscard]] std::size_t own_tasks(std::size_t count) const {
    return (count + processes() - 1 - rank()) / processes();
  }
};

/// How a result of the type T is sent between processes.
template <std::movable T>
struct Encoding {
  Executor::Words (*encode)(const T&);
  T (*decode)(std::span<const std::uint64_t>);
};

/// Returns task(0), ..., task(count - 1). All processes of the team must make the same call.
template <std::movable T>
std::vector<T> map_tasks(std::size_t count, const Team& team, const Encoding<T>& encoding,
                         std::type_identity_t<FunctionRef<T(std::size_t)>> task) {
  const std::size_t processes = team.processes();
  const std::size_t rank = team.rank();
  std::vector<T> results(count);
  parallel_for(team.own_tasks(count), team.threads,
               [&](std::size_t i) { results[rank + i * processes] = task(rank + i * processes); });
  if (processes == 1) return results;

  Executor::Words message;  // For each task, the number of its words and then the words.
  for (std::size_t t = rank; t < count; t += processes) {
    const Executor::Words words = encoding.encode(results[t]);
    message.push_back(words.size());
    append(message, words);
  }
  const std::vector<Executor::Words> messages = team.executor->exchange(std::move(message));
  for (std::size_t sender = 0; sender < processes; ++sender) {
    std::span<const std::uint64_t> rest = messages.at(sender);
    for (std::size_t t = sender; t < count; t += processes) {
      if (rest.empty() || rest[0] >= rest.size()) throw Error("a process sent too few results");
      results[t] = encoding.decode(rest.subspan(1, rest[0]));
      rest = rest.subspan(1 + rest[0]);
    }
  }
  return results;
}

}  // namespace liftcount::detail
