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
/// Only time in which the scene was measured counts towards `duration`. An FFC pauses the count. A seek, a
/// gap or 5 s without a measurement restarts it. A gap is more than a second, and more than three frames,
/// without a frame. An alarm that is on stays on through all of those.
class RegionMonitor {
 public:
  struct Limit {
    bool active = false;
    std::optional<std::chrono::nanoseconds> passed_for = {};
    bool recalibrated = false;  ///< No frame has confirmed the alarm since the calibration changed.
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
  /// Starts and ends alarms by the frame that was just measured. `seen` is how long the scene has been seen
  /// since the last call. `is_plausible` is asked before the frame may end an alarm, or the time towards one.
  std::vector<AlarmChange> update_alarms(const Thermogram& frame, std::chrono::nanoseconds seen,
                                         const std::function<bool()>& is_plausible);
  std::vector<AlarmChange> end_alarms(AlarmChange::Cause cause);
  /// An alarm that the next frame does not confirm ends with Cause::Stream, since that is no sign of safety.
  void recalibrate();
  /// The time towards alarms that have not started yet counts anew.
  void forget_pending();
  /// For a change of size, unit or calibration, after which the old numbers mean something else.
  void forget_readings();

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  Thermometer thermometer_;
  std::vector<Entry> entries_;
};

}  // namespace thermal
