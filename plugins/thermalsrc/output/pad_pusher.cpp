// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/pad_pusher.hpp"

#include "media/calibration_tags.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {

bool PadPusher::announce(const std::shared_ptr<const FrameFormat>& format,
                         const std::shared_ptr<GstEvent>& segment, guint32 seqnum) {
  if (!started_) {
    started_ = true;
    // Random, so that two cameras in one pipeline have different ids.
    const Owned<gchar> id(g_strdup_printf("%08x%08x/%s", g_random_int(), g_random_int(), pad_name(kind_)));
    GstEvent* event = gst_event_new_stream_start(id.get());
    gst_event_set_group_id(event, group_id_);
    gst_pad_push_event(pad_, event);
  }
  if (!format || !carries(format->layout, kind_)) return false;

  const bool is_new = format != format_;
  const bool was_calibrated = format_ && format_->calibration;
  format_ = format;
  if (is_new) {
    const Owned<GstCaps> caps = caps_of(kind_, *format);
    GST_INFO_OBJECT(pad_, "Caps: %" GST_PTR_FORMAT, caps.get());
    gst_pad_push_event(pad_, gst_event_new_caps(caps.get()));
  }
  if (!std::exchange(has_segment_, true) || segment != segment_) {
    segment_ = segment;
    GstSegment plain;
    gst_segment_init(&plain, GST_FORMAT_TIME);
    GstEvent* event = segment ? gst_event_copy(segment.get()) : gst_event_new_segment(&plain);
    if (!segment) gst_event_set_seqnum(event, seqnum);
    gst_pad_push_event(pad_, event);
  }
  if (is_new && kind_ == PadKind::Temperature) {
    const GstVideoInfo info = video_info(kind_, *format);
    const auto size_with_rows =
        format->metadata_rows ? std::optional(Rect{0, 0, info.width, info.height}) : std::nullopt;
    gst_pad_push_event(
        pad_, gst_event_new_tag(
                  make_temperature_tags(format->calibration, was_calibrated, size_with_rows).release()));
  }
  return is_new;
}

GstFlowReturn PadPusher::push(Owned<GstBuffer> buffer, uint64_t serial) {
  if (serial != next_serial_) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  position_ = GST_BUFFER_PTS(buffer.get()) + GST_BUFFER_DURATION(buffer.get());
  const guint64 number = GST_BUFFER_OFFSET(buffer.get());
  const GstFlowReturn flow = gst_pad_push(pad_, buffer.release());
  GST_LOG_OBJECT(pad_, "Pushed frame %" G_GUINT64_FORMAT ": %s", number, gst_flow_get_name(flow));
  if (flow != GST_FLOW_OK) fed_peer_ = nullptr;
  if (flow == GST_FLOW_OK && fed_peer_ == nullptr) fed_peer_ = real_peer(pad_).get();
  next_serial_ = flow == GST_FLOW_OK ? std::optional(serial + 1) : std::nullopt;
  return flow;
}

void PadPusher::push(Owned<GstEvent> event) {
  gst_pad_push_event(pad_, event.release());
}

void PadPusher::push_gap(GstClockTime until) {
  if (!has_segment_ || (GST_CLOCK_TIME_IS_VALID(position_) && until <= position_)) return;
  const GstClockTime from = GST_CLOCK_TIME_IS_VALID(position_) ? position_ : until;
  position_ = until;
  GST_LOG_OBJECT(pad_, "No frame until %" GST_TIME_FORMAT, GST_TIME_ARGS(until));
  gst_pad_push_event(pad_, gst_event_new_gap(from, until - from));
}

void PadPusher::push_eos(Owned<GstEvent> event, bool may_go_on) {
  GST_INFO_OBJECT(pad_, "Pushing EOS");
  push(std::move(event));
  if (!may_go_on) *this = {pad_, kind_, group_id_};
}

bool PadPusher::has_fed_peer() {
  if (fed_peer_ != real_peer(pad_).get()) fed_peer_ = nullptr;
  return fed_peer_ != nullptr;
}

void PadPusher::flushed() {
  started_ = started_ && has_stream(pad_);
  format_.reset();
  has_segment_ = false;
  next_serial_.reset();
  position_ = GST_CLOCK_TIME_NONE;
}

}  // namespace thermal
