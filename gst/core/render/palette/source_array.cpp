// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/source_array.hpp"

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "render/palette/row_kinds.hpp"

namespace thermal {
namespace {

constexpr std::string_view kOpening = "{[(";
constexpr std::string_view kClosing = "}])";
constexpr std::string_view kBlanks = " \t\n";

/// Lines end in '\n' and keep their numbers.
std::string without_comments(std::string_view text) {
  std::string code;
  for (std::string_view line : lines_of(text)) {
    line = line.substr(0, std::min(line.find("//"), line.find("# ")));
    const bool is_comment =
        trim(line).find_first_of("#%;") == 0 && !hex_colour(split(trim(line), " \t,;").front());
    code += cat(is_comment ? "" : line, "\n");
  }
  return code;
}

/// The bracket that starts the text or follows an equals sign.
size_t find_array(std::string_view code, size_t from) {
  for (size_t at = code.find_first_of("{[", from); at != std::string_view::npos;
       at = code.find_first_of("{[", at + 1)) {
    const size_t before = at == 0 ? std::string_view::npos : code.find_last_not_of(kBlanks, at - 1);
    if (before == std::string_view::npos || code[before] == '=') return at;
  }
  return std::string_view::npos;
}

/// 0x8B and 0.5f as plain numbers. 0x00008B stays a colour.
std::string plain_value(std::string_view word) {
  unsigned byte = 0;
  if (word.size() <= 4 && (word.starts_with("0x") || word.starts_with("0X")) && word.size() > 2 &&
      std::from_chars(word.data() + 2, word.data() + word.size(), byte, 16).ptr ==
          word.data() + word.size()) {
    return std::to_string(byte);
  }
  const bool is_float = word.ends_with('f') && word.find('.') != std::string_view::npos;
  return std::string(word.substr(0, word.size() - (is_float ? 1 : 0)));
}

}  // namespace

std::optional<std::vector<TextRow>> rows_of_array(std::string_view text, const ColourList& colours) {
  const std::string code = without_comments(text);
  size_t at = find_array(code, 0);
  if (at == std::string::npos) return std::nullopt;
  // A title may have brackets too, but then the colours follow them.
  const size_t last = code.find_last_not_of(" \t\n;");
  if (kClosing.find(code[last]) == std::string_view::npos || code[last] == ')') return std::nullopt;

  std::vector<TextRow> rows;
  auto line = static_cast<int>(1 + std::count(code.begin(), code.begin() + static_cast<ptrdiff_t>(at), '\n'));
  bool row_is_open = false;
  bool is_flat = true;
  int depth = 0;
  do {
    const size_t end = std::min(code.find_first_of("{[()]},\"' \t\n", at), code.size());
    if (end > at) {
      if (!row_is_open || (depth == 1 && rows.back().fields.size() == 3)) rows.push_back({line, {}});
      row_is_open = true;
      rows.back().fields.push_back(plain_value(std::string_view(code).substr(at, end - at)));
    }
    if (end == code.size()) colours.fail("its array has no end. Check the brackets", line);
    const int step = kOpening.find(code[end]) != std::string_view::npos   ? 1
                     : kClosing.find(code[end]) != std::string_view::npos ? -1
                                                                          : 0;
    depth += step;
    is_flat = is_flat && depth <= 1;
    row_is_open = row_is_open && step == 0;
    line += code[end] == '\n' ? 1 : 0;
    at = end + 1;
  } while (depth > 0);
  // Read in threes, opaque RGBA would give other colours without an error.
  size_t values = 0;
  bool is_opaque = true;
  for (const TextRow& row : rows) {
    for (const std::string& value : row.fields)
      is_opaque = (++values % 4 != 0 || value == "255") && is_opaque;
  }
  if (is_flat && is_opaque && values >= 8 && values % 4 == 0)
    colours.fail(
        "every fourth value is 255, as if it were alpha. Remove those, or put each colour in brackets");
  if (find_array(code, at) != std::string::npos)
    colours.fail("it has several arrays. Keep one, with R, G and B of each colour together");
  return rows;
}

}  // namespace thermal
