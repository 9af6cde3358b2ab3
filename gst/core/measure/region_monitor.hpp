// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "measure/thermometer.hpp"

namespace thermal {

/// The name of the region that is the whole picture.
constexpr const char* kWholeFrame = "frame";

/// Limits are in the unit of the Conversion that the region is measured with.
struct Region {
  std::string name;
  std::optional<Rect> rect = {};  ///< Unset for the whole picture.
  std::optional<double> above = {};
  std::optional<double> below = {};
  double hysteresis = 1;  ///< How far inside its limit a value must return to end an alarm.
  double duration = 0;    ///< Seconds for which a limit must be passed to start one.
  int area = 1;           ///< Pixels that must pass it.

  [[nodiscard]] bool has_limits() const { return above || below; }
  bool operator==(const Region&) const = default;
};

/// One of a region's two limits has changed state.
struct AlarmChange {
  enum class Cause { Reading, Regions, End, Stream };

  std::string region;
  bool too_hot;
  bool too_cold;
  double value;  ///< The extreme on that limit's side.
  Point at;
  Cause cause;
};

/// Follows the readings and alarms of some regions from frame to frame. Every start of an alarm is followed
/// by its end.
///
/// `duration` is the time from the first measured frame past a limit to the latest one, with no measured
/// frame between them that was within it. A frame is within the limit only if it measures the pixels that
/// were past it.
class RegionMonitor {
 public:
  /// What alarms need to know of a frame, beside its pixels.
  struct Moment {
    std::chrono::nanoseconds time;
    /// After so long without a measured frame, `duration` restarts. The caller announces such a stretch.
    std::chrono::nanoseconds longest_stretch;
    bool zeros_are_filler = false;  ///< A count of 0 may be a lost pixel, whatever it would read.
    /// It is asked before the frame may end an alarm, or the time towards one.
    std::function<bool()> is_plausible;
  };

  struct Limit {
    bool active = false;
    /// The times of the first and of the latest frame past it. The first is unset if it is not passed.
    std::optional<std::chrono::nanoseconds> first = {};
    std::chrono::nanoseconds latest = {};
    /// The pixels that were past it, and have not been measured within it since. Each run is in one row.
    std::vector<Rect> pixels = {};
    bool has_lost_pixels = false;  ///< The last frame could not be judged, since it lacks those pixels.
    bool recalibrated = false;     ///< No frame has confirmed the alarm since the calibration changed.
  };

  struct Entry {
    Region region;
    std::optional<Reading> reading = {};  ///< Unset until the region has been measured.
    Limit hot = {};
    Limit cold = {};

    [[nodiscard]] bool in_alarm() const { return hot.active || cold.active; }
  };

  /// An alarm lasts for as long as its region keeps its name and that limit; the others end.
  std::vector<AlarmChange> set_regions(const std::vector<Region>& regions);
  /// Updates the readings. The regions must lie in the frame.
  void measure(const Thermogram& frame);
  /// Starts and ends alarms by the frame that was just measured. It must be a new picture, and no repeat.
  std::vector<AlarmChange> update_alarms(const Thermogram& frame, const Moment& moment);
  std::vector<AlarmChange> end_alarms(AlarmChange::Cause cause);
  /// An alarm that the next frame does not confirm ends with Cause::Stream, since that is no sign of safety.
  void recalibrate();
  /// For a picture of another size, whose pixels show other things. It also recalibrates.
  void forget_pixels();
  /// For a seek: the time towards alarms that have not started yet counts anew.
  void restart_durations();
  /// For a change of size, unit or calibration, after which the old numbers mean something else.
  void forget_readings();

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  Thermometer thermometer_;
  std::vector<Entry> entries_;
};

}  // namespace thermal
