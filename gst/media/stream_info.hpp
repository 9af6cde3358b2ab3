// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/thermal/gstthermalcalibration.h>
#include <gst/video/video.h>

#include "media/calibration_tags.hpp"
#include "stream/row_reader.hpp"

namespace thermal {

/// Follows the caps and tags of a GStreamer stream, and describes its buffers for the frame pipeline.
/// thermalpalette, the C API and the tool's reader of recordings all use it.
class StreamInfo {
 public:
  void take_caps(const GstCaps* caps);
  /// Takes any event. Returns whether it is a tag event that describes temperatures.
  bool take_event(GstEvent* event);

  /// Fills in all but the pixels and the stream's times. The calibration is that of the metadata rows, else
  /// of the caps, else of the buffer's meta, else of the tags. With `marks_buffer`, another call for the same
  /// buffer does not compute its checksum again.
  FrameFacts describe(GstBuffer* buffer, bool marks_buffer = false);
  [[nodiscard]] const std::string& id() const { return stream_id_; }
  /// Whether its tags say so, as they also do after GDP or in a recording.
  [[nodiscard]] bool is_from_thermalsrc() const { return has_own_title_; }
  /// What the tags say of the frames' size with their metadata rows.
  [[nodiscard]] const std::optional<Rect>& size_with_rows() const { return size_with_rows_; }

 private:
  void read_rows(GstBuffer* buffer, bool marks_buffer, FrameFacts& input);

  std::optional<GstVideoInfo> info_;  ///< Set for 16-bit grey.
  RowReader rows_;
  std::optional<Calibration> of_caps_;
  std::optional<Calibration> of_stream_tags_;
  std::optional<Calibration> of_global_tags_;
  std::optional<Rect> size_with_rows_;
  bool has_own_title_ = false;
  bool has_seen_meta_ = false;
  std::string stream_id_;
};

/// For a sample that has caps and a buffer. A `given` calibration replaces its own.
FrameFacts describe(GstSample* sample, const GstThermalCalibration* given);

}  // namespace thermal
