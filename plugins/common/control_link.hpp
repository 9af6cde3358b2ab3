// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/descriptor.hpp"
#include "media/handles.hpp"

// What thermalctl and the thermalsrc upstream of it tell each other.
namespace thermal {

/// thermalctl sends this upstream. Each event replaces the one before.
struct ControlState {
  Clock::time_point shutter_closed_until;
  Clock::time_point settings_in_force_from;
  bool operator==(const ControlState&) const = default;
};

inline GstEvent* new_control_event(const ControlState& state) {
  const auto count = [](Clock::time_point time) -> gint64 {
    return Nanoseconds(time.time_since_epoch()).count();
  };
  return gst_event_new_custom(GST_EVENT_CUSTOM_UPSTREAM,
                              gst_structure_new("thermal-control-state", "closed-until", G_TYPE_INT64,
                                                count(state.shutter_closed_until), "in-force-from",
                                                G_TYPE_INT64, count(state.settings_in_force_from), nullptr));
}

inline std::optional<ControlState> parse_control_event(GstEvent* event) {
  gint64 until = 0;
  gint64 from = 0;
  if (!gst_event_has_name(event, "thermal-control-state") ||
      !gst_structure_get(gst_event_get_structure(event), "closed-until", G_TYPE_INT64, &until,
                         "in-force-from", G_TYPE_INT64, &from, nullptr)) {
    return std::nullopt;
  }
  return ControlState{Clock::time_point(Nanoseconds(until)), Clock::time_point(Nanoseconds(from))};
}

/// thermalsrc sends this downstream before its first frame, when it loses the signal, and before the frame
/// that ends the loss. Each thermalctl sends its event at once. It is a query, since a payloader would put an
/// event into its output.
inline Owned<GstQuery> new_control_query(bool signal_lost) {
  return Owned<GstQuery>(gst_query_new_custom(
      GST_QUERY_CUSTOM, gst_structure_new("thermal-source-state", "signal-lost", G_TYPE_BOOLEAN,
                                          static_cast<gboolean>(signal_lost), nullptr)));
}

/// Whether the signal is or was lost. Unset for any other query.
inline std::optional<bool> parse_control_query(GstQuery* query) {
  const GstStructure* structure =
      GST_QUERY_TYPE(query) == GST_QUERY_CUSTOM ? gst_query_get_structure(query) : nullptr;
  gboolean lost = FALSE;
  const bool found = structure != nullptr && gst_structure_has_name(structure, "thermal-source-state") &&
                     gst_structure_get_boolean(structure, "signal-lost", &lost);
  return found ? std::optional(lost != FALSE) : std::nullopt;
}

}  // namespace thermal
