// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/bytes.hpp"

namespace thermal::v4l2 {

/// Weaves V4L2_FIELD_ALTERNATE buffers into frames. V4L2 says that each field is marked top or bottom and
/// that a pair shares one sequence number. The unicam driver marks no field and numbers each separately.
class FieldWeaver {
 public:
  struct WovenFrame {
    ByteView bytes;  ///< Valid until the next call. Empty if the second field was damaged.
    uint32_t sequence;
  };

  FieldWeaver(size_t row_bytes, size_t frame_rows) : row_bytes_(row_bytes), frame_(row_bytes * frame_rows) {}

  /// Adds a field. `rows` has no padding, and is empty if damaged. Returns a frame once a pair is complete.
  std::optional<WovenFrame> add(ByteView rows, uint32_t sequence, uint32_t field);

 private:
  struct Field {
    uint32_t sequence;
    uint32_t field;
    Bytes rows;
  };

  void learn_numbering(uint32_t sequence);
  void learn_parity(ByteView earlier, ByteView later, uint32_t later_sequence);
  void weave(ByteView top, ByteView bottom);

  size_t row_bytes_;
  Bytes frame_;
  std::optional<Field> previous_;
  bool previous_is_used_ = false;
  int own_numbers_in_a_row_ = 0;
  bool shares_numbers_ = false;
  /// Positive if the image content suggests that even sequence numbers are top fields.
  double even_is_top_ = 0;
};

}  // namespace thermal::v4l2
