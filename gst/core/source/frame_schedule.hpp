// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/descriptor.hpp"

namespace thermal {

/// Chooses one frame in each interval. The intervals count from the first frame that is taken.
class FrameSchedule {
 public:
  /// Matroska rounds times to a millisecond.
  static constexpr Nanoseconds kRounding = Milliseconds(1);

  /// An `interval` of 0 takes every frame from `start` on.
  explicit FrameSchedule(Nanoseconds start = {}, Nanoseconds interval = {})
      : due_(start), interval_(interval) {}

  /// Frames before this time are of no use.
  [[nodiscard]] Nanoseconds next() const { return due_ - kRounding; }

  void take(Nanoseconds time) {
    if (!std::exchange(has_taken_, true)) due_ = time;
    if (interval_.count() > 0) due_ += interval_ * ((time + kRounding - due_) / interval_ + 1);
  }

 private:
  Nanoseconds due_;
  Nanoseconds interval_;
  bool has_taken_ = false;
};

}  // namespace thermal
