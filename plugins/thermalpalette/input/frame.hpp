// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/video/video.h>

#include <memory>

#include "stream/frame.hpp"
#include "thermalpalette/settings/settings.hpp"

namespace thermal {

/// A buffer's times as GStreamer has them, for messages.
struct BufferTime {
  GstClockTime timestamp = GST_CLOCK_TIME_NONE;
  GstClockTime duration = GST_CLOCK_TIME_NONE;
  GstClockTime stream_time = GST_CLOCK_TIME_NONE;
  GstClockTime running_time = GST_CLOCK_TIME_NONE;
  std::optional<Nanoseconds> utc;  ///< The capture time, since 1970.
  bool follows_seek = false;       ///< Or it begins a new stream.
  bool jumped = false;             ///< It follows a seek, or its timestamp has stepped back.
};

/// What measuring and drawing both need to know about an input buffer. Its `time` is that since the start,
/// and does not run backwards at a seek.
struct PaletteFrame : DecodedFrame {
  GstVideoInfo info{};
  Rect picture;                  ///< The frame without any metadata rows.
  bool picture_changed = false;  ///< It has another size or format than in the frame before.
  bool zeros_are_filler = false;
  /// The size that the stream's tags give for frames with metadata rows, if this frame has none.
  std::optional<Rect> promised_size;
  BufferTime stamp;
  bool begins_stream = false;  ///< Its stream has another id than that of the frame before.
  /// A new pointer means that the settings, or the picture's size or format, have changed.
  std::shared_ptr<const PaletteSettings> settings;
  Conversion conversion;

  [[nodiscard]] bool is_eight_bit() const { return GST_VIDEO_INFO_COMP_DEPTH(&info, 0) == 8; }
  [[nodiscard]] Thermogram thermogram(const AnyPlane& words) const {
    return {words, conversion, &settings->parsed.dead_pixels};
  }
  /// After a change of size, what no longer fits is left out rather than used in part.
  [[nodiscard]] bool contains(const std::optional<Rect>& area) const {
    return !area || area->inside(picture.width, picture.height);
  }
};

}  // namespace thermal
