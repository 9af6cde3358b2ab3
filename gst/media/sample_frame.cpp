// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/sample_frame.hpp"

#include "media/stream_info.hpp"
#include "model/models.hpp"
#include "stream/frame_pipeline.hpp"

namespace thermal {

SampleFrame::SampleFrame(GstSample* sample, const GstThermalCalibration* given) {
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const auto info = grey16_info(gst_sample_get_caps(sample));
  if (info && buffer != nullptr) facts_ = describe(sample, given);
  const Rect size = facts_.picture.value_or(info ? Rect{0, 0, info->width, info->height} : Rect());
  if (!info || buffer == nullptr || size.width > kMaxSize || size.height > kMaxSize) {
    refuse(
        "The frame is no 16-bit grey of up to 4096x4096, and so has no temperatures. Take it from the "
        "temperature pad, with no thermalpalette or videoconvert in between.");
  }
  if (facts_.damaged)
    throw Error(Error::Kind::Stream, "The frame is damaged, and so no measurement. Take another one.");
  if (!facts_.calibration) {
    refuse(
        "The frame holds counts, not degrees. Give the camera calibration-points or temperature-scale. Open "
        "a "
        "recording with thermalsrc, which finds its calibration.");
  }
  if (!facts_.filler) facts_.pixels = mapped_.emplace(*info, buffer, facts_.picture, scratch_).plane();
  if (!is_measurement(status_of(facts_))) {
    throw Error(Error::Kind::Stream,
                "The frame is no measurement, as while the shutter is closed. Take a later one.");
  }
}

}  // namespace thermal
