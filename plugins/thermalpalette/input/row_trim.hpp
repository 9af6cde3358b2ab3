// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>

#include "media/handles.hpp"

namespace thermal {

struct FrameSize {
  int width = 0;
  int height = 0;
  bool operator==(const FrameSize&) const = default;
};

/// Leaves metadata rows out of the caps that thermalpalette offers downstream. Any thread may call it.
class RowTrim {
 public:
  /// Frames of this size hold a picture of that size. Returns whether that changes any caps.
  bool set(FrameSize frame, FrameSize picture);
  [[nodiscard]] FrameSize picture_of(FrameSize frame) const;
  [[nodiscard]] Owned<GstCaps> to_picture(const GstCaps* input) const;
  /// The input caps that give this picture, and the caps themselves, for another stream without rows.
  [[nodiscard]] Owned<GstCaps> to_input(Owned<GstCaps> picture) const;

 private:
  mutable std::mutex mutex_;  ///< Guards the two sizes, which are equal if there are no rows.
  FrameSize frame_;
  FrameSize picture_;
};

/// The structures that have a fixed size, each with the metadata rows that such a picture would have.
Owned<GstCaps> with_metadata_rows(const GstCaps* pictures);

}  // namespace thermal
