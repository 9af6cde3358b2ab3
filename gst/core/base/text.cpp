// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace thermal {
namespace {

template <class... Precision>
std::string fixed_notation(double value, Precision... precision) {
  std::array<char, 400> text{};  // The longest double, written out, has 326 characters.
  const auto end = std::to_chars(text.begin(), text.end(), value, std::chars_format::fixed, precision...);
  return {text.begin(), end.ptr};
}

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

std::string format_number(double value) {
  return fixed_notation(value);
}

std::string format_fixed(double value, int decimals) {
  std::string text = fixed_notation(value, decimals);
  const bool negative_zero = text.front() == '-' && text.find_first_not_of("-0.") == std::string::npos;
  return negative_zero ? text.substr(1) : text;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (auto item = items.begin(); item != items.end(); ++item) {
    if (std::find(items.begin(), item, *item) != item) continue;
    if (item != items.begin()) text += separator;
    text += *item;
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (;;) {
    const size_t end = text.find_first_of(separators);
    parts.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::string_view trim(std::string_view text, std::string_view padding) {
  const size_t first = text.find_first_not_of(padding);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(padding) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string printable(std::string_view text) {
  std::string safe(text);
  std::ranges::replace_if(
      safe, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return safe;
}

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
