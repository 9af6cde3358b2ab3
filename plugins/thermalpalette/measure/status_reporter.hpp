// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <deque>
#include <mutex>

#include "stream/blindness.hpp"

namespace thermal {

/// Posts `thermal-status`, with a warning, when thermalpalette goes blind, and again when it measures. The
/// streaming thread and a timer both call it.
class StatusReporter {
 public:
  explicit StatusReporter(GstElement* element) : element_(element) {}

  // `watching` is false while the user has asked for no readings, and so none can be missed.
  void take_frame(const DecodedFrame& frame, bool is_plausible, bool watching);
  void take_gap(Nanoseconds from, Nanoseconds until);
  void check(bool watching);
  /// After EOS, no frames are expected.
  void set_ended(bool ended);
  [[nodiscard]] bool is_blind() const;

 private:
  [[nodiscard]] Nanoseconds now() const;
  void post(std::unique_lock<std::mutex>& lock, const std::optional<Blindness::Change>& change);

  GstElement* element_;
  mutable std::mutex mutex_;  ///< Guards what follows. It is not held while posting.
  Blindness blindness_;
  bool ended_ = false;
  const GstClock* clock_ = nullptr;  ///< Only to compare with.
  /// One thread at a time posts these, so that they arrive in order.
  std::deque<Blindness::Change> unposted_;
  bool posting_ = false;
};

}  // namespace thermal
