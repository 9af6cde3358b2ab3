// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/stream.hpp"

#include <algorithm>
#include <utility>

#include <gst/thermal/thermal.h>

#include "base/text.hpp"
#include "internal/sample_facts.hpp"
#include "measure/sight.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/input/input.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {
namespace {

StreamSettings as_calibrated(StreamSettings settings, const Calibrator& calibrator) {
  settings.own_calibration = calibrator.is_set();
  return settings;
}

}  // namespace

Stream::Stream(GstElement* element, const SourceSettings& settings, const PerPad<GhostedPad>& pads)
    : element_(element),
      settings_(settings),
      calibrator_(settings.calibration, settings.curve),
      temperature_pad_(pads.at(static_cast<size_t>(PadKind::Temperature)).pad),
      output_(element, pads),
      decoder_(as_calibrated(settings.stream, calibrator_), *this),
      signal_(element, settings.reconnect),
      watchdog_(Milliseconds(settings.timeout_ms), [this](const Error& reason) {
        signal_.lose(reason);
        output_.push_gap();
      }) {
  for (const PadKind kind : kPadKinds) {
    check_carried(pads.at(static_cast<size_t>(kind)).ghost, kind, candidates(settings.stream));
  }
  gst_segment_init(&segment_, GST_FORMAT_UNDEFINED);
}

void Stream::set_length(uint64_t bytes) {
  decoder_.set_length(bytes);
}

GstFlowReturn Stream::chain(GstBuffer* buffer) {
  if (signal_.has_failed()) return GST_FLOW_ERROR;
  flow_ = has_delivered_all() || ended_ ? GST_FLOW_EOS : output_.flow();
  if (flow_ == GST_FLOW_OK) {
    const uint64_t before = delivered_;
    note_losses(buffer);
    feed(buffer);
    publish_stats();
    if (const auto warning = decoder_.take_warning())
      post_warning(element_, Error(Error::Kind::Stream, *warning));
    if (delivered_ == before) {
      const bool starting = decoder_.only_blanking() || (delivered_ == 0 && filler_ == Filler::OneWord);
      watchdog_.data_arrived(starting, [&] { return why_no_frames(); });
    }
  }
  if (flow_ != GST_FLOW_OK) GST_INFO_OBJECT(element_, "The input is told %s", gst_flow_get_name(flow_));
  if (flow_ == GST_FLOW_EOS) end(Owned<GstEvent>(gst_event_new_eos()));
  return flow_;
}

void Stream::lose_signal(const Error& reason) {
  signal_.lose(reason);
  watchdog_.trip(reason);
}

void Stream::note_losses(GstBuffer* buffer) {
  const bool numbered = input_caps_ && GST_BUFFER_OFFSET_IS_VALID(buffer) &&
                        GST_BUFFER_OFFSET_END(buffer) == GST_BUFFER_OFFSET(buffer) + 1;
  const uint64_t skipped = numbered && next_offset_ && GST_BUFFER_OFFSET(buffer) > *next_offset_
                               ? GST_BUFFER_OFFSET(buffer) - *next_offset_
                               : 0;
  next_offset_ = numbered ? std::optional(GST_BUFFER_OFFSET_END(buffer)) : std::nullopt;
  if (!fed_) {
    fed_ = true;
    return;
  }
  if (GST_BUFFER_FLAG_IS_SET(buffer, kBufferStartsAnew) && !input_caps_) {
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
  if (is_flagged(buffer)) {
    decoder_.lose(1, "the input marked it as corrupted or as a gap");
    return;
  }
  const MappedBuffer mapped(buffer, GST_MAP_READ);
  const ByteView bytes = mapped.bytes();
  if (!input_caps_) {
    decoder_.feed(bytes);
  } else if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
             meta != nullptr && meta->stride[0] > 0) {
    decoder_.feed_frame(input_caps_->transport, bytes.subspan(std::min(meta->offset[0], bytes.size())),
                        meta->stride[0]);
  } else {
    decoder_.feed_frame(input_caps_->transport, bytes, input_caps_->stride);
  }
}

