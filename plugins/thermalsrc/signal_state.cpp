// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/signal_state.hpp"

#include <utility>

#include "common/messages.hpp"

namespace thermal {

bool SignalState::frame_arrived(const DecodedFrame& frame, const FrameFormat& format, bool embedded_sync) {
  std::unique_lock lock(mutex_);
  if (lost_ && !reconnect_) return false;
  const bool was_lost = std::exchange(lost_, false);
  if (was_lost && locked_) ++reconnects_;
  const bool locks = was_lost || locked_ != format.layout || (frozen_ && !frame.is_frozen());
  const bool freezes = frame.is_frozen() && (locks || !frozen_);
  frozen_ = frame.is_frozen();
  locked_ = format.layout;
  lock.unlock();

  if (locks) post_locked(format, embedded_sync);
  if (freezes) {
    const Error reason(Error::Kind::Stream, freeze_warning(frame));
    post("frozen", reason);
    post_warning(element_, reason);
  }
  return was_lost;
}

/**
 * thermalsrc message thermal-signal:
 * @state: (string): `locked`: frames come. `lost`: they have stopped. `frozen`: they come, but the
 * temperatures have not changed for 5 s.
 * @model, @format, @sync: (string): With `locked`: what was recognised. The model is the first that fits.
 * @width, @height: (int): With `locked`: the picture's size.
 * @framerate: (fraction): With `locked`: frames per second.
 * @reason: (string): With `lost` and `frozen`: why, as a sentence.
 *
 * The camera's signal has changed. `locked` is also posted when the format changes.
 */
void SignalState::post_locked(const FrameFormat& format, bool embedded_sync) const {
  const Layout& layout = format.layout;
  post_structure(
      element_, gst_structure_new(
                    "thermal-signal", "state", G_TYPE_STRING, "locked",                             //
                    "model", G_TYPE_STRING, layout.model != nullptr ? layout.model->name : "auto",  //
                    "format", G_TYPE_STRING, name_of(layout.packing->format),                       //
                    "sync", G_TYPE_STRING, embedded_sync ? "embedded" : "external",                 //
                    "width", G_TYPE_INT, layout.width, "height", G_TYPE_INT, layout.height,         //
                    "framerate", GST_TYPE_FRACTION, format.rate.numerator, format.rate.denominator, nullptr));
}

bool SignalState::is_lost() const {
  const std::scoped_lock lock(mutex_);
  return lost_;
}

void SignalState::clear_failure() {
  const std::scoped_lock lock(mutex_);
  if (failed_.exchange(false)) lost_ = false;
}

void SignalState::post(const char* state, const Error& reason) const {
  const Owned<gchar> text(g_utf8_make_valid(reason.what(), -1));
  post_structure(element_, gst_structure_new("thermal-signal", "state", G_TYPE_STRING, state, "reason",
                                             G_TYPE_STRING, text.get(), nullptr));
}

bool SignalState::lose(const Error& reason) {
  {
    const std::scoped_lock lock(mutex_);
    if (lost_) return false;
    lost_ = true;
  }
  post("lost", reason);
  if (reconnect_) {
    post_warning(element_, reason);
  } else {
    post_error(element_, reason);
    // This is set after posting. Otherwise the input's vaguer "Internal data stream error" could come first.
    failed_ = true;
  }
  return true;
}

}  // namespace thermal
