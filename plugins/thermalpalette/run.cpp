// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/run.hpp"

#include <gst/thermal/thermal.h>

#include <utility>

#include "common/messages.hpp"
#include "thermalpalette/video_formats.hpp"

namespace thermal {

PaletteRun::PaletteRun(GstBaseTransform* element, SettingsStore& settings)
    : element_(element),
      settings_(settings),
      reader_(GST_ELEMENT(element), settings),
      meter_(GST_ELEMENT(element)),
      warnings_(warn_on(GST_ELEMENT(element))),
      renderer_(GST_ELEMENT(element)),
      status_(GST_ELEMENT(element)) {}

bool PaletteRun::take_caps(const GstCaps* caps, const GstVideoInfo& info) {
  const bool is_other = !is_same_picture(info, reader_.latest().info);
  if (!reader_.take_caps(caps, info)) return false;
  if (is_other) {
    last_shown_.reset();
    meter_.change_picture();
    renderer_.forget_curve();
  }
  return true;
}

Owned<GstEvent> PaletteRun::take_event(Owned<GstEvent> event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_GAP && cover_gap(event.get())) return nullptr;
  if (type == GST_EVENT_FLUSH_STOP) renderer_.flush();
  if (type == GST_EVENT_EOS) {
    status_.end();
    end();
  }
  if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_EOS) last_shown_.reset();
  return reader_.take_event(std::move(event));
}

const InputFrame& PaletteRun::measure(GstBuffer* buffer) {
  if (redrawing_) return reader_.latest();
  const InputFrame& frame = reader_.read(buffer, element_->segment);
  const bool plausible = meter_.measure(frame, buffer);
  warnings_.check(frame, buffer, meter_.regions());
  status_.take_frame(frame, plausible, frame.settings->has_readings());
  told_of_silence_ = false;
  last_input_ = Clock::now();
  covered_until_ = input_end_ =
      GST_BUFFER_PTS_IS_VALID(buffer) ? frame.stamp.timestamp + frame.stamp.duration : GST_CLOCK_TIME_NONE;
  return frame;
}

void PaletteRun::draw(GstBuffer* input, GstBuffer* output, const Surface& surface, int magnification) {
  InputFrame frame = reader_.latest();
  if (redrawing_) {
    frame.status = FrameStatus::Filler;
    frame.measured.held = true;
  }
  // The output holds colours, so its meta must not claim a calibration.
  if (GstThermalMeta* meta = gst_buffer_get_thermal_meta(output)) meta->calibration = {0, 0};
  meter_.attach_alarms(frame, output, magnification);
  renderer_.draw(frame, input, meter_.regions(), surface);
  if (!redrawing_) last_shown_.reset(frame.settings->overlay != 0 ? gst_buffer_ref(input) : nullptr);
}

void PaletteRun::release_input() {
  if (last_shown_) last_shown_.reset(gst_buffer_copy_deep(last_shown_.get()));
}

void PaletteRun::check_blindness() {
  status_.check(settings_.has_readings());
}

bool PaletteRun::cover_gap(GstEvent* gap) {
  GstClockTime start = 0;
  GstClockTime duration = 0;
  gst_event_parse_gap(gap, &start, &duration);
  const auto silence =
      GST_CLOCK_TIME_IS_VALID(duration) ? reader_.since_frame(start + duration) : std::nullopt;
  if (!silence) return false;
  last_input_ = Clock::now();
  covered_until_ = input_end_ = start + duration;
  if (reader_.latest().settings->has_readings()) status_.take_gap(reader_.latest().time + *silence);
  return reader_.is_gap(*silence) && show_not_live(start, duration);
}

void PaletteRun::cover_silence() {
  if (!status_.is_blind() || !GST_PAD_STREAM_TRYLOCK(element_->sinkpad)) return;
  const std::unique_ptr<GRecMutex, decltype(&g_rec_mutex_unlock)> lock(
      GST_PAD_GET_STREAM_LOCK(element_->sinkpad), g_rec_mutex_unlock);
  const Nanoseconds silence = Clock::now() - last_input_;
  if (silence < std::chrono::seconds(1) || !gst_pad_is_active(element_->sinkpad)) return;
  // Pictures are added only to a camera's stream. An application may be slow on purpose, as for a time lapse.
  if (!reader_.is_from_thermalsrc() && !is_upstream_live()) last_shown_.reset();
  if (!GST_CLOCK_TIME_IS_VALID(input_end_)) {
    show_not_live(GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE);
    return;
  }
  // The pictures stay behind the clock, so that a frame which is on its way is later than they are.
  const GstClockTime until = input_end_ + (silence - Milliseconds(200)).count();
  const GstClockTime start = std::exchange(covered_until_, until);
  show_not_live(start, until - start);
}

bool PaletteRun::is_upstream_live() const {
  const Owned<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(element_->sinkpad, query.get()))
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

/// A display keeps its last picture, so that is drawn again with the sign on it. Compositors and videorate
/// show it only if such pictures cover the whole time. Returns whether there was one to draw.
bool PaletteRun::show_not_live(GstClockTime start, GstClockTime duration) {
  if (!std::exchange(told_of_silence_, true)) meter_.hold(reader_.latest());
  if (!last_shown_) return false;
  GstBuffer* again = gst_buffer_copy(last_shown_.get());
  GST_BUFFER_PTS(again) = start;
  GST_BUFFER_DTS(again) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION(again) = duration;
  GST_BUFFER_FLAG_UNSET(again, GST_BUFFER_FLAG_DISCONT);
  redrawing_ = true;
  GST_PAD_CHAINFUNC(element_->sinkpad)(element_->sinkpad, GST_OBJECT(element_), again);
  redrawing_ = false;
  return true;
}

}  // namespace thermal
