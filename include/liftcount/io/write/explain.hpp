// The public function that shows how a count would be done: its normal form, its cells, its route
// and its estimated cost. explain.ipp has the body.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include <liftcount/infer/network.hpp>
#include <liftcount/support/options.hpp>

namespace liftcount {

enum class ExplainFormat : std::uint8_t { text, json, dot };

/// Plans the count without running it. The wording is for people, and may change. If planning
/// passes a limit, the LimitExceeded that is thrown says what makes the count slow, unless the
/// limit is that on time.
std::string explain(const MarkovNetwork& network, std::size_t n,
                    ExplainFormat format = ExplainFormat::text, const Options& options = {});

}  // namespace liftcount
