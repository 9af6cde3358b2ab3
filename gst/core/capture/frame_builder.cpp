// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/frame_builder.hpp"

#include <algorithm>

#include "capture/pixel_formats.hpp"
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
      packed_(find_pixel_format(format.fourcc)->packed),
      swap_bytes_(swap_bytes),
      rebuilds_(packed_ || swap_bytes || is_sequential(format.field) || format.field == V4L2_FIELD_ALTERNATE),
      row_bytes_(format.width * find_pixel_format(format.fourcc)->pixel_bytes()),
      input_row_bytes_(packed_ ? size_t{format.width + 3} / 4 * 7 : row_bytes_),
      input_stride_(std::max<size_t>(
          static_cast<size_t>(stride) > input_row_bytes_ ? stride : format.bytes_per_line, input_row_bytes_)),
      rows_(rebuilds_ ? row_bytes_ * format.height : 0) {
  if (format.field != V4L2_FIELD_ALTERNATE) return;
  weaver_.emplace(row_bytes_, format.height);
  rows_.resize(rows_.size() / 2);
}

std::optional<FrameBuilder::WovenFrame> FrameBuilder::add(const Streamer::Buffer& buffer) {
  const ByteView bytes = buffer.damaged ? ByteView() : buffer.bytes;
  if (!rebuilds_) return WovenFrame{bytes, buffer.sequence};

  const size_t half = format_.height / 2;
  bool whole = false;
  if (is_sequential(format_.field)) {
    const size_t first = format_.field == V4L2_FIELD_SEQ_BT ? 1 : 0;
    whole = copy_rows(bytes, half, first, 2) &&
            copy_rows(bytes.subspan(std::min(bytes.size(), half * input_stride_)), half, 1 - first, 2);
  } else {
    whole = copy_rows(bytes, weaver_ ? half : format_.height, 0, 1);
  }
  const ByteView rows = whole ? ByteView(rows_) : ByteView();
  return weaver_ ? weaver_->add(rows, buffer.sequence, buffer.field) : WovenFrame{rows, buffer.sequence};
}

bool FrameBuilder::copy_rows(ByteView from, size_t rows, size_t first, size_t step) {
  if (rows == 0 || from.size() < (rows - 1) * input_stride_ + input_row_bytes_) return false;
  for (size_t row = 0; row < rows; ++row) {
    uint8_t* to = &rows_[(first + row * step) * row_bytes_];
    if (packed_) {
      unpack_14_bits(&from[row * input_stride_], to, format_.width);
    } else if (swap_bytes_) {
      restore_order(&from[row * input_stride_], to, row_bytes_, Pairing::Swapped);
    } else {
      std::memcpy(to, &from[row * input_stride_], row_bytes_);
    }
  }
  return true;
}

}  // namespace thermal::v4l2
