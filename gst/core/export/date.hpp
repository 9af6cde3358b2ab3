// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <glib.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "export/still.hpp"

// Date conversions for the library and the tool. They need GLib, which the rest of the core avoids.
namespace thermal {

/// Unset for null, and outside the years that FLIR's files hold.
inline std::optional<Date> date_of(GDateTime* time) {
  if (time == nullptr || g_date_time_to_unix(time) < 0 || g_date_time_get_year(time) > 2105)
    return std::nullopt;
  return Date(std::chrono::seconds(g_date_time_to_unix(time)) +
              std::chrono::milliseconds(g_date_time_get_microsecond(time) / 1000));
}

/// Throws unless it is ISO 8601. Without a zone it is local time.
inline Date parse_date(const std::string& text) {
  g_autoptr(GTimeZone) local = g_time_zone_new_local();
  g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(text.c_str(), local);
  if (const auto date = date_of(time)) return *date;
  refuse(cat("'", text, "' is no time from 1970 to 2105. Write it as in 2026-05-17T09:30:00Z."));
}

}  // namespace thermal
