// The driver for exact answers, which is the multimodular algorithm.
//
// The workload gives a denominator D and a proven bound b, such that D times each coefficient is an
// integer N with |N| < 2^b. The workload is evaluated modulo primes whose product exceeds
// 2^(b + 1), so the Chinese remainder theorem (CRT) determines N with its sign. The coefficient is
// then N / D times the workload's common factor. The product has room for one spare prime, so a
// wrong residue would almost surely give |N| >= 2^b, which is reported as an error.
//
// The primes come in *batches* that fill a kernel's lanes, and marker_points.hpp evaluates a batch.
// If a divisor vanishes modulo some prime, its batch is dropped and new primes take its place. The
// evaluations are shared among threads, and among processes if the options have an executor. The
// answer depends on neither.
//
// Cost: about b / p primes of p bits, each with one evaluation for each point of the markers, and
// one CRT on b bits for each coefficient that is not 0.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/driver/marker_points.hpp>
#include <liftcount/number/lanes/lane_transform.hpp>
#include <liftcount/number/modular/crt.hpp>
#include <liftcount/plan/resources.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

class ManyPrimes {
 public:
  ManyPrimes(const Workload& work, const WeightPool& pool, const Kernel& kernel,
             const Resources& resources, Progress& progress)
      : pool_(&pool),
        work_(&work),
        kernel_(kernel),
        resources_(&resources),
        progress_(&progress),
        estimate_(work.estimate),
        max_bits_(*std::max_element(work.bits.begin(), work.bits.end())),
        points_(work, kernel, static_cast<std::size_t>(max_bits_) / kernel.prime_bits + 2,
                Lottery(resources.route_seed, work.markers.size())),
        eager_(Lottery(resources.route_seed, 3).decide(false)),
        longest_transform_(
            eager_ ? 2 * Blocking::shortest
                   : transform_for(work, kernel, static_cast<double>(points_.order()))) {}

  /// The workload's coefficients, or none if the kernel has too few fitting primes.
  std::optional<std::vector<Rational>> run(Evaluator<LaneRing> evaluator) {
    constexpr int max_rounds = 64;
    PrimeSupply supply(kernel_.prime_bits,
                       std::lcm(points_.order(), std::max<Word>(longest_transform_, 1)));
    for (int round = 0; capacity(batches_) < needed_capacity(max_bits_); ++round) {
      if (round == max_rounds) {
        throw Error("a divisor vanishes modulo every prime; please report this");
      }
      std::vector<Batch> fresh;
      for (std::int64_t gathered = capacity(batches_); gathered < needed_capacity(max_bits_);
           gathered += capacity(fresh.back())) {
        Batch& batch = fresh.emplace_back();
        poll(resources_->stop());
        while (batch.primes.size() < points_.share()) batch.primes.push_back(supply.next());
        if (batch.primes.back() == 0) return std::nullopt;
      }
      evaluate_batches(fresh, evaluator);
      for (Batch& batch : fresh) {
        if (!batch.sums.empty()) batches_.push_back(std::move(batch));
      }
    }
    return rebuild();
  }

 private:
  struct Batch {
    std::vector<Word> primes;
    LaneVector sums;  // Empty if a divisor vanished; other primes then take over.
  };

  // Lengths are counted in units of 1/256 bit.
  static constexpr int fraction_bits = 8;
  static constexpr std::int64_t units_per_bit = std::int64_t{1} << fraction_bits;

  /// The length that the primes' product needs for a numerator of this many bits. It includes a
  /// sign, and a spare prime against which the result is checked.
  static std::int64_t needed_capacity(std::int64_t bits) {
    return units_per_bit *
           (bits + 1 + static_cast<std::int64_t>(std::bit_width(PrimeSupply::least)));
  }

  /// A lower bound on log2 of the primes' product. For 2^e <= p < 2^(e + 1), the logarithm lies
  /// above its chord, so log2 p >= e - 1 + p / 2^e.
  static std::int64_t capacity(const Batch& batch) {
    std::int64_t sum = 0;
    for (const Word p : batch.primes) {
      const int exponent = static_cast<int>(std::bit_width(p)) - 1;
      sum += units_per_bit * (exponent - 1) +
             static_cast<std::int64_t>(p >> (exponent - fraction_bits));
    }
    return sum;
  }

