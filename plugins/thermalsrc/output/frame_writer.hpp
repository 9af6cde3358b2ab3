// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalsrc/output/output.hpp"

namespace thermal {

/// The buffer that the decoder fills for one pad. It belongs to the input's thread.
class FrameWriter {
 public:
  explicit FrameWriter(PadKind kind) : kind_(kind) {}

  /// The memory for the next frame; none if the pad has no use for it.
  Plane begin(Output& output, const FrameFormat& format);
  /// The filled buffer, or null.
  Owned<GstBuffer> end();

 private:
  PadKind kind_;
  /// For when the pad has agreed on no pool yet, or that has run out.
  std::optional<FramePool> spare_;
  Owned<GstBuffer> buffer_;
  std::optional<MappedFrame> mapped_;
};

}  // namespace thermal
