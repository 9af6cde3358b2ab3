// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>
#include <memory>

#include "thermalsrc/output/delay_limiter.hpp"
#include "thermalsrc/output/output_caps.hpp"

namespace thermal {

/// What waits to be pushed on one pad. It has no lock of its own.
class PadQueue {
 public:
  /// With nothing but a format, it only brings the pad's caps up to date.
  struct Item {
    std::shared_ptr<const FrameFormat> format;  ///< Null before the first frame.
    Owned<GstBuffer> buffer;
    uint64_t serial = 0;  ///< Counts the frames of the run, also those that this pad did not get.
    Owned<GstEvent> event;
    GstClockTime gap_until = GST_CLOCK_TIME_NONE;
    Clock::time_point queued = Clock::now();
    std::shared_ptr<GstEvent> segment;  ///< Null for the plain one, which starts at 0.
  };

  /// More than any encoder looks ahead.
  static constexpr size_t kMaxFrames = 256;
  static constexpr size_t kMaxBytes = 512 << 20;

  void push(Item item);
  Item pop();
  /// Each of these returns the number of frames that it dropped. Events stay.
  size_t drop_overflow();
  size_t drop_late(Clock::time_point now);
  size_t drop_older_than(Clock::duration age, Clock::time_point now);
  size_t drop_all();
  void clear();
  /// Time in which nothing could flow does not count.
  void postpone(Clock::duration pause);

  [[nodiscard]] bool has_standing_delay() const { return limiter_.has_standing_delay(); }
  [[nodiscard]] bool empty() const { return items_.empty(); }
  [[nodiscard]] size_t frames() const { return frames_; }
  [[nodiscard]] bool is_full() const { return frames_ >= kMaxFrames || bytes_ >= kMaxBytes; }

 private:
  void drop_oldest_frame();
  [[nodiscard]] std::deque<Item>::iterator oldest_frame();

  std::deque<Item> items_;
  size_t frames_ = 0;
  size_t bytes_ = 0;
  bool overflowed_ = false;
  DelayLimiter limiter_;
};

}  // namespace thermal
