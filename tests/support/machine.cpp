// The limits of control groups, read from made-up trees, and how processes divide a machine.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

#include <liftcount/support/neighbours.hpp>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

using detail::Allowance;
using detail::no_limit;

/// A temporary folder with these files.
class FakeRoot {
 public:
  explicit FakeRoot(const std::map<std::string, std::string>& files)
      : path_((std::filesystem::temp_directory_path() / "liftcount-XXXXXX").string()) {
    REQUIRE(mkdtemp(path_.data()) != nullptr);
    for (const auto& [name, text] : files) write(name, text);
  }
  FakeRoot(const FakeRoot&) = delete;
  FakeRoot& operator=(const FakeRoot&) = delete;
  ~FakeRoot() { std::filesystem::remove_all(path_); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(path_ + name).parent_path());
    std::ofstream(path_ + name) << text << '\n';
  }

  /// The allowance on a machine of 64 cores.
  [[nodiscard]] Allowance allowance() const {
    Allowance own{detail::process_allowance(path_).pools};
    std::erase_if(own.pools, [](const auto& pool) { return pool.kind != Allowance::Pool::group; });
    for (std::uint64_t core = 0; core < 64; ++core) {
      own.pools.push_back({Allowance::Pool::core, core});
    }
    return own;
  }

  [[nodiscard]] std::uint64_t bytes() const { return detail::share_of(allowance()).bytes; }
  [[nodiscard]] std::size_t threads() const { return detail::share_of(allowance()).threads(); }

 private:
  std::string path_;
};

constexpr const char* own_groups = "/proc/self/cgroup";
constexpr const char* mount_table = "/proc/self/mountinfo";
constexpr const char* version_2_mounts =
    "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
    "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 master:2 - cgroup2 cgroup2 rw,nsdelegate";

TEST_CASE("version 2: the least limit of the group and its ancestors binds", "[machine]") {
  const std::string job = "/sys/fs/cgroup/slurm/job_7";
  const FakeRoot root({{own_groups, "0::/slurm/job_7/step:0 a/task"},
                       {mount_table, version_2_mounts},
                       {"/sys/fs/cgroup/slurm/memory.max", "9000"},
                       {"/sys/fs/cgroup/slurm/job_8/memory.max", "1"},
                       {job + "/memory.max", "5000"},
                       {job + "/memory.high", "max"},
                       {job + "/cpu.max", "250000 100000"},
                       {job + "/step:0 a/task/memory.max", "max"},
                       {job + "/step:0 a/task/cpu.max", "max 100000"}});
  REQUIRE(root.bytes() == 5000);
  REQUIRE(root.threads() == 3);
  root.write(job + "/step:0 a/memory.high", "4000");
  root.write(job + "/step:0 a/task/cpu.max", "1000 100000");
  REQUIRE(root.bytes() == 4000);
  REQUIRE(root.threads() == 1);
}

TEST_CASE("version 1 has a tree for each resource, also beside version 2", "[machine]") {
  const FakeRoot root(
      {{own_groups, "5:cpuset:/set\n4:memory:/a/b\n3:cpu,cpuacct:/c/d\n1:name=systemd:/e\n0::/e"},
       {mount_table,
        "31 30 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
        "32 30 0:28 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
        "33 30 0:29 / /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
        "34 30 0:30 / /my\\040groups rw shared:9 - cgroup cgroup rw,memory"},
       {"/my groups/release_agent", ""},
       {"/my groups/memory.limit_in_bytes", "9223372036854771712"},
       {"/my groups/a/memory.limit_in_bytes", "7000"},
       {"/my groups/a/b/memory.limit_in_bytes", "9223372036854771712"},
       {"/sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_quota_us", "200000"},
       {"/sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_period_us", "50000"},
       {"/sys/fs/cgroup/cpu,cpuacct/c/d/cpu.cfs_quota_us", "-1"},
       {"/sys/fs/cgroup/cpu,cpuacct/c/d/cpu.cfs_period_us", "100000"}});
  REQUIRE(root.bytes() == 7000);
  REQUIRE(root.threads() == 4);
  root.write(own_groups, "3:cpu,cpuacct:/c/d\n0::/e");
  root.write("/sys/fs/cgroup/unified/e/memory.max", "6000");
  REQUIRE(root.bytes() == 6000);
  REQUIRE(root.threads() == 4);
}

