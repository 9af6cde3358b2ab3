// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/unpacker.hpp"

#include <utility>

namespace thermal {

void Unpacker::begin(const Layout& layout) {
  if (layout_ != layout) previous_digest_.reset();
  layout_ = layout;
  digest_ = {};
  extra_.clear();
  planes_ = sink_.begin_frame(layout);
}

void Unpacker::line(int row, const uint8_t* data) {
  const Layout& layout = *layout_;
  const Packing& packing = *layout.packing;
  const auto width = static_cast<size_t>(layout.width);

  if (row < layout.height && layout.has_image() && planes_.image.data != nullptr) {
    if (layout.image == Pixels::Gray8 && packing.image_bytes == 2) {
      kernels_.narrow_words(data, planes_.image.row(row), width, bit_shift_ + packing.grey_shift);
    } else {
      kernels_.copy_bytes(data, planes_.image.row(row), layout.image_bytes());
    }
  }
  if (!layout.has_temperature()) return;

  const uint8_t* words = data + layout.temperature_offset();
  const int y = packing.stacked ? row - layout.height : row;
  if (y >= 0 && y < layout.height) {
    kernels_.unpack_words(words, planes_.temperature.row(y), width, bit_shift_, packing.temperature_mask(),
                          digest_);
  } else if (y == layout.height) {
    extra_.assign(words, words + 2 * width);
  }
}

void Unpacker::end(bool embedded_sync) {
  // Comparing digests spares a copy of every frame, and works with the temperature pad unlinked.
  const bool repeated = layout_->has_temperature() && previous_digest_ == digest_;
  previous_digest_ = digest_;
  ++frames_;
  sink_.end_frame({*layout_, embedded_sync, std::exchange(dropped_since_frame_, 0), repeated, extra_});
}

void Unpacker::drop(uint64_t frames) {
  dropped_ += frames;
  dropped_since_frame_ += frames;
}

}  // namespace thermal
