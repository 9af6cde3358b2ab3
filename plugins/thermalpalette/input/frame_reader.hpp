// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/stream_info.hpp"
#include "stream/frame_pipeline.hpp"
#include "thermalpalette/input/frame.hpp"
#include "thermalpalette/settings/settings_store.hpp"

namespace thermal {

/// Follows the caps, events and settings of a stream, and takes its buffers through the frame pipeline.
class FrameReader {
 public:
  FrameReader(GstElement* element, SettingsStore& store) : element_(element), store_(store) {}

  /// Throws if the settings do not fit the first format. If those caps come again, it returns false.
  bool take_caps(const GstCaps* caps, const GstVideoInfo& info);
  /// Returns the event as it goes downstream.
  Owned<GstEvent> take_event(Owned<GstEvent> event);
  const PaletteFrame& read(GstBuffer* buffer, const GstSegment& segment);
  /// The last frame, with the present settings.
  const PaletteFrame& read_again();

  /// How long after the last frame's start a time of the stream is. Unset if either is unknown.
  [[nodiscard]] std::optional<Nanoseconds> since_frame(GstClockTime time) const;
  /// Whether so long after the last frame, that is no longer live.
  [[nodiscard]] bool is_gap(Nanoseconds silence) const { return pipeline_.is_gap(silence); }
  [[nodiscard]] bool is_from_thermalsrc() const { return stream_.is_from_thermalsrc(); }
  [[nodiscard]] const PaletteFrame& latest() const { return frame_; }

 private:
  void set_size(const Rect& picture);
  void follow_picture(const Rect& picture);
  /// Sets the times of the frame and of the input.
  void read_times(GstBuffer* buffer, const GstSegment& segment, FrameFacts& input);

  GstElement* element_;
  SettingsStore& store_;
  StreamInfo stream_;
  std::string stream_id_;  ///< Of the last frame.
  PaletteFrame frame_;
  std::optional<Calibration> own_calibration_;  ///< Of the last frame, without the user's.
  bool refused_ = false;
  bool has_frame_ = false;
  bool has_rows_ = false;
  Rect size_;                      ///< What the store has been told.
  bool has_other_format_ = false;  ///< Than the last frame had.
  FramePipeline pipeline_;
  std::vector<uint16_t> scratch_;
  GstSegment segment_{};
  bool has_new_segment_ = false;  ///< Since the last frame.
  Clock::time_point arrival_;     ///< Of the last frame.
};

}  // namespace thermal
