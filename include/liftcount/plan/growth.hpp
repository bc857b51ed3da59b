// Predicts the size of a dynamic programme from two runs on smaller domains.
//
// The size is taken to be c n^d. Runs that measured s1 on n1 elements and s2 on n2 give the degree
// d = log(s2 / s1) / log(n2 / n1). This serves estimates only, and never decides an answer.
//
// Cost: constant.
#pragma once

#include <algorithm>
#include <cmath>

namespace liftcount::detail {

/// The number of elements in a run's domain, and the run's size, such as its number of states.
struct MeasuredRun {
  double elements = 0;
  double size = 0;
};

/// The factor by which the size grows from the later run to n elements, at a degree of at most
/// `highest_degree`. It is 1 if the two runs give no degree.
inline double growth_factor(const MeasuredRun& earlier, const MeasuredRun& later, double n,
                            double highest_degree = HUGE_VAL) {
  if (earlier.elements == 0 || later.elements <= earlier.elements || n <= later.elements) return 1;
  const double degree = std::log(std::max(1.0, later.size / earlier.size)) /
                        std::log(later.elements / earlier.elements);
  return std::min(std::pow(n / later.elements, std::min(degree, highest_degree)), 1e200);
}

}  // namespace liftcount::detail
