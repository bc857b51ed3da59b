// The limits that Linux's control groups set, as containers, Slurm and systemd use them.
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

/// What follows `start` on the first line of the file that begins so.
inline std::string line_of(const std::string& file, std::string_view start = {}) {
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    if (line.starts_with(start)) return line.substr(start.size());
  }
  return {};
}

/// No limit is written as "max", or as -1.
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

/// Past memory.high a process is not killed, but it is throttled almost to a halt.
inline ControlGroup read_version_2(const std::string& folder, bool /*is_top*/) {
  const std::string line = line_of(folder + "/cpu.max");
  std::string_view period = line;
  const std::string_view quota = take(period, ' ');
  return {folder,
          std::min(limit(line_of(folder + "/memory.max")), limit(line_of(folder + "/memory.high"))),
          cores(limit(quota), limit(period))};
}

/// A container hides the ancestors of its top folder, but memory.stat has the least of their
/// limits. That file is slow to read at the true top, which alone has a release_agent.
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
  std::string own = {};  // The path of the process's group, until its folder has been found.
};

/// The trees that limit memory or cores. The file has a line NUMBER:CONTROLLERS:PATH for each.
inline std::array<Tree, 3> own_trees(const std::string& file) {
  std::array<Tree, 3> trees{{{"", read_version_2}, {"memory", read_memory}, {"cpu", read_cpu}}};
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    std::string_view path = line;
    take(path, ':');
    const std::string_view controllers = take(path, ':');
    for (Tree& tree : trees) {
      if (tree.controller.empty() ? controllers.empty() : lists(controllers, tree.controller)) {
        tree.own = path;
      }
    }
  }
  return trees;
}

/// A line of the table of mounts, which is
/// ID PARENT DEVICE TOP FOLDER OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS.
struct Mount {
  std::string_view top;  // The group that appears at the folder; in a container, often its own.
  std::string_view folder;
  std::string_view type;
  std::string_view controllers;

  explicit Mount(std::string_view line) {
    for (int field = 0; field < 4; ++field) top = take(line, ' ');
    folder = take(line, ' ');
    while (!line.empty() && take(line, ' ') != "-") {
    }
    type = take(line, ' ');
    take(line, ' ');
    controllers = line;
  }

  /// The way down from the top to the process's group, as "" or "/a/b". None if this is another
  /// tree, or the group is not below the top; outside a namespace, its path starts with "/..".
  [[nodiscard]] std::optional<std::string> way_to(const Tree& tree) const {
    const bool is_tree = tree.controller.empty()
                             ? type == "cgroup2"
                             : type == "cgroup" && lists(controllers, tree.controller);
    if (!is_tree || tree.own.empty()) return std::nullopt;
    const auto with_slash = [](const std::string& path) { return path == "/" ? path : path + '/'; };
    const std::string start = with_slash(unescaped(top));
    std::string way = with_slash(tree.own);
    if (!way.starts_with(start)) return std::nullopt;
    way.erase(0, start.size() - 1);
    if (way.starts_with("/../")) return std::nullopt;
    way.pop_back();
    return way;
  }
};

}  // namespace cgroup

/// The process's own groups and all their ancestors that it can see. Every path is read under
/// `root`. It opens a few small files for each, and reads no more of the mounts than it needs.
inline std::vector<ControlGroup> control_groups(const std::string& root = {}) {
  std::array<cgroup::Tree, 3> trees = cgroup::own_trees(root + "/proc/self/cgroup");
  const auto is_sought = [](const cgroup::Tree& tree) { return !tree.own.empty(); };
  std::vector<ControlGroup> groups;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  std::string line;
  while (std::any_of(trees.begin(), trees.end(), is_sought) && std::getline(mounts, line)) {
    const cgroup::Mount mount(line);
    for (cgroup::Tree& tree : trees) {
      std::optional<std::string> way = mount.way_to(tree);
      if (!way) continue;
      const std::string top = root + cgroup::unescaped(mount.folder);
      for (; !way->empty(); way->resize(way->rfind('/'))) {
        groups.push_back(tree.read(top + *way, false));
      }
      groups.push_back(tree.read(top, true));
      tree.own.clear();
    }
  }
  return groups;
}

}  // namespace liftcount::detail
