// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/descriptor.hpp"
#include "media/handles.hpp"

// A buffer's capture time since 1970, as a reference timestamp meta.
namespace thermal {

inline std::optional<Nanoseconds> capture_time_of(GstBuffer* buffer) {
  constexpr GstClockTime kFrom1900To1970 = 2'208'988'800 * GST_SECOND;
  gpointer state = nullptr;
  std::optional<Nanoseconds> of_ntp;
  while (const GstMeta* any =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_REFERENCE_TIMESTAMP_META_API_TYPE)) {
    const auto* meta = reinterpret_cast<const GstReferenceTimestampMeta*>(any);
    if (gst_caps_get_size(meta->reference) == 0 || !GST_CLOCK_TIME_IS_VALID(meta->timestamp)) continue;
    const GstStructure* clock = gst_caps_get_structure(meta->reference, 0);
    if (gst_structure_has_name(clock, "timestamp/x-unix")) return Nanoseconds(meta->timestamp);
    if (gst_structure_has_name(clock, "timestamp/x-ntp") && meta->timestamp >= kFrom1900To1970)
      of_ntp = Nanoseconds(meta->timestamp - kFrom1900To1970);
  }
  return of_ntp;
}

/// Since 1970. Unset on a board whose clock has not been set, which starts in 1970.
inline std::optional<Nanoseconds> system_time_at(Clock::time_point time) {
  const auto utc = std::chrono::system_clock::now() - (Clock::now() - time);
  constexpr std::chrono::sys_days kEarliest = std::chrono::year(2002) / 1 / 1;
  return utc >= kEarliest ? std::optional(utc.time_since_epoch()) : std::nullopt;
}

inline void add_capture_time(GstBuffer* buffer, Nanoseconds utc) {
  const Owned<GstCaps> clock(gst_caps_new_empty_simple("timestamp/x-unix"));
  gst_buffer_add_reference_timestamp_meta(buffer, clock.get(), utc.count(), GST_CLOCK_TIME_NONE);
}

}  // namespace thermal