TEST_CASE("a container sees its own group at the top", "[machine]") {
  const FakeRoot in_namespace({{own_groups, "0::/"},
                               {mount_table, version_2_mounts},
                               {"/sys/fs/cgroup/memory.max", "3000"},
                               {"/sys/fs/cgroup/cpu.max", "200000 100000"},
                               {"/sys/fs/other/memory.max", "1"}});
  REQUIRE(in_namespace.bytes() == 3000);
  REQUIRE(in_namespace.threads() == 2);
  in_namespace.write(own_groups, "0::/../other");  // Moved out of the namespace.
  REQUIRE(in_namespace.bytes() == no_limit);

  // With no namespace the path is the host's, and only a part of the tree is mounted.
  const FakeRoot bound({{own_groups, "4:memory:/docker/ab\\x2dc/inner"},
                        {mount_table,
                         "33 30 0:30 /docker/ab /elsewhere ro - cgroup cgroup rw,memory\n"
                         "34 30 0:30 /docker/ab\\134x2dc /memory ro - cgroup cgroup rw,memory"},
                        {"/elsewhere/memory.limit_in_bytes", "1"},
                        {"/memory/memory.limit_in_bytes", "3000"},
                        {"/memory/inner/memory.limit_in_bytes", "2000"}});
  REQUIRE(bound.bytes() == 2000);
  bound.write("/memory/memory.stat",
              "cache 0\nhierarchical_memory_limit 1500\nhierarchical_memsw_limit 1800");
  REQUIRE(bound.bytes() == 1500);
}

TEST_CASE("what cannot be read sets no limit", "[machine]") {
  const FakeRoot root({});
  REQUIRE(root.bytes() == no_limit);
  for (const char* text : {"", "x", "0::", "0::x", "0::/", "-5 0", "5x 0", "- - - cgroup2 \\1"}) {
    for (const char* file : {own_groups, mount_table, "/sys/fs/cgroup/cpu.max"}) {
      root.write(own_groups, "0::/");
      root.write(mount_table, version_2_mounts);
      root.write("/sys/fs/cgroup/cpu.max", "max 100000");
      root.write(file, text);
      REQUIRE(root.threads() == 64);
    }
  }
  root.write("/sys/fs/cgroup/memory.max", "99999999999999999999999");
  REQUIRE(root.bytes() == no_limit);
}

/// The shares of processes with these allowances, on the machines with these numbers.
std::vector<detail::MachineShare> shares_of(const std::vector<Allowance>& all,
                                            const std::vector<std::uint64_t>& machines) {
  std::vector<std::vector<std::uint64_t>> claims(all.size());
  for (std::size_t r = 0; r < all.size(); ++r) claims[r] = detail::claim_of(machines[r], all[r]);
  std::vector<detail::MachineShare> shares(all.size());
  for (std::size_t r = 0; r < all.size(); ++r) shares[r] = detail::share_among(claims, r, all[r]);
  return shares;
}

/// The cores from, ..., to - 1 of a machine with 6000 bytes.
Allowance bound_to(std::uint64_t from, std::uint64_t to) {
  Allowance own{{{Allowance::Pool::machine, 0, 6000}}};
  for (; from < to; ++from) own.pools.push_back({Allowance::Pool::core, from});
  return own;
}

TEST_CASE("processes divide the cores and the memory that they have in common", "[machine]") {
  const Allowance whole = bound_to(0, 30);
  auto shares = shares_of({whole, whole, whole, whole}, {1, 2, 1, 1});
  REQUIRE((shares[0].threads() == 10 && shares[0].bytes == 2000));
  REQUIRE((shares[1].threads() == 30 && shares[1].bytes == 6000));

  shares = shares_of({bound_to(0, 8), bound_to(8, 16), bound_to(8, 16)}, {1, 1, 1});
  REQUIRE((shares[0].threads() == 8 && shares[0].bytes == 2000));
  REQUIRE((shares[1].threads() == 4 && shares[2].threads() == 4));

  Allowance small = bound_to(0, 1);
  small.ulimit_bytes = 1000;
  shares = shares_of({small, small}, {1, 1});
  REQUIRE((shares[0].cores == 0.5 && shares[0].threads() == 1 && shares[0].bytes == 1000));
}

TEST_CASE("a control group is divided only among the processes in it", "[machine]") {
  const FakeRoot root({{mount_table, "34 30 0:30 / /groups rw - cgroup cgroup rw,cpu,memory"},
                       {"/groups/job/memory.limit_in_bytes", "6000"},
                       {"/groups/job/cpu.cfs_quota_us", "1200"},
                       {"/groups/job/cpu.cfs_period_us", "100"},
                       {"/groups/job/a/memory.limit_in_bytes", "2500"},
                       {"/groups/other/memory.limit_in_bytes", "6000"}});
  std::vector<Allowance> all;
  for (const std::string group : {"/job/a", "/job/b", "/other"}) {
    root.write(own_groups, "2:cpu,memory:" + group);
    all.push_back(root.allowance());
  }
  const auto shares = shares_of(all, {1, 1, 1});
  REQUIRE((shares[0].threads() == 6 && shares[0].bytes == 2500));
  REQUIRE((shares[1].threads() == 6 && shares[1].bytes == 3000));
  REQUIRE((shares[2].threads() == 21 && shares[2].bytes == 6000));
}

}  // namespace
}  // namespace liftcount::test
