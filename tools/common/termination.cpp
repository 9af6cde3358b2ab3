// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/termination.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace thermal::tool {
namespace {

/// In seconds of the steady clock, from 1.
std::atomic<int> first_signal = 0;

}  // namespace

const Interrupt& termination() {
  static const Interrupt interrupt;
  const auto handler = [](int /*number*/) {
    // Programs such as timeout send a signal twice in a row, which must not cut an orderly end short.
    constexpr int kPatience = 3;
    const int now =
        1 +
        static_cast<int>(std::chrono::floor<std::chrono::seconds>(Clock::now().time_since_epoch()).count());
    if (first_signal == 0) first_signal = now;
    if (now - first_signal > kPatience) _exit(1);
    interrupt.raise();
  };
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, handler);
  // nohup has asked for it to be ignored.
  if (struct sigaction now{}; sigaction(SIGHUP, nullptr, &now) == 0 && now.sa_handler != SIG_IGN)
    std::signal(SIGHUP, handler);
  return interrupt;
}

bool is_terminating() {
  return first_signal != 0;
}

}  // namespace thermal::tool
