// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <span>

#include "render/palette/palettes.hpp"
#include "render/palette/text_table.hpp"

// Which rows of a palette's text are colours, and which are titles.
namespace thermal {

/// #RRGGBB, #RGB, 0xRRGGBB or RRGGBB.
std::optional<Rgb> hex_colour(std::string_view word);
bool is_number(const std::string& field);
/// Three or more numbers and nothing else.
bool is_number_row(const TextRow& row);
/// "0 0 139 dark blue" loses its last two words.
TextRow without_remark(TextRow row);

/// Whether it has columns for red, green and blue.
bool is_header(const TextRow& row);
/// How many rows at the top are titles or a header. A mistyped colour is neither.
size_t count_headings(std::span<const TextRow> rows);
/// Whether the row has words, and also the numbers of a colour or a hex colour.
bool could_be_colour(const TextRow& row);
/// The simpler rule of format version 1: any row with words is a title, unless it looks like a mistyped
/// colour.
bool is_version_1_heading(const TextRow& row);

}  // namespace thermal
