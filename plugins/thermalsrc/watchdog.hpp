// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "base/descriptor.hpp"
#include "thermalsrc/outlet.hpp"
#include "thermalsrc/settings.hpp"

namespace thermal {

/// Notices, on a thread of its own, the two ways in which a stream can stand still: no frames come, or
/// one branch is full while what follows waits for the other. It also posts `thermal-signal`.
class Watchdog {
 public:
  Watchdog(GstElement* element, const SourceSettings& settings, const std::array<Branch, 2>& branches);

  /// Whether frames are due.
  void expect_frames(bool expect);
  /// No more frames are due, whatever expect_frames() says later.
  void end();
  /// The streaming thread is, or is no longer, in the hands of downstream.
  void set_pushing(bool pushing);
  /// Returns whether this frame ends a loss.
  bool frame_arrived(const StreamShape& shape, bool embedded_sync);
  /// Data without a frame in it arrived. `explain` is called now and then, once frames are overdue.
  void data_arrived(bool module_is_starting, const std::function<std::string()>& explain);
  /// The input knows that the signal is gone.
  void lose_signal(const Error& reason);

  /// In PAUSED, full queues are no cause for a warning.
  void set_playing(bool playing) { playing_ = playing; }

  [[nodiscard]] bool has_failed() const { return failed_; }
  [[nodiscard]] uint64_t reconnects() const;

 private:
  void run(const std::stop_token& stop);
  void relieve_branches();

  GstElement* element_;
  const Milliseconds timeout_;
  const bool reconnect_;
  const std::array<Branch, 2> branches_;
  int checks_at_limit_ = 0;
  std::atomic<bool> playing_ = false;
  std::atomic<bool> failed_ = false;

  /// Guards what follows. It is never held while posting a message or calling another object.
  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  bool expecting_ = false;
  bool ended_ = false;
  bool pushing_ = false;
  Clock::time_point since_ = Clock::now();  ///< Start of the present push, or of the wait for a frame.
  Clock::time_point start_allowance_end_;
  Clock::time_point explained_;
  std::string explanation_;
  std::optional<Layout> locked_;
  bool lost_ = false;
  uint64_t reconnects_ = 0;

  std::jthread thread_;
};

}  // namespace thermal
