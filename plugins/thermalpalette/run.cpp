// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/run.hpp"

#include <gst/thermal/thermal.h>

#include <utility>

#include "common/messages.hpp"
#include "media/upstream.hpp"
#include "thermalpalette/input/video_formats.hpp"

namespace thermal {

PaletteRun::PaletteRun(GstBaseTransform* element, SettingsStore& settings, Interaction& interaction)
    : element_(element),
      settings_(settings),
      reader_(GST_ELEMENT(element), settings),
      meter_(GST_ELEMENT(element)),
      warnings_(warn_on(GST_ELEMENT(element))),
      renderer_(GST_ELEMENT(element), interaction),
      status_(GST_ELEMENT(element)) {}

bool PaletteRun::take_caps(const GstCaps* caps, const GstVideoInfo& info) {
  if (!is_same_picture(info, reader_.latest().info)) last_input_.reset();
  return reader_.take_caps(caps, info);
}

Owned<GstEvent> PaletteRun::take_event(Owned<GstEvent> event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_GAP && cover_gap(event.get())) return nullptr;
  if (type == GST_EVENT_FLUSH_STOP) {
    renderer_.flush();
    last_input_.reset();
    timeline_ = {};
  }
  if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START || type == GST_EVENT_EOS) {
    has_ended_ = type == GST_EVENT_EOS;
    status_.set_ended(has_ended_);
  }
  if (type == GST_EVENT_EOS) end();
  return reader_.take_event(std::move(event));
}

const PaletteFrame& PaletteRun::measure(GstBuffer* buffer) {
  const PaletteFrame& frame = reader_.read(buffer, element_->segment);
  if (frame.picture_changed) {
    last_input_.reset();
    meter_.change_picture();
    renderer_.forget_curve();
  }
  const std::string problem = meter_.measure(frame, buffer, true);
  warnings_.check(frame, buffer, meter_.regions());
  status_.take_frame(frame, problem, frame.settings->has_readings());
  told_of_silence_ = false;
  if (gst_buffer_get_size(buffer) > 0) last_input_.reset(gst_buffer_ref(buffer));
  return frame;
}

void PaletteRun::note_input() {
  if (reader_.latest().settings && reader_.latest().settings->has_readings()) silent_since_ = running_time();
}

GstFlowReturn PaletteRun::redraw(Magnification& magnification) {
  if (!last_input_) return GST_FLOW_OK;
  const Owned<GstBuffer> input(gst_buffer_ref(last_input_.get()));
  const PaletteFrame& frame = reader_.read_again();
  // A frame of a camera that is gone, or of a stream that is over, must not start an alarm.
  meter_.measure(frame, input.get(), !told_of_silence_ && !has_ended_);
  magnification.follow(frame.settings->magnify);
  shows_not_live_ = told_of_silence_;
  const GstFlowReturn flow = draw_and_push(input.get());
  shows_not_live_ = false;
  return flow;
}

Owned<GstBuffer> PaletteRun::retime(Owned<GstBuffer> buffer) {
  const BufferTime& stamp = reader_.latest().stamp;
  if (!GST_BUFFER_PTS_IS_VALID(buffer.get())) return buffer;
  if (stamp.jumped) timeline_ = {};
  const Nanoseconds start(stamp.timestamp);
  const auto placed = timeline_.place({start, Nanoseconds(stamp.duration)}, running_time());
  if (!placed) return nullptr;
  if (*placed == start) return buffer;
  buffer.reset(gst_buffer_make_writable(buffer.release()));
  GST_BUFFER_PTS(buffer.get()) = placed->count();
  GST_BUFFER_DTS(buffer.get()) = GST_CLOCK_TIME_NONE;
  return buffer;
}

Nanoseconds PaletteRun::running_time() const {
  return time_of(gst_element_get_current_running_time(GST_ELEMENT(element_))).value_or(Nanoseconds());
}

void PaletteRun::draw(GstBuffer* input, GstBuffer* output, const Surface& surface, int magnification) {
  PaletteFrame frame = reader_.latest();
  if (shows_not_live_) {
    frame.status = FrameStatus::Filler;
    frame.held = true;
  }
  // The output holds colours, so its meta must not claim a calibration.
  if (GstThermalMeta* meta = gst_buffer_get_thermal_meta(output)) meta->calibration = {0, 0};
  meter_.attach_alarms(frame, output, magnification);
  renderer_.draw(frame, input, meter_.regions(), surface);
}

void PaletteRun::release_input() {
  if (last_input_) last_input_.reset(gst_buffer_copy_deep(last_input_.get()));
}

bool PaletteRun::check_blindness() {
  status_.check(settings_.has_readings());
  return status_.is_blind();
}

