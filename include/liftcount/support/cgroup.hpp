// The limits that Linux's control groups set, as containers, Slurm and systemd use them.
// `control_groups` returns the limits on bytes and on cores of each group that this process is in,
// and of each ancestor that it can see.
//
// A control group is a folder of a special file system, and its limits bind all the processes in
// and below it together. Version 2 has one such tree, and version 1 one for each resource; a
// machine may mix the two. The formats are those of proc(5) and of the kernel's cgroup-v2.rst,
// cgroup-v1/memory.rst and sched-bwc.rst. What cannot be read sets no limit.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace liftcount::detail {

inline constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();

/// What the processes in and below a folder may use together.
struct ControlGroup {
  std::string folder;
  std::uint64_t bytes = no_limit;
  std::uint64_t cores = no_limit;
};

namespace cgroup {

/// Removes the text up to the first separator, and the separator, and returns that text.
inline std::string_view take(std::string_view& text, char separator) {
  const std::string_view field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

/// Whether a list with commas between its items holds this name.
inline bool lists(std::string_view with_commas, std::string_view name) {
  while (!with_commas.empty()) {
    if (take(with_commas, ',') == name) return true;
  }
  return false;
}

/// The table of mounts writes a space or a backslash in a path as \ and three octal digits.
inline std::string unescaped(std::string_view text) {
  std::string path(take(text, '\\'));
  while (text.size() >= 3) {
    path += static_cast<char>((text[0] - '0') * 64 + (text[1] - '0') * 8 + (text[2] - '0'));
    text.remove_prefix(3);
    path += take(text, '\\');
  }
  return path;
}

/// The rest of the file's first line that begins with `start`. Empty if there is no such line.
inline std::string line_of(const std::string& file, std::string_view start = {}) {
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    if (line.starts_with(start)) return line.substr(start.size());
  }
  return {};
}

/// Reads a limit. The kernel writes "max" or -1 if there is none.
inline std::uint64_t limit(std::string_view text) {
  std::uint64_t value = no_limit;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

/// How many cores it takes to use `quota` microseconds in each `period`.
inline std::uint64_t cores(std::uint64_t quota, std::uint64_t period) {
  if (quota == no_limit || period == no_limit || period == 0) return no_limit;
  return quota / period + (quota % period != 0 ? 1 : 0);
}

/// Reads a group of version 2. memory.high counts as a limit: a process that passes it is not
/// killed, but is throttled almost to a halt.
inline ControlGroup read_version_2(const std::string& folder, bool /*is_top*/) {
  const std::string line = line_of(folder + "/cpu.max");
  std::string_view period = line;
  const std::string_view quota = take(period, ' ');
  return {folder,
          std::min(limit(line_of(folder + "/memory.max")), limit(line_of(folder + "/memory.high"))),
          cores(limit(quota), limit(period))};
}

/// Reads a memory group of version 1. A container hides the ancestors of its top folder, but
/// memory.stat has the least of their limits. That file is slow to read at the machine's root
/// group, and is skipped there. Only the root group has a release_agent.
inline ControlGroup read_memory(const std::string& folder, bool is_top) {
  std::uint64_t bytes = limit(line_of(folder + "/memory.limit_in_bytes"));
  if (is_top && !std::ifstream(folder + "/release_agent")) {
    bytes = std::min(bytes, limit(line_of(folder + "/memory.stat", "hierarchical_memory_limit ")));
  }
  return {folder, bytes, no_limit};
}

inline ControlGroup read_cpu(const std::string& folder, bool /*is_top*/) {
  const std::uint64_t quota = limit(line_of(folder + "/cpu.cfs_quota_us"));
  if (quota == no_limit) return {folder};
  return {folder, no_limit, cores(quota, limit(line_of(folder + "/cpu.cfs_period_us")))};
}

struct Tree {
  std::string_view controller;  // Version 1's name for the resource; empty for version 2.
  ControlGroup (*read)(const std::string& folder, bool is_top);
  /// The path of the process's group. It is cleared once the group's folder has been found.
  std::string process_group = {};
};

/// The trees that limit memory or cores. The file has a line NUMBER:CONTROLLERS:PATH for each.
inline std::array<Tree, 3> trees_of_process(const std::string& file) {
  std::array<Tree, 3> trees{{{"", read_version_2}, {"memory", read_memory}, {"cpu", read_cpu}}};
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    std::string_view path = line;
    take(path, ':');
    const std::string_view controllers = take(path, ':');
    for (Tree& tree : trees) {
      if (tree.controller.empty() ? controllers.empty() : lists(controllers, tree.controller)) {
        tree.process_group = path;
      }
    }
  }
  return trees;
}

/// A line of the table of mounts, which is
/// ID PARENT DEVICE TOP FOLDER OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS.
struct Mount {
  std::string_view top;  // The group that appears at the folder; often a container's group.
  std::string_view folder;
  std::string_view type;
  std::string_view controllers;

  explicit Mount(std::string_view line) {
    for (int field = 0; field < 3; ++field) take(line, ' ');  // ID, PARENT and DEVICE.
    top = take(line, ' ');
    folder = take(line, ' ');
    while (!line.empty() && take(line, ' ') != "-") {
    }
    type = take(line, ' ');
    take(line, ' ');
    controllers = line;
  }

  /// The path from the mount's top down to the process's group, as "" or "/a/b". None if the mount
  /// is of another tree, or the group is not below the top. The path of a group outside the
  /// process's namespace starts with "/..".
  [[nodiscard]] std::optional<std::string> path_to_group(const Tree& tree) const {
    const bool is_tree = tree.controller.empty()
                             ? type == "cgroup2"
                             : type == "cgroup" && lists(controllers, tree.controller);
    if (!is_tree || tree.process_group.empty()) return std::nullopt;
    const auto with_slash = [](const std::string& path) { return path == "/" ? path : path + '/'; };
    const std::string start = with_slash(unescaped(top));
    std::string descent = with_slash(tree.process_group);
    if (!descent.starts_with(start)) return std::nullopt;
    descent.erase(0, start.size() - 1);
    if (descent.starts_with("/../")) return std::nullopt;
    descent.pop_back();
    return descent;
  }
};

}  // namespace cgroup

/// The process's groups, and all their ancestors that it can see. Every path is read under `root`.
/// This opens a few small files for each group, and stops reading the mounts once all trees are
/// found.
inline std::vector<ControlGroup> control_groups(const std::string& root = {}) {
  std::array<cgroup::Tree, 3> trees = cgroup::trees_of_process(root + "/proc/self/cgroup");
  const auto is_sought = [](const cgroup::Tree& tree) { return !tree.process_group.empty(); };
  std::vector<ControlGroup> groups;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  std::string line;
  while (std::any_of(trees.begin(), trees.end(), is_sought) && std::getline(mounts, line)) {
    const cgroup::Mount mount(line);
    for (cgroup::Tree& tree : trees) {
      std::optional<std::string> descent = mount.path_to_group(tree);
      if (!descent) continue;
      const std::string top = root + cgroup::unescaped(mount.folder);
      for (; !descent->empty(); descent->resize(descent->rfind('/'))) {
        groups.push_back(tree.read(top + *descent, false));
      }
      groups.push_back(tree.read(top, true));
      tree.process_group.clear();
    }
  }
  return groups;
}

}  // namespace liftcount::detail
