// All that involves several threads. CI also runs this file under the thread sanitizer.

#include <algorithm>
#include <barrier>
#include <cstddef>
#include <cstdlib>
#include <future>
#include <optional>
#include <stop_token>
#include <vector>

#include <liftcount/plan/resources.hpp>
#include <liftcount/support/machine.hpp>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

Sentence<Rational> sparse_graphs() {
  return connected(edge()) && cardinality(edge()) == [](std::size_t n) { return 4 * n; };
}

TEST_CASE("answers do not depend on the number of threads", "[threads]") {
  const Sentence<Rational> graphs = undirected(edge());
  const Sentence<Modular> residues = convert(sparse_graphs(), Modular(1, 1'000'003));
  REQUIRE(wfomc(graphs && connected(edge()), 300, {.threads = 5}) ==
          wfomc(graphs && connected(edge()), 300, {.threads = 1}));
  REQUIRE(ewcp(graphs, 25, edge(), {}, {.threads = 5}) ==
          ewcp(graphs, 25, edge(), {}, {.threads = 1}));
  REQUIRE(wfomc(residues, 12, {.threads = 5}) ==
          Modular(wfomc(sparse_graphs(), 12, {.threads = 1}), 1'000'003));
}

TEST_CASE("independent calls can run at once", "[threads]") {
  const Sentence<Rational> shared = sparse_graphs();
  const auto count = [&](std::size_t n) { return wfomc(shared, n, {.threads = 2}); };
  std::vector<std::future<Rational>> results;
  for (std::size_t n = 20; n < 26; ++n) results.push_back(std::async(std::launch::async, count, n));
  for (std::size_t n = 20; n < 26; ++n) REQUIRE(results[n - 20].get() == count(n));
}

TEST_CASE("progress rises to the end, and a stop token ends the work", "[threads]") {
  const Sentence<Rational> graphs = connected(edge());
  std::vector<double> fractions;
  wfomc(graphs, 200,
        {.threads = 3, .progress = [&](double fraction) { fractions.push_back(fraction); }});
  REQUIRE(fractions.size() > 10);
  REQUIRE(std::is_sorted(fractions.begin(), fractions.end()));
  REQUIRE(fractions.back() > 0.99);

  std::stop_source stop;
  double reached = 0;
  const auto stop_at_once = [&](double fraction) {
    reached = fraction;
    stop.request_stop();
  };
  REQUIRE_THROWS_AS(
      wfomc(graphs, 1000, {.threads = 3, .progress = stop_at_once, .stop = stop.get_token()}),
      Cancelled);
  REQUIRE(reached < 0.1);
  REQUIRE_THROWS_AS(tutte(complete_graph(30), {}, {.stop = stop.get_token()}), Cancelled);
}

TEST_CASE("a range reports small sizes before it computes large ones", "[threads]") {
  std::stop_source stop;
  std::size_t reported = 0;
  const auto report = [&](std::size_t n, const Rational& /*count*/) {
    reported = n;
    if (n == 10) stop.request_stop();
  };
  REQUIRE_THROWS_AS(wfomc_range(Sentence<Rational>(connected(edge())), 1, 1500, report,
                                {.stop = stop.get_token()}),
                    Cancelled);
  REQUIRE(reported >= 10);
  REQUIRE(reported < 40);
}

/// Threads that stand in for processes.
class Neighbour : public Executor {
 public:
  struct Board {
    std::vector<Words> messages;
    std::barrier<> meeting;
  };

  Neighbour(Board& board, std::size_t rank) : board_(&board), rank_(rank) {}

  [[nodiscard]] std::size_t processes() const override { return board_->messages.size(); }
  [[nodiscard]] std::size_t rank() const override { return rank_; }

  std::vector<Words> exchange(Words own) override {
    board_->messages[rank_] = std::move(own);
    board_->meeting.arrive_and_wait();
    std::vector<Words> all = board_->messages;
    board_->meeting.arrive_and_wait();
    return all;
  }

 private:
  Board* board_;
  std::size_t rank_;
};

