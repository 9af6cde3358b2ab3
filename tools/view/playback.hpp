// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "input/input_pipeline.hpp"

namespace thermal::tool {

/// Pauses, steps and seeks the viewer's pipeline, and keeps the last frame on the screen at its end.
class Playback {
 public:
  /// The pipeline must stop before this is destroyed.
  Playback(InputPipeline& input, GstElement* palette, GstElement* sink);

  // All of these are for the main thread.
  void toggle_pause();
  /// Pauses, and goes one frame on or back. Only a recording can go back.
  void step(bool forwards);
  /// Does nothing unless the input is a recording.
  void seek_by(Nanoseconds distance);
  /// Call it about 50 times a second.
  void tick();

  [[nodiscard]] bool can_seek() const { return input_.input().kind == InputKind::Recording; }
  [[nodiscard]] bool is_paused() const { return is_paused_; }
  /// The frame on the screen. Null before the first.
  [[nodiscard]] Owned<GstSample> frame() const;

 private:
  GstPadProbeReturn watch(GstPad* pad, GstPadProbeInfo* info);
  void set_paused(bool is_paused);
  /// Runs the action, and waits for the frame that it leads to, since the next key counts from that.
  void await_frame(const std::function<void()>& action);

  InputPipeline& input_;
  GstElement* palette_;
  GstElement* sink_;
  bool is_paused_ = false;
  Clock::time_point next_redraw_;
  std::atomic<bool> has_ended_ = false;
  std::atomic<uint64_t> frames_ = 0;

  mutable std::mutex mutex_;  ///< Guards frame_.
  Owned<GstSample> frame_;
};

}  // namespace thermal::tool
