// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "stream/metadata_rows.hpp"

namespace thermal {

/// Applies the metadata rows of one stream's frames, which all have one size, to what is known of each frame.
class RowReader {
 public:
  using Check = std::function<bool(const MetadataRows&)>;

  /// It changes nothing until a frame has had rows. From then on, a frame without them is damaged.
  void read(const WordView& frame, FrameFacts& input, const Check& is_intact = &MetadataRows::is_intact);
  /// The frames, which have this size, are known to have been given rows.
  void expect(int width, int height);
  [[nodiscard]] const std::optional<Rect>& picture() const { return picture_; }

 private:
  std::optional<Rect> picture_;
};

}  // namespace thermal
