// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <deque>
#include <mutex>

#include "stream/blindness.hpp"
#include "thermalpalette/input/frame.hpp"

namespace thermal {

/// Posts `thermal-status`, with a warning, when thermalpalette goes blind, and again when it measures. The
/// streaming thread and a timer both call it.
class StatusReporter {
 public:
  explicit StatusReporter(GstElement* element) : element_(element) {}

  // `watching` is false while the user has asked for no readings, and so none can be missed.
  void take_frame(const PaletteFrame& frame, const std::string& problem, bool watching);
  void take_gap(Nanoseconds from, Nanoseconds until);
  void check(bool watching);
  /// After EOS, no frames are expected.
  void set_ended(bool ended);
  [[nodiscard]] bool is_blind() const;

 private:
  struct Status {
    Blindness::Change change;
    std::optional<Nanoseconds> timestamp;
    std::optional<Nanoseconds> utc;
  };

  [[nodiscard]] Nanoseconds now() const;
  /// Takes the times from those of the last frame.
  [[nodiscard]] Status status_of(const Blindness::Change& change) const;
  void post(std::unique_lock<std::mutex>& lock);

  GstElement* element_;
  mutable std::mutex mutex_;  ///< Guards what follows. It is not held while posting.
  Blindness blindness_;
  Nanoseconds frame_time_{};
  std::optional<BufferTime> stamp_;  ///< Of the last frame.
  std::optional<Status> timed_out_;  ///< What the timer has announced, until measuring resumes.
  bool ended_ = false;
  const GstClock* clock_ = nullptr;  ///< Only to compare with.
  /// One thread at a time posts these, so that they arrive in order.
  std::deque<Status> unposted_;
  bool posting_ = false;
};

}  // namespace thermal