bool Stream::event(Owned<GstEvent> event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS: {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event.get(), &caps);
      GST_INFO_OBJECT(element_, "The input has the caps %" GST_PTR_FORMAT, caps);
      input_caps_ = parse_input_caps(caps);
      return true;
    }
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment(event.get(), &segment_);
      return true;
    case GST_EVENT_EOS:
      watchdog_.end();
      if (!ended_) finish();
      end(std::move(event));
      return true;
    case GST_EVENT_FLUSH_STOP:
      decoder_.restart();
      clock_ = {};
      fed_ = ended_ = false;
      discont_ = true;
      return output_.push(std::move(event));
    default:
      // The input's stream id, tags and gaps are not those of the frames.
      return GST_EVENT_IS_STICKY(event.get()) || GST_EVENT_TYPE(event.get()) == GST_EVENT_GAP ||
             output_.push(std::move(event));
  }
}

void Stream::finish() {
  flow_ = GST_FLOW_OK;
  try {
    decoder_.finish();
    if (delivered_ == 0 && filler_ != Filler::None) throw Error(Error::Kind::Stream, why_no_frames());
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

void Stream::end(Owned<GstEvent> eos) {
  if (ended_) return;
  ended_ = true;
  watchdog_.end();
  output_.push(std::move(eos));
}

Rate Stream::rate_of(const Layout& layout) const {
  if (settings_.framerate.numerator > 0) return settings_.framerate;
  if (!input_caps_ || input_caps_->rate.numerator <= 0) return layout.rate;
  // Buffers of a stream with codes may be slices of it, which come at a rate of their own.
  const size_t buffer = input_caps_->transport.row_bytes * input_caps_->transport.rows;
  const size_t frame = frame_bytes(layout, 0);
  return input_caps_->transport.rows >= layout.lines() && buffer >= frame ? input_caps_->rate : layout.rate;
}

FramePlanes Stream::begin_frame(const Layout& layout) {
  if (flow_ != GST_FLOW_OK) return {};
  format_ = {layout, rate_of(layout),
             layout.has_temperature()
                 ? calibrator_.calibration(layout.calibration(), layout.packing->temperature_mask())
                 : std::nullopt};
  output_.set_format(*format_);
  temperatures_ = writers_[1].begin(output_, *format_);
  return {writers_[0].begin(output_, *format_), temperatures_};
}

void Stream::end_frame(const FrameInfo& frame) {
  if (flow_ != GST_FLOW_OK) return;
  lost_ += frame.lost_before;
  const bool shutter_closed = shows_shutter(frame);
  // Whoever wants only the picture of a module that measures nothing gets it.
  const bool is_filler = frame.filler != Filler::None && !shutter_closed && real_peer(temperature_pad_);
  filler_ = is_filler ? frame.filler : Filler::None;
  if (is_filler) return drop_filler(frame);

  watchdog_.begin_frame();
  calibrator_.convert(temperatures_, frame.layout.width, frame.layout.height);
  shutter_.hide(temperatures_, frame.layout, shutter_closed);
  push_frame(frame, shutter_closed);
  watchdog_.end_frame();
}

/// By the time of capture, since a backlog in the input makes frames older than they seem.
bool Stream::shows_shutter(const FrameInfo& frame) {
  const gint64 period =
      gst_util_uint64_scale_int(G_USEC_PER_SEC, format_->rate.denominator, format_->rate.numerator);
  gint64 age = period;
  if (GST_CLOCK_TIME_IS_VALID(clock_.input_time()) && output_.is_live()) {
    const GstClockTime now = gst_element_get_current_running_time(element_);
    // Timestamps that are far from the clock are somebody's own count.
    const GstClockTimeDiff since = GST_CLOCK_DIFF(clock_.input_time(), now);
    if (GST_CLOCK_TIME_IS_VALID(now) && since >= 0 && since < 10 * GST_SECOND) age = since / GST_USECOND;
  }
  const gint64 start = g_get_monotonic_time() - age;
  return shutter_.was_closed(start, start + period, frame.repeated);
}

void Stream::drop_filler(const FrameInfo& frame) {
  frames_dropped(1, frame.filler == Filler::Picture ? "its temperatures are a picture"
                                                    : "its temperatures are one word");
  // What comes before the first frame is the camera's start, and no loss.
  if (delivered_ == 0) return;
  ++lost_;
  ++filler_dropped_;
}

std::string Stream::why_no_frames() const {
  return filler_ != Filler::None ? explain(filler_) : decoder_.diagnosis();
}

bool Stream::follow_signal(const FrameInfo& frame, bool shutter_closed) {
  still_frames_ = (frame.repeated && frame.filler == Filler::None) || shutter_closed ? still_frames_ + 1 : 0;
  const Rate rate = format_->rate;
  const bool frozen =
      still_frames_ * rate.denominator >= static_cast<uint64_t>(kLongestFfc.count()) * rate.numerator;
  const bool resumed = signal_.lock(*format_, frame.embedded_sync, frozen);
  if (frozen) signal_.freeze(shutter_closed);
  return resumed;
}

void Stream::push_frame(const FrameInfo& frame, bool shutter_closed) {
  const bool resumed = follow_signal(frame, shutter_closed);
  const bool discont = discont_ || resumed || lost_ > 0;
  const FrameClock::Stamp stamp =
      clock_.next(format_->rate, lost_, resumed ? output_.position() : GST_CLOCK_TIME_NONE);
  discont_ = false;
  lost_ = 0;
  ++delivered_;
  update_duration(stamp);
  publish_stats();

  PerPad<Owned<GstBuffer>> buffers{writers_[0].end(), writers_[1].end()};
  for (const Owned<GstBuffer>& owned : buffers) {
    GstBuffer* buffer = owned.get();
    if (buffer == nullptr) continue;
    GST_BUFFER_PTS(buffer) = stamp.time;
    GST_BUFFER_DURATION(buffer) = stamp.duration;
    GST_BUFFER_OFFSET(buffer) = stamp.number;
    GST_BUFFER_OFFSET_END(buffer) = stamp.number + 1;
    if (discont) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    GstThermalMeta* meta = gst_buffer_add_thermal_meta(buffer);
    if (format_->calibration) meta->calibration = {format_->calibration->scale, format_->calibration->offset};
    meta->shutter_closed = shutter_closed;
    meta->repeated = frame.repeated || (shutter_closed && frame.layout.has_temperature());
    if (!frame.extra.empty()) meta->extra = g_bytes_new(frame.extra.data(), frame.extra.size());
  }
  flow_ = output_.push(std::move(buffers));
  if (flow_ == GST_FLOW_OK && has_delivered_all()) flow_ = GST_FLOW_EOS;
}

void Stream::frames_dropped(uint64_t count, const char* reason) {
  GST_INFO_OBJECT(element_, "Dropped %" G_GUINT64_FORMAT " on both pads: %s", count, reason);
}

void Stream::update_duration(const FrameClock::Stamp& stamp) {
  std::optional<uint64_t> left = decoder_.frames_left();
  if (!left) return;
  if (settings_.loop) left = UINT64_MAX;
  if (settings_.num_buffers >= 0) left = std::min(*left, settings_.num_buffers - delivered_);
  if (left == UINT64_MAX) return;
  const Rate rate = format_->rate;
  const GstClockTime duration =
      stamp.time + gst_util_uint64_scale(*left + 1, GST_SECOND * rate.denominator, rate.numerator);
  // Rounding alone is no change.
  if (GST_CLOCK_TIME_IS_VALID(duration_) && std::abs(GST_CLOCK_DIFF(duration_, duration)) < GST_USECOND)
    return;
  duration_ = duration;
  gst_element_post_message(element_, gst_message_new_duration_changed(GST_OBJECT(element_)));
}

void Stream::publish_stats() {
  const std::scoped_lock lock(stats_mutex_);
  stats_ = decoder_.stats();
  stats_.frames = delivered_;
  stats_.dropped += filler_dropped_;
}

SourceStats Stream::stats() const {
  const PerPad<uint64_t> pad_dropped{output_.dropped(PadKind::Image), output_.dropped(PadKind::Temperature)};
  const std::scoped_lock lock(stats_mutex_);
  return {stats_, signal_.reconnects(), pad_dropped};
}

}  // namespace thermal
