// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/report.hpp"

#include <glib.h>

#include <memory>

#include "base/text.hpp"

namespace thermal::tool {
namespace {

std::string valid_utf8(const std::string& text) {
  return std::unique_ptr<gchar, decltype(&g_free)>(g_utf8_make_valid(text.c_str(), -1), g_free).get();
}

}  // namespace

std::string json_string(const std::string& text) {
  std::string json = "\"";
  for (const char c : valid_utf8(text)) {
    if (g_ascii_iscntrl(c)) {
      json += {'\\', 'u', '0', '0', "01234567"[c >> 4], "0123456789abcdef"[c & 15]};
    } else {
      if (c == '"' || c == '\\') json += '\\';
      json += c;
    }
  }
  return json + "\"";
}

void Report::add_text(const std::string& name, const std::string& text) {
  entries_.push_back({name, " " + without_control_characters(text), json_string(text)});
}

void Report::add_number(const std::string& name, double number) {
  entries_.push_back({name, " " + format_number(number), format_number(number)});
}

void Report::add_blank(const std::string& name, const std::string& hint) {
  entries_.push_back({name, " " + hint, "null", true});
}

void Report::add_comment(const std::string& text) {
  entries_.push_back({"", text, "", true});
}

void Report::add_list(const std::string& name, const std::vector<std::string>& items) {
  Entry entry{name, items.empty() ? " none" : "", "["};
  for (const std::string& item : items) {
    entry.text += "\n  " + without_control_characters(item);
    entry.json += (entry.json.size() > 1 ? ", " : "") + json_string(item);
  }
  entry.json += "]";
  entries_.push_back(entry);
}

void Report::add_reports(const std::string& name, const std::vector<Report>& reports) {
  Entry entry{name, reports.empty() ? " none" : "", "["};
  for (const Report& report : reports) {
    if (!entry.text.empty()) entry.text += "\n";
    const std::string lines = report.text();
    for (const std::string_view line : split(lines, "\n")) {
      if (!line.empty()) entry.text += cat("\n  ", line);
    }
    entry.json += (entry.json.size() > 1 ? ", " : "") + report.json();
  }
  entry.json += "]";
  entries_.push_back(entry);
}

std::string Report::text() const {
  std::string lines;
  for (const Entry& entry : entries_) {
    lines += cat(entry.is_comment ? "# " : "", entry.name, entry.name.empty() ? "" : ":", entry.text, "\n");
  }
  return lines;
}

std::string Report::json() const {
  std::vector<std::string> members;
  members.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    if (!entry.name.empty()) members.push_back(json_string(entry.name) + ": " + entry.json);
  }
  return "{" + join(members) + "}";
}

void Report::print(bool as_json) {
  if (entries_.empty()) return;
  tool::print(as_json ? json() + "\n" : text());
  entries_.clear();
}

}  // namespace thermal::tool
