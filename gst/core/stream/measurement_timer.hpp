// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "stream/frame.hpp"

namespace thermal {

/// Keeps the time for which the scene was really measured. Alarms count this time, and not the clock's.
class MeasurementTimer {
 public:
  /// The frame has come `step` after the one before. A `duplicate` is a copy that an element has made of that
  /// one, and counts as if it had not come.
  MeasuredTime advance(const DecodedFrame& frame, Nanoseconds step, bool duplicate);
  /// Whether so long without a frame is a gap, rather than a lost frame or a low rate.
  [[nodiscard]] bool is_gap(Nanoseconds step, Nanoseconds period) const;

 private:
  Nanoseconds last_step_{};
  Nanoseconds duplicated_{};   ///< Since the last frame that was no duplicate.
  Nanoseconds since_valid_{};  ///< Without duplicated_.
  Nanoseconds between_valid_{};
  Nanoseconds unsure_{};  ///< The last run of repeats, if it was too long to count.
  bool held_ = false;
  bool only_repeats_ = true;  ///< Since the last valid frame.
};

}  // namespace thermal
