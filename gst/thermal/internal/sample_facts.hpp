// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/thermal/gstthermalcalibration.h>
#include <gst/thermal/gstthermalmeta.h>

// What a buffer says of its pixels. For the library, the plugin and the tool; it is not installed.
namespace thermal {

/// Whether upstream says that the buffer shows no scene.
inline bool is_flagged(const GstBuffer* buffer) {
  return GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED) ||
         GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
}

/// The one given, else that of the caps, else that of the meta. The sample must have caps and a buffer.
inline GstThermalCalibration calibration_of(GstSample* sample, const GstThermalCalibration* given) {
  if (given != nullptr) return *given;
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(gst_sample_get_buffer(sample));
  GstThermalCalibration own = meta != nullptr ? meta->calibration : GstThermalCalibration{};
  gst_thermal_calibration_from_caps(&own, gst_sample_get_caps(sample));
  return own;
}

}  // namespace thermal
