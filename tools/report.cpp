// SPDX-License-Identifier: LGPL-2.1-or-later
#include "report.hpp"

#include <glib.h>

#include <algorithm>
#include <iostream>
#include <memory>
#include <utility>

#include "base/text.hpp"

namespace thermal::tool {
namespace {

std::string valid_utf8(const std::string& text) {
  return std::unique_ptr<gchar, decltype(&g_free)>(g_utf8_make_valid(text.c_str(), -1), g_free).get();
}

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

}  // namespace

std::string harmless(const std::string& text) {
  std::string safe = valid_utf8(text);
  std::ranges::replace_if(
      safe, [](char c) { return g_ascii_iscntrl(c); }, '?');
  return safe;
}

void Report::add_text(const std::string& name, const std::string& text) {
  entries_.push_back({name, " " + harmless(text), json_string(text)});
}

void Report::add_number(const std::string& name, double number) {
  entries_.push_back({name, " " + format_number(number), format_number(number)});
}

void Report::add_list(const std::string& name, const std::vector<std::string>& items) {
  Entry entry{name, items.empty() ? " none" : "", "["};
  for (const std::string& item : items) {
    entry.text += "\n  " + harmless(item);
    entry.json += (entry.json.size() > 1 ? ", " : "") + json_string(item);
  }
  entry.json += "]";
  entries_.push_back(entry);
}

void Report::print(bool json) {
  if (entries_.empty()) return;
  std::vector<std::string> members;
  for (const Entry& entry : std::exchange(entries_, {})) {
    members.push_back(json_string(entry.name) + ": " + entry.json);
    if (!json) std::cout << entry.name << ":" << entry.text << "\n";
  }
  if (json) std::cout << "{" << join(members) << "}\n";
  std::cout.flush();
}

}  // namespace thermal::tool
