// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/stream.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>
#include <utility>

#include "base/file_kind.hpp"
#include "formats/date.hpp"
#include "media/capture_time.hpp"
#include "media/playback/recording_source.hpp"
#include "stream/metadata_rows.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {

Stream::Stream(GstElement* element, const SourceSettings& settings, const PerPad<GhostedPad>& pads)
    : element_(element),
      settings_(settings),
      pads_(pads),
      output_(element, pads, Nanoseconds(std::min<GstClockTime>(settings.max_queue_time, G_MAXINT64))),
      signal_(element, settings.reconnect),
      watchdog_(Milliseconds(settings.timeout_ms)) {
  if (!settings.start.empty()) start_ = parse_date(settings.start).time_since_epoch();
  open_source();
}

void Stream::open_source() {
  const std::string& path = settings_.location;
  Calibrator calibrator(settings_.calibration, settings_.curve);
  Listener& listener = *this;
  // Opening a FIFO and closing it again would end its writer.
  if (g_file_test(path.c_str(), G_FILE_TEST_IS_REGULAR) && is_matroska(InputFile(path))) {
    const auto track = settings_.track >= 0 ? std::optional(settings_.track) : std::nullopt;
    source_ = std::make_unique<RecordingSource>(
        path, RecordingSource::Settings{track, std::move(calibrator), start_.has_value(), settings_.loop},
        listener);
    output_.leave_out_image();
    is_file_ = true;
    return;
  }
  auto wire =
      std::make_unique<WireStream>(settings_.stream, std::move(calibrator), settings_.framerate, listener);
  for (const PadKind kind : kPadKinds)
    check_carried(pads_.at(static_cast<size_t>(kind)).ghost, kind, candidates(settings_.stream));
  wire_ = wire.get();
  feed_.emplace(element_, *wire);
  source_ = std::move(wire);
}

/// Returns false once the source has no more frames.
bool Stream::read(GstBuffer* buffer) {
  const uint64_t before = delivered_;
  if (!std::exchange(fed_, true)) ask_controllers(false);
  const auto bytes = feed_ ? feed_->take_buffer(buffer, output_.is_live()) : nullptr;
  const bool goes_on = source_->read();
  publish_stats();
  if (wire_ != nullptr && delivered_ == before) {
    watchdog_.data_arrived(
        wire_->is_starting(), [&] { return wire_->why_no_frames(); }, Clock::now());
  }
  return goes_on;
}

GstFlowReturn Stream::chain(GstBuffer* buffer) {
  if (signal_.has_failed()) return GST_FLOW_ERROR;
  flow_ = has_delivered_all() || ended_ ? GST_FLOW_EOS : output_.flow();
  // The input answers with EOS, or after a seek of a segment with SEGMENT_DONE.
  if (flow_ == GST_FLOW_OK && !read(buffer)) return GST_FLOW_EOS;
  if (flow_ != GST_FLOW_OK) GST_INFO_OBJECT(element_, "The input is told %s", gst_flow_get_name(flow_));
  if (flow_ == GST_FLOW_EOS) end(Owned<GstEvent>(gst_event_new_eos()));
  return flow_;
}

void Stream::expect_absence() {
  const auto layout = unambiguous(candidates(settings_.stream), settings_.stream);
  if (layout && layout->has_size()) output_.expect_format(output_format(wire_->format_of(*layout)));
}

FrameFormat Stream::output_format(FrameFormat format) const {
  format.metadata_rows = settings_.metadata_rows;
  return format;
}

void Stream::take_control_state(const ControlState& state) {
  if (wire_ == nullptr) return;
  wire_->shutter().close_until(state.shutter_closed_until, Clock::now());
  // The frames of a file were captured long before any setting. A FIFO that has lost its signal is a camera.
  if (output_.is_live() || (!is_file_ && signal_.has_been_lost()))
    wire_->settings().set_in_force_from(state.settings_in_force_from);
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
  const auto silence = watchdog_.check(now, wire_->may_pause_for_ffc(now) ? kLongestFfc : Milliseconds());
  if (!silence) return;
  announce_loss(*silence);
  output_.push_gap();
}

void Stream::send_segment(std::optional<Nanoseconds> time) {
  if (Owned<GstEvent> segment = seeking_.take_segment(time)) output_.set_segment(std::move(segment));
}

