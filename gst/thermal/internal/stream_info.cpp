// SPDX-License-Identifier: LGPL-2.1-or-later
#include "internal/stream_info.hpp"

#include <gst/thermal/thermal.h>

#include "internal/capture_time.hpp"
#include "internal/input_plane.hpp"
#include "stream/metadata_rows.hpp"

namespace thermal {

namespace {

bool is_intact(const MetadataRows& rows, GstMiniObject* checked) {
  if (checked == nullptr) return rows.is_intact();
  // appsink uses its sample again for the next frame, so the mark names the record.
  const GQuark key = g_quark_from_static_string("thermal-intact-record");
  const guint known = GPOINTER_TO_UINT(gst_mini_object_get_qdata(checked, key));
  if (rows.record && known != 0 && known == rows.record_crc) return true;
  if (!rows.is_intact()) return false;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  gst_mini_object_set_qdata(checked, key, GUINT_TO_POINTER(rows.record_crc), nullptr);
  return true;
}

}  // namespace

void StreamInfo::take_caps(const GstCaps* caps) {
  const auto info = grey16_info(caps);
  if (!info || !info_ || info->width != info_->width || info->height != info_->height) picture_.reset();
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
      picture_.reset();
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

void StreamInfo::read_rows(GstBuffer* buffer, GstMiniObject* checked, FrameInput& input) {
  input.picture = picture_;
  GstVideoFrame frame;
  if (!info_ || gst_buffer_get_size(buffer) == 0 ||
      !gst_video_frame_map(&frame, &*info_, buffer, GST_MAP_READ))
    return;
  const auto rows =
      find_metadata_rows({static_cast<const uint8_t*>(frame.data[0]), 2, frame.info.stride[0], info_->width,
                          info_->height, !GST_VIDEO_FORMAT_INFO_IS_LE(info_->finfo)});
  const bool intact = rows && is_intact(*rows, checked);
  gst_video_frame_unmap(&frame);
  if (rows) input.picture = picture_ = rows->picture;
  if (!picture_) return;
  input.from_camera = input.zeros_are_filler = input.has_noise = true;
  input.calibration.reset();
  input.utc.reset();
  input.damaged = input.damaged || !intact;
  if (!rows || !rows->record) return;
  const FrameRecord& record = *rows->record;
  input.calibration = record.calibration;
  input.utc = record.utc;
  input.damaged = input.damaged || record.status == FrameStatus::Damaged;
  input.shutter_closed = input.shutter_closed || record.status == FrameStatus::Shutter;
  input.filler = input.filler || record.status == FrameStatus::Filler;
  input.settings_pending = input.settings_pending || record.settings_pending;
}

FrameInput StreamInfo::describe(GstBuffer* buffer, GstMiniObject* checked) {
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  has_seen_meta_ = has_seen_meta_ || meta != nullptr;
  const bool fills_gap = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
  FrameInput input{.utc = capture_time_of(buffer),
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
  read_rows(buffer, checked, input);
  return input;
}

FrameInput describe(GstSample* sample, const GstThermalCalibration* given) {
  StreamInfo stream;
  stream.take_caps(gst_sample_get_caps(sample));
  FrameInput input = stream.describe(gst_sample_get_buffer(sample), GST_MINI_OBJECT_CAST(sample));
  if (given != nullptr) input.calibration = {given->scale, given->offset};
  if (input.calibration && !input.calibration->valid()) input.calibration.reset();
  return input;
}

}  // namespace thermal
