// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>
#include <optional>

#include "base/descriptor.hpp"

namespace thermal {

/// Knows from thermalctl which frames were captured before the user's settings were in force.
class PendingSettings {
 public:
  /// A module that does not answer must not switch alarms off for good.
  static constexpr std::chrono::seconds kLongestWait{10};

  /// From any thread. The time is far in the future while they are being sent.
  void set_in_force_from(Clock::time_point time) {
    const std::scoped_lock lock(mutex_);
    in_force_from_ = time;
  }

  /// For each frame.
  bool are_pending(Clock::time_point captured) {
    const std::scoped_lock lock(mutex_);
    if (captured >= in_force_from_) {
      waiting_since_.reset();
      return false;
    }
    if (!waiting_since_) waiting_since_ = captured;
    return captured < *waiting_since_ + kLongestWait;
  }

  /// The signal is back after a loss, so the wait starts anew.
  void restart_wait() {
    const std::scoped_lock lock(mutex_);
    waiting_since_.reset();
  }

 private:
  std::mutex mutex_;  ///< Guards what follows.
  Clock::time_point in_force_from_;
  std::optional<Clock::time_point> waiting_since_;
};

}  // namespace thermal
