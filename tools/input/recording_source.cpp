// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/recording_source.hpp"

#include <gst/thermal/thermal.h>

#include "media/capture_time.hpp"

namespace thermal::tool {

RecordingSource::RecordingSource(const Input& input, Pipeline& pipeline, bool with_rows)
    : with_rows_(with_rows),
      reader_(input.path, input.recording, warn),
      element_(pipeline.add(nullptr, "appsrc", "format=time stream-type=seekable")) {
  const auto need_data = +[](GstElement* source, guint /*bytes*/, RecordingSource* self) {
    try {
      self->push_next();
    } catch (const std::exception& error) {
      gst_element_message_full(source, GST_MESSAGE_ERROR, GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED,
                               g_utf8_make_valid(error.what(), -1), nullptr, __FILE__, GST_FUNCTION,
                               __LINE__);
    }
  };
  const auto seek_data = +[](GstElement* /*source*/, guint64 time, RecordingSource* self) -> gboolean {
    self->from_ = Nanoseconds(time);
    self->has_sought_ = time > 0;
    if (self->from_ <= self->reader_.position()) self->reader_.rewind();
    return TRUE;
  };
  g_signal_connect(element_, "need-data", G_CALLBACK(need_data), this);
  g_signal_connect(element_, "seek-data", G_CALLBACK(seek_data), this);
}

void RecordingSource::set_caps(const InputFrame& frame) {
  const WordPlane& words = frame.words;
  GstVideoInfo info;
  gst_video_info_set_format(&info, GST_VIDEO_FORMAT_GRAY16_LE, words.width,
                            words.height + (with_rows_ ? metadata_row_count(words.width) : 0));
  gst_util_double_to_fraction(frame.rate, &info.fps_n, &info.fps_d);
  if (info_ && gst_video_info_is_equal(&*info_, &info)) return;
  info_ = info;
  g_object_set(element_, "caps", Owned<GstCaps>(gst_video_info_to_caps(&info)).get(), nullptr);
}

Owned<GstBuffer> RecordingSource::buffer_of(const InputFrame& frame) {
  set_caps(frame);
  const auto utc = frame.date ? std::optional<Nanoseconds>(frame.date->time_since_epoch()) : std::nullopt;
  Owned<GstBuffer> buffer(gst_buffer_new_allocate(nullptr, info_->size, nullptr));
  {
    const WordPlane& words = frame.words;
    const MappedFrame mapped(*info_, buffer.get(), GST_MAP_WRITE);
    const Plane plane = mapped.plane(0);
    for (int y = 0; y < words.height; ++y)
      std::memcpy(plane.row(y), words.row(y), sizeof(uint16_t) * words.width);
    // Whoever reads the rows takes their time as certain.
    if (with_rows_) {
      write_metadata_rows(plane, words.width, words.height,
                          {frame.status, frame.settings_pending, frame.calibration,
                           frame.date_is_certain ? utc : std::nullopt, frame.number});
    }
  }
  GST_BUFFER_PTS(buffer.get()) = frame.time.count();
  GST_BUFFER_DURATION(buffer.get()) = frame.duration.count();
  if (utc) add_capture_time(buffer.get(), *utc);
  GstThermalMeta* meta = gst_buffer_add_thermal_meta(buffer.get());
  if (frame.calibration) meta->calibration = {frame.calibration->scale, frame.calibration->offset};
  meta->shutter_closed = frame.status == FrameStatus::Shutter;
  meta->repeated = frame.status == FrameStatus::Repeated;
  meta->settings_pending = frame.settings_pending;
  return buffer;
}

const InputFrame* RecordingSource::next_frame() {
  for (;;) {
    const InputFrame* frame = reader_.read(from_, never_);
    if (frame == nullptr || (frame->status != FrameStatus::Damaged && frame->status != FrameStatus::Filler))
      return frame;
  }
}

void RecordingSource::push_next() {
  const InputFrame* frame = next_frame();
  // A seek beyond the end leads to the last frame.
  if (std::exchange(has_sought_, false) && frame == nullptr) {
    from_ = reader_.position();
    reader_.rewind();
    frame = next_frame();
  }
  GstFlowReturn flow = GST_FLOW_OK;
  if (frame == nullptr) return g_signal_emit_by_name(element_, "end-of-stream", &flow);
  g_signal_emit_by_name(element_, "push-buffer", buffer_of(*frame).get(), &flow);
}

}  // namespace thermal::tool
