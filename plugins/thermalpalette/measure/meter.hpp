// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "stream/scene_check.hpp"
#include "thermalpalette/measure/reporter.hpp"

namespace thermal {

/// Measures the regions of every frame, and reports readings and alarms.
class Meter {
 public:
  explicit Meter(GstElement* element);

  /// Returns why the frame's pixels cannot be held against every limit. That is empty if they can.
  std::string measure(const PaletteFrame& frame, GstBuffer* buffer, bool changes_alarms);
  /// No frames come, so the last readings are posted once more, as held.
  void hold(const PaletteFrame& frame) const;
  /// Marks the regions that are in alarm.
  void attach_alarms(const PaletteFrame& frame, GstBuffer* output, int magnification) const;
  /// The picture has another size or format.
  void change_picture();
  /// No frame follows the `last` one.
  void end_alarms(const PaletteFrame& last) {
    reporter_.post_alarms(monitor_.end_alarms(AlarmChange::Cause::End), conversion_, last.stamp);
  }

  [[nodiscard]] const std::vector<RegionMonitor::Entry>& regions() const { return monitor_.entries(); }

 private:
  void follow_changes(const PaletteFrame& frame);
  void read_pixels(const PaletteFrame& frame, GstBuffer* buffer, bool changes_alarms);

  [[nodiscard]] std::string problem_of(const PaletteFrame& frame) const;

  Reporter reporter_;
  RegionMonitor monitor_;
  SceneCheck scene_;
  std::shared_ptr<const PaletteSettings> settings_;
  Conversion conversion_;
  std::vector<uint16_t> scratch_;
};

}  // namespace thermal