bool PaletteRun::cover_gap(GstEvent* gap) {
  GstClockTime start = 0;
  GstClockTime duration = 0;
  gst_event_parse_gap(gap, &start, &duration);
  const auto silence =
      GST_CLOCK_TIME_IS_VALID(duration) ? reader_.since_frame(start + duration) : std::nullopt;
  if (!silence) return false;
  note_input();
  const Nanoseconds end = reader_.latest().time + *silence;
  if (reader_.latest().settings->has_readings()) status_.take_gap(end - Nanoseconds(duration), end);
  if (!reader_.is_gap(*silence) || !hold_readings()) return false;
  const OutputTimeline::Span announced{Nanoseconds(start), Nanoseconds(duration)};
  if (const auto span = timeline_.cover_gap(announced, running_time(), comes_from_camera()))
    show_not_live(span);
  return true;
}

void PaletteRun::cover_silence() {
  GST_OBJECT_LOCK(element_);
  const bool playing = GST_STATE(element_) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK(element_);
  if (!playing) return;
  const Nanoseconds now = running_time();
  silent_since_ = std::min(silent_since_, now);
  const Nanoseconds silence = now - silent_since_;
  if (silence < std::chrono::seconds(1) || !status_.is_blind() || !hold_readings() || !comes_from_camera())
    return;
  if (!GST_BUFFER_PTS_IS_VALID(last_input_.get())) {
    show_not_live(std::nullopt);
  } else if (const auto span = timeline_.cover_silence(silence, now)) {
    show_not_live(span);
  }
}

/// Pictures are added only to a camera's stream. A file or an application may be slow on purpose.
bool PaletteRun::comes_from_camera() const {
  if (is_upstream_live(element_->sinkpad)) return true;
  // A network's receiver need not call itself live. It is known by thermalsrc's tags without thermalsrc's
  // meta, and unlike a recording it cannot seek.
  const Owned<GstQuery> seeking(gst_query_new_seeking(GST_FORMAT_TIME));
  gboolean seekable = FALSE;
  if (gst_pad_peer_query(element_->sinkpad, seeking.get()))
    gst_query_parse_seeking(seeking.get(), nullptr, &seekable, nullptr, nullptr);
  return reader_.is_from_thermalsrc() && gst_buffer_get_thermal_meta(last_input_.get()) == nullptr &&
         !seekable;
}

/// Posts the last readings once more, as held. Returns whether there is a picture to draw NOT LIVE on.
bool PaletteRun::hold_readings() {
  if (!std::exchange(told_of_silence_, true)) meter_.hold(reader_.latest());
  // A handler of those messages may have stopped the element.
  return last_input_ && reader_.latest().settings->has_overlay() && gst_pad_is_active(element_->sinkpad);
}

/// A display keeps its last picture, so that is drawn again with the sign on it. Compositors and videorate
/// show it only if such pictures cover the whole time.
void PaletteRun::show_not_live(const std::optional<OutputTimeline::Span>& span) {
  const Owned<GstBuffer> again(gst_buffer_copy(last_input_.get()));
  if (span) {
    GST_BUFFER_PTS(again.get()) = span->start.count();
    GST_BUFFER_DURATION(again.get()) = span->duration.count();
  }
  GST_BUFFER_DTS(again.get()) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_FLAG_UNSET(again.get(), GST_BUFFER_FLAG_DISCONT);
  shows_not_live_ = true;
  const GstFlowReturn flow = draw_and_push(again.get());
  shows_not_live_ = false;
  // No frame may come for hours, so upstream would not learn of the failure.
  if (flow < GST_FLOW_EOS) {
    throw Error(Error::Kind::Stream,
                cat("What follows thermalpalette has refused the NOT LIVE picture (", gst_flow_get_name(flow),
                    "). See its own message, or run with GST_DEBUG=3."));
  }
}

/// The base class would drop a picture that is late, and takes only buffers from upstream.
GstFlowReturn PaletteRun::draw_and_push(GstBuffer* input) {
  if (!gst_pad_is_active(element_->sinkpad)) return GST_FLOW_FLUSHING;
  if (!gst_base_transform_reconfigure(element_))
    return GST_PAD_IS_FLUSHING(element_->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  const GstBaseTransformClass* base = GST_BASE_TRANSFORM_GET_CLASS(element_);
  GstBuffer* prepared = nullptr;
  GstFlowReturn flow = base->prepare_output_buffer(element_, input, &prepared);
  Owned<GstBuffer> output(prepared);
  if (flow == GST_FLOW_OK) flow = base->transform(element_, input, output.get());
  return flow == GST_FLOW_OK ? gst_pad_push(element_->srcpad, output.release()) : flow;
}

}  // namespace thermal
