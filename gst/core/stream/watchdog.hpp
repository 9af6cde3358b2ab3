// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <mutex>
#include <optional>

#include "base/descriptor.hpp"
#include "base/error.hpp"

namespace thermal {

/// Notices that no frames come. It reads no clock, and has no thread: a timer must call check(). Any thread
/// may call it.
class Watchdog {
 public:
  /// A timeout of 0 never comes.
  explicit Watchdog(Milliseconds timeout) : timeout_(timeout) {}

  void expect_frames(bool expect, Clock::time_point now);
  /// The stream has ended. No frames are expected until one comes all the same.
  void end();
  /// A frame has come. The time until end_frame(), in which it is passed on, does not count.
  void begin_frame();
  void end_frame(Clock::time_point now);
  /// Data has arrived that held no frame. `explain` is called now and then, once frames are nearly overdue.
  void data_arrived(bool module_is_starting, const std::function<std::string()>& explain,
                    Clock::time_point now);
  /// The input knows that no frame will come, so there is no need to wait for the timeout.
  void trip(const Error& reason);

  /// Why no frames come, from the timeout until the next frame. The timeout is at least `patience`.
  std::optional<Error> check(Clock::time_point now, Milliseconds patience = {});

 private:
  const Milliseconds timeout_;

  std::mutex mutex_;  ///< Guards what follows. It is not held while `explain` runs.
  bool expecting_ = false;
  bool ended_ = false;
  bool in_frame_ = false;
  Clock::time_point waiting_since_;
  Clock::time_point start_allowance_end_;
  Clock::time_point explained_;
  std::string explanation_;
  std::optional<Error> silence_;
};

}  // namespace thermal
