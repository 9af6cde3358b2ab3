// SPDX-License-Identifier: LGPL-2.1-or-later
#include "view/playback.hpp"

namespace thermal::tool {
namespace {

Nanoseconds start_of(GstSample* frame) {
  return Nanoseconds(GST_BUFFER_PTS(gst_sample_get_buffer(frame)));
}

}  // namespace

Playback::Playback(InputPipeline& input) : input_(input), gate_(input.append(make_element("identity"))) {
  add_buffer_probe(gate_, "src", [this](GstPad* pad, GstBuffer* buffer) { return take_frame(pad, buffer); });
  add_probe(
      gate_, "sink",
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH),
      [this](GstPad* /*pad*/, GstPadProbeInfo* info) { return take_event(info); });
}

Playback::~Playback() {
  std::unique_lock lock(mutex_);
  is_flushing_ = true;
  changed_.notify_all();
  lock.unlock();
  input_.pipeline().stop();
}

bool Playback::await_turn(std::unique_lock<std::mutex>& lock, Nanoseconds time) {
  // Nobody wants to wait through the time for which a camera was lost.
  constexpr Nanoseconds kLongestWait = std::chrono::seconds(1);
  const Nanoseconds step =
      frame_ ? std::clamp(time - start_of(frame_.get()), {}, kLongestWait) : Nanoseconds();
  const Clock::time_point due = shown_at_ + step;
  const auto may_pass = [&] { return is_flushing_ || steps_ > 0; };
  changed_.wait_until(lock, due, may_pass);
  changed_.wait(lock, [&] { return may_pass() || !is_paused_; });
  // Counting from when it was due keeps the rate exact. A frame that is late starts the count anew.
  const Clock::time_point now = Clock::now();
  shown_at_ = now >= due && now - due < Milliseconds(100) ? due : now;
  return !is_flushing_;
}

GstPadProbeReturn Playback::take_frame(GstPad* pad, GstBuffer* buffer) {
  std::unique_lock lock(mutex_);
  const bool passes = input_.input().is_live ? !is_paused_ || steps_ > 0 || !frame_
                                             : await_turn(lock, Nanoseconds(GST_BUFFER_PTS(buffer)));
  if (!passes) return GST_PAD_PROBE_DROP;
  steps_ = std::max(steps_ - 1, 0);
  frame_.reset(gst_sample_new(buffer, Owned<GstCaps>(gst_pad_get_current_caps(pad)).get(), nullptr, nullptr));
  is_redrawn_ = false;
  changed_.notify_all();
  return GST_PAD_PROBE_OK;
}

GstPadProbeReturn Playback::take_event(GstPadProbeInfo* info) {
  GstEvent* event = gst_pad_probe_info_get_event(info);
  const std::scoped_lock lock(mutex_);
  changed_.notify_all();
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_FLUSH_START:
      is_flushing_ = true;
      break;
    case GST_EVENT_FLUSH_STOP:
      is_flushing_ = has_ended_ = false;
      steps_ = 1;
      break;
    case GST_EVENT_SEGMENT: {
      // After a seek, the sink would drop the frames that are sent again, as being before the segment.
      GstSegment whole;
      gst_segment_init(&whole, GST_FORMAT_TIME);
      gst_event_unref(event);
      info->data = gst_event_new_segment(&whole);
      break;
    }
    case GST_EVENT_CAPS: {
      // The paused frame cannot be sent again under other caps.
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      if (frame_ && gst_caps_is_equal(caps, gst_sample_get_caps(frame_.get()))) break;
      frame_.reset();
      steps_ = 1;
      break;
    }
    case GST_EVENT_GAP:
      return is_paused_ ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
    case GST_EVENT_EOS:
      // The last frame stays on the screen. A camera that has ended has nothing to show.
      if (!frame_ || input_.input().is_live) break;
      is_paused_ = has_ended_ = true;
      return GST_PAD_PROBE_DROP;
    default:
      break;
  }
  return GST_PAD_PROBE_OK;
}

void Playback::toggle_pause() {
  std::unique_lock lock(mutex_);
  const bool restarts = has_ended_ && can_seek();
  if (!has_ended_ || restarts) is_paused_ = !is_paused_;
  changed_.notify_all();
  lock.unlock();
  if (restarts) seek_to({});
}

void Playback::step(bool forwards) {
  std::unique_lock lock(mutex_);
  is_paused_ = true;
  if (forwards && !has_ended_) ++steps_;
  changed_.notify_all();
  if (forwards || !frame_) return;
  const Nanoseconds period(GST_BUFFER_DURATION(gst_sample_get_buffer(frame_.get())));
  lock.unlock();
  // A seek gives the first frame from that time on.
  seek_by(-period * 3 / 2);
}

void Playback::seek_by(Nanoseconds distance) {
  if (const Owned<GstSample> shown = frame(); shown && can_seek()) seek_to(start_of(shown.get()) + distance);
}

void Playback::seek_to(Nanoseconds time) {
  gst_element_seek_simple(input_.pipeline().get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                          std::max<int64_t>(time.count(), 0));
  // The next key counts from the frame that this seek leads to.
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::seconds(1), [&] { return steps_ == 0 || has_ended_; });
}

void Playback::redraw_if_paused() {
  if (Clock::now() < next_redraw_ || !is_paused()) return;
  next_redraw_ = Clock::now() + Milliseconds(40);
  const Owned<GstPad> palette(
      gst_pad_get_peer(Owned<GstPad>(gst_element_get_static_pad(gate_, "src")).get()));
  // With this lock, no newer frame or caps can get ahead of the one that is sent again.
  GST_PAD_STREAM_LOCK(palette.get());
  std::unique_lock lock(mutex_);
  GstBuffer* again = frame_ ? gst_buffer_copy(gst_sample_get_buffer(frame_.get())) : nullptr;
  if (again != nullptr) {
    if (!std::exchange(is_redrawn_, true))
      redraw_time_ = std::max<GstClockTime>(GST_BUFFER_PTS(again), GST_SECOND);
    // thermalpalette takes a step back in time for a seek, and measures the frame anew. It would take a step
    // forwards for a frozen camera.
    GST_BUFFER_PTS(again) = --redraw_time_;
  }
  lock.unlock();
  if (again != nullptr) gst_pad_chain(palette.get(), again);
  GST_PAD_STREAM_UNLOCK(palette.get());
}

bool Playback::is_paused() const {
  const std::scoped_lock lock(mutex_);
  return is_paused_;
}

Owned<GstSample> Playback::frame() const {
  const std::scoped_lock lock(mutex_);
  return Owned<GstSample>(frame_ ? gst_sample_ref(frame_.get()) : nullptr);
}

}  // namespace thermal::tool
