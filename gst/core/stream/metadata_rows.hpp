// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "stream/frame.hpp"

// Rows below the temperatures, whose lowest bits carry a record about the frame. docs/metadata-rows.md gives
// the layout, which is a stored format and must stay readable.
namespace thermal {

struct FrameRecord {
  FrameStatus status = FrameStatus::Valid;
  bool settings_pending = false;
  std::optional<Calibration> calibration;
  std::optional<Nanoseconds> utc;  ///< The capture time, since 1970.
  uint64_t number = 0;
  bool operator==(const FrameRecord&) const = default;
};

/// As few as hold a record, and an even number.
int metadata_row_count(int width);
/// The plane holds a picture of this size in little-endian words, and has room for the rows below it.
void write_metadata_rows(const Plane& words, int width, int height, const FrameRecord& record);

/// A frame of 16-bit words as it lies in memory, in either byte order and at any alignment.
struct WordView {
  const uint8_t* data = nullptr;
  ptrdiff_t x_step = 2;  ///< In bytes. The steps are negative or swapped in the view of a flipped frame.
  ptrdiff_t y_step = 0;
  int width = 0;
  int height = 0;
  bool big_endian = false;

  [[nodiscard]] const uint8_t* place(int x, int y) const { return data + x * x_step + y * y_step; }
  [[nodiscard]] uint16_t at(int x, int y) const {
    const uint8_t* word = place(x, y);
    return big_endian ? word[0] << 8 | word[1] : word[1] << 8 | word[0];
  }
};

/// The rows that were found in a frame. It is valid for as long as the frame's memory is.
struct MetadataRows {
  Rect picture;                       ///< The frame without them.
  std::optional<FrameRecord> record;  ///< Unset if it is damaged.
  uint32_t record_crc = 0;
  /// Unset if the picture has been cropped or padded since, so that it cannot be checked.
  std::optional<uint32_t> picture_crc;
  WordView upright;  ///< The picture as it was before any flip or turn.

  /// Takes a pass over the picture.
  [[nodiscard]] bool is_intact() const;
};

/// Also finds them in a frame that was flipped, or turned by a right angle. It reads only a few words of a
/// frame that has none.
std::optional<MetadataRows> find_metadata_rows(const WordView& frame);

}  // namespace thermal
