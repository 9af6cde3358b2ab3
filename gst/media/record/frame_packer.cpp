// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/record/frame_packer.hpp"

#include <utility>

#include "media/input_plane.hpp"

namespace thermal {

void FramePacker::take_event(GstEvent* event) {
  stream_.take_event(event);
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) has_flushed_ = true;
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS) return;
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  stream_.take_caps(caps);
  if (!gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw") ||
      !gst_video_info_from_caps(&info_.emplace(), caps))
    info_.reset();
}

/// After a seek, the recording goes on where it was.
void FramePacker::set_time(GstBuffer* buffer) {
  const GstClockTimeDiff next = last_time_ ? *last_time_ + static_cast<GstClockTimeDiff>(last_duration_) : 0;
  const GstClockTimeDiff own =
      GST_BUFFER_PTS_IS_VALID(buffer) ? GST_CLOCK_DIFF(0, GST_BUFFER_PTS(buffer)) : next - shift_;
  if (std::exchange(has_flushed_, false) || !last_time_ || own + shift_ <= *last_time_) shift_ = next - own;
  last_time_ = own + shift_;
  const Rate rate = info_->fps_n > 0 ? Rate{info_->fps_n, info_->fps_d} : Rate{25, 1};
  last_duration_ = time_of(GST_BUFFER_DURATION(buffer)).value_or(rate.time_of(1)).count();
  GST_BUFFER_PTS(buffer) = *last_time_;
  GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION(buffer) = last_duration_;
}

void FramePacker::add_rows(Packed& packed, FrameFacts facts) {
  GstBuffer* frame = packed.buffer.get();
  const Rect picture = facts.picture.value_or(Rect{0, 0, info_->width, info_->height});
  gst_video_info_set_format(&packed.info, GST_VIDEO_FORMAT_GRAY16_LE, picture.width,
                            picture.height + metadata_row_count(picture.width));
  packed.info.fps_n = info_->fps_n;
  packed.info.fps_d = info_->fps_d;
  if (facts.picture && picture.y == 0 && info_->finfo == packed.info.finfo && info_->width == picture.width)
    return;

  Owned<GstBuffer> with_rows(gst_buffer_new_allocate(nullptr, packed.info.size, nullptr));
  gst_buffer_copy_into(with_rows.get(), frame, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  {
    const InputPlane input(*info_, frame, picture, scratch_);
    const WordPlane& words = *input.plane().as_words();
    facts.pixels = words;
    const DecodedFrame judged = frames_.process(facts);
    const MappedFrame output(packed.info, with_rows.get(), GST_MAP_WRITE);
    copy_words(words, output.plane(0));
    write_metadata_rows(output.plane(0), words.width, words.height,
                        {judged.status, judged.settings_pending, facts.calibration, facts.utc,
                         GST_BUFFER_OFFSET_IS_VALID(frame) ? GST_BUFFER_OFFSET(frame) : judged.number});
  }
  packed.buffer = std::move(with_rows);
}

FramePacker::Packed FramePacker::pack(GstBuffer* frame) {
  if (!info_) refuse("The recorder takes raw video. Link it to one of thermalsrc's pads.");
  if (gst_buffer_get_size(frame) == 0) return {};
  // The copy shares the pixels.
  Packed packed{Owned<GstBuffer>(gst_buffer_copy(frame)), *info_};
  set_time(packed.buffer.get());
  if (!is_grey16(*info_)) return packed;
  const FrameFacts facts = stream_.describe(frame);
  packed.calibration = facts.calibration;
  add_rows(packed, facts);
  return packed;
}

}  // namespace thermal
