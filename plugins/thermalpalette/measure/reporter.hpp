// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalpalette/input/frame.hpp"

namespace thermal {

/// Adds the field `utc` if that is known, and posts the message. It takes over the structure.
void post_with_utc(GstElement* element, std::optional<Nanoseconds> utc, GstStructure* message);

/// Posts `thermal-measurement` and `thermal-alarm`.
class Reporter {
 public:
  explicit Reporter(GstElement* element) : element_(element) {}

  /// Whether the frame at this time is the first of a new interval. Call it once for each frame.
  bool is_due(std::chrono::nanoseconds time, GstClockTime interval);
  /// The next frame is due.
  void restart_interval() { interval_start_.reset(); }
  void post_readings(const std::vector<RegionMonitor::Entry>& entries, const Conversion& conversion,
                     const BufferTime& time, bool held) const;
  void post_alarms(const std::vector<AlarmChange>& changes, const Conversion& conversion,
                   const BufferTime& time) const;

 private:
  GstElement* element_;
  std::optional<GstClockTime> interval_start_;
};

}  // namespace thermal
