// Divides a machine among the processes of a run that share it. Each process sends all others a
// claim, which names its machine and its *pools*: the cores on which it may run, the machine's
// memory, and the Linux control groups that limit it. From the claims it counts the other users of
// each of its pools, and divides each pool evenly. The result is the number of cores and of bytes
// that the process may use; machine.hpp has the details.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/support/machine.hpp>

namespace liftcount::detail {

/// The same number for all processes of a machine. Linux draws an identifier at each boot, which
/// containers share though their host names differ.
inline std::uint64_t machine_number() {
  std::string name = cgroup::line_of("/proc/sys/kernel/random/boot_id");
#if __has_include(<unistd.h>)
  if (std::array<char, 256> host{}; name.empty() && gethostname(host.data(), 255) == 0) {
    name = host.data();
  }
#endif
  constexpr std::uint64_t fnv_prime = 0x100000001b3;
  std::uint64_t hash = 0;  // std::hash may differ between processes.
  for (const char c : name) hash = (hash ^ static_cast<unsigned char>(c)) * fnv_prime;
  return hash;
}

/// What a process tells the others: its machine, and the kind and number of each of its pools.
inline std::vector<std::uint64_t> claim_of(std::uint64_t machine, const Allowance& allowance) {
  std::vector<std::uint64_t> claim{machine};
  for (const Allowance::Pool& pool : allowance.pools)
    claim.insert(claim.end(), {pool.kind, pool.number});
  return claim;
}

/// The share of the process that has this allowance and made claims[rank].
inline MachineShare share_among(const std::vector<std::vector<std::uint64_t>>& claims,
                                std::size_t rank, const Allowance& allowance) {
  using Name = std::pair<std::uint64_t, std::uint64_t>;
  std::map<Name, std::size_t> claimed;
  for (std::size_t other = 0; other < claims.size(); ++other) {
    const std::vector<std::uint64_t>& claim = claims[other];
    if (other == rank || claim.at(0) != claims.at(rank).at(0)) continue;
    std::set<Name> names;  // A control group may be listed for memory and again for cores.
    for (std::size_t at = 1; at + 1 < claim.size(); at += 2)
      names.insert({claim[at], claim[at + 1]});
    for (const Name& name : names) ++claimed[name];
  }
  std::vector<std::size_t> others(allowance.pools.size());
  for (std::size_t i = 0; i < others.size(); ++i) {
    others[i] = claimed[{allowance.pools[i].kind, allowance.pools[i].number}];
  }
  return share_of(allowance, others);
}

}  // namespace liftcount::detail
