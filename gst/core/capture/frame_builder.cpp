// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/frame_builder.hpp"

#include <algorithm>

#include "simd/kernels.hpp"
#include "wire/codes.hpp"

namespace thermal::v4l2 {
namespace {

/// MIPI RAW14: the top eight bits of four samples, then their low six bits from the first on.
void unpack_14_bits(const uint8_t* from, uint8_t* to, size_t samples) {
  for (size_t i = 0; i < samples; ++i) {
    const uint8_t* group = from + i / 4 * 7;
    const unsigned low_bits = group[4] | group[5] << 8 | group[6] << 16;
    store(to + 2 * i, static_cast<uint16_t>(group[i % 4] << 6 | (low_bits >> (i % 4 * 6) & 0x3F)));
  }
}

bool is_sequential(uint32_t field) {
  return field == V4L2_FIELD_SEQ_TB || field == V4L2_FIELD_SEQ_BT;
}

}  // namespace

FrameBuilder::FrameBuilder(const NodeFormat& format, int stride, bool swap_bytes)
    : format_(format),
      samples_(*find_pixel_format(format.fourcc)),
      swap_bytes_(swap_bytes),
      rebuilds_(samples_.storage != PixelFormat::Storage::Plain || swap_bytes ||
                is_sequential(format.field) || format.field == V4L2_FIELD_ALTERNATE),
      row_bytes_(format.width * samples_.pixel_bytes()),
      input_row_bytes_(samples_.storage == PixelFormat::Storage::Packed14 ? size_t{format.width + 3} / 4 * 7
                       : samples_.has_planes()                            ? format.width
                                                                          : row_bytes_),
      input_stride_(std::max<size_t>(static_cast<size_t>(stride) > input_row_bytes_ && !samples_.has_planes()
                                         ? stride
                                         : format.bytes_per_line,
                                     input_row_bytes_)),
      rows_(rebuilds_ ? row_bytes_ * format.height : 0) {
  if (format.field != V4L2_FIELD_ALTERNATE) return;
  weaver_.emplace(row_bytes_, format.height);
  rows_.resize(rows_.size() / 2);
}

std::optional<FrameBuilder::WovenFrame> FrameBuilder::add(const Streamer::Buffer& buffer) {
  if (!rebuilds_) return WovenFrame{buffer.damaged ? ByteView() : buffer.bytes, buffer.sequence};
  const ByteView rows = !buffer.damaged && copy_rows(buffer) ? ByteView(rows_) : ByteView();
  return weaver_ ? weaver_->add(rows, buffer.sequence, buffer.field) : WovenFrame{rows, buffer.sequence};
}

bool FrameBuilder::copy_rows(const Streamer::Buffer& buffer) {
  const size_t half = format_.height / 2;
  const size_t rows = weaver_ ? half : is_sequential(format_.field) ? 2 * half : format_.height;
  const bool is_apart = format_.second_bytes_per_line != 0;
  const size_t chroma_stride = is_apart ? format_.second_bytes_per_line : input_stride_;
  const ByteView chroma = is_apart
                              ? buffer.second_plane
                              : buffer.bytes.subspan(std::min(buffer.bytes.size(), rows * input_stride_));
  const auto is_short = [&](ByteView plane, size_t stride) {
    return rows == 0 || plane.size() < (rows - 1) * stride + input_row_bytes_;
  };
  if (is_short(buffer.bytes, input_stride_) || (samples_.has_planes() && is_short(chroma, chroma_stride)))
    return false;

  const size_t first_field = format_.field == V4L2_FIELD_SEQ_BT ? 1 : 0;
  for (size_t row = 0; row < rows; ++row) {
    const size_t place = is_sequential(format_.field) ? row % half * 2 + (row / half ^ first_field) : row;
    const uint8_t* from = &buffer.bytes[row * input_stride_];
    uint8_t* to = &rows_[place * row_bytes_];
    if (samples_.has_planes()) {
      simd::best().join_planes(from, &chroma[row * chroma_stride], to, format_.width,
                               samples_.storage == PixelFormat::Storage::Nv61);
    } else if (samples_.storage == PixelFormat::Storage::Packed14) {
      unpack_14_bits(from, to, format_.width);
    } else if (swap_bytes_) {
      restore_order(from, to, row_bytes_, Pairing::Swapped);
    } else {
      std::memcpy(to, from, row_bytes_);
    }
  }
  return true;
}

}  // namespace thermal::v4l2
