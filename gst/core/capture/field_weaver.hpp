// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <optional>

#include "base/bytes.hpp"

namespace thermal::v4l2 {

/// Makes frames of fields that come in buffers of their own. By the V4L2 API these are marked as top or
/// bottom, and two share a number; unicam numbers each anew and marks none.
class FieldWeaver {
 public:
  struct Frame {
    ByteView bytes;  ///< Valid until the next call. Empty if the second field was damaged.
    uint32_t sequence;
  };

  FieldWeaver(size_t row_bytes, size_t frame_rows) : row_bytes_(row_bytes), frame_(row_bytes * frame_rows) {}

  /// `rows` are without padding, and empty if damaged. Nothing while a second field is due.
  std::optional<Frame> add(ByteView rows, uint32_t sequence, uint32_t field);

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
  /// Above 0 if the pictures say that even numbers are top fields.
  double even_is_top_ = 0;
};

}  // namespace thermal::v4l2
