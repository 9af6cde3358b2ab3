// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <mutex>

#include "thermalsrc/output/output_caps.hpp"

namespace thermal {

/// Whether the signal is locked, frozen or lost. It posts `thermal-signal` for each change. Any thread may
/// call it.
class SignalState {
 public:
  SignalState(GstElement* element, bool reconnect) : element_(element), reconnect_(reconnect) {}

  /// Returns whether the frame ends a loss.
  bool frame_arrived(const DecodedFrame& frame, const FrameFormat& format, bool embedded_sync);
  /// Returns whether the loss is new.
  bool lose(const Error& reason);
  /// A flush lets a stream that has failed run again.
  void clear_failure();

  [[nodiscard]] bool is_lost() const;
  [[nodiscard]] bool has_been_lost() const { return reconnects_ > 0 || is_lost(); }

  /// Without `reconnect`, a loss is the end.
  [[nodiscard]] bool has_failed() const { return failed_; }
  [[nodiscard]] uint64_t reconnects() const { return reconnects_; }

 private:
  void post_locked(const FrameFormat& format, bool embedded_sync) const;
  void post(const char* state, const Error& reason) const;

  GstElement* element_;
  const bool reconnect_;
  std::atomic<bool> failed_ = false;
  std::atomic<uint64_t> reconnects_ = 0;

  mutable std::mutex mutex_;  ///< Guards what follows. It is not held while posting.
  std::optional<Layout> locked_;
  bool lost_ = false;
  bool frozen_ = false;
};

}  // namespace thermal