bool Stream::event(Owned<GstEvent> event) {
  if (feed_) feed_->take_event(event.get());
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_SEGMENT:
      if (!source_->can_seek()) return true;
      source_->seek(seeking_.begin_segment(event.get()));
      ended_ = false;
      return true;
    case GST_EVENT_SEGMENT_DONE:
      send_segment(std::nullopt);
      return output_.push(std::move(event));
    case GST_EVENT_EOS:
      watchdog_.end();
      if (!ended_) finish();
      end(std::move(event));
      return true;
    case GST_EVENT_FLUSH_STOP:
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
    source_->finish();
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
  send_segment(std::nullopt);
  if (!eos_expected_) {
    source_->warn_of_damage();
    // Only an EOS that the application has sent keeps its own seqnum.
    eos.reset(gst_event_new_eos());
    gst_event_set_seqnum(eos.get(), output_.seqnum());
  }
  output_.push(std::move(eos));
}

FramePlanes Stream::begin_frame(const FrameFormat& format) {
  if (flow_ != GST_FLOW_OK) return {};
  if (wire_ != nullptr && delivered_ > 0 && format_ && format_->calibration &&
      format.layout.has_temperature() && format_->calibration != format.calibration &&
      !settings_.metadata_rows) {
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
  wire_->resume_at(time_of(output_.position()));
  if (!is_file_) ask_controllers(true);
}

void Stream::end_frame(const SourceFrame& frame) {
  if (flow_ != GST_FLOW_OK) return;
  const Layout& layout = format_->layout;
  const bool resumed = signal_.frame_arrived(frame, *format_, frame.embedded_sync);
  if (feed_ && feed_->take_discont()) discont_ = true;
  const bool discont = std::exchange(discont_, false) || resumed || frame.number != next_number_;
  next_number_ = frame.number + 1;
  ++delivered_;
  update_duration(frame);
  publish_stats();
  send_segment(frame.time);

  std::optional<Nanoseconds> utc = feed_ ? feed_->begin_frame(format_->rate.time_of(1)) : std::nullopt;
  if (frame.utc) utc = frame.utc;
  if (start_) utc = frame.elapsed ? std::optional(*start_ + *frame.elapsed) : std::nullopt;
  if (settings_.metadata_rows && temperatures_.data != nullptr) {
    // Whoever reads the rows takes their time as certain.
    write_metadata_rows(temperatures_, layout.width, layout.height,
                        {frame.status, frame.settings_pending, frame.calibration,
                         frame.utc_is_certain ? utc : std::nullopt, frame.number});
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
    if (!(feed_ && feed_->copy_references(buffer, utc)) && utc) add_capture_time(buffer, *utc);
    GstThermalMeta* meta = gst_buffer_add_thermal_meta(buffer);
    if (frame.calibration) meta->calibration = {frame.calibration->scale, frame.calibration->offset};
    meta->shutter_closed = frame.status == FrameStatus::Shutter;
    meta->repeated = frame.repeated || (meta->shutter_closed && layout.has_temperature());
    meta->settings_pending = frame.settings_pending;
    if (!frame.extra.empty()) meta->extra = g_bytes_new(frame.extra.data(), frame.extra.size());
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
  std::optional<Nanoseconds> end = source_->duration();
  if (end && settings_.loop) end = Nanoseconds::max();
  if (end && settings_.num_buffers >= 0 && format_->rate.numerator > 0)
    end = std::min(*end, frame.time + format_->rate.time_of(settings_.num_buffers - delivered_ + 1));
  if (!end || end == Nanoseconds::max()) return;
  const GstClockTime duration = end->count();
  // Rounding alone is no change.
  if (GST_CLOCK_TIME_IS_VALID(duration_) && std::abs(GST_CLOCK_DIFF(duration_, duration)) < GST_USECOND)
    return;
  duration_ = duration;
  gst_element_post_message(element_, gst_message_new_duration_changed(GST_OBJECT(element_)));
}

void Stream::publish_stats() {
  const std::scoped_lock lock(stats_mutex_);
  stats_ = source_->counts();
  stats_.frames = delivered_;
}

SourceStats Stream::stats() const {
  const PerPad<uint64_t> pad_dropped{output_.dropped(PadKind::Image), output_.dropped(PadKind::Temperature)};
  const std::scoped_lock lock(stats_mutex_);
  return {stats_, signal_.reconnects(), pad_dropped};
}

}  // namespace thermal
