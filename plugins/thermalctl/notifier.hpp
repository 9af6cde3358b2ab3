// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <atomic>

#include "control/session.hpp"

namespace thermal {

/// Tells the application, and thermalsrc upstream, what a Session does.
class Notifier : public Session::Listener {
 public:
  /// `in_force_from` gives that time of the running Session.
  Notifier(GstElement* element, std::function<Clock::time_point()> in_force_from)
      : element_(element), in_force_from_(std::move(in_force_from)) {}

  void starting(const Command& command, bool connected) override;
  void pausing(Milliseconds time) override {
    if (!kept_closed_) announce_shutter(time);
  }
  void finished(const Command& command, const Outcome& outcome) override;
  void changed(const std::string& name) override;
  void progressed() override { tell_source(); }
  void alarm(const ModuleAlarm& alarm) override;
  void warning(const Error& error) override;
  void failed(const std::exception& error) override;

  // From any thread:
  /// Sends the state of the shutter and of the settings upstream.
  void tell_source();
  /// The same, but only if upstream has not taken the last event, as it does not before it has started.
  void retry_event();
  void reset();
  /// No reply will come, or upstream will hear of none: an FFC in flight counts as one of the usual length.
  void leave(GstPad* peer);

 private:
  void announce_shutter(Milliseconds closed_for);

  GstElement* element_;
  const std::function<Clock::time_point()> in_force_from_;
  std::atomic<bool> kept_closed_ = false;  ///< By shutter=closed.
  std::atomic<bool> announced_ = false;    ///< The command in flight has closed the shutter.
  std::atomic<Clock::time_point> closed_until_{};
  std::atomic<bool> unheard_ = false;
};

}  // namespace thermal
