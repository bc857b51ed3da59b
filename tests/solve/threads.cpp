// All that involves several threads. CI also runs this file under the thread sanitizer.

#include <algorithm>
#include <barrier>
#include <cstddef>
#include <future>
#include <stop_token>
#include <vector>

#include "support/catch.hpp"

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

}  // namespace
}  // namespace liftcount::test
