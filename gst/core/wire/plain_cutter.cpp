// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/plain_cutter.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "wire/diagnosis.hpp"

namespace thermal {

std::optional<Bytes> PlainCutter::feed(const Layout& layout, ByteView piece, bool pieces_are_frames) {
  if (piece.empty()) return std::nullopt;
  const size_t frame = frame_bytes(layout, settings_.stride);
  const size_t stride = row_step(layout, settings_.stride);
  const auto with_the_rest = [&] {
    append(partial_, piece);
    return std::exchange(partial_, {});
  };
  // A frame may come in several pieces. If a piece would cross a frame boundary, the frame was short.
  if (pieces_are_frames && (partial_.size() + piece.size()) % frame != 0 &&
      partial_.size() + piece.size() > frame) {
    if (ends_in_codes(layout, piece)) return with_the_rest();
    unpacker_.drop(1, "its buffer was short");
    partial_.clear();
    if (piece.size() % frame != 0) return std::nullopt;
  }
  if (!partial_.empty()) {
    const size_t missing = std::min(piece.size(), frame - partial_.size());
    append(partial_, piece.first(missing));
    piece = piece.subspan(missing);
    if (partial_.size() < frame) return std::nullopt;
    if (ends_in_codes(layout, partial_)) return with_the_rest();
    unpack(layout, partial_.data(), stride);
    partial_.clear();
  }
  for (; piece.size() >= frame; piece = piece.subspan(frame)) {
    if (ends_in_codes(layout, piece.first(frame))) return with_the_rest();
    unpack(layout, piece.data(), stride);
  }
  append(partial_, piece);
  return std::nullopt;
}

/// Detects a switch to a format with sync codes. It can happen in mid-frame, so check the frame's end.
bool PlainCutter::ends_in_codes(const Layout& layout, ByteView frame) const {
  if (settings_.sync != Sync::Auto || layout.packing->stacked || layout.packing->format == Format::Y16)
    return false;
  const auto last = [&](size_t bytes) { return frame.last(std::min(bytes, frame.size())); };
  // Codes are less than a line apart, and a line of BT.656 has 1728 bytes.
  const size_t line = std::max<size_t>(row_step(layout, settings_.stride), 1728) + 512;
  return may_hold_code(last(line), settings_.byte_swap) && has_codes(last(8 * line), settings_);
}

void PlainCutter::feed_frame(const Layout& layout, const Transport& transport, ByteView buffer,
                             size_t stride) {
  if (layout.lines() != transport.rows) {
    // The receiver's rows differ from the module's lines, so any row padding would fall inside those lines.
    if (stride != transport.row_bytes) {
      throw Error(Error::Kind::Stream,
                  cat("The receiver pads rows that are not the module's lines. Set it to ", layout.lines(),
                      " rows of ", layout.line_bytes(), " bytes."));
    }
    stride = row_step(layout, settings_.stride);
  }
  if (buffer.size() < stride * (layout.lines() - 1) + layout.line_bytes()) {
    unpacker_.drop(1, "its buffer was short");
  } else {
    unpack(layout, buffer.data(), stride);
  }
}

void PlainCutter::unpack(const Layout& layout, const uint8_t* frame, size_t stride) {
  const auto line = [&](int row) { return ByteView(frame + row * stride, layout.line_bytes()); };
  // Drop a frame of blanking, whose words would read as temperatures of 149 C.
  if (layout.has_temperature() && layout.has_image() &&
      (is_blanking(line(0)) && is_blanking(line(layout.lines() - 1)))) {
    if (unpacker_.frames() > 0) unpacker_.drop(1, "it is only blanking");
    return;
  }

  unpacker_.begin(layout);
  if (!settings_.byte_swap) unpacker_.lines({frame, stride, layout.lines(), 0});
  for (int row = 0; row < layout.lines() && settings_.byte_swap; ++row) {
    restored_.resize(layout.line_bytes());
    restore_order(line(row).data(), restored_.data(), restored_.size(), Pairing::Swapped);
    unpacker_.lines({restored_.data(), 0, 1, row});
  }
  if (!checked_alignment_ && !unpacker_.is_filler() && settings_.sync == Sync::Auto) {
    checked_alignment_ = true;
    warning_ = misalignment_warning(layout, frame, stride, settings_);
  }
  unpacker_.end(false);
}

}  // namespace thermal
