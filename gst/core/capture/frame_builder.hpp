// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/field_weaver.hpp"
#include "capture/pixel_formats.hpp"
#include "capture/streamer.hpp"

namespace thermal::v4l2 {

/// Makes plain frames of a driver's buffers: it unpacks 14-bit samples, joins the planes of NV16, weaves
/// separate fields and puts swapped bytes back. Any other buffer is a frame as it is.
class FrameBuilder {
 public:
  using WovenFrame = FieldWeaver::WovenFrame;

  /// A `stride` larger than one row of pixels overrides the driver's bytesperline, except for NV16.
  FrameBuilder(const NodeFormat& format, int stride, bool swap_bytes = false);

  /// Unset while waiting for a second field. The frame is short if a buffer was damaged or short.
  std::optional<WovenFrame> add(const Streamer::Buffer& buffer);
  /// The stride of the frames that add() returns.
  [[nodiscard]] size_t stride() const { return rebuilds_ ? row_bytes_ : input_stride_; }

 private:
  /// False if the buffer has too few rows.
  bool copy_rows(const Streamer::Buffer& buffer);

  NodeFormat format_;
  PixelFormat samples_;
  bool swap_bytes_;
  bool rebuilds_;
  size_t row_bytes_;
  size_t input_row_bytes_;
  size_t input_stride_;
  Bytes rows_;
  std::optional<FieldWeaver> weaver_;
};

}  // namespace thermal::v4l2
