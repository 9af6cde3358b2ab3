// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/processor.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>
#include <utility>

namespace thermal {

void Processor::set_format(const GstCaps* caps, const GstVideoInfo& info) {
  calibration_.take_caps(caps);
  if (info.width != info_.width || info.height != info_.height || info.finfo != info_.finfo) agc_.restart();
  info_ = info;
}

Owned<GstEvent> Processor::take_event(Owned<GstEvent> event) {
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_FLUSH_STOP) {
    timestamp_ = GST_CLOCK_TIME_NONE;
    if (!settings_ || !settings_->agc.hold) agc_.restart();
  }
  return calibration_.take_event(std::move(event));
}

void Processor::advance_time(GstBuffer* buffer, const GstSegment& segment) {
  const GstClockTime timestamp = GST_BUFFER_PTS(buffer);
  GstClockTime step =
      info_.fps_n > 0 ? gst_util_uint64_scale_int(GST_SECOND, info_.fps_d, info_.fps_n) : 40 * GST_MSECOND;
  if (GST_CLOCK_TIME_IS_VALID(timestamp)) {
    if (GST_CLOCK_TIME_IS_VALID(timestamp_) && timestamp > timestamp_) step = timestamp - timestamp_;
    const GstClockTime stream_time = segment.format == GST_FORMAT_TIME
                                         ? gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, timestamp)
                                         : GST_CLOCK_TIME_NONE;
    if (GST_CLOCK_TIME_IS_VALID(stream_time)) gst_object_sync_values(GST_OBJECT(element_), stream_time);
  }
  timestamp_ = timestamp;
  time_ += std::chrono::nanoseconds(step);
}

void Processor::observe(GstBuffer* buffer, const GstSegment& segment) {
  advance_time(buffer, segment);
  settings_ = store_.for_frame();
  scale_ = {is_eight_bit() ? std::nullopt : settings_->calibration.applied_to(calibration_.get()),
            settings_->unit};
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  shutter_closed_ = meta != nullptr && meta->shutter_closed;
}

void Processor::draw(GstBuffer* input, GstBuffer* output, const GstVideoInfo& output_info) {
  if (GstThermalMeta* meta = gst_buffer_get_thermal_meta(output)) meta->calibration = {0, 0};

  const InputWords in(info_, input, scratch_);
  const MappedFrame out(output_info, output, GST_MAP_WRITE);
  const Curve& curve =
      agc_.follow({in.words(), is_eight_bit(), shutter_closed_, time_ - std::exchange(drawn_time_, time_)},
                  settings_->agc, scale_);
  Palette palette = palettes().at(settings_->palette).colours;
  if (settings_->invert) std::ranges::reverse(palette);
  painter_.paint(in.words(), curve, palette, settings_->detail, surface_of(out));
}

}  // namespace thermal
