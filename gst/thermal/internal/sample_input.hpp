// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/thermal/gstthermalcalibration.h>

#include "internal/stream_info.hpp"

namespace thermal {

/// Describes a sample that has caps and a buffer, all but its pixels. A `given` calibration replaces its own.
inline FrameInput describe(GstSample* sample, const GstThermalCalibration* given) {
  StreamInfo stream;
  stream.take_caps(gst_sample_get_caps(sample));
  FrameInput input = stream.describe(gst_sample_get_buffer(sample));
  if (given != nullptr) input.calibration = {given->scale, given->offset};
  if (input.calibration && !input.calibration->valid()) input.calibration.reset();
  return input;
}

}  // namespace thermal
