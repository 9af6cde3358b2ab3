// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/stream.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>
#include <utility>

#include "stream/metadata_rows.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/input/input.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {

Stream::Stream(GstElement* element, const SourceSettings& settings, const PerPad<GhostedPad>& pads)
    : element_(element),
      settings_(settings),
      pads_(pads),
      output_(element, pads, Nanoseconds(std::min<GstClockTime>(settings.max_queue_time, G_MAXINT64))),
      wire_(settings.stream, {settings.calibration, settings.curve}, settings.framerate, *this),
      signal_(element, settings.reconnect),
      watchdog_(Milliseconds(settings.timeout_ms)) {
  for (const PadKind kind : kPadKinds) {
    check_carried(pads.at(static_cast<size_t>(kind)).ghost, kind, candidates(settings.stream));
  }
  gst_segment_init(&segment_, GST_FORMAT_UNDEFINED);
}

GstFlowReturn Stream::chain(GstBuffer* buffer) {
  if (signal_.has_failed()) return GST_FLOW_ERROR;
  flow_ = has_delivered_all() || ended_ ? GST_FLOW_EOS : output_.flow();
  if (flow_ == GST_FLOW_OK) {
    const uint64_t before = delivered_;
    if (!std::exchange(fed_, true)) ask_controllers(false);
    feed(buffer);
    publish_stats();
    if (delivered_ == before)
      watchdog_.data_arrived(
          wire_.is_starting(), [&] { return wire_.why_no_frames(); }, Clock::now());
  }
  if (flow_ != GST_FLOW_OK) GST_INFO_OBJECT(element_, "The input is told %s", gst_flow_get_name(flow_));
  if (flow_ == GST_FLOW_EOS) end(Owned<GstEvent>(gst_event_new_eos()));
  return flow_;
}

void Stream::expect_absence() {
  const auto layout = unambiguous(candidates(settings_.stream), settings_.stream);
  if (layout && layout->has_size()) output_.expect_format(output_format(wire_.format_of(*layout)));
}

FrameFormat Stream::output_format(FrameFormat format) const {
  format.metadata_rows = settings_.metadata_rows;
  return format;
}

void Stream::take_control_state(const ControlState& state) {
  wire_.shutter().close_until(state.shutter_closed_until, Clock::now());
  // The frames of a file were captured long before any setting. A FIFO that has lost its signal is a camera.
  if (output_.is_live() || (!is_file_ && signal_.has_been_lost()))
    wire_.settings().set_in_force_from(state.settings_in_force_from);
}

void Stream::ask_controllers(bool signal_lost) const {
  for (const GhostedPad& pad : pads_) gst_pad_peer_query(pad.pad, new_control_query(signal_lost).get());
}

void Stream::announce_loss(const Error& reason) {
  // A module may come back with its video off, and then needs its settings before it sends a frame.
  if (signal_.lose(reason) && !is_file_) ask_controllers(true);
}

void Stream::lose_signal(const Error& reason) {
  announce_loss(reason);
  watchdog_.trip(reason);
}

void Stream::check_signal() {
  const Clock::time_point now = Clock::now();
  const auto silence = watchdog_.check(now, wire_.may_pause_for_ffc(now) ? kLongestFfc : Milliseconds());
  if (!silence) return;
  announce_loss(*silence);
  output_.push_gap();
}

void Stream::feed(GstBuffer* buffer) {
  WireBuffer wire{.format = transport_,
                  .discont = GST_BUFFER_IS_DISCONT(buffer),
                  .damaged = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED) ||
                             GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP),
                  .stale = GST_BUFFER_FLAG_IS_SET(buffer, kBufferIsStale),
                  .starts_anew = GST_BUFFER_FLAG_IS_SET(buffer, kBufferStartsAnew) && !transport_};
  discont_ = discont_ || wire.stale || (wire.discont && !wire.starts_anew);
  // Frames that the driver loses during a pause do not count as dropped.
  if (transport_ && !wire.stale && GST_BUFFER_OFFSET_IS_VALID(buffer) &&
      GST_BUFFER_OFFSET_END(buffer) == GST_BUFFER_OFFSET(buffer) + 1) {
    wire.sequence = GST_BUFFER_OFFSET(buffer);
  }
  set_times(buffer, wire);
  stamper_.take_input(buffer, output_.is_live() ? std::optional(wire.captured) : std::nullopt);
  if (wire.damaged) return wire_.feed(wire);

  const MappedBuffer mapped(buffer, GST_MAP_READ);
  wire.bytes = mapped.bytes();
  if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
      transport_ && meta != nullptr && meta->stride[0] > 0) {
    wire.bytes = wire.bytes.subspan(std::min(meta->offset[0], wire.bytes.size()));
    wire.format->stride = meta->stride[0];
  }
  wire_.feed(wire);
}

void Stream::set_times(GstBuffer* buffer, WireBuffer& wire) const {
  if (segment_.format == GST_FORMAT_TIME)
    wire.timestamp = time_of(gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer)));
  Nanoseconds age = (format_ ? format_->rate : Rate{25, 1}).time_of(1);
  const auto now = output_.is_live() ? time_of(gst_element_get_current_running_time(element_)) : std::nullopt;
  if (now && wire.timestamp) {
    // A backlog makes a frame older than its arrival. But a timestamp that is far from the clock comes from
    // the input's own count, and says nothing.
    const Nanoseconds since = *now - *wire.timestamp;
    if (since.count() >= 0 && since < std::chrono::seconds(10)) age = since;
  } else if (now) {
    // Counted times would drift away from the clock, and a sink would drop the frames as late.
    wire.timestamp = now;
  }
  wire.captured = Clock::now() - age;
}

