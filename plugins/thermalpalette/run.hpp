// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstbasetransform.h>

#include "stream/output_timeline.hpp"
#include "thermalpalette/draw/magnification.hpp"
#include "thermalpalette/draw/renderer.hpp"
#include "thermalpalette/input/frame_reader.hpp"
#include "thermalpalette/measure/meter.hpp"
#include "thermalpalette/measure/status_reporter.hpp"
#include "thermalpalette/measure/warnings.hpp"

namespace thermal {

/// One run of thermalpalette, from its start to its stop: what it does with each frame, and when none comes.
/// Callers hold the sink pad's stream lock, unless a method says otherwise.
class PaletteRun {
 public:
  PaletteRun(GstBaseTransform* element, SettingsStore& settings, Interaction& interaction);

  /// Throws if the settings do not fit the first format. If those caps come again, it returns false.
  bool take_caps(const GstCaps* caps, const GstVideoInfo& info);
  /// Returns the event as it goes downstream. That is null for a gap which a NOT LIVE picture has filled.
  Owned<GstEvent> take_event(Owned<GstEvent> event);
  /// For each input buffer, also one that is too late to be drawn.
  const PaletteFrame& measure(GstBuffer* buffer);
  /// Moves the frame that was just measured after any NOT LIVE pictures. Null if it is not to be drawn.
  Owned<GstBuffer> retime(Owned<GstBuffer> buffer);
  void draw(GstBuffer* input, GstBuffer* output, const Surface& surface, int magnification);
  /// Upstream wants all its buffers back, also the one that is kept to be drawn again.
  void release_input();
  [[nodiscard]] const PaletteFrame& latest() const { return reader_.latest(); }
  /// Without the lock, once the pads have closed.
  void end() { meter_.end_alarms(reader_.latest()); }

  /// A frame or a gap has passed. The time that it spent downstream is no silence.
  void note_input();
  /// Measures and draws the last frame again, with the present settings.
  GstFlowReturn redraw(Magnification& magnification);
  /// Sends a NOT LIVE picture if nothing at all has come for a while.
  void cover_silence();

  /// From a timer, without the lock. Returns whether it is blind.
  bool check_blindness();

 private:
  bool cover_gap(GstEvent* gap);
  bool hold_readings();
  void show_not_live(const std::optional<OutputTimeline::Span>& span);
  GstFlowReturn draw_and_push(GstBuffer* input);
  [[nodiscard]] bool comes_from_camera() const;
  [[nodiscard]] Nanoseconds running_time() const;

  GstBaseTransform* element_;
  SettingsStore& settings_;
  FrameReader reader_;
  Meter meter_;
  Warnings warnings_;
  Renderer renderer_;
  StatusReporter status_;

  Owned<GstBuffer> last_input_;  ///< The last that had pixels.
  bool shows_not_live_ = false;  ///< While such a picture is drawn.
  bool has_ended_ = false;
  bool told_of_silence_ = false;
  OutputTimeline timeline_;
  Nanoseconds silent_since_{};  ///< A running time.
};

}  // namespace thermal
