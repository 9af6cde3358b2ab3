// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/sight.hpp"

#include <algorithm>

namespace thermal {
namespace {

/// A core that measures 9 times a second sends each frame two or three times.
constexpr std::chrono::milliseconds kLongestRepeat(250);
constexpr std::chrono::seconds kShortestGap(1);

}  // namespace

bool SceneClock::is_gap(Duration step, Duration period) const {
  return step > std::max<Duration>({kShortestGap, 3 * period, 3 * last_step_});
}

SceneClock::Tick SceneClock::tick(Sight sight, Duration step, Duration period) {
  const bool gap = is_gap(step, period);
  last_step_ = step;
  if (gap) step = period;

  Tick tick{.interrupted = gap};
  if (sight == Sight::Scene) {
    // Only now is it known that the repeats before were no freeze.
    tick.seen = step + (held_ ? Duration::zero() : unseen_);
    unseen_ = {};
    held_ = false;
    return tick;
  }
  unseen_ += step;
  held_ = held_ || sight == Sight::Nothing || unseen_ > kLongestRepeat;
  tick.held = held_;
  tick.held_for = unseen_;
  tick.interrupted = gap || unseen_ > kLongestFfc;
  return tick;
}

}  // namespace thermal
