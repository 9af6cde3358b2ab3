// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/thermal/gstthermalcalibration.h>

#include "media/input_plane.hpp"
#include "stream/frame.hpp"

namespace thermal {

/// The temperatures of a sample, for the functions of the library that take a whole frame.
class SampleFrame {
 public:
  /// A `given` calibration replaces the sample's own. Throws a Stream error if this frame is no measurement,
  /// and a Settings error if no frame of its stream can give degrees.
  SampleFrame(GstSample* sample, const GstThermalCalibration* given);

  [[nodiscard]] const WordPlane& words() const { return *mapped_->plane().as_words(); }
  /// It has a calibration.
  [[nodiscard]] const FrameFacts& facts() const { return facts_; }

 private:
  FrameFacts facts_;
  std::vector<uint16_t> scratch_;
  std::optional<InputPlane> mapped_;
};

}  // namespace thermal
