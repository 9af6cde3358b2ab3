// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "stream/scene_check.hpp"
#include "thermalpalette/frame.hpp"

namespace thermal {

/// Warns, once for each cause, where numbers may not mean what the user takes them for.
class Warnings {
 public:
  explicit Warnings(const Warn& warn) : warn_(warn), scene_(warn) {}

  void check(const InputFrame& frame, GstBuffer* buffer, const std::vector<RegionMonitor::Entry>& regions);

 private:
  void check_counts(const InputFrame& frame, GstBuffer* buffer);
  void check_unit(const InputFrame& frame);
  void check_hold(const InputFrame& frame, GstBuffer* buffer);
  void check_region(const RegionMonitor::Entry& entry);

  Warn warn_;
  SceneCheck scene_;
  std::shared_ptr<const PaletteSettings> settings_;
  bool warned_of_counts_ = false;
  bool warned_of_hold_ = false;
  bool warned_of_region_ = false;
  std::vector<uint16_t> scratch_;
};

}  // namespace thermal
