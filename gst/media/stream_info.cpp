// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/stream_info.hpp"

#include <gst/thermal/thermal.h>

#include "media/capture_time.hpp"
#include "media/input_plane.hpp"

namespace thermal {

namespace {

/// Marks a buffer that has passed, since the C API is called for pixel after pixel.
bool is_intact_by_mark(const MetadataRows& rows, GstBuffer* buffer) {
  const GQuark key = g_quark_from_static_string("thermal-intact-frame");
  // A pool uses its buffers again, so the mark names the frame.
  const guint mark = rows.record_crc ^ g_int64_hash(&GST_BUFFER_PTS(buffer));
  if (rows.record && mark != 0 &&
      GPOINTER_TO_UINT(gst_mini_object_get_qdata(&buffer->mini_object, key)) == mark)
    return true;
  if (!rows.is_intact()) return false;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  gst_mini_object_set_qdata(&buffer->mini_object, key, GUINT_TO_POINTER(mark), nullptr);
  return true;
}

}  // namespace

void StreamInfo::take_caps(const GstCaps* caps) {
  const auto info = grey16_info(caps);
  if (!info || !info_ || info->width != info_->width || info->height != info_->height) rows_ = {};
  info_ = info;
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
      size_with_rows_.reset();
      rows_ = {};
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
  if (parsed.from_thermalsrc) size_with_rows_ = parsed.size_with_rows;
  has_own_title_ = has_own_title_ || parsed.from_thermalsrc;
  return true;
}

void StreamInfo::read_rows(GstBuffer* buffer, bool marks_buffer, FrameFacts& input) {
  if (info_ && size_with_rows_ && size_with_rows_->width == info_->width &&
      size_with_rows_->height == info_->height)
    rows_.expect(info_->width, info_->height);
  input.picture = rows_.picture();
  GstVideoFrame frame;
  if (!info_ || gst_buffer_get_size(buffer) == 0 ||
      !gst_video_frame_map(&frame, &*info_, buffer, GST_MAP_READ))
    return;
  rows_.read({static_cast<const uint8_t*>(frame.data[0]), 2, frame.info.stride[0], info_->width,
              info_->height, !GST_VIDEO_FORMAT_INFO_IS_LE(info_->finfo)},
             input, [&](const MetadataRows& rows) {
               return marks_buffer ? is_intact_by_mark(rows, buffer) : rows.is_intact();
             });
  gst_video_frame_unmap(&frame);
}

FrameFacts StreamInfo::describe(GstBuffer* buffer, bool marks_buffer) {
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  has_seen_meta_ = has_seen_meta_ || meta != nullptr;
  const bool fills_gap = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
  FrameFacts input{.utc = capture_time_of(buffer),
                   .calibration = of_stream_tags_ ? of_stream_tags_ : of_global_tags_,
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
  read_rows(buffer, marks_buffer, input);
  return input;
}

FrameFacts describe(GstSample* sample, const GstThermalCalibration* given) {
  StreamInfo stream;
  stream.take_caps(gst_sample_get_caps(sample));
  FrameFacts input = stream.describe(gst_sample_get_buffer(sample), true);
  if (given != nullptr) input.calibration = {given->scale, given->offset};
  if (input.calibration && !input.calibration->valid()) input.calibration.reset();
  return input;
}

}  // namespace thermal
