// SPDX-License-Identifier: LGPL-2.1-or-later
#include "internal/stream_info.hpp"

#include <gst/thermal/thermal.h>

namespace thermal {

void StreamInfo::take_caps(const GstCaps* caps) {
  GstThermalCalibration found{};
  const bool calibrated = gst_thermal_calibration_from_caps(&found, caps);
  // If the new caps have lost the calibration, the tag that came with the old caps is stale too.
  if (of_caps_ && !calibrated) of_stream_tags_.reset();
  of_caps_ = calibrated ? std::optional(Calibration{found.scale, found.offset}) : std::nullopt;
}

bool StreamInfo::take_event(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) {
    const gchar* id = nullptr;
    gst_event_parse_stream_start(event, &id);
    // rtpgstpay repeats the event for late receivers.
    if (stream_id_ != id) {
      of_stream_tags_ = of_global_tags_ = std::nullopt;
      has_own_title_ = has_seen_meta_ = false;
    }
    stream_id_ = id;
  }
  if (GST_EVENT_TYPE(event) != GST_EVENT_TAG) return false;

  GstTagList* tags = nullptr;
  gst_event_parse_tag(event, &tags);
  const TemperatureTags parsed = parse_temperature_tags(tags);
  // Elements and users send tags of their own, such as a bit rate. Those must not clear the calibration.
  if (!parsed.calibration && !parsed.uncalibrated) return false;
  (gst_tag_list_get_scope(tags) == GST_TAG_SCOPE_GLOBAL ? of_global_tags_ : of_stream_tags_) =
      parsed.calibration;
  has_own_title_ = has_own_title_ || parsed.from_thermalsrc;
  return true;
}

FrameInput StreamInfo::describe(GstBuffer* buffer) {
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  has_seen_meta_ = has_seen_meta_ || meta != nullptr;
  const bool fills_gap = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
  FrameInput input{.calibration = of_stream_tags_ ? of_stream_tags_ : of_global_tags_,
                   .damaged = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED),
                   .filler = fills_gap && gst_buffer_get_size(buffer) == 0,
                   .fills_gap = fills_gap,
                   .from_camera = has_own_title_ || meta != nullptr,
                   .zeros_are_filler = has_own_title_ || has_seen_meta_,
                   .has_noise = has_own_title_};
  if (meta != nullptr) {
    if (const Calibration own{meta->calibration.scale, meta->calibration.offset}; own.valid())
      input.calibration = own;
    input.shutter_closed = meta->shutter_closed != FALSE;
    input.settings_pending = meta->settings_pending != FALSE;
    // The meta compares with a frame that may have been dropped since, so the pixels decide.
    input.has_noise = input.has_noise || meta->repeated != FALSE;
  }
  if (of_caps_) input.calibration = of_caps_;
  return input;
}

FrameInput describe(GstSample* sample, const GstThermalCalibration* given) {
  StreamInfo stream;
  stream.take_caps(gst_sample_get_caps(sample));
  FrameInput input = stream.describe(gst_sample_get_buffer(sample));
  if (given != nullptr) input.calibration = {given->scale, given->offset};
  if (input.calibration && !input.calibration->valid()) input.calibration.reset();
  return input;
}

}  // namespace thermal
