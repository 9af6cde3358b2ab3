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
  if (settings_.sync != Sync::Auto || layout.wrapping_bytes != 0 || layout.packing->stacked ||
      layout.packing->format == Format::Y16)
    return false;
  const auto last = [&](size_t bytes) { return frame.last(std::min(bytes, frame.size())); };
  // Codes are less than a line apart, and a line of BT.656 has 1728 bytes.
  const size_t line = std::max<size_t>(row_step(layout, settings_.stride), 1728) + 512;
  return may_hold_code(last(line), settings_.byte_swap) && has_codes(last(8 * line), settings_);
}

void PlainCutter::feed_frame(const Layout& layout, const Transport& transport, ByteView buffer,
                             size_t stride) {
  if (layout.lines() != transport.rows || layout.wrapping_bytes != 0) {
    // The receiver's rows differ from the module's lines, so any row padding would fall inside those lines.
    if (stride != transport.row_bytes) {
      throw Error(Error::Kind::Stream,
                  cat("The receiver pads rows that are not the module's lines. Set it to ", layout.lines(),
                      " rows of ", layout.line_bytes(), " bytes."));
    }
    stride = row_step(layout, settings_.stride);
  }
  if (buffer.size() < layout.header_bytes + stride * (layout.lines() - 1) + layout.line_bytes()) {
    unpacker_.drop(1, "its buffer was short");
  } else {
    unpack(layout, buffer.data(), stride);
  }
}

/// Both pads have one size, so the picture keeps every other pixel of every other row.
void PlainCutter::unpack_large_picture(const Layout& layout, ByteView header, size_t stride) {
  const uint8_t* frame = header.data() + header.size();
  const size_t row_bytes = layout.image_bytes();
  const size_t swap = settings_.byte_swap ? 1 : 0;
  restored_.resize(2 * row_bytes * layout.height);
  for (int y = 0; y < layout.height; ++y) {
    const uint8_t* picture = frame + (layout.first_large_picture_row() + 2 * y) * stride;
    const uint8_t* words = frame + y / 2 * stride + y % 2 * row_bytes;
    for (size_t i = 0; i < row_bytes; ++i) {
      // Of Y U Y V Y U Y V, these are the first Y and U, the third Y, and the first V.
      constexpr std::array<size_t, 4> kKept = {0, 1, 4, 3};
      restored_[y * row_bytes + i] = picture[(i / 4 * 8 + kKept[i % 4]) ^ swap];
      restored_[(layout.height + y) * row_bytes + i] = words[i ^ swap];
    }
  }
  unpacker_.begin(layout, header);
  unpacker_.lines({restored_.data(), row_bytes, 2 * layout.height, 0});
  unpacker_.end(false);
}

void PlainCutter::unpack(Layout layout, const uint8_t* frame, size_t stride) {
  const ByteView header(frame, layout.header_bytes);
  if (layout.packing->large_picture) return unpack_large_picture(layout, header, stride);
  frame += header.size();
  const auto line = [&](int row) { return ByteView(frame + row * stride, layout.line_bytes()); };
  // Drop a frame of blanking, whose words would read as temperatures of 149 C.
  if (layout.has_temperature() && layout.has_image() &&
      (is_blanking(line(0)) && is_blanking(line(layout.lines() - 1)))) {
    if (unpacker_.frames() > 0) unpacker_.drop(1, "it is only blanking");
    return;
  }

  std::optional<Telemetry> telemetry;
  if (layout.telemetry_kind() != TelemetryKind::None) {
    telemetry = read_telemetry(layout, [&](int row, int column) {
      const auto word = load<uint16_t>(&line(row)[2 * static_cast<size_t>(column)]);
      return settings_.byte_swap ? std::rotl(word, 8) : word;
    });
  }
  unpacker_.begin(layout, header);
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
  unpacker_.end(false, telemetry);
}

}  // namespace thermal