  static std::int64_t capacity(const std::vector<Batch>& batches) {
    std::int64_t sum = 0;
    for (const Batch& batch : batches) sum += capacity(batch);
    return sum;
  }

  /// Evaluates the batches at all points. A task is one batch with a *stretch* of consecutive
  /// points. The tasks do not depend on the number of threads, so all processes agree on them.
  void evaluate_batches(std::vector<Batch>& batches, Evaluator<LaneRing> evaluator) {
    constexpr double task_nanoseconds = 2e6;
    constexpr double enough_tasks = 8192;
    const std::size_t points = points_.points();
    const double tasks_per_batch =
        std::min(static_cast<double>(points) * cost_of_terms(*work_).work / task_nanoseconds,
                 enough_tasks / static_cast<double>(batches.size()));
    const std::size_t stretch =
        (points - 1) / static_cast<std::size_t>(std::max(tasks_per_batch, 1.0)) + 1;
    const std::size_t stretches = (points - 1) / stretch + 1;
    const std::size_t threads =
        resources_->threads_for(estimate_.evaluating, estimate_.thread_bytes);
    const Team team{threads, resources_->options->executor};
    const std::size_t tasks = batches.size() * stretches;
    std::vector<LaneVector> results =
        map_tasks<LaneVector>(tasks, team, {words_of, blocks_of}, [&](std::size_t task) {
          const std::size_t from = task % stretches * stretch;
          LaneVector sums = evaluate_stretch(batches[task / stretches], evaluator, from,
                                             std::min(from + stretch, points));
          progress_->advance(estimate_.evaluating / static_cast<double>(team.own_tasks(tasks)));
          return sums;
        });
    add_up_stretches(batches, results, stretch, stretches, threads);
  }

  /// The sums for the points from..to-1, or nothing if a divisor vanishes.
  [[nodiscard]] LaneVector evaluate_stretch(const Batch& batch, Evaluator<LaneRing> evaluator,
                                            std::size_t from, std::size_t to) const {
    LaneRing ring(kernel_, batch.primes);
    std::optional<LaneTransform> transform;
    if (longest_transform_ > 0) {
      ring.transform = &transform.emplace(ring, longest_transform_, eager_);
    }
    try {
      return points_.evaluate_points(ring, *pool_, evaluator, from, to, resources_->stop());
    } catch (const NotInvertible&) {
      return {};
    }
  }

  /// Sets the sums of each batch from its tasks' results. A batch gets no sums if a divisor
  /// vanished in one of its tasks. The threads share the batches if those are many, and otherwise
  /// the outputs of each batch.
  void add_up_stretches(std::vector<Batch>& batches, std::vector<LaneVector>& results,
                        std::size_t stretch, std::size_t stretches, std::size_t threads) {
    const bool many_batches = batches.size() >= 8 * threads;
    parallel_for(batches.size(), many_batches ? threads : 1, [&](std::size_t b) {
      poll(resources_->stop());
      const LaneRing ring(kernel_, batches[b].primes);
      LaneVector sums(points_.blocks() * work_->terms_outputs());
      for (std::size_t s = 0; s < stretches; ++s) {
        const LaneVector part = std::move(results[b * stretches + s]);
        if (part.empty()) return;
        ring.add_each(&sums[points_.block_of(s * stretch) * work_->terms_outputs()], part.data(),
                      part.size());
      }
      points_.finish(ring, sums, many_batches ? 1 : threads);
      batches[b].sums = std::move(sums);
    });
  }

  static Executor::Words words_of(const LaneVector& blocks) {
    Executor::Words words;
    for (const Lanes& block : blocks) append(words, block.words);
    return words;
  }

