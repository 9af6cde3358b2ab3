// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>
#include <mutex>

#include "thermalsrc/output/output_caps.hpp"

namespace thermal {

/// Knows from thermalctl which frames show the shutter, and hides it from the temperature pad. A meta would
/// not survive a recording or a network, but a repeat of the last scene does.
class Shutter {
 public:
  /// From any thread. Times are in microseconds of g_get_monotonic_time(), and each call replaces the last.
  void close_until(gint64 time);

  /// For each frame, with the times between which it was captured.
  bool was_closed(gint64 start, gint64 end, bool repeated);
  /// For each frame: keeps the plane if the shutter was open, and otherwise overwrites it with the one that
  /// was kept, or with zeros, which are no measurement. The plane has no data while the pad is unlinked.
  void hide(const Plane& temperatures, const Layout& layout, bool closed);

 private:
  struct Closure {
    gint64 from;
    gint64 until;
  };

  std::mutex mutex_;  ///< Guards the two that follow.
  std::deque<Closure> closures_;
  bool has_controller_ = false;

  bool closed_ = false;
  int frames_ = 0;
  std::optional<Layout> scene_layout_;
  Bytes scene_;
};

}  // namespace thermal
