// Textbook recurrences on GMP, each written for one sequence: what a researcher would otherwise
// run.
//
//   textbook NAME N    prints the N-th term

#include <gmpxx.h>

#include <cstddef>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <vector>

namespace {

using Int = mpz_class;
using Sequence = std::vector<Int>;

std::size_t pairs(std::size_t n) { return n * (n - 1) / 2; }

Int power(std::size_t base, std::size_t exponent) {
  Int result;
  mpz_ui_pow_ui(result.get_mpz_t(), base, exponent);
  return result;
}

/// The sum over k = first..last of (n choose k) term(k), each times 2^shift(k).
Int binomial_sum(
    std::size_t n, std::size_t first, std::size_t last, const std::function<Int(std::size_t)>& term,
    const std::function<std::size_t(std::size_t)>& shift = [](std::size_t) { return 0; }) {
  Int sum;
  Int choose = 1;
  for (std::size_t k = 0; k <= last; ++k) {
    if (k >= first) sum += Int(choose * term(k)) << shift(k);
    choose = choose * (n - k) / (k + 1);
  }
  return sum;
}

/// The terms 0..n, each made from those before it.
Sequence recurrence(std::size_t n, int start,
                    const std::function<Int(const Sequence&, std::size_t)>& next) {
  Sequence terms{start};
  while (terms.size() <= n) terms.push_back(next(terms, terms.size()));
  return terms;
}

/// All structures, less those in which the first vertex's component has k + 1 < m vertices.
Int connected_among(const Sequence& all) {
  return recurrence(all.size() - 1, 0,
                    [&](const Sequence& c, std::size_t m) -> Int {
                      return m == 1 ? all[1]
                                    : all[m] - binomial_sum(m - 1, 0, m - 2, [&](std::size_t k) {
                                        return c[k + 1] * all[m - 1 - k];
                                      });
                    })
      .back();
}

Int connected(std::size_t n) {
  return recurrence(n, 0,
                    [](const Sequence& c, std::size_t m) -> Int {
                      if (m == 1) return 1;
                      return (Int(1) << pairs(m)) -
                             binomial_sum(
                                 m - 1, 0, m - 2, [&](std::size_t k) { return c[k + 1]; },
                                 [&](std::size_t k) { return pairs(m - 1 - k); });
                    })
      .back();
}

/// Robinson's recurrence, by sets of k sources.
Sequence dags(std::size_t n) {
  return recurrence(n, 1, [](const Sequence& a, std::size_t m) {
    return binomial_sum(
        m, 1, m, [&](std::size_t k) { return k % 2 == 1 ? a[m - k] : Int(-a[m - k]); },
        [&](std::size_t k) { return k * (m - k); });
  });
}

Int dags_with_one_source(std::size_t n) {
  const Sequence a = dags(n);
  return binomial_sum(
      n, 1, n, [&](std::size_t k) -> Int { return a[n - k] * k * (k % 2 == 1 ? 1 : -1); },
      [&](std::size_t k) { return k * (n - k); });
}

Sequence coloured(std::size_t n, int colours) {
  Sequence fewer(n + 1, 1);
  for (int used = 1; used < colours; ++used) {
    fewer = recurrence(n, 1, [&](const Sequence& /*own*/, std::size_t m) {
      return binomial_sum(
          m, 0, m, [&](std::size_t k) { return fewer[k]; },
          [&](std::size_t k) { return k * (m - k); });
    });
  }
  return fewer;
}

/// By Cayley's formula for the first vertex's tree, which has at least `least` vertices.
Int forests(std::size_t n, std::size_t least) {
  const Sequence trees = recurrence(
      n, 0, [](const Sequence& /*own*/, std::size_t m) { return power(m, m < 2 ? 0 : m - 2); });
  return recurrence(n, 1,
                    [&](const Sequence& f, std::size_t m) {
                      return binomial_sum(m - 1, least - 1, m - 1, [&](std::size_t k) {
                        return trees[k + 1] * f[m - 1 - k];
                      });
                    })
      .back();
}

/// All tournaments, less those whose first strong component has k < m vertices.
Int strong_tournaments(std::size_t n) {
  return recurrence(n, 0,
                    [](const Sequence& s, std::size_t m) -> Int {
                      return (Int(1) << pairs(m)) -
                             binomial_sum(
                                 m, 1, m - 1, [&](std::size_t k) { return s[k]; },
                                 [&](std::size_t k) { return pairs(m - k); });
                    })
      .back();
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, std::function<Int(std::size_t)>> sequences{
      {"connected", connected},
      {"dag", [](std::size_t n) { return dags(n).back(); }},
      {"one-source", dags_with_one_source},
      {"four-coloured", [](std::size_t n) { return coloured(n, 4).back(); }},
      {"connected-four-coloured", [](std::size_t n) { return connected_among(coloured(n, 4)); }},
      {"forest", [](std::size_t n) { return forests(n, 1); }},
      {"forest-no-isolated", [](std::size_t n) { return forests(n, 2); }},
      {"strong-tournament", strong_tournaments},
  };
  if (argc != 3 || !sequences.contains(argv[1])) {
    std::cerr << "usage: textbook NAME N\n";
    return 2;
  }
  std::cout << sequences.at(argv[1])(std::stoul(argv[2])) << '\n';
}
