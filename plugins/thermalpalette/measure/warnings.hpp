// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "thermalpalette/input/frame.hpp"

namespace thermal {

/// Warns, once for each cause, where numbers may not mean what the user takes them for.
class Warnings {
 public:
  explicit Warnings(Warn warn) : warn_(std::move(warn)) {}

  void check(const PaletteFrame& frame, GstBuffer* buffer, const std::vector<RegionMonitor::Entry>& regions);

 private:
  void check_counts(const PaletteFrame& frame, GstBuffer* buffer);
  void check_unit(const PaletteFrame& frame);
  void check_limits(const PaletteFrame& frame);
  void check_region(const RegionMonitor::Entry& entry);
  void check_rows(const PaletteFrame& frame);

  Warn warn_;
  std::shared_ptr<const PaletteSettings> settings_;
  bool warned_of_counts_ = false;
  bool warned_of_limit_ = false;
  bool warned_of_region_ = false;
  bool warned_of_rows_ = false;
  Conversion conversion_;
};

}  // namespace thermal
