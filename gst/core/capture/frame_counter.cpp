// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/frame_counter.hpp"

#include <algorithm>
#include <cmath>

namespace thermal::v4l2 {

uint64_t FrameCounter::count(uint32_t sequence, Clock::time_point time, bool time_is_drivers) {
  // Sequence numbers wrap around, and some drivers leave them at 0 or start them anew.
  uint32_t frames = std::max(static_cast<int32_t>(sequence - last_sequence_.value_or(sequence)), 1);
  if (last_sequence_) {
    const double seconds = std::chrono::duration<double>(time - last_time_).count();
    const double interval = seconds / frames;
    driver_counts_losses_ = driver_counts_losses_ || frames > 1;
    // Tegra and many grabbers leave no gap in the sequence for a lost frame, so use the timestamps.
    if (!driver_counts_losses_ && time_is_drivers) frames = frames_in(seconds);

    constexpr size_t kKept = 9;
    if (intervals_.size() == kKept) intervals_.erase(intervals_.begin());
    intervals_.push_back(interval);
  }
  last_sequence_ = sequence;
  last_time_ = time;
  number_ += frames;
  return number_;
}

double FrameCounter::period() const {
  std::vector<double> sorted = intervals_;
  std::ranges::sort(sorted);
  return sorted[sorted.size() / 2];
}

/// How many frame periods `seconds` spans. Returns 1 unless the recent timestamps were regular.
uint32_t FrameCounter::frames_in(double seconds) const {
  if (!has_measured()) return 1;
  const double usual = period();
  const auto is_whole = [&](double interval) {
    const double periods = interval / usual;
    return periods > 0.5 && std::abs(periods - std::round(periods)) < 0.25;
  };
  if (!(usual > 0) || seconds < 1.75 * usual || !std::ranges::all_of(intervals_, is_whole)) return 1;
  return static_cast<uint32_t>(std::min(std::round(seconds / usual), 1e6));
}

std::optional<Rate> FrameCounter::rate(std::optional<Rate> declared) const {
  const double measured = intervals_.empty() ? 0 : 1 / period();
  if (!(measured >= 0.5 && measured <= 1000)) return declared;
  // Cameras limited to 9 Hz for export have fractional rates such as 8.33, so keep one decimal.
  const auto whole = static_cast<int>(std::lround(measured));
  const auto tenths = static_cast<int>(std::lround(10 * measured));
  const Rate common =
      std::abs(measured - whole) < 0.02 * measured ? Rate{whole, 1} : *Rate::of_period(10, tenths);
  return declared && declared->is_near(common) ? *declared : common;
}

}  // namespace thermal::v4l2
