// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "base/descriptor.hpp"
#include "base/rate.hpp"

namespace thermal::v4l2 {

/// Numbers a driver's frames so that lost ones leave a gap, and measures how fast they come.
class FrameCounter {
 public:
  static constexpr size_t kIntervalsForRate = 5;

  /// Returns the frame's number. `time_is_drivers` is true if `time` is the driver's capture timestamp.
  uint64_t count(uint32_t sequence, Clock::time_point time, bool time_is_drivers);
  [[nodiscard]] bool has_measured() const { return intervals_.size() >= kIntervalsForRate; }
  /// The measured rate, rounded; or `declared`, if that is within 10% of it or nothing was measured.
  [[nodiscard]] std::optional<Rate> rate(std::optional<Rate> declared) const;

 private:
  [[nodiscard]] double period() const;
  [[nodiscard]] uint32_t frames_in(double seconds) const;

  uint64_t number_ = 0;
  std::optional<uint32_t> last_sequence_;
  Clock::time_point last_time_;
  bool driver_counts_losses_ = false;
  std::vector<double> intervals_;  ///< The latest frame intervals, in seconds.
};

}  // namespace thermal::v4l2
