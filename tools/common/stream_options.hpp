// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "common/arguments.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

template <class Names>
std::string listed(const Names& names) {
  return join({names.begin(), names.end()});
}

/// Parses an option as an enum value. Returns the enum's first value if the option is not given.
template <class Enum, class Names>
Enum choice(const Arguments& arguments, const std::string& option, const Names& names) {
  if (!arguments.has(option)) return {};
  const auto found = std::ranges::find(names, arguments.text(option));
  if (found == names.end()) refuse(cat("--", option, " takes one of: ", listed(names), "."));
  return static_cast<Enum>(found - names.begin());
}

/// The options that thermalsrc has as properties of the same names.
std::vector<Option> stream_options();
/// Turns operands such as "model=c256", from index `first` on, into options. Error messages use that form.
Arguments with_properties_as_options(Arguments arguments, size_t first, const std::vector<Option>& known);
StreamSettings stream_settings(const Arguments& arguments);

}  // namespace thermal::tool
