// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"

// Text as editors and spreadsheets save it.
namespace thermal {

/// Decodes UTF-8, UTF-16 or a code page; other characters than ASCII become '?'. Unset for binary data.
std::optional<std::string> as_text(ByteView bytes);
/// Cuts text at any line ending.
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace thermal
