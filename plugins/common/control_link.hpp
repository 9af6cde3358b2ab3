// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/descriptor.hpp"
#include "internal/handles.hpp"

// What thermalctl and the thermalsrc upstream of it tell each other.
namespace thermal {

/// thermalctl sends this upstream. Each event replaces the one before.
inline GstEvent* new_shutter_event(Clock::time_point closed_until) {
  const gint64 time = Nanoseconds(closed_until.time_since_epoch()).count();
  return gst_event_new_custom(GST_EVENT_CUSTOM_UPSTREAM, gst_structure_new("thermal-shutter", "closed-until",
                                                                           G_TYPE_INT64, time, nullptr));
}

inline std::optional<Clock::time_point> parse_shutter_event(GstEvent* event) {
  gint64 until = 0;
  const bool found = gst_event_has_name(event, "thermal-shutter") &&
                     gst_structure_get_int64(gst_event_get_structure(event), "closed-until", &until);
  return found ? std::optional(Clock::time_point(Nanoseconds(until))) : std::nullopt;
}

/// thermalsrc sends this downstream before its first frame, and each thermalctl sends its event again at
/// once. It is a query, since a payloader or a muxer would put an event into its output.
inline Owned<GstQuery> new_control_query() {
  return Owned<GstQuery>(gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty("thermal-control")));
}

inline bool is_control_query(GstQuery* query) {
  return GST_QUERY_TYPE(query) == GST_QUERY_CUSTOM && gst_query_get_structure(query) != nullptr &&
         gst_structure_has_name(gst_query_get_structure(query), "thermal-control");
}

}  // namespace thermal
