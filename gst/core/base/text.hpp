// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/bytes.hpp"

// Text helpers that ignore the locale, so that a decimal point stays a point in every application.
namespace thermal {

/// The shortest text that reads back as the same number.
std::string format_number(double value);
std::string format_fixed(double value, int decimals);
/// A finite number that fills the whole text.
std::optional<double> parse_number(std::string_view text);

template <class... Parts>
std::string cat(const Parts&... parts) {
  std::string text;
  [[maybe_unused]] const auto add = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_floating_point_v<Part>) {
      text += format_number(part);
    } else if constexpr (std::is_integral_v<Part>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (add(parts), ...);
  return text;
}

/// The text that a member or a function gives for each item.
template <class Items, class Name>
std::vector<std::string> names_of(const Items& items, Name name) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) names.emplace_back(std::invoke(name, item));
  return names;
}

/// Joins the distinct items, in order.
std::string join(const std::vector<std::string>& items, std::string_view separator = ", ");
std::vector<std::string_view> split(std::string_view text, std::string_view separators);
std::string_view trim(std::string_view text, std::string_view padding = " \t\r\n");
/// Changes only ASCII letters.
std::string lower_case(std::string_view text);
/// Foreign text made safe for a terminal: bytes outside printable ASCII become '?'.
std::string printable(std::string_view text);

/// Decodes UTF-8, UTF-16 or a code page; other characters than ASCII become '?'. Unset for binary data.
std::optional<std::string> as_text(ByteView bytes);
/// Cuts text at any line ending.
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace thermal
