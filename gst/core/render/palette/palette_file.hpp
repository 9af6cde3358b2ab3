// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "render/palette/palettes.hpp"

namespace thermal {

/// Reads the forms that docs/elements.md lists. Throws an Error with file, line and cause for anything else.
Palette read_palette_file(const std::string& path, const Warn& warn);
/// `name` gives the extension, and appears in errors.
Palette parse_palette(ByteView content, const std::string& name, const Warn& warn);

}  // namespace thermal
