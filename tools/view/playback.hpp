// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <condition_variable>
#include <mutex>

#include "input/input_pipeline.hpp"

namespace thermal::tool {

/// Decides when frames go to the window: it paces a file, pauses, steps and seeks.
///
/// The pipeline itself never pauses, since nothing would be drawn then. Instead the input is held back, and
/// the frame on the screen is sent again and again, so that the pointer and the keys still show.
class Playback {
 public:
  /// Adds an element to the input's pipeline. The next one must be thermalpalette.
  explicit Playback(InputPipeline& input);
  Playback(const Playback&) = delete;
  Playback& operator=(const Playback&) = delete;
  /// Stops the pipeline.
  ~Playback();

  // All of these are for the main thread.
  void toggle_pause();
  /// Pauses, and goes one frame on or back. Only a recording can go back.
  void step(bool forwards);
  /// Does nothing unless the input is a recording.
  void seek_by(Nanoseconds distance);
  /// Call it about 50 times a second.
  void redraw_if_paused();

  [[nodiscard]] bool can_seek() const { return input_.input().kind == InputKind::Recording; }
  [[nodiscard]] bool is_paused() const;
  /// The frame on the screen, with its own time. Null before the first.
  [[nodiscard]] Owned<GstSample> frame() const;

 private:
  GstPadProbeReturn take_frame(GstPad* pad, GstBuffer* buffer);
  GstPadProbeReturn take_event(GstPadProbeInfo* info);
  /// Returns false if the frame is not to be shown after all.
  bool await_turn(std::unique_lock<std::mutex>& lock, Nanoseconds time);
  void seek_to(Nanoseconds time);

  InputPipeline& input_;
  GstElement* gate_;
  GstClockTime redraw_time_ = 0;
  Clock::time_point next_redraw_;

  /// Guards what follows. It is not held while a frame is pushed.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Owned<GstSample> frame_;
  Clock::time_point shown_at_;
  bool is_paused_ = false;
  bool has_ended_ = false;
  bool is_flushing_ = false;
  int steps_ = 0;  ///< Frames that may pass at once, also while paused.
  bool is_redrawn_ = false;
};

}  // namespace thermal::tool
