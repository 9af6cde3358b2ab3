// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <optional>

// How thermalctl tells thermalsrc, upstream, that frames do not show the scene.
namespace thermal {

/// `until` is in microseconds of g_get_monotonic_time(). Each event replaces the one before.
inline GstEvent* new_shutter_event(gint64 until) {
  return gst_event_new_custom(GST_EVENT_CUSTOM_UPSTREAM, gst_structure_new("thermal-shutter", "closed-until",
                                                                           G_TYPE_INT64, until, nullptr));
}

inline std::optional<gint64> parse_shutter_event(GstEvent* event) {
  gint64 until = 0;
  const bool found = gst_event_has_name(event, "thermal-shutter") &&
                     gst_structure_get_int64(gst_event_get_structure(event), "closed-until", &until);
  return found ? std::optional(until) : std::nullopt;
}

}  // namespace thermal
