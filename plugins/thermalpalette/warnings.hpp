// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalpalette/frame.hpp"

namespace thermal {

/// Warns, once for each cause, where numbers may not mean what the user takes them for.
class Warnings {
 public:
  explicit Warnings(GstElement* element) : element_(element) {}

  void check(const InputFrame& frame, GstBuffer* buffer, const std::vector<RegionMonitor::Entry>& regions);

 private:
  void check_counts(const InputFrame& frame, GstBuffer* buffer);
  void check_unit(const InputFrame& frame);
  void check_scene(const InputFrame& frame, GstBuffer* buffer);
  void check_hold(const InputFrame& frame, GstBuffer* buffer);
  void check_region(const RegionMonitor::Entry& entry);
  void warn(const std::string& text) const;

  GstElement* element_;
  std::shared_ptr<const PaletteSettings> settings_;
  bool warned_of_counts_ = false;
  bool warned_of_scene_ = false;
  bool warned_of_hold_ = false;
  bool warned_of_region_ = false;
  std::chrono::nanoseconds next_look_{};
  std::optional<Calibration> looked_with_;
  std::vector<uint16_t> scratch_;
};

}  // namespace thermal
