// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/stream.hpp"

#include <algorithm>
#include <utility>

#include <gst/thermal/thermal.h>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "thermalsrc/input.hpp"

namespace thermal {
namespace {

/// A failure on either pad stops both; the end of one does not.
GstFlowReturn combine(GstFlowReturn a, GstFlowReturn b) {
  const auto is_over = [](GstFlowReturn flow) { return flow == GST_FLOW_EOS || flow == GST_FLOW_NOT_LINKED; };
  if (is_over(a) && b != GST_FLOW_NOT_LINKED) return b;
  return is_over(b) || a != GST_FLOW_OK ? a : b;
}

/// Tells the watchdog for how long downstream has the thread.
class Pushing {
 public:
  explicit Pushing(Watchdog& watchdog) : watchdog_(watchdog) { watchdog_.set_pushing(true); }
  Pushing(const Pushing&) = delete;
  Pushing& operator=(const Pushing&) = delete;
  ~Pushing() { watchdog_.set_pushing(false); }

 private:
  Watchdog& watchdog_;
};

}  // namespace

Stream::Stream(GstElement* element, const SourceSettings& settings, const std::array<GstPad*, 2>& pads,
               const std::array<Branch, 2>& branches)
    : element_(element),
      settings_(settings),
      outlets_{{{pads[0], branches[0]}, {pads[1], branches[1]}}},
      decoder_(settings.stream, *this),
      watchdog_(element, settings, branches) {
  for (const Branch& branch : branches) branch.check_fed_by(candidates(settings.stream));
  gst_segment_init(&segment_, GST_FORMAT_UNDEFINED);
}

GstFlowReturn Stream::chain(GstBuffer* buffer) {
  if (watchdog_.has_failed()) return GST_FLOW_ERROR;
  start_once();
  flow_ = has_delivered_all() || ended_ ? GST_FLOW_EOS : GST_FLOW_OK;
  if (flow_ == GST_FLOW_OK) {
    const uint64_t before = delivered_;
    note_losses(buffer);
    feed(buffer);
    publish_stats();
    if (const auto doubt = decoder_.take_doubt()) post_warning(element_, Error(Error::Kind::Stream, *doubt));
    if (delivered_ == before) {
      watchdog_.data_arrived(decoder_.only_blanking(), [&] { return decoder_.diagnosis(); });
    }
  }
  if (flow_ == GST_FLOW_EOS && !std::exchange(ended_, true)) {
    watchdog_.end();
    forward(Owned<GstEvent>(gst_event_new_eos()));
  }
  return flow_;
}

void Stream::note_losses(GstBuffer* buffer) {
  const bool numbered = delivery_ && GST_BUFFER_OFFSET_IS_VALID(buffer) &&
                        GST_BUFFER_OFFSET_END(buffer) == GST_BUFFER_OFFSET(buffer) + 1;
  const uint64_t skipped = numbered && next_offset_ && GST_BUFFER_OFFSET(buffer) > *next_offset_
                               ? GST_BUFFER_OFFSET(buffer) - *next_offset_
                               : 0;
  next_offset_ = numbered ? std::optional(GST_BUFFER_OFFSET_END(buffer)) : std::nullopt;
  if (!std::exchange(fed_, true)) return;
  if (GST_BUFFER_FLAG_IS_SET(buffer, kBufferStartsAnew) && !delivery_) {
    decoder_.finish();
  } else if (skipped > 0 || GST_BUFFER_IS_DISCONT(buffer)) {
    decoder_.lose(skipped);
    discont_ = true;
  }
}

void Stream::feed(GstBuffer* buffer) {
  const bool timed = segment_.format == GST_FORMAT_TIME && GST_BUFFER_PTS_IS_VALID(buffer);
  clock_.set_input_time(timed
                            ? gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer))
                            : GST_CLOCK_TIME_NONE);
  if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED)) {
    decoder_.lose(1);
    return;
  }
  const MappedBuffer mapped(buffer, GST_MAP_READ);
  const ByteView bytes = mapped.bytes();
  if (!delivery_) {
    decoder_.feed(bytes);
  } else if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
             meta != nullptr && meta->stride[0] > 0) {
    decoder_.feed_frame(delivery_->transport, bytes.subspan(std::min(meta->offset[0], bytes.size())),
                        meta->stride[0]);
  } else {
    decoder_.feed_frame(delivery_->transport, bytes, delivery_->stride);
  }
}

bool Stream::event(Owned<GstEvent> event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS: {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event.get(), &caps);
      delivery_ = delivery_of(caps);
      return true;
    }
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment(event.get(), &segment_);
      return true;
    case GST_EVENT_EOS:
      watchdog_.end();
      start_once();
      if (!ended_) finish();
      return std::exchange(ended_, true) || forward(std::move(event));
    case GST_EVENT_FLUSH_STOP:
      decoder_.restart();
      clock_ = {};
      fed_ = ended_ = false;
      discont_ = true;
      for (Outlet& outlet : outlets_) outlet.flushed();
      return forward(std::move(event));
    default:
      // The input's stream id, tags and gaps are not those of the frames.
      return GST_EVENT_IS_STICKY(event.get()) || GST_EVENT_TYPE(event.get()) == GST_EVENT_GAP ||
             forward(std::move(event));
  }
}

