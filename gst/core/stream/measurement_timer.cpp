// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/measurement_timer.hpp"

#include <algorithm>
#include <utility>

namespace thermal {
namespace {

/// A core that measures 9 times a second sends each frame two or three times.
constexpr Milliseconds kLongestRepeat(250);
constexpr std::chrono::seconds kShortestGap(1);

}  // namespace

bool MeasurementTimer::is_gap(Nanoseconds step, Nanoseconds period) const {
  return step > std::max<Nanoseconds>({kShortestGap, 3 * period, 3 * last_step_});
}

MeasuredTime MeasurementTimer::advance(const DecodedFrame& frame, Nanoseconds step, bool duplicate) {
  if (duplicate) {
    duplicated_ += step;
    return {.held = held_ || is_gap(duplicated_, frame.duration), .held_for = since_valid_ + duplicated_};
  }
  step += std::exchange(duplicated_, {});
  const bool gap = is_gap(step, frame.duration);
  last_step_ = step;
  if (gap) step = frame.duration;
  since_valid_ += step;

  if (frame.status == FrameStatus::Valid) {
    // Only now is it known that the repeats before were a low rate, and no FFC or freeze.
    Nanoseconds added = held_ ? step : since_valid_;
    // A second long run shows that the first was the low rate too.
    if (!held_ && since_valid_ - step > kLongestRepeat) added += unsure_;
    unsure_ = held_ && only_repeats_ && since_valid_ < kLongestFfc ? since_valid_ - step : Nanoseconds();
    only_repeats_ = true;
    between_valid_ = since_valid_ < kLongestFfc ? since_valid_ : Nanoseconds();
    since_valid_ = {};
    held_ = false;
    return {.added = added, .interrupted = gap};
  }
  // Longer runs of repeats are a low rate too if they come steadily, as when 2 frames a second become 30.
  const Nanoseconds longest_repeat = std::max<Nanoseconds>(kLongestRepeat, between_valid_ * 3 / 2);
  only_repeats_ = only_repeats_ && !gap && frame.status == FrameStatus::Repeated;
  held_ = held_ || !only_repeats_ || since_valid_ > longest_repeat;
  return {.interrupted = gap || since_valid_ > kLongestFfc, .held = held_, .held_for = since_valid_};
}

}  // namespace thermal
