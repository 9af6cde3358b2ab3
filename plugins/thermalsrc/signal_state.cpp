// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/signal_state.hpp"

#include "common/messages.hpp"
#include "measure/sight.hpp"

namespace thermal {

bool SignalState::lock(const FrameFormat& format, bool embedded_sync, bool frozen) {
  const Layout& layout = format.layout;
  std::unique_lock guard(mutex_);
  const bool was_lost = lost_;
  if (was_lost ? !reconnect_ : locked_ == layout && (frozen || !frozen_)) return false;
  if (was_lost && locked_) ++reconnects_;
  lost_ = frozen_ = false;
  locked_ = layout;
  guard.unlock();

  post_structure(
      element_, gst_structure_new(
                    "thermal-signal", "state", G_TYPE_STRING, "locked",                             //
                    "model", G_TYPE_STRING, layout.model != nullptr ? layout.model->name : "auto",  //
                    "format", G_TYPE_STRING, name_of(layout.packing->format),                       //
                    "sync", G_TYPE_STRING, embedded_sync ? "embedded" : "external",                 //
                    "width", G_TYPE_INT, layout.width, "height", G_TYPE_INT, layout.height,         //
                    "framerate", GST_TYPE_FRACTION, format.rate.numerator, format.rate.denominator, nullptr));
  return was_lost;
}

void SignalState::freeze(bool shutter_closed) {
  {
    const std::scoped_lock guard(mutex_);
    if (frozen_) return;
    frozen_ = true;
  }
  const Error reason(
      Error::Kind::Stream,
      cat(shutter_closed ? "The shutter has been closed for " : "The temperatures have not changed for ",
          kLongestFfc.count(), " s, so readings and alarms are not live. ",
          shutter_closed ? "Set shutter=open." : "Set freeze=false, or switch the module off and on."));
  post("frozen", reason);
  post_warning(element_, reason);
}

void SignalState::post(const char* state, const Error& reason) const {
  const Owned<gchar> text(g_utf8_make_valid(reason.what(), -1));
  post_structure(element_, gst_structure_new("thermal-signal", "state", G_TYPE_STRING, state, "reason",
                                             G_TYPE_STRING, text.get(), nullptr));
}

void SignalState::lose(const Error& reason) {
  {
    const std::scoped_lock guard(mutex_);
    if (lost_) return;
    lost_ = true;
  }
  post("lost", reason);
  if (reconnect_) {
    post_warning(element_, reason);
  } else {
    post_error(element_, reason);
    // Only now may the stream stop, or its own vaguer error could come first.
    failed_ = true;
  }
}

}  // namespace thermal
