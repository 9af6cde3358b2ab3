// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/handles.hpp"
#include "stream/wire_stream.hpp"

namespace thermal {

/// Hands the buffers of an input of bytes to a WireStream, with what their caps, flags and times say. It
/// belongs to the input's thread.
class WireFeed {
 public:
  /// `element` has the clock.
  WireFeed(GstElement* element, WireStream& wire) : element_(element), wire_(wire) {
    gst_segment_init(&segment_, GST_FORMAT_UNDEFINED);
  }

  /// Throws for caps that do not keep the module's bytes.
  void take_event(GstEvent* event);
  /// Gives the buffer to the stream for its next read(), until which the result must live.
  [[nodiscard]] std::unique_ptr<MappedBuffer> take_buffer(GstBuffer* buffer, bool is_live);
  /// Whether something is missing since the last call.
  bool take_discont() { return std::exchange(discont_, false); }

  /// Call it once for each frame. Returns its capture time since 1970: that of the input's reference
  /// timestamps, or else the system's time if the input is live.
  std::optional<Nanoseconds> begin_frame(Nanoseconds period);
  /// Gives one of that frame's buffers the input's reference timestamps. Returns whether they hold `utc`.
  bool copy_references(GstBuffer* to, std::optional<Nanoseconds> utc) const;

 private:
  /// Gives UYVY, or nothing if the buffer is short.
  ByteView join_planes(ByteView bytes, const GstVideoMeta* meta);
  void set_times(GstBuffer* buffer, bool is_live, WireBuffer& wire) const;

  GstElement* element_;
  WireStream& wire_;
  GstSegment segment_{};
  std::optional<TransportFormat> transport_;  ///< Unset for a byte stream.
  std::optional<GstVideoInfo> planes_;        ///< Set for NV16 and NV61.
  Bytes joined_;
  bool discont_ = false;
  Nanoseconds period_ = Milliseconds(40);
  std::optional<Clock::time_point> captured_;  ///< Unset unless the input is live.
  // Empty buffers that only hold metas, so that the input gets its own buffer back at once.
  Owned<GstBuffer> next_references_;
  Owned<GstBuffer> references_;
};

}  // namespace thermal
