// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>

namespace thermal {

/// What a frame shows.
enum class Sight {
  Scene,
  Repeat,   ///< The camera's last measurement once more.
  Nothing,  ///< No measurement: the shutter, filler or damage.
};

/// Longer than any shutter correction takes. A picture that stands still for so long is announced.
constexpr std::chrono::seconds kLongestFfc(5);

/// Keeps the time for which the scene was really seen.
class SceneClock {
 public:
  using Duration = std::chrono::nanoseconds;

  struct Tick {
    Duration seen{};           ///< Since the last tick.
    bool interrupted = false;  ///< What was seen before says nothing about now.
    bool held = false;         ///< The frame's numbers are not live.
    Duration held_for{};
  };

  /// A frame has come `step` after the one before, in a stream that declares `period`.
  Tick tick(Sight sight, Duration step, Duration period);
  /// Whether so long without a frame is a gap, rather than a lost frame or a low rate.
  [[nodiscard]] bool is_gap(Duration step, Duration period) const;

 private:
  Duration last_step_{};
  Duration unseen_{};
  bool held_ = false;
};

}  // namespace thermal
