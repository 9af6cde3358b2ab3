// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "render/palette/palettes.hpp"

namespace thermal {

/// Reads the forms that docs/view.md lists. Throws an Error with file, line and cause for anything else.
///
/// Text may be UTF-16, and may have a byte-order mark, any line ending, tabs, semicolons, decimal commas,
/// titles, comments, and a name after each row. A .pal file is BT.601 in studio range. It is read as R, G, B
/// if its chroma leaves 16..240 and over a tenth of its rows would be far from any colour.
///
/// A first row such as "12 10 30 Roof survey" is a title if the colours have no names. With one word after
/// the numbers, as in "0 0 139 navy", it is a colour. Both give a warning.
Palette read_palette_file(const std::string& path, const Warn& warn);
/// `name` gives the extension, and appears in errors.
Palette parse_palette(ByteView content, const std::string& name, const Warn& warn);

}  // namespace thermal
