// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalsrc/output/output_caps.hpp"

namespace thermal {

/// An active buffer pool for one pad's frames in one format. Any thread may take buffers from it.
class FramePool {
 public:
  /// One of our own. Its rows are plain, which suits every element.
  FramePool(PadKind kind, const FrameFormat& format);
  /// What the pad's peer offers, or else one of our own on its terms. It waits for the peer to answer.
  FramePool(PadKind kind, const FrameFormat& format, GstPad* pad);
  FramePool(const FramePool&) = delete;
  FramePool& operator=(const FramePool&) = delete;
  ~FramePool();

  /// Null if it has none to spare. It never waits, since its buffers may be waiting for the next frame.
  [[nodiscard]] Owned<GstBuffer> acquire() const;
  /// The buffer, or a copy if it has the padding of another pool and the peer would not know.
  [[nodiscard]] Owned<GstBuffer> make_readable(Owned<GstBuffer> buffer) const;

  [[nodiscard]] const FrameFormat& format() const { return format_; }
  [[nodiscard]] const GstVideoInfo& info() const { return info_; }

 private:
  void use_own(GstCaps* caps, GstAllocationParams params);

  FrameFormat format_;
  GstVideoInfo info_;
  bool video_meta_ = false;
  Owned<GstBufferPool> pool_;
};

}  // namespace thermal
