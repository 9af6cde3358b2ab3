// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/text_file.hpp"

#include <algorithm>

namespace thermal {
namespace {

constexpr char kForeign = '?';

/// Splits the bytes into code units: 16-bit ones for UTF-16, otherwise single bytes.
std::vector<unsigned> code_units(ByteView bytes) {
  const auto zeros = [&](size_t first) {
    size_t count = 0;
    for (size_t i = first; i < bytes.size(); i += 2) count += bytes[i] == 0 ? 1 : 0;
    return count;
  };
  // Detect UTF-16 by the zero bytes of ASCII text. A BOM is not enough: a binary palette can start FF FE.
  const bool marked = bytes.size() >= 2 && std::min(bytes[0], bytes[1]) == 0xFE && bytes[0] != bytes[1];
  const size_t even = zeros(0);
  const size_t odd = zeros(1);
  std::vector<unsigned> units;
  if (bytes.size() % 2 == 0 && std::max(even, odd) > bytes.size() / (marked ? 32 : 4)) {
    for (size_t i = 0; i < bytes.size(); i += 2) {
      units.push_back(odd > even ? bytes[i] | bytes[i + 1] << 8 : bytes[i] << 8 | bytes[i + 1]);
    }
    return units;
  }
  for (size_t i = 0; i < bytes.size(); ++i) {
    const std::string_view rest(reinterpret_cast<const char*>(&bytes[i]), bytes.size() - i);
    if (rest.starts_with("\xEF\xBB\xBF")) {
      i += 2;
    } else if (!rest.starts_with("\xC2\xA0")) {
      units.push_back(bytes[i]);
    }
  }
  return units;
}

}  // namespace

std::optional<std::string> as_text(ByteView bytes) {
  constexpr unsigned kByteOrderMark = 0xFEFF;
  constexpr unsigned kDosEnd = 0x1A;
  constexpr unsigned kNoBreakSpace = 0xA0;
  std::string text;
  for (const unsigned unit : code_units(bytes)) {
    if (unit == kByteOrderMark || unit == kDosEnd) continue;
    if (unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r') return std::nullopt;
    text += unit == kNoBreakSpace ? ' ' : unit > '~' ? kForeign : static_cast<char>(unit);
  }
  return text;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find_first_of("\r\n")));
    text.remove_prefix(lines.back().size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));
  }
  return lines;
}

}  // namespace thermal