void Stream::finish() {
  flow_ = GST_FLOW_OK;
  try {
    decoder_.finish();
  } catch (const Error& error) {
    if (!eos_expected_ && settings_.num_buffers != 0) post_error(element_, error);
  }
  publish_stats();
  if (decoder_.leftover() > 0 && !eos_expected_) {
    post_warning(element_, Error(Error::Kind::Stream,
                                 cat("The input ends ", decoder_.leftover(),
                                     " bytes into a frame. If the pictures look wrong, check model, format "
                                     "and stride, and that the capture starts with a whole frame.")));
  }
}

void Stream::start_once() {
  if (std::exchange(started_, true)) return;
  const guint group_id = gst_util_group_id_next();
  for (Outlet& outlet : outlets_) outlet.start_stream(group_id);
}

bool Stream::forward(Owned<GstEvent> event) {
  bool handled = false;
  for (const Outlet& outlet : outlets_) {
    handled |= gst_pad_push_event(outlet.pad(), gst_event_ref(event.get())) != FALSE;
  }
  return handled;
}

Rate Stream::rate_of(const Layout& layout) const {
  if (settings_.framerate.numerator > 0) return settings_.framerate;
  if (!delivery_ || delivery_->rate.numerator <= 0) return layout.rate;
  // Buffers of a stream with codes may be slices of it, which come at a rate of their own.
  const size_t buffer = delivery_->transport.row_bytes * delivery_->transport.rows;
  const size_t frame = frame_bytes(layout, 0);
  return delivery_->transport.rows >= layout.lines() && buffer >= frame ? delivery_->rate : layout.rate;
}

FramePlanes Stream::begin_frame(const Layout& layout) {
  if (flow_ != GST_FLOW_OK) return {};
  shape_ = {layout, rate_of(layout),
            layout.has_temperature() ? settings_.calibration.applied_to(layout.calibration()) : std::nullopt};
  for (Outlet& outlet : outlets_) outlet.announce(*shape_);
  return {outlets_[0].begin_frame(), outlets_[1].begin_frame()};
}

void Stream::end_frame(const FrameInfo& frame) {
  if (flow_ != GST_FLOW_OK) return;
  const Pushing pushing(watchdog_);
  const bool resumed = watchdog_.frame_arrived(*shape_, frame.embedded_sync);
  const bool discont = std::exchange(discont_, false) || resumed || frame.lost_before > 0;
  const FrameClock::Stamp stamp = clock_.next(shape_->rate, frame.lost_before);
  follow_shutter(frame.repeated);
  ++delivered_;
  publish_stats();

  flow_ = GST_FLOW_NOT_LINKED;
  for (Outlet& outlet : outlets_) {
    GstBuffer* buffer = outlet.end_frame().release();
    if (buffer == nullptr) continue;
    GST_BUFFER_PTS(buffer) = stamp.time;
    GST_BUFFER_DURATION(buffer) = stamp.duration;
    GST_BUFFER_OFFSET(buffer) = stamp.number;
    GST_BUFFER_OFFSET_END(buffer) = stamp.number + 1;
    if (discont) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    GstThermalMeta* meta = gst_buffer_add_thermal_meta(buffer);
    if (shape_->calibration) meta->calibration = {shape_->calibration->scale, shape_->calibration->offset};
    meta->shutter_closed = shutter_closed_;
    meta->repeated = frame.repeated;
    if (!frame.extra.empty()) meta->extra = g_bytes_new(frame.extra.data(), frame.extra.size());
    flow_ = combine(flow_, gst_pad_push(outlet.pad(), buffer));
  }
  if (flow_ == GST_FLOW_NOT_LINKED) {
    throw Error(Error::Kind::Settings,
                "Neither pad leads to a sink. Link the image pad, the temperature pad, or both.");
  }
  if (flow_ == GST_FLOW_OK && has_delivered_all()) flow_ = GST_FLOW_EOS;
}

/// No module says when a correction is over, but its temperatures stand still until then.
void Stream::follow_shutter(bool repeated) {
  constexpr gint64 kLongestFreeze = 5 * G_TIME_SPAN_SECOND;
  const gint64 overdue = g_get_monotonic_time() - shutter_closed_until_;
  shutter_closed_ = overdue < 0 || (shutter_closed_ && repeated && overdue < kLongestFreeze);
}

void Stream::publish_stats() {
  const std::scoped_lock lock(stats_mutex_);
  stats_ = decoder_.stats();
  stats_.frames = delivered_;
}

DecoderStats Stream::stats() const {
  const std::scoped_lock lock(stats_mutex_);
  return stats_;
}

}  // namespace thermal