TEST_CASE("an executor spreads one count, and all get the answer", "[threads]") {
  Neighbour::Board board{std::vector<Executor::Words>(3), std::barrier<>(3)};
  const auto take_part = [&](std::size_t rank) {
    Neighbour executor(board, rank);
    return wcp(sparse_graphs(), 40, edge(), {}, {.threads = rank + 1, .executor = &executor});
  };
  std::vector<std::future<Polynomial<Rational>>> results(3);
  for (std::size_t rank = 0; rank < 3; ++rank) {
    results[rank] = std::async(std::launch::async, take_part, rank);
  }
  const Polynomial<Rational> alone = wcp(sparse_graphs(), 40, edge());
  for (auto& result : results) REQUIRE(result.get() == alone);
}

/// The resources of processes on this machine that have these options.
std::vector<detail::Resources> resources_of(std::vector<Options>& options) {
  const std::size_t ranks = options.size();
  Neighbour::Board board{std::vector<Executor::Words>(ranks),
                         std::barrier<>(static_cast<std::ptrdiff_t>(ranks))};
  const auto take_part = [&](std::size_t rank) {
    Neighbour executor(board, rank);
    options[rank].executor = &executor;
    const detail::Resources resources(options[rank]);
    options[rank].executor = nullptr;
    return resources;
  };
  std::vector<std::future<detail::Resources>> results(ranks);
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    results[rank] = std::async(std::launch::async, take_part, rank);
  }
  std::vector<detail::Resources> all;
  all.reserve(ranks);
  for (auto& result : results) all.push_back(result.get());
  return all;
}

TEST_CASE("processes on one machine share it, unless they are told what to use", "[threads]") {
  const Options defaults;
  const detail::Resources alone(defaults);
  std::vector<Options> options(3);
  for (const detail::Resources& resources : resources_of(options)) {
    REQUIRE(resources.threads == std::max<std::size_t>(alone.threads / 3, 1));
    REQUIRE(resources.all_threads <= alone.all_threads);
    const bool has_ulimit =
        static_cast<double>(detail::process_allowance().ulimit_bytes) <= alone.memory;
    REQUIRE(resources.memory <= (has_ulimit ? alone.memory : alone.memory / 3));
  }
  options = {{.threads = 5, .memory = 3000}, {.threads = 7, .memory = 2000}};
  const std::vector<detail::Resources> told = resources_of(options);
  REQUIRE((told[0].threads == 5 && told[1].threads == 7));
  REQUIRE((told[0].all_threads == 12 && told[1].all_threads == 12));
  REQUIRE((told[0].memory == 2000 && told[1].memory == 2000));
}

/// One of two processes that run one after the other. Rank 1 hears what rank 0 left.
class Latecomer : public Executor {
 public:
  Latecomer(std::vector<Words>& left, std::size_t rank) : left_(&left), rank_(rank) {}

  [[nodiscard]] std::size_t processes() const override { return 2; }
  [[nodiscard]] std::size_t rank() const override { return rank_; }

  std::vector<Words> exchange(Words own) override {
    if (rank_ == 0) left_->push_back(own);
    return {left_->at(calls_++), own};
  }

 private:
  std::vector<Words>* left_;
  std::size_t rank_;
  std::size_t calls_ = 0;
};

TEST_CASE("the route seed is a whole number, and rank 0's holds for all", "[threads]") {
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs.
  constexpr const char* name = "LIFTCOUNT_ROUTE_SEED";
  const char* set = std::getenv(name);
  const std::string before = set != nullptr ? set : "";
  const auto seed_of = [&](const char* text, Executor* executor = nullptr) {
    setenv(name, text, 1);
    const Options options{.executor = executor};
    return detail::Resources(options).route_seed;
  };
  CHECK(!seed_of(""));
  CHECK(seed_of("0") == 0U);
  CHECK(seed_of("18446744073709551615") == ~std::uint64_t{0});
  for (const char* wrong : {"18446744073709551616", "-1", "+1", " 1", "1 ", "1.0", "0x1", "a"}) {
    CHECK_THROWS_AS(seed_of(wrong), InputError);
    CHECK_THROWS_WITH(seed_of(wrong), mentions(name));
  }
  for (const auto& [first, second] : {std::pair{"7", "8"}, {"0", ""}, {"", "8"}}) {
    std::vector<Executor::Words> left;
    Latecomer rank_0(left, 0);
    Latecomer rank_1(left, 1);
    CHECK(seed_of(first, &rank_0) == seed_of(first));
    CHECK(seed_of(second, &rank_1) == seed_of(first));
  }
  setenv(name, before.c_str(), 1);
  // NOLINTEND(concurrency-mt-unsafe)
}

}  // namespace
}  // namespace liftcount::test
