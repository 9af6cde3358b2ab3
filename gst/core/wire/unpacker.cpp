// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/unpacker.hpp"

#include <algorithm>
#include <utility>

namespace thermal {

LineRun LineRun::within(int first, int rows) const {
  const auto lines_before = [&](int row) {
    // There are one or two fields, which spares a division.
    return std::clamp(row_step == 1 ? row - first_row : (row - first_row + 1) / 2, 0, count);
  };
  const int skipped = lines_before(first);
  const int kept = lines_before(first + rows) - skipped;
  return {kept > 0 ? line(skipped) : data, stride, kept, first_row + skipped * row_step - first, row_step};
}

void Unpacker::begin(const Layout& layout, ByteView header) {
  if (layout_ != layout) previous_digest_.reset();
  layout_ = layout;
  digest_ = {};
  extra_.assign(header.begin(), header.end());
  filler_ = layout.has_temperature()
                ? FillerCheck(bit_shift_, layout.packing->temperature_mask(), layout.may_be_picture)
                : FillerCheck();
  planes_ = sink_.begin_frame(layout);
}

void Unpacker::lines(const LineRun& run) {
  const Layout& layout = *layout_;
  if (!layout.has_temperature()) return split(run.within(0, layout.height), true, std::nullopt);
  const int words = layout.first_temperature_row();
  const LineRun image_run = run.within(layout.first_image_row(), layout.height);
  const LineRun word_run = run.within(words, layout.height);
  if (image_run.first_row == word_run.first_row && image_run.count == word_run.count) {
    // Stacked halves too are copied faster row by row in turns than one after the other.
    split(image_run, true, word_run.data - image_run.data + layout.temperature_offset());
  } else {
    split(image_run, true, std::nullopt);
    split(word_run, false, layout.temperature_offset());
  }
  keep_extra(run.within(words - layout.telemetry_top, layout.telemetry_top));
  // Of a format's own further lines, only the first has parameters.
  keep_extra(
      run.within(words + layout.height, layout.telemetry_bottom + std::min(layout.packing->extra_lines, 1)));
}

void Unpacker::split(const LineRun& run, bool image, std::optional<size_t> words_at) {
  if (run.count == 0) return;
  const Layout& layout = *layout_;
  const auto width = static_cast<size_t>(layout.width);
  const auto rows_of = [&](const Plane& plane) {
    return Plane{plane.row(run.first_row), plane.stride * run.row_step};
  };
  simd::LineSplit split{run.data, static_cast<ptrdiff_t>(run.stride), run.count};
  if (image && planes_.image.data != nullptr) {
    split.bytes_to = rows_of(planes_.image);
    const bool narrows = layout.image == Pixels::Gray8 && layout.packing->image_bytes == 2;
    split.bytes = narrows ? width : layout.image_bytes();
    if (narrows) split.narrowing = bit_shift_ + layout.packing->grey_shift;
  }
  if (words_at) {
    split.words_at = *words_at;
    split.words = width;
    split.words_to = rows_of(planes_.temperature);
    split.shift = bit_shift_;
    split.mask = layout.packing->temperature_mask();
  }
  kernels_.split_lines(split, digest_);
  for (int i = 0; words_at && i < run.count && filler_.is_open(); ++i)
    filler_.add(run.line(i) + split.words_at, width);
}

void Unpacker::keep_extra(const LineRun& run) {
  for (int i = 0; i < run.count; ++i) {
    append(extra_, {run.line(i) + layout_->temperature_offset(), 2 * static_cast<size_t>(layout_->width)});
  }
}

void Unpacker::end(bool embedded_sync, const std::optional<Telemetry>& telemetry) {
  // Comparing digests spares a copy of every frame, and works with the temperature pad unlinked.
  const bool repeated = layout_->has_temperature() && previous_digest_ == digest_;
  previous_digest_ = digest_;
  ++frames_;
  sink_.end_frame({*layout_, embedded_sync, std::exchange(dropped_since_frame_, 0), repeated, extra_,
                   filler_.result(), telemetry});
}

void Unpacker::drop(uint64_t frames, const char* reason) {
  if (frames > 0) sink_.frames_dropped(frames, reason);
  dropped_ += frames;
  dropped_since_frame_ += frames;
}

}  // namespace thermal
