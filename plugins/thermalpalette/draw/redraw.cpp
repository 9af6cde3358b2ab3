// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/draw/redraw.hpp"

#include <utility>

#include "common/messages.hpp"
#include "common/stream_lock.hpp"
#include "media/handles.hpp"

namespace thermal {

namespace {

Owned<GstObject> top_of(gpointer element) {
  Owned<GstObject> top(GST_OBJECT(gst_object_ref(element)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  return top;
}

/// Null after 100 ms, since the state change may be waiting for the caller.
StreamLock try_state_lock(GstObject* top) {
  for (int tries = 0; tries < 100; ++tries) {
    if (GST_STATE_TRYLOCK(top)) return {GST_STATE_GET_LOCK(top), g_rec_mutex_unlock};
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return {nullptr, g_rec_mutex_unlock};
}

}  // namespace

void Redraw::request() {
  // A sink that is flushed while it stops never starts again. A seek has this lock for the same reason.
  const Owned<GstObject> top = top_of(element_);
  StreamLock state_lock = try_state_lock(top.get());
  GST_OBJECT_LOCK(element_);
  const bool is_playing = GST_STATE(element_) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK(element_);
  std::unique_lock lock(mutex_);
  if (!has_frame_) return;
  is_wanted_ = true;
  if (state_lock && (!is_playing || has_ended_) && !sends_event_ && !std::exchange(is_flushing_, true))
    gst_pad_push_event(element_->srcpad, gst_event_new_flush_start());
  state_lock.reset();
  if (!std::exchange(has_helper_, true)) {
    gst_element_call_async(
        GST_ELEMENT(element_),
        [](GstElement* /*element*/, gpointer self) { static_cast<Redraw*>(self)->serve_if_idle(); }, this,
        nullptr);
  }
  if (streaming_thread_ != std::this_thread::get_id())
    served_.wait_for(lock, std::chrono::seconds(1), [&] { return !is_flushing_; });
}

void Redraw::serve_if_idle() {
  // To wait for the lock could take for ever, since its owner may serve the request and then wait in the
  // sink.
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    const StreamLock stream = try_stream_lock(element_->sinkpad);
    std::unique_lock lock(mutex_);
    if (!stream && is_wanted_) continue;
    has_helper_ = false;
    lock.unlock();
    if (stream) serve();
    return;
  }
}

/// A pad probe can hold an event up until a flush comes, so the mutex must be free meanwhile.
gboolean Redraw::send_event(std::unique_lock<std::recursive_mutex>& lock,
                            const std::function<gboolean()>& send) {
  sends_event_ = true;
  lock.unlock();
  const gboolean is_sent = send();
  lock.lock();
  sends_event_ = false;
  return is_sent;
}

std::optional<GstFlowReturn> Redraw::serve() {
  std::optional<GstFlowReturn> flow;
  for (std::unique_lock lock(mutex_); std::exchange(is_wanted_, false); lock.lock()) {
    streaming_thread_ = std::this_thread::get_id();
    const bool has_flushed = std::exchange(is_flushing_, false);
    if (has_flushed) gst_pad_push_event(element_->srcpad, gst_event_new_flush_stop(FALSE));
    served_.notify_all();
    const bool repeats_eos = has_flushed && has_ended_;
    if (has_flushed)
      send_event(lock, [&] {
        return gst_pad_push_event(element_->srcpad, gst_event_new_segment(&element_->segment));
      });
    // The picture is still to be drawn, so it also serves a request that has come meanwhile.
    is_wanted_ = false;
    lock.unlock();
    flow = guarded(element_, GST_FLOW_ERROR, push_);
    if (repeats_eos && flow == GST_FLOW_OK) gst_pad_push_event(element_->srcpad, gst_event_new_eos());
  }
  return flow;
}

GstFlowReturn Redraw::around_frame(const std::function<GstFlowReturn()>& chain) {
  serve();
  std::unique_lock lock(mutex_);
  streaming_thread_ = std::this_thread::get_id();
  has_frame_ = !GST_PAD_IS_FLUSHING(element_->sinkpad);
  lock.unlock();
  const GstFlowReturn flow = chain();
  const auto again = serve();
  return again && (flow == GST_FLOW_OK || flow == GST_FLOW_FLUSHING) ? *again : flow;
}

gboolean Redraw::around_event(GstEventType type, const std::function<gboolean()>& handle) {
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) reset();
  if ((gst_event_type_get_flags(type) & GST_EVENT_TYPE_SERIALIZED) == 0) return handle();
  for (;;) {
    serve();
    std::unique_lock lock(mutex_);
    if (is_flushing_) continue;
    streaming_thread_ = std::this_thread::get_id();
    has_ended_ = type == GST_EVENT_EOS || (has_ended_ && type != GST_EVENT_STREAM_START);
    // A sink holds only these two. No flush may swallow any other.
    if (type != GST_EVENT_EOS && type != GST_EVENT_GAP) return send_event(lock, handle);
    lock.unlock();
    const gboolean is_handled = handle();
    return serve().has_value() || is_handled;
  }
}

void Redraw::reset() {
  const std::scoped_lock lock(mutex_);
  has_frame_ = has_ended_ = is_wanted_ = is_flushing_ = false;
  served_.notify_all();
}

}  // namespace thermal
