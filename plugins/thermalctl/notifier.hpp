// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <atomic>

#include "control/session.hpp"

namespace thermal {

/// Tells the application, and thermalsrc upstream, what a Session does.
class Notifier : public Session::Listener {
 public:
  explicit Notifier(GstElement* element) : element_(element) {}

  void starting(const Command& command, bool connected) override;
  void finished(const Command& command, const Outcome& outcome) override;
  void changed(const std::string& name) override;
  void alarm(const ModuleAlarm& alarm) override;
  void warning(const Error& error) override;
  void failed(const std::exception& error) override;

  // From any thread:
  /// Sends the state of the shutter upstream.
  void tell_source();
  /// The same, but only if upstream has not taken the last event, as it does not before it has started.
  void retry_event();
  void reset();

 private:
  void announce_shutter(Milliseconds closed_for);

  GstElement* element_;
  std::atomic<bool> kept_closed_ = false;  ///< By shutter=closed.
  std::atomic<bool> announced_ = false;    ///< The command in flight has closed the shutter.
  std::atomic<Clock::time_point> closed_until_{};
  std::atomic<bool> unheard_ = false;
};

}  // namespace thermal
