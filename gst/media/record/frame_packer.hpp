// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/stream_info.hpp"
#include "stream/frame_pipeline.hpp"

namespace thermal {

/// Brings a stream's frames into the form in which they are stored. Temperatures get metadata rows if they
/// have none, and all frames get times that rise.
class FramePacker {
 public:
  struct Packed {
    Owned<GstBuffer> buffer;
    GstVideoInfo info;
    std::optional<Calibration> calibration;
  };

  void take_event(GstEvent* event);
  /// The buffer is null if the frame has no pixels. Throws unless the stream is raw video.
  Packed pack(GstBuffer* frame);

 private:
  void add_rows(Packed& packed, FrameFacts facts);
  void set_time(GstBuffer* buffer);

  StreamInfo stream_;
  FramePipeline frames_;
  std::optional<GstVideoInfo> info_;
  std::vector<uint16_t> scratch_;
  GstClockTimeDiff shift_ = 0;  ///< What is added to the timestamps.
  std::optional<GstClockTimeDiff> last_time_;
  GstClockTime last_duration_ = 0;
  bool has_flushed_ = false;
};

}  // namespace thermal
