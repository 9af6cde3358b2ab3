// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "thermalsrc/output/output_caps.hpp"

namespace thermal {

/// Pushes on one pad, with the events that must come first. It belongs to the pad's own thread.
class PadPusher {
 public:
  PadPusher(GstPad* pad, PadKind kind, guint group_id) : pad_(pad), kind_(kind), group_id_(group_id) {}

  /// Sends what downstream lacks of stream-start, caps, segment and tags. Returns whether the caps are new.
  bool announce(const std::shared_ptr<const FrameFormat>& format, const std::shared_ptr<GstEvent>& segment,
                guint32 seqnum);
  /// DISCONT is set unless the frame before it was the last that downstream took.
  GstFlowReturn push(Owned<GstBuffer> buffer, uint64_t serial);
  void push(Owned<GstEvent> event);
  /// From the end of the last frame or gap.
  void push_gap(GstClockTime until);
  /// What is pushed after this starts a new stream, unless this one `may_go_on` after a flush.
  void push_eos(Owned<GstEvent> event, bool may_go_on);
  /// A flush has cleared the segment, and may have swallowed other events.
  void flushed();

  /// Whether the element downstream has taken frames of this stream.
  bool has_fed_peer();

 private:
  GstPad* pad_;
  PadKind kind_;
  guint group_id_;
  bool started_ = false;
  bool has_segment_ = false;
  std::shared_ptr<const FrameFormat> format_;
  std::shared_ptr<GstEvent> segment_;
  std::optional<uint64_t> next_serial_;
  const GstPad* fed_peer_ = nullptr;  ///< Only to compare with.
  GstClockTime position_ = GST_CLOCK_TIME_NONE;
};

}  // namespace thermal
