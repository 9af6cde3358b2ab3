// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <utility>

#include "media/capture_time.hpp"

namespace thermal {

/// Gives frames the reference timestamps of their input, or else the system's time of their capture.
class CaptureStamper {
 public:
  /// For each input buffer. `captured` is unset unless the input is live.
  void take_input(GstBuffer* buffer, std::optional<Clock::time_point> captured) {
    captured_ = captured;
    next_references_.reset();
    if (gst_buffer_get_reference_timestamp_meta(buffer, nullptr) == nullptr) return;
    next_references_.reset(gst_buffer_new());
    copy_references(buffer, next_references_.get());
  }

  /// Call it once for each frame. Returns the time since 1970.
  std::optional<Nanoseconds> time_of_frame() {
    // If a buffer holds several frames, its timestamps are those of the first.
    references_ = std::move(next_references_);
    const auto of_input = references_ ? capture_time_of(references_.get()) : std::nullopt;
    own_time_ = of_input || !captured_ ? std::nullopt : system_time_at(*captured_);
    return of_input ? of_input : own_time_;
  }

  /// For each buffer of that frame.
  void stamp(GstBuffer* buffer) const {
    if (references_) copy_references(references_.get(), buffer);
    if (own_time_) add_capture_time(buffer, *own_time_);
  }

 private:
  static void copy_references(GstBuffer* from, GstBuffer* to) {
    gpointer state = nullptr;
    while (const GstMeta* any =
               gst_buffer_iterate_meta_filtered(from, &state, GST_REFERENCE_TIMESTAMP_META_API_TYPE)) {
      const auto* meta = reinterpret_cast<const GstReferenceTimestampMeta*>(any);
      gst_buffer_add_reference_timestamp_meta(to, meta->reference, meta->timestamp, meta->duration);
    }
  }

  // Empty buffers that only hold metas, so that the input gets its own buffer back at once.
  Owned<GstBuffer> next_references_;
  Owned<GstBuffer> references_;
  std::optional<Nanoseconds> own_time_;
  std::optional<Clock::time_point> captured_;
};

}  // namespace thermal
