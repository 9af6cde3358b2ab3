// SPDX-License-Identifier: LGPL-2.1-or-later
#include "view/playback.hpp"

#include <thread>

namespace thermal::tool {

Playback::Playback(InputPipeline& input, GstElement* palette, GstElement* sink)
    : input_(input), palette_(palette), sink_(sink) {
  if (!input.input().is_live)
    set_properties(sink, {{"sync", "true"}, {"async", "true"}, {"max-lateness", "-1"}});
  add_probe(palette, "sink", GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
            [this](GstPad* pad, GstPadProbeInfo* info) { return watch(pad, info); });
}

GstPadProbeReturn Playback::watch(GstPad* pad, GstPadProbeInfo* info) {
  const std::scoped_lock lock(mutex_);
  if (GST_IS_BUFFER(info->data)) {
    frame_.reset(gst_sample_new(GST_BUFFER(info->data), Owned<GstCaps>(gst_pad_get_current_caps(pad)).get(),
                                nullptr, nullptr));
    has_ended_ = false;
    ++frames_;
  } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS && frame_ && !input_.input().is_live) {
    // EOS would end the alarms that the last frame shows.
    has_ended_ = true;
    return GST_PAD_PROBE_DROP;
  }
  return GST_PAD_PROBE_OK;
}

Owned<GstSample> Playback::frame() const {
  const std::scoped_lock lock(mutex_);
  return Owned<GstSample>(frame_ ? gst_sample_ref(frame_.get()) : nullptr);
}

void Playback::set_paused(bool is_paused) {
  if (std::exchange(is_paused_, is_paused) != is_paused)
    gst_element_set_state(input_.pipeline().get(), is_paused ? GST_STATE_PAUSED : GST_STATE_PLAYING);
}

void Playback::await_frame(const std::function<void()>& action) {
  // A sink that has no picture yet would miscount a step.
  gst_element_get_state(input_.pipeline().get(), nullptr, nullptr, has_ended_ ? 0 : GST_SECOND);
  const uint64_t before = frames_;
  has_ended_ = false;
  action();
  for (const auto end = Clock::now() + std::chrono::seconds(1);
       frames_ == before && !has_ended_ && Clock::now() < end;)
    std::this_thread::sleep_for(Milliseconds(1));
  gst_element_get_state(input_.pipeline().get(), nullptr, nullptr, has_ended_ ? 0 : GST_SECOND);
}

void Playback::toggle_pause() {
  if (has_ended_) seek_by(-std::chrono::years(1));
  if (!has_ended_) set_paused(!is_paused_);
}

void Playback::step(bool forwards) {
  // A camera that is paused has no next frame.
  if (forwards && input_.input().is_live) await_frame([&] { set_paused(false); });
  set_paused(true);
  if (!forwards) seek_by(-Milliseconds(1));
  if (!forwards || has_ended_ || input_.input().is_live) return;
  await_frame(
      [&] { gst_element_send_event(sink_, gst_event_new_step(GST_FORMAT_BUFFERS, 1, 1, TRUE, FALSE)); });
}

void Playback::seek_by(Nanoseconds distance) {
  const Owned<GstSample> shown = frame();
  gint64 duration = 0;
  if (!shown || !can_seek() || !gst_element_query_duration(input_.source(), GST_FORMAT_TIME, &duration))
    return;
  const GstBuffer* buffer = gst_sample_get_buffer(shown.get());
  const gint64 time = std::max<gint64>(GST_CLOCK_DIFF(0, GST_BUFFER_PTS(buffer)) + distance.count(), 0);
  // Either way leads across a hole, and no way beyond the last frame.
  const bool goes_on = distance.count() >= 0 && GST_CLOCK_DIFF(GST_BUFFER_DURATION(buffer), duration) > time;
  await_frame([&] {
    gst_element_seek_simple(
        input_.source(), GST_FORMAT_TIME,
        static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_KEY_UNIT |
                                  (goes_on ? GST_SEEK_FLAG_SNAP_AFTER : GST_SEEK_FLAG_SNAP_BEFORE)),
        std::min(time, duration));
  });
}

void Playback::tick() {
  if (has_ended_) set_paused(true);
  if (is_paused_ && Clock::now() >= next_redraw_) {
    next_redraw_ = Clock::now() + Milliseconds(40);
    g_signal_emit_by_name(palette_, "redraw");
  }
  // Nobody wants to wait through the time for which a camera was lost.
  const Owned<GstSample> next = can_seek() && !is_paused_ ? frame() : nullptr;
  const GstBuffer* buffer = next ? gst_sample_get_buffer(next.get()) : nullptr;
  if (gint64 now = 0; buffer != nullptr && gst_element_query_position(sink_, GST_FORMAT_TIME, &now) &&
                      GST_CLOCK_DIFF(now + GST_BUFFER_DURATION(buffer), GST_BUFFER_PTS(buffer)) > GST_SECOND)
    seek_by({});
}

}  // namespace thermal::tool