bool Stream::event(Owned<GstEvent> event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS: {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event.get(), &caps);
      GST_INFO_OBJECT(element_, "The input has the caps %" GST_PTR_FORMAT, caps);
      transport_ = parse_input_caps(caps);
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
      wire_.restart();
      signal_.clear_failure();
      failed_ = ended_ = false;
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
    wire_.finish();
  } catch (const Error& error) {
    if (!eos_expected_ && settings_.num_buffers != 0) {
      output_.drain();
      post_error(element_, error);
    }
  }
  publish_stats();
}

void Stream::end(Owned<GstEvent> eos) {
  if (std::exchange(ended_, true)) return;
  watchdog_.end();
  if (!eos_expected_) {
    wire_.warn_of_damage();
    // Only an EOS that the application has sent keeps its own seqnum.
    eos.reset(gst_event_new_eos());
    gst_event_set_seqnum(eos.get(), output_.seqnum());
  }
  output_.push(std::move(eos));
}

FramePlanes Stream::begin_frame(const FrameFormat& format) {
  if (flow_ != GST_FLOW_OK) return {};
  if (delivered_ > 0 && format_ && format_->calibration && format.layout.has_temperature() &&
      format_->calibration != format.calibration && !settings_.metadata_rows) {
    warn(
        "The calibration has changed, and a recording holds only one. To record such a stream, set "
        "metadata-rows=true.");
  }
  format_ = output_format(format);
  output_.set_format(*format_);
  const FramePlanes planes{writers_[0].begin(output_, *format_), writers_[1].begin(output_, *format_)};
  temperatures_ = planes.temperature;
  return planes;
}

bool Stream::needs_temperatures() const {
  return real_peer(pads_.at(static_cast<size_t>(PadKind::Temperature)).pad) != nullptr;
}

void Stream::frame_complete() {
  if (flow_ != GST_FLOW_OK) return;
  watchdog_.begin_frame();
  if (!signal_.is_lost()) return;
  wire_.resume_at(time_of(output_.position()));
  if (!is_file_) ask_controllers(true);
}

void Stream::end_frame(const DecodedFrame& frame, const FrameInfo& wire) {
  if (flow_ != GST_FLOW_OK) return;
  const bool resumed = signal_.frame_arrived(frame, *format_, wire.embedded_sync);
  const bool discont = std::exchange(discont_, false) || resumed || frame.number != next_number_;
  next_number_ = frame.number + 1;
  ++delivered_;
  update_duration(frame);
  publish_stats();

  const auto utc = stamper_.time_of_frame();
  if (settings_.metadata_rows && temperatures_.data != nullptr) {
    write_metadata_rows(temperatures_, wire.layout.width, wire.layout.height,
                        {frame.status, frame.settings_pending, frame.calibration, utc, frame.number});
  }
  PerPad<Owned<GstBuffer>> buffers{writers_[0].end(), writers_[1].end()};
  for (const Owned<GstBuffer>& owned : buffers) {
    GstBuffer* buffer = owned.get();
    if (buffer == nullptr) continue;
    GST_BUFFER_PTS(buffer) = frame.time.count();
    GST_BUFFER_DURATION(buffer) = frame.duration.count();
    GST_BUFFER_OFFSET(buffer) = frame.number;
    GST_BUFFER_OFFSET_END(buffer) = frame.number + 1;
    if (discont) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    stamper_.stamp(buffer);
    GstThermalMeta* meta = gst_buffer_add_thermal_meta(buffer);
    if (frame.calibration) meta->calibration = {frame.calibration->scale, frame.calibration->offset};
    meta->shutter_closed = frame.status == FrameStatus::Shutter;
    meta->repeated = wire.repeated || (meta->shutter_closed && wire.layout.has_temperature());
    meta->settings_pending = frame.settings_pending;
    if (!wire.extra.empty()) meta->extra = g_bytes_new(wire.extra.data(), wire.extra.size());
  }
  flow_ = output_.push(std::move(buffers));
  if (flow_ == GST_FLOW_OK && has_delivered_all()) flow_ = GST_FLOW_EOS;
  watchdog_.end_frame(Clock::now());
}

void Stream::frames_dropped(uint64_t count, const char* reason) {
  GST_INFO_OBJECT(element_, "Dropped %" G_GUINT64_FORMAT " on both pads: %s", count, reason);
}

void Stream::warn(const std::string& text) {
  post_warning(element_, Error(Error::Kind::Stream, text));
}

void Stream::update_duration(const DecodedFrame& frame) {
  std::optional<uint64_t> left = wire_.frames_left();
  if (!left) return;
  if (settings_.loop) left = UINT64_MAX;
  if (settings_.num_buffers >= 0) left = std::min(*left, settings_.num_buffers - delivered_);
  if (left == UINT64_MAX) return;
  const GstClockTime duration = (frame.time + format_->rate.time_of(*left + 1)).count();
  // Rounding alone is no change.
  if (GST_CLOCK_TIME_IS_VALID(duration_) && std::abs(GST_CLOCK_DIFF(duration_, duration)) < GST_USECOND)
    return;
  duration_ = duration;
  gst_element_post_message(element_, gst_message_new_duration_changed(GST_OBJECT(element_)));
}

void Stream::publish_stats() {
  const std::scoped_lock lock(stats_mutex_);
  stats_ = wire_.stats();
  stats_.frames = delivered_;
}

SourceStats Stream::stats() const {
  const PerPad<uint64_t> pad_dropped{output_.dropped(PadKind::Image), output_.dropped(PadKind::Temperature)};
  const std::scoped_lock lock(stats_mutex_);
  return {stats_, signal_.reconnects(), pad_dropped};
}

}  // namespace thermal
