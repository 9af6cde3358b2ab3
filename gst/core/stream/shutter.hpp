// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>
#include <mutex>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"
#include "base/plane.hpp"
#include "wire/layout.hpp"

namespace thermal {

/// Knows from thermalctl when the shutter is closed, and hides those frames behind a repeat of the last
/// scene. A meta would not survive a recording or a network, but a repeat does.
class Shutter {
 public:
  /// From any thread. Each call replaces the last.
  void close_until(Clock::time_point time, Clock::time_point now);

  [[nodiscard]] bool has_closed_since(Clock::time_point time) const;
  /// The camera reports its FFCs, so a copy of the scene is needed also without a thermalctl.
  void expect_ffcs() { frames_ = 0; }

  /// For each frame, with the times between which it was captured.
  bool was_closed(Clock::time_point start, Clock::time_point end, bool repeated);
  /// For each frame. If the shutter was open, it keeps a copy of the temperatures. Otherwise it overwrites
  /// them with that copy, or with zeros if it has none. The plane has no data while nobody wants
  /// temperatures.
  void hide(const Plane& temperatures, const Layout& layout, bool closed);

 private:
  struct Closure {
    Clock::time_point from;
    Clock::time_point until;
  };

  mutable std::mutex mutex_;  ///< Guards the two that follow.
  std::deque<Closure> closures_;
  bool has_controller_ = false;

  bool closed_ = false;
  int frames_ = 0;
  std::optional<Layout> scene_layout_;
  Bytes scene_;
};

}  // namespace thermal