  static LaneVector blocks_of(std::span<const Word> words) {
    constexpr std::size_t words_in_block = sizeof(Lanes) / sizeof(Word);
    LaneVector blocks(words.size() / words_in_block);
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      std::copy_n(&words[b * words_in_block], words_in_block, blocks[b].words.begin());
    }
    return blocks;
  }

  /// Rebuilds all coefficients from their residues. A domain size whose coefficients have a smaller
  /// bound on their length needs fewer of the primes. The CRT's tables are built anew for a size
  /// only if that saves a quarter of the primes.
  std::vector<Rational> rebuild() {
    std::vector<Rational> result(work_->kept_powers() * work_->terms_outputs());
    std::vector<std::int64_t> capacities{0};
    std::vector<Word> primes;
    for (const Batch& batch : batches_) {
      capacities.push_back(capacities.back() + capacity(batch));
      append(primes, batch.primes);
    }
    const auto batches_for = [&](std::size_t size) {
      return static_cast<std::size_t>(std::lower_bound(capacities.begin(), capacities.end(),
                                                       needed_capacity(work_->bits[size])) -
                                      capacities.begin());
    };
    std::vector<std::size_t> sizes(work_->bits.size());
    std::iota(sizes.begin(), sizes.end(), 0);
    std::sort(sizes.begin(), sizes.end(),
              [&](std::size_t a, std::size_t b) { return work_->bits[a] > work_->bits[b]; });
    for (auto first = sizes.begin(); first != sizes.end();) {
      const std::size_t count = batches_for(*first);
      const auto end = std::find_if(
          first, sizes.end(), [&](std::size_t size) { return 4 * batches_for(size) < 3 * count; });
      rebuild_sizes({first, end}, std::span(primes).first(count * points_.share()), result);
      first = end;
    }
    return result;
  }

  /// Rebuilds the coefficients of the sizes with these indices from their residues modulo `primes`,
  /// which are those of the first few batches.
  void rebuild_sizes(std::span<const std::size_t> sizes, std::span<const Word> primes,
                     std::vector<Rational>& result) {
    const std::size_t threads = resources_->threads_for(estimate_.rebuilding);
    const Crt crt(primes, threads, resources_->stop());
    std::vector<std::optional<Scaler>> scalers(sizes.size());
    parallel_for(sizes.size(), threads, [&](std::size_t s) {
      const std::size_t n = work_->sizes.first + sizes[s];
      PowerProduct product = work_->common_factor.at(n);
      for (const auto& [base, exponent] : work_->denominator(n)) {
        product.emplace_back(1 / base, exponent);
      }
      scalers[s].emplace(product);
    });
    const std::size_t per_size = work_->kept_powers() * work_->terms_width();
    const std::size_t count = sizes.size() * per_size;
    constexpr std::size_t max_tasks = 1024;
    const std::size_t per_task = count / max_tasks + 1;
    parallel_for((count - 1) / per_task + 1, threads, [&](std::size_t task) {
      std::vector<Word> residues(primes.size());
      for (std::size_t c = task * per_task; c < std::min(count, (task + 1) * per_task); ++c) {
        poll(resources_->stop());
        const std::size_t size = sizes[c / per_size];
        const std::size_t t = c % per_size / work_->terms_width();
        const std::size_t output = size * work_->terms_width() + c % work_->terms_width();
        for (std::size_t b = 0; b < primes.size() / points_.share(); ++b) {
          points_.read(kernel_, batches_[b].sums, t, output, &residues[b * points_.share()]);
        }
        if (std::all_of(residues.begin(), residues.end(), [](Word r) { return r == 0; })) continue;
        Integer numerator = crt(residues.data(), count < threads ? threads : 1);
        if (saturated(bit_length(numerator)) > work_->bits[size]) {
          throw Error(
              "an answer fails the check against a spare prime; unless a custom axiom counts "
              "structures other than once, this is a fault of liftcount's");
        }
        result[t * work_->terms_outputs() + output] =
            (*scalers[c / per_size])(std::move(numerator));
      }
      progress_->advance(estimate_.rebuilding * static_cast<double>(per_task) /
                         static_cast<double>(result.size()));
    });
  }

  const WeightPool* pool_;
  const Workload* work_;
  Kernel kernel_;
  const Resources* resources_;
  Progress* progress_;
  Estimate estimate_;
  std::int64_t max_bits_;
  MarkerPoints points_;
  bool eager_;  // Set only by a route seed, so that tests reach the transforms with short rows.
  std::size_t longest_transform_;  // The length of the longest transform, or 0 if none is used.
  std::vector<Batch> batches_;
};

}  // namespace liftcount::detail
