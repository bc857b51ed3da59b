// Standard output for answers; standard error for warnings and a progress bar.
#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <stop_token>
#include <string>
#include <string_view>
#include <system_error>
#include <thread>

namespace cli {

class Console {
 public:
  /// A silent console is that of a rank other than 0.
  explicit Console(bool silent) : silent_(silent) {
    if (!silent && isatty(STDERR_FILENO) == 1) {
      ticker_ = std::jthread([this](const std::stop_token& stop) { tick(stop); });
    }
  }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  ~Console() {
    ticker_ = {};
    hide_bar();
  }

  /// Writes a line at once. Throws if it cannot, so that a cut answer never ends with status 0.
  void answer(std::string_view text) {
    if (silent_) return;
    const std::scoped_lock lock(mutex_);
    hide_bar();
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() ||
        std::fputc('\n', stdout) == EOF || std::fflush(stdout) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write the answer");
    }
  }

  void warn(std::string_view text) {
    if (silent_) return;
    const std::scoped_lock lock(mutex_);
    hide_bar();
    note(fmt::format("warning: {}\n", text));
  }

  /// A fraction that falls back starts a new computation.
  void report(double fraction) {
    const std::scoped_lock lock(mutex_);
    if (fraction < fraction_) start_ = last_report_;
    fraction_ = fraction;
    last_report_ = Clock::now();
  }

  /// Writes to standard error, where a failure has nowhere to be reported.
  static void note(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

 private:
  using Clock = std::chrono::steady_clock;

  void tick(const std::stop_token& stop) {
    std::condition_variable_any alarm;
    std::unique_lock lock(mutex_);
    for (auto pause = std::chrono::milliseconds(1000);
         !alarm.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });
         pause = std::chrono::milliseconds(200)) {
      draw_bar();
    }
  }

  void draw_bar() {
    constexpr int width = 30;
    const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
    const bool known = fraction_ > 0 && fraction_ < 1;
    const auto seconds =
        static_cast<long>(known ? elapsed * (1 - fraction_) / fraction_ + 1 : elapsed);
    note(fmt::format("\r[{:<{}}] {:3.0f}%  {}:{:02}:{:02} {}\033[K",
                     std::string(static_cast<std::size_t>(fraction_ * width), '#'), width,
                     100 * fraction_, seconds / 3600, seconds / 60 % 60, seconds % 60,
                     known ? "left" : "so far"));
    bar_shown_ = true;
  }

  void hide_bar() {
    if (bar_shown_) note("\r\033[K");
    bar_shown_ = false;
  }

  bool silent_;
  std::mutex mutex_;
  double fraction_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_report_ = start_;
  bool bar_shown_ = false;
  std::jthread ticker_;
};

}  // namespace cli
