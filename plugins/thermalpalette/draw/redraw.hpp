// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstbasetransform.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

namespace thermal {

/// Gets a picture downstream on request, also while the pipeline is paused.
///
/// A paused sink holds the thread that gave it its picture. So the request flushes what follows the element,
/// and upstream never learns of that. Whoever then has the sink pad's stream lock ends the flush and pushes:
/// the streaming thread, or one of GStreamer's pool if that is idle.
class Redraw {
 public:
  /// `push` draws the last frame and pushes it. It is called with the stream lock.
  Redraw(GstBaseTransform* element, std::function<GstFlowReturn()> push)
      : element_(element), push_(std::move(push)) {}

  /// From any thread. It returns once any flush is over.
  void request();
  /// Runs the pad's chain function, with the redraws that are due before and after it.
  GstFlowReturn around_frame(const std::function<GstFlowReturn()>& chain);
  /// Likewise for any event from upstream.
  gboolean around_event(GstEventType type, const std::function<gboolean()>& handle);
  /// The element has stopped.
  void reset();

 private:
  gboolean send_event(std::unique_lock<std::recursive_mutex>& lock, const std::function<gboolean()>& send);
  /// With the stream lock. Unset if nothing was due.
  std::optional<GstFlowReturn> serve();
  void serve_if_idle();

  GstBaseTransform* element_;
  const std::function<GstFlowReturn()> push_;

  /// Guards what follows. It is held while the flush starts or stops, so that one from upstream cannot mix
  /// with it. A handler of the sink's messages may then make a request.
  std::recursive_mutex mutex_;
  std::condition_variable_any served_;
  bool has_frame_ = false;
  bool has_ended_ = false;
  bool is_wanted_ = false;
  bool is_flushing_ = false;
  bool sends_event_ = false;  ///< The sink then holds no picture, and a flush would lose the event.
  bool has_helper_ = false;   ///< A thread of the pool waits for the stream lock.
  std::thread::id streaming_thread_;
};

}  // namespace thermal
