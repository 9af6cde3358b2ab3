// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalpalette/reporter.hpp"

namespace thermal {

/// Measures the regions of every frame, and reports readings and alarms.
class Meter {
 public:
  explicit Meter(GstElement* element) : reporter_(element) {}

  void measure(const InputFrame& frame, GstBuffer* buffer);
  /// Marks the regions that are in alarm.
  void attach_alarms(const InputFrame& frame, GstBuffer* output, int magnification) const;
  /// The picture has another size or format.
  void forget_readings() { monitor_.forget_readings(); }
  /// No frame follows the `last` one.
  void end_alarms(const InputFrame& last) {
    reporter_.post_alarms(monitor_.end_alarms(), conversion_, last.stamp);
  }

  [[nodiscard]] const std::vector<RegionMonitor::Entry>& regions() const { return monitor_.entries(); }

 private:
  Reporter reporter_;
  RegionMonitor monitor_;
  std::shared_ptr<const PaletteSettings> settings_;
  Conversion conversion_;
  std::vector<uint16_t> scratch_;
};

}  // namespace thermal
