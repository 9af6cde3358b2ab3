// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/named_values.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

using TextLines = std::vector<std::string_view>;

[[noreturn]] void refuse_line(size_t index, const std::string& why) {
  refuse(cat("line ", index + 1, ": ", why));
}

std::string_view before_comment(std::string_view line) {
  bool quoted = false;
  for (size_t at = 0; at < line.size(); ++at) {
    if (quoted && line[at] == '\\') {
      ++at;
    } else if (line[at] == '"') {
      quoted = !quoted;
    } else if (!quoted && (line[at] == '#' || line.substr(at, 2) == "//")) {
      return line.substr(0, at);
    }
  }
  return line;
}

std::vector<NamedValue> read_lines(const TextLines& lines) {
  // Spreadsheets add quotes and empty columns.
  constexpr std::string_view kPadding = " \t\"';,";
  std::vector<NamedValue> entries;
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = trim(lines[i], kPadding);
    const bool is_list_item = !entries.empty() && entries.back().value.empty() &&
                              lines[i].starts_with("  ") && std::ranges::count(line, '=') > 1;
    if (line.empty() || trim(lines[i]).starts_with("; ") || is_list_item || line.starts_with('#')) continue;
    size_t end = line.find_first_of(":=");
    if (end == std::string_view::npos) end = std::min(line.find_first_of(";,\t "), line.size());
    if (end == line.size())
      refuse_line(i, cat("Write each setting as 'name: value', not '", line.substr(0, 40), "'."));
    const std::string name(trim(line.substr(0, end), kPadding));
    const std::string_view value = trim(line.substr(end + 1), " \t\"';");
    // A line of an INI file that has been switched off.
    if (trim(lines[i]).starts_with(';') && (line[end] == ':' || line[end] == '=')) continue;
    entries.push_back({static_cast<int>(i + 1), name, std::string(value)});
  }
  return entries;
}

class JsonReader {
 public:
  explicit JsonReader(TextLines lines) : lines_(std::move(lines)) {}

  std::vector<NamedValue> object() {
    std::vector<NamedValue> entries;
    take('{');
    while (!take('}')) {
      if (next() == 0) refuse_line(line_, "The closing } is missing. Check that the file is whole.");
      NamedValue entry{static_cast<int>(line_ + 1), word(), ""};
      if (!take(':')) refuse_line(line_, "Write each setting as \"name\": value.");
      if (take('[')) {
        skip_list();
      } else if (entry.value = word(); entry.value == "null") {
        entry.value.clear();
      }
      entries.push_back(std::move(entry));
      take(',');
    }
    if (next() != 0)
      refuse_line(line_, "Something follows the closing }. Keep one set of settings in a file.");
    return entries;
  }

  /// The next character that is no blank, or 0 at the end.
  char next() {
    for (; trim(lines_[line_]).empty(); ++line_) {
      if (line_ + 1 == lines_.size()) return 0;
    }
    lines_[line_] = trim(lines_[line_]);
    return lines_[line_].front();
  }

 private:
  bool take(char wanted) {
    const bool found = next() == wanted;
    if (found) lines_[line_].remove_prefix(1);
    return found;
  }

  std::string word() { return take('"') ? rest_of_string() : bare_word(); }

  /// Reads up to the closing quote. Escapes are not decoded, because no name or value needs one.
  std::string rest_of_string() {
    std::string_view& rest = lines_[line_];
    size_t end = 0;
    while (end < rest.size() && rest[end] != '"') end += rest[end] == '\\' ? 2 : 1;
    if (end >= rest.size()) refuse_line(line_, "A closing \" is missing.");
    std::string text(trim(rest.substr(0, end)));
    rest.remove_prefix(end + 1);
    return text;
  }

  std::string bare_word() {
    std::string_view& rest = lines_[line_];
    const auto is_decimal_comma = [&](size_t at) {
      return at + 1 < rest.size() && rest[at] == ',' && rest[at + 1] >= '0' && rest[at + 1] <= '9';
    };
    size_t end = 0;
    while (end < rest.size() && (std::string_view(",:{}[]\" \t").find(rest[end]) == std::string_view::npos ||
                                 is_decimal_comma(end)))
      ++end;
    if (end == 0) refuse_line(line_, "A name or a value is missing. Write each setting as \"name\": value.");
    std::string text(rest.substr(0, end));
    rest.remove_prefix(end);
    return text;
  }

  void skip_list() {
    while (!take(']')) {
      word();
      take(',');
    }
  }

  TextLines lines_;
  size_t line_ = 0;
};

}  // namespace

std::vector<NamedValue> read_named_values(std::string_view text) {
  TextLines lines = lines_of(text);
  if (lines.empty()) return {};
  for (std::string_view& line : lines) {
    line = before_comment(line);
    // YAML marks the start and the end of a document like this.
    if (trim(line) == "---" || trim(line) == "..." || line.starts_with("%YAML")) line = {};
  }
  JsonReader json(lines);
  return json.next() == '{' ? json.object() : read_lines(lines);
}

}  // namespace thermal
