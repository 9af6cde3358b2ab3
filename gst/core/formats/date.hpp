// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <glib.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "formats/still.hpp"

// Date conversions for the library and the tool. They need GLib, which the rest of the core avoids.
namespace thermal {

/// Unset for null, and outside the years that FLIR's files hold.
inline std::optional<Date> date_of(GDateTime* time) {
  if (time == nullptr || g_date_time_to_unix(time) < 0 || g_date_time_get_year(time) > 2105)
    return std::nullopt;
  return Date(std::chrono::seconds(g_date_time_to_unix(time)) +
              std::chrono::milliseconds(g_date_time_get_microsecond(time) / 1000));
}

/// In the local zone, by a format of g_date_time_format().
inline std::string local_text(Date date, const char* format) {
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(
      std::chrono::floor<std::chrono::seconds>(date).time_since_epoch().count());
  g_autofree gchar* text = g_date_time_format(time, format);
  return text;
}

/// Such as 2026-05-17T09:30:00.040Z.
inline std::string iso_text(Date date) {
  const auto second = std::chrono::floor<std::chrono::seconds>(date);
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(second.time_since_epoch().count());
  g_autofree gchar* text = g_date_time_format(time, "%FT%T");
  return cat(text, ".", cat(1000 + (date - second).count()).substr(1), "Z");
}

/// Takes ISO 8601, also with a space or without seconds, and ExifTool's 2026:05:17 09:30:00. Without a zone
/// it is local time. Throws for anything else.
inline Date parse_date(const std::string& text) {
  g_autoptr(GRegex) spelling = g_regex_new(
      R"(^\s*(\d{4})[-:](\d\d)[-:](\d\d)[T ]+(\d\d?):(\d\d)(:\d\d(?:[.,]\d+)?)? ?(Z|UTC|[-+][\d:]+)?\s*$)",
      static_cast<GRegexCompileFlags>(G_REGEX_RAW | G_REGEX_CASELESS), {}, nullptr);
  g_autoptr(GMatchInfo) match = nullptr;
  std::string iso = text;
  if (g_regex_match(spelling, text.c_str(), {}, &match)) {
    const auto part = [&](int number) {
      g_autofree gchar* found = g_match_info_fetch(match, number);
      return std::string(found != nullptr ? found : "");
    };
    iso = cat(part(1), "-", part(2), "-", part(3), part(4).size() == 1 ? "T0" : "T", part(4), ":", part(5),
              part(6).empty() ? ":00" : part(6), g_ascii_isalpha(part(7)[0]) ? "Z" : part(7));
  }
  g_autoptr(GTimeZone) local = g_time_zone_new_local();
  g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(iso.c_str(), local);
  if (const auto date = date_of(time)) return *date;
  refuse(cat("'", text, "' is no time from 1970 to 2105. Write it as in 2026-05-17T09:30:00Z."));
}

}  // namespace thermal
