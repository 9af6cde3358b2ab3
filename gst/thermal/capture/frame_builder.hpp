// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/streamer.hpp"

namespace thermal::v4l2 {

/// Makes plain frames of a driver's buffers: it unpacks 14-bit samples and weaves separate fields.
/// Any other buffer is a frame as it is.
class FrameBuilder {
 public:
  /// `stride` overrides the driver's word if it is not 0.
  FrameBuilder(const NodeFormat& format, int stride);

  /// Nothing while a second field is due. The frame is short if a buffer was damaged or short.
  std::optional<ByteView> add(const Streamer::Buffer& buffer);
  /// Of the frames.
  [[nodiscard]] size_t stride() const { return rebuilds_ ? row_bytes_ : input_stride_; }

 private:
  /// Copies `rows` rows to every `step`th row from `first`. False if there are fewer.
  bool copy_rows(ByteView from, size_t rows, size_t first, size_t step);

  NodeFormat format_;
  bool packed_;
  bool rebuilds_;
  size_t row_bytes_;
  size_t input_row_bytes_;
  size_t input_stride_;
  Bytes frame_;
  std::optional<Streamer::Buffer> first_field_;
};

/// The rate of frames that came so many seconds apart, as the common rate that is nearest.
std::optional<Rate> estimate_rate(std::vector<double> intervals);

}  // namespace thermal::v4l2
