// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/line_format.hpp"

#include <cmath>

#include "base/text.hpp"
#include "common/report.hpp"
#include "formats/date.hpp"

namespace thermal::tool {
namespace {

/// The columns after type, camera, time and seconds. New ones go last, since people's scripts count them.
constexpr std::array kCsvFields = {"region",   "unit",  "min",   "mean",    "max",  "center", "min-x",
                                   "min-y",    "max-x", "max-y", "invalid", "held", "active", "too-hot",
                                   "too-cold", "cause", "value", "x",       "y",    "live",   "reason"};

const char* type_of(const GstStructure* message) {
  if (gst_structure_has_name(message, "thermal-measurement")) return "reading";
  if (gst_structure_has_name(message, "thermal-alarm")) return "alarm";
  return gst_structure_has_name(message, "thermal-status") ? "status" : nullptr;
}

/// A thousandth is finer than any camera's step, and hides the noise of binary fractions.
std::string rounded(double value) {
  const double near = std::round(value * 1000) / 1000;
  return near == std::trunc(near) ? cat(static_cast<int64_t>(near)) : format_number(near);
}

std::string seconds_text(const Event& event) {
  return rounded(std::chrono::duration<double>(event.seconds).count());
}

/// A value that is no text, as JSON and CSV both write it. Empty if it is unknown.
std::string plain_text(const GValue* value) {
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value) ? "true" : "false";
  if (G_VALUE_HOLDS_INT(value)) return cat(g_value_get_int(value));
  if (G_VALUE_HOLDS_UINT64(value))
    return GST_CLOCK_TIME_IS_VALID(g_value_get_uint64(value)) ? cat(g_value_get_uint64(value)) : "";
  return std::isfinite(g_value_get_double(value)) ? rounded(g_value_get_double(value)) : "";
}

std::string json_line(const Event& event, const std::string& camera) {
  std::string line =
      cat(R"({"type": ")", type_of(event.message), R"(", "camera": )", json_string(camera), R"(, "time": )",
          event.time ? json_string(iso_text(*event.time)) : "null", R"(, "seconds": )", seconds_text(event));
  for (int index = 0; index < gst_structure_n_fields(event.message); ++index) {
    const char* name = gst_structure_nth_field_name(event.message, index);
    const GValue* value = gst_structure_get_value(event.message, name);
    const std::string text =
        G_VALUE_HOLDS_STRING(value) ? json_string(g_value_get_string(value)) : plain_text(value);
    line += cat(", ", json_string(name), ": ", text.empty() ? "null" : text);
  }
  return line + "}\n";
}

/// A spreadsheet takes a cell that does not begin with a letter for a formula, a number or a date. An
/// apostrophe in front keeps it text. Some also begin a new cell at a semicolon, whatever the quotes say.
std::string csv_text(const std::string& text) {
  // These words would become a truth value or a date.
  static const GRegex* const kValue = g_regex_new(
      R"(^(true|false|(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?|(nov|dec)(ember)?)[-./ ]*\d.*)$)",
      static_cast<GRegexCompileFlags>(G_REGEX_RAW | G_REGEX_CASELESS), {}, nullptr);
  std::string cell = g_regex_match(kValue, text.c_str(), {}, nullptr) ? "'" : "";
  bool begins_cell = true;
  for (const char c : without_control_characters(text)) {
    if (begins_cell && !g_ascii_isalpha(c) && c != '/' && (c & 0x80) == 0) cell += '\'';
    cell += c == '"' ? "\"\"" : std::string{c};
    begins_cell = c == ';';
  }
  return cell.find_first_of(",;\"") == std::string::npos ? cell : cat("\"", cell, "\"");
}

std::string csv_line(const Event& event, const std::string& camera) {
  std::string line = cat(type_of(event.message), ",", csv_text(camera), ",",
                         event.time ? iso_text(*event.time) : "", ",", seconds_text(event));
  for (const char* name : kCsvFields) {
    const GValue* value = gst_structure_get_value(event.message, name);
    line += ",";
    if (value != nullptr)
      line += G_VALUE_HOLDS_STRING(value) ? csv_text(g_value_get_string(value)) : plain_text(value);
  }
  return line + "\n";
}

/// Pads on the left, or with a negative width on the right.
std::string padded(const std::string& text, long width) {
  const std::string space(std::max(std::abs(width) - g_utf8_strlen(text.c_str(), -1), 0L), ' ');
  return width < 0 ? text + space : space + text;
}

std::string table_row(const std::string& time, const std::string& seconds, const std::string& camera,
                      const std::string& region, const std::string& rest) {
  return cat(padded(time, -19), padded(seconds, 10), "  ", camera, "  ", padded(region, -10), " ", rest,
             "\n");
}

std::string camera_column(const std::string& text, const std::string& camera) {
  return padded(without_control_characters(text),
                -std::max(g_utf8_strlen(without_control_characters(camera).c_str(), -1), 6L));
}

/// What a table says after the region's name.
std::string table_details(const GstStructure* message) {
  const auto value = [&](const char* name) { return gst_structure_get_value(message, name); };
  const auto is_set = [&](const char* name) { return g_value_get_boolean(value(name)) != FALSE; };
  const auto text = [&](const char* name) { return std::string(g_value_get_string(value(name))); };
  const auto degrees = [&](const char* name) {
    const double number = g_value_get_double(value(name));
    return std::isfinite(number) ? format_fixed(number, 2) : "-";
  };
  const auto place = [&](const char* x, const char* y) {
    return cat(plain_text(value(x)), ",", plain_text(value(y)));
  };
  if (gst_structure_has_name(message, "thermal-status"))
    return cat(is_set("live") ? "LIVE: " : "NOT LIVE: ", text("reason"));

  const std::string unit =
      text("unit") == "counts" ? "counts" : std::string{g_ascii_toupper(text("unit").front())};
  if (gst_structure_has_name(message, "thermal-measurement")) {
    return cat(padded(degrees("min"), 8), padded(degrees("mean"), 9), padded(degrees("max"), 9), " ", unit,
               "  ", place("max-x", "max-y"), is_set("held") ? "  held, not live" : "");
  }
  const std::string cause = text("cause");
  const std::string reading = cat(degrees("value"), " ", unit, " at ", place("x", "y"));
  if (is_set("active")) {
    return cat("ALARM, ",
               !is_set("too-cold") ? "too hot"
               : is_set("too-hot") ? "too hot and too cold"
                                   : "too cold",
               ": ", reading);
  }
  return cause == "reading" ? "Alarm over: " + reading
         : cause == "end"   ? "Alarm no longer watched, since measuring has ended"
                            : "Alarm no longer watched, since the stream has changed";
}

}  // namespace

bool is_event(const GstStructure* message) {
  return message != nullptr && type_of(message) != nullptr;
}

std::string heading_of(LineFormat format, const std::string& camera) {
  if (format == LineFormat::Json) return "";
  if (format == LineFormat::Csv)
    return cat("type,camera,time,seconds,", join({kCsvFields.begin(), kCsvFields.end()}, ","), "\n");
  return table_row("time", "seconds", camera_column("camera", camera), "region",
                   "     min     mean      max    hottest");
}

std::string line_of(LineFormat format, const Event& event, const std::string& camera) {
  if (format == LineFormat::Json) return json_line(event, camera);
  if (format == LineFormat::Csv) return csv_line(event, camera);
  const char* region = gst_structure_get_string(event.message, "region");
  return table_row(event.time ? local_text(*event.time, "%F %T") : "-",
                   format_fixed(std::chrono::duration<double>(event.seconds).count(), 2),
                   camera_column(camera, camera), without_control_characters(region != nullptr ? region : ""),
                   table_details(event.message));
}

}  // namespace thermal::tool
