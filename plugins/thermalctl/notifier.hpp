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

  /// Repeats the news of the shutter if upstream has not taken it, as it does not before it has started.
  void retry_shutter_event();
  void reset();

 private:
  void announce_shutter(Milliseconds closed_for);

  GstElement* element_;
  // These two are the worker's own.
  bool kept_closed_ = false;
  bool announced_ = false;
  std::atomic<gint64> closed_until_ = 0;
  std::atomic<bool> unheard_ = false;
};

}  // namespace thermal
