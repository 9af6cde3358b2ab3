// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <vector>

namespace thermal {

struct NamedValue {
  int line;  ///< From 1.
  std::string name;
  std::string value;  ///< Empty for a blank, a null or a list.
};

/// Reads one flat JSON object, or lines of a name and a value with any of : = ; , or blanks between them.
/// Either may have comments after # or //, and quotes. Throws an Error that starts with "line N: ".
std::vector<NamedValue> read_named_values(std::string_view text);

}  // namespace thermal
